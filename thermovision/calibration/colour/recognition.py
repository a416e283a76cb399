"""Telling a named palette in a colour bar, which then gives exact colours and exact ends.

A line here is RGB colours along a bar, or along the whole picture through its bar.
"""

from collections.abc import Iterator
from functools import cache

import numpy as np

from thermovision.calibration.colour.path import TOLERANCE, ColourPath
from thermovision.calibration.colour.space import Points, distance, to_space
from thermovision.calibration.palettes import PALETTES, palette
from thermovision.core.arrays import Floats

_NAMES = (*PALETTES, "afmhot", "gist_heat", "gnuplot2", "nipy_spectral")
_SLACK = 2  # rows by which a fitted end may miss an edge that is right
# Shares of the palette by which a bar may stray from an even pace.
_DRIFT_OF_THE_SAME, _DRIFT_OF_THE_LIKE = 0.003, 0.004
_PLAINLY_OTHER = 4.0  # levels from a palette: not worth a closer look
_MOST_GAINED, _MOST_LOST = 0.25, 0.1  # shares of the length, at one end


def palette_name(line: Floats) -> str:
    """The palette that a bar, from cold to hot, provably shows all of; else empty."""
    for name, cold, hot in _even_runs(line, range(2, len(line) - 2), _DRIFT_OF_THE_SAME):
        if max(abs(cold), abs(hot - len(line) + 1)) < _SLACK + 0.002 * len(line):
            return name
    return ""


def palette_ends(line: Floats, start: int, stop: int) -> tuple[int, int] | None:
    """Where a bar that seems to span `start` to `stop` does so, if its middle is a named palette.

    An end with the colour of its background shows no edge, but the pace of the colours tells it.
    """
    length = stop - start
    middle = range(start + length // 6, stop - length // 6)
    for name, cold, hot in _even_runs(line, middle, _DRIFT_OF_THE_LIKE):
        fitted = np.rint([min(cold, hot), max(cold, hot) + 1]).astype(int)
        first, end = np.where(abs(fitted - (start, stop)) > _SLACK, fitted, (start, stop)).tolist()
        gains = np.array([start - first, end - stop]) / length
        if first < 0 or end > len(line) or gains.max() > _MOST_GAINED or gains.min() < -_MOST_LOST:
            continue
        colours = palette(name)
        places = ((np.arange(len(line)) - cold) / (hot - cold)).clip(0, 1)
        drawn = colours[np.rint(places * (len(colours) - 1)).astype(int)]
        off = distance(to_space(line), to_space(drawn))
        if all(np.median(new) < TOLERANCE for new in (off[first:start], off[stop:end]) if new.size):
            return first, end
    return None


def _even_runs(line: Floats, span: range, most: float) -> Iterator[tuple[str, float, float]]:
    """Each palette that these rows follow at an even pace, and the rows of its cold and hot end."""
    rows = np.array(span)
    window = max(len(rows) // 8, 1)
    probes = to_space(line[rows[:: max(len(rows) // 6, 1)]])[:, None]
    for name in _NAMES:
        if distance(probes, _points(name)).min(axis=1).mean() > _PLAINLY_OTHER:
            continue
        positions, distances = _path(name).locate(line[rows])
        if np.isfinite(positions).all() and distances.mean() <= 1.5 and np.ptp(positions) > 0.3:
            slope, intercept = np.polyfit(rows, positions, 1)
            drift = np.convolve(positions - (slope * rows + intercept), np.ones(window), "valid")
            if np.abs(drift).max() < most * window:
                yield name, -intercept / slope, (1 - intercept) / slope


@cache
def _points(name: str) -> Points:
    return to_space(palette(name))


@cache
def _path(name: str) -> ColourPath:
    return ColourPath.through(palette(name))
