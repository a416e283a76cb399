"""Logs with one frame to a row, as the programs of MLX90640, AMG88 and Heimann arrays write."""

import re
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from thermovision.calibration.units import find_unit
from thermovision.core.arrays import Floats
from thermovision.core.errors import Question
from thermovision.readers.cameras.grids import DETECTORS
from thermovision.readers.cameras.text_layout import Grid, to_number
from thermovision.readers.names import name_times

_SHAPES = {
    rows * columns: (rows, columns) for rows, columns in DETECTORS if rows * columns < 50_000
}
_SMALLEST = 64  # pixels, and as many channels as a large logger has
_MOST_EXTRAS = 8  # columns of times, counters and the sensor's own temperature
_HEIMANN = 1290  # words of a 32 × 32 array: its pixels in 0.1 K, then its electrical offsets
_SERIAL = re.compile(r"(\D*)\d+(?:\D+\d+)?\D*")
_PIXEL = re.compile(r"p(x|ix|ixel)?[\W_]*", re.IGNORECASE)
_CLOCK = re.compile(r"\d:\d\d:\d\d")


@dataclass(frozen=True)
class RowLayout:
    shape: tuple[int, int]
    first: int  # the column of the first pixel, from 0
    is_heimann: bool = False

    @property
    def pixels(self) -> slice:
        return slice(self.first, self.first + self.shape[0] * self.shape[1])


@dataclass(frozen=True, eq=False)
class RowTimes:
    seconds: Floats
    start: datetime | None = None
    assumed_unit: str = ""  # where the file names none


def find_row_layout(grid: Grid, shape: tuple[int, int] | None = None) -> RowLayout | None:
    """Where each row has its pixels, or None for an ordinary picture. Asks if it may be either.

    `shape` is the frames', if the user has given it.
    """
    rows, width = grid.shape
    if width - 2 * _is_stamped_by_heimann(grid) == _HEIMANN and shape in (None, (32, 32)):
        if _is_stamped_by_heimann(grid) or shape:
            return RowLayout((32, 32), 0, _is_stamped_by_heimann(grid))
        raise _which_size(grid, (32, 32))
    fitting = [known for size, known in _SHAPES.items() if 0 <= width - size <= _MOST_EXTRAS]
    if not (shape or fitting):
        return None
    size = int(np.prod(shape or fitting[0]))
    sample, named = grid.sample(), _named_pixels(grid, size)
    layout = RowLayout(shape or fitting[0], _first_pixel(sample, size) if named is None else named)
    if shape or named is not None:
        return layout
    if size == _SMALLEST and grid.headings():
        return None
    if _CLOCK.search(grid.rows[0][:80]):
        return layout
    if tuple(sorted((rows, size))) in DETECTORS:
        return None
    is_timed = layout.first > 0 and bool(np.all(np.diff(sample[:, 0]) > 0))
    if _repeats(sample[:, layout.pixels], layout.shape[1]) or (is_timed and size > 256):
        return layout
    if is_timed or rows > 4 * width or (width > 4 * rows and size > _SMALLEST):
        raise _which_size(grid, layout.shape)
    return None


def row_times(grid: Grid, layout: RowLayout) -> RowTimes | None:
    """From the stamps or the rising numbers beside the pixels. A plain counter is no time."""
    extras = [_beside_pixels(row, layout) for row in grid.rows]
    if _CLOCK.search(" ".join(extras[0])):
        found = name_times([" ".join(cells) for cells in extras])
        return RowTimes(found.seconds, found.clock(0)) if found else None
    if layout.is_heimann:
        return RowTimes(np.array([to_number(cells[-1]) for cells in extras]))
    names = _beside_pixels(";".join(grid.headings()), layout) if grid.headings() else []
    for place, column in enumerate(zip(*extras, strict=False)):
        numbers, name = np.array([*map(to_number, column)]), names[place] if names else ""
        unit = next(filter(None, map(find_unit, re.findall(r"[^\W\d_]+", name)[::-1])), None)
        steps = np.diff(numbers)
        if unit and unit.si == "s":
            return RowTimes(numbers * unit.factor)
        is_time = re.search(r"(?i)time|zeit|^t$", name) or (not name and place < layout.first)
        if (
            is_time
            and len(steps)
            and np.all(steps > 0)
            and (name or np.any(steps != 1) or numbers[0] % 1)
        ):
            is_ms = not np.any(numbers % 1) and np.median(steps) >= 20  # as Arduino's millis()
            return RowTimes(numbers / (1000 if is_ms else 1), None, "ms" if is_ms else "s")
    return None


def _beside_pixels(row: str, layout: RowLayout) -> list[str]:
    after = max(row.count(";") + 1 - layout.pixels.stop, 0)
    cells = row.split(";", layout.first)[:-1] + row.rsplit(";", after)[1:]
    return [cell.strip() for cell in cells]


def _is_stamped_by_heimann(grid: Grid) -> bool:
    return ";t:;" in grid.rows[0][-32:]


def _named_pixels(grid: Grid, size: int) -> int | None:
    """The first of `size` columns that are headed P0, P1, ... or the like."""
    stems = [match[1] if (match := _SERIAL.fullmatch(name)) else None for name in grid.headings()]
    stem = stems[len(stems) // 2] if stems else None
    if not stem or stems.count(stem) != size:
        return None
    return stems.index(stem) if size > _SMALLEST or _PIXEL.fullmatch(stem) else None


def _first_pixel(sample: Floats, size: int) -> int:
    """The start that leaves out the columns that are least like pixels; of equals, the latest."""
    spare = sample.shape[1] - size
    known = sample[np.isfinite(sample)]
    usual = np.median(known) if known.size else 0.0
    distance = np.median(np.nan_to_num(np.abs(sample - usual), nan=1e6, posinf=1e6), axis=0)
    distance = np.minimum(distance, 1e6)
    first, middle = np.diff(sample[:, [0, size // 2]], axis=0).T
    is_time = len(first) > 2 and np.all(first > 0) and not np.allclose(first, middle, rtol=0.2)
    distance[0] += 1e6 * is_time  # unlike a pixel that warms with the others
    starts = range(min(spare, _MOST_EXTRAS), -1, -1)
    return min(starts, key=lambda first: distance[first : first + size].sum())


def _repeats(pixels: Floats, columns: int) -> bool:
    """Whether numbers a whole row of the frame apart are more alike than nearer ones."""
    profile = np.nan_to_num(pixels, posinf=0, neginf=0).mean(axis=0)
    whole, half = (np.abs(profile[lag:] - profile[:-lag]).mean() for lag in (columns, columns // 2))
    return bool(whole < 0.6 * half)


def _which_size(grid: Grid, shape: tuple[int, int]) -> Question:
    sizes = [f"{columns}x{rows}" for rows, columns in (shape, grid.shape)]
    cause = f"It may hold one frame of {sizes[0]} pixels in each row, or one picture of {sizes[1]}."
    remedy = f"Give the size of a frame: frame_size (--frame-size {sizes[0]})."
    return Question(None, cause, remedy, "frame_size", sizes)
