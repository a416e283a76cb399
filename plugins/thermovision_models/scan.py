"""A first guess for a curve that is an unknown multiple of a shape with one unknown."""

from collections.abc import Callable

import numpy as np

from thermovision import Floats, InputError, Series

_POINTS = 300


def best_shape(
    curve: Series, shape: Callable[[Floats, float], Floats], candidates: Floats
) -> tuple[float, float]:
    """The candidate, and the gain, for which gain · shape(time, candidate) + constant fits best."""
    every = max(curve.time.size // _POINTS, 1)
    time, values = curve.time[::every], curve.values[::every]
    shapes = np.array([shape(time, candidate) for candidate in candidates])
    shapes -= shapes.mean(axis=1, keepdims=True)
    sizes = np.linalg.norm(shapes, axis=1)
    if not sizes.max() > 0:
        raise InputError(
            None,
            "The model does not change during this curve.",
            "Check that start is on the curve's own time axis.",
        )
    sizes[sizes < 1e-9 * sizes.max()] = np.inf
    shares = shapes @ (values - values.mean()) / sizes
    best = np.argmax(np.abs(shares))
    return float(candidates[best]), float(shares[best] / sizes[best])


def require_rise(gain: float) -> float:
    """The gain of a heated model, which cannot be negative."""
    if not gain > 0:
        raise InputError(
            None,
            "The curve does not rise while the heater is on.",
            "Check the channel and its polarity, and start and duration.",
        )
    return gain
