"""Finding the thermograph inside a photo (picture-in-picture) or inside a chart's margin."""

import cv2
import numpy as np

from thermovision.calibration.colour.boxes import slices
from thermovision.calibration.colour.path import TOLERANCE, ColourPath
from thermovision.calibration.colour.settings import Box
from thermovision.calibration.colour.space import distance, to_space
from thermovision.core.arrays import Mask, Rgb

_CELLS = 64  # along the picture's longer side
_FOREIGN_OUTSIDE, _FOREIGN_INSIDE = 0.3, 0.12  # shares of the pixels
_TINTED = 2.5  # how far from the palette a photo lies that was tinted with its colours
_SMALLEST = 0.06  # of the picture
_EDGE = 14.0  # the step in colour across most of a side
_GREY = 14  # levels between red, green and blue


def surround(picture: Rgb, path: ColourPath, covered: list[Box]) -> list[Box]:
    """The boxes round an inset thermograph; none if it fills the picture.

    An inset is a rectangle of the palette's colours, with sharp edges, among other colours.
    """
    rows, columns = picture.shape[:2]
    step = -(-max(rows, columns) // _CELLS)
    counted = np.ones((rows, columns), bool)
    for box in covered:
        counted[slices(box)] = False
    small, counted = picture[::step, ::step], counted[::step, ::step]
    away = path.locate(small)[1].reshape(counted.shape)
    # Black and white end many palettes, but a photo or a margin has them too.
    grey, white = np.ptp(small, axis=2) < _GREY, small.min(axis=2) > 245
    paper = white & (white[[0, -1]].mean() > 0.9)
    for tolerance in (TOLERANCE, _TINTED):
        if inset := _inset(picture, (away > tolerance) | paper, grey, counted, step):
            left, top, right, bottom = np.add(inset, (1, 1, -1, -1)).tolist()  # compression's smear
            return [
                (0, 0, columns, top), (0, bottom, columns, rows - bottom),
                (0, 0, left, rows), (right, 0, columns - right, rows),
            ]  # fmt: skip
    return []


def _inset(picture: Rgb, foreign: Mask, grey: Mask, counted: Mask, step: int) -> list[int] | None:
    """Left, top, right and bottom. The masks are of every `step`th pixel."""
    if not counted.any() or foreign[counted].mean() < _FOREIGN_OUTSIDE / 4:
        return None
    x, y, width, height = _best_rectangle(np.where(foreign, -2, np.where(grey, 0.05, 1)) * counted)
    rough = x * step, y * step, width * step, height * step
    left, top, right, bottom, sharp = _snapped(picture, rough, 4 * step)
    inside = np.zeros(picture.shape[:2], bool)
    inside[top:bottom, left:right] = True
    inside = inside[::step, ::step]
    within, without = foreign[counted & inside], foreign[counted & ~inside]
    if sharp < 3 or inside.mean() < _SMALLEST or not (within.size and without.size):
        return None
    if within.mean() > _FOREIGN_INSIDE or without.mean() < _FOREIGN_OUTSIDE:
        return None
    return [left, top, right, bottom]


def _best_rectangle(scores: np.ndarray) -> Box:
    """The one with the greatest sum."""
    table = cv2.integral(scores.astype(np.float64))
    bands = table[None] - table[:, None]  # top × bottom × the columns before each one
    sums = bands - np.minimum.accumulate(bands, axis=2)
    sums[np.tril_indices(len(table))] = 0
    top, bottom, right = map(int, np.unravel_index(sums.argmax(), sums.shape))
    left = int(bands[top, bottom, : right + 1].argmin())
    return left, top, max(right - left, 1), max(bottom - top, 1)


def _snapped(picture: Rgb, rough: Box, reach: int) -> tuple[int, int, int, int, int]:
    """Left, top, right and bottom at the sharpest edges nearby; and how many of those are sharp."""
    points, (rows, columns) = to_space(picture), slices(rough)
    found, sharp = [], 0
    for lines, span in ((points[rows].swapaxes(0, 1), columns), (points[:, columns], rows)):
        steps = np.append(0, np.percentile(distance(lines[1:], lines[:-1]), 35, axis=1))
        for guess in (span.start, min(span.stop, len(lines) - 1)):
            first = max(guess - reach, 0)
            best = first + int(steps[first : guess + reach + 1].argmax())
            is_sharp = bool(steps[best] > _EDGE)
            found.append(best if is_sharp else guess)
            sharp += is_sharp
    left, right, top, bottom = found
    return left, top, right, bottom, sharp
