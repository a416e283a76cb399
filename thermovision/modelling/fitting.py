"""Fitting any model to one curve or several."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from thermovision.core.arrays import Floats, Mask
from thermovision.core.errors import InputError
from thermovision.core.findings import Findings
from thermovision.core.progress import SILENT, Progress
from thermovision.core.quantity import Quantity
from thermovision.modelling.analysis import analysis_values, beside_fit
from thermovision.modelling.calling import evaluate, listening
from thermovision.modelling.contract import Model, Values
from thermovision.modelling.diagnosis import check_follows, disagreements, doubts
from thermovision.modelling.guessing import among, best_solution
from thermovision.modelling.monte_carlo import Spread, monte_carlo
from thermovision.modelling.posing import Curve, pose, toleranced
from thermovision.modelling.problem import FitError, Problem
from thermovision.modelling.settings import FitSettings
from thermovision.modelling.solver import Solution, solve
from thermovision.modelling.uncertainty import Budget, estimate, respond, window_bias

__all__ = ["Curve", "Fit", "FitError", "FittedCurve", "fit"]


@dataclass(frozen=True, eq=False)
class FittedCurve:
    """`fitted` includes the baseline, and goes on beyond the window where the model can."""

    name: str
    unit: str
    time: Floats = field(repr=False)
    measured: Floats = field(repr=False)
    fitted: Floats = field(repr=False)
    used: Mask = field(repr=False)
    baseline: float  # at the curve's first time
    drift: float  # per second
    rms: float
    values: dict[str, Any]  # every parameter, as used for this curve

    @property
    def window(self) -> tuple[float, float]:
        """The times of the first and the last point used."""
        first, last = self.time[self.used][[0, -1]].tolist()
        return first, last


@dataclass(frozen=True, eq=False)
class Fit:
    """Among several curves, what is one curve's own is named like `baseline.2`."""

    model: str
    parameters: dict[str, Quantity]  # free, derived, baseline; with the total uncertainty
    values: dict[str, Any]  # every parameter, as used for the first curve
    free: tuple[str, ...]
    covariance: Floats = field(repr=False)  # of `free`, from the scatter alone
    slopes: dict[str, Floats] = field(repr=False)  # of `free`, by each value that has a tolerance
    budgets: dict[str, Budget] = field(repr=False)  # source and standard uncertainty, largest first
    curves: tuple[FittedCurve, ...] = field(repr=False)
    independent_points: float  # how many uncorrelated points the residuals are worth
    warnings: tuple[str, ...] = ()
    analyses: tuple[Findings, ...] = field(default=(), repr=False)
    monte_carlo: dict[str, Spread] = field(default_factory=dict, repr=False)

    def _repr_html_(self) -> str:
        return Findings(self.model, self.parameters, warnings=self.warnings)._repr_html_()


def fit(
    model: Model,
    curves: Sequence[Curve],
    settings: FitSettings = FitSettings(),  # noqa: B008
    progress: Progress = SILENT,
    *,
    analyses: bool = True,
) -> Fit:
    """Each curve has its own baseline, and counts by its own scatter. Raises `FitError`."""
    solving = 0.1 if settings.monte_carlo else 1.0
    for_analyses = analysis_values(model, settings.values)
    if for_analyses.keys() & settings.values.keys():
        own = {name: x for name, x in settings.values.items() if name not in for_analyses}
        settings = settings.changed(values=own)
    with listening():  # once for all the calls of the model, which then cost less
        problem, warnings = pose(model, curves, settings, progress.part(0, solving))
        tolerances = toleranced(problem, settings.tolerances)
        solution, guessing = best_solution(problem)
        check_follows(problem, solution)
        if tolerances:  # their effects partly cancel, which takes a Jacobian of this very point
            solution = solve(problem, solution.axes, solution.point)
        response = respond(problem, solution)
        bias, of_window = window_bias(problem, solution)
        estimates = estimate(problem, solution, response, tolerances, bias)
        warnings += (*guessing, *solution.prediction.warnings, *of_window)
        warnings += tuple(doubts(problem, solution, response, estimates))
        warnings += tuple(
            f"{variable.label} is free, so its tolerance is not used."
            for variable, tolerance in tolerances.items()
            if tolerance and not variable.curves
        )
        spreads: dict[str, Spread] = {}
        if trials := settings.monte_carlo:
            rest = progress.part(solving, 1)
            spreads, failures = monte_carlo(
                problem, solution, response, tolerances, bias, trials, rest
            )
            warnings += (*failures, *disagreements(estimates.quantities, spreads, trials))
        fitted = tuple(_fitted(problem, solution, index) for index in range(len(curves)))
        return Fit(
            model.name,
            estimates.quantities,
            values=fitted[0].values,
            free=tuple(unknown.label for unknown in problem.unknowns),
            covariance=estimates.covariance,
            slopes=estimates.slopes,
            budgets=estimates.budgets,
            curves=fitted,
            independent_points=sum(noise.independent_points for noise in response.noises),
            warnings=tuple(dict.fromkeys(warnings)),
            analyses=_analyses(problem, fitted, settings, for_analyses) if analyses else (),
            monte_carlo=spreads,
        )


def _fitted(problem: Problem, solution: Solution, index: int) -> FittedCurve:
    target, rows = problem.targets[index], problem.rows[index]
    series, values = target.series, problem.values(index, solution.point)
    output = np.full(len(series.time), np.nan)
    if not target.used.all():
        with suppress(InputError):  # the model need not hold outside the window
            outputs, _ = evaluate(problem.model, series.time, values, target.inputs)
            whole = outputs[target.output.name]
            output = np.where(np.isfinite(whole), whole, np.nan)
    output[target.used] = solution.prediction.output[rows]
    amounts = dict(zip(problem.terms, solution.amounts.tolist(), strict=True))
    baseline, drift = (amounts.get((index, name), 0.0) for name in ("baseline", "drift"))
    return FittedCurve(
        series.name or target.output.name,
        target.unit,
        series.time,
        series.values,
        output + baseline + drift * (series.time - series.time[0]),
        target.used,
        baseline,
        drift,
        rms=float(np.sqrt(np.mean(solution.residuals[rows] ** 2))),
        values=values,
    )


def _analyses(
    problem: Problem, curves: Sequence[FittedCurve], settings: FitSettings, extra: Values
) -> tuple[Findings, ...]:
    """On the first curve, with the fit's values, less its baseline, and in the user's window."""
    cases = []
    for target, curve in zip(problem.targets, curves, strict=True):
        level = curve.baseline + curve.drift * (curve.time - curve.time[0])
        used = target.used if settings.window else np.isfinite(curve.measured)
        cases.append(
            replace(target, values={**extra, **curve.values}, level=level, used=used).case()
        )
    model, case = problem.model, among(cases, 0)
    return tuple(beside_fit(model, each, case) for each in model.analyses if each.needs_curve)
