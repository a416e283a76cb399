"""One curve in the fit of all runs, and the model's prediction of it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from thermovision.core.arrays import Floats, Mask
from thermovision.core.errors import InputError
from thermovision.core.series import Series
from thermovision.modelling.calling import evaluate
from thermovision.modelling.contract import Model
from thermovision.modelling.values import Inputs
from thermovision.pipeline.joint.gaussian import Unknown

# What the host can vary for any model: the sensor's gain, and in seconds how much later than
# logged the heater came on, and how much longer it stayed on.
GAIN, DELAY, OVERRUN = "calibration", "pulse_timing", "pulse_length"
HEATER = "heater"  # the kind of curve that is the heater's own temperature
RESISTANCE = "film_resistance"  # what the fit is for
MOST_POINTS = 1500

Point = Mapping[Unknown, float]  # an unknown that it lacks is 0


@dataclass(frozen=True)
class Effect:
    """What an unknown x adds to a value: step·x, or if it `bends` step·(e^(bends·x) − 1)/bends.

    The bent form keeps a positive value positive. Effects add, and do not multiply each other: the
    likeliest value of a shared error would else grow just to make each run's own error cheap.
    """

    unknown: Unknown
    name: str
    step: float
    bends: float = 0.0

    def change(self, point: Point) -> float:
        x = point.get(self.unknown, 0.0)
        return self.step * (math.expm1(self.bends * x) / self.bends if self.bends else x)

    def slope(self, point: Point) -> float:
        return self.step * math.exp(self.bends * point.get(self.unknown, 0.0))


@dataclass(frozen=True, eq=False)
class Observation:
    owners: Mapping[str, str]  # its material, specimen, mounting and run, by those words
    kind: str  # "contact", "camera" or "heater"
    model: Model = field(repr=False)
    output: str
    series: Series = field(repr=False)
    used: Mask = field(repr=False)
    values: Mapping[str, Any]  # where every unknown is 0
    inputs: Inputs = field(repr=False)
    effects: Sequence[Effect] = field(repr=False)
    limits: Mapping[str, tuple[float, float]] = field(repr=False)  # of the values that vary
    drifts: bool = False  # the study asks for a free slope
    robust: bool = False  # the study asks that wild points be discounted

    @cached_property
    def points(self) -> Series:
        """What is fitted: the used points, or their means if there are very many."""
        time, values = self.series.time[self.used], self.series.values[self.used]
        if len(time) > MOST_POINTS:
            bins = ((time - time[0]) / np.ptp(time) * (MOST_POINTS - 1)).astype(int)
            counts = np.bincount(bins)
            time, values = (
                np.bincount(bins, each)[counts > 0] / counts[counts > 0] for each in (time, values)
            )
        return Series(time, values)

    @cached_property
    def simplified(self) -> "Observation":
        """With a logged power as a few steady levels, if it is nearly so: quicker to predict."""
        power = self.inputs.get(HEATER)
        if not power:
            return self
        power = power.known()
        jumps = np.abs(np.diff(power.values, prepend=0.0)) > 0.2 * power.values.max()
        stretch = np.cumsum(jumps)
        levels = np.bincount(stretch, power.values) / np.maximum(np.bincount(stretch), 1)
        levels[0] = 0.0
        if np.linalg.norm(power.values - levels[stretch]) > 0.03 * np.linalg.norm(power.values):
            return self
        return replace(self, inputs={**self.inputs, HEATER: replace(power, values=levels[stretch])})

    def values_at(self, point: Point, levels: Sequence[str] = ()) -> dict[str, Any]:
        """Every value, with the unknowns of all `levels`, or of those given, at `point`."""
        values = dict(self.values)
        for effect in self._effects(levels):
            values[effect.name] += effect.change(point)
        return values

    def slopes(self, point: Point, levels: Sequence[str] = ()) -> dict[str, dict[Unknown, float]]:
        """Of each value that varies, by each of its unknowns."""
        slopes: dict[str, dict[Unknown, float]] = {name: {} for name in self.limits}
        for effect in self._effects(levels):
            slopes[effect.name][effect.unknown] = effect.slope(point)
        return slopes

    def within_limits(self, values: Mapping[str, Any]) -> dict[str, Any]:
        held = {
            name: min(max(values[name], low), high) for name, (low, high) in self.limits.items()
        }
        return {**values, **held}

    def predict(self, values: Mapping[str, Any], time: Floats | None = None) -> Floats:
        """The model's curve for values within their limits, at `time` or at the points."""
        time = self.points.time if time is None else time
        values, inputs = dict(values), dict(self.inputs)
        gain, delay, overrun = (values.pop(name) for name in (GAIN, DELAY, OVERRUN))
        if overrun and (power := inputs.get(HEATER)):
            last = np.flatnonzero(power.values > np.nanmax(power.values) / 2)[-1]
            later = np.where(np.arange(len(power.time)) > last, overrun, 0.0)
            inputs[HEATER] = replace(power, time=power.time + later)
        elif overrun and "duration" in values:
            values["duration"] += overrun
        # A model may carry a state, so it is run from the record's first moment.
        whole = np.concatenate([self.series.time[:1], time]) - delay
        output = evaluate(self.model, whole, values, inputs)[0][self.output][1:]
        if not np.isfinite(output).all():
            cause = f"The model gives no {self.output} at {time[~np.isfinite(output)][0]:g} s."
            raise InputError(self.model.name, cause, "Check its values, and the window.")
        return gain * output

    def _effects(self, levels: Sequence[str]) -> list[Effect]:
        return [e for e in self.effects if not levels or e.unknown.cause.level in levels]
