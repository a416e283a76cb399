"""What is unknown in each curve, how far it may be off, and which runs share the error."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from thermovision.core.arrays import Mask
from thermovision.core.errors import InputError
from thermovision.core.series import Series
from thermovision.modelling.contract import Model, Parameter, Tolerance
from thermovision.modelling.preparation import prepare
from thermovision.modelling.tolerances import RECTANGULAR
from thermovision.pipeline.heating import away_from
from thermovision.pipeline.joint.gaussian import LEAST_SCALE, Cause, Unknown
from thermovision.pipeline.joint.observation import (
    GAIN,
    HEATER,
    MOST_POINTS,
    RESISTANCE,
    Effect,
    Observation,
)
from thermovision.pipeline.joint.tolerances import TIMING, Measured, numbers, typical_and_stated

FREE, UNEXPLAINED = "free", "scatter"  # the parts of a free value's two causes

# How far the data may rescale a typical tolerance, and how far down. Few errors of one kind say
# little of their size, so only those that each run draws anew may vanish.
_LATITUDES = {"run": (1.5, LEAST_SCALE), "mounting": (0.5, 0.7), "specimen": (0.5, 0.5)}
_OTHER_LATITUDE = 0.5, 1.0
_WIDE_OPEN = 30.0  # times its starting value: the prior of a free value
_FIRST_SCATTER = 1e-3  # of a free value from run to run, until the repeats show more
_MOST_OVER_USUAL = 1000.0
_LEAST_SHARE = 0.02  # of its starting value, below which the model is extended in a straight line


@dataclass(frozen=True)
class Basis:
    """What the prior of one cause rests on."""

    parameter: Parameter
    value: float
    tolerance: Tolerance
    is_usual: bool  # the value was not given
    is_stated: bool  # the tolerance was


def observe(measured: Measured, model: Model) -> tuple[Observation, dict[Cause, Basis]]:
    """The curve with its unknowns, and the basis of each cause that is a tolerance."""
    settings, curve = measured.settings, measured.curve
    declared = {each.name for each in model.parameters} | {each.name for each in model.inputs}
    every = {**settings.values, **measured.starts, **curve.values}
    given = {name: value for name, value in every.items() if name in declared}
    target = prepare(model, replace(curve, values=given), settings)
    values: dict[str, Any] = dict(target.values)
    effects: list[Effect] = []
    bases: dict[Cause, Basis] = {}
    limits: dict[str, tuple[float, float]] = {}
    for parameter in numbers(measured, model, given):
        name = parameter.name
        is_usual = not measured.is_exact and name not in given and parameter.usual is not None
        value = values[name] = parameter.usual if is_usual else values.get(name, parameter.default)
        is_absent = parameter.shared_by == "material" and RESISTANCE not in measured.starts
        if value is None or not math.isfinite(value) or is_absent:
            continue
        own = list(_free(measured, parameter)) if name in measured.starts else []
        # A heater or a sensor that is stated to be another one has its own error.
        rig = f"{value:g}" if parameter.usual is not None and name in given else ""
        for cause, basis in _causes(measured, parameter, value, is_usual):
            unknown = Unknown(cause, measured.owners.get(cause.level, rig))
            size, share = basis.tolerance.half_width(value), basis.tolerance.relative
            own.append(Effect(unknown, name, size / RECTANGULAR, share / RECTANGULAR))
            bases[cause] = basis
        if own:
            limits[name] = _limits(parameter, value, is_usual)
            effects += own
    observation = Observation(
        measured.owners,
        measured.kind,
        model,
        target.output.name,
        target.series,
        target.used & _away_from_switches(measured, target.series),
        values,
        target.inputs,
        effects,
        limits,
        settings.drift,
        settings.loss != "squares",
    )
    usual = {b.parameter.name for b in bases.values() if b.is_usual and b.value > 0}
    return _where_the_model_holds(observation, sorted(usual)), bases


def _free(measured: Measured, parameter: Parameter) -> Iterator[Effect]:
    """A free value, and its scatter between the runs beyond all that is known to vary."""
    name = parameter.name
    size = abs(measured.starts[name]) or parameter.typical or 1.0
    level = "run" if name == "start" else parameter.shared_by
    unknown = Unknown(Cause(name, level, FREE), measured.owners.get(level, ""))
    yield Effect(unknown, name, _WIDE_OPEN * size)
    if level != "run":
        unknown = Unknown(Cause(name, "run", UNEXPLAINED, latitude=3.0), measured.owners["run"])
        yield Effect(unknown, name, _FIRST_SCATTER * size)


def _causes(
    measured: Measured, parameter: Parameter, value: float, is_usual: bool
) -> Iterator[tuple[Cause, Basis]]:
    """One for each of a value's tolerances. The data may rescale only the typical ones."""
    name = parameter.name
    typical, stated = typical_and_stated(measured, parameter, value, is_usual)
    is_stated = TIMING.get(name, name) in measured.stated
    sensor = f"{measured.kind} " if name == GAIN else ""
    causes = []
    for number, each in enumerate((*typical, *stated)):
        latitude = _LATITUDES.get(each.shared_by, _OTHER_LATITUDE)
        cause = Cause(name, each.shared_by, f"{sensor}{number}", *latitude, held=measured.is_exact)
        causes.append(cause if number < len(typical) else cause._replace(latitude=0.0))
    # What moves a value from run to run, as draughts do, also moves it from specimen to specimen.
    by_run = next((cause for cause in causes if cause.level == "run" and cause.latitude), None)
    for cause, each in zip(causes, (*typical, *stated), strict=True):
        if cause.level == "specimen" and cause.latitude:
            cause = cause._replace(leader=by_run)
        yield cause, Basis(parameter, value, each, is_usual, is_stated)


def _limits(parameter: Parameter, value: float, is_usual: bool) -> tuple[float, float]:
    low, high = parameter.bounds
    if low < 0:
        return low, high
    return max(low, _LEAST_SHARE * value), min(high, _MOST_OVER_USUAL * value) if is_usual else high


def _away_from_switches(measured: Measured, series: Series) -> Mask:
    """Which rows to fit: of the heater's curve, none that is averaged with one at a switch."""
    if measured.kind != HEATER or not measured.switches:
        return np.ones(len(series.time), bool)
    averaged = 2 * np.ptp(series.time) / MOST_POINTS * (len(series.time) > MOST_POINTS)
    return away_from(series.time, measured.switches, measured.row, averaged)


def _where_the_model_holds(curve: Observation, usual: Sequence[str]) -> Observation:
    """With each usual value's upper limit brought down until the model accepts it.

    A sensor cannot lie further off the axis than a small specimen's radius, for one.
    """
    values, limits, moment = dict(curve.values), dict(curve.limits), curve.series.time[-1:]
    for name in usual:
        for _ in range(40):
            try:
                curve.simplified.predict({**values, name: limits[name][1]}, moment)
                break
            except InputError:
                low, high = limits[name]
                high = min(0.7 * high, 8 * values[name])
                limits[name], values[name] = (
                    (min(low, high / 100), high),
                    min(values[name], high / 3),
                )
    return replace(curve, values=values, limits=limits)
