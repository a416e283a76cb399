"""The print that covers the scene, with the plates that it stands on."""

from collections.abc import Iterable, Sequence

import cv2
import numpy as np

from thermovision.calibration.colour.boxes import grown, slices
from thermovision.calibration.colour.settings import Box
from thermovision.calibration.colour.text.lines import ink_of, print_grey
from thermovision.calibration.colour.text.words import Word
from thermovision.core.arrays import Rgb

_SURE = 0.6  # a probability
_WIDEST, _TALLEST = 9, 12  # heights of its print, from a word to its plate's edge
_DIMMING = 1.25  # how much lighter the scene is beside a see-through plate
_LEAST_STEP = 7  # levels of luma
_PLAIN = 8


def standing_print(words: Iterable[Word], first: Rgb, last: Rgb) -> list[Word]:
    """The words that are surely print, and have not moved away by the `last` picture."""

    def ink(word: Word, picture: Rgb) -> float:
        grey = print_grey(picture[slices(grown(word.box, 2))], word.sheet.dark)
        return float(ink_of(grey, max(word.height // 4, 2)).sum())

    return [
        word
        for word in words
        if _is_surely_print(word) and (first is last or ink(word, last) > 0.4 * ink(word, first))
    ]


def covered_by(words: Sequence[Word], picture: Rgb) -> list[Box]:
    """Each word's box with a margin, and with its plate if it has one."""
    luma = cv2.cvtColor(np.ascontiguousarray(picture), cv2.COLOR_RGB2GRAY)
    boxes = []
    for word in words:
        ground = 255 - luma if word.sheet.dark else luma
        # Other words on the same plate must not pass for its edge.
        ground = ground - ink_of(ground, max(word.height // 5, 2))
        inner = grown(word.box, 2)
        plate = _dimmed_plate(ground, inner, word.height) or _plain_plate(luma, inner, word.height)
        boxes += [grown(plate, 2), grown(word.box, 2 + word.height // 3), *_emblem(word, luma)]
    return list(dict.fromkeys(boxes))


def _is_surely_print(word: Word) -> bool:
    """Shapes in a scene pass for one or two characters, and seldom for more."""
    is_long = len(word.text) >= 3 and len(set(word.text) - set("1i#.-:")) > 0
    is_short = len(word.text) == 2 and bool(word.unit or word.number) and word.probability > 0.95
    return is_short or (is_long and word.probability > _SURE)


def _emblem(word: Word, luma: np.ndarray) -> list[Box]:
    """The box of a sign in the same ink just before a word, as in a maker's logo."""
    x, y, _, height = word.place
    before = word.sheet.in_picture((max(x - 2 * height, 0), y, min(2 * height, x), height))
    if word.number or not min(before[2:]):
        return []
    ink, patch = luma[slices(word.box)], luma[slices(before)].astype(int)
    level = np.percentile(ink, 5 if word.sheet.dark else 95)
    return [grown(before, height // 2)] if (abs(patch - level) < 16).mean() > 0.08 else []


def _outward(luma: np.ndarray, box: Box) -> list[np.ndarray]:
    """The lines beyond its left, top, right and bottom side, from the nearest."""
    rows, columns = slices(box)
    return [
        luma[rows, : columns.start].T[::-1], luma[: rows.start, columns][::-1],
        luma[rows, columns.stop :].T, luma[rows.stop :, columns],
    ]  # fmt: skip


def _widened(box: Box, reaches: Sequence[int]) -> Box:
    (x, y, width, height), (left, top, right, bottom) = box, reaches
    return x - left, y - top, width + left + right, height + top + bottom


def _dimmed_plate(ground: np.ndarray, box: Box, height: int) -> Box | None:
    """A see-through plate dims the scene by one factor, up to straight edges."""
    inner = box[0] + 2, box[1] + 2, max(box[2] - 4, 1), max(box[3] - 4, 1)
    sides = _outward(ground, inner)
    limits = np.tile([_WIDEST, _TALLEST], 2) * height
    edges = [_first_edge(side[:limit]) for side, limit in zip(sides, limits, strict=True)]
    # With no edge on a side, the plate runs to the picture's, or lies on what is black anyway.
    reaches = [
        edge or (len(side) if len(side) < 4 * height else height // 2)
        for edge, side in zip(edges, sides, strict=True)
    ]
    plate = _widened(inner, reaches)
    shrunk = _widened(plate, [-min(3, reach) for reach in reaches])
    whole = [_first_edge(side[:7]) for side in _outward(ground, shrunk)]
    shown = [bool(long) for edge, long in zip(edges, whole, strict=True) if edge]
    return plate if len(shown) >= 2 and all(shown) else None


def _first_edge(lines: np.ndarray) -> int:
    """How many lines come before one where most pixels step up; 0 if none does."""
    if len(lines) < 4:
        return 0
    levels = lines.astype(np.float32)
    inside, outside = levels[:-2], levels[2:]
    is_step = (outside > _DIMMING * inside) & (outside > inside + _LEAST_STEP)
    found = np.flatnonzero(is_step.mean(axis=1) > 0.5)
    return int(found[0]) + 2 if len(found) else 0


def _plain_plate(luma: np.ndarray, box: Box, height: int) -> Box:
    """As far as the word's ground keeps its luma, wherever that ends sharply nearby."""
    ground = np.median(luma[slices(box)])
    reaches = []
    for side in _outward(luma, box):
        apart = np.median(np.abs(side[: 3 * height] - ground), axis=1) if side.size else np.zeros(1)
        reach = int(np.argmax(apart > _PLAIN))
        reaches.append(reach * bool(apart[reach : reach + 2].max() > 2.5 * _PLAIN))
    return _widened(box, reaches)
