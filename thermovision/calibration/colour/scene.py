"""What a sample of the pictures shows: where its pixels lie on the bar, and how they move."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from thermovision.calibration.colour.equalising import BINS, position_density
from thermovision.core.arrays import Floats
from thermovision.core.sequence import Frame

_PIXELS = 5000  # of one picture
_LEAST_CHANGE = 0.05  # of the bar: less is no heating
_QUANTILES = np.linspace(0.1, 0.9, 5)

Spot = tuple[int, float]  # a frame, and a position on its bar


def sampled_positions(frame: Frame) -> Floats:
    """A sparse grid of a frame of positions, flat. Clipped pixels are NaN."""
    stride = max(int(np.sqrt(frame.temperature.size / _PIXELS)), 1) | 1  # odd, to miss JPEG's grid
    positions = frame.temperature[::stride, ::stride].astype(float)
    if frame.clipped is not None:
        positions[frame.clipped[::stride, ::stride]] = np.nan
    return positions.ravel()


def interpolation(positions: Floats) -> Floats:
    """The weights on `GRID` that give a curve's mean over these positions."""
    below = np.minimum(positions * BINS, BINS - 1).astype(int)
    above = positions * BINS - below
    weights = np.bincount(below, 1 - above, BINS + 1) + np.bincount(below + 1, above, BINS + 1)
    return weights / len(positions)


@dataclass(frozen=True, eq=False)
class SceneSample:
    positions: Mapping[int, Floats]  # by frame, of the same pixels

    @classmethod
    def of(cls, frames: Mapping[int, Frame]) -> "SceneSample":
        """From frames of positions. Those that are nearly all unknown or clipped are left out."""
        sampled = {index: sampled_positions(frame) for index, frame in frames.items()}
        known = {index: np.isfinite(each).sum() for index, each in sampled.items()}
        least = max(max(known.values()) / 20, 1)
        kept = {index: each for index, each in sampled.items() if known[index] >= least}
        return cls(kept or {0: np.linspace(0, 1, BINS)})

    @cached_property
    def densities(self) -> dict[int, Floats]:
        return {index: position_density(each) for index, each in self.positions.items()}

    @property
    def first_density(self) -> Floats:
        return next(iter(self.densities.values()))

    @cached_property
    def table(self) -> Floats:
        """Frames × the pixels that are known in all of them."""
        table = np.array(list(self.positions.values()))
        return table[:, np.isfinite(table).all(axis=0)]

    def differences(self) -> list[tuple[Spot, Spot]]:
        """Pairs that stand for the temperature differences which a user would measure.

        In a sequence that changes, they are the rises of the pixels that change most. Otherwise
        they lie across one picture.
        """
        frames = list(self.positions)
        table = np.array(list(self.positions.values()))
        changes = np.nan_to_num(np.fmax.reduce(np.abs(table - table[0])))
        ranked = np.argsort(-changes)[: max(len(changes) // 20, 1)]
        pixels = [n for n in ranked[:: max(len(ranked) // 8, 1)] if changes[n] > _LEAST_CHANGE]
        rises = [
            ((frames[0], table[0, pixel]), (frame, table[row, pixel]))
            for pixel in pixels
            for row, frame in enumerate(frames)
            if row and np.isfinite(table[row, pixel])
        ]
        if rises:
            return rises
        levels = np.nanquantile(table[0], _QUANTILES)
        if np.ptp(levels) < _LEAST_CHANGE:
            levels = np.linspace(levels[0] - _LEAST_CHANGE, levels[-1] + _LEAST_CHANGE, 3)
        spots = [(frames[0], level) for level in levels.clip(0, 1)]
        return list(combinations(spots, 2))
