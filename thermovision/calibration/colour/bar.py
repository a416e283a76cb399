"""Finding the colour bar in a picture."""

from collections.abc import Iterator
from dataclasses import dataclass

import cv2
import numpy as np

from thermovision.calibration.colour.edges import Extent, centre_line, find_sides, snap
from thermovision.calibration.colour.recognition import palette_ends
from thermovision.calibration.colour.settings import Box
from thermovision.calibration.colour.space import Points, distance, steps, to_space
from thermovision.core.arrays import Rgb
from thermovision.core.errors import InputError

_SHORTEST = 24  # pixels
_NARROWEST = 4
_LEAST_RANGE = 70  # of luma along a bar
_LEAST_SPREAD = 100  # of colour along it
_LEAST_SHARPNESS = 24  # of luma across its sides
_SAMPLES = 17
_LEVEL = 3  # steps between samples: more than one band of a bar spans


@dataclass(frozen=True)
class Bar:
    box: Box  # its inside, without the frame
    vague: bool = False  # an end has no sharp edge

    @property
    def upright(self) -> bool:
        return self.box[3] >= self.box[2]

    @property
    def start(self) -> int:
        """Its first row, or column if it lies flat."""
        return self.box[1 if self.upright else 0]

    @property
    def length(self) -> int:
        return max(self.box[2:])

    def strip(self, picture: np.ndarray) -> np.ndarray:
        """Its pixels, length × width, from the top or from the left."""
        inside = picture[slices(self.box)]
        return inside if self.upright else inside.swapaxes(0, 1)


def slices(box: Box) -> tuple[slice, slice]:
    x, y, width, height = box
    return slice(y, y + height), slice(x, x + width)


def grown(box: Box, margin: int) -> Box:
    x, y, width, height = box
    left, top = max(x - margin, 0), max(y - margin, 0)
    return left, top, x + width + margin - left, y + height + margin - top


def find_colorbar(picture: Rgb) -> Box | None:
    """The inside of the colour bar as x, y, width and height; None if the picture shows none."""
    bar = locate_bar(picture)
    return bar.box if bar else None


def locate_bar(picture: Rgb, box: Box | None = None) -> Bar | None:
    """The picture's bar: found, or the one that a roughly dragged `box` was meant to enclose."""
    if box is None:
        found = _search(to_space(picture))
        return found and _by_palette(picture, found)
    rows, columns = picture.shape[:2]
    x, y, width, height = box
    inside = x, y, min(width, columns - x), min(height, rows - y)
    if min(inside[2:]) < 1 or max(inside[2:]) < max(_SHORTEST, 0.8 * max(width, height)):
        cause = f"The colour bar's box {x},{y},{width},{height} is too short, or off the picture."
        remedy = f"Give X,Y,W,H of a bar at least {_SHORTEST} pixels long in {columns} × {rows}."
        raise InputError(None, cause, remedy)
    bar = _by_palette(picture, _fitted(to_space(picture), Bar(inside)))
    return bar if np.ptp(centre_line(bar.strip(picture)), axis=0).max() > _LEAST_RANGE else None


def _search(points: Points) -> Bar | None:
    best, found = 0.0, None
    for upright, image in ((True, points), (False, points.swapaxes(0, 1))):
        for extent in {snap(image, rough) for rough in _candidates(image)}:
            score = _score(image, extent) * (0.8 if extent.vague else 1)
            if score > best:
                best, found = score, Bar(_box(extent, upright), extent.vague)
    return found


def _fitted(points: Points, rough: Bar) -> Bar:
    x, y, width, height = rough.box
    if rough.upright:
        extent = snap(points, Extent(y, y + height, x, x + width))
    else:
        extent = snap(points.swapaxes(0, 1), Extent(x, x + width, y, y + height))
    fitted = Bar(_box(extent, rough.upright), extent.vague)
    return fitted if fitted.upright == rough.upright and fitted.length >= _SHORTEST else rough


def _by_palette(picture: Rgb, bar: Bar) -> Bar:
    """With the ends that a named palette gives it, if it shows one."""
    x, y, width, height = bar.box
    left, right = (x, x + width) if bar.upright else (y, y + height)
    line = centre_line((picture if bar.upright else picture.swapaxes(0, 1))[:, left:right])
    ends = palette_ends(line, bar.start, bar.start + bar.length)
    return Bar(_box(Extent(*ends, left, right), bar.upright)) if ends else bar


def _box(extent: Extent, upright: bool) -> Box:
    across, along = extent.right - extent.left, extent.bottom - extent.top
    if upright:
        return extent.left, extent.top, across, along
    return extent.top, extent.left, along, across


def _candidates(image: Points) -> Iterator[Extent]:
    """Narrow strips with sharp sides, down which the colour changes much but smoothly."""
    luma = np.ascontiguousarray(image[..., 0])
    step = cv2.transpose(cv2.absdiff(luma[1:], luma[:-1]))
    shortest = max(_SHORTEST, len(luma) // 8)
    seen = set()
    for limit in (12, 48):  # a smooth bar, then one in bands
        columns, tops, bottoms = _runs(step <= limit, shortest)
        rows = np.linspace(tops + 1, bottoms - 2, _SAMPLES, axis=1).astype(int)
        lines = luma[rows, columns[:, None]]
        beside = (columns[:, None] + np.reshape([1, -3, 4], (3, 1, 1))).clip(0, luma.shape[1] - 1)
        next_to, before, after = np.abs(luma[rows, beside] - lines).mean(axis=2)
        # Only columns just inside a sharp side are worth a closer look.
        likely = (next_to < 4) & (np.maximum(before, after) > _LEAST_SHARPNESS)
        likely &= np.ptp(lines, axis=1) > _LEAST_RANGE
        for n in np.flatnonzero(likely):
            top, bottom = _without_level_ends(lines[n], rows[n], int(tops[n]), int(bottoms[n]))
            inside = rows[n, (rows[n] > top) & (rows[n] < bottom - 1)]
            left, right, contrast = find_sides(luma[inside], int(columns[n]))
            rough = Extent(top, bottom, left, right)
            slim = _NARROWEST <= right - left <= (rough.bottom - rough.top) / 3
            if slim and contrast > _LEAST_SHARPNESS and rough not in seen:
                seen.add(rough)
                yield rough


def _without_level_ends(line: Points, rows: np.ndarray, top: int, bottom: int) -> tuple[int, int]:
    """A run goes on through a margin that has the colour of the bar's end, and past its label."""
    changes = np.flatnonzero(np.abs(np.diff(line)) > 2)
    first, last = changes[0], changes[-1] + 1
    return (
        int(rows[first]) if _LEVEL <= first < last - _LEVEL else top,
        int(rows[last]) + 1 if first + _LEVEL < last < len(line) - _LEVEL else bottom,
    )


def _runs(joined: np.ndarray, shortest: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Column, top and bottom of each long run of pixels that are `joined` (columns × rows − 1)."""
    rows = joined.shape[1] + 1
    starts = np.flatnonzero(np.pad(~joined, ((0, 0), (1, 0)), constant_values=True))
    lengths = np.diff(starts, append=joined.shape[0] * rows)
    long = lengths >= shortest
    columns, tops = np.divmod(starts[long], rows)
    return columns, tops, tops + lengths[long]


def _score(image: Points, extent: Extent) -> float:
    """How much a strip is like a bar: its colours go far, steadily and never back. 0: it is not."""
    strip = image[extent.top : extent.bottom, extent.left : extent.right]
    if strip.shape[1] < _NARROWEST or len(strip) < max(_SHORTEST, 3 * strip.shape[1]):
        return 0.0
    line = centre_line(strip)
    samples = line[np.linspace(1, len(line) - 2, _SAMPLES).astype(int)]
    strides = steps(samples)
    spread = float(distance(samples.max(axis=0), samples.min(axis=0)))
    unevenness = np.abs(strip[..., 0] - line[:, None, 0]).mean()
    sharpness = _sharpness(image[extent.top : extent.bottom, :, 0], extent)
    if spread < _LEAST_SPREAD or sharpness < max(_LEAST_SHARPNESS, 12 * unevenness):
        return 0.0
    long_strides = steps(samples[::2])
    steadiness = np.minimum(long_strides / long_strides.mean(), 1).mean()
    directness = long_strides.sum() / strides.sum()
    if steadiness < 0.7 or directness < 0.8:
        return 0.0
    return spread * steadiness * directness * len(line) ** 0.25 / (3 + unevenness)


def _sharpness(luma: np.ndarray, extent: Extent) -> float:
    """The step from one column to the next at the softer side. Optics blur a scene's edges."""
    sides = (x for x in (extent.left, extent.right) if 0 < x < luma.shape[1])
    jumps = (np.abs(np.diff(luma[:, max(x - 2, 0) : x + 2])).mean(axis=0).max() for x in sides)
    return min(jumps, default=np.inf)
