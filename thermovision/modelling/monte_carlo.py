"""A check of the budget that needs no linearity: simulate the experiment, and fit it again."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from thermovision.core.arrays import Floats
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.errors import InputError
from thermovision.core.progress import Progress
from thermovision.modelling.problem import FitProblem, Variable
from thermovision.modelling.settings import BASELINE, CALIBRATION
from thermovision.modelling.solver import Solution, solve
from thermovision.modelling.uncertainty import Influence, Reported, reading_error


@dataclass(frozen=True)
class Spread:
    """One result over all the trials."""

    deviation: float
    interval: tuple[float, float]  # that holds 95 % of them


def monte_carlo(
    problem: FitProblem,
    solution: Solution,
    response: Influence,
    tolerances: Mapping[Variable, float],
    bias: Floats,
    trials: int,
    progress: Progress,
) -> tuple[dict[str, Spread], tuple[str, ...]]:
    """Each trial has new noise like the residuals, and values drawn within their tolerances."""
    random = np.random.default_rng(0)
    results = Reported(problem, solution)
    outcomes = []
    for trial in range(trials):
        progress.update(trial / trials, "Monte Carlo")
        noise = np.concatenate([noise.draw(random) for noise in response.noises])
        measured = problem.measured - solution.residuals + noise * solution.scatter
        shifts = {}
        for variable, tolerance in tolerances.items():
            error = random.uniform(-tolerance, tolerance)
            if variable.name in (CALIBRATION, BASELINE):
                measured += error * reading_error(problem, solution, variable)
            else:
                shifts[variable] = _within_bounds(problem, variable, error)
        pairs = zip(problem.shifted(shifts).targets, problem.rows, strict=True)
        targets = [target.remeasured(measured[rows]) for target, rows in pairs]
        again = replace(problem, targets=targets, progress=replace(progress, listener=None))
        with suppress(InputError):
            found = solve(again, solution.axes, solution.point)
            point = found.point + random.normal() * bias if bias.any() else found.point
            outcome = results.at(again, point, found.amounts)
            if found.settled and np.isfinite(outcome).all():
                outcomes.append(outcome)

    failed = trials - len(outcomes)
    text = f"{failed} of the {trials} Monte Carlo trials found no fit."
    warnings = (Diagnostic(text, "trials_failed", setting="model.monte_carlo"),) if failed else ()
    if len(outcomes) < 2:
        return {}, warnings
    spreads = {}
    for label, values in zip(results.units, np.transpose(outcomes), strict=True):
        low, high = np.percentile(values, [2.5, 97.5]).tolist()
        spreads[label] = Spread(float(np.std(values, ddof=1)), (low, high))
    return spreads, warnings


def _within_bounds(problem: FitProblem, variable: Variable, shift: float) -> float:
    low, high = variable.parameter.bounds
    for index in variable.curves:
        if math.isfinite(value := problem.targets[index].values.get(variable.name, 0.0)):
            shift = min(max(shift, low - value), high - value)
    return shift
