"""Fitting any model to one curve or several."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from thermovision.core.arrays import Floats, Mask
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.errors import InputError
from thermovision.core.findings import Findings
from thermovision.core.progress import SILENT, Progress
from thermovision.core.quantity import Quantity
from thermovision.modelling.analysis import analysis_values, beside_fit
from thermovision.modelling.calling import evaluate, listening
from thermovision.modelling.contract import Model, Values
from thermovision.modelling.diagnosis import (
    check_follows,
    dependences,
    disagreements,
    solution_warnings,
)
from thermovision.modelling.field import FieldTarget, FittedField
from thermovision.modelling.guessing import among, best_solution
from thermovision.modelling.misfit import MISFIT, half_shifts, misfit_warnings, shaped_curves
from thermovision.modelling.monte_carlo import Spread, monte_carlo
from thermovision.modelling.preparation import Curve, build_problem
from thermovision.modelling.problem import FitError, FitProblem, Target, Variable
from thermovision.modelling.settings import BASELINE, CALIBRATION, FitSettings
from thermovision.modelling.solver import Solution, solve
from thermovision.modelling.tolerances import TYPICAL_GAIN, stated_tolerances, typical_tolerances
from thermovision.modelling.uncertainty import (
    SCATTER,
    WINDOW,
    Budget,
    estimate,
    respond,
    window_bias,
)
from thermovision.modelling.values import quantity_label

__all__ = ["Curve", "Fit", "FitError", "FittedCurve", "fit"]


@dataclass(frozen=True, eq=False)
class FittedCurve:
    """`fitted` includes the baseline, and goes on beyond the window where the model can.

    Of a whole picture it is the warmest block, with the `rms` of them all.
    """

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
    slopes: dict[str, Floats] = field(
        repr=False
    )  # of `free`, by each value with a stated tolerance
    budgets: dict[str, Budget] = field(repr=False)  # source and standard uncertainty, largest first
    curves: tuple[FittedCurve, ...] = field(repr=False)
    independent_points: float  # how many uncorrelated points the residuals are worth
    warnings: tuple[str, ...] = ()
    analyses: tuple[Findings, ...] = field(default=(), repr=False)
    monte_carlo: dict[str, Spread] = field(default_factory=dict, repr=False)
    # The typical half-width of each fixed value that has no stated tolerance; and the budgets
    # with those, whether or not `budgets` has them.
    assumed: dict[str, float] = field(default_factory=dict, repr=False)
    typical_budgets: dict[str, Budget] = field(default_factory=dict, repr=False)
    # If the residuals have a shape: each result with the weight on the "early" points, and so on.
    halves: dict[str, dict[str, float]] = field(default_factory=dict, repr=False)
    labels: dict[str, str] = field(default_factory=dict, repr=False)  # plain names, by key
    title: str = ""  # the model's plain name
    field: FittedField | None = None  # the pictures, if a whole picture was fitted

    @property
    def sources(self) -> set[str]:
        """Every source of uncertainty that the intervals hold."""
        return {source for budget in self.budgets.values() for source, _ in budget}

    @property
    def scatter_only(self) -> bool:
        """Whether the intervals come from the curves alone, and hold no tolerance."""
        return self.sources <= {SCATTER, MISFIT, WINDOW, BASELINE}

    @property
    def typical(self) -> dict[str, Quantity]:
        """`parameters`, as uncertain as they are with typical tolerances where none is stated."""
        return {
            name: replace(self.parameters[name], uncertainty=math.hypot(*dict(budget).values()))
            for name, budget in self.typical_budgets.items()
        }

    def _repr_html_(self) -> str:
        return Findings(self.model, self.parameters, warnings=self.warnings)._repr_html_()


def fit(
    model: Model,
    curves: Sequence[Curve],
    settings: FitSettings = FitSettings(),  # noqa: B008
    progress: Progress = SILENT,
    *,
    analyses: bool = True,
    typical_gain: float = TYPICAL_GAIN,
) -> Fit:
    """Each curve has its own baseline, and counts by its own scatter. Raises `FitError`.

    Without `analyses`, typical tolerances are tried only if the intervals are to hold them.
    `typical_gain` is that of the measured rise, as a share of it.
    """
    solving = 0.1 if settings.monte_carlo else 1.0
    for_analyses = analysis_values(model, settings.values)
    if for_analyses.keys() & settings.values.keys():
        own = {name: x for name, x in settings.values.items() if name not in for_analyses}
        settings = settings.changed(values=own)
    with listening():  # once for all the calls of the model, which then cost less
        problem, warnings = build_problem(model, curves, settings, progress.part(0, solving))
        stated = stated_tolerances(problem, settings.tolerances)
        is_tried = analyses or settings.includes_typical
        typical = typical_tolerances(problem, stated, typical_gain) if is_tried else {}
        solution, guessing = best_solution(problem)
        check_follows(problem, solution)
        # The effects of a value partly cancel, which takes a Jacobian of this very point.
        if stated or any(each.name != CALIBRATION for each in typical):
            solution = solve(problem, solution.axes, solution.point)
        response = respond(problem, solution)
        bias, of_window = window_bias(problem, solution)
        shaped = shaped_curves(problem, solution, response.noises)
        shifts = half_shifts(problem, solution) if shaped else {}
        widest = estimate(problem, solution, response, stated | typical, bias, shifts)
        counted = stated | typical if settings.includes_typical else stated
        estimates = widest.without({each.label for each in typical if each not in counted})
        ranges = {name: dict(budget).get(MISFIT, 0.0) for name, budget in widest.budgets.items()}
        warnings += (
            *guessing,
            *solution.prediction.warnings,
            *of_window,
            *solution_warnings(problem, solution, response, estimates),
            *dependences(problem, widest, typical),
            *misfit_warnings(problem, solution, shaped, ranges),
            *_unused_tolerances(stated),
        )
        spreads: dict[str, Spread] = {}
        if trials := settings.monte_carlo:
            rest = progress.part(solving, 1)
            spreads, failures = monte_carlo(
                problem, solution, response, counted, bias, trials, rest
            )
            simulated = estimates.without([MISFIT]).quantities
            warnings += (*failures, *disagreements(simulated, spreads, trials))
        fitted, fields = zip(
            *(_fitted(problem, solution, i) for i in range(len(curves))), strict=True
        )
        return Fit(
            model.name,
            estimates.quantities,
            values=fitted[0].values,
            free=tuple(unknown.label for unknown in problem.unknowns),
            covariance=estimates.covariance,
            slopes={each.label: widest.slopes[each.label] for each in stated},
            budgets=estimates.budgets,
            curves=fitted,
            independent_points=sum(noise.independent_points for noise in response.noises),
            warnings=tuple(dict.fromkeys(warnings)),
            analyses=_analyses(problem, fitted, settings, for_analyses) if analyses else (),
            monte_carlo=spreads,
            assumed={variable.label: width for variable, width in typical.items()},
            typical_budgets=widest.budgets,
            halves=estimates.halves,
            title=model.title or model.name,
            field=next(filter(None, fields), None),
            labels={
                name: quantity_label(model, name) for name in (*widest.quantities, *widest.slopes)
            }
            | {WINDOW: "Limits of the model"},
        )


def _unused_tolerances(stated: Mapping[Variable, float]) -> list[Diagnostic]:
    return [
        Diagnostic(
            f"{variable.label} is free, so its tolerance is not used.",
            "unused_setting",
            subject=variable.label,
            setting=f"model.tolerances.{variable.name}",
        )
        for variable, tolerance in stated.items()
        if tolerance and not variable.curves
    ]


def _fitted(
    problem: FitProblem, solution: Solution, index: int
) -> tuple[FittedCurve, FittedField | None]:
    target, rows = problem.targets[index], problem.rows[index]
    series, values = target.series, problem.values(index, solution.point)
    amounts = dict(zip(problem.terms, solution.amounts.tolist(), strict=True))
    baseline = amounts.get((index, BASELINE), target.fixed_baseline or 0.0)
    drift, pictures = amounts.get((index, "drift"), 0.0), None
    if isinstance(target, FieldTarget):
        pictures, fitted, baseline = target.fitted(problem.model, values, drift)
    else:
        fitted = _beyond_window(problem.model, target, values)
        fitted[target.used] = solution.prediction.output[rows]
        fitted += baseline + drift * (series.time - series.time[0])
    curve = FittedCurve(
        series.name or target.output.name,
        target.unit,
        series.time,
        series.values,
        fitted,
        target.used & np.isfinite(series.values),
        baseline,
        drift,
        rms=float(np.sqrt(np.mean(solution.residuals[rows] ** 2))),
        values=values,
    )
    return curve, pictures


def _beyond_window(model: Model, target: Target, values: Values) -> Floats:
    """The output at every time of the curve; NaN if that is not needed, or the model fails."""
    if not target.used.all():
        with suppress(InputError):  # the model need not hold outside the window
            outputs, _ = evaluate(model, target.series.time, values, target.inputs)
            whole = outputs[target.output.name]
            return np.where(np.isfinite(whole), whole, np.nan)
    return np.full(len(target.series.time), np.nan)


def _analyses(
    problem: FitProblem, curves: Sequence[FittedCurve], settings: FitSettings, extra: Values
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
