"""What is wrong with a fit, or doubtful about it, in plain sentences."""

import math
from collections.abc import Iterable, Iterator, Mapping
from itertools import compress

import numpy as np

from thermovision.core.arrays import Mask
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.quantity import Quantity
from thermovision.modelling.axes import is_signed
from thermovision.modelling.monte_carlo import Spread
from thermovision.modelling.problem import FitError, FitProblem, Variable
from thermovision.modelling.solver import Solution
from thermovision.modelling.uncertainty import RECTANGULAR, SCATTER, Estimates, Influence
from thermovision.modelling.values import implausible, in_words, plain_name

LOOSE, VAGUE = 0.1, 0.25  # relative standard uncertainties
ALIKE = 0.95  # the correlation from which two unknowns trade with each other
GUESSED = 0.2  # the relative tolerance from which a value counts as seldom known
HANGS = 0.15  # of a result: how far one value's typical tolerance may move it unremarked


def check_follows(problem: FitProblem, solution: Solution) -> None:
    """Raises unless the model explains more of the curves than chance would."""
    without = solution.project(problem.measured)
    left = solution.residuals * solution.project.weights
    gain, cost = without @ without - left @ left, left @ left
    by_chance = cost * min((8 + 2 * len(problem.unknowns)) / len(left), 1)
    if problem.unknowns and gain <= max(by_chance, 0.02 * cost):
        cause = "The model does not follow the curve: a bare baseline fits about as well."
        remedy = "Check the channel, the window, the heating's start and the units of the values."
        raise FitError(problem.model.name, cause, remedy)


def solution_warnings(
    problem: FitProblem, solution: Solution, response: Influence, estimates: Estimates
) -> Iterator[str]:
    """Of unknowns that did not settle, are implausible or undetermined, or rest on a bound."""
    if not solution.settled:
        text = "The fit was still moving when it stopped. Give starting values, or free fewer."
        yield Diagnostic(text, "not_converged", "serious", setting="model.free")
    for index in range(len(problem.targets)):
        yield from implausible(problem.model, problem.values(index, solution.point))
    yield from _undetermined(problem, response, estimates)
    yield from _vague(problem, solution, estimates)
    for unknown, value in zip(problem.unknowns, solution.point, strict=True):
        for side, bound in zip(("lower", "upper"), unknown.parameter.bounds, strict=True):
            if value == bound:
                yield Diagnostic(
                    f"The value of {plain_name(problem.model, unknown.label)} rests on its "
                    f"{side} bound, "
                    f"{Quantity(bound, unit=unknown.parameter.unit)}, so its uncertainty is "
                    "one-sided. Fix it there, or check the other values.",
                    "on_bound",
                    subject=unknown.label,
                    setting=f"model.values.{unknown.name}",
                )


def disagreements(
    quantities: Mapping[str, Quantity], spreads: Mapping[str, Spread], trials: int
) -> Iterator[str]:
    """Where the Monte Carlo trials spread more, or less, than the budget says."""
    limit = 1.3 + 2 / math.sqrt(trials)
    for label, spread in spreads.items():
        found = quantities[label]
        if 1e-6 * abs(found.value) < found.uncertainty < math.inf:
            ratio = spread.deviation / found.uncertainty
            if not 1 / limit < ratio < limit:
                yield Diagnostic(
                    f"The Monte Carlo trials spread {label} {ratio:.2g} times as widely as its "
                    "budget says. Quote their interval instead.",
                    "not_linear",
                    subject=label,
                )


def _undetermined(problem: FitProblem, response: Influence, estimates: Estimates) -> Iterator[str]:
    """The unknowns that the curves are blind to, in groups that make up for each other."""
    lost = np.isinf(estimates.covariance.diagonal())
    linked = np.abs(response.blind.T @ response.blind) > 1e-4
    for group in _groups(problem, lost & linked[lost]):
        if len(group) > 1:
            text = (
                f"The data cannot tell {_named(problem, group)} apart, so they are undetermined. "
                "Give one of them a value and leave it fixed."
            )
        else:
            text = (
                f"The data cannot tell {_named(problem, group)}: it does not change the curve's "
                "shape, so it is undetermined. Give it a value and leave it fixed."
            )
        yield Diagnostic(text, "undetermined", "serious", in_words(group), "model.free")


def _vague(problem: FitProblem, solution: Solution, estimates: Estimates) -> Iterator[str]:
    """The positive unknowns that the scatter leaves wide open, with those that they trade with."""
    deviations = np.sqrt(estimates.covariance.diagonal())
    for index, unknown in enumerate(problem.unknowns):
        value, deviation = solution.point[index], deviations[index]
        if is_signed(unknown.parameter) or not 0 < LOOSE * value < deviation < math.inf:
            continue
        twins = np.abs(estimates.covariance[index]) > ALIKE * deviation * deviations
        (group,) = _groups(problem, [twins])
        if len(group) > 1:
            yield Diagnostic(
                f"The data can hardly tell {_named(problem, group)} apart. Fix one of them, or "
                "add a longer record or another sensor.",
                "correlated",
                subject=in_words(group),
                setting="model.free",
            )
        elif deviation > VAGUE * value:
            name = _named(problem, [unknown.label])
            text = f"The data say little about {name}: it is uncertain by half, or more."
            yield Diagnostic(text, "poorly_determined", subject=unknown.label, setting="model.free")


def _named(problem: FitProblem, labels: Iterable[str]) -> str:
    return in_words(plain_name(problem.model, label) for label in labels)


def _groups(problem: FitProblem, masks: Iterable[Mask]) -> list[list[str]]:
    return [[unknown.label for unknown in compress(problem.unknowns, mask)] for mask in masks]


def dependences(
    problem: FitProblem, estimates: Estimates, typical: Mapping[Variable, float]
) -> Iterator[Diagnostic]:
    """Where a value that is seldom known well would, by its usual error, move the main result."""
    model = problem.model
    for unknown in problem.unknowns:
        result, budget = estimates.quantities[unknown.label], dict(estimates.budgets[unknown.label])
        if unknown.name not in model.unknowns[:1] or not 0 < budget[SCATTER] < LOOSE * result.value:
            continue
        for variable, width in typical.items():
            move = RECTANGULAR * budget.get(variable.label, 0.0) / result.value
            target = problem.targets[variable.curves[0]]
            value = target.values.get(variable.name, 0.0)
            if move > HANGS and variable.name in target.given and width >= GUESSED * abs(value):
                quantity, name = variable.parameter.quantity, plain_name(model, variable.label)
                text = (
                    f"The value of {plain_name(model, unknown.label)} hangs on {name}, which is "
                    f"given as {quantity.write(value)}. A usual error of "
                    f"{quantity.write(width, 2)} in that moves it by {100 * move:.0f} %. Measure "
                    f"{name}, and state its tolerance."
                )
                setting = f"model.tolerances.{variable.name}"
                yield Diagnostic(text, "hangs_on_value", "serious", variable.label, setting)
