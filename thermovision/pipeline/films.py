"""A film's own resistance: its runs fitted with the block held at the reference's values."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from thermovision.core.arrays import Floats
from thermovision.core.progress import Progress
from thermovision.core.quantity import Quantity
from thermovision.modelling.fitting import Fit
from thermovision.modelling.uncertainty import RECTANGULAR
from thermovision.pipeline.cache import Cache
from thermovision.pipeline.estimates import (
    REFERENCE,
    Estimate,
    Number,
    error,
    mean,
    repeatability,
)
from thermovision.pipeline.pooling import OF_ONE_RUN, Repeat, Tolerances, scattered
from thermovision.pipeline.problems import FILM, Problem
from thermovision.study.document import Setup

RESISTANCE = "film_resistance"
CAPACITY = "film_heat_capacity"
_TYPICAL_CONDUCTIVITY, _TYPICAL_CAPACITY = 0.25, 1.8e6  # of a polymer film, to start from


@dataclass(frozen=True, eq=False)
class Block:
    """What the reference's runs found with one sensor. With none, the study gives the block."""

    repeats: Sequence[Repeat]

    @property
    def names(self) -> list[str]:
        first, *rest = [repeat.fit.free for repeat in self.repeats] or [()]
        return [n for n in first if n not in OF_ONE_RUN and all(n in free for free in rest)]

    def values(self) -> dict[str, float]:
        return {name: mean([r.fit.parameters[name] for r in self.repeats]) for name in self.names}

    def covariance(self, repeat: Repeat) -> Floats:
        places = [repeat.fit.free.index(name) for name in self.names]
        covariance = repeat.fit.covariance[np.ix_(places, places)]
        for source in repeat.fit.slopes.keys() & set(OF_ONE_RUN):
            shift = repeat.fit.slopes[source][places] * repeat.tolerances[source] / RECTANGULAR
            covariance = covariance + np.outer(shift, shift)
        return covariance

    def as_resistances(self, slopes: Floats) -> list[Quantity]:
        """Each run's error as a film would inherit it, so that it counts among the repeats."""
        return [
            Quantity(
                float(slopes @ [repeat.fit.values[name] for name in self.names]),
                math.sqrt(abs(slopes @ self.covariance(repeat) @ slopes)),
            )
            for repeat in self.repeats
        ]

    def errors(self, ratio: float, tolerances: Tolerances) -> list[Number]:
        """Of each of `values`, with the scatter `ratio` times what the fits expect."""
        if not self.repeats:
            return []
        covariance = np.mean([self.covariance(r) for r in self.repeats], axis=0) / len(self.repeats)
        # By way of the correlation, since the values differ in size by many orders.
        sizes = np.sqrt(covariance.diagonal()) + np.finfo(float).tiny
        strengths, directions = np.linalg.eigh(covariance / sizes[:, None] / sizes)
        roots = ratio * sizes[:, None] * directions * np.sqrt(np.maximum(strengths, 0))
        causes = [error(REFERENCE) for _ in strengths]
        return [
            sum(size * cause for size, cause in zip(row.tolist(), causes, strict=True))
            + _tolerance_effect(self.repeats, name, tolerances)
            for name, row in zip(self.names, roots, strict=True)
        ]

    def is_determined(self) -> bool:
        return all(np.isfinite(self.covariance(repeat)).all() for repeat in self.repeats)


def fit_film(
    setup: Setup, sensor: str, problem: Problem, block: Block, cache: Cache, progress: Progress
) -> Repeat:
    film = setup.film
    assert film
    values = {
        RESISTANCE: film.thickness / _TYPICAL_CONDUCTIVITY,
        "film_thickness": film.thickness,
        CAPACITY: _TYPICAL_CAPACITY if film.heat_capacity is None else film.heat_capacity,
        "film_sides": film.sides,
    }
    of_film = {name: size for name, size in setup.model.tolerances.items() if name.startswith(FILM)}
    # A tolerance of nothing still yields the slope, by which the reference's errors are carried.
    tolerances = problem.settings.tolerances | {CAPACITY: 0.0} | of_film
    tolerances |= dict.fromkeys(block.names, 0.0)
    free = [RESISTANCE, *(name for name in problem.free if name not in block.names)]
    if film.heat_capacity is None:
        free.append(CAPACITY)
        del tolerances[CAPACITY]
    filmed = problem.changed(
        values=problem.settings.values | block.values() | values,
        free=free,
        tolerances=tolerances,
    )
    return Repeat(setup, sensor, filmed.solve(cache, progress, analyses=False), tolerances)


def resistances(
    films: Mapping[str, Sequence[Repeat]], block: Block, tolerances: Tolerances
) -> dict[str, Estimate]:
    """Each film's mean resistance, with the reference's uncertainty carried through."""
    groups = {
        film: [scattered(r.fit, RESISTANCE) for r in repeats] for film, repeats in films.items()
    }
    slopes = {
        film: np.mean([[r.fit.slopes[name][0] for name in block.names] for r in repeats], axis=0)
        for film, repeats in films.items()
    }
    reference = block.as_resistances(np.mean(list(slopes.values()), axis=0))
    # A remounting looks like noise to a film's fit but not to the block's, so the two expect
    # unlike scatter. They are pooled only where one has too few repeats to speak for itself.
    scatter, of_block = (
        repeatability([*groups.values()]),
        repeatability([reference] * bool(reference)),
    )
    if not all(2 <= each.freedom < math.inf for each in (scatter, of_block)):
        scatter = of_block = repeatability([g for g in (*groups.values(), reference) if g])
    inherited = block.errors(of_block.ratio, tolerances)
    estimates = {}
    for film, group in groups.items():
        carried = sum(s * e for s, e in zip(slopes[film].tolist(), inherited, strict=True))
        direct = _tolerance_effect(films[film], RESISTANCE, tolerances)
        estimates[film] = scatter.estimate(group, carried + direct)
    return estimates


def capacity_effect(fits: Sequence[Fit]) -> float | None:
    """The % by which the resistance moves for 1 % of a heat capacity that was given."""
    effects = [
        fit.slopes[CAPACITY][0] * fit.values[CAPACITY] / fit.values[RESISTANCE]
        for fit in fits
        if CAPACITY in fit.slopes and fit.values[RESISTANCE] > 0
    ]
    return abs(float(np.mean(effects))) if effects else None


def _tolerance_effect(repeats: Sequence[Repeat], name: str, tolerances: Tolerances) -> Number:
    """With its sign, since what a tolerance does to the reference it partly undoes in the film."""
    sizes = [
        {
            source: float(slopes[repeat.fit.free.index(name)])
            * repeat.tolerances[source]
            / RECTANGULAR
            for source, slopes in repeat.fit.slopes.items()
        }
        for repeat in repeats
    ]
    return tolerances.effect(repeats, sizes)
