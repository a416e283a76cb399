"""Finding where to start: from the model's guess, and by a coarse search where that fails."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from numbers import Real

import numpy as np

from thermovision.core.arrays import Floats
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.errors import InputError
from thermovision.modelling.axes import Axis, is_signed, usual_size
from thermovision.modelling.calling import calling
from thermovision.modelling.contract import Case, Values
from thermovision.modelling.problem import FitError, FitProblem, Variable
from thermovision.modelling.solver import Projection, Solution, attempt_at, jitter, solve
from thermovision.modelling.values import known_values, typical_values

SEARCHED = 30  # points for each unknown
DECADES = 3  # searched on either side of the start
RESTARTS = 4


def best_solution(problem: FitProblem) -> tuple[Solution, tuple[str, ...]]:
    """The best fit that can be found, and a warning if the model's own guess failed.

    If the guess refused the curves, its reason stands unless the search explains them after all.
    """
    solutions, refusals = [], []
    unguessed: list[InputError] = []
    for point in _starts(problem, unguessed):
        try:
            pairs = zip(problem.unknowns, point, strict=True)
            axes = [axis_of(problem, unknown, point, value) for unknown, value in pairs]
            solutions.append(solve(problem, axes, point))
        except InputError as error:
            refusals.append(error)
            continue
        if _is_convincing(problem, solutions[-1]) or _is_found_twice(problem, solutions):
            break
    reasons = [error for error in unguessed if not error.__cause__]  # a crash is no reason
    if not solutions:
        raise [*reasons, *refusals][0]
    best = min(solutions, key=lambda solution: _cost(problem, solution))
    if reasons and not _is_convincing(problem, best):
        raise FitError(problem.model.name, reasons[0].cause, reasons[0].remedy)
    searched = "The model had no first guess, so the fit searched."
    return best, tuple(
        Diagnostic(f"{searched} {error.cause}", "no_guess", "note") for error in unguessed
    )


def axis_of(problem: FitProblem, variable: Variable, point: Floats, value: float) -> Axis:
    """The axis for a variable that is now at `value`, with the unknowns at `point`."""
    time = problem.targets[variable.curves[0]].time
    size = usual_size(variable.parameter, value, time) or _felt_size(problem, variable, point)
    return Axis.around(variable.parameter, value, size)


def _felt_size(problem: FitProblem, variable: Variable, point: Floats) -> float:
    """For a variable at 0 that has no typical value: how much of it the curve clearly feels."""
    index = variable.curves[0]
    output = problem.predict_curve(index, point).output
    moved = np.array([unknown == variable for unknown in problem.unknowns])
    with suppress(InputError):
        for probe in 10.0 ** np.arange(-12, 10, 3):
            probed = problem if moved.any() else problem.shifted({variable: probe})
            change = probed.predict_curve(index, point + probe * moved).output - output
            if (felt := np.abs(change).max() / problem.targets[index].size) > 1e-4:
                return float(probe / felt)
    return 1.0


def _starts(problem: FitProblem, unguessed: list[InputError]) -> Iterator[Floats]:
    """Ever more laborious places to start from."""
    yield (start := _first_guess(problem, unguessed))
    if any(_is_given(problem, unknown) for unknown in problem.unknowns):
        yield (start := _first_guess(_without_starts(problem), unguessed))
    if problem.unknowns:
        yield from _search(problem, start)


def _is_given(problem: FitProblem, unknown: Variable) -> bool:
    return unknown.name in problem.targets[unknown.curves[0]].given


def _without_starts(problem: FitProblem) -> FitProblem:
    """The same as if the user had given no value for any unknown."""
    targets = []
    for index, target in enumerate(problem.targets):
        free = problem.free(index)
        kept = {name: value for name, value in target.values.items() if name not in free}
        values = known_values(problem.model, kept)
        targets.append(replace(target, given=set(target.given) - free, values=values))
    return replace(problem, targets=targets)


def _first_guess(problem: FitProblem, unguessed: list[InputError]) -> Floats:
    """For each unknown the user's value, else the model's guess, else a usual value."""
    model, guesses = problem.model, {}
    if model.guess:
        # A guess may count on any value but those of the model's usual unknowns.
        assumed = typical_values(p for p in model.parameters if p.name not in model.unknowns)
        cases, firsts = list[Case](), []
        for index, target in enumerate(problem.targets):
            firsts.append(len(cases))
            cases += [
                replace(case, values={**assumed, **case.values}, free=problem.free(index))
                for case in target.cases()
            ]
        wanted = {u.curves[0] for u in problem.unknowns if not _is_given(problem, u)}
        try:
            with calling(model):
                guesses = {i: dict(model.guess(among(cases, firsts[i]))) for i in wanted}
        except InputError as error:
            unguessed.append(error)
    return np.array([_start(problem, u, guesses.get(u.curves[0], {})) for u in problem.unknowns])


def among(cases: Sequence[Case], index: int) -> Case:
    """One of `cases`, with the rest as its others."""
    return replace(cases[index], others=(*cases[:index], *cases[index + 1 :]))


def _start(problem: FitProblem, unknown: Variable, guess: Values) -> float:
    target, parameter = problem.targets[unknown.curves[0]], unknown.parameter
    given = target.values[unknown.name] if _is_given(problem, unknown) else None
    fallback = (target.time[-1] - target.time[0]) / 2 if parameter.unit == "s" else 1.0
    choices = given, guess.get(unknown.name), parameter.default, parameter.typical, fallback
    value = next(float(x) for x in choices if isinstance(x, Real) and math.isfinite(x))
    return min(max(value, parameter.bounds[0]), parameter.bounds[1])


def _search(problem: FitProblem, start: Floats) -> list[Floats]:
    """The most promising of many points around `start`, in a Latin hypercube."""
    random = np.random.default_rng(0)
    count = SEARCHED * len({unknown.name for unknown in problem.unknowns})
    spreads = [
        _spread(problem, unknown, value, random.permutation(np.linspace(-1, 1, count)))
        for unknown, value in zip(problem.unknowns, start, strict=True)
    ]
    points = np.transpose(spreads)
    sizes = np.concatenate([np.full(len(t.measured), t.size) for t in problem.targets])
    project = Projection(problem, 1 / sizes)
    measured = project(problem.measured)

    def mismatch(point: Floats) -> float:
        """Of the shape above all, since a wrong height is quickly mended."""
        attempt = attempt_at(problem, point)
        output = project(attempt.output) if attempt else 0 * measured
        if (overlap := output @ measured) <= 0 or not (power := output @ output):
            return math.inf
        gain = overlap / power
        return float(np.sum((measured - gain * output) ** 2) * (1 + math.log10(gain) ** 2))

    return sorted(points, key=mismatch)[:RESTARTS]


def _spread(problem: FitProblem, unknown: Variable, start: float, shares: Floats) -> Floats:
    """A value for each of `shares`, which run from −1 to 1."""
    parameter, time = unknown.parameter, problem.targets[unknown.curves[0]].time
    low, high = parameter.bounds
    size = usual_size(parameter, start, time) or 1.0
    if is_signed(parameter) and parameter.unit == "s":
        values = time[0] + np.ptp(time) * shares**2
    elif high - low < 10 * size:
        values = low + (high - low) * (shares + 1) / 2
    elif is_signed(parameter):
        values = start + 3 * size * shares
    else:
        values = size * 10 ** (DECADES * shares * np.abs(shares))
    return np.clip(values, low, high)


def _is_convincing(problem: FitProblem, solution: Solution) -> bool:
    """Whether little is left of each curve but its noise, so that a search would be wasted."""
    for target, rows in zip(problem.targets, problem.rows, strict=True):
        residuals, left = solution.residuals[rows], solution.scatter[rows][0]
        if left > 0.02 * target.size and left > 1.5 * jitter(residuals):
            return False
    return solution.settled and bool(solution.jacobian.any() or not problem.unknowns)


def _is_found_twice(problem: FitProblem, solutions: Sequence[Solution]) -> bool:
    """Whether two starts led to the same best fit, and one that follows most of the curve."""
    costs = sorted(_cost(problem, solution) for solution in solutions)
    return len(costs) > 1 and costs[1] - costs[0] < 1e-4 and costs[0] < math.log(0.1)


def _cost(problem: FitProblem, solution: Solution) -> float:
    """The mean logarithm of the scatter, as a share of each curve's size."""
    pairs = zip(problem.targets, problem.rows, strict=True)
    return float(np.mean([math.log(solution.scatter[rows][0] / t.size) for t, rows in pairs]))
