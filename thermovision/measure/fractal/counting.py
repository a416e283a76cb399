"""The three counts: boxes that meet the bright set, the dark set, and both (the border).

They are HarFA's N_W + N_BW, N_B + N_BW and N_BW, with the bright set as white. The plain method
lays one grid from the top left corner. The sliding method averages over every position of the
grid, which is the area that a sliding box sweeps over the area of the box.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thermovision.core.arrays import Floats, Mask
from thermovision.core.progress import SILENT, Progress
from thermovision.measure.fractal.settings import FractalSettings
from thermovision.measure.fractal.threshold import Split

Levels = NDArray[np.uint8]
Sizes = NDArray[np.int64]

SETS = ("bright", "dark", "border")
PREFIXES = ("", "dark_", "border_")  # of the names of their results


class Footprint(NamedTuple):
    """A set's size in pixels. The border's is the lesser of the other two sets'."""

    side: int  # the longer one of its bounding box
    span: int  # the columns and the rows that it occupies, which a stray pixel hardly changes
    pieces: int  # the separate runs of those columns, or of those rows if they are more


@dataclass(frozen=True, eq=False)
class Counts:
    sizes: Sizes  # pixels
    boxes: Floats  # SETS × sizes, with the thresholds first where there are several
    plain_dimension: float = math.nan  # of the bright set, where that came at no cost


def box_sizes(shape: tuple[int, ...], settings: FractalSettings) -> Sizes:
    """Up to half the picture: powers of two on the plain grid, else four sizes to an octave."""
    if settings.box_sizes:
        return np.unique(settings.box_sizes)
    largest = _largest(shape)
    return _ladder(largest, 1)[1:] if settings.method == "plain" else _ladder(largest, 4)


def _largest(shape: tuple[int, ...]) -> int:
    return max(max(shape) // 2, 8)


@lru_cache(maxsize=64)
def _ladder(largest: int, per_octave: int) -> Sizes:
    sizes = np.rint(2 ** np.arange(0, np.log2(largest) + 1, 1 / per_octave)).astype(np.int64)
    return np.unique(sizes[sizes <= largest])


def count_sets(sets: Split, settings: FractalSettings) -> tuple[Counts, list[Footprint]]:
    """The three counts at one threshold, and the footprints of `SETS`."""
    from thermovision.measure.fractal.kernels import grid_slope, pack, sweep

    sizes = box_sizes(sets.image.shape, settings)
    low, high = np.float32(sets.low), np.float32(sets.high)
    packed, bright, dark = pack(sets.image, sets.inside.view(np.uint8), low, high, int(sizes[-1]))
    footprints = [Footprint(*each) for each in (bright, dark, map(min, bright, dark))]
    if settings.method == "plain":
        boxes = count_levels(sets.bright.view(np.uint8), sets.inside, settings).boxes[1]
        return Counts(sizes, boxes), footprints
    is_usual = not (settings.box_sizes or settings.box_range)
    plain = (
        grid_slope(packed, len(sets.image), _largest(sets.image.shape)) if is_usual else math.nan
    )
    steps, wanted = _steps(*sizes.tolist())
    boxes = sweep(packed, *sets.image.shape, steps)[:, wanted] / sizes**2
    return Counts(sizes, boxes, plain), footprints


def count_levels(
    levels: Levels, inside: Mask | None, settings: FractalSettings, progress: Progress = SILENT
) -> Counts:
    """The three counts at each of the 256 thresholds; at θ, levels from θ up are bright.

    A box is on the border exactly when its lowest level < θ ≤ its highest, so two histograms a
    size give every threshold.
    """
    from thermovision.measure.fractal.kernels import tally

    sizes = box_sizes(levels.shape, settings)
    plain = settings.method == "plain"
    extremes = _grid_maxima if plain else _sliding_maxima
    highest, lowest = (x if inside is None else x * inside for x in (levels, ~levels))
    boxes = np.empty((256, 3, len(sizes)))
    pairs = zip(extremes(highest, sizes), extremes(lowest, sizes), strict=True)
    for place, (high, low) in enumerate(pairs):
        progress.update(place / len(sizes), "Counting boxes")
        boxes[..., place] = tally(high.ravel(), low.ravel()).T
    return Counts(sizes, boxes if plain else boxes / sizes**2)


def grid_maxima(levels: Levels, size: int) -> Levels:
    """The highest level in each box of a grid from the top left corner."""
    from thermovision.measure.fractal.kernels import halve

    while size % 2 == 0:
        levels, size = halve(np.ascontiguousarray(levels)), size // 2
    for axis in (0, 1) if size > 1 else ():
        levels = np.maximum.reduceat(levels, np.arange(0, levels.shape[axis], size), axis)
    return levels


def _grid_maxima(levels: Levels, sizes: Sizes) -> Iterator[Levels]:
    pyramid = {1: levels}
    for size in sizes.tolist():
        finer = max(known for known in pyramid if size % known == 0)
        pyramid[size] = grid_maxima(pyramid[finer], size // finer)
        yield pyramid[size]


def _sliding_maxima(levels: Levels, sizes: Sizes) -> Iterator[Levels]:
    """The highest level in the box at each position where it meets the picture."""
    last = 1
    for size, wanted in zip(*_steps(*sizes.tolist()), strict=True):
        if step := size - last:
            wide = np.pad(levels, step)
            wide = np.maximum(wide[step:], wide[:-step])
            levels, last = np.maximum(wide[:, step:], wide[:, :-step]), size
        if wanted:
            yield levels


@lru_cache(maxsize=64)
def _steps(*sizes: int) -> tuple[Sizes, Mask]:
    """Sizes that never more than double, as dilation needs, and which of them were asked for."""
    steps = sorted({*sizes, *(2**power for power in range(max(sizes).bit_length()))})
    return np.array(steps, np.int64), np.array([step in sizes for step in steps])
