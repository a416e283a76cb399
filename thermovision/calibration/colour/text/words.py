"""The words and numbers that are printed on a picture."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import cv2
import numpy as np

from thermovision.calibration.colour.boxes import gaps, grown, slices
from thermovision.calibration.colour.settings import Box, Unit
from thermovision.calibration.colour.text.lines import ink_of, inked, line_boxes, print_grey
from thermovision.calibration.colour.text.network import (
    DIGIT_HEIGHT,
    HEIGHT,
    Character,
    read_characters,
)
from thermovision.core.arrays import Rgb

_NUMBER = re.compile(
    r"(?P<name>[a-z#][a-z#.]*:?)?(?P<value>-?(0|[1-9]\d{0,3})(\.\d\d?)?)(°?[cfk]|°)?"
)
_UNITS: dict[str, Unit] = {"c": "C", "f": "F", "k": "K"}
_MARGIN = 3.5  # digit heights that are read on each side of a line
_WORD_GAP = 1.45  # digit heights from one character's middle to the next one's
_LEGIBLE, _SURE, _BEYOND_DOUBT = 0.35, 0.8, 0.995  # probabilities
# A number is read again at these sizes, and moved down by these shares of its height.
_RETRIES = (0.9, 0.03), (1.12, -0.03), (1.0, 0.07), (1.0, -0.07)


@dataclass(frozen=True, eq=False)
class PrintSheet:
    """A picture made ready for reading one kind of print."""

    grey: np.ndarray = field(repr=False)  # turned so that the print is upright, and light
    ink: np.ndarray = field(repr=False)
    dark: bool  # the print is darker than its ground
    turns: int  # quarter turns, anticlockwise

    @classmethod
    def of(cls, picture: Rgb, dark: bool, turns: int = 0, bar: Box | None = None) -> "PrintSheet":
        """The frame and the ticks of `bar` are rubbed out, since a tick is like a minus sign."""
        grey = print_grey(picture, dark)
        ink = ink_of(grey, max(2, min(grey.shape) // 90))
        if bar:
            rubbed = _frame_and_ticks(ink, bar)
            grey, ink = grey - ink * rubbed, ink * ~rubbed
        upright, its_ink = (np.ascontiguousarray(np.rot90(each, turns)) for each in (grey, ink))
        return cls(upright, its_ink, dark, turns)

    def in_picture(self, box: Box) -> Box:
        (rows, columns), (x, y, width, height) = self.grey.shape, box
        for _ in range(self.turns):
            x, y, width, height, rows, columns = rows - y - height, x, height, width, columns, rows
        return x, y, width, height


@dataclass(frozen=True, eq=False)
class Word:
    text: str  # in the network's alphabet
    probability: float  # of its least certain character
    place: Box  # on its sheet
    sheet: PrintSheet

    @property
    def box(self) -> Box:
        return self.sheet.in_picture(self.place)

    @property
    def height(self) -> int:
        return self.place[3]

    @property
    def number(self) -> str:
        """Its digits, with their sign and point; empty if it is no number."""
        return found["value"] if (found := _NUMBER.fullmatch(self.text)) else ""

    @property
    def name(self) -> str:
        """The letters before its number, as in "max:78.3"; or all of it."""
        return (found["name"] or "") if (found := _NUMBER.fullmatch(self.text)) else self.text

    @property
    def unit(self) -> Unit | None:
        """With a degree sign, in brackets, or straight after a number."""
        found = re.search(r"°([cf])#?$|\d([cfk])$|^#(k)#$", self.text)
        return _UNITS[found[found.lastindex or 0]] if found else None

    @property
    def may_be_a_name(self) -> bool:
        """Whether it is a whole number and a bare letter, like "4K"."""
        return bool(re.fullmatch(r"[^.]*\d[cfk]", self.text))

    def confirmed_value(self) -> float | None:
        """Its number, if that is what it clearly reads at every size and shift that is tried."""
        if not self.number or (self.text[0].isdigit() and self._follows_a_dash()):
            return None
        probabilities = [self.probability]
        for zoom, shift in _RETRIES:
            again = self.read_again(self.sheet, zoom, shift)
            probabilities.append(again.probability if again and again.number == self.number else 0)
            if len(probabilities) > 2 and min(probabilities) > _BEYOND_DOUBT:
                break
        worst, second, *_ = sorted(probabilities)
        return float(self.number) if second > _SURE or worst > (1 + _SURE) / 3 else None

    def _follows_a_dash(self) -> bool:
        """That may be a tick, or a minus sign that stands apart."""
        x, y, _, height = self.place
        before = self.sheet.ink[y : y + height, max(x - 2 * height, 0) : x]
        marks = (before > 0.6 * self.sheet.ink[slices(self.place)].max()).astype(np.uint8)
        if not marks.any():
            return False
        _, top, length, thickness = cv2.boundingRect(marks)
        is_midway = 0.35 < (top + thickness / 2) / height < 0.75
        return is_midway and max(1.5 * thickness, height / 4) <= length <= 1.2 * height

    def read_again(self, sheet: PrintSheet, zoom: float = 1.0, shift: float = 0.0) -> "Word | None":
        """The word that stands in its place on `sheet`."""
        words = _read_line(sheet, self.place, zoom, shift)
        return min(words, key=lambda word: gaps(word.place, self.place)[0], default=None)


def read_words(picture: Rgb, turns: int = 0, bar: Box | None = None) -> list[Word]:
    """All legible print, light or dark, that is upright after these quarter turns."""
    found: list[Word] = []
    for dark in (False, True):
        sheet = PrintSheet.of(picture, dark, turns, bar)
        read: list[Word] = []
        for line in line_boxes(sheet.ink, tallest=max(28, min(sheet.ink.shape) // 8)):
            # Between the strokes of light print there seems to be dark print.
            done = [*filter(_is_sure, found), *(each for each in read if each.probability > _SURE)]
            if not any(_is_inside(line, word.place) for word in done):
                read += _read_line(sheet, line)
        found += [word for word in read if word.probability > _LEGIBLE]
    kept: list[Word] = []
    for word in sorted(found, key=lambda word: -word.probability * len(word.text) ** 0.5):
        if not any(_lies_on(word.box, other.box) for other in kept):
            kept.append(word)
    return kept


def _lies_on(one: Box, other: Box) -> bool:
    return all(-gap > min(one[2 + n], other[2 + n]) / 2 for n, gap in enumerate(gaps(one, other)))


def _is_sure(word: Word) -> bool:
    return word.probability > _BEYOND_DOUBT and len(word.text) > 2


def _is_inside(line: Box, box: Box) -> bool:
    across, down = gaps(box, line)
    return -across >= line[2] - 1 and -down >= line[3] - 1


def _read_line(sheet: PrintSheet, line: Box, zoom: float = 1.0, shift: float = 0.0) -> list[Word]:
    """The words that touch `line`, whose height is that of their digits."""
    x, y, width, height = line
    step = height / DIGIT_HEIGHT / zoom  # pixels of the sheet to one of the network's
    left = max(x - _MARGIN * height, -0.5 * height)
    right = min(x + width + _MARGIN * height, sheet.grey.shape[1] + 0.5 * height)
    top = y + (0.5 + shift) * height - HEIGHT / 2 * step
    size = round((right - left) / step), HEIGHT
    oversampling = int(step + 0.6) or 1  # large print is averaged down
    fine = step / oversampling
    matrix = np.array([[fine, 0, left + fine / 2 - 0.5], [0, fine, top + fine / 2 - 0.5]])
    large = cv2.warpAffine(
        sheet.grey,
        matrix,
        (size[0] * oversampling, size[1] * oversampling),
        flags=cv2.INTER_CUBIC | cv2.WARP_INVERSE_MAP,
        borderMode=cv2.BORDER_REPLICATE,
    )
    words = []
    for read in _split(read_characters(cv2.resize(large, size, interpolation=cv2.INTER_AREA))):
        characters, probability = _without_an_unsure_unit(read)
        first, last = (left + step * characters[n].column for n in (0, -1))
        place = _inked_part(sheet, first - 0.55 * height, last + 0.55 * height, line)
        if place and gaps(place, line)[0] < 0:
            words.append(Word("".join(each.text for each in characters), probability, place, sheet))
    return words


def _without_an_unsure_unit(characters: list[Character]) -> tuple[list[Character], float]:
    """A word's characters and their probability. A number is as sure as its own digits."""
    text = "".join(each.text for each in characters)
    start, stop = found.span("value") if (found := _NUMBER.fullmatch(text)) else (0, len(text))
    is_sure = text[-1] != "°" and characters[-1].probability > _SURE
    probability = min(each.probability for each in characters[start:stop])
    return characters if is_sure else characters[:stop], probability


def _split(characters: list[Character]) -> Iterator[list[Character]]:
    """Into words. A unit's letter that stands alone after a number is a part of it."""
    text = "".join(each.text for each in characters)
    spaces = {found.start() for found in re.finditer(r"(?<=\d) [cfk]( |$)", text)}
    word: list[Character] = []
    for index, each in enumerate(characters):
        if index in spaces:
            continue
        widest = _WORD_GAP * DIGIT_HEIGHT * (1.5 if index - 1 in spaces else 1)
        if word and (each.text == " " or each.column - word[-1].column > widest):
            yield word
            word = []
        if each.text != " ":
            word.append(each)
    if word:
        yield word


def _inked_part(sheet: PrintSheet, start: float, stop: float, line: Box) -> Box | None:
    """The part of the line's rows, between these columns, that has ink."""
    first, (_, y, _, height) = max(int(start), 0), line
    ink = sheet.ink[y : y + height, first : max(int(stop) + 1, 0)]
    columns = np.flatnonzero(ink.max(axis=0, initial=0) > ink.max(initial=0) // 2)
    if not len(columns):
        return None
    return first + int(columns[0]), y, int(columns[-1] - columns[0]) + 1, height


def _frame_and_ticks(ink: np.ndarray, bar: Box) -> np.ndarray:
    """A mask of the bar with its frame, and of the thin marks that stand out from it."""
    rubbed = np.zeros(ink.shape, bool)
    rubbed[slices(grown(bar, 2))] = True
    near = slices(grown(bar, 16))
    _, numbers, stats, _ = cv2.connectedComponentsWithStats(inked(ink[near] * ~rubbed[near]))
    rim = cv2.dilate(rubbed[near].view(np.uint8), np.ones((3, 3), np.uint8)) > 0
    touching = np.setdiff1d(numbers[rim].astype(int), [0])
    ticks = touching[stats[touching, 3 if bar[3] > bar[2] else 2] <= 3]
    rubbed[near] |= (
        cv2.dilate(np.isin(numbers, ticks).view(np.uint8), np.ones((3, 3), np.uint8)) > 0
    )
    return rubbed
