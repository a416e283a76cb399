"""The colours that a calibration reads by: a palette's own, or those that a bar shows."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from thermovision.calibration.colour.path import ColourPath
from thermovision.calibration.colour.recognition import palette_name
from thermovision.calibration.palettes import palette
from thermovision.core.arrays import Floats

_COMPRESSION_NOISE = 1.0  # levels, in the mean across a bar


@dataclass(frozen=True, eq=False)
class BarColours:
    colours: Floats  # N × 3 RGB, evenly spaced from cold to hot
    noise: float = 0.0  # levels by which a colour may be off
    name: str = ""  # of the palette, if these are exactly its colours

    @cached_property
    def path(self) -> ColourPath:
        return ColourPath.through(self.colours, self.noise)


def starts_warmer(line: Floats) -> bool:
    """Whether a bar's first colours are lighter and redder than its last, as hot ends are."""
    warmth = line @ (0.8, 0.6, -0.4)
    end = max(len(line) // 6, 1)
    return bool(warmth[:end].mean() > warmth[-end:].mean())


def is_grey(line: Floats) -> bool:
    return bool(np.median(np.ptp(line, axis=1)) < 12)


def read_bar_colours(line: Floats, compressed: bool) -> BarColours:
    """From a bar's colours, cold to hot: the named palette that they provably are, or else they."""
    if name := palette_name(line):
        return BarColours(palette(name).astype(float), name=name)
    return BarColours(line, _COMPRESSION_NOISE if compressed else 0.0)
