"""A small heater on a plate."""

import math
from dataclasses import replace

from thermovision import Derived, Floats, Parameter, Tolerance, Values
from thermovision_models.common.experiments import PLATE
from thermovision_models.common.laplace import step_response
from thermovision_models.common.parameters import (
    ANY_SIGN,
    CONDUCTIVITY,
    DIFFUSIVITY,
    DURATIONS,
    JOINT_ERROR,
    LOSS_ERROR,
    SIZE_ERROR,
    heat_capacity,
    power,
)
from thermovision_models.common.transient import transient
from thermovision_models.plate.guessing import guess
from thermovision_models.plate.solution import field, transfer

_DESCRIPTION = """\
ρc ∂T/∂t = λ ∂²T/∂z² + λᵣ (∂²T/∂x² + ∂²T/∂y²) in a rectangular plate with insulated edges. A disc \
on the front face gives it a uniform flux and stores no heat. Each face loses heat by its own \
coefficient, and the plate starts at the temperature of its surroundings.
Each lateral mode of wavenumber k is a slab with γ = √((ρc·p + λᵣk²)/λ), in which the disc has the \
weight 2J₁(ka)/(ka). The contact resistance matters only for the heater's own temperature, as a \
curve or as the input. In a picture, x runs to the right and y downwards."""


def _size(name: str, label: str, help: str, typical: float, group: str = "Geometry") -> Parameter:
    return Parameter(
        name, "m", help, typical=typical, tolerances=SIZE_ERROR, group=group, label=label
    )


def _place(thing: str) -> list[Parameter]:
    return [
        Parameter(
            f"{thing}_{axis}",
            "m",
            f"From the plate's centre, along its {side}",
            0.0,
            bounds=ANY_SIGN,
            typical=0.01,
            group=thing.capitalize(),
            label=f"{thing.capitalize()} position {axis}",
        )
        for axis, side in (("x", "length"), ("y", "width"))
    ]


def _loss(face: str, help: str) -> Parameter:
    return Parameter(
        f"{face}_loss",
        "W/(m²·K)",
        help,
        0.0,
        typical=10.0,
        tolerances=LOSS_ERROR,
        endless=face == "back",
        group="Faces",
        label=f"{face.capitalize()} loss coefficient",
    )


_PARAMETERS = (
    replace(
        CONDUCTIVITY,
        name="in_plane_conductivity",
        label="In-plane conductivity",
        help="Along the plate; 0 if it is the same as through it",
        default=0.0,
    ),
    _size("length", "Plate length", "Along x", 0.1),
    _size("width", "Plate width", "Along y", 0.1),
    _size("thickness", "Plate thickness", "From the heated face to the other", 5e-3),
    _loss("front", "By convection and radiation, from the heated face"),
    _loss("back", "By convection and radiation, from the other face; inf for a thermostat"),
    _size("heater_radius", "Heater radius", "Of the heated disc", 0.01, "Heater"),
    *_place("heater"),
    Parameter(
        "contact_resistance",
        "m²·K/W",
        "From the heater's own temperature to the plate",
        0.0,
        typical=3e-4,
        tolerances=(*JOINT_ERROR, Tolerance("mounting", absolute=3e-4, unstated=True)),
        group="Heater",
    ),
    power("W"),
    Parameter(
        "face",
        "",
        "Where the sensor is, or the camera looks; the front is the heated face",
        "back",
        choices=("back", "front"),
        group="Sensor",
        label="Measured face",
    ),
    *_place("sensor"),
)


def _response(time: Floats, values: Values) -> Floats:
    return step_response(lambda p: transfer(p, values), time)


def _in_plane_diffusivity(values: Values) -> float:
    return values["in_plane_conductivity"] / heat_capacity(values) or math.nan


_THROUGH = replace(CONDUCTIVITY, label="Through-plane conductivity", help="From face to face")
_PLAIN = [
    transient(
        f"{kind}.plate",
        "from a small heater on a plate that may conduct better along itself",
        _response,
        _PARAMETERS,
        transfer=transfer,
        unknowns=("conductivity", "in_plane_conductivity", "back_loss"),
        derived=(
            replace(DIFFUSIVITY, help="From face to face", label="Through-plane diffusivity"),
            Derived(
                "in_plane_diffusivity",
                "m²/s",
                "Along the plate",
                _in_plane_diffusivity,
                "In-plane diffusivity",
            ),
        ),
        field=field,
        title="Small heater on a plate",
        experiment=PLATE,
        description=_DESCRIPTION,
    )
    for kind in DURATIONS
]
MODELS = [
    replace(model, parameters=[_THROUGH, *model.parameters[1:]], guess=guess) for model in _PLAIN
]
