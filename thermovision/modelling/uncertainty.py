"""Uncertainty by the GUM: the scatter and each tolerance, carried to every result."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from thermovision.core.arrays import Floats, Mask
from thermovision.core.quantity import Quantity
from thermovision.modelling.axes import NUDGE, Axis
from thermovision.modelling.calling import calling
from thermovision.modelling.guessing import axis_of
from thermovision.modelling.misfit import MISFIT
from thermovision.modelling.noise import Noise, components
from thermovision.modelling.problem import FitProblem, Variable, own_label
from thermovision.modelling.settings import BASELINE, CALIBRATION
from thermovision.modelling.solver import WEIGHTS, Solution
from thermovision.modelling.tolerances import RECTANGULAR as RECTANGULAR

SCATTER, WINDOW = "scatter", "window"
BLIND = 1e-4  # a combination of unknowns with this share of their separate effects has none
Budget = tuple[tuple[str, float], ...]


@dataclass(frozen=True, eq=False)
class Influence:
    """How the unknowns, followed by the baselines and drifts, answer to the measured points."""

    influence: Floats  # their change for a change of each point
    covariance: Floats  # from the scatter
    noises: tuple[Noise, ...]  # of each curve, in units of its scatter
    units: Floats  # of each unknown, chosen so that all change the curves equally much
    blind: Floats  # rows: the changes, in those units, that leave the curves as they are
    amends: Floats  # how far each baseline makes up for a change of each unknown

    def cannot_tell(self, gradient: Floats) -> Mask:
        """Which of the results with this gradient change in a blind direction."""
        count = len(self.units)
        slopes = (gradient[:, :count] - gradient[:, count:] @ self.amends) * self.units
        along = np.linalg.norm(slopes @ self.blind.T, axis=1)
        return along > 0.01 * np.linalg.norm(slopes, axis=1)


@dataclass(frozen=True, eq=False)
class Estimates:
    quantities: dict[str, Quantity]  # the unknowns, what is derived from them, and the baselines
    budgets: dict[str, Budget]
    slopes: dict[str, Floats]  # of the unknowns, by each toleranced value
    covariance: Floats  # of the unknowns, from the scatter
    halves: dict[str, dict[str, float]]  # each result with the weight on a half of the points

    def without(self, sources: Collection[str]) -> "Estimates":
        """The same with those lines taken out of every budget."""
        budgets = {
            label: tuple(line for line in budget if line[0] not in sources)
            for label, budget in self.budgets.items()
        }
        quantities = {
            label: replace(found, uncertainty=math.hypot(*(part for _, part in budgets[label])))
            for label, found in self.quantities.items()
        }
        return replace(self, quantities=quantities, budgets=budgets)


def respond(problem: FitProblem, solution: Solution) -> Influence:
    project, weights = solution.project, solution.project.weights
    lengths = np.linalg.norm(solution.jacobian * weights, axis=1)
    # An effect that is no more than a finite difference's rounding is none.
    rounding = 1e-7 * np.linalg.norm(solution.prediction.output * weights) + 1e-100
    felt, lengths = lengths > rounding, np.maximum(lengths, rounding)
    units, effects = solution.stretches / lengths, solution.jacobian * (felt / lengths)[:, None]
    slopes = project(effects)
    strengths, directions = np.linalg.eigh(slopes @ slopes.T)
    seen = strengths > BLIND**2
    inverse = directions[:, seen] / strengths[seen] @ directions[:, seen].T
    of_unknowns = units[:, None] * inverse @ slopes
    amends = project.amounts(effects).T / units
    influence = np.vstack([of_unknowns, project.dual - amends @ of_unknowns])

    design = np.vstack([effects * weights / units[:, None], project.basis])
    covariance = np.zeros((len(influence), len(influence)))
    noises = []
    for rows in problem.rows:
        residuals = _pull(problem, solution.residuals[rows] / solution.scatter[rows])
        spectra, of_design = components(np.stack([influence[:, rows], design[:, rows]]))
        leverage = np.sum(spectra * of_design, axis=0)
        noises.append(Noise.of(residuals, leverage))
        covariance += spectra * noises[-1].variance @ spectra.T
    blind = directions.T[~seen]
    return Influence(influence * weights, covariance, tuple(noises), units, blind, amends)


def window_bias(problem: FitProblem, solution: Solution) -> tuple[Floats, list[str]]:
    """How far off the model says that its windows may leave each unknown, and its warnings."""
    model, bias = problem.model, np.zeros(len(problem.unknowns))
    if not model.bias:
        return bias, []
    with calling(model) as heard:
        for index, target in enumerate(problem.targets):
            values, known = problem.values(index, solution.point), np.isfinite(target.series.values)
            first, last = target.series.time[target.used][[0, -1]]
            found = model.bias(replace(target, values=values, used=known).case(), (first, last))
            for place, unknown in enumerate(problem.unknowns):
                if index in unknown.curves:
                    bias[place] += found.get(unknown.name, 0.0) / len(unknown.curves)
    return bias, heard


def estimate(
    problem: FitProblem,
    solution: Solution,
    response: Influence,
    tolerances: Mapping[Variable, float],
    bias: Floats,
    shifts: Mapping[str, Floats],
) -> Estimates:
    """Every result with its budget. `bias` is that of the windows; `shifts` are the misfit's."""
    count, point = len(problem.unknowns), solution.point
    results = Reported(problem, solution)

    def moved(index: int, value: float) -> Floats:
        nudged = np.where(np.arange(count) == index, value, point)
        return results.at(problem, nudged, solution.amounts) - results.values

    # The slope of each result by each unknown, and then by each baseline and drift.
    gradient = np.zeros((len(results.values), len(response.covariance)))
    for index, axis in enumerate(solution.axes):
        gradient[:, index] = axis.slope(point[index], partial(moved, index))
    gradient[len(gradient) - len(problem.terms) :, count:] = np.eye(len(problem.terms))

    scatter = np.sqrt(np.abs(np.sum(gradient @ response.covariance * gradient, axis=1)))
    scatter[response.cannot_tell(gradient)] = math.inf
    parts, slopes = {SCATTER: scatter}, {}
    if bias.any():
        parts[WINDOW] = np.abs(gradient[:, :count] @ bias)
    moves = {half: gradient @ shift for half, shift in shifts.items()}
    if moves:
        parts[MISFIT] = np.ptp([np.zeros(len(gradient)), *moves.values()], axis=0)
    for variable, tolerance in tolerances.items():
        of_curves, of_results = _effect(problem, solution, results, variable, tolerance)
        of_fitted = response.influence @ of_curves
        slopes[variable.label] = of_fitted[:count]
        if tolerance:
            total = gradient @ of_fitted + of_results
            parts[variable.label] = np.abs(total) * tolerance / RECTANGULAR

    quantities, budgets = {}, {}
    for row, (label, unit) in enumerate(results.units.items()):
        budget = {source: float(part[row]) for source, part in parts.items()}
        budget = {source: math.inf if math.isnan(part) else part for source, part in budget.items()}
        budgets[label] = tuple(sorted(budget.items(), key=lambda entry: -entry[1]))
        quantities[label] = Quantity(float(results.values[row]), math.hypot(*budget.values()), unit)
    covariance = response.covariance[:count, :count].copy()
    np.fill_diagonal(covariance, scatter[:count] ** 2)
    halves = {
        half: dict(zip(results.units, (results.values + move).tolist(), strict=True))
        for half, move in moves.items()
    }
    return Estimates(quantities, budgets, slopes, covariance, halves)


class Reported:
    """The numbers that a fit reports: unknowns, derived quantities, baselines and drifts."""

    def __init__(self, problem: FitProblem, solution: Solution) -> None:
        curves = len(problem.targets)
        self.units = {unknown.label: unknown.parameter.unit for unknown in problem.unknowns}
        self._derived: list[tuple[int, int]] = []  # the curve, and the place in the model's list
        table = _derive(problem, solution.point)
        for place, derived in enumerate(problem.model.derived):
            meaningful = np.flatnonzero(np.isfinite(table[:, place]))
            shared = len(set(table[meaningful, place])) == 1
            for index in meaningful[:1] if shared else meaningful:
                label = derived.name if shared else own_label(derived.name, index, curves)
                if label not in self.units:
                    self.units[label] = derived.unit
                    self._derived.append((index, place))
        for index, name in problem.terms:
            unit = problem.targets[index].unit
            rate = f"{'K' if unit == '°C' else unit or '1'}/s"
            self.units[own_label(name, index, curves)] = rate if name == "drift" else unit
        self.values = self.at(problem, solution.point, solution.amounts)

    def at(self, problem: FitProblem, point: Floats, amounts: Floats) -> Floats:
        table = _derive(problem, point)
        return np.concatenate([point, [table[entry] for entry in self._derived], amounts])


def reading_error(problem: FitProblem, solution: Solution, variable: Variable) -> Floats:
    """How the measured points change for a unit error of the calibration, or of the baseline."""
    scaled = np.zeros(len(problem.measured))
    for index in variable.curves:
        rows = problem.rows[index]
        output = solution.prediction.output[rows]
        rise = output - (output[0] if problem.targets[index].output.unit == "°C" else 0)
        scaled[rows] = rise if variable.name == CALIBRATION else -1.0
    return scaled


def _derive(problem: FitProblem, point: Floats) -> Floats:
    """Curves × the model's derived quantities."""
    every = [problem.values(index, point) for index in range(len(problem.targets))]
    with calling(problem.model):
        return np.array([[float(d.function(v)) for d in problem.model.derived] for v in every])


def _pull(problem: FitProblem, residuals: Floats) -> Floats:
    """Standardised residuals as the noise that would sway a plain fit as much (Huber, 1981)."""
    if problem.loss == "squares":
        return residuals
    weight = WEIGHTS[problem.loss]
    above, below = residuals + 0.01, residuals - 0.01
    stiffness = max(np.mean(above * weight(above) - below * weight(below)) / 0.02, 0.1)
    return residuals * weight(residuals) * np.sqrt(np.mean(weight(residuals))) / stiffness


def _effect(
    problem: FitProblem, solution: Solution, results: Reported, variable: Variable, tolerance: float
) -> tuple[Floats, Floats]:
    """By a toleranced value: the slope of measured minus predicted, and that of the results."""
    output, point = solution.prediction.output, solution.point
    if variable.name in (CALIBRATION, BASELINE):
        return reading_error(problem, solution, variable), np.zeros(len(results.values))
    values = [problem.targets[index].values.get(variable.name, 0.0) for index in variable.curves]
    if not values or math.isinf(value := max(values)):
        return np.zeros(len(output)), np.zeros(len(results.values))

    def change(new: float) -> Floats:
        shifted = problem.shifted({variable: new - value})
        of_results = results.at(shifted, point, solution.amounts) - results.values
        return np.concatenate([-shifted.change(point, variable.curves, output), of_results])

    if tolerance and not value:  # nothing else gives the size of a step, and the effect may be even
        step = min(tolerance / RECTANGULAR, variable.parameter.bounds[1])
        axis = Axis(0.0, step / NUDGE, variable.parameter.bounds)
    else:
        axis = axis_of(problem, variable, point, value)
    slope = axis.slope(value, change)
    return slope[: len(output)], slope[len(output) :]
