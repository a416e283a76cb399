"""Specimens in order, and for each pair whether the difference is real (Fisher and Hayter)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from itertools import combinations

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr

from thermovision.core.quantity import Quantity
from thermovision.pipeline.estimates import SCATTER, Estimate

CONFIDENCE = 0.95  # for all the pairs together
MOST_RUNS = 100
_POWER = 0.84  # the normal quantile at which a real difference is found four times in five


@dataclass(frozen=True)
class Pair:
    better: str
    worse: str
    difference: Quantity  # worse minus better
    interval: tuple[float, float]
    significant: bool
    more_runs: int | None  # of each, to show a difference this large; None if over MOST_RUNS


@dataclass(frozen=True)
class Ranking:
    quantity: str  # what is ranked, such as `film_resistance`
    lower_is_better: bool
    values: Mapping[str, Quantity]  # best first
    pairs: tuple[Pair, ...]

    def pair(self, one: str, other: str) -> Pair:
        return next(pair for pair in self.pairs if {pair.better, pair.worse} == {one, other})


def rank(quantity: str, estimates: Mapping[str, Estimate], lower_is_better: bool) -> Ranking:
    order = sorted(estimates, key=lambda name: estimates[name].number.nominal_value)
    order = order if lower_is_better else order[::-1]

    def tested(equals: int) -> tuple[Pair, ...]:
        return tuple(_pair(*names, estimates, equals) for names in combinations(order, 2))

    pairs = tested(len(order))
    if len(order) > 2 and any(pair.significant for pair in pairs):
        pairs = tested(len(order) - 1)  # they are not all equal, so chance has one fewer to part
    values = {name: estimates[name].quantity() for name in order}
    return Ranking(quantity, lower_is_better, values, pairs)


def _pair(better: str, worse: str, estimates: Mapping[str, Estimate], count: int) -> Pair:
    """Tested by Tukey and Kramer's range, for at most `count` specimens that are truly equal."""
    first, second = estimates[better], estimates[worse]
    freedom = min(first.freedom, second.freedom)
    difference = Estimate(second.number - first.number, first.unit, freedom)
    parts = difference.parts()
    scatter = parts.pop(SCATTER, 0.0)
    fixed = math.hypot(*parts.values())
    value = difference.number.nominal_value
    reach = math.hypot(_critical(count, freedom) * scatter, _critical(count, math.inf) * fixed)
    significant = abs(value) > reach
    runs = min(first.runs, second.runs)
    averaged = difference.of_single_runs()
    lasting = math.sqrt(max(scatter**2 + fixed**2 - averaged**2, 0))
    more = 0 if significant else _more_runs(abs(value), averaged, lasting, runs, count, freedom)
    interval = value - reach, value + reach
    return Pair(better, worse, difference.quantity(), interval, significant, more)


def _more_runs(
    size: float, scatter: float, fixed: float, runs: int, count: int, freedom: float
) -> int | None:
    limit = _critical(count, math.inf)
    for more in range(1, MOST_RUNS + 1):
        shrunk = scatter * math.sqrt(runs / (runs + more))
        # The exact quantile is slow, so it is asked for only once the easier bar is cleared.
        if size <= (limit + _POWER) * math.hypot(shrunk, fixed):
            continue
        critical = _critical(count, freedom + count * more)
        if size > math.hypot((critical + _POWER) * shrunk, (limit + _POWER) * fixed):
            return more
    return None


@cache
def _critical(count: int, freedom: float) -> float:
    """How many standard errors the largest difference among `count` equals rarely exceeds."""
    # The studentised range by quadrature: scipy.stats has it, but takes a second to give it.
    z, step = np.linspace(-8, 8, 161, retstep=True)
    spreads, weights = np.ones(1), np.ones(1)
    if math.isfinite(freedom):  # the estimated standard deviation has the chi distribution
        width = 6 / math.sqrt(freedom)
        spreads = np.exp(np.linspace(-width - 15 / freedom, width, 200))
        weights = np.exp(freedom * (np.log(spreads) + (1 - spreads**2) / 2))

    def chance_within(reach: float) -> float:
        between = ndtr(z) - ndtr(z - math.sqrt(2) * reach * spreads[:, None])
        chances = between ** (count - 1) @ np.exp(-(z**2) / 2) * count * step / math.sqrt(2 * np.pi)
        return float(np.average(chances, weights=weights))

    return float(brentq(lambda reach: chance_within(reach) - CONFIDENCE, 1, 100))
