"""Finding where to start: from the model's guess, and by a coarse search where that fails."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from thermovision.core.arrays import Floats
from thermovision.core.errors import InputError
from thermovision.modelling.axes import Axis, is_signed, usual_size
from thermovision.modelling.calling import calling
from thermovision.modelling.contract import Case, Values
from thermovision.modelling.problem import Problem, Variable
from thermovision.modelling.solver import Projection, Solution, attempt_at, solve
from thermovision.modelling.values import typical_values

SEARCHED = 30  # points for each unknown
DECADES = 3  # searched on either side of the start
RESTARTS = 4


def best_solution(problem: Problem) -> tuple[Solution, tuple[str, ...]]:
    """The best fit that can be found, and a warning if the model's own guess broke."""
    try:
        guesses, warnings = _guesses(problem), []
    except InputError as error:
        guesses = {}
        warnings = [f"The fit searched for its start, since the model had no guess. {error.cause}"]
    start = np.array([_start(problem, unknown, guesses) for unknown in problem.unknowns])
    solutions, refusals = [], []
    for point in _starts(problem, start):
        try:
            axes = [
                axis_of(problem, u, point, x) for u, x in zip(problem.unknowns, point, strict=True)
            ]
            solutions.append(solve(problem, axes, point))
        except InputError as error:
            refusals.append(error)
            continue
        if _is_convincing(problem, solutions[-1]) or _is_found_twice(problem, solutions):
            break
    if not solutions:
        raise refusals[0]
    return min(solutions, key=lambda solution: _cost(problem, solution)), tuple(warnings)


def axis_of(problem: Problem, variable: Variable, point: Floats, value: float) -> Axis:
    """The axis for a variable that is now at `value`, with the unknowns at `point`."""
    time = problem.targets[variable.curves[0]].time
    size = usual_size(variable.parameter, value, time) or _felt_size(problem, variable, point)
    return Axis.around(variable.parameter, value, size)


def _felt_size(problem: Problem, variable: Variable, point: Floats) -> float:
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


def _guesses(problem: Problem) -> dict[int, Values]:
    """The model's guess for each curve that an unknown takes its start from."""
    model = problem.model
    if not model.guess:
        return {}
    # A guess may count on any value but those of the model's usual unknowns.
    assumed = typical_values(p for p in model.parameters if p.name not in model.unknowns)
    cases = [target.case() for target in problem.targets]
    cases = [replace(case, values={**assumed, **case.values}) for case in cases]
    with calling(model):
        leaders = {unknown.curves[0] for unknown in problem.unknowns}
        return {index: dict(model.guess(among(cases, index))) for index in leaders}


def among(cases: Sequence[Case], index: int) -> Case:
    """One of `cases`, with the rest as its others."""
    return replace(cases[index], others=(*cases[:index], *cases[index + 1 :]))


def _start(problem: Problem, unknown: Variable, guesses: dict[int, Values]) -> float:
    """The user's value, else the model's guess, else a usual value."""
    index, parameter = unknown.curves[0], unknown.parameter
    target = problem.targets[index]
    given = target.values[unknown.name] if unknown.name in target.given else None
    guessed = guesses.get(index, {}).get(unknown.name)
    fallback = np.ptp(target.time) / 2 if parameter.unit == "s" else 1.0
    for value in given, guessed, parameter.default, parameter.typical:
        if isinstance(value, int | float | np.number) and math.isfinite(value):
            return min(max(float(value), parameter.bounds[0]), parameter.bounds[1])
    return float(np.clip(fallback, *parameter.bounds))


def _starts(problem: Problem, start: Floats) -> Iterator[Floats]:
    """The first guess, and then the most promising of a scatter of points around it."""
    yield start
    if not problem.unknowns:
        return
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

    yield from sorted(points, key=mismatch)[:RESTARTS]


def _spread(problem: Problem, unknown: Variable, start: float, shares: Floats) -> Floats:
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


def _is_convincing(problem: Problem, solution: Solution) -> bool:
    """Whether little is left of each curve but its noise, so that a search would be wasted."""
    for target, rows in zip(problem.targets, problem.rows, strict=True):
        residuals, left = solution.residuals[rows], solution.scatter[rows][0]
        noise = np.sqrt(np.mean(np.diff(residuals) ** 2) / 2) if len(residuals) > 1 else 0
        if left > 0.02 * target.size and left > 1.5 * noise:
            return False
    return solution.settled and bool(solution.jacobian.any() or not problem.unknowns)


def _is_found_twice(problem: Problem, solutions: Sequence[Solution]) -> bool:
    """Whether two starts led to the same best fit, and one that follows most of the curve."""
    costs = sorted(_cost(problem, solution) for solution in solutions)
    return len(costs) > 1 and costs[1] - costs[0] < 1e-4 and costs[0] < math.log(0.1)


def _cost(problem: Problem, solution: Solution) -> float:
    """The mean logarithm of the scatter, as a share of each curve's size."""
    pairs = zip(problem.targets, problem.rows, strict=True)
    return float(np.mean([math.log(solution.scatter[rows][0] / t.size) for t, rows in pairs]))
