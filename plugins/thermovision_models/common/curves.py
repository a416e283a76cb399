"""A measured curve's noise, and the parts of it on which a method holds."""

from collections.abc import Callable

import numpy as np
from scipy.ndimage import median_filter

from thermovision import Floats, InputError, Series

_FEWEST = 8


def noise(values: Floats) -> float:
    """The scatter between neighbours, from second differences so that a trend does not count."""
    steps = np.abs(np.diff(values, 2))
    usual = steps[steps <= 3 * np.quantile(steps, 0.95)]
    return float(np.sqrt(np.mean(usual**2) / 6))


def scatter(curve: Series) -> float:
    """The misfit of a constant."""
    return float(np.std(curve.values))


def require_points(curve: Series, where: str) -> None:
    if curve.time.size < _FEWEST:
        raise InputError(
            None,
            f"The curve has fewer than {_FEWEST} points {where}.",
            "Check start and duration, or give the window (--window FROM TO).",
        )


def until_cooling(curve: Series) -> Series:
    """Cuts off a cooling phase that `duration` did not announce."""
    smooth = median_filter(curve.values, 5, mode="mirror")
    peak = int(np.argmax(smooth))
    fall = smooth[peak] - smooth[-1]
    if peak < _FEWEST or fall < 0.1 * np.ptp(smooth) + 5 * noise(curve.values):
        return curve
    return curve.where(curve.time <= curve.time[peak])


def settled_tail(curve: Series, misfit: Callable[[Series], float]) -> tuple[float, float]:
    """The longest end of `curve` whose rms `misfit` is about as small as any end's."""
    if curve.time.size < 2 * _FEWEST:
        return curve.time[0], curve.time[-1]
    firsts = curve.time[np.linspace(0, 0.75 * curve.time.size, 31).astype(int)]
    misfits = np.array([misfit(curve.where(curve.time >= first)) for first in firsts])
    good = misfits <= 1.15 * misfits.min() + 1e-5 * np.ptp(curve.values)
    return firsts[np.argmax(good)], curve.time[-1]
