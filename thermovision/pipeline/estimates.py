"""Numbers that remember the sources of their error, so that shared errors cancel."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtr, stdtr, stdtrit
from uncertainties import ufloat

from thermovision.core.quantity import COVERAGE, Quantity

Number = Any  # an `uncertainties` number; the package has no types
Group = Sequence[Quantity]  # one specimen's repeats, each with its own fit's uncertainty

SCATTER = "scatter of the runs"
_FEWEST_TO_TRUST = 3  # degrees of freedom; with fewer, a small scatter is more likely luck
_FALSE_ALARMS = 0.01  # how often sound repeats have a run pointed out


class OfOneRun(str):
    """The name of a source of error that each run draws anew, so that more runs average it."""


def error(source: str) -> Number:
    """A new error of standard size, independent of all others."""
    return ufloat(0.0, 1.0, source)


@dataclass(frozen=True, eq=False)
class Estimate:
    number: Number
    unit: str
    freedom: float = math.inf  # the degrees of freedom of its scatter
    runs: int = 1

    def parts(self) -> dict[str, float]:
        """The standard uncertainty from each source."""
        squares: dict[str, float] = defaultdict(float)
        for variable, size in self.number.error_components().items():
            squares[variable.tag] += size**2
        return {source: math.sqrt(square) for source, square in squares.items() if square != 0}

    def of_single_runs(self) -> float:
        """The standard uncertainty from the sources that more runs would average."""
        parts = self.number.error_components().items()
        return math.hypot(*(x for v, x in parts if v.tag == SCATTER or isinstance(v.tag, OfOneRun)))

    def budget(self) -> list[tuple[str, float]]:
        """Largest first. Scatter from a few repeats is widened by Student's t, so k = 2 holds."""
        widening = student_factor(self.freedom)
        parts = [
            (source, size * widening if source == SCATTER else size)
            for source, size in self.parts().items()
        ]
        return sorted(parts, key=lambda part: -part[1])

    def quantity(self) -> Quantity:
        total = math.hypot(*(size for _, size in self.budget()))
        return Quantity(
            self.number.nominal_value, math.inf if math.isnan(total) else total, self.unit
        )


def student_factor(freedom: float) -> float:
    return 1.0 if math.isinf(freedom) else float(stdtrit(freedom, ndtr(COVERAGE))) / COVERAGE


@dataclass(frozen=True)
class Repeatability:
    """How the runs scatter against what their own fits expect, pooled over all specimens."""

    ratio: float
    freedom: float

    def estimate(self, group: Group, further_errors: Number = 0.0) -> Estimate:
        """The mean of one specimen's repeats."""
        size = self.ratio * _expected(group) / math.sqrt(len(group))
        number = ufloat(mean(group), max(size, math.ulp(0.0)), SCATTER) + further_errors
        return Estimate(number, group[0].unit, self.freedom, len(group))


def repeatability(groups: Sequence[Group]) -> Repeatability:
    """With no repeats, the fits are taken at their word."""
    groups = [group for group in groups if 0 < _expected(group) < math.inf]
    freedom = sum(len(group) - 1 for group in groups)
    if not freedom:
        return Repeatability(1.0, math.inf)
    ratio = math.sqrt(sum(map(_squares, groups)) / freedom)
    if freedom < _FEWEST_TO_TRUST:
        ratio = max(ratio, 1 / student_factor(freedom))  # once widened, no less than the fits' own
    return Repeatability(ratio, freedom)


def odd_one(group: Group, others: Sequence[Group]) -> int | None:
    """The repeat, if any, that lies too far from its fellows for the scatter of all the rest."""
    if len(group) < 3 or not all(0 < run.uncertainty < math.inf for run in group):
        return None
    values = np.array([run.value for run in group])
    index = int(np.argmax(np.abs(values - values.mean())))
    rest = [run for i, run in enumerate(group) if i != index]
    scatter = repeatability([rest, *others])
    spread = max(scatter.ratio, 1.0) * _expected(rest) * math.sqrt(1 + 1 / len(rest))
    distance = abs(values[index] - mean(rest)) / spread
    chances = len(group) + sum(map(len, others))
    return index if 2 * stdtr(scatter.freedom, -distance) * chances < _FALSE_ALARMS else None


def mean(group: Group) -> float:
    return float(np.mean([run.value for run in group]))


def _expected(group: Group) -> float:
    return math.sqrt(np.mean([run.uncertainty**2 for run in group]))


def _squares(group: Group) -> float:
    return sum((run.value - mean(group)) ** 2 for run in group) / _expected(group) ** 2
