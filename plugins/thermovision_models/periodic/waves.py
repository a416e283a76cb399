"""Between a periodic curve and the complex amplitudes A of its harmonics Im(A exp(inωt))."""

import numpy as np

from thermovision import Floats, InputError, Parameter, Series
from thermovision_models.laplace import Complexes

PERIOD = Parameter("period", "s", "Of the heating", typical=100.0, group="Heater")


def frequencies(period: float, count: int = 1) -> Floats:
    """Angular, of the first `count` harmonics."""
    return 2 * np.pi / period * np.arange(1, count + 1)


def compose(time: Floats, period: float, amplitudes: Complexes | complex) -> Floats:
    phases = np.outer(time, frequencies(period, np.size(amplitudes)))
    return (np.exp(1j * phases) @ np.atleast_1d(amplitudes)).imag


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


def lag(ratio: complex) -> float:
    """How far a wave is behind another, from 0 to 2π, given the ratio of their amplitudes."""
    return float(-np.angle(ratio) % (2 * np.pi))
