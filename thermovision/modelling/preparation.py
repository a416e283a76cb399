"""From a user's curves and settings to a problem, with everything that is wrong named."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from thermovision.core.blocks import BlockMeans
from thermovision.core.errors import InputError
from thermovision.core.progress import Progress
from thermovision.core.series import Series, row_noise
from thermovision.modelling.calling import calling
from thermovision.modelling.contract import Model, Parameter, Values
from thermovision.modelling.field import FieldTarget, on_specimen, warmest_curve
from thermovision.modelling.problem import FitError, FitProblem, Target, Variable, own_label
from thermovision.modelling.settings import BASELINE, INITIAL, FitSettings
from thermovision.modelling.simulation import checked_time
from thermovision.modelling.values import (
    Inputs,
    find_number,
    find_signal,
    known_inputs,
    known_values,
    read_number,
    replacers,
    require,
    with_stand_ins,
)


@dataclass(frozen=True, eq=False)
class Curve:
    """A measured series, with the values and inputs that are its own."""

    series: Series
    values: Values = dataclasses.field(default_factory=dict)  # over those of the settings
    inputs: Mapping[str, Series] = dataclasses.field(default_factory=dict)
    output: str = ""  # which of the model's outputs it is
    field: BlockMeans | None = None  # with it the whole picture is fitted, and not `series`

    @classmethod
    def of_field(cls, blocks: BlockMeans, values: Values, inputs: Mapping[str, Series]) -> "Curve":
        """A whole picture in time. Its `series` is the block that changes most."""
        return cls(warmest_curve(blocks), values, inputs, field=blocks)


def build_problem(
    model: Model, curves: Sequence[Curve], settings: FitSettings, progress: Progress
) -> tuple[FitProblem, tuple[str, ...]]:
    """The problem, and the model's warnings about the windows that it chose."""
    if not curves:
        raise FitError(model.name, "There is no curve to fit.", "Give at least one.")
    shared: dict[str, Any] = {}
    owned = [dict(curve.values) for curve in curves]
    for label, value in settings.values.items():
        name, index = split_label(model, label, len(curves))
        (shared if index is None else owned[index])[name] = value
    unknowns = _unknowns(model, settings, shared, owned)

    targets = []
    warnings: list[str] = []
    for index, (curve, own) in enumerate(zip(curves, owned, strict=True)):
        target = prepare(model, replace(curve, values=shared | own), settings)
        free = [unknown.name for unknown in unknowns if index in unknown.curves]
        require(model, [*target.values, *target.inputs, *free], fitting=True)
        if curve.field:
            target = _whole_picture(
                model, target, curve.field, (shared | own).get(BASELINE), settings
            )
        if model.window and not settings.window:
            with calling(model) as heard:
                target = _within(model, target, model.window(target.case()))
            warnings += heard
        targets.append(target)
    problem = FitProblem(model, targets, unknowns, settings.loss, progress)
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
    given = {name: x for name, x in curve.values.items() if name != BASELINE or not model.baseline}
    values = with_stand_ins(model, known_values(model, given, extra), named)
    inputs = known_inputs(model, time, given, curve.inputs)
    rests_until = max(_heating_start(values, inputs), time[used][0])
    resting = series.values[used & (time <= rests_until)]
    level, fixed, error = float(np.median(resting)) if model.baseline else 0.0, None, 0.0
    if model.baseline and BASELINE in curve.values and BASELINE not in named:
        if curve.values[BASELINE] == INITIAL:
            fixed, error = float(resting.mean()), row_noise(series.values[used]) / resting.size**0.5
        else:
            fixed = read_number(model, BASELINE, curve.values[BASELINE])
    target = Target(
        series,
        find_signal(model, "output", curve.output or settings.output),
        given=set(curve.values),
        values=values,
        inputs=inputs,
        used=used,
        level=level if fixed is None else fixed,
        baseline=model.baseline,
        fixed_baseline=fixed,
        baseline_error=error,
        drift=settings.drift,
        rests_until=rests_until,
    )
    return _within(model, target, settings.window) if settings.window else target


def _whole_picture(
    model: Model, target: Target, blocks: BlockMeans, baseline: object, settings: FitSettings
) -> Target:
    needed = {name: series for name, series in target.inputs.items() if series}
    blocks = on_specimen(model, blocks, {**target.values, **needed})
    target = replace(target, series=warmest_curve(blocks), baseline_error=0.0)
    at_rest = blocks.time <= target.rests_until if baseline == INITIAL else None
    target = FieldTarget.of(target, blocks, at_rest)
    return _within(model, target, settings.window) if settings.window else target


def split_label(model: Model, label: str, curves: int) -> tuple[str, int | None]:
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
    named = [name for name in settings.free or () if name != BASELINE or not model.baseline]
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


def onset(series: Series) -> float:
    """The last time before a series has gone a twentieth of its way from its first value."""
    known = series.known()
    away = np.abs(known.values - known.values[0])
    return float(known.time[max(int(np.argmax(away > 0.05 * away.max())) - 1, 0)])


def _heating_start(values: Values, inputs: Inputs) -> float:
    start = values.get("start", -np.inf)
    if heater := inputs.get("heater"):
        start = heater.time[np.argmax(heater.values > 0.05 * np.nanmax(heater.values))]
    elif temperature := inputs.get("heater_temperature"):
        start = onset(temperature) + values.get("heater_delay", 0.0)
    return float(start)


def _within(model: Model, target: Target, window: tuple[float, float]) -> Target:
    time = target.series.time
    used = target.used & (time >= window[0]) & (time <= window[1])
    if not used.any():
        cause = f"{_called(target.series)} has no values from {window[0]:g} to {window[1]:g} s."
        remedy = f"Choose a window (--window FROM TO) within {time[0]:g} to {time[-1]:g} s."
        raise FitError(model.name, cause, remedy)
    return replace(target, used=used)


def _check_points(problem: FitProblem) -> None:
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
