"""A plot laid out as marks."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from thermovision.calibration.palettes import palette
from thermovision.core.arrays import Floats
from thermovision.core.findings import HEATING_HEIGHT, Plot, Trace
from thermovision.core.scales import Scale, Tick, curve_indices
from thermovision.report.drawing.legend import COLOURS, legend_entries
from thermovision.report.drawing.marks import (
    LEADING,
    Box,
    Dots,
    Drawing,
    Fill,
    Line,
    Mark,
    Raster,
    Text,
    colour_bar,
    colour_bar_width,
    segments,
    text_width,
    wrapped,
)
from thermovision.report.painting import false_colours

_GRID, _SHADE = "#e6e6e6", "#f0f0f0"
_SPARE = 0.04  # of the data's range, beyond each end
_MOST_POINTS = 2400  # of one trace
Ends = tuple[float, float]


@dataclass(frozen=True)
class _Axis:
    scale: Scale
    ends: Ends  # places: at the left and right, or at the bottom and top
    title: str
    names: tuple[str, ...] = ()

    def ticks(self, most: float) -> list[Tick]:
        return list(enumerate(self.names)) or self.scale.ticks(*self.ends, most)

    def share(self, places: Floats | float) -> Floats:
        far = (np.asarray(places) - self.ends[0]) / (self.ends[1] - self.ends[0])
        return np.clip(far, -1e3, 1e3)


@dataclass(frozen=True)
class _Frame:
    """The box in which the data is drawn, with its axes."""

    box: Box
    horizontal: _Axis
    vertical: _Axis
    is_sideways: bool

    def x(self, places: Floats | float) -> Floats:
        return self.box.left + self.horizontal.share(places) * self.box.width

    def y(self, places: Floats | float) -> Floats:
        return self.box.bottom - self.vertical.share(places) * self.box.height

    def points(self, along: Floats, across: Floats) -> Floats:
        """From places on the plot's own x and y axes."""
        first, second = (across, along) if self.is_sideways else (along, across)
        return np.column_stack([self.x(first), self.y(second)])

    def rectangle(self, along: Floats, across: Floats) -> Box:
        return Box(*np.sort(self.points(along, across), axis=0).ravel().tolist())


def draw_plot(drawing: Drawing, plot: Plot, height: float | None = None) -> None:
    """Adds the plot at the foot of `drawing`; `height` is in points, with labels and legend."""
    size, width = drawing.font_size, drawing.width
    horizontal, vertical = _axes(plot)[:: -1 if plot.is_sideways else 1]
    legend, legend_height = legend_entries(plot, width, size)
    above, below = 0.9 * size, (3.4 if horizontal.title else 2.1) * size + legend_height
    name_lines = 2 if len(plot.categories) <= 6 else 1
    if height:
        inner = max(height - above - below, 3 * size)
    elif plot.is_sideways:
        inner = size * (1.55 * name_lines * len(plot.categories) + 1)
    else:
        inner = max(86 + 0.104 * width, 12 * size)
    labels = [
        (place, wrapped(text, 0.45 * width, size, name_lines))
        for place, text in vertical.ticks(inner / (2.4 * size))
    ]
    title = wrapped(vertical.title, inner + size, size, 2)
    widest = max((text_width(line, size) for _, lines in labels for line in lines), default=0)
    left = max(widest + size * (1.4 + LEADING * len(title)), 4.6 * size)
    right = colour_bar_width(plot.surface.levels, size) if plot.surface else 1.5 * size
    top = drawing.height + above
    box = Box(left, top, max(width - right, left + size), top + inner)
    frame = _Frame(box, horizontal, vertical, plot.is_sideways)
    ticks = [(float(frame.x(p)), text) for p, text in _fitting_ticks(horizontal, box.width, size)]
    rows = [(float(frame.y(place)), lines) for place, lines in labels]
    grid, rules = _rules(frame, [x for x, _ in ticks], [y for y, _ in rows], size)

    drawing.add(*_background(plot, frame, size), *[grid] * (plot.surface is None))
    for trace, number in zip(plot.traces, plot.colour_numbers(), strict=True):
        marks = _trace(plot, trace, frame, COLOURS[number % len(COLOURS)], size / 7)
        drawing.add(*(replace(mark, clip=box) for mark in marks))
    drawing.add(rules, *_texts_below(frame, ticks, width, size))
    drawing.add(*_texts_beside(box, rows, title, widest, size))
    drawing.height = box.bottom + below
    for entry in legend:
        drawing.add(*entry.marks(drawing.height - legend_height))


def _rules(frame: _Frame, xs: list[float], ys: list[float], size: float) -> tuple[Line, Line]:
    """The grid, and the two axes with their ticks."""
    left, top, right, bottom = frame.box
    upright, level = [(x, top, x, bottom) for x in xs], [(left, y, right, y) for y in ys]
    rules = [(left, top, left, bottom), (left, bottom, right, bottom)]
    rules += [(x, bottom, x, bottom + 0.45 * size) for x in xs]
    rules += [(left - 0.45 * size, y, left, y) for y in ys]
    return Line(segments(upright if frame.is_sideways else level), _GRID, 0.5), Line(
        segments(rules)
    )


def _texts_below(frame: _Frame, ticks: list[Tick], width: float, size: float) -> Iterator[Text]:
    box = frame.box
    texts = [(x, 1.55, text) for x, text in ticks]
    title = wrapped(frame.horizontal.title, width - size, size, 1)
    for x, depth, text in texts + [(box.left + box.width / 2, 2.95, line) for line in title]:
        x = min(x, width - text_width(text, size) / 2)
        yield Text(x, box.bottom + depth * size, text, size, "middle")


def _texts_beside(
    box: Box, rows: list[tuple[float, list[str]]], title: list[str], widest: float, size: float
) -> Iterator[Text]:
    for y, lines in rows:
        for number, line in enumerate(lines):
            shift = 0.36 + 1.15 * (number - (len(lines) - 1) / 2)
            yield Text(box.left - 0.75 * size, y + shift * size, line, size, "end")
    for number, line in enumerate(title[::-1]):
        x = box.left - widest - size * (1.5 + LEADING * number)
        yield Text(x, box.top + box.height / 2, line, size, "middle", upward=True)


def _axes(plot: Plot) -> tuple[_Axis, _Axis]:
    """The plot's x and y axes, long enough for all that is drawn."""
    xs, ys = [np.empty(0)], [np.empty(0)]
    for trace in plot.traces:
        x, y = plot.x_scale.place(trace.x), plot.y_scale.place(trace.y)
        shown = np.isfinite(x + y)
        xs.append(x[shown])
        ys += [each[shown] for each in (y, *plot.error_places(trace))]
        if trace.style == "bars" and shown.any():
            centres, thickness = plot.bar_places(trace)
            xs += [plot.x_scale.place(centres + side * thickness) for side in (-0.5, 0.5)]
            ys.append(plot.y_scale.place([0]))
    x_ends, y_ends = _ends(np.concatenate(xs)), _ends(np.concatenate(ys))
    if any(trace.style == "bars" for trace in plot.traces) and not plot.log_y:
        y_ends = (0 if np.fmin.reduce(np.concatenate(ys), initial=0) == 0 else y_ends[0], y_ends[1])
    if plot.surface:
        _, (left, right), (bottom, top) = plot.surface.resampled(plot.x_scale, 2)
        x_ends, y_ends = (left, right), (bottom, top)
    if plot.limits:
        x_ends, y_ends = plot.limits
    if plot.categories:
        last = len(plot.categories) - 0.5
        x_ends = (last, -0.5) if plot.is_sideways else (-0.5, last)
    return (
        _Axis(plot.x_scale, x_ends, plot.x_title, tuple(plot.categories)),
        _Axis(plot.y_scale, y_ends, plot.y_label),
    )


def _ends(places: Floats) -> Ends:
    known = places[np.isfinite(places)]
    low, high = (float(known.min()), float(known.max())) if known.size else (0.0, 1.0)
    is_flat = high - low <= 1e-9 * abs(high)
    spare = (abs(high) / 20 or 1.0) if is_flat else _SPARE * (high - low)
    return low - spare, high + spare


def _fitting_ticks(axis: _Axis, length: float, size: float) -> list[Tick]:
    """As many of a horizontal axis's ticks as have room for their labels."""
    ticks = axis.ticks(min(length / (3.5 * size), 10))
    room = size + max((text_width(text, size) for _, text in ticks), default=0)
    ticks = axis.ticks(min(length / max(room, 3.5 * size), 10))
    return ticks[:: max(math.ceil(len(ticks) * (room - size / 2) / (length + room)), 1)]


def _background(plot: Plot, frame: _Frame, size: float) -> Iterator[Mark]:
    if plot.span:
        ends = np.nan_to_num(plot.x_scale.place(plot.span), nan=-1e9)
        yield Fill(frame.rectangle(ends, np.array([-1e300, 1e300])), _SHADE, clip=frame.box)
    if plot.heating:
        x, box = frame.x(plot.x_scale.place(plot.heating.x)), frame.box
        steps = np.round(np.nan_to_num(plot.heating.y) * 20) * np.isfinite(x) / 20
        for first, end in pairwise([*np.flatnonzero(np.diff(steps, prepend=-1)), len(x) - 1]):
            if steps[first] > 0:
                top = box.bottom - HEATING_HEIGHT * box.height * steps[first]
                yield Fill(Box(x[first], top, x[end], box.bottom), COLOURS[4], 0.28, box)
    if surface := plot.surface:
        values, along, across = surface.resampled(plot.x_scale)
        colours = palette(surface.palette)
        pixels = false_colours(values[::-1], surface.levels, colours)
        yield Raster(frame.rectangle(along, across), pixels, frame.box)
        yield from colour_bar(frame.box, colours, surface.levels, surface.label, size)


def _trace(plot: Plot, trace: Trace, frame: _Frame, colour: str, zoom: float) -> Iterator[Mark]:
    centres, thickness = plot.bar_places(trace) if trace.style == "bars" else (trace.x, 0.0)
    x, y = plot.x_scale.place(centres), plot.y_scale.place(trace.y)
    known = np.isfinite(x + y)
    if not known.any():
        return
    if trace.style == "bars":
        foot = -1e9 if plot.log_y else 0.0
        for centre, top in zip(centres[known], y[known], strict=True):
            sides = plot.x_scale.place(centre + np.array([-0.5, 0.5]) * thickness)
            yield Fill(
                frame.rectangle(np.nan_to_num(sides, nan=-1e9), np.array([foot, top])), colour
            )
    else:
        kept = curve_indices(x, y, _MOST_POINTS * (10 if plot.limits else 1))
        points = frame.points(x[kept], y[kept])
        if trace.style == "points":
            diameter = 4.0 if len(x) <= 30 else 2.2 if len(x) <= 400 else 1.2
            yield Dots(points[known[kept]], colour, zoom * diameter)
        else:
            yield Line(points, colour, 0.9 * zoom, trace.style == "dashed")
    if reach := plot.error_places(trace):
        drawn = known & np.isfinite(reach[1])
        low, high = (frame.points(x, np.nan_to_num(each, nan=-1e9))[drawn] for each in reach)
        cap = zoom * np.array([0, 2.5] if plot.is_sideways else [2.5, 0])
        strokes = [
            np.hstack(ends)
            for ends in ((low, high), (low - cap, low + cap), (high - cap, high + cap))
        ]
        yield Line(
            segments(np.vstack(strokes)), "#000000" if trace.style == "bars" else colour, 0.8 * zoom
        )
