"""How a disc's heat spreads over a rectangle with insulated edges, by lateral wavenumber.

A small heater would need a great many of the rectangle's cosine modes. So the sum is split, as in
Ewald's method: long waves are summed as modes, and short waves, which do not travel far, as Hankel
integrals for the heater and its eight nearest mirror images.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from typing import TYPE_CHECKING

import numpy as np
from scipy.special import erfc, j0

from thermovision import Floats
from thermovision_models.common.wavenumbers import (
    DISC_RANGE,
    disc_quadrature,
    disc_spectrum,
    nodes,
    shares,
)

if TYPE_CHECKING:
    from scipy.interpolate import BSpline

_REACH = 8.0  # the split's width in k, times the distance at which short waves have died out
_SHARPEST = 60.0  # ka: the heater's rim is blurred over about a/20


@dataclass(frozen=True)
class Geometry:
    """In metres. Places count from the plate's centre."""

    length: float
    width: float
    heater_radius: float
    heater_x: float
    heater_y: float

    @property
    def sizes(self) -> tuple[float, float, float]:
        return self.length, self.width, self.heater_radius


def wavenumbers(geometry: Geometry) -> Floats:
    """In 1/m, with 0 first: where the plate's impedance is needed."""
    return np.append(0.0, _nodes(*geometry.sizes))


@lru_cache(maxsize=16)
def weights_at(geometry: Geometry, x: float, y: float) -> Floats:
    """`weights` for one place."""
    return weights(geometry, np.array([x]), np.array([y]))[:, 0]


def weights(geometry: Geometry, x: Floats, y: Floats) -> Floats:
    """Wavenumbers × places, in 1/m²: the rise per watt is the sum of weight × impedance."""
    return _long_waves(geometry, x, y, 1) + _short_waves(geometry, _distances(geometry, x, y), 1)


@lru_cache(maxsize=16)
def heater_weights(geometry: Geometry) -> Floats:
    """The same for the mean under the heater."""
    x, y = np.array([geometry.heater_x]), np.array([geometry.heater_y])
    others = _long_waves(geometry, x, y, 2)
    others += _short_waves(geometry, _distances(geometry, x, y)[1:], 2)
    return others[:, 0] + _own_short_waves(*geometry.sizes)


def _nodes(length: float, width: float, radius: float) -> Floats:
    return nodes(math.pi / max(length, width), DISC_RANGE[1] / 100 / radius)


def _long_share(k: Floats, length: float, width: float) -> Floats:
    return erfc(k * min(length, width) / _REACH - 4) / 2


def _long_waves(geometry: Geometry, x: Floats, y: Floats, discs: int) -> Floats:
    """`discs` is 2 for the mean over a disc like the heater, and 1 for a point."""
    along, across, amounts = _modes(*geometry.sizes, discs)

    def shapes(k: Floats, size: float, heater: float, places: Floats) -> Floats:
        return np.cos(k * (heater + size / 2))[:, None] * np.cos(np.outer(k, places + size / 2))

    columns, column = np.unique(x, return_inverse=True)  # a picture has few distinct x and y
    in_x = shapes(along, geometry.length, geometry.heater_x, columns)
    in_y = shapes(across, geometry.width, geometry.heater_y, y)
    felt = np.flatnonzero(np.abs(amounts).max(axis=(1, 2)) > 1e-9 * amounts[0, 0, 0])
    result = np.zeros((len(amounts), len(x)))
    result[felt] = np.einsum("jnp,np->jp", (amounts[felt] @ in_x)[..., column], in_y)
    return result


@lru_cache(maxsize=8)
def _modes(length: float, width: float, radius: float, discs: int) -> tuple[Floats, Floats, Floats]:
    """The modes' wavenumbers along x and along y, and their weights as nodes × y × x."""
    highest = 8 * _REACH / min(length, width)
    along, across = (np.arange(0, highest, math.pi / size) for size in (length, width))
    k = np.hypot(along, across[:, None])
    norms = np.outer(1 + (across > 0), 1 + (along > 0)) / (length * width)
    amounts = norms * disc_spectrum(k * radius) ** discs * _long_share(k, length, width)
    on_nodes = shares(_nodes(length, width, radius), k) * (k > 0)
    return along, across, np.concatenate([[k == 0], on_nodes]) * amounts


def _distances(geometry: Geometry, x: Floats, y: Floats) -> Floats:
    """Sources × places: from the heater, and then from each of its images."""
    xs = (
        geometry.heater_x,
        geometry.length - geometry.heater_x,
        -geometry.length - geometry.heater_x,
    )
    ys = geometry.heater_y, geometry.width - geometry.heater_y, -geometry.width - geometry.heater_y
    return np.array([np.hypot(x - at_x, y - at_y) for at_x, at_y in product(xs, ys)])


def _short_waves(geometry: Geometry, distances: Floats, discs: int) -> Floats:
    profile = _profile(*geometry.sizes, discs)
    total = np.zeros((distances.shape[1], profile.c.shape[1]))
    for from_source in distances:
        near = from_source < profile.t[-1]
        total[near] += profile(from_source[near])
    return total.T


@lru_cache(maxsize=8)
def _profile(length: float, width: float, radius: float, discs: int) -> "BSpline":
    """Each node's weight against the distance from one source, on an endless plate."""
    from scipy.interpolate import make_interp_spline  # slow to import, and only a plate needs it

    farthest = min(length, width) + discs * radius
    # The radii crowd around the heater's rim, where the profile bends most.
    inner, outer = np.arcsinh(np.array([-radius, farthest - radius]) * 30 / radius)
    radii = radius / 30 * (np.sinh(np.linspace(inner, outer, 100)) - math.sinh(inner))
    radii[0] = 0.0  # whatever the rounding
    step = math.pi / (2 * farthest)
    k = np.arange(step, 1.8 * _SHARPEST / radius, step)
    kept = (1 - _long_share(k, length, width)) * erfc(5 * (k * radius / _SHARPEST - 1)) / 2
    amounts = kept * disc_spectrum(k * radius) ** discs * k * step / (2 * math.pi)
    table = shares(_nodes(length, width, radius), k) * amounts @ j0(np.outer(k, radii))
    return make_interp_spline(radii, np.pad(table, ((1, 0), (0, 0))).T)


@lru_cache(maxsize=8)
def _own_short_waves(length: float, width: float, radius: float) -> Floats:
    """The heater's mean from itself, with none of the blur of `_profile`."""
    ka, amounts = disc_quadrature()
    short = amounts * (1 - _long_share(ka / radius, length, width)) / (math.pi * radius**2)
    return np.append(0.0, shares(_nodes(length, width, radius), ka / radius) @ short)
