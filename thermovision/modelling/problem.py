"""What a fit has to solve: the curves, each with its values, and the unknowns that they share."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from thermovision.core.arrays import Floats, Mask
from thermovision.core.errors import InputError
from thermovision.core.progress import Progress
from thermovision.core.series import Series
from thermovision.modelling.calling import evaluate
from thermovision.modelling.contract import Case, Model, Parameter, Signal, Values
from thermovision.modelling.noise import Noise
from thermovision.modelling.settings import BASELINE, Loss
from thermovision.modelling.values import Inputs


class FitError(InputError):
    """A fit that failed, and why."""


@dataclass(frozen=True, eq=False)
class Target:
    """One curve, ready to be fitted."""

    series: Series
    output: Signal
    given: Collection[str]  # the names that the user gave a value
    values: Values
    inputs: Inputs
    used: Mask
    level: float | Floats  # the baseline, as far as it is known
    baseline: bool  # whether the model's output lies on one
    fixed_baseline: float | None  # None where it is fitted
    baseline_error: float  # of a fixed one that was read from the curve: a standard uncertainty
    drift: bool
    rests_until: float  # s: when the heating starts, or else the first time

    @cached_property
    def time(self) -> Floats:
        """What the model is run on: from the very start, since it may carry a state."""
        return self.series.time[: np.flatnonzero(self.used)[-1] + 1]

    @cached_property
    def measured(self) -> Floats:
        return self.series.values[self.used] - (self.fixed_baseline or 0.0)

    @cached_property
    def point_times(self) -> Floats:
        """The time of each point of `measured`."""
        return self.series.time[self.used]

    @property
    def name(self) -> str:
        """For messages; empty if it has none."""
        return f'"{self.series.name}"' if self.series.name else ""

    @property
    def unit(self) -> str:
        """Of what was measured. A rise on a baseline is a temperature."""
        is_temperature = self.baseline and self.output.unit == "K"
        return self.series.unit or ("°C" if is_temperature else self.output.unit)

    @cached_property
    def size(self) -> float:
        """How large the signal is."""
        return float(np.ptp(self.measured) or abs(self.measured[0]) or 1.0)

    @cached_property
    def terms(self) -> dict[str, Floats]:
        """The shapes that are added to the model in any amount, at each point of `measured`."""
        elapsed = self.point_times - self.series.time[0]
        is_free = self.baseline and self.fixed_baseline is None
        terms = {BASELINE: np.ones(len(elapsed))} if is_free else {}
        return terms | ({"drift": elapsed} if self.drift else {})

    def predict(self, model: Model, values: Values) -> "Prediction":
        """The model's output at each point of `measured`."""
        outputs, warnings = evaluate(model, self.time, values, self.inputs)
        output = outputs[self.output.name][self.used[: len(self.time)]]
        if not np.isfinite(output).all():
            when = self.point_times[~np.isfinite(output)][0]
            cause = f"The model gives no {self.output.name} at {when:g} s."
            remedy = "Check its values, or fit a window (--window FROM TO) where it holds."
            raise FitError(model.name, cause, remedy)
        return Prediction(output, warnings)

    def remeasured(self, measured: Floats) -> "Target":
        """The same with other values of `measured`."""
        values = self.series.values.copy()
        values[self.used] = measured + (self.fixed_baseline or 0.0)
        return replace(self, series=replace(self.series, values=values))

    def halves(self) -> dict[str, Mask]:
        """The points of `measured` in two halves by time. Both have those before the heating."""
        time = self.point_times
        resting = time <= self.rests_until
        early = time <= np.median(time if resting.all() else time[~resting])
        return {"early": early, "late": resting | ~early}

    def has_shape(self, residuals: Floats, noise: Noise, is_large: bool) -> bool:
        """Whether the residuals are too smooth to be the `noise` that was judged from them."""
        return noise.has_slow_excess() or noise.wanders(4 if is_large else 25)

    def cases(self) -> list[Case]:
        """The curves that a guess is shown."""
        return [self.case()]

    def case(self) -> Case:
        rise = replace(self.series, values=self.series.values - self.level).where(self.used)
        baseline = float(np.ravel(self.level)[0])
        return Case(
            self.values, curve=rise, baseline=baseline, output=self.output.name, inputs=self.inputs
        )

    def shifted(self, name: str, shift: float) -> "Target":
        """The same with a parameter, or a whole input, moved by `shift`."""
        if name in self.values:
            return replace(self, values={**self.values, name: self.values[name] + shift})
        series = self.inputs[name]
        moved = series and replace(series, values=series.values + shift)
        return replace(self, inputs={**self.inputs, name: moved})


@dataclass(frozen=True)
class Variable:
    """A number that is fitted, or has a tolerance, in one or several of the curves."""

    label: str  # "distance", or "distance.2" if it is the second curve's own
    parameter: Parameter = field(compare=False)
    curves: tuple[int, ...]

    @property
    def name(self) -> str:
        return self.parameter.name


@dataclass(frozen=True, eq=False)
class Prediction:
    """The model's output at the used points of every curve, end to end."""

    output: Floats
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class FitProblem:
    model: Model
    targets: Sequence[Target]
    unknowns: Sequence[Variable]
    loss: Loss
    progress: Progress = field(repr=False)

    @cached_property
    def rows(self) -> list[slice]:
        """Where each curve lies among all the points."""
        ends = accumulate((len(target.measured) for target in self.targets), initial=0)
        return [slice(*pair) for pair in pairwise(ends)]

    @cached_property
    def measured(self) -> Floats:
        return np.concatenate([target.measured for target in self.targets])

    @cached_property
    def terms(self) -> list[tuple[int, str]]:
        """The curve and the name of each baseline and drift."""
        return [(index, name) for index, t in enumerate(self.targets) for name in t.terms]

    @cached_property
    def basis(self) -> Floats:
        """The shape of each of `terms`: terms × points."""
        basis = np.zeros((len(self.terms), len(self.measured)))
        for row, (index, name) in zip(basis, self.terms, strict=True):
            row[self.rows[index]] = self.targets[index].terms[name]
        return basis

    def free(self, index: int) -> set[str]:
        """The names of one curve's unknowns."""
        return {unknown.name for unknown in self.unknowns if index in unknown.curves}

    def values(self, index: int, point: Floats) -> dict[str, Any]:
        """Every parameter of one curve, with the unknowns at `point`."""
        pairs = zip(self.unknowns, point.tolist(), strict=True)
        return {**self.targets[index].values, **{u.name: x for u, x in pairs if index in u.curves}}

    def predict(self, point: Floats) -> Prediction:
        parts = [self.predict_curve(index, point) for index in range(len(self.targets))]
        warnings = tuple(warning for part in parts for warning in part.warnings)
        return Prediction(np.concatenate([part.output for part in parts]), warnings)

    def predict_curve(self, index: int, point: Floats) -> Prediction:
        self.progress.check()
        return self.targets[index].predict(self.model, self.values(index, point))

    def change(self, point: Floats, curves: Sequence[int], output: Floats) -> Floats:
        """How far the output at `point` is from `output`, if only `curves` can differ."""
        change = np.zeros(len(output))
        for index in curves:
            rows = self.rows[index]
            change[rows] = self.predict_curve(index, point).output - output[rows]
        return change

    def shifted(self, shifts: Mapping[Variable, float]) -> "FitProblem":
        """The same with some of its fixed values moved."""
        targets = list(self.targets)
        for variable, shift in shifts.items():
            for index in variable.curves:
                targets[index] = targets[index].shifted(variable.name, shift)
        return replace(self, targets=targets)


def own_label(name: str, index: int, curves: int) -> str:
    """What one curve's own value is called, in a fit of so many `curves`."""
    return f"{name}.{index + 1}" if curves > 1 else name
