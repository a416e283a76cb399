"""The interval to expect after one change to the experiment, from the linearised fit."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from thermovision.core.arrays import Floats
from thermovision.core.quantity import COVERAGE
from thermovision.pipeline.assessment import Step
from thermovision.pipeline.joint.disturbances import AIR_DRIFT, AIR_SWING, WARM_START
from thermovision.pipeline.joint.gaussian import (
    LEAST_FOLLOWED,
    LEAST_SCALE,
    Block,
    Cause,
    LinearSystem,
    Posterior,
    Unknown,
)
from thermovision.pipeline.joint.observation import DELAY, GAIN, OVERRUN, Observation, Point
from thermovision.pipeline.joint.priors import Basis
from thermovision.pipeline.joint.solving import JointSolution, Linearised, blocks

HEATER_NOISE = 0.02  # K
_REMEDIED = 0.2  # of an error is left after its remedy
_WORTH_IT = 0.97  # of the present interval, at most


@dataclass(frozen=True, eq=False)
class Films:
    """The resistances, and their slopes by the unknowns."""

    values: Floats
    slopes: Sequence[Mapping[Unknown, float]]

    def interval(self, posterior: Posterior) -> float:
        """The median film's expanded uncertainty over its resistance."""
        deviations = np.sqrt(posterior.covariance(self.slopes).diagonal())
        return float(np.median(COVERAGE * deviations / np.abs(self.values)))


def next_steps(
    solution: JointSolution,
    bases: Mapping[Cause, Basis],
    films: Films,
    heaters: Sequence[Observation],
) -> tuple[Step, ...]:
    """The changes that would narrow the interval, the best first.

    `heaters` are the curves that each specimen's heater would give, if it gives none yet.
    """
    now = films.interval(solution.posterior)
    changes = [*_smaller_errors(solution, bases), *_more_data(solution, heaters)]
    steps = [Step(code, action, films.interval(after), key) for code, action, key, after in changes]
    return tuple(
        sorted((s for s in steps if s.interval < _WORTH_IT * now), key=lambda s: s.interval)
    )


def of_the_air(system: LinearSystem, bases: Mapping[Cause, Basis]) -> dict[Cause, float]:
    """The scales in a closed box, which also steadies what the model says varies by run."""
    steadied = [c for c in bases if c.level == "run" and c.name not in (GAIN, DELAY, OVERRUN)]
    moving = [c for c in system.causes if c.name in (AIR_SWING, AIR_DRIFT)]
    following = [c for c in bases if c.leader in steadied]
    return dict.fromkeys(moving + steadied, LEAST_SCALE) | dict.fromkeys(following, LEAST_FOLLOWED)


def of_a_warm_start(system: LinearSystem) -> dict[Cause, float]:
    """The scales for a block that has rested."""
    return {cause: LEAST_SCALE for cause in system.causes if cause.name == WARM_START}


Change = tuple[str, str, str, Posterior]  # its code, the action, the setting, and the outcome


def _smaller_errors(solution: JointSolution, bases: Mapping[Cause, Basis]) -> Iterator[Change]:
    system, scales = solution.posterior.system, solution.posterior.scales

    for code, action, absent in (
        ("shield", "Close the rig in a box, against moving air", of_the_air(system, bases)),
        ("rest", "Let the block rest longer between runs", of_a_warm_start(system)),
    ):
        yield code, action, "", system.solve(scales | absent)
    remedies = {c.name: b.tolerance.remedy for c, b in bases.items() if b.tolerance.remedy}
    for name, remedy in remedies.items():
        mended = {c: _REMEDIED * min(size, 1) for c, size in scales.items() if c.name == name}
        yield name, remedy, f"model.tolerances.{name}", system.solve(scales | mended)


def _more_data(solution: JointSolution, heaters: Sequence[Observation]) -> Iterator[Change]:
    posterior, present = solution.posterior, blocks(solution.curves)
    runs = list({each.curve.owners["run"]: each.curve.owners for each in solution.curves}.values())
    scales = posterior.scales
    is_remounted = len({run["mounting"] for run in runs}) == len(runs)
    is_repeated = len({run["specimen"] for run in runs}) < len(runs)

    def outcome(changed: Sequence[Block]) -> Posterior:
        system = LinearSystem(changed)
        # The air is taken to reach the heater as it does the sensor.
        like_the_sensor = {c: scales.get(c._replace(part="contact"), 1.0) for c in system.causes}
        return system.solve(like_the_sensor | scales)

    pairs = list(zip(present, runs, strict=True))
    if not is_remounted:
        apart = [_owned_by(block, {"mounting": run["run"]}) for block, run in pairs]
        yield (
            "remount",
            "Take the stack apart and remount it for each run",
            "mounting",
            outcome(apart),
        )
    fresh = ("run", "mounting") if is_remounted else ("run",)
    again = [_owned_by(block, dict.fromkeys(fresh, f"{run['run']} again")) for block, run in pairs]
    action = "Double the number of runs" if is_repeated else "Run each specimen a second time"
    yield "more_runs", action + ", remounting for each" * is_remounted, "", outcome(present + again)
    if heaters:
        added = {
            each.owners["specimen"]: as_predicted(each, HEATER_NOISE, posterior.mean).block()
            for each in heaters
        }
        both = [
            block
            + _owned_by(
                added[run["specimen"]], {level: run[level] for level in ("run", "mounting")}
            )
            if run["specimen"] in added
            else block
            for block, run in pairs
        ]
        action = "Log the heater's own temperature"
        yield "heater_temperature", action, "contact.heater.temperature", outcome(both)


def as_predicted(curve: Observation, noise: float, point: Point, exact: bool = False) -> Linearised:
    """A curve that has not been measured, as if it had come out just as the model says."""
    values = curve.predict(curve.within_limits(curve.values), curve.series.time)
    linearised = Linearised(replace(curve, series=replace(curve.series, values=values)), noise)
    if not exact:
        linearised.allow_for_disturbances()
    linearised.move_to(point)
    return linearised


def _owned_by(block: Block, owners: Mapping[str, str]) -> Block:
    """The same data as if they were of another run or mounting."""
    unknowns = [u._replace(owner=owners.get(u.cause.level, u.owner)) for u in block.unknowns]
    return Block(unknowns, block.gram, block.pull)
