"""Linear least squares with normal priors, for blocks of data that share some of their unknowns.

Every unknown is in units of its typical size, and has the prior N(0, scale²), with one scale for
all the unknowns of a cause. A block's own unknowns are eliminated within it, so the work grows in
step with the number of blocks.
"""

import math
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from thermovision.core.arrays import Floats

LEAST_SCALE = 1e-4
_MOST_SCALE = 1e4
LEAST_FOLLOWED = 0.2  # of its typical scale is left to a cause whose leader is absent


class Cause(NamedTuple):
    """A kind of error. Its scale is 1 unless it has `latitude`."""

    name: str
    level: str  # what shares one error: a `Sharing`
    part: str = ""  # tells apart the causes of one name and level
    latitude: float = 0.0  # the standard deviation of ln(scale), before the data are seen
    least: float = LEAST_SCALE  # below which the data may not bring the scale
    held: bool = False  # it is carried into the uncertainty, but the data do not adjust it
    leader: "Cause | None" = None  # of the same origin: where that proves small, this is smaller


class Unknown(NamedTuple):
    cause: Cause
    owner: str  # the material, specimen, mounting or run that has it
    term: int = 0


Scales = Mapping[Cause, float]


@dataclass(frozen=True, eq=False)
class Block:
    """The normal equations of some data, weighted by their noise."""

    unknowns: Sequence[Unknown]
    gram: Floats  # AᵀA
    pull: Floats  # Aᵀy

    @classmethod
    def of(cls, columns: Mapping[Unknown, Floats], data: Floats, noise: float) -> "Block":
        design = np.array(list(columns.values())) / noise
        return cls(list(columns), design @ design.T, design @ data / noise)

    def __add__(self, other: "Block") -> "Block":
        places = {u: i for i, u in enumerate(dict.fromkeys((*self.unknowns, *other.unknowns)))}
        gram, pull = np.zeros((len(places), len(places))), np.zeros(len(places))
        for block in (self, other):
            own = [places[unknown] for unknown in block.unknowns]
            gram[np.ix_(own, own)] += block.gram
            pull[own] += block.pull
        return Block(list(places), gram, pull)


class LinearSystem:
    """All the blocks, with the unknowns that they share numbered first."""

    def __init__(self, blocks: Sequence[Block]) -> None:
        uses = Counter(unknown for block in blocks for unknown in block.unknowns)
        self.unknowns = sorted(uses, key=lambda unknown: uses[unknown] == 1)
        self.shared = sum(count > 1 for count in uses.values())
        self.places = {unknown: place for place, unknown in enumerate(self.unknowns)}
        numbers: dict[Cause, int] = {}
        self.cause_of = np.array([numbers.setdefault(u.cause, len(numbers)) for u in self.unknowns])
        self.causes = list(numbers)
        self._leaders = np.array([numbers.get(c.leader, -1) if c.leader else -1 for c in numbers])
        self.pull = np.zeros(len(self.unknowns))
        self.parts: list[tuple[np.ndarray, np.ndarray, Floats]] = []  # shared, own, and their gram
        for block in blocks:
            places = np.array([self.places[unknown] for unknown in block.unknowns])
            self.pull[places] += block.pull
            order = np.argsort(places)
            shared, own = np.split(places[order], [np.count_nonzero(places < self.shared)])
            self.parts.append((shared, own, block.gram[np.ix_(order, order)]))

    def solve(self, scales: Scales) -> "Posterior":
        """A cause that is not among `scales` has the scale 1."""
        sizes = [LEAST_SCALE if c.held else scales.get(c, 1.0) for c in self.causes]
        return Posterior(self, np.array(sizes))

    def typical(self, sizes: Floats) -> Floats:
        """The scale to expect of each cause, given that of its leader."""
        return np.append(sizes.clip(LEAST_FOLLOWED, 1), 1.0)[self._leaders]

    def learn(
        self, scales: Scales, rounds: int, without: Collection[Cause] = (), growth: float = math.inf
    ) -> "Posterior":
        """With the scales that make the data likeliest, by MacKay's (1992) iteration.

        The causes that it is to do `without` are taken to be absent. No scale ends above `growth`
        times its first size, or the typical one.
        """
        posterior = self.solve({**scales, **dict.fromkeys(without, LEAST_SCALE)})
        varies = np.array([c.latitude > 0 and c not in without for c in self.causes])
        firmness = np.array([(c.latitude or 1) ** -2 for c in self.causes])
        least = np.array([c.least for c in self.causes])
        most = np.minimum(growth * np.maximum(posterior.sizes, 1), _MOST_SCALE)
        for _ in range(rounds):
            sizes, before = posterior.sizes, posterior.evidence(without)
            seen = np.bincount(self.cause_of, posterior.standardised**2) + firmness / 2
            expected = np.bincount(self.cause_of, posterior.learnt) + firmness / 2
            typical = self.typical(sizes)
            pull = firmness * np.log(sizes / typical)
            ratio = (seen + np.maximum(-pull, 0)) / (expected + np.maximum(pull, 0))
            moved = np.clip(sizes * np.sqrt(np.clip(ratio, 0.01, 100)), least * typical, most)
            posterior = Posterior(self, np.where(varies, moved, sizes))
            if abs(posterior.evidence(without) - before) < 0.03:
                break
        return posterior


class Posterior:
    """The solution at given scales. It is worked out with each unknown divided by its scale."""

    def __init__(self, system: LinearSystem, sizes: Floats) -> None:
        self.system, self.sizes = system, sizes
        self._scales = scales = sizes[system.cause_of]
        reduced = np.eye(system.shared)
        self._eliminated: list[tuple[np.ndarray, np.ndarray, Floats, Floats]] = []
        self._log_determinant = 0.0
        for shared, own, gram in system.parts:
            count, scale = len(shared), scales[np.concatenate([shared, own])]
            gram = gram * scale * scale[:, None]
            inverse = self._inverse(gram[count:, count:] + np.eye(len(own)))
            follows = inverse @ gram[count:, :count]
            reduced[shared[:, None], shared] += (
                gram[:count, :count] - gram[:count, count:] @ follows
            )
            self._eliminated.append((shared, own, inverse, follows))
        self._covariance = self._inverse(reduced)
        self.standardised = self._solve(scales * system.pull)

    @property
    def scales(self) -> dict[Cause, float]:
        return dict(zip(self.system.causes, self.sizes.tolist(), strict=True))

    @cached_property
    def mean(self) -> dict[Unknown, float]:
        values = (self._scales * self.standardised).tolist()
        return dict(zip(self.system.unknowns, values, strict=True))

    @cached_property
    def learnt(self) -> Floats:
        """The share of each unknown's prior variance that the data have removed."""
        variance = np.zeros(len(self._scales))
        variance[: self.system.shared] = self._covariance.diagonal()
        for shared, own, inverse, follows in self._eliminated:
            inherited = follows @ self._covariance[shared[:, None], shared] * follows
            variance[own] = inverse.diagonal() + inherited.sum(axis=1)
        return np.clip(1 - variance, 0, 1)

    def evidence(self, without: Collection[Cause] = ()) -> float:
        """The log of the data's likelihood and of the scales' prior, but for a constant."""
        explained = float(self.standardised @ (self._scales * self.system.pull))
        ratios = self.sizes / self.system.typical(self.sizes)
        surprise = sum(
            (math.log(ratio) / cause.latitude) ** 2
            for cause, ratio in zip(self.system.causes, ratios.tolist(), strict=True)
            if cause.latitude and cause not in without
        )
        return (explained - self._log_determinant - surprise) / 2

    def errors(
        self, slopes: Sequence[Mapping[Unknown, float]]
    ) -> tuple[dict[Cause, Floats], Floats]:
        """The covariance of some results from each cause, and that from the noise.

        Each result is given by its slope by the unknowns that it depends on.
        """
        gradient = self._gradient(slopes)
        effects = self._solve(gradient)
        by_cause = {}
        for number, cause in enumerate(self.system.causes):
            own = effects[self.system.cause_of == number] / (LEAST_SCALE if cause.held else 1)
            by_cause[cause] = own.T @ own
        return by_cause, gradient.T @ effects - effects.T @ effects

    def covariance(self, slopes: Sequence[Mapping[Unknown, float]]) -> Floats:
        """That of some results from all causes together, and the noise."""
        gradient = self._gradient(slopes)
        effects = self._solve(gradient)
        is_held = np.array([cause.held for cause in self.system.causes])[self.system.cause_of]
        held = effects[is_held] / LEAST_SCALE
        return gradient.T @ effects + held.T @ held

    def by_itself(self, unknown: Unknown) -> tuple[float, float]:
        """An unknown of one block as that block alone gives it, without its prior, and its error.

        The unknowns that blocks share are held at their values.
        """
        place = self.system.places[unknown]
        own, inverse = next((own, inv) for _, own, inv, _ in self._eliminated if place in own)
        variance = float(inverse.diagonal()[own == place][0])
        learnt = max(1 - variance, 1e-14)
        return self.mean[unknown] / learnt, self._scales[place] * math.sqrt(variance / learnt)

    def _gradient(self, slopes: Sequence[Mapping[Unknown, float]]) -> Floats:
        gradient = np.zeros((len(self._scales), len(slopes)))
        for column, slope in enumerate(slopes):
            for unknown, value in slope.items():
                gradient[self.system.places[unknown], column] = value
        return gradient * self._scales[:, None]

    def _solve(self, right: Floats) -> Floats:
        result, reduced = np.zeros_like(right), right[: self.system.shared].copy()
        for shared, own, _, follows in self._eliminated:
            reduced[shared] -= follows.T @ right[own]
        result[: self.system.shared] = self._covariance @ reduced
        for shared, own, inverse, follows in self._eliminated:
            result[own] = inverse @ right[own] - follows @ result[shared]
        return result

    def _inverse(self, matrix: Floats) -> Floats:
        """Of a positive definite matrix, whose determinant joins the whole system's."""
        if not matrix.size:
            return matrix
        root, failed = lapack.dpotrf(matrix, lower=True)
        if failed or not np.isfinite(root.diagonal()).all():
            raise np.linalg.LinAlgError
        self._log_determinant += 2 * float(np.log(root.diagonal()).sum())
        inverse_root = lapack.dtrtri(root, lower=True)[0]
        return inverse_root.T @ inverse_root
