"""The noise of a curve, judged from residuals whose neighbours may be correlated.

The cosine transform turns correlated noise into nearly independent components, one for each
frequency. Their variances are taken to be a white floor plus the spectrum of a first- or
second-order lag, whose corner and height are found by maximum likelihood (Whittle's).
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.fft import dct, idct
from scipy.special import fdtri

from thermovision.core.arrays import Floats

EVIDENCE = 4.0  # by how much correlation must improve −2 ln(likelihood) to be believed
FEW = 10  # excursions, which are a shape rather than noise
SLOW = 8  # components that count as a shape of the whole curve


@dataclass(frozen=True, eq=False)
class Noise:
    """Each array has an entry for each frequency."""

    power: Floats  # what the residuals hold
    freedom: Floats  # the share of the noise that the fit has left in them
    variance: Floats

    @classmethod
    def of(cls, residuals: Floats, leverage: Floats) -> "Noise":
        """`leverage` is the share of each component that the fit could absorb."""
        power, freedom = components(residuals) ** 2, np.clip(1 - leverage, 0, 1)
        variance = _likeliest_variance(power, freedom)
        rms = np.sqrt(power.mean())
        if np.abs(residuals).max() > 5 * rms:
            # A few wild points spread over all frequencies, and would hide a slow misfit.
            tame = components(np.clip(residuals, -3 * rms, 3 * rms)) ** 2
            variance = np.maximum(variance, _likeliest_variance(tame, freedom))
        return cls(power, freedom, variance)

    @property
    def independent_points(self) -> float:
        """How many uncorrelated points would fix a level as well."""
        return float(self.variance.sum() / self.variance[0])

    def draw(self, random: np.random.Generator) -> Floats:
        return idct(random.normal(0, np.sqrt(self.variance)), norm="ortho")

    def wanders(self, stride: float) -> bool:
        """Whether it is a few long excursions, each of more than `stride` points."""
        is_few = self.independent_points < min(FEW, len(self.power) / stride)
        return is_few and self._slow_stand_out(len(self.power), 0.9995, 1)

    def has_slow_excess(self) -> bool:
        """Whether the slowest components stand out from the next more than noise would let them."""
        # Correlated noise alone makes the slow components a few times the stronger.
        return self._slow_stand_out(4 * SLOW, 0.995, 4)

    def _slow_stand_out(self, end: int, confidence: float, factor: float) -> bool:
        """An F test of the slowest components against the others up to `end`."""
        split = min(SLOW, len(self.power) // 2)
        bands = slice(split), slice(split, end)
        slow, rest = (self.power[band].sum() for band in bands)
        slow_count, rest_count = (self.freedom[band].sum() for band in bands)
        if min(slow_count, rest_count) < 1:
            return False
        limit = factor * fdtri(slow_count, rest_count, confidence)
        return bool(slow / slow_count > limit * rest / rest_count)


def components(values: Floats) -> Floats:
    """The cosine transform of each row, which keeps lengths and angles."""
    return dct(values, norm="ortho")


def _likeliest_variance(power: Floats, freedom: Floats) -> Floats:
    starts, inverses, logs = _candidates(len(power))
    band_power, band_freedom = np.add.reduceat(power, starts), np.add.reduceat(freedom, starts)
    count = max(band_freedom.sum(), 1e-9)
    heights = np.maximum(inverses @ band_power / count, 1e-300)
    deviance = count * np.log(heights) + logs @ band_freedom
    deviance[1:] += EVIDENCE
    best = deviance.argmin()
    return np.repeat(heights[best] / inverses[best], np.diff(starts, append=len(power)))


@lru_cache(maxsize=32)
def _candidates(points: int) -> tuple[np.ndarray, Floats, Floats]:
    """Where each band of frequencies starts; and 1/S and ln S of every spectrum, white first."""
    edges = np.unique(np.geomspace(1, points + 1, 48).round().astype(int)) - 1
    frequency = 2 * np.sin(np.pi * (edges[:-1] + edges[1:] - 1) / (4 * points))
    corners = np.geomspace(np.pi / points, 3, 32)
    lag = 1 / (1 + (frequency / corners[:, None]) ** 2)
    floors = np.append(np.geomspace(1e-5, 1, 16), 0)
    coloured = np.concatenate([lag, lag**2])[:, None] + floors[:, None]
    shapes = np.vstack([np.ones(len(frequency)), coloured.reshape(-1, len(frequency))])
    return edges[:-1], 1 / shapes, np.log(shapes)
