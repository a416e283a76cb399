"""A needle of real thickness, and thin wires that are short, bent into a ring or wound."""

from dataclasses import replace
from functools import partial

import numpy as np
from scipy.special import erfc, kve

from thermovision import Floats, Parameter, Values
from thermovision_models.common.experiments import HEATER_AND_SENSOR, PROBE
from thermovision_models.common.guessing import guess_material
from thermovision_models.common.laplace import Complexes, step_response
from thermovision_models.common.parameters import (
    DISTANCE,
    DURATIONS,
    SIZE_ERROR,
    diffusivity,
    power,
    require_positive,
)
from thermovision_models.common.transient import transient
from thermovision_models.probes.hot_wire import guess_from_slope

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(48)


def _point(time: Floats, distance: Floats | float, values: Values) -> Floats:
    depth = np.sqrt(4 * diffusivity(values) * time)
    return erfc(distance / depth) / (4 * np.pi * values["conductivity"] * distance)


def finite_line(time: Floats, values: Values) -> Floats:
    """The point source summed along the wire; z = h sinh u makes the integrand smooth."""
    require_positive(values, "distance")
    reach = np.arcsinh(values["length"] / (2 * values["distance"]))
    distances = values["distance"] * np.cosh(reach * (_NODES + 1) / 2)
    return _point(time[..., None], distances, values) @ (reach * _WEIGHTS * distances)


def ring(time: Floats, values: Values) -> Floats:
    return _point(time, np.hypot(values["radius"], values["distance"]), values)


def coil(time: Floats, values: Values) -> Floats:
    turns = max(round(values["turns"]), 1)
    heights = values["length"] * ((np.arange(turns) + 0.5) / turns - 0.5)
    distances = np.hypot(values["radius"], heights)
    return np.mean([_point(time, distance, values) for distance in distances], axis=0)


def needle(time: Floats, values: Values) -> Floats:
    require_positive(values, "radius")
    radius = values["radius"]

    def transfer(p: Complexes) -> Complexes:
        x = radius * np.sqrt(p / diffusivity(values))
        sample = kve(0, x) / (2 * np.pi * values["conductivity"] * x * kve(1, x))
        impedance = sample + values["contact_resistance"] / (2 * np.pi * radius)
        return 1 / (values["probe_capacity"] * p + 1 / impedance)

    return step_response(transfer, time)


def _size(name: str, help: str, typical: float) -> Parameter:
    return Parameter(
        name,
        "m",
        help,
        typical=typical,
        tolerances=SIZE_ERROR,
        group="Heater",
        label=f"Heater {name}",
    )


NEEDLE = transient(
    "step.needle",
    "from a needle probe that stores heat and touches the sample imperfectly",
    needle,
    (
        power("W/m"),
        _size("radius", "Of the needle", 1e-3),
        Parameter(
            "probe_capacity",
            "J/(m·K)",
            "Of the needle",
            typical=8.0,
            group="Heater",
            label="Probe heat capacity",
        ),
        Parameter("contact_resistance", "m²·K/W", "To the sample", typical=1e-3, group="Heater"),
    ),
    unknowns=("conductivity", "probe_capacity", "contact_resistance"),
    guess=guess_from_slope,
    title="Needle probe with heat capacity",
    paired=False,
    experiment=PROBE,
    description="In the Laplace domain T = q / (p (S p + 1/Z)), with "
    "Z = R/(2πr) + K₀(x)/(2πλ x K₁(x)) and x = r√(p/a). The needle is long and at one temperature. "
    "The sample's heat capacity is given, since the curve can hardly tell it from the contact.",
)

_SHAPES = (
    (
        "finite_line",
        "Wire of finite length",
        "a straight wire of finite length",
        finite_line,
        "W/m",
        (DISTANCE, _size("length", "Of the wire", 0.03)),
        "T = q/(4πλ) ∫ erfc(r/√(4at))/r dz along the wire, with the sensor beside its middle.",
    ),
    (
        "ring",
        "Ring heater",
        "a ring, with the sensor on its axis",
        ring,
        "W",
        (
            _size("radius", "Of the ring", 5e-3),
            replace(DISTANCE, help="Along the axis", default=0.0),
        ),
        "T = P/(4πλr) erfc(r/√(4at)), with r the distance from the sensor to the wire.",
    ),
    (
        "coil",
        "Coil heater",
        "a coil, with the sensor at its centre",
        coil,
        "W",
        (
            _size("radius", "Of the coil", 5e-3),
            _size("length", "Turns times pitch", 0.03),
            Parameter(
                "turns",
                "",
                "Number of turns",
                typical=20.0,
                bounds=(1, 1e4),
                group="Heater",
                label="Number of turns",
            ),
        ),
        "The sum of one ring for each turn, each with an equal share of the power.",
    ),
)

SHAPED = [
    transient(
        f"{kind}.{name}",
        f"from {body}",
        response,
        (power(unit), *geometry),
        unknowns=("conductivity", "specific_heat"),
        guess=partial(guess_material, response=response),
        title=title,
        experiment=HEATER_AND_SENSOR,
        description=f"{equation} The sample is unbounded. Source: Herr (2013), section 2.3.7.",
    )
    for kind in DURATIONS
    for name, title, body, response, unit, geometry, equation in _SHAPES
]
