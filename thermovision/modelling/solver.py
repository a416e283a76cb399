"""Levenberg–Marquardt, for models that are slow to run and may refuse a value.

Unlike scipy's, it stops once a step would vanish in the scatter, keeps its last Jacobian for the
uncertainty, lands exactly on a bound, and renews the weights as it goes.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count

import numpy as np

from thermovision.core.arrays import Floats
from thermovision.core.errors import InputError
from thermovision.modelling.axes import Axis
from thermovision.modelling.problem import FitProblem, Prediction
from thermovision.modelling.settings import Loss

MOST_ITERATIONS = 100
LONGEST_STEP = 1.5  # along an axis: a factor of 4.5
NEAR = 0.005  # along an axis: so near that the last Jacobian still serves
LEAST_DAMPING = 1e-9
SETTLED = 0.1  # a step of this many standard uncertainties is not worth taking
STALLED = 0.02  # and one of this many was in vain, whatever the next may promise
PRECISION = 1e-7  # of a curve's size: the least scatter that is believed

# A point's weight, from its residual in standard deviations. The constants lose 5 % of the
# efficiency on normal noise (Holland and Welsch, 1977).
WEIGHTS: dict[Loss, Callable[[Floats], Floats]] = {
    "squares": np.ones_like,
    "huber": lambda z: 1.345 / np.maximum(np.abs(z), 1.345),
    "cauchy": lambda z: 1 / (1 + (z / 2.385) ** 2),
}


class Projection:
    """Weights the points, and takes out whatever the baselines can explain."""

    def __init__(self, problem: FitProblem, weights: Floats) -> None:
        self.weights = weights
        self.basis = problem.basis * weights
        self.dual = np.linalg.inv(self.basis @ self.basis.T) @ self.basis

    def amounts(self, values: Floats) -> Floats:
        return (values * self.weights) @ self.dual.T

    def __call__(self, values: Floats) -> Floats:
        return values * self.weights - self.amounts(values) @ self.basis


@dataclass(frozen=True, eq=False)
class Solution:
    point: Floats  # the value of each unknown
    axes: Sequence[Axis]
    prediction: Prediction
    jacobian: Floats  # d output / d place on its axis: unknowns × points
    amounts: Floats  # of each baseline and drift
    residuals: Floats  # measured minus fitted
    scatter: Floats  # of its curve, at each point
    project: Projection  # with the final weights
    settled: bool

    @property
    def stretches(self) -> Floats:
        return np.array([axis.stretch(x) for axis, x in zip(self.axes, self.point, strict=True)])


def solve(problem: FitProblem, axes: Sequence[Axis], point: Floats) -> Solution:
    """The best fit that lies downhill of `point`."""
    prediction = problem.predict(point)
    project = Projection(problem, np.ones(len(problem.measured)))
    low, high = np.reshape([axis.bounds for axis in axes], (-1, 2)).T
    damping, gain, travelled = 1e-4, math.inf, math.inf
    for iteration in count():
        problem.progress.update(1 - 0.8**iteration, f"Fitting {problem.model.name}")
        misfit = problem.measured - prediction.output
        project, scatter = _reweigh(problem, project, misfit)
        if travelled > NEAR:
            jacobian, travelled = _jacobian(problem, axes, point, prediction.output), 0.0
        residuals, slopes = project(misfit), project(jacobian)
        cost, downhill = residuals @ residuals, slopes @ residuals
        moving = ~((point <= low) & (downhill < 0) | (point >= high) & (downhill > 0))
        curvature, downhill = slopes[moving] @ slopes[moving].T, downhill[moving]
        # The weights make the scatter 1, so a gain is the squared step in uncertainties.
        promised = downhill @ _step(curvature, downhill, LEAST_DAMPING)
        settled = promised < SETTLED**2 or gain < STALLED**2
        if settled or iteration == MOST_ITERATIONS:
            break
        step = np.zeros(len(point))
        while damping < 1e6:
            step[moving] = _short_step(curvature, downhill, damping)
            trial = np.array([a.moved(x, s) for a, x, s in zip(axes, point, step, strict=True)])
            if attempt := attempt_at(problem, trial):
                left = project(problem.measured - attempt.output)
                if (gain := float(cost - left @ left)) > 0:
                    point, prediction, damping = trial, attempt, max(damping / 30, LEAST_DAMPING)
                    travelled += np.abs(step).max()
                    break
            damping = max(10 * damping, 1e-4)
        else:
            settled = True  # no step helps: this is as low as the model's own precision goes
            break
    amounts = project.amounts(misfit)
    residuals = misfit - amounts @ problem.basis
    return Solution(
        point, axes, prediction, jacobian, amounts, residuals, scatter, project, settled
    )


def attempt_at(problem: FitProblem, point: Floats) -> Prediction | None:
    """The prediction, unless the model refuses these values or runs away with them."""
    try:
        prediction = problem.predict(point)
    except InputError:
        return None
    return prediction if np.abs(prediction.output).max() < 1e100 else None


def robust_scatter(residuals: Floats) -> float:
    """The standard deviation of normal noise, whatever a few wild points do."""
    return 1.4826 * float(np.median(np.abs(residuals)))


def jitter(residuals: Floats) -> float:
    """Their scatter from point to point, to which a smooth misfit adds nothing."""
    steps = residuals[1:] - residuals[:-1]
    return math.sqrt(steps @ steps / (2 * len(residuals)))


def _step(curvature: Floats, downhill: Floats, damping: float) -> Floats:
    diagonal = curvature.diagonal()
    floor = 1e-6 * diagonal.max(initial=0) + 1e-100  # for an unknown that changes nothing
    return np.linalg.solve(curvature + np.diag(damping * (diagonal + floor)), downhill)


def _short_step(curvature: Floats, downhill: Floats, damping: float) -> Floats:
    """Holds back first the unknowns that the curves feel least, which would otherwise run away."""
    step, share = _step(curvature, downhill, damping), 1e-6
    while np.abs(step).max() > LONGEST_STEP:
        stiffness = share * np.abs(downhill).max() * np.eye(len(step))
        step, share = _step(curvature + stiffness, downhill, damping), 3 * share
    return step


def _jacobian(problem: FitProblem, axes: Sequence[Axis], point: Floats, output: Floats) -> Floats:
    def row(index: int) -> Floats:
        def change(value: float) -> Floats:
            nudged = point.copy()
            nudged[index] = value
            return problem.change(nudged, problem.unknowns[index].curves, output)

        return axes[index].slope(point[index], change) * axes[index].stretch(point[index])

    return np.reshape([row(index) for index in range(len(point))], (len(point), len(output)))


def _reweigh(problem: FitProblem, project: Projection, misfit: Floats) -> tuple[Projection, Floats]:
    """Weights from each curve's own scatter and from the loss, and that scatter at each point."""
    robust = problem.loss != "squares"
    for _ in range(5 if robust else 1):  # robust weights and baselines depend on each other
        residuals = misfit - project.amounts(misfit) @ problem.basis
        scatter = np.empty(len(misfit))
        for target, rows in zip(problem.targets, problem.rows, strict=True):
            # A curve so short that the fit could pass through it would take all the weight.
            short = len(target.measured) < 2 * (len(problem.unknowns) + len(target.terms))
            own = residuals if short else residuals[rows]
            spread = robust_scatter(own) if robust and not short else 0
            scatter[rows] = max(spread or np.sqrt(own @ own / len(own)), PRECISION * target.size)
        trust = np.sqrt(WEIGHTS[problem.loss](residuals / scatter)) if robust else 1
        project = Projection(problem, trust / scatter)
    return project, scatter
