"""Where values lie along an axis, and its round ticks: the same on screen and in a figure."""

import math
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from thermovision.core.arrays import Floats
from thermovision.core.quantity import format_number

Tick = tuple[float, str]  # its place on the axis, and its label
ScaleKind = Literal["linear", "log", "root"]


@dataclass(frozen=True)
class Scale:
    """A logarithmic or a square-root axis counts from `origin`, such as the start of heating."""

    kind: ScaleKind = "linear"
    origin: float = 0.0

    def place(self, values: Any) -> Floats:
        """Where values lie along the axis; NaN for those that it has no place for."""
        places = np.asarray(values, float)
        if self.kind != "linear":
            with np.errstate(divide="ignore", invalid="ignore"):
                places = (np.log10 if self.kind == "log" else np.sqrt)(places - self.origin)
        return np.where(np.isfinite(places), places, np.nan)

    def value(self, places: Any) -> Floats:
        """The inverse of `place`."""
        places = np.asarray(places, float)
        if self.kind == "linear":
            return places
        return self.origin + (10**places if self.kind == "log" else np.maximum(places, 0) ** 2)

    def ticks(self, low: float, high: float, most: float) -> list[Tick]:
        """About `most` ticks or fewer between two places, at round values."""
        if self.kind == "linear":
            return round_ticks(low, high, most)
        if self.kind == "root":
            roots = round_ticks(max(low, 0), high, most)
            return [(root, format_number(root**2, 8)) for root, _ in roots]
        low, high = max(low, -300), min(high, 300)
        if high - low < 1:
            return [(math.log10(v), text) for v, text in round_ticks(10**low, 10**high, most) if v]
        step = math.ceil((high - low) / max(most, 2))
        leads = (1, 2, 5) if 3 * (high - low) <= max(most, 5) else (1,)
        decades = range(math.floor(low / step) * step, math.floor(high) + 1, step)
        values = (lead * 10.0**decade for decade in decades for lead in leads)
        return [(math.log10(v), _power(v)) for v in values if low <= math.log10(v) <= high]


def round_step(least: float) -> float:
    """The smallest of 1, 2 and 5 times a power of ten that is at least `least`."""
    decade = 10.0 ** math.floor(math.log10(least))
    return next(lead * decade for lead in (1, 2, 5, 10) if lead * decade >= least * (1 - 1e-9))


def round_ticks(low: float, high: float, most: float) -> list[Tick]:
    """Evenly spaced round values from `low` to `high`, all with the same decimal places."""
    if not 1e-300 < high - low < math.inf:
        return []
    step = round_step((high - low) / max(most, 4))
    first, last = math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9)
    values = [number * step for number in range(first, last + 1)]
    if not 1e-3 <= max(abs(low), abs(high)) < 1e6:
        return [(value, format_number(value, 8)) for value in values]
    places = max(0, -math.floor(math.log10(step) + 1e-9))
    return [(value, f"{value:z.{places}f}".replace("-", "−")) for value in values]


def _extremes(values: Floats, most: int) -> np.ndarray:
    """The indices of the lowest and highest value in each short stretch, so that spikes stay."""
    if len(values) <= most:
        return np.arange(len(values))
    length = -(-2 * len(values) // most)
    stretches = np.pad(values, (0, -len(values) % length), "edge").reshape(-1, length)
    gaps = np.isnan(stretches)
    ends = np.where(gaps, np.inf, stretches).argmin(1), np.where(gaps, -np.inf, stretches).argmax(1)
    return np.unique(np.array(ends) + length * np.arange(len(stretches)))


def curve_indices(x: Floats, y: Floats, most: int) -> np.ndarray:
    """The points that draw a curve faithfully, also where an axis spreads some of them out."""
    apart = np.abs(np.diff(x, prepend=np.inf)) > (np.fmax.reduce(x) - np.fmin.reduce(x)) / most
    return np.union1d(_extremes(y, most), np.flatnonzero(apart)[:most])


def _power(value: float) -> str:
    return format_number(value).removeprefix("1 × ")
