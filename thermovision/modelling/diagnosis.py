"""What is wrong with a fit, or doubtful about it, in plain sentences."""

import math
from collections.abc import Iterable, Iterator, Mapping
from itertools import compress

import numpy as np

from thermovision.core.arrays import Floats, Mask
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.quantity import Quantity, format_number
from thermovision.modelling.axes import is_signed
from thermovision.modelling.monte_carlo import Spread
from thermovision.modelling.problem import FitError, Problem
from thermovision.modelling.solver import Solution, jitter, robust_scatter
from thermovision.modelling.uncertainty import Estimates, Response
from thermovision.modelling.values import implausible, in_words

LOOSE, VAGUE = 0.1, 0.25  # relative standard uncertainties
ALIKE = 0.95  # the correlation from which two unknowns trade with each other
MISFIT = "misfit"
NEGLIGIBLE = 3e-4  # of a curve's size: a misfit that a numerical model may have by itself
LARGE, GROSS = 0.02, 0.1  # of a curve's size
WILD = 7  # standard deviations


def check_follows(problem: Problem, solution: Solution) -> None:
    """Raises unless the model explains more of the curves than chance would."""
    without = solution.project(problem.measured)
    left = solution.residuals * solution.project.weights
    gain, cost = without @ without - left @ left, left @ left
    by_chance = cost * min((8 + 2 * len(problem.unknowns)) / len(left), 1)
    if problem.unknowns and gain <= max(by_chance, 0.02 * cost):
        cause = "The model does not follow the curve: a bare baseline fits about as well."
        remedy = "Check the channel, the window, the heating's start and the units of the values."
        raise FitError(problem.model.name, cause, remedy)


def doubts(
    problem: Problem, solution: Solution, response: Response, estimates: Estimates
) -> Iterator[str]:
    if not solution.settled:
        yield "The fit was still moving when it stopped. Give starting values, or free fewer."
    for index in range(len(problem.targets)):
        yield from implausible(problem.model, problem.values(index, solution.point))
    yield from _undetermined(problem, response, estimates)
    yield from _vague(problem, solution, estimates)
    for unknown, value in zip(problem.unknowns, solution.point, strict=True):
        for side, bound in zip(("lower", "upper"), unknown.parameter.bounds, strict=True):
            if value == bound:
                yield (
                    f"{unknown.label} rests on its {side} bound, "
                    f"{Quantity(bound, unit=unknown.parameter.unit)}, so its uncertainty is "
                    "one-sided. Fix it there, or check the other values."
                )
    yield from _misfits(problem, solution, response)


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
                yield (
                    f"The Monte Carlo trials spread {label} {ratio:.2g} times as widely as its "
                    "budget says. Quote their interval instead."
                )


def _undetermined(problem: Problem, response: Response, estimates: Estimates) -> Iterator[str]:
    """The unknowns that the curves are blind to, in groups that make up for each other."""
    lost = np.isinf(estimates.covariance.diagonal())
    linked = np.abs(response.blind.T @ response.blind) > 1e-4
    for group in _groups(problem, lost & linked[lost]):
        if len(group) > 1:
            yield (
                f"The data cannot tell {in_words(group)} apart, so they are undetermined. "
                "Give one of them a value and leave it fixed."
            )
        else:
            yield (
                f"The data cannot tell {group[0]}: it does not change the curve's shape, so it is "
                "undetermined. Give it a value and leave it fixed."
            )


def _vague(problem: Problem, solution: Solution, estimates: Estimates) -> Iterator[str]:
    """The positive unknowns that the scatter leaves wide open, with those that they trade with."""
    deviations = np.sqrt(estimates.covariance.diagonal())
    for index, unknown in enumerate(problem.unknowns):
        value, deviation = solution.point[index], deviations[index]
        if is_signed(unknown.parameter) or not 0 < LOOSE * value < deviation < math.inf:
            continue
        twins = np.abs(estimates.covariance[index]) > ALIKE * deviation * deviations
        (group,) = _groups(problem, [twins])
        if len(group) > 1:
            yield (
                f"The data can hardly tell {in_words(group)} apart. Fix one of them, or add a "
                "longer record or another sensor."
            )
        elif deviation > VAGUE * value:
            yield f"The data say little about {unknown.label}: it is uncertain by half, or more."


def _groups(problem: Problem, masks: Iterable[Mask]) -> list[list[str]]:
    return [[unknown.label for unknown in compress(problem.unknowns, mask)] for mask in masks]


def _misfits(problem: Problem, solution: Solution, response: Response) -> Iterator[str]:
    for index, target in enumerate(problem.targets):
        residuals = solution.residuals[problem.rows[index]]
        name = f' of "{target.series.name}"' if target.series.name else ""
        which = f" of curve {index + 1}" if len(problem.targets) > 1 else name
        rms = math.sqrt(np.mean(residuals**2))
        if rms < NEGLIGIBLE * target.size:
            continue
        noise, large = response.noises[index], rms > LARGE * target.size
        wild = _wild(residuals, LARGE * target.size)
        in_a_row = (wild[:-2] & wild[1:-1] & wild[2:]).any()
        gross = rms > max(GROSS * target.size, 3 * jitter(residuals))
        if in_a_row or gross or noise.has_slow_excess() or noise.wanders(4 if large else 25):
            yield Diagnostic(
                f"The residuals{which} have a shape that the model lacks (their RMS is "
                f"{format_number(100 * rms / target.size, 2)} % of the signal), so the values may "
                "be biased. Check the fixed values and the start, or try another model or window.",
                MISFIT,
                setting="model.window",
            )
        elif problem.loss == "squares" and wild.any():
            yield (
                f"{wild.sum()} of the {len(wild)} points{which} lie far from the fit, and pull on "
                "it. A robust loss (--loss cauchy) would discount them."
            )


def _wild(residuals: Floats, least: float) -> Mask:
    large = np.abs(residuals) > least
    return large & (np.abs(residuals) > WILD * robust_scatter(residuals)) if large.any() else large
