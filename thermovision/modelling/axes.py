"""The scale on which a parameter is varied, so that 1e-8 and 1e7 are alike to a fit."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from thermovision.core.arrays import Floats
from thermovision.core.errors import InputError
from thermovision.modelling.contract import Parameter

NUDGE = 1e-5  # of a finite difference along an axis: well above a numerical model's own noise


@dataclass(frozen=True)
class Axis:
    """value = origin + knee · sinh(place).

    That is a logarithmic scale far from the origin and a linear one near it, so a positive
    parameter moves by factors and can still come to rest at 0.
    """

    origin: float
    knee: float
    bounds: tuple[float, float]

    @classmethod
    def around(cls, parameter: Parameter, value: float, size: float) -> "Axis":
        if is_signed(parameter):
            return cls(value, size, parameter.bounds)
        return cls(0.0, size / 30, parameter.bounds)

    def place(self, value: float) -> float:
        return math.asinh((value - self.origin) / self.knee)

    def moved(self, value: float, step: float) -> float:
        """The value that lies `step` along the axis, or the bound that is in the way."""
        low, high = self.bounds
        return min(max(self.origin + self.knee * math.sinh(self.place(value) + step), low), high)

    def stretch(self, value: float) -> float:
        """d value / d place."""
        return math.hypot(value - self.origin, self.knee)

    def slope(self, value: float, change: Callable[[float], Floats]) -> Floats:
        """d change / d value, where `change(value)` is 0; from below if the way up is barred."""
        step = NUDGE * self.stretch(value)
        above, below = value + step, value - step
        if above <= self.bounds[1]:
            try:
                return change(above) / (above - value)
            except InputError:
                if below < self.bounds[0]:
                    raise
        return change(below) / (below - value)


def is_signed(parameter: Parameter) -> bool:
    return parameter.bounds[0] < 0


def usual_size(parameter: Parameter, value: float, time: Floats) -> float:
    """How large a change of the parameter is a large one; 0 if nothing tells."""
    if is_signed(parameter) and parameter.unit == "s":
        return float(time[-1] - time[0]) / 10  # a moment's own value says nothing of that
    sizes = (value, parameter.typical, parameter.default)
    return next((abs(x) for x in sizes if isinstance(x, int | float) and 0 < abs(x) < math.inf), 0)
