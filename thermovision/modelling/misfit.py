"""Whether the residuals have a shape that the model lacks, and how much that matters.

The test of its size is how far the results move when the fit leans on one half of the points:
the early or the late ones, and in a picture also the warm or the cool blocks.
"""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from thermovision.core.arrays import Floats, Mask
from thermovision.core.diagnostics import Diagnostic, Severity
from thermovision.core.quantity import format_number
from thermovision.modelling.axes import is_signed
from thermovision.modelling.noise import Noise
from thermovision.modelling.problem import FitProblem
from thermovision.modelling.solver import Solution, jitter, robust_scatter
from thermovision.modelling.values import in_words, plain_name

MISFIT = "misfit"  # the diagnostic's code, and the line in a budget
NEGLIGIBLE = 3e-4  # of a curve's size: a misfit that a numerical model may have by itself
SMALL, LARGE, GROSS = 0.005, 0.02, 0.1  # likewise
HARMLESS, SLIGHT, GRAVE = 0.01, 0.02, 0.15  # how far it moves a result, as a share of that
WILD = 7  # standard deviations
SMOOTH = 5  # residuals over their steps; noise that correlates by 0.95 reaches 3
OTHER_HALF = 0.1  # its weight: with none, a half would often leave an unknown undetermined


def shaped_curves(problem: FitProblem, solution: Solution, noises: tuple[Noise, ...]) -> list[int]:
    """The curves whose residuals are more than noise, even correlated noise."""
    shaped = []
    for index, (target, noise) in enumerate(zip(problem.targets, noises, strict=True)):
        residuals, share = solution.residuals[problem.rows[index]], _share(problem, solution, index)
        if share < NEGLIGIBLE:
            continue
        wild = _wild(residuals, LARGE * target.size)
        in_a_row = (wild[:-2] & wild[1:-1] & wild[2:]).any()
        gross = share > max(GROSS, 3 * jitter(residuals) / target.size)
        if (
            in_a_row
            or gross
            or _is_smooth(residuals)
            or target.has_shape(residuals, noise, share > LARGE)
        ):
            shaped.append(index)
    return shaped


def half_shifts(problem: FitProblem, solution: Solution) -> dict[str, Floats]:
    """How the unknowns, then the baselines and drifts, move with the weight on each half."""
    weights = solution.project.weights
    slopes = solution.jacobian * weights / solution.stretches[:, None]
    design = np.vstack([slopes, solution.project.basis])
    lengths = np.linalg.norm(design, axis=1) + 1e-100
    design /= lengths[:, None]
    halves = [target.halves() for target in problem.targets]

    def shift(name: str) -> Floats:
        inside = [
            each.get(name, np.ones(len(target.measured), bool))
            for each, target in zip(halves, problem.targets, strict=True)
        ]
        leaning = design * np.where(np.concatenate(inside), 1.0, OTHER_HALF)
        inverse = np.linalg.pinv(leaning @ design.T, 1e-9, hermitian=True)
        return inverse @ (leaning @ (solution.residuals * weights)) / lengths

    return {name: shift(name) for name in dict.fromkeys(name for each in halves for name in each)}


def misfit_warnings(
    problem: FitProblem, solution: Solution, shaped: list[int], ranges: Mapping[str, float]
) -> Iterator[Diagnostic]:
    """One warning for all `shaped` curves, unless it is harmless; and the wild points of the rest.

    `ranges` is how far each result moves between the halves, in its own unit.
    """
    for index, target in enumerate(problem.targets):
        wild = _wild(solution.residuals[problem.rows[index]], LARGE * target.size)
        if index not in shaped and problem.loss == "squares" and wild.any():
            text = (
                f"{wild.sum()} of the {len(wild)} points{_which(problem, [index])} lie far from "
                "the fit, and pull on it. A robust loss (--loss cauchy) would discount them."
            )
            yield Diagnostic(text, "wild_points", setting="model.loss")
    if not shaped:
        return
    share = max(_share(problem, solution, index) for index in shaped)
    moves = {
        unknown: ranges[unknown.label] / value
        for unknown, value in zip(problem.unknowns, solution.point, strict=True)
        if value > 0
        and not is_signed(unknown.parameter)
        and unknown.name not in problem.model.nuisances
    }
    # A model lists first what it is there to measure, and a material's properties have a range.
    leading = [x for n, (u, x) in enumerate(moves.items()) if not n or u.parameter.plausible[0] > 0]
    named = {plain_name(problem.model, unknown.label): move for unknown, move in moves.items()}
    # Without a baseline the level is the signal, and a steady curve's range says nothing of that.
    severity = _severity(share if problem.model.baseline or not leading else 0.0, leading)
    if not severity:
        return
    text = (
        f"The residuals{_which(problem, shaped)} have a shape that the model lacks (their RMS is "
        f"{_percent(share)} % of the signal). {_consequence(named, severity)}"
    )
    yield Diagnostic(text, MISFIT, severity, setting="model.window")


def _severity(share: float, moves: list[float]) -> Severity | None:
    """From the residuals' share of the signal, and the relative moves of the leading results."""
    if share > 2 * LARGE or max(moves, default=0) > GRAVE:
        return "serious"
    if share < SMALL and max(moves, default=0) < HARMLESS:
        return None
    return "note" if share < LARGE and max(moves, default=math.inf) < SLIGHT else "warning"


def _consequence(moves: Mapping[str, float], severity: Severity) -> str:
    remedy = "Check the fixed values and the start, or try another model or window."
    if not moves:
        return f"The values may be biased. {remedy}"
    sizes = [f"{name} by {_percent(move)} %" for name, move in moves.items()]
    moved = f"Between the halves of the record it moves {in_words(sizes[:3])}"
    if severity == "note":
        return f"The effect is small. {moved}, which the uncertainties include."
    if severity == "warning":
        return f"{moved}, which the uncertainties include. {remedy}"
    return f"{moved}. The model does not suit the data, and the values may be far off. {remedy}"


def _percent(share: float) -> str:
    return format_number(float(f"{100 * share:.2g}"))


def _share(problem: FitProblem, solution: Solution, index: int) -> float:
    """A curve's RMS residual over its size, or over its whole range if the window is level."""
    residuals, target = solution.residuals[problem.rows[index]], problem.targets[index]
    size = (
        target.size if target.baseline else max(np.ptp(target.series.known().values), target.size)
    )
    return math.sqrt(np.mean(residuals**2)) / size


def _which(problem: FitProblem, curves: list[int]) -> str:
    names = [target.name for target in problem.targets]
    if all(names) and len(set(names)) == len(names):
        return f" of {in_words(names[index] for index in curves)}"
    numbers = in_words(str(index + 1) for index in curves)
    return f" of curve{'s' * (len(curves) > 1)} {numbers}" if len(names) > 1 else ""


def _is_smooth(residuals: Floats) -> bool:
    """Whether most of them lie on a smooth line far from 0, whatever a few wild points do."""
    rank = 3 * (len(residuals) - 1) // 4
    size, steps = (
        np.partition(np.abs(x), rank)[rank] for x in (residuals, np.diff(residuals, append=0))
    )
    return bool(size > SMOOTH * steps > 0)


def _wild(residuals: Floats, least: float) -> Mask:
    large = np.abs(residuals) > least
    return large & (np.abs(residuals) > WILD * robust_scatter(residuals)) if large.any() else large
