"""The likeliest values of all unknowns, by Gauss and Newton, and the sizes of their causes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import reduce
from itertools import groupby
from operator import add

import numpy as np

from thermovision.core.arrays import Floats
from thermovision.core.progress import Progress
from thermovision.pipeline.joint import disturbances
from thermovision.pipeline.joint.disturbances import HUM, Shapes
from thermovision.pipeline.joint.gaussian import Block, LinearSystem, Posterior, Scales, Unknown
from thermovision.pipeline.joint.observation import RESISTANCE, Observation, Point

_MOST_STEPS = 10
_SETTLED = 0.2  # standard uncertainties by which a result may still move
_MOST_FALL, _MOST_GROWTH = 2.5, 10.0  # of a positive value in one step
_PRECISION = 5e-5  # of a curve's size: no numerical model is better
_FIRST_PRECISIONS = 1e-2, 2e-3  # in the first steps
_WILD = 4.0  # standard deviations
_RUN_LENGTH = 8  # points whose mean shows whether the noise is correlated


class Linearised:
    """A curve's residuals as a linear function of the unknowns, near some point."""

    def __init__(self, curve: Observation, noise: float | None = None) -> None:
        self.curve = curve
        measured = curve.points.values
        self.at_first = curve.predict(curve.within_limits(curve.values))
        self.level = float(np.mean(measured - self.at_first)) * curve.model.baseline
        self._size = float(np.ptp(measured)) or 1.0
        jitter = 1.4826 * float(np.median(np.abs(np.diff(measured, 2)))) / math.sqrt(6)
        self.noise = max(noise or jitter, _PRECISION * self._size)
        self.shapes: Shapes = disturbances.baseline(curve)
        self._columns: Shapes = {}
        self._data = measured
        self._tame = np.ones(len(measured), bool)

    def allow_for_disturbances(self) -> None:
        curve = self.curve
        self.shapes |= disturbances.air(curve) | disturbances.warm_start(curve)
        self.shapes |= disturbances.misfit(curve, self.at_first)

    def move_to(self, point: Point) -> None:
        """Linearise about `point`."""
        curve, slopes = self.curve, self.curve.slopes(point)
        values = curve.values_at(point)
        within = curve.within_limits(values)
        here = curve.simplified.predict(within)
        self._data, self._columns = curve.points.values - self.level - curve.predict(within), {}
        for name, own in slopes.items():
            reach = math.hypot(*own.values())
            step = 1e-4 * min(reach, abs(within[name]) or reach) or 1e-12
            step *= 1 if within[name] + step <= curve.limits[name][1] else -1
            slope = (curve.simplified.predict(within | {name: within[name] + step}) - here) / step
            self._columns |= {unknown: size * slope for unknown, size in own.items()}
            # Beyond a limit the model goes on straight, so that an estimate may err either way.
            self._data -= (values[name] - within[name]) * slope
        self._data += total(self._columns, point)

    def block(self, precision: float = 0.0) -> Block:
        """The curve is trusted to no finer `precision`, as a share of its size."""
        columns = self._columns | self.shapes
        if not self._tame.all():
            columns = {unknown: column * self._tame for unknown, column in columns.items()}
        return Block.of(columns, self._data, max(self.noise, precision * self._size))

    def residuals(self, point: Point) -> Floats:
        return self._data - total(self._columns | self.shapes, point)

    def part(self, point: Point, *names: str) -> Floats:
        """What the disturbances of these names add to the curve."""
        shapes = {u: shape for u, shape in self.shapes.items() if u.cause.name in names}
        return total(shapes, point) + np.zeros(len(self._data))

    def find_hum(self, point: Point) -> None:
        left = self.residuals(point) + self.part(point, HUM)
        self.shapes = {u: shape for u, shape in self.shapes.items() if u.cause.name != HUM}
        self.shapes |= disturbances.hum(self.curve, left)

    def judge_noise(self, point: Point) -> None:
        """From the residuals. Where neighbours are alike, the points count for less."""
        residuals = self.residuals(point)
        if self.curve.robust:
            self._tame = np.abs(residuals) <= _WILD * 1.4826 * np.median(np.abs(residuals))
            residuals = residuals[self._tame]
        variance = residuals @ residuals / max(len(residuals) - 4, 1)
        if (runs := len(residuals) // _RUN_LENGTH) >= 8:
            means = residuals[: runs * _RUN_LENGTH].reshape(runs, -1).mean(axis=1)
            slow = _RUN_LENGTH * np.mean(means**2)
            variance = slow if slow > variance * (1 + 2 * math.sqrt(2 / runs)) else variance
        self.noise = max(math.sqrt(variance), _PRECISION * self._size)


@dataclass(frozen=True, eq=False)
class JointSolution:
    curves: Sequence[Linearised] = field(repr=False)
    posterior: Posterior = field(repr=False)
    settled: bool = True


def solve(observations: Sequence[Observation], exact: bool, progress: Progress) -> JointSolution:
    """It ends once the films' resistances stop moving. An `exact` rig has no disturbances."""
    curves = [Linearised(each) for each in observations]
    for each in curves:
        if not exact:
            each.allow_for_disturbances()
        each.shapes |= disturbances.wander(each.curve, each.noise)
    point: dict[Unknown, float] = {}
    scales: Scales = {}
    stride = _Stride(observations)
    moves: list[float] = []
    for step in range(_MOST_STEPS):
        for done, each in enumerate(curves):
            progress.update(1 - 0.7 ** (step + done / len(curves)))
            each.move_to(point)
        # Far from the solution the linearisation is itself in error, and must not be taken for
        # a disturbance, or be fitted to the last millikelvin.
        precision = _FIRST_PRECISIONS[step] if step < len(_FIRST_PRECISIONS) else 0.0
        mean = LinearSystem(blocks(curves, precision)).solve(scales).mean
        for each in curves:
            if not exact and each.curve.kind != "camera":
                each.find_hum(mean)
        for _ in range(2):
            posterior = LinearSystem(blocks(curves, precision)).learn(scales, rounds=5, growth=3.0)
            scales = posterior.scales
            for each in curves:
                each.judge_noise(posterior.mean)
        moves.append(_moved(point, posterior, observations, RESISTANCE))
        if moves[-1] < _SETTLED and not precision:
            break
        if step > 3 and moves[-1] > 0.7 * moves[-3]:
            stride.share /= 2  # it swings between two points
        point = stride.towards(point, posterior.mean)
    posterior = LinearSystem(blocks(curves)).learn(scales, rounds=30)
    return JointSolution(curves, posterior, settled=moves[-1] < 1)


def blocks(curves: Sequence[Linearised], precision: float = 0.0) -> list[Block]:
    """One for each run."""
    runs = groupby(curves, key=lambda each: each.curve.owners["run"])
    return [reduce(add, (each.block(precision) for each in own)) for _, own in runs]


def total(columns: Shapes, point: Point) -> Floats:
    amounts = np.array([point.get(unknown, 0.0) for unknown in columns])
    return amounts @ np.array(list(columns.values()))


class _Stride:
    """Steps of the unknowns that bend, whose curvature Gauss and Newton ignore.

    A model is nearly linear in its values, so each value changes as the linear solution says.
    """

    def __init__(self, observations: Sequence[Observation]) -> None:
        self._bends = {e.unknown: e.bends for c in observations for e in c.effects if e.bends}
        self._last: dict[Unknown, float] = {}
        self.share = 1.0  # of every step

    def towards(self, old: Point, new: Point) -> dict[Unknown, float]:
        steps = {u: self.share * (x - old.get(u, 0.0)) for u, x in new.items()}
        for unknown, bends in self._bends.items():
            factor = min(max(1 + bends * steps[unknown], 1 / _MOST_FALL), _MOST_GROWTH)
            turns_back = steps[unknown] * self._last.get(unknown, 0.0) < 0
            steps[unknown] = math.log(factor) / bends / (2 if turns_back else 1)
        self._last = steps
        return {unknown: old.get(unknown, 0.0) + step for unknown, step in steps.items()}


def _moved(
    old: Point, posterior: Posterior, observations: Sequence[Observation], name: str
) -> float:
    """The most that any specimen's value of `name` has moved, in its standard uncertainties."""
    curves = {c.owners["specimen"]: c for c in observations if name in c.limits}.values()
    covariance = posterior.covariance([c.slopes(posterior.mean)[name] for c in curves])
    moves = [c.values_at(posterior.mean)[name] - c.values_at(old)[name] for c in curves]
    return float(np.max(np.abs(moves) / np.sqrt(covariance.diagonal())))
