"""Finding the colour bar in a picture."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from thermovision.calibration.colour.boxes import slices
from thermovision.calibration.colour.edges import Extent, centre_line, find_sides, snap
from thermovision.calibration.colour.marks import without_marks
from thermovision.calibration.colour.recognition import palette_ends
from thermovision.calibration.colour.settings import Box
from thermovision.calibration.colour.space import Points, distance, steps, to_space
from thermovision.calibration.colour.strips import (
    LEAST_RANGE,
    LEAST_SHARPNESS,
    NARROWEST,
    SAMPLES,
    SHORTEST,
    overlap,
    rough_extents,
    row_evidence,
)
from thermovision.core.arrays import Floats, Rgb
from thermovision.core.errors import InputError

_LEAST_SPREAD = 100  # of colour along a bar
_COST_OF_DOUBT = 5  # rows, for each mark that is passed over and for an end with no edge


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

    def line(self, picture: Rgb) -> Floats:
        """Its RGB colours, from the top or from the left, with none of a pointer or a tick."""
        return centre_line(without_marks(self.strip(picture))).astype(float)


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
    if min(inside[2:]) < 1 or max(inside[2:]) < max(SHORTEST, 0.8 * max(width, height)):
        cause = f"The colour bar's box {x},{y},{width},{height} is too short, or off the picture."
        remedy = f"Give X,Y,W,H of a bar at least {SHORTEST} pixels long in {columns} × {rows}."
        raise InputError(None, cause, remedy)
    bar = _by_palette(picture, _fitted(to_space(picture), Bar(inside)))
    return bar if np.ptp(centre_line(bar.strip(picture)), axis=0).max() > LEAST_RANGE else None


class _PossibleBar(NamedTuple):
    extent: Extent
    upright: bool
    likeness: float  # to a bar
    wholeness: float  # in rows: greatest for the one that has all of its bar, and no more


def _search(points: Points) -> Bar | None:
    found = [*_candidates(points, True), *_candidates(points.swapaxes(0, 1), False)]
    if not found:
        return None
    best = max(found, key=lambda each: each.likeness)
    same = (each for each in found if each.upright == best.upright)
    rivals = (each for each in same if overlap(best.extent, each.extent))
    extent = max(rivals, key=lambda each: each.wholeness).extent
    return Bar(_box(extent, best.upright), extent.vague)


def _candidates(image: Points, upright: bool) -> Iterator[_PossibleBar]:
    seen = set()
    for rough in rough_extents(image):
        mended = _mended(image, rough)
        extent = snap(mended, rough)
        if extent not in seen and (score := _score(mended, extent)):
            seen.add(extent)
            rows = np.s_[extent.top : extent.bottom]
            evidence = row_evidence(mended, extent)[rows]
            marked = (mended[rows, extent.left] != image[rows, extent.left]).any(axis=1)
            marks = np.count_nonzero(np.diff(marked)) / 2
            likeness = score * evidence.sum() * (0.8 if extent.vague else 1)
            wholeness = (evidence - 0.2)[~marked].sum() - _COST_OF_DOUBT * (marks + extent.vague)
            yield _PossibleBar(extent, upright, likeness, wholeness)


def _fitted(points: Points, rough: Bar) -> Bar:
    x, y, width, height = rough.box
    image = points if rough.upright else points.swapaxes(0, 1)
    given = Extent(y, y + height, x, x + width)
    given = given if rough.upright else Extent(x, x + width, y, y + height)
    luma = image[given.top : given.bottom, :, 0]
    left, right, _ = find_sides(luma, (given.left + given.right) // 2)
    extent = snap(_mended(image, replace(given, left=left, right=right)), given)
    fitted = Bar(_box(extent, rough.upright), extent.vague)
    return fitted if fitted.upright == rough.upright and fitted.length >= SHORTEST else rough


def _mended(image: Points, extent: Extent) -> Points:
    """The image with no pointer or tick on this strip."""
    inside = np.s_[extent.top : extent.bottom, extent.left : extent.right]
    strip = image[inside]
    if (mended := without_marks(strip)) is not strip:
        image = image.copy()
        image[inside] = mended
    return image


def _by_palette(picture: Rgb, bar: Bar) -> Bar:
    """With the ends that a named palette gives it, if it shows one."""
    x, y, width, height = bar.box
    left, right = (x, x + width) if bar.upright else (y, y + height)
    line = centre_line((picture if bar.upright else picture.swapaxes(0, 1))[:, left:right])
    line[bar.start : bar.start + bar.length] = bar.line(picture)
    ends = palette_ends(line, bar.start, bar.start + bar.length)
    return Bar(_box(Extent(*ends, left, right), bar.upright)) if ends else bar


def _box(extent: Extent, upright: bool) -> Box:
    across, along = extent.right - extent.left, extent.bottom - extent.top
    if upright:
        return extent.left, extent.top, across, along
    return extent.top, extent.left, along, across


def _score(image: Points, extent: Extent) -> float:
    """How much a strip is like a bar: its colours go far, steadily and never back. 0: it is not."""
    strip = image[extent.top : extent.bottom, extent.left : extent.right]
    at_border = extent.left == 0 or extent.right == image.shape[1]  # where pictures have dark rims
    if strip.shape[1] < NARROWEST + 2 * at_border or len(strip) < max(SHORTEST, 3 * strip.shape[1]):
        return 0.0
    line = centre_line(strip)
    samples = line[np.linspace(1, len(line) - 2, SAMPLES).astype(int)]
    strides = steps(samples)
    spread = float(distance(samples.max(axis=0), samples.min(axis=0)))
    unevenness = np.abs(strip[..., 0] - line[:, None, 0]).mean()
    sharpness = _sharpness(image[extent.top : extent.bottom, :, 0], extent)
    if spread < _LEAST_SPREAD or sharpness < max(LEAST_SHARPNESS, 12 * unevenness):
        return 0.0
    long_strides = steps(samples[::2])
    steadiness = np.minimum(long_strides / long_strides.mean(), 1).mean()
    directness = long_strides.sum() / strides.sum()
    # Only a strip whose sides run clear may have the uneven pace of bands or of a bent bar.
    clearness = row_evidence(image, extent)[extent.top : extent.bottom].mean()
    least_steady = 0.55 if clearness > 0.55 else 0.7
    if steadiness < least_steady or directness < np.interp(clearness, (0.5, 0.9), (0.8, 0.45)):
        return 0.0
    return min(spread, 200) * steadiness * directness / len(line) ** 0.25 / (3 + unevenness)


def _sharpness(luma: np.ndarray, extent: Extent) -> float:
    """The step from one column to the next at the softer side. Optics blur a scene's edges."""
    sides = (x for x in (extent.left, extent.right) if 0 < x < luma.shape[1])
    jumps = (np.abs(np.diff(luma[:, max(x - 2, 0) : x + 2])).mean(axis=0).max() for x in sides)
    return min(jumps, default=np.inf)
