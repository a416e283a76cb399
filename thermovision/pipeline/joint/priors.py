"""What is unknown in each curve, how far it may be off, and which runs share the error."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from thermovision.core.arrays import Mask
from thermovision.core.errors import InputError
from thermovision.core.series import Series
from thermovision.modelling.contract import Model, Parameter, Tolerance
from thermovision.modelling.fitting import Curve
from thermovision.modelling.preparation import prepare
from thermovision.modelling.settings import FitSettings
from thermovision.modelling.tolerances import RECTANGULAR, TYPICAL_GAIN
from thermovision.modelling.values import is_number
from thermovision.pipeline.joint.gaussian import LEAST_SCALE, Cause, Unknown
from thermovision.pipeline.joint.observation import (
    DELAY,
    GAIN,
    HEATER,
    MOST_POINTS,
    OVERRUN,
    RESISTANCE,
    Effect,
    Observation,
)

FREE, UNEXPLAINED, STATED = "free", "scatter", "stated"  # the parts of a parameter's causes

_ANY_SIGN = (-math.inf, math.inf)
_GAINS = {
    "contact": [Tolerance(relative=TYPICAL_GAIN)],
    "camera": [Tolerance(relative=0.02), Tolerance("run", relative=0.05)],  # its emissivity
    HEATER: [Tolerance(relative=0.04), Tolerance("specimen", relative=0.01)],
}
# How far the data may rescale a typical tolerance, and how far down. Few errors of one kind say
# little of their size, so only those that each run draws anew may vanish.
_LATITUDES = {"run": (1.5, LEAST_SCALE), "mounting": (0.5, 0.7), "specimen": (0.5, 0.5)}
_OTHER_LATITUDE = 0.5, 1.0
_WIDE_OPEN = 30.0  # times its starting value: the prior of a free value
_FIRST_SCATTER = 1e-3  # of a free value from run to run, until the repeats show more
_MOST_OVER_USUAL = 30.0
# Of its starting value, below which the model is extended in a straight line. A film of almost no
# resistance conducts sideways like a metal, and a noisy curve could be trapped there.
_LEAST_VALUE, _LEAST_RESISTANCE = 0.02, 0.2


@dataclass(frozen=True, eq=False)
class Measured:
    """One curve as the study describes it. This is all that the fit of all runs depends on."""

    owners: Mapping[str, str]  # its material, specimen, mounting and run, by those words
    kind: str  # "contact", "camera" or "heater"
    curve: Curve
    settings: FitSettings  # with the film's values, and tolerances in their values' units
    starts: Mapping[str, float]  # of each value that is free
    stated: tuple[str, ...]  # the tolerances that the user gave
    own: tuple[str, ...]  # those of them that are this specimen's alone
    row: float = 0.0  # s between the rows that tell the heater's timing; 0 if none do
    switches: tuple[float, ...] = ()  # s: the first rows that show the heater on, and off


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
    settings, curve, exact = measured.settings, measured.curve, measured.settings.assume == "exact"
    given = {**settings.values, **measured.starts, **curve.values}
    declared = {each.name for each in (*model.parameters, *model.inputs)}
    given = {name: value for name, value in given.items() if name in declared}
    target = prepare(model, replace(curve, values=given), settings)
    values: dict[str, Any] = dict(target.values)
    effects: list[Effect] = []
    bases: dict[Cause, Basis] = {}
    limits: dict[str, tuple[float, float]] = {}
    for parameter in (*filter(is_number, model.parameters), *_of_the_host(measured)):
        name, (low, high) = parameter.name, parameter.bounds
        is_usual = not exact and name not in given and parameter.usual is not None
        value = values[name] = parameter.usual if is_usual else values.get(name, parameter.default)
        is_absent = parameter.shared_by == "material" and RESISTANCE not in measured.starts
        if value is None or not math.isfinite(value) or is_absent:
            continue
        parameter = _in_its_own_unit(parameter, model, given, exact)
        own = list(_free(measured, parameter)) if name in measured.starts else []
        for tolerance, part in _tolerances(measured, parameter, value, is_usual):
            level = tolerance.shared_by
            latitude, least = (0.0, 1.0) if part.endswith(STATED) else _latitude(level)
            cause = Cause(name, level, part, latitude, least, held=exact)
            # A heater or a sensor that is stated to be another one has its own error.
            apart = f"{value:g}" if parameter.usual is not None and name in given else ""
            unknown = Unknown(cause, measured.owners.get(level, apart))
            size = tolerance.half_width(value) / RECTANGULAR
            own.append(Effect(unknown, name, size, tolerance.relative / RECTANGULAR))
            bases[cause] = Basis(parameter, value, tolerance, is_usual, name in measured.stated)
        if own:
            share = _LEAST_RESISTANCE if name == RESISTANCE and not exact else _LEAST_VALUE
            floor = max(low, share * value) if low >= 0 else low
            limits[name] = (
                floor,
                min(high, _MOST_OVER_USUAL * value if is_usual and low >= 0 else high),
            )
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


def _in_its_own_unit(
    parameter: Parameter, model: Model, given: Mapping[str, Any], exact: bool
) -> Parameter:
    """With each tolerance that is a share of another parameter made absolute."""
    usual = {p.name: p.default if exact or p.usual is None else p.usual for p in model.parameters}
    values = usual | dict(given)
    tolerances = [
        _sized(each, each.half_width(float(values[each.of] or 0)), 0.0) if each.of else each
        for each in parameter.tolerances
    ]
    return replace(parameter, tolerances=tolerances)


def _of_the_host(measured: Measured) -> list[Parameter]:
    """The sensor's gain, and the heater's timing, which a log tells only to the nearest row."""
    row = measured.row
    late = [Tolerance(absolute=0.9 * row), Tolerance("run", absolute=row / 2)] if row else []
    longer = [Tolerance("run", absolute=0.7 * row)] * (row > 0 and len(measured.switches) > 1)
    gain = (
        f"{'Contact sensor' if measured.kind == 'contact' else measured.kind.title()} calibration"
    )
    return [
        Parameter(GAIN, "", "", 1.0, label=gain, tolerances=_GAINS[measured.kind]),
        Parameter(
            DELAY,
            "s",
            "",
            0.0,
            bounds=(-math.inf, -row / 20) if measured.kind == HEATER else _ANY_SIGN,
            label="Start of the heating, against the log",
            usual=-row / 2,
            tolerances=late,
        ),
        Parameter(
            OVERRUN,
            "s",
            "",
            0.0,
            bounds=_ANY_SIGN,
            label="Length of the pulse, against the log",
            tolerances=longer,
        ),
    ]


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


def _tolerances(
    measured: Measured, parameter: Parameter, value: float, is_usual: bool
) -> Iterator[tuple[Tolerance, str]]:
    """Each of a value's independent errors, wholly relative or wholly absolute, with its part."""
    name, settings = parameter.name, measured.settings
    typical: Sequence[Tolerance] = [
        each
        for each in parameter.tolerances
        if settings.assume != "exact" and each.half_width(value) and (is_usual or not each.unstated)
    ]
    if name in measured.starts:  # what all runs share is then fitted, not assumed
        typical = [each for each in typical if each.shared_by != "rig"]
    prefix = f"{measured.kind} " if name == GAIN else ""
    # An error of a known start moves the whole heating, also where a logged power stands for it.
    key = {DELAY: "start", "start": ""}.get(name, name)
    stated = settings.tolerances.get(key)
    if stated is None or (name in (GAIN, DELAY) and key not in measured.stated):
        if name == GAIN and stated is not None:  # the sensor's own stands for the rig's part
            typical = [each for each in typical if each.shared_by != "rig"]
        for number, each in enumerate(typical):
            whole = each if not each.absolute else _sized(each, each.half_width(value), 0.0)
            yield whole, f"{prefix}{number}"
        typical = []
    if not stated or (name in measured.starts and not typical):
        return
    alone = "specimen" if name in measured.own else "rig"
    typical = typical or [Tolerance("run" if name == DELAY else "rig", absolute=1.0)]
    total = math.hypot(*(each.half_width(value) for each in typical))
    for number, each in enumerate(typical):
        size = float(stated) * each.half_width(value) / total
        each = replace(each, shared_by=alone) if each.shared_by == "rig" else each
        yield _sized(each, size, value * (parameter.bounds[0] >= 0)), f"{prefix}{number} {STATED}"


def _sized(tolerance: Tolerance, size: float, value: float) -> Tolerance:
    """With this half-width: as a share of `value` if it is the smaller, so that signs are kept."""
    if size < value:
        return replace(tolerance, absolute=0.0, relative=size / value)
    return replace(tolerance, absolute=size, relative=0.0)


def _latitude(level: str) -> tuple[float, float]:
    return _LATITUDES.get(level, _OTHER_LATITUDE)


def _away_from_switches(measured: Measured, series: Series) -> Mask:
    """The heater's temperature has a kink at each switch, which may fall on either side of a row.

    Only the first row of the heating is kept, for which the delay is held within its limits. A
    mean of points would blur even that one.
    """
    if measured.kind != HEATER or not measured.switches:
        return np.ones(len(series.time), bool)
    since = series.time[:, None] - np.array(measured.switches)
    if len(series.time) > MOST_POINTS:
        return (np.abs(since) > 2 * np.ptp(series.time) / MOST_POINTS + measured.row).all(axis=1)
    return (np.abs(since + measured.row / 2) > measured.row).all(axis=1) | (since[:, 0] == 0)


def _where_the_model_holds(curve: Observation, usual: Sequence[str]) -> Observation:
    """With each usual value's upper limit brought down until the model accepts it.

    A sensor cannot lie further off the axis than a small specimen's radius, for one.
    """
    values, limits, moment = dict(curve.values), dict(curve.limits), curve.series.time[-1:]
    for name in usual:
        for _ in range(20):
            try:
                curve.simplified.predict({**values, name: limits[name][1]}, moment)
                break
            except InputError:
                low, high = limits[name]
                limits[name] = min(low, high / 100), 0.7 * high
                values[name] = min(values[name], high / 4)
    return replace(curve, values=values, limits=limits)
