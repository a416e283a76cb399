"""A first look at a sequence: some of its pictures, and where its bar and labels are."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from thermovision.calibration.colour.bar import Bar, locate_bar
from thermovision.calibration.colour.bar_colours import (
    BarColours,
    read_bar_colours,
    starts_warmer,
)
from thermovision.calibration.colour.boxes import grown
from thermovision.calibration.colour.labels import Labels, find_labels
from thermovision.calibration.colour.plates import covered_by, standing_print
from thermovision.calibration.colour.settings import Box, ColourSettings, End
from thermovision.calibration.colour.space import distance, to_space
from thermovision.core.arrays import Floats, Rgb
from thermovision.core.errors import InputError
from thermovision.core.progress import Progress

Samples = dict[int, Rgb]  # by frame

_MOST_SAMPLES = 24
_LINES = 9  # frames over which the bar's colours are averaged
_MOST_PIXELS = 16e6


@dataclass(frozen=True, eq=False)
class Legend:
    bar: Bar
    labels: Labels
    hot_first: bool  # the hot end is at the top, or at the left
    by_colour: bool  # only the colours tell which end is hot
    picture: Rgb  # the one that these were found in
    frame: int  # and its number

    @property
    def hot_end(self) -> End:
        return _ends(self.bar)[0 if self.hot_first else 1]

    def covered(self, last: Rgb) -> list[Box]:
        """What is not of the scene: the bar with its frame and halo, and print that stays put."""
        margin = max(4, self.bar.length // 80)
        words = [label.word for label in self.labels.found]
        words += standing_print(self.labels.words, self.picture, last)
        return [grown(self.bar.box, margin), *covered_by(list(dict.fromkeys(words)), self.picture)]

    def labels_differ(self, one: Rgb, other: Rgb) -> bool:
        return any(label.differs(one, other) for label in self.labels.found)

    def line(self, picture: Rgb) -> Floats:
        """The bar's colours in a picture, cold to hot."""
        return self.bar.line(picture)[:: -1 if self.hot_first else 1]

    def colours(self, samples: Samples) -> tuple[BarColours, bool]:
        """The bar's colours, and whether they move between frames, as equalising may make them."""
        pictures = list(samples.values())
        lines = np.array([self.line(pictures[n]) for n in spread_indices(len(pictures), _LINES)])
        own = self.line(self.picture)
        is_redrawn = bool(
            (distance(to_space(lines), to_space(own)).mean(axis=1) > 3).mean() >= 0.25
        )
        is_compressed = bool(np.median(np.ptp(self.bar.strip(self.picture), axis=1).any(axis=1)))
        line = own if is_redrawn else np.median(lines, axis=0)
        return read_bar_colours(line, is_compressed), is_redrawn


def spread_indices(count: int, most: int) -> list[int]:
    """Up to `most` indices below `count`, evenly spread, with the first and the last."""
    return np.unique(np.linspace(0, count - 1, min(count, most)).round()).astype(int).tolist()


def take_samples(pictures: Sequence[Rgb], progress: Progress) -> Samples:
    first = pictures[0]
    most = int(np.clip(_MOST_PIXELS / first[..., 0].size, 3, _MOST_SAMPLES))
    samples = {0: first}
    for index in spread_indices(len(pictures), most)[1:]:
        progress.update(index / len(pictures), "Looking at the pictures")
        try:
            picture = pictures[index]
        except InputError:  # it is reported when that frame is asked for
            continue
        if picture.shape == first.shape:
            samples[index] = picture
    return samples


def find_legend(samples: Samples, settings: ColourSettings, scale: Floats | None) -> Legend | None:
    """`scale` is the first frame's, as the user gave it."""
    for frame in list(samples)[:: max(len(samples) // 2, 1)][:2]:  # the first may be a blank
        picture = samples[frame]
        if bar := locate_bar(picture, settings.colorbar):
            labels = find_labels(picture, bar)
            stated = _stated_hot_first(bar, labels, settings, scale)
            hot_first = starts_warmer(bar.line(picture)) if stated is None else stated
            return Legend(bar, labels, hot_first, stated is None, picture, frame)
    if settings.colorbar:
        remedy = "Check the box (--colorbar X,Y,W,H), or leave it out to have the bar found."
        raise InputError(None, "The colour bar's box holds no run of colours.", remedy)
    return None


def _ends(bar: Bar) -> tuple[End, End]:
    return ("top", "bottom") if bar.upright else ("left", "right")


def _stated_hot_first(
    bar: Bar, labels: Labels, settings: ColourSettings, scale: Floats | None
) -> bool | None:
    """By the setting, the ticks, or the printed labels."""
    if settings.hot_end:
        if settings.hot_end not in _ends(bar):
            cause = f'This bar has no end called "{settings.hot_end}".'
            raise InputError(None, cause, f"Set hot_end (--hot-end) to {' or '.join(_ends(bar))}.")
        return settings.hot_end == _ends(bar)[0]
    if len(settings.ticks) > 1:
        return min(settings.ticks)[1] > max(settings.ticks)[1]
    if scale is not None:
        printed = np.array([label.value if label else None for label in labels.ends], float)
        near = 0.015 * np.ptp(scale)
        cold_first, hot_first = (
            (abs(printed - ends) < near).any() for ends in (scale, scale[::-1])
        )
        if hot_first != cold_first:
            return bool(hot_first)
    if labels.scale:  # they may be in another unit than the scale
        first, last = (label.value or 0.0 for label in labels.found)
        return first > last
    return None
