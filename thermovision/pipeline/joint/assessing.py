"""From the solution to each film's resistance, and to what its uncertainty is made of."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from thermovision.core.arrays import Floats
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.errors import InputError
from thermovision.core.progress import Progress
from thermovision.core.quantity import format_number
from thermovision.modelling.fitting import Fit
from thermovision.modelling.registry import find_model
from thermovision.modelling.uncertainty import RECTANGULAR
from thermovision.pipeline.assessment import Assessment, Assumption
from thermovision.pipeline.estimates import SCATTER
from thermovision.pipeline.joint import disturbances as disturbed
from thermovision.pipeline.joint.curves import run_fits, shared_values
from thermovision.pipeline.joint.faults import (
    disturbances_found,
    negative_resistances,
    unusual_values,
    value_setting,
)
from thermovision.pipeline.joint.forecast import (
    HEATER_NOISE,
    Films,
    as_predicted,
    next_steps,
    of_a_warm_start,
    of_the_air,
)
from thermovision.pipeline.joint.gaussian import Cause, LinearSystem
from thermovision.pipeline.joint.observation import (
    GAIN,
    HEATER,
    RESISTANCE,
    Observation,
)
from thermovision.pipeline.joint.priors import FREE, UNEXPLAINED, Basis, observe
from thermovision.pipeline.joint.solving import JointSolution, blocks, solve
from thermovision.pipeline.joint.tolerances import TIMING, Measured

NOISE = "noise"
_OF_A_SPECIMEN = ("rig", "material", "specimen")
_FROM_THE_CURVES = {
    NOISE: "Noise of the sensors",
    SCATTER: "Other scatter between runs",
    disturbed.AIR_SWING: "Swinging air temperature",
    disturbed.AIR_DRIFT: "Drifting air temperature",
    disturbed.WARM_START: "Warm start, or settling",
    disturbed.HUM: "Mains hum",
    disturbed.WANDER: "Slow noise",
    disturbed.MISFIT: "Shape that the model lacks",
}


@dataclass(frozen=True, eq=False)
class Error:
    """The covariance of the films' resistances that one source gives."""

    source: str
    of_one_run: bool  # so that more runs would average it away
    covariance: Floats


@dataclass(frozen=True, eq=False)
class JointFit:
    films: tuple[str, ...]  # the specimens' names
    resistances: Floats  # m²·K/W
    errors: tuple[Error, ...] = field(repr=False)
    runs: Mapping[str, Fit] = field(repr=False)  # each run's part, by the name that it was given
    assessment: Assessment
    warnings: tuple[Diagnostic, ...]  # beside the assessment's faults


def fit_together(
    curves: Sequence[Measured], heaters: Sequence[Measured], forecast: bool, progress: Progress
) -> JointFit:
    """Fit `curves`, of which a run's stand together. `heaters` are curves that might be added."""
    observations, bases = observed(curves)
    exact = all(each.settings.assume == "exact" for each in curves)
    try:
        solution = solve(observations, exact, progress.part(0, 0.8))
    except (np.linalg.LinAlgError, OverflowError) as error:
        remedy = "Check the values and their units, and exclude any run that has gone wrong."
        raise InputError(None, "The fit of all runs found no solution.", remedy) from error
    names, films = films_of(solution)
    assessment = assess(solution, bases, exact, observed(heaters)[0] if forecast else None)
    if not exact:
        faults = *disturbances_found(solution), *unusual_values(solution, bases)
        assessment = replace(assessment, faults=faults)
    text = (
        "The fit of all runs was still moving when it stopped, so its values and intervals may be "
        "off. Check the values and their units, and exclude any run that has gone wrong."
    )
    warnings: tuple[Diagnostic, ...] = (
        () if solution.settled else (Diagnostic(text, "not_converged", "serious"),)
    )
    warnings += tuple(
        negative_resistances(names, films.values, solution.posterior.covariance(films.slopes))
    )
    errors = tuple(_errors(solution, films))
    return JointFit(names, films.values, errors, run_fits(solution), assessment, warnings)


def assess_plan(
    curves: Sequence[Measured],
    heaters: Sequence[Measured],
    noise: float,
    *,
    shielded: bool,
    rested: bool,
    progress: Progress,
) -> Assessment:
    """As `fit_together` would assess these curves, if they had this `noise` in K."""
    observations, bases = observed(curves)
    exact = all(each.settings.assume == "exact" for each in curves)
    predicted = []
    for done, each in enumerate(observations):
        progress.update(done / len(observations))
        predicted.append(
            as_predicted(each, HEATER_NOISE if each.kind == HEATER else noise, {}, exact)
        )
    system = LinearSystem(blocks(predicted))
    scales = of_the_air(system, bases) if shielded else {}
    solution = JointSolution(
        predicted, system.solve(scales | (of_a_warm_start(system) if rested else {}))
    )
    found = assess(solution, bases, exact, observed(heaters)[0])
    typical = [
        replace(a, source="typical") if a.source == "measured" else a for a in found.assumptions
    ]
    return replace(found, assumptions=tuple(typical))


def observed(curves: Sequence[Measured]) -> tuple[list[Observation], dict[Cause, Basis]]:
    pairs = [observe(each, find_model(str(each.settings.name))) for each in curves]
    return [curve for curve, _ in pairs], {c: b for _, bases in pairs for c, b in bases.items()}


def films_of(solution: JointSolution) -> tuple[tuple[str, ...], Films]:
    mean = solution.posterior.mean
    curves = {
        e.curve.owners["specimen"]: e.curve for e in solution.curves if RESISTANCE in e.curve.limits
    }
    values = [curve.values_at(mean, _OF_A_SPECIMEN)[RESISTANCE] for curve in curves.values()]
    slopes = [curve.slopes(mean, _OF_A_SPECIMEN)[RESISTANCE] for curve in curves.values()]
    return tuple(curves), Films(np.array(values), slopes)


def assess(
    solution: JointSolution,
    bases: Mapping[Cause, Basis],
    exact: bool,
    heaters: Sequence[Observation] | None,
) -> Assessment:
    """With no faults named yet. If `heaters` is None, no next step is sought."""
    _, films = films_of(solution)
    steps = () if exact or heaters is None else next_steps(solution, bases, films, heaters)
    assumptions = sorted(_assumptions(solution, bases, films), key=lambda each: -each.share)
    interval = films.interval(solution.posterior)
    return Assessment(interval, tuple(assumptions), steps, (), shared_values(solution), exact)


def _source(cause: Cause) -> str:
    if cause.part == UNEXPLAINED:
        return SCATTER
    if cause.part == FREE or cause.name in (disturbed.BASELINE, disturbed.DRIFT):
        return NOISE  # what is free is known only as well as the noise lets it be
    return f"{cause.part.split()[0]} {GAIN}" if cause.name == GAIN else cause.name


def _errors(solution: JointSolution, films: Films) -> Iterator[Error]:
    by_cause, noise = solution.posterior.errors(films.slopes)
    sums = {(NOISE, True): noise}
    for cause, covariance in by_cause.items():
        key = _source(cause), cause.level == "run" or cause.part == FREE
        sums[key] = sums.get(key, 0.0) + covariance
    return (Error(*key, covariance) for key, covariance in sums.items())


def _assumptions(
    solution: JointSolution, bases: Mapping[Cause, Basis], films: Films
) -> Iterator[Assumption]:
    variances: dict[str, Floats] = {}
    for error in _errors(solution, films):
        variances[error.source] = variances.get(error.source, 0.0) + error.covariance.diagonal()
    whole, scales = sum(variances.values()), solution.posterior.scales
    for source, variance in variances.items():
        share = float(np.mean(variance / whole))
        causes = [cause for cause in scales if _source(cause) == source and cause.part != FREE]
        levels = tuple(dict.fromkeys(cause.level for cause in causes)) or ("run",)
        if source in _FROM_THE_CURVES:
            size = _measured_size(solution, source)
            yield Assumption(source, _FROM_THE_CURVES[source], "measured", size, levels, share)
        elif variance.max() > 0:
            own = [bases[cause] for cause in causes]
            first, name = own[0], causes[0].name
            size = _size(own, [scales[cause] if cause.latitude else 1.0 for cause in causes])
            is_free = any(cause.name == name and cause.part == FREE for cause in scales)
            has_value = not is_free and name not in (GAIN, *TIMING)
            is_alike = (
                len({e.curve.values[name] for e in solution.curves if name in e.curve.limits}) == 1
            )
            value = (
                _printed(first, first.value, 4) + " "
                if has_value and is_alike and first.value
                else ""
            )
            key = TIMING.get(name, name)
            yield Assumption(
                source,
                first.parameter.quantity.label,
                "stated" if first.is_stated else "typical",
                value + size,
                levels,
                share,
                "" if source == f"{HEATER} {GAIN}" else f"model.tolerances.{key}",
                value_setting(name) if has_value and any(b.is_usual for b in own) else "",
            )


def _size(bases: Sequence[Basis], scales: Sequence[float]) -> str:
    """The half-width of all of a value's errors together."""
    pairs = [(basis.tolerance, scale) for basis, scale in zip(bases, scales, strict=True)]
    if any(tolerance.absolute for tolerance, _ in pairs):
        size = math.hypot(*(t.half_width(bases[0].value) * scale for t, scale in pairs))
        return f"± {_printed(bases[0], size, 2)}"
    size = math.hypot(*(tolerance.relative * scale for tolerance, scale in pairs))
    if size > 1 / RECTANGULAR:
        return f"within a factor of {float(f'{math.exp(size):.2g}'):g}"
    return f"± {float(f'{100 * size:.2g}'):g} %"


def _printed(basis: Basis, value: float, digits: int) -> str:
    quantity = basis.parameter.quantity
    rounded = float(f"{quantity.shown(value):.{digits}g}")
    return f"{format_number(rounded)} {quantity.display_unit}".strip()


def _measured_size(solution: JointSolution, source: str) -> str:
    curves = [each for each in solution.curves if each.curve.kind != HEATER] or solution.curves
    if source == SCATTER:
        return ""
    scales = solution.posterior.scales
    variances = [
        each.noise**2
        if source == NOISE
        else sum(
            np.var(x) * scales[u.cause] ** 2
            for u, x in each.shapes.items()
            if u.cause.name == source
        )
        for each in curves
    ]
    if source == disturbed.HUM:  # whose prior is only a wide guess
        variances = [np.var(each.part(solution.posterior.mean, source)) for each in curves]
    size = 1e3 * math.sqrt(np.mean(variances))
    return f"{float(f'{size:.2g}'):g} mK rms" if size >= 0.1 else "under 0.1 mK rms"
