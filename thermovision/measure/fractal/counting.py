"""The three counts: boxes that meet the bright set, the dark set, and both (the border).

They are HarFA's N_W + N_BW, N_B + N_BW and N_BW, with the bright set as white. The plain method
lays one grid from the top left corner. The sliding method averages over every position of the
grid, which is the area that a sliding box sweeps over the area of the box.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray

from thermovision.core.arrays import Floats, Mask
from thermovision.core.progress import SILENT, Progress
from thermovision.measure.fractal.settings import FractalSettings

Levels = NDArray[np.uint8]
Sizes = NDArray[np.int64]

SETS = ("bright", "dark", "border")
PREFIXES = ("", "dark_", "border_")  # of the names of their results


class Extent(NamedTuple):
    """Of a set's bounding box, in pixels."""

    width: int
    height: int


@dataclass(frozen=True, eq=False)
class Counts:
    sizes: Sizes  # pixels
    boxes: Floats  # SETS × sizes, with the thresholds first where there are several


def box_sizes(shape: tuple[int, ...], settings: FractalSettings) -> Sizes:
    """Up to half the picture: powers of two on the plain grid, else four sizes to an octave."""
    if settings.box_sizes:
        return np.unique(settings.box_sizes)
    largest = max(max(shape) // 2, 8)
    return _ladder(largest, 1)[1:] if settings.method == "plain" else _ladder(largest, 4)


@lru_cache(maxsize=64)
def _ladder(largest: int, per_octave: int) -> Sizes:
    sizes = np.rint(2 ** np.arange(0, np.log2(largest) + 1, 1 / per_octave)).astype(np.int64)
    return np.unique(sizes[sizes <= largest])


def count_sets(bright: Mask, dark: Mask, settings: FractalSettings) -> Counts:
    """The three counts at one threshold."""
    from thermovision.measure.fractal.kernels import sweep

    if settings.method == "plain":
        counts = count_levels(bright.view(np.uint8), bright | dark, settings)
        return Counts(counts.sizes, counts.boxes[1])
    sizes = box_sizes(bright.shape, settings)
    (rows, columns), room = bright.shape, int(sizes[-1])
    words = -(-columns // 64)
    packed = np.zeros((2, rows, 8 * words), np.uint8)
    for bits, mask in zip(packed, (bright, dark), strict=True):
        bits[:, : -(-columns // 8)] = np.packbits(mask, axis=1, bitorder="little")
    sets = np.zeros((2, (columns + room) // 64 + 1, room + rows), np.uint64)
    sets[:, :words, room:] = packed.view("<u8").transpose(0, 2, 1)
    steps, wanted = _steps(sizes)
    areas = sweep(sets, rows, columns, steps)
    return Counts(sizes, areas[:, wanted] / sizes**2)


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


def extents(bright: Mask, dark: Mask) -> tuple[Extent, Extent, Extent]:
    """Those of `SETS`. The border lies where the two others overlap."""
    one, other = (Extent(*cv2.boundingRect(mask.view(np.uint8))[2:]) for mask in (bright, dark))
    return one, other, Extent(*map(min, one, other))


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
    for size, wanted in zip(*_steps(sizes), strict=True):
        if step := size - last:
            wide = np.pad(levels, step)
            wide = np.maximum(wide[step:], wide[:-step])
            levels, last = np.maximum(wide[:, step:], wide[:, :-step]), size
        if wanted:
            yield levels


def _steps(sizes: Sizes) -> tuple[Sizes, Mask]:
    """Sizes that never more than double, as dilation needs, and which of them were asked for."""
    wanted = set(sizes.tolist())
    steps = sorted(wanted.union(2**power for power in range(max(wanted).bit_length())))
    return np.array(steps, np.int64), np.array([step in wanted for step in steps])
