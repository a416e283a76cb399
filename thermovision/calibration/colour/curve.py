"""The temperature at each position along the bar, from 0 (cold) to 1 (hot)."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from thermovision.calibration.colour.settings import Curve
from thermovision.core.arrays import ZERO_CELSIUS, Floats
from thermovision.core.errors import InputError

_PLANCK = 1438.8  # K: the second radiation constant over 10 µm, the middle of a camera's band
_CLOSEST = 0.02  # known points nearer than this in position count as one
_MANY = 12  # more known points than this are a noisy series, to be averaged


@dataclass(frozen=True)
class ScaleCurve:
    """`knots` bend it: each is a position, and the position on the plain curve that it means."""

    kind: Curve = "linear"
    knots: tuple[tuple[float, float], ...] = ()

    @classmethod
    def tabulated(cls, kind: Curve, positions: Floats, celsius: Floats, scale: Floats) -> Self:
        """The curve that has these temperatures on a bar whose ends are `scale`, made to rise."""
        plain = cls(kind)
        low, high = plain._signal(scale)
        meant = (plain._signal(celsius) - low) / (high - low)
        rising = (np.maximum.accumulate(meant) + np.minimum.accumulate(meant[::-1])[::-1]) / 2
        return cls(kind, tuple(zip(positions.tolist(), rising.tolist(), strict=True)))

    def temperature(self, positions: Floats, scale: Floats) -> Floats:
        """°C at `positions` of a bar whose ends are `scale` (2, or one such pair a position)."""
        low, high = self._signal(scale).T
        return self._celsius(low + self._bend(positions) * (high - low))

    def through(self, positions: Floats, temperatures: Floats, scales: Floats) -> "ScaleCurve":
        """The monotone curve through known points, each on a bar whose ends are its `scales`."""
        low, high = self._signal(scales).T
        at, meant = _pooled(positions, (self._signal(temperatures) - low) / (high - low))
        knots = list(zip(at.tolist(), meant.tolist(), strict=True))
        # An end keeps its label, unless a known point is at it or lies beyond it.
        if at[0] > 0:
            knots.insert(0, (0.0, 0.0 if at[0] > _CLOSEST and meant[0] > 0 else meant[0] - at[0]))
        if at[-1] < 1:
            keeps = at[-1] < 1 - _CLOSEST and meant[-1] < 1
            knots.append((1.0, 1.0 if keeps else meant[-1] + 1 - at[-1]))
        return ScaleCurve(self.kind, tuple(knots))

    def extrapolated_scale(self, positions: Floats, temperatures: Floats) -> Floats:
        """The bar's ends, where only known points tell them."""
        at, signal = _pooled(positions, self._signal(temperatures))
        slope = np.polyfit(at, signal, 1)[0] if len(at) > 1 else 0.0
        ends = np.array([signal[0] - slope * at[0], signal[-1] + slope * (1 - at[-1])])
        if ends[1] - ends[0] <= 1e-9 * abs(ends[0]) or ends[0] <= 0:
            raise InputError(
                None,
                "The ticks and reference points alone do not fix a rising scale.",
                "Give two or more that lie well apart, or the scale (--scale LOW HIGH).",
            )
        return self._celsius(ends)

    @cached_property
    def _bend(self) -> Callable[[Floats], Floats]:
        if not self.knots:
            return np.asarray
        from scipy.interpolate import PchipInterpolator

        return PchipInterpolator(*np.transpose(self.knots))

    def _signal(self, celsius: Floats) -> Floats:
        kelvin = celsius + ZERO_CELSIUS
        return kelvin if self.kind == "linear" else 1 / np.expm1(_PLANCK / np.maximum(kelvin, 10))

    def _celsius(self, signal: Floats) -> Floats:
        if self.kind == "radiance":
            signal = _PLANCK / np.log1p(1 / np.maximum(signal, 1e-60))
        return signal - ZERO_CELSIUS


def _pooled(positions: Floats, values: Floats) -> tuple[Floats, Floats]:
    """The means of points that lie close together, made to rise."""
    from scipy.optimize import isotonic_regression

    order = np.argsort(positions)
    positions, values = positions[order], values[order]
    width = max(_CLOSEST, np.ptp(positions) / 6 if len(positions) > _MANY else 0)
    starts = [0]
    for index, position in enumerate(positions):
        if position - positions[starts[-1]] > width:
            starts.append(index)
    counts = np.diff([*starts, len(positions)])
    at, means = (np.add.reduceat(column, starts) / counts for column in (positions, values))
    return at, isotonic_regression(means, weights=counts).x
