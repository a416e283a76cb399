"""The camera's own readings on a picture (spot, maximum, minimum, pointer), as known points."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

import cv2
import numpy as np

from thermovision.calibration.colour.boxes import gaps, grown, slices
from thermovision.calibration.colour.equalising import position_density
from thermovision.calibration.colour.known import KnownPoint
from thermovision.calibration.colour.marks import pointer_row
from thermovision.calibration.colour.scales import to_celsius
from thermovision.calibration.colour.scene import sampled_positions
from thermovision.calibration.colour.settings import Unit
from thermovision.calibration.colour.survey import Legend, Samples
from thermovision.calibration.colour.text.words import PrintSheet, Word
from thermovision.core.arrays import Floats, Rgb
from thermovision.core.sequence import Frame

Kind = Literal["spot", "maximum", "minimum"]
# As the text reader spells them: Spot, Sp1, Punkt, Punto, Point, Cen, Center; or a cross.
_SPOT_NAMES = "", "#", "sp", "sp1", "sp##", "p#nk#", "p#n##", "p#in#", "c#n", "c#n###"
_EXTREMES: dict[str, Kind] = {"max": "maximum", "min": "minimum"}
_TOP = 0.22  # of the picture's height, in which cameras print their spot
_NOISE = 0.015  # of the span: a camera's spot is a few pixels, and not quite these
_EXTREME_NOISE = 0.03
_ARM = 40  # levels of luma between a crosshair's arm and the scene beside it


@dataclass(frozen=True, eq=False)
class _Readout:
    kind: Kind
    word: Word
    of_an_area: bool  # an extreme that may be of a part of the picture only


def printed_points(
    legend: Legend, pictures: Samples, positions: Mapping[int, Frame], scales: Floats, unit: Unit
) -> Iterator[KnownPoint]:
    """In each frame of `positions`. `unit` serves where the picture prints none."""
    readouts = list(_find_readouts(legend))
    middle = _crosshair(legend.picture) if readouts or _pointer(legend, legend.picture) else None
    for index, frame in positions.items() if readouts or middle else ():
        picture, (low, high) = pictures[index], scales[index]
        density = position_density(sampled_positions(frame))
        found = [
            (each, float(to_celsius(np.array(value), legend.labels.unit or unit)))
            for each in readouts
            if (value := _value(each.word, picture, legend)) is not None
        ]
        spots = [("Printed spot", value) for each, value in found if each.kind == "spot"]
        if not spots and (share := _pointer(legend, picture)) is not None:
            spots = [("Pointer on the bar", low + share * (high - low))]
        for name, celsius in spots if middle else ():
            at, spread = _round_the_middle(frame, middle or (0, 0))
            if len(at) and low < celsius < high:
                noise = math.hypot(_NOISE, spread)
                yield KnownPoint(name, "print", index, at, celsius, noise, density)
        for each, celsius in found:
            share = (celsius - low) / (high - low)
            if each.kind != "spot" and len(at := _extreme(frame, each, share)):
                name = f"Printed {each.kind}"
                yield KnownPoint(name, "print", index, at, celsius, _EXTREME_NOISE, density)


def _find_readouts(legend: Legend) -> Iterator[_Readout]:
    labels = [label.word for label in legend.labels.found]
    words = [word for word in legend.labels.words if word not in labels and word.probability > 0.6]
    spots = []
    for word in words:
        if not word.number or word.text.startswith("sp") or len(word.number) < 2:
            continue
        before = [other for other in words if _precedes(other, word)]
        names = [word.name, *(other.text for other in before)]
        names = [name.strip(".:") for name in names if name.strip(".:")]
        kinds = [_EXTREMES[name] for name in names if name in _EXTREMES]
        if kinds:
            yield _Readout(kinds[0], word, len(names) > 1 or _has_heading(word, words))
        elif word.place[1] < _TOP * len(word.sheet.grey) and set(names) <= set(_SPOT_NAMES):
            has_unit = any(each.unit and _precedes(word, each) for each in words)
            spots += [word] * bool(word.unit or has_unit or "." in word.number)
    if len(spots) == 1:  # which of several is the middle one's is not known
        yield _Readout("spot", spots[0], False)


def _precedes(one: Word, other: Word) -> bool:
    across, down = gaps(one.place, other.place)
    return one.place[0] < other.place[0] and down < 0 and across < 7 * other.height


def _has_heading(word: Word, words: list[Word]) -> bool:
    """Whether a name stands on the line above, as that of a measuring box does."""
    return any(
        not other.number and not other.unit and len(other.text) > 2
        for other in words
        if 0 < word.place[1] - other.place[1] < 3 * word.height and other.place[0] < word.place[0]
    )


def _value(word: Word, picture: Rgb, legend: Legend) -> float | None:
    if picture is legend.picture:
        return word.confirmed_value()
    again = word.read_again(PrintSheet.of(picture, word.sheet.dark, word.sheet.turns))
    return again.confirmed_value() if again else None


def _pointer(legend: Legend, picture: Rgb) -> float | None:
    """Its position on the bar, from 0 (cold) to 1."""
    row = pointer_row(legend.bar.strip(picture))
    if row is None:
        return None
    share = row / (legend.bar.length - 1)
    return 1 - share if legend.hot_first else share


def _crosshair(picture: Rgb) -> tuple[int, int] | None:
    """The x and y of a cross with four thin arms at the picture's middle."""
    rows, columns = picture.shape[:2]
    reach, slack = max(min(rows, columns) // 14, 10), 3
    if min(rows, columns) < 4 * (reach + slack):
        return None
    window = grown((columns // 2, rows // 2, 1, 1), reach + 2 * slack + 1)
    luma = cv2.cvtColor(np.ascontiguousarray(picture[slices(window)]), cv2.COLOR_RGB2GRAY)
    middle, found = len(luma) // 2, []
    for lines in (luma.T.astype(int), luma.astype(int)):  # the upright arms give x
        on_arm = np.zeros(lines.shape, bool)
        for beside in range(1, slack + 1):
            steps = np.array([lines - np.roll(lines, way, axis=0) for way in (-beside, beside)])
            on_arm |= (steps.min(axis=0) > _ARM) | (steps.max(axis=0) < -_ARM)
        near = on_arm[middle - slack : middle + slack + 1]
        lengths = np.minimum(near[:, :middle].sum(axis=1), near[:, middle:].sum(axis=1))
        if lengths.max() < 4:
            return None
        found.append(int(np.flatnonzero(lengths == lengths.max()).mean()) - slack)
    return columns // 2 + found[0], rows // 2 + found[1]


def _round_the_middle(frame: Frame, middle: tuple[int, int]) -> tuple[Floats, float]:
    """The median position of the nearest known pixels, and their spread; none if clipped."""
    for reach in (4, 8, 12):
        window = slices(grown((*middle, 1, 1), reach))
        known = np.isfinite(frame.temperature[window])
        if known.sum() >= 12:
            if frame.clipped is not None and frame.clipped[window][known].mean() > 0.5:
                break
            low, median, high = np.percentile(frame.temperature[window][known], [16, 50, 84])
            return np.array([median], float), float(high - low) / 2
    return np.zeros(0), 0.0


def _extreme(frame: Frame, readout: _Readout, share: float) -> Floats:
    """The position of the hottest or coldest colour, where that says something of the curve."""
    sign = 1 if readout.kind == "maximum" else -1
    signed = np.nan_to_num(sign * frame.temperature, nan=-2)
    position = sign * float(cv2.medianBlur(signed, 3).max())
    at_an_end = not (0.02 < position < 0.98 and 0.02 < share < 0.98)
    # The rest of the picture may well go beyond an area's extreme, but cannot fall short of it.
    if at_an_end or (readout.of_an_area and sign * (position - share) > 0):
        return np.zeros(0)
    return np.array([position])
