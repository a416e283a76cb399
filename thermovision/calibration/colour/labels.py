"""The numbers printed at a bar's ends: where they are, what they seem to say, when they change."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import cv2
import numpy as np

from thermovision.calibration.colour.bar import Bar
from thermovision.calibration.colour.boxes import grown, slices
from thermovision.calibration.colour.digits import read_number
from thermovision.calibration.colour.settings import Box
from thermovision.core.arrays import Rgb

_LEAST_CONTRAST = 60  # of luma between ink and its background
_SMALLEST = 6  # pixels, a digit's height
_THICKEST_TICK = 3  # pixels
_ZOOM_TO = 36  # pixels, a digit's height while it is read
_CLEAR = 0.8  # a likeness that ends the search


@dataclass(frozen=True)
class Label:
    box: Box
    dark: bool  # dark print on a light ground
    value: float | None  # a guess; None if it cannot be read
    likeness: float

    def differs(self, one: Rgb, other: Rgb) -> bool:
        """Whether the print differs between two pictures, whatever the scene does behind it."""
        crops = [picture[slices(grown(self.box, 2))] for picture in (one, other)]
        if cv2.norm(crops[0], crops[1], cv2.NORM_INF) < _LEAST_CONTRAST / 2:
            return False
        inks = [_ink(crop, min(self.box[2:]) // 3, self.dark) for crop in crops]
        first, second = (ink / np.float32(max(ink.max(), 1)) for ink in inks)
        return int(np.count_nonzero(np.abs(first - second) > 0.55)) >= 2

    def plate(self, picture: Rgb) -> Box:
        """Its box with a margin, and with the plain plate that it is printed on, if any."""
        size = min(self.box[2:])
        x, y, width, height = grown(self.box, 2)
        luma = cv2.cvtColor(picture, cv2.COLOR_RGB2GRAY).astype(np.int16)
        rows, columns = slices((x, y, width, height))
        ground = np.median(luma[rows, columns])
        outward = (
            luma[rows, :x].T[::-1], luma[:y, columns][::-1],
            luma[rows, columns.stop :].T, luma[rows.stop :, columns],
        )  # fmt: skip
        left, top, right, bottom = (_plain_run(side[: 3 * size], ground) for side in outward)
        return grown((x - left, y - top, width + left + right, height + top + bottom), size // 3)


Labels = tuple[Label | None, Label | None]  # at the top or left end, then at the other


def find_labels(picture: Rgb, bar: Bar) -> Labels:
    """The print may be light or dark, and upright or on its side."""
    x, y, width, height = bar.box
    middle = x + width // 2, y + height // 2
    if bar.upright:
        ends = (middle[0], y), (middle[0], y + height)
    else:
        ends = (x, middle[1]), (x + width, middle[1])
    best: Labels = None, None
    for turns, dark in ((0, False), (0, True), (1, False), (3, False)):
        first, last = (_find_label(picture, bar, end, turns, dark) for end in ends)
        best = max(best, (first, last), key=_merit)
        if all(label and label.likeness > _CLEAR for label in best):
            break
    return _carried_to_the_ends(best, bar)


def _carried_to_the_ends(labels: Labels, bar: Bar) -> Labels:
    """A chart labels round values well inside its bar; those get the values of the bar's ends."""
    first, last = labels
    if not first or not last or first.value is None or last.value is None:
        return labels
    starts, sizes = np.array([first.box, last.box])[:, [1, 3] if bar.upright else [0, 2]].T
    middles, ends = starts + sizes / 2, np.array([bar.start, bar.start + bar.length])
    insets = (middles - ends) * (1, -1)
    are_ticks = (insets > 1.2 * sizes).any() and (insets > -3).all()
    if not are_ticks or insets.sum() > bar.length / 2 or first.value == last.value:
        return labels
    pace = (last.value - first.value) / (middles[1] - middles[0])  # a pixel's worth
    values = np.round(first.value + pace * (ends - middles[0]), -int(np.log10(abs(pace)) // 1) - 1)
    return replace(first, value=float(values[0])), replace(last, value=float(values[1]))


def _merit(labels: Labels) -> float:
    return sum(0.1 + label.likeness for label in labels if label)


def _plain_run(lines: np.ndarray, ground: float) -> int:
    """How many lines have the ground's luma before one has not; 0 if they all have."""
    if not lines.size:
        return 0
    return int(np.argmax(np.median(np.abs(lines - ground), axis=1) > 8))


def _ink(picture: Rgb, stroke: int, dark: bool) -> np.ndarray:
    """How far each pixel stands out, as part of a line no thicker than twice `stroke`."""
    luma = cv2.cvtColor(np.ascontiguousarray(picture), cv2.COLOR_RGB2GRAY)
    kernel = np.ones((2 * stroke + 1,) * 2, np.uint8)
    return cv2.morphologyEx(luma, cv2.MORPH_BLACKHAT if dark else cv2.MORPH_TOPHAT, kernel)


def _find_label(
    picture: Rgb, bar: Bar, end: tuple[int, int], turns: int, dark: bool
) -> Label | None:
    """The line of print nearest to `end` that reads as a number, or else just the nearest."""
    size = min(picture.shape[:2])
    window = grown((*end, 1, 1), max(64, size // 4))
    ink = _ink(picture[slices(window)], max(2, size // 100), dark)
    left, top = window[:2]
    _erase_bar(ink, bar, left, top)
    # The picture's coordinates turn with the ink, to lead back from a box in it.
    rows, columns = (np.rot90(axis, turns) for axis in np.indices(ink.shape, np.int32))
    ink = np.ascontiguousarray(np.rot90(ink, turns))
    away = np.hypot(columns + (left - end[0]), rows + (top - end[1]))
    nearest = None
    for line in _lines(ink, away, tallest=max(24, size // 8)):
        xs, ys = columns[slices(line)], rows[slices(line)]
        box = int(xs.min()) + left, int(ys.min()) + top, int(np.ptp(xs)) + 1, int(np.ptp(ys)) + 1
        glyphs = _glyphs(ink[slices(grown(line, 1))])
        label = Label(box, dark, *read_number(glyphs))
        lone = len(glyphs) == 1
        # A lone upright line is like a 1, and a lone ring is like a 0.
        if label.value is not None and not (lone and (label.value == 1 or line[2] > 0.9 * line[3])):
            return label
        heights = np.array([len(glyph) for _, glyph in glyphs])
        if not nearest and np.count_nonzero(heights > 0.85 * heights.max()) >= 2:
            nearest = Label(box, dark, None, 0.0)
    return nearest


def _erase_bar(ink: np.ndarray, bar: Bar, left: int, top: int) -> None:
    """From ink whose corner is at `left`, `top`; with the ticks, which look like minus signs."""

    def within(margin: int) -> tuple[slice, slice]:
        x, y, width, height = grown(bar.box, margin)
        return np.s_[max(y - top, 0) : y - top + height, max(x - left, 0) : x - left + width]

    ink[within(2)] = 0
    _, numbers, boxes, _ = cv2.connectedComponentsWithStats((ink > _LEAST_CONTRAST).view(np.uint8))
    touching = np.unique(numbers[within(3)]).astype(int)
    ticks = touching[boxes[touching, 3 if bar.upright else 2] <= _THICKEST_TICK]
    ink[cv2.dilate(np.isin(numbers, ticks).view(np.uint8), np.ones((3, 3), np.uint8)) > 0] = 0


def _lines(ink: np.ndarray, away: np.ndarray, tallest: int) -> Iterator[Box]:
    """Boxes round the few nearest rows of marks that have the size of digits."""
    strongest = cv2.dilate(ink, np.ones((7, 7), np.uint8))
    marks = (ink > _LEAST_CONTRAST) & (ink > strongest // 2)
    boxes = cv2.connectedComponentsWithStats(marks.view(np.uint8))[2][1:, :4]
    x, y, width, height = boxes.T
    gap = away[y + height // 2, x + width // 2] - width / 2
    free = (height >= _SMALLEST) & (height <= tallest) & (width <= 4 * height)
    free &= gap < 3 * height + 12
    for _ in range(3):
        if not free.any():
            return
        seed = np.flatnonzero(free)[gap[free].argmin()]
        tall = height[seed]
        level = (y >= y[seed] - 0.25 * tall) & (y + height <= y[seed] + 1.35 * tall)
        members = np.arange(len(boxes)) == seed
        for _ in range(8):
            start, stop = x[members].min(), (x + width)[members].max()
            members = level & (x < stop + 0.7 * tall) & (x + width > start - 0.7 * tall)
        free &= ~members
        top, bottom = y[members].min(), (y + height)[members].max()
        yield int(start), int(top), int(stop - start), int(bottom - top)


def _glyphs(ink: np.ndarray) -> list[tuple[int, np.ndarray]]:
    """Each mark's top row and ink, from the left. Enlarging first parts those that nearly touch."""
    zoom = _ZOOM_TO / len(ink)
    large = cv2.resize(ink, None, fx=zoom, fy=zoom, interpolation=cv2.INTER_CUBIC)
    marks = large > 0.42 * np.percentile(large, 98)
    _, numbers, boxes, _ = cv2.connectedComponentsWithStats(marks.view(np.uint8))
    glyphs: list[tuple[int, np.ndarray]] = []
    reached = -1
    for number in 1 + np.argsort(boxes[1:, 0]):
        x, y, width, height, area = boxes[number]
        if area >= 9 and x + width > reached:  # not a speck, nor the dot inside a zero
            window = slices((x, y, width, height))
            glyphs.append((y, large[window] * (numbers[window] == number)))
            reached = x + width
    return glyphs or [(0, large)]
