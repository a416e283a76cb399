"""Each run's part in the fit of all runs, as a `Fit` like that of a single run."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np

from thermovision.core.arrays import Floats
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.quantity import Quantity, format_number
from thermovision.modelling.calling import calling
from thermovision.modelling.fitting import Fit, FittedCurve
from thermovision.modelling.misfit import MISFIT
from thermovision.modelling.uncertainty import SCATTER
from thermovision.pipeline.joint import disturbances
from thermovision.pipeline.joint.faults import odd_curves
from thermovision.pipeline.joint.gaussian import Posterior, Unknown
from thermovision.pipeline.joint.observation import DELAY, GAIN, OVERRUN, RESISTANCE, Observation
from thermovision.pipeline.joint.priors import FREE, UNEXPLAINED
from thermovision.pipeline.joint.solving import JointSolution, Linearised

_LARGE, _GROSS = 0.01, 0.05  # of a curve's size


def run_fits(solution: JointSolution) -> dict[str, Fit]:
    runs = groupby(solution.curves, key=lambda each: each.curve.owners["run"])
    fits = {run: _fit(list(curves), solution.posterior) for run, curves in runs}
    for run, warning in odd_curves(solution).items():
        fits[run] = replace(fits[run], warnings=(*fits[run].warnings, warning))
    return fits


def shared_values(solution: JointSolution) -> dict[str, Quantity]:
    """The free values that the whole rig has in common, and what the model derives from them."""
    curve = solution.curves[0].curve
    free = [e.name for e in curve.effects if e.unknown.cause[1:3] == ("rig", FREE)]
    return _quantities(curve, free, solution.posterior, ["rig"])[0]


def _fit(curves: Sequence[Linearised], posterior: Posterior) -> Fit:
    first, mean = curves[0].curve, posterior.mean
    free = [effect.name for effect in first.effects if effect.unknown.cause.part == FREE]
    parameters, covariance = _quantities(first, free, posterior)
    parameters |= _film_in_this_run(first, posterior)
    fitted = tuple(_fitted(each, mean) for each in curves)
    for unknown, shape in curves[0].shapes.items():
        if unknown.cause.name == disturbances.BASELINE:
            deviation = math.sqrt(posterior.covariance([{unknown: shape[0]}])[0, 0])
            parameters[disturbances.BASELINE] = Quantity(
                fitted[0].baseline, deviation, fitted[0].unit
            )
    return Fit(
        first.model.name,
        parameters,
        values=fitted[0].values,
        free=tuple(free),
        covariance=covariance[: len(free), : len(free)],
        slopes={},
        budgets={name: ((SCATTER, each.uncertainty),) for name, each in parameters.items()},
        curves=fitted,
        independent_points=sum(
            len(each.curve.points.time) * min(curve.rms / each.noise, 1) ** 2
            for each, curve in zip(curves, fitted, strict=True)
        ),
        warnings=tuple(warning for each in curves for warning in _misfit(each, mean)),
    )


def _film_in_this_run(curve: Observation, posterior: Posterior) -> dict[str, Quantity]:
    """The resistance that this run alone gives on the rig as fitted, with its own uncertainty."""
    for effect in curve.effects:
        if effect.name == RESISTANCE and effect.unknown.cause.part == UNEXPLAINED:
            amount, deviation = posterior.by_itself(effect.unknown)
            value = curve.values_at({**posterior.mean, effect.unknown: amount})[RESISTANCE]
            return {RESISTANCE: Quantity(value, effect.step * deviation, "m²·K/W")}
    return {}


def _quantities(
    curve: Observation, free: Sequence[str], posterior: Posterior, levels: Sequence[str] = ()
) -> tuple[dict[str, Quantity], Floats]:
    """The `free` values and the derived ones that depend on them, with their covariance."""
    values, slopes = curve.values_at(posterior.mean, levels), curve.slopes(posterior.mean, levels)
    units = {each.name: each.unit for each in curve.model.parameters}
    found = {name: (values[name], units[name], slopes[name]) for name in free}
    with calling(curve.model):
        for derived in curve.model.derived:
            value, gradient = float(derived.function(values)), {}
            for name in slopes:
                step = 1e-6 * (abs(values[name]) or 1.0)
                gradient[name] = (
                    derived.function(values | {name: values[name] + step}) - value
                ) / step
            if (
                math.isfinite(value)
                and derived.name not in found
                and any(gradient[n] for n in free)
            ):
                chained = {u: gradient[n] * x for n in slopes for u, x in slopes[n].items()}
                found[derived.name] = value, derived.unit, chained
    covariance = posterior.covariance([slope for *_, slope in found.values()])
    deviations = np.sqrt(covariance.diagonal()).tolist()
    return {
        name: Quantity(value, deviation, unit)
        for (name, (value, unit, _)), deviation in zip(found.items(), deviations, strict=True)
    }, covariance


def _fitted(linearised: Linearised, mean: Mapping[Unknown, float]) -> FittedCurve:
    """With the disturbances that have a name. The rest stays in the residuals, to be seen."""
    curve, time = linearised.curve, linearised.curve.series.time
    values: dict[str, Any] = curve.within_limits(curve.values_at(mean))
    unnamed = linearised.part(mean, disturbances.WANDER, disturbances.MISFIT)
    added = curve.points.values - linearised.residuals(mean) - unnamed - curve.predict(values)
    fitted = curve.predict(values, time) + np.interp(time, curve.points.time, added)
    drift = np.diff(linearised.part(mean, disturbances.DRIFT)[[0, -1]]) / np.ptp(curve.points.time)
    return FittedCurve(
        curve.series.name or curve.kind,
        curve.series.unit or "°C",
        time,
        curve.series.values,
        fitted,
        curve.used,
        baseline=linearised.level + float(linearised.part(mean, disturbances.BASELINE)[0]),
        drift=float(drift[0]),
        rms=float(np.sqrt(np.mean((curve.series.values - fitted)[curve.used] ** 2))),
        values={name: x for name, x in values.items() if name not in (GAIN, DELAY, OVERRUN)},
    )


def _misfit(linearised: Linearised, mean: Mapping[Unknown, float]) -> Iterator[Diagnostic]:
    curve = linearised.curve
    left = linearised.part(mean, disturbances.WANDER, disturbances.MISFIT)
    left += linearised.residuals(mean)
    jitter = np.std(np.diff(left)) / math.sqrt(2)
    share = math.sqrt(max(np.var(left) - 2 * jitter**2, 0)) / (np.ptp(curve.points.values) or 1)
    if share > _LARGE:
        yield Diagnostic(
            f"The {curve.kind} curve has a shape that the model lacks, of "
            f"{format_number(100 * share, 2)} % of the signal (RMS). The interval allows for it "
            "only roughly. Check this run and its values, or exclude it.",
            MISFIT,
            "serious" if share > _GROSS else "warning",
            setting="model.window",
        )
