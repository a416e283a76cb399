"""From a Laplace transform back to time."""

import math
from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.typing import NDArray

from thermovision import Floats

Complexes = NDArray[np.complex128]
Transform = Callable[[Complexes], Complexes]

_PER_DECADE = 32  # tabulated times
_DECADES = 12  # below the longest time; anything shorter counts as that short


def step_response(transfer: Transform, time: Floats) -> Floats:
    """The inverse of transfer(p)/p at many positive times, from 21 values of p a decade.

    `transfer` maps a row of p to a row, or to several, and the result has as many. Its
    singularities must lie on the negative real axis, as those of conduction do. The response and
    its slope are tabulated at fixed times and interpolated, so the result is smooth in `time` and
    in whatever `transfer` depends on.
    """
    place = np.log10(np.maximum(time, time.max() / 10.0**_DECADES))
    first = math.floor(place.min())
    place = (place - first) * _PER_DECADE
    index = place.astype(int)
    decades = first + np.arange((index.max() + 1) // _PER_DECADE + 1)
    points, weights = _hyperbola()
    p = np.outer(0.1**decades, points)
    rows = transfer(p.ravel())
    value, slope = (rows.reshape(-1, len(points)) @ weights).real.reshape(2, *rows.shape[:-1], -1)
    gain = np.diff(value)
    cubic = slope[..., :-1] + slope[..., 1:] - 2 * gain
    square = gain - slope[..., :-1] - cubic
    x = place - index
    result = cubic.take(index, -1)
    for coefficient in square, slope, value:
        result *= x
        result += coefficient.take(index, -1)
    return result


@cache
def _hyperbola(nodes: int = 20) -> tuple[Complexes, Complexes]:
    """One contour for all times from 1 to 10 (Weideman and Trefethen's optimal hyperbola).

    The weights give the step response at each tabulated time, and its slope per table row.
    """
    angle = 1.0236
    opening = 4 * angle - math.pi
    reach = math.acosh((10 * (math.pi - 2 * angle) + opening) / (opening * math.sin(angle)))
    size = math.pi * opening * nodes / (10 * reach)
    along = 1j * np.linspace(0, reach, nodes + 1) - angle
    points = size * (1 + np.sin(along))
    widths = size * np.cos(along) * reach / (nodes * math.pi)
    widths[0] /= 2
    exponents = np.outer(points, 10 ** (np.arange(_PER_DECADE) / _PER_DECADE))
    weights = np.exp(exponents) * (widths / points)[:, None]
    return points, np.stack([weights, weights * exponents * math.log(10) / _PER_DECADE])
