"""Sums over many lateral wavenumbers k, from a layer's response at only a few.

A layer's response is smooth in ln k. So it is computed at fixed nodes, and each term of a sum or
an integral over k hands its weight to the nodes around it, by a cubic spline.
"""

import math
from functools import cache

import numpy as np
from scipy.special import j1

from thermovision import Floats

_SPACING = 0.15  # of the nodes, in ln k
_OSCILLATING = 60 * math.pi  # ka, beyond which the mean square of J₁ stands for J₁²
DISC_RANGE = (1e-4, 1e5)  # of ka


def nodes(lowest: float, highest: float) -> Floats:
    """Wavenumbers that span this range."""
    first, last = (math.log(k) / _SPACING for k in (lowest, highest))
    return np.exp(_SPACING * np.arange(math.floor(first) - 1, math.ceil(last) + 2))


def shares(nodes: Floats, wavenumbers: Floats) -> Floats:
    """Nodes × wavenumbers: the part that each node has in the response at each wavenumber."""
    from scipy.interpolate import CubicSpline  # slow to import, and most models do without

    spline = CubicSpline(np.log(nodes), np.eye(len(nodes)), axis=1)
    return spline(np.log(wavenumbers.clip(nodes[0], nodes[-1])))


def disc_spectrum(ka: Floats) -> Floats:
    """2J₁(ka)/(ka): the weight of a wavenumber in a uniform disc of radius a."""
    ka = np.maximum(ka, 1e-12)
    return 2 * j1(ka) / ka


@cache
def disc_quadrature() -> tuple[Floats, Floats]:
    """Values of ka, and weights that add up to 1.

    The mean rise of a uniformly heated disc on an endless layer is its flux times the weighted
    sum of the layer's impedance: ∫ 2J₁²(ka)/k · Z(k) dk.
    """
    edges = np.concatenate(
        [
            np.geomspace(DISC_RANGE[0], 2, 60, endpoint=False),
            np.linspace(2, _OSCILLATING, 240, endpoint=False),
            np.geomspace(_OSCILLATING, DISC_RANGE[1], 40),
        ]
    )
    x, w = np.polynomial.legendre.leggauss(3)
    halves = np.diff(edges)[:, None] / 2
    ka, widths = (edges[:-1, None] + halves * (x + 1)).ravel(), (halves * w).ravel()
    weights = widths * np.where(ka < _OSCILLATING, 2 * j1(ka) ** 2 / ka, 2 / (math.pi * ka**2))
    weights[-1] += 1 - weights.sum()
    return ka, weights
