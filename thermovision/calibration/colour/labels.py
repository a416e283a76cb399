"""The numbers printed by a bar: what they say, in which unit, and when they change."""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from thermovision.calibration.colour.bar import Bar
from thermovision.calibration.colour.boxes import gaps, grown, slices
from thermovision.calibration.colour.settings import Unit
from thermovision.calibration.colour.text.lines import ink_of, print_grey
from thermovision.calibration.colour.text.words import PrintSheet, Word, read_words
from thermovision.core.arrays import Rgb

_UNCHANGED = 30  # levels of a colour
_REACH = 3.5  # heights of its print, from a label to its end of the bar
_ON_LINE = 2.0  # pixels by which a tick's label may miss its place
_SURE_UNIT = 0.8  # a probability


@dataclass(frozen=True, eq=False)
class Label:
    word: Word
    value: float | None  # at its end of the bar; None unless it is clearly read

    def differs(self, one: Rgb, other: Rgb) -> bool:
        """Whether the print differs between two pictures, whatever the scene does behind it."""
        crops = [picture[slices(grown(self.word.box, 2))] for picture in (one, other)]
        if cv2.norm(crops[0], crops[1], cv2.NORM_INF) < _UNCHANGED:
            return False
        inks = [ink_of(print_grey(c, self.word.sheet.dark), self.word.height // 3) for c in crops]
        first, second = (ink / np.float32(max(ink.max(), 1)) for ink in inks)
        return int(np.count_nonzero(np.abs(first - second) > 0.55)) >= 2


@dataclass(frozen=True, eq=False)
class Labels:
    ends: tuple[Label | None, Label | None]  # at the top or left end, then at the other
    words: tuple[Word, ...]  # all the picture's print
    beyond: Word | None = None  # a number in line with the bar, but well past an unlabelled end

    @property
    def found(self) -> list[Label]:
        return [label for label in self.ends if label]

    @property
    def scale(self) -> tuple[float, float] | None:
        """Low and high as printed, if both are clearly read."""
        values = {label.value for label in self.found if label.value is not None}
        return (min(values), max(values)) if len(values) == 2 else None

    @property
    def unit(self) -> Unit | None:
        """The labels' own, or else the one unit that is printed anywhere on the picture."""
        own = {label.word.unit for label in self.found} - {None}
        sure = (word for word in self.words if word.probability > _SURE_UNIT)
        units = own or {word.unit for word in sure if not word.may_be_a_name} - {None}
        return units.pop() if len(units) == 1 else None


def find_labels(picture: Rgb, bar: Bar) -> Labels:
    """The print may be light or dark, and upright or on its side."""
    tried = []
    for turns in (0, 3, 1):
        tried.append(_among(read_words(picture, turns, bar.box), bar))
        if tried[-1].scale or (turns == 0 and len(tried[0].found) == 2 and _are_long(tried[0])):
            break
    best = max(tried, key=lambda each: (bool(each.scale), _are_long(each), len(each.found)))
    if best.unit is None and any(_is_beside(each.word, bar) for each in best.found):
        # A chart names its unit along the bar.
        sideways = (word for turns in (3, 1) for word in read_words(picture, turns, bar.box))
        units = (word for word in sideways if word.unit and "°" in word.text)
        return replace(best, words=(*best.words, *units))
    return best


def read_again(labels: Labels, picture: Rgb, bar: Bar) -> Labels:
    """In another frame. That is quick where the labels have kept their places."""
    if labels.scale and not any(_is_beside(each.word, bar) for each in labels.found):
        kinds = {(each.word.sheet.dark, each.word.sheet.turns) for each in labels.found}
        sheets = {dark: PrintSheet.of(picture, dark, turns, bar.box) for dark, turns in kinds}
        words = [each.word.read_again(sheets[each.word.sheet.dark]) for each in labels.found]
        if (again := _among([word for word in words if word], bar)).scale:
            return again
    return find_labels(picture, bar)


def _are_long(labels: Labels) -> bool:
    return bool(labels.found) and all(len(each.word.number) > 1 for each in labels.found)


def _among(words: list[Word], bar: Bar) -> Labels:
    numbers = [word for word in words if word.number and not word.name.strip("#")]
    ticks = [word for word in numbers if _is_beside(word, bar)]
    if by_ticks := _from_ticks(ticks, bar):
        return Labels(by_ticks, tuple(words))
    first, last = (_nearest(numbers, bar, end) for end in (0, 1))
    ends = [Label(word, word.confirmed_value()) if word else None for word in (first, last)]
    inner = [word for word in ticks if word not in (first, last) and len(word.text) > 1]
    # With ticks that fit no line, it is not known that the outermost stand at the ends.
    are_ticks = inner and (first in ticks or last in ticks)
    if first is last or are_ticks or (first and last and not _are_a_pair(first, last)):
        ends = [Label(label.word, None) if label else None for label in ends]
    missing = [end for end, word in enumerate((first, last)) if word is None]
    beyond = (word for word in numbers for end in missing if _is_beyond(word, bar, end))
    return Labels((ends[0], ends[1]), tuple(words), next(beyond, None))


def _place(word: Word, bar: Bar) -> tuple[float, int]:
    """Its middle along the bar, from the bar's start; and its gap from the bar's side."""
    along = int(bar.upright)
    middle = word.box[along] + word.box[along + 2] / 2
    return middle - bar.start, gaps(word.box, bar.box)[1 - along]


def _is_beside(word: Word, bar: Bar) -> bool:
    along, across = _place(word, bar)
    return 0 <= across < 2 * word.height + 8 and -_ON_LINE < along < bar.length + _ON_LINE


def _is_beyond(word: Word, bar: Bar, end: int) -> bool:
    along, across = _place(word, bar)
    past = along - bar.length if end else -along
    return across < word.height and past > 0 and len(word.number) > 1


def _nearest(numbers: list[Word], bar: Bar, end: int) -> Word | None:
    """The label of the first (0) or the last (1) end. A lone digit may be a shape in the scene."""
    x, y, width, height = bar.box
    edge = (x, y + end * height, width, 0) if bar.upright else (x + end * width, y, 0, height)

    def away(word: Word) -> float:
        return float(np.hypot(*np.maximum(gaps(word.box, edge), 0))) / word.height

    near = [word for word in numbers if away(word) < _REACH and not _is_inward(word, bar)]
    return min(near, key=lambda word: away(word) + 2 * (len(word.number) == 1), default=None)


def _is_inward(word: Word, bar: Bar) -> bool:
    """Whether it stands too far along the bar to be an end's."""
    along = _place(word, bar)[0]
    reach = word.box[2 + bar.upright] / 2 + 0.5 * word.height
    return reach < along < bar.length - reach


def _are_a_pair(one: Word, other: Word) -> bool:
    """Whether they are printed alike. Cameras drop the tenths from 100, or keep three digits."""
    shorter, taller = sorted((one.height, other.height))
    fewer, more = sorted((one.number, other.number), key=_decimals)
    is_rounded = _decimals(fewer) == _decimals(more) or fewer == "0"
    is_rounded |= abs(float(fewer)) >= 10 ** (2 - _decimals(fewer))
    lone = "1" in (one.number, other.number) and abs(one.height - other.height) > 1
    return is_rounded and taller <= 1.3 * shorter + 1 and not lone


def _decimals(number: str) -> int:
    return len(number.partition(".")[2])


def _from_ticks(words: list[Word], bar: Bar) -> tuple[Label, Label] | None:
    """From three or more labels along the bar whose values lie on a straight line."""
    words = sorted(words, key=lambda word: _place(word, bar)[0])
    if len(words) < 3:
        return None
    places = np.array([_place(word, bar)[0] for word in words])
    values = np.array([float(word.number) for word in words])
    on_line = np.zeros(len(words), bool)
    for one, other in zip(*np.triu_indices(len(words), 1), strict=True):
        if values[one] != values[other] and places[other] - places[one] > bar.length / 4:
            stride = (places[other] - places[one]) / (values[other] - values[one])
            misses = np.abs(places[one] + stride * (values - values[one]) - places)
            on_line = max(on_line, misses < _ON_LINE, key=np.count_nonzero)
    if on_line.sum() < max(3, 0.6 * len(words)):
        return None
    pace, at_start = np.polyfit(places[on_line], values[on_line], 1)  # a pixel's worth
    insets = np.abs(places[[0, -1]] - (0, bar.length))
    labels = []
    for end, outermost in ((0, 0), (bar.length, -1)):
        word, value = words[outermost], at_start + pace * end
        # Both labels may sit a little off their ticks, or be moved in to keep within the bar.
        is_the_ends = insets[outermost] < _ON_LINE or insets.max() < 2 * _ON_LINE
        is_the_ends |= not on_line[outermost] and not _is_inward(word, bar)
        if is_the_ends:
            agrees = abs(values[outermost] - value) < 2 * _ON_LINE * abs(pace)
            labels.append(Label(word, float(word.number) + 0.0 if agrees else None))
        else:
            value = float(round(value, -int(np.floor(np.log10(2 * abs(pace))))))
            labels.append(Label(word, None if bar.vague else value + 0.0))
    return labels[0], labels[1]
