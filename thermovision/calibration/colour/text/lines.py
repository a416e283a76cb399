"""Where a picture may have print: rows of small marks that stand out from their ground."""

import cv2
import numpy as np

from thermovision.calibration.colour.settings import Box
from thermovision.core.arrays import Rgb

LEAST_CONTRAST = 45  # of grey between ink and its ground
_SMALLEST = 5  # pixels, a digit's height
_SHARPNESS = 0.45  # the steepest step from pixel to pixel, over the contrast
_MOST_LINES = 50
_MOST_MARKS = 600


def print_grey(picture: Rgb, dark: bool) -> np.ndarray:
    """A grey picture in which the print is light. White stands out from a light colour in it."""
    luma = cv2.cvtColor(np.ascontiguousarray(picture), cv2.COLOR_RGB2GRAY)
    if dark:
        return 255 - luma
    red, green, blue = cv2.split(picture)
    return cv2.addWeighted(luma, 0.65, cv2.min(cv2.min(red, green), blue), 0.35, 0)


def ink_of(grey: np.ndarray, stroke: int) -> np.ndarray:
    """How far each pixel stands out, as part of a light line no thicker than twice `stroke`."""
    return cv2.morphologyEx(grey, cv2.MORPH_TOPHAT, np.ones((2 * stroke + 1,) * 2, np.uint8))


def inked(ink: np.ndarray) -> np.ndarray:
    """1 at the pixels of strokes, without their blur."""
    strongest = cv2.dilate(ink, np.ones((7, 7), np.uint8))
    return ((ink > LEAST_CONTRAST) & (ink > strongest // 2)).view(np.uint8)


def line_boxes(ink: np.ndarray, tallest: int) -> list[Box]:
    """Round each row of marks of one height, those most like print first."""
    _, numbers, stats, _ = cv2.connectedComponentsWithStats(inked(ink))
    x, y, width, height, area = stats.T
    sized = (height >= _SMALLEST) & (height <= tallest) & (width <= 5 * height) & (area > height)
    sized[0] = False  # the ground
    if not sized.any():
        return []
    # A thermal camera's optics blur the scene, and not the print.
    steps = ink - cv2.erode(ink, cv2.getStructuringElement(cv2.MORPH_CROSS, (3, 3)))
    pixels = np.flatnonzero(numbers)
    contrast, steepest = np.zeros((2, len(stats)), np.uint8)
    marks = numbers.flat[pixels].astype(int)
    np.maximum.at(contrast, marks, ink.flat[pixels])
    np.maximum.at(steepest, marks, steps.flat[pixels])
    sized &= steepest > _SHARPNESS * contrast
    chosen = np.flatnonzero(sized)[np.argsort(-steepest[sized].astype(int))][:_MOST_MARKS]
    left, top, right, bottom = (each[chosen] for each in (x, y, x + width, y + height))
    lines = []
    for members in _rows_of_marks(left, top, right, bottom):
        x0, x1 = int(left[members].min()), int(right[members].max())
        y0, y1 = int(np.median(top[members])), int(np.median(bottom[members]))
        merit = steepest[chosen[members]].mean() * min((x1 - x0) / (y1 - y0), 2) ** 0.5
        lines.append((merit, (x0, y0, x1 - x0, y1 - y0)))
    return [box for _, box in sorted(lines, reverse=True)[:_MOST_LINES]]


def _rows_of_marks(
    left: np.ndarray, top: np.ndarray, right: np.ndarray, bottom: np.ndarray
) -> list[np.ndarray]:
    """The indices of marks that follow one another at one level."""
    height = bottom - top
    slack = np.maximum(0.15 * height[:, None], 1)
    level = (abs(top - top[:, None]) <= slack) & (abs(bottom - bottom[:, None]) <= slack)
    near = np.maximum(left - right[:, None], left[:, None] - right) < 1.6 * height[:, None]
    joined = level & near
    joined |= joined.T
    groups = np.arange(len(left))
    while not np.array_equal(
        groups, merged := np.where(joined, groups, len(left)).min(axis=1, initial=len(left))
    ):
        groups = merged
    return [np.flatnonzero(groups == group) for group in np.unique(groups)]
