"""Shape factors S in m: a steady flow of heat is P = λ S ΔT."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from thermovision import InputError, Parameter, Values
from thermovision_models.common.parameters import PLACE_ERROR, SIZE_ERROR, require_positive


@dataclass(frozen=True)
class Shape:
    name: str
    title: str
    body: str
    equation: str
    function: Callable[..., float]
    sizes: tuple[Parameter, ...]

    def factor(self, values: Values, prefix: str = "") -> float:
        """From the sizes in `values` whose names begin with `prefix`."""
        names = [prefix + size.name for size in self.sizes]
        require_positive(values, *names)
        return self.function(*(values[name] for name in names))


def plate(thickness: float, area: float) -> float:
    return area / thickness


def cylinder(inner_radius: float, outer_radius: float, length: float) -> float:
    _check_order(inner_radius, outer_radius)
    return 2 * math.pi * length / math.log(outer_radius / inner_radius)


def sphere(inner_radius: float, outer_radius: float) -> float:
    _check_order(inner_radius, outer_radius)
    return 4 * math.pi / (1 / inner_radius - 1 / outer_radius)


def ellipsoid(inner_radius: float, outer_radius: float, focus: float) -> float:
    """Confocal prolate spheroids; the radii are their minor semi-axes."""
    _check_order(inner_radius, outer_radius)
    gap = math.asinh(focus / inner_radius) - math.asinh(focus / outer_radius)
    return 4 * math.pi * focus / gap


def _check_order(inner_radius: float, outer_radius: float) -> None:
    if inner_radius >= outer_radius:
        raise InputError(
            None,
            f"The inner radius, {inner_radius:g} m, is not below the outer, {outer_radius:g} m.",
            "Check both radii.",
        )


_THICKNESS = Parameter(
    "thickness", "m", "Distance between the two sensors", typical=0.01, tolerances=PLACE_ERROR
)
_AREA = Parameter(
    "area",
    "m²",
    "Cross-section that the heat flows through",
    typical=0.01,
    tolerances=SIZE_ERROR,
    label="Cross-section",
    display_unit="cm²",
)
_LENGTH = Parameter(
    "length", "m", "Heated length", typical=0.3, tolerances=SIZE_ERROR, label="Heated length"
)
_FOCUS = Parameter(
    "focus", "m", "Distance from the centre to either focus", typical=0.05, label="Focal distance"
)
_RADII = (
    Parameter(
        "inner_radius", "m", "Radius at the inner sensor", typical=0.01, tolerances=PLACE_ERROR
    ),
    Parameter(
        "outer_radius", "m", "Radius at the outer sensor", typical=0.03, tolerances=PLACE_ERROR
    ),
)

SHAPES = (
    Shape("plate", "Plate", "a plate", "S = A/L", plate, (_THICKNESS, _AREA)),
    Shape(
        "cylinder",
        "Hollow cylinder",
        "a hollow cylinder",
        "S = 2πl / ln(r₂/r₁)",
        cylinder,
        (*_RADII, _LENGTH),
    ),
    Shape("sphere", "Hollow sphere", "a hollow sphere", "S = 4π / (1/r₁ − 1/r₂)", sphere, _RADII),
    Shape(
        "ellipsoid",
        "Ellipsoidal shell",
        "a shell between confocal ellipsoids",
        "S = 4πf / (asinh(f/r₁) − asinh(f/r₂)), where r is a minor semi-axis",
        ellipsoid,
        (*_RADII, _FOCUS),
    ),
)
