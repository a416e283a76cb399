"""From a user's curves and settings to a problem, with everything that is wrong named."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from thermovision.core.errors import InputError
from thermovision.core.progress import Progress
from thermovision.core.series import Series
from thermovision.modelling.calling import calling
from thermovision.modelling.contract import Model, Parameter, Values
from thermovision.modelling.problem import FitError, Problem, Target, Variable, own_label
from thermovision.modelling.settings import CALIBRATION, FitSettings
from thermovision.modelling.simulation import checked_time
from thermovision.modelling.values import (
    Inputs,
    find_number,
    find_signal,
    known_inputs,
    known_values,
    replacers,
    require,
    with_stand_ins,
)


@dataclass(frozen=True, eq=False)
class Curve:
    """A measured series, with the values and inputs that are its own."""

    series: Series
    values: Values = field(default_factory=dict)  # over those of the settings
    inputs: Mapping[str, Series] = field(default_factory=dict)
    output: str = ""  # which of the model's outputs it is


def pose(
    model: Model, curves: Sequence[Curve], settings: FitSettings, progress: Progress
) -> tuple[Problem, tuple[str, ...]]:
    """The problem, and the model's warnings about the windows that it chose."""
    if not curves:
        raise FitError(model.name, "There is no curve to fit.", "Give at least one.")
    shared: dict[str, Any] = {}
    owned = [dict(curve.values) for curve in curves]
    for label, value in settings.values.items():
        name, index = _split(model, label, len(curves))
        (shared if index is None else owned[index])[name] = value
    unknowns = _unknowns(model, settings, shared, owned)

    targets = []
    warnings: list[str] = []
    for index, (curve, own) in enumerate(zip(curves, owned, strict=True)):
        target = prepare(model, replace(curve, values=shared | own), settings)
        free = [unknown.name for unknown in unknowns if index in unknown.curves]
        require(model, [*target.values, *target.inputs, *free], fitting=True)
        if model.window and not settings.window:
            with calling(model) as heard:
                target = _within(model, target, model.window(target.case()))
            warnings += heard
        targets.append(target)
    problem = Problem(model, targets, unknowns, settings.loss, progress)
    _check_points(problem)
    return problem, tuple(warnings)


def prepare(
    model: Model, curve: Curve, settings: FitSettings, extra: Sequence[Parameter] = ()
) -> Target:
    """One curve with its values checked, its baseline estimated and the user's window applied."""
    time = checked_time(curve.series.time)
    series = replace(curve.series, time=time, values=np.asarray(curve.series.values, dtype=float))
    if series.values.shape != time.shape:
        cause = f"{_called(series)} has {series.values.size} values for {len(time)} times."
        raise FitError(model.name, cause, "Give one value for each time.")
    used = np.isfinite(series.values)
    if not used.any():
        raise FitError(model.name, f"{_called(series)} has no values.", "Choose another.")
    named = {*curve.inputs, *(settings.free or ())}
    values = with_stand_ins(model, known_values(model, curve.values, extra), named)
    inputs = known_inputs(model, time, curve.values, curve.inputs)
    target = Target(
        series,
        find_signal(model, "output", curve.output or settings.output),
        given=set(curve.values),
        values=values,
        inputs=inputs,
        used=used,
        level=_resting_level(series.known(), values, inputs) if model.baseline else 0.0,
        baseline=model.baseline,
        drift=settings.drift,
    )
    return _within(model, target, settings.window) if settings.window else target


def toleranced(problem: Problem, tolerances: Mapping[str, float]) -> dict[Variable, float]:
    """The variable that each tolerance belongs to, in the curves where it is not free."""
    model, count = problem.model, len(problem.targets)
    others = {signal.name: signal.unit for signal in model.inputs} | {CALIBRATION: ""}
    variables = {}
    for label, tolerance in tolerances.items():
        name, index = _split(model, label, count)
        if name in others:
            parameter = Parameter(name, others[name], "", bounds=(-np.inf, np.inf))
        else:
            parameter = find_number(model, name)
        free = {i for unknown in problem.unknowns if unknown.name == name for i in unknown.curves}
        curves = tuple(i for i in range(count) if index in (None, i) and i not in free)
        variables[Variable(label, parameter, curves)] = tolerance
    return variables


def _split(model: Model, label: str, curves: int) -> tuple[str, int | None]:
    """The name in a label like "distance.2", and the index of its curve if it has one."""
    name, _, number = label.rpartition(".")
    if not name or not number.isdecimal():
        return label, None
    if not 1 <= int(number) <= curves:
        cause = f'"{label}" is for curve {number}, but the last curve is number {curves}.'
        raise InputError(model.name, cause, "Curves are counted from 1, in the order given.")
    return name, int(number) - 1


def _unknowns(
    model: Model, settings: FitSettings, shared: Values, owned: Sequence[Values]
) -> list[Variable]:
    everyone = range(len(owned))
    given = {*shared, *set.intersection(*map(set, owned))}
    given |= {p.name for p in model.parameters if replacers(p) & given}
    usual = model.unknowns if settings.free is None else model.nuisances
    named = [name for name in settings.free or () if name != "baseline" or not model.baseline]
    free = [*named, *(name for name in usual if name not in given)]
    unknowns = []
    for name in dict.fromkeys((*free, *settings.separate)):
        parameter = find_number(model, name)
        if name in settings.separate:
            unknowns += [
                Variable(own_label(name, i, len(owned)), parameter, (i,)) for i in everyone
            ]
        else:
            # A curve that has its own value keeps it, as a bare run keeps a film of nothing.
            sharing = [index for index in everyone if name not in owned[index]] or everyone
            unknowns.append(Variable(name, parameter, tuple(sharing)))
    return unknowns


def _resting_level(series: Series, values: Values, inputs: Inputs) -> float:
    """The level before the heating starts, or else the first value."""
    start = values.get("start", -np.inf)
    if heater := inputs.get("heater"):
        start = heater.time[np.argmax(heater.values > 0.05 * np.nanmax(heater.values))]
    return float(np.median(series.values[: max(np.count_nonzero(series.time <= start), 1)]))


def _within(model: Model, target: Target, window: tuple[float, float]) -> Target:
    time = target.series.time
    used = target.used & (time >= window[0]) & (time <= window[1])
    if not used.any():
        cause = f"{_called(target.series)} has no values from {window[0]:g} to {window[1]:g} s."
        remedy = f"Choose a window (--window FROM TO) within {time[0]:g} to {time[-1]:g} s."
        raise FitError(model.name, cause, remedy)
    return replace(target, used=used)


def _check_points(problem: Problem) -> None:
    for index, target in enumerate(problem.targets):
        shares = sum(1 / len(u.curves) for u in problem.unknowns if index in u.curves)
        needed, points = int(shares) + len(target.terms) + 1, len(target.measured)
        if points < needed:
            cause = f"{_called(target.series)} has too few points to fit: {points} of {needed}."
            remedy = "Widen the window (--window FROM TO), or free fewer parameters."
            raise FitError(problem.model.name, cause, remedy)
        if target.baseline and shares and not np.ptp(target.measured):
            cause = f"{_called(target.series)} never changes."
            raise FitError(problem.model.name, cause, "Check the channel and the window.")


def _called(series: Series) -> str:
    return f'The curve "{series.name}"' if series.name else "The curve"
