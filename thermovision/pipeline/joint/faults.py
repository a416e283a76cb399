"""The faults of a rig that its curves show."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from thermovision.core.arrays import Floats
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.quantity import COVERAGE, format_number
from thermovision.pipeline.joint.disturbances import AIR_DRIFT, AIR_SWING, HUM, WANDER, WARM_START
from thermovision.pipeline.joint.gaussian import Cause
from thermovision.pipeline.joint.observation import HEATER, Observation
from thermovision.pipeline.joint.priors import Basis
from thermovision.pipeline.joint.solving import JointSolution, Linearised

_CONVINCING = 3.0  # in the log of the evidence: odds of 20 to 1
_WARM = 2.3  # standard deviations: chance gives as much once in a hundred
_ODD = 8.0  # times the upper quartile of the other runs' straying
_FAR = 3.5  # standard deviations of a prior
_ALLOWED = "The fit allows for it."
_SAID = {
    AIR_SWING: "The air's temperature swings, as under air conditioning, by about {size} K rms at "
    f"the sensor. {_ALLOWED} A closed box around the rig would stop it.",
    AIR_DRIFT: "The air's temperature drifts, by about {size} K at the sensor during a run. "
    f"{_ALLOWED} A closed box around the rig would slow it.",
    WARM_START: "The block was still cooling from an earlier heating, by about {size} K during a "
    f"run. {_ALLOWED} Let it rest longer between runs.",
    HUM: "A steady oscillation of {size} K rms, such as mains hum that beats with the logger's "
    f"rate, is in {{count}}. {_ALLOWED} Twist and shield the sensor's leads, or let the logger "
    "integrate over a whole mains cycle.",
}


def disturbances_found(solution: JointSolution) -> Iterator[Diagnostic]:
    """Each disturbance without which the curves are far less likely."""
    mean = solution.posterior.mean
    curves = [each for each in solution.curves if each.curve.kind != HEATER] or solution.curves

    def size(name: str, among: Sequence[Linearised] = curves) -> float:
        spread = np.std if name in (AIR_SWING, HUM) else np.ptp
        return math.sqrt(np.mean([spread(each.part(mean, name)) ** 2 for each in among]))

    def found(name: str, among: Sequence[Linearised] = curves) -> Diagnostic:
        count = f"{len(among)} of the {len(curves)} runs" if len(curves) > 1 else "the run"
        text = _SAID[name].format(size=format_number(size(name, among), 2), count=count)
        return Diagnostic(text, name)

    shown = [name for name in (AIR_SWING, AIR_DRIFT) if support(solution, name) > _CONVINCING]
    if not shown and support(solution, AIR_SWING, AIR_DRIFT) > _CONVINCING:
        shown = [AIR_DRIFT]  # a short record cannot tell the two apart
    shown += [WARM_START] * (warmth(solution) > _WARM)
    noise = np.median([each.noise for each in curves])
    yield from (found(name) for name in shown if size(name) > noise)
    humming = [each for each in curves if each.part(mean, HUM).any()]
    if len(humming) >= max(len(curves) / 4, 1):
        yield found(HUM, humming)


def support(solution: JointSolution, *names: str) -> float:
    """By how much the log of the evidence falls if these disturbances are taken to be absent."""
    posterior = solution.posterior
    causes = {cause for cause in posterior.system.causes if cause.name in names}
    if not causes:
        return 0.0
    without = posterior.system.learn(posterior.scales, rounds=12, without=causes)
    return posterior.evidence() - without.evidence(causes)


def warmth(solution: JointSolution) -> float:
    """How far the block is cooling in the mean of all runs, in standard deviations.

    Single runs say little, since air that has just changed leaves the same trace, of either sign.
    """
    posterior = solution.posterior
    for unknown in posterior.mean:
        if (unknown.cause.name, unknown.cause.level) == (WARM_START, "rig"):
            unbiased = posterior.system.solve(posterior.scales | {unknown.cause: 10.0})
            return unbiased.mean[unknown] / math.sqrt(unbiased.covariance([{unknown: 1.0}])[0, 0])
    return 0.0


def odd_curves(solution: JointSolution) -> dict[str, Diagnostic]:
    """By run, for each curve that strays from the fit far more than the others of its kind."""
    mean, found = solution.posterior.mean, {}
    strays = [(each, float(np.std(each.part(mean, WANDER)))) for each in solution.curves]
    for each, size in strays:
        kind = each.curve.kind
        others = [x for other, x in strays if other.curve.kind == kind and other is not each]
        if len(others) > 1 and size > max(_ODD * np.quantile(others, 0.75), each.noise / 2):
            found[each.curve.owners["run"]] = Diagnostic(
                f"It stands apart from its repeats: its {kind} curve strays from theirs by "
                f"{format_number(size, 2)} K rms. It counts for less; exclude it if you find a "
                "fault in it.",
                "odd_run",
                setting="exclude",
            )
    return found


def unusual_values(solution: JointSolution, bases: Mapping[Cause, Basis]) -> Iterator[Diagnostic]:
    """The values that the curves put far outside their tolerances, each at its worst."""
    mean = solution.posterior.mean
    worst: dict[str, tuple[float, Cause, Observation]] = {}
    for each in solution.curves:
        for effect in each.curve.effects:
            cause, distance = effect.unknown.cause, abs(mean[effect.unknown])
            # A usual value stands for any rig, and one that is better than usual is no fault.
            is_better = cause in bases and bases[cause].is_usual and mean[effect.unknown] < 0
            is_furthest = distance > worst.get(cause.name, (_FAR,))[0]
            if cause in bases and cause.level != "run" and is_furthest and not is_better:
                worst[cause.name] = distance, cause, each.curve
    for name, (_, cause, curve) in worst.items():
        basis = bases[cause]
        quantity, found = basis.parameter.quantity, curve.values_at(mean)[name]
        where = "" if cause.level == "rig" else f" for {curve.owners['specimen']}"
        expected = "usual" if basis.is_usual else "given"
        yield Diagnostic(
            f"{quantity.label}: the curves put it at {quantity.write(found, 2)}{where}, far from "
            f"the {expected} {quantity.write(curve.values[name], 2)}. Check that value and the "
            "rig. The cause may also be something that the model lacks.",
            "unusual_value",
            subject=quantity.label,
            setting=value_setting(name),
        )


def negative_resistances(
    names: Sequence[str], values: Floats, covariance: Floats
) -> Iterator[Diagnostic]:
    """An estimate may fall below 0 by chance, but not by more than its interval."""
    for name, value, variance in zip(names, values, covariance.diagonal(), strict=True):
        if value < -COVERAGE * math.sqrt(variance):
            yield Diagnostic(
                f"The resistance of {name} comes out below 0, which no film has. Check its "
                "thickness, heat capacity and coated sides, and the block that it lay on.",
                "negative_resistance",
                "serious",
                name,
                "film.heat_capacity",
            )


def value_setting(name: str) -> str:
    """The study's key that gives the parameter `name` its value."""
    return name.replace("_", ".", 1) if name.startswith("film_") else f"model.values.{name}"
