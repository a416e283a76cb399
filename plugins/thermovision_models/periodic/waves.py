"""Between a periodic curve and the complex amplitudes A of its harmonics Im(A exp(inωt))."""

import math
from functools import lru_cache

import numpy as np

from thermovision import Floats, InputError, Parameter, Series
from thermovision_models.common.laplace import Complexes

PERIOD = Parameter("period", "s", "Of the heating", typical=100.0, group="Heater")
_HARMONICS = 5


def frequencies(period: float, count: int = 1) -> Floats:
    """Angular, of the first `count` harmonics."""
    return np.arange(1, count + 1, dtype=float) * (2 * math.pi / period)


def compose(time: Floats, period: float, amplitudes: Complexes) -> Floats:
    """`amplitudes` has one entry for each harmonic, or a row of them for each time."""
    phases = np.outer(time, frequencies(period, amplitudes.shape[-1]))
    return np.sum(np.exp(1j * phases) * amplitudes, axis=1).imag


def resolve(series: Series, period: float, most: int = 1) -> tuple[Complexes, float]:
    """Up to `most` harmonics, fitted beside a slow trend; and their share of the variance."""
    time, values = series.known().time, series.known().values
    span = np.ptp(time) if time.size else 0.0
    if span < period or time.size < 4 * span / period:
        raise InputError(
            None,
            f"The curve does not hold a whole period of {period:g} s with four points to each.",
            "Check period, or log for longer and more often.",
        )
    count = min(most, int(time.size * period / span / 4))
    phases = np.outer(time, frequencies(period, count))
    trend = np.vander((time - time.mean()) / span, 3 if span > 2 * period else 2)
    columns = np.c_[np.sin(phases), np.cos(phases), trend]
    weights = np.linalg.lstsq(columns, values)[0]
    amplitudes = weights[:count] + 1j * weights[count : 2 * count]
    wave = np.var(compose(time, period, amplitudes))
    rest = np.var(values - columns @ weights)
    return amplitudes, float(wave / (wave + rest)) if wave > 1e-20 else 0.0


@lru_cache(maxsize=4)
def follow(series: Series, period: float) -> tuple[Floats, Complexes, float]:
    """The harmonics as they change, two periods at a time: times, rows, and their usual share.

    So a warm-up, a pause or a slightly wrong period spoils no other part of the record.
    """
    known = series.known()
    whole, share = resolve(known, period, _HARMONICS)
    first, last = known.time[0] + period, known.time[-1] - period
    times, rows, shares = [], [], []
    for middle in np.linspace(first, last, max(int(2 * (last - first) / period) + 1, 0)):
        part = known.where(np.abs(known.time - middle) <= period)
        if part.time.size >= 8 and np.ptp(part.time) > 1.5 * period:
            amplitudes, part_share = resolve(part, period, whole.size)
            times.append(middle)
            rows.append(np.pad(amplitudes, (0, whole.size - amplitudes.size)))
            shares.append(part_share)
    if not rows:
        return known.time[:1], whole[None], share
    return np.array(times), np.array(rows), float(np.quantile(shares, 0.75))


def lag(ratio: complex) -> float:
    """How far a wave is behind another, from 0 to 2π, given the ratio of their amplitudes."""
    return float(-np.angle(ratio) % (2 * np.pi))
