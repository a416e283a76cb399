"""The radial modes of a cylinder whose mantle loses heat.

They are J₀(ξr/R) with ξJ₁(ξ) = Bi·J₀(ξ), here found in a basis of Legendre polynomials of r². That
basis serves every material of a stack at once, holds a uniform temperature exactly, and resolves
the steep rim of a high Biot number, which a Bessel series does only with hundreds of terms.
"""

import math
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from numpy.polynomial import legendre

from thermovision import Case, Floats, InputError, Parameter, Values
from thermovision_models.common.guessing import guess_material
from thermovision_models.common.parameters import LOSS_ERROR, SIZE_ERROR, require_positive
from thermovision_models.common.transient import Response

RADIUS = Parameter(
    "radius",
    "m",
    "Radius of specimen and heater",
    typical=0.015,
    tolerances=SIZE_ERROR,
    group="Geometry",
    label="Specimen radius",
)
SURFACE_LOSS = Parameter(
    "surface_loss",
    "W/(m²·K)",
    "Loss from the surface by convection and radiation",
    typical=10.0,
    tolerances=LOSS_ERROR,
    group="Geometry",
    label="Surface loss coefficient",
)
SENSOR_PLACE = (
    Parameter(
        "sensor_radius",
        "m",
        "From the axis to the sensor",
        0.0,
        group="Sensor",
        label="Sensor offset from the axis",
    ),
    Parameter(
        "sensor_width",
        "m",
        "The sensor reads the mean from sensor_radius to this much further out",
        0.0,
        group="Sensor",
    ),
)

_MOST_MODES = 40
_BIOT_NUMBERS = (0.003, 0.05, 0.25, 0.6, 1.4, 4.0, 15.0)  # from a metal's to a foam's


@dataclass(frozen=True, eq=False)
class Modes:
    """One material's modes, each with a mean square of 1 over the section."""

    curvatures: Floats  # ξ²/R², in 1/m²
    shapes: Floats  # polynomial × mode

    @property
    def means(self) -> Floats:
        """Over the section; so also each mode's part of a uniform source."""
        return self.shapes[0]

    @property
    def rims(self) -> Floats:
        return _rim(len(self.shapes)) @ self.shapes


def modes(values: Values, conductivity: float) -> Modes:
    require_positive(values, "radius")
    radius = values["radius"]
    # The rim disturbs a zone about as wide as the distance, and n polynomials resolve R/n².
    flatness = radius / max(values["distance"], 1e-6 * radius)
    count = min(int(6.3 + 2.9 * math.sqrt(flatness)), _MOST_MODES)
    return _modes(count, values["surface_loss"] * radius / conductivity, radius)


@lru_cache(maxsize=64)
def _modes(count: int, biot: float, radius: float) -> Modes:
    rim = _rim(count)
    squares, shapes = np.linalg.eigh(_stiffness(count) + 2 * biot * np.outer(rim, rim))
    return Modes(np.maximum(squares, 0) / radius**2, shapes)


def readings(values: Values, of: Modes) -> Floats:
    """What the sensor reads of each mode."""
    inner = values["sensor_radius"] / values["radius"]
    outer = inner + values["sensor_width"] / values["radius"]
    if outer > 1.02:  # a region drawn to the rim may overshoot a little
        raise InputError(
            None,
            "The sensor reaches beyond the specimen's radius.",
            "Make sensor_radius + sensor_width no more than radius, all in metres.",
        )
    return _ring_means(len(of.shapes), min(inner, 1.0), min(outer, 1.0)) @ of.shapes


def guess_with_loss(case: Case, response: Response) -> dict[str, float]:
    """The first guess for a cylinder, `surface_loss` included."""
    require_positive(case.values, "radius")
    radius = case.values["radius"]
    slenderness = max(case.values["distance"] / radius, 1)  # along a rod, Bi·(h/R)² is what counts
    shapes = [{"surface_loss": biot / slenderness**2 / radius} for biot in _BIOT_NUMBERS]
    found = guess_material(case, response, shapes)
    return found | {"surface_loss": found["surface_loss"] * found["conductivity"]}


def _rim(count: int) -> Floats:
    """Each polynomial's value at the rim, which is also its scale."""
    return np.sqrt(2 * np.arange(count) + 1.0)


@cache
def _stiffness(count: int) -> Floats:
    """The mean product of two polynomials' gradients, on a disc of radius 1."""
    x, weights = legendre.leggauss(count)
    slopes = legendre.legval(x, legendre.legder(np.diag(_rim(count))))
    return 4 * (slopes * weights * (1 + x)) @ slopes.T


@lru_cache(maxsize=64)
def _ring_means(count: int, inner: float, outer: float) -> Floats:
    x, weights = legendre.leggauss(count)
    squares = inner**2 + (outer**2 - inner**2) * (x + 1) / 2
    return weights / 2 @ legendre.legvander(2 * squares - 1, count - 1) * _rim(count)
