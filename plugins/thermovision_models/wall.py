"""A wall of up to six layers, with a source or a sink on any face."""

import math
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

import numpy as np

from thermovision import Derived, Floats, InputError, Model, Parameter, Series, Values
from thermovision_models.common.driving import DRIVING, HEATER_TEMPERATURE, driven, unless_driven
from thermovision_models.common.experiments import PLATE
from thermovision_models.common.laplace import Complexes
from thermovision_models.common.layers import slab
from thermovision_models.common.parameters import (
    ANY_SIGN,
    DURATION,
    HANDBOOK_ERROR,
    HEATER,
    LOSS_ERROR,
    PLACE_ERROR,
    SIZE_ERROR,
    START,
    power,
    require_positive,
)

_NUMBERS = range(1, 7)
_THERMOSTAT = 1e12  # W/(m²·K): stands for an infinite loss

_DESCRIPTION = """\
ρc ∂T/∂t = λ ∂²T/∂z² in each layer, counted from the front. power_0 acts on the front face and \
power_N behind layer N; a negative power is a sink, and all follow the same timing. Each outer \
face loses heat by its coefficient: 0 is insulated, inf a thermostat. A contact resistance is a \
thin layer without heat capacity. The heater, whose own temperature can be a curve or the input, \
is the source nearest the front.
Solved by thermal quadrupoles and a numerical Laplace inversion. The wall is wide, and starts at \
the temperature of its surroundings."""


@dataclass(frozen=True)
class _Piece:
    thickness: float
    conductivity: float
    capacity: float
    power: float  # on its face that is further from the sensor


def _rise(
    time: Floats,
    heater: Series | None = None,
    heater_temperature: Series | None = None,
    **values: Any,
) -> Floats:
    return driven(_transfer, time, values, 1.0, heater, heater_temperature)


def _transfer(p: Complexes, values: Values) -> Complexes:
    """By reciprocity: a source warms the sensor as much as it would be warmed from the sensor."""
    front, back = _sides(values)
    to_front, from_front = _look(p, front, values["front_loss"])
    to_back, from_back = _look(p, back, values["back_loss"])
    return (from_front + from_back) / (to_front + to_back)


def _heater_face(values: Values) -> int:
    """The first that has a source, counted from 0 at the front."""
    for n in 0, *_NUMBERS:
        if values[f"power_{n}"]:
            return n
    cause = "The wall has no source, so the heater's place is unknown."
    raise InputError(None, cause, "Leave power_0 out, or give the heater's face any power.")


def _sides(values: Values) -> tuple[list[_Piece], list[_Piece]]:
    """The wall cut at the sensor: the pieces from the front up to it, and from the back."""
    require_positive(values, "thickness_1")
    faces = list(accumulate((values[f"thickness_{n}"] for n in _NUMBERS), initial=0.0))
    if values["depth"] > 1.02 * faces[-1]:  # a sensor on the back stays there within a tolerance
        cause = f"The sensor's depth lies beyond the wall, which is {faces[-1]:g} m thick."
        raise InputError(None, cause, "Give depth in metres from the front face.")
    at_heater = values.get("sensor") == "heater"
    depth = faces[_heater_face(values)] if at_heater else min(values["depth"], faces[-1])
    front, back = [], []
    for n in _NUMBERS:
        near, far = faces[n - 1], faces[n]
        if far > near or values[f"power_{n}"]:
            require_positive(values, f"thickness_{n}", f"conductivity_{n}")
        material = values[f"conductivity_{n}"] or 1.0, values[f"heat_capacity_{n}"]
        if near <= depth:
            front.append(_Piece(min(far, depth) - near, *material, values[f"power_{n - 1}"]))
        if far > depth or n == _NUMBERS[-1]:
            back.append(_Piece(far - max(near, depth), *material, values[f"power_{n}"]))
    return front, back[::-1]


def _look(p: Complexes, pieces: list[_Piece], loss: float) -> tuple[Complexes, Complexes]:
    """One side as the sensor's plane sees it: its admittance, and its sources' power there."""
    admittance, source = np.full_like(p, min(loss, _THERMOSTAT)), np.zeros_like(p)
    for piece in pieces:
        layer = slab(piece.thickness, piece.conductivity, piece.capacity * p)
        source = (source + piece.power) * layer.transmission(admittance)
        admittance = layer.admittance(admittance)
    return admittance, source


def _resistance(values: Values) -> float:
    layers = ((values[f"thickness_{n}"], values[f"conductivity_{n}"]) for n in _NUMBERS)
    return math.fsum(thickness / conductivity for thickness, conductivity in layers if thickness)


def _layer(n: int) -> list[Parameter]:
    """The first layer must be given; the others are absent until they have a thickness."""
    unset, group = None if n == 1 else 0.0, f"Layer {n}"
    kinds = [
        ("thickness", "m", "Thickness", 0.01),
        ("conductivity", "W/(m·K)", "Thermal conductivity", 0.2),
        ("heat_capacity", "J/(m³·K)", "Volumetric heat capacity", 1.7e6),
    ]
    return [
        *(
            Parameter(
                f"{name}_{n}",
                unit,
                f"{text} of layer {n}",
                unset,
                typical=usual,
                tolerances=SIZE_ERROR if unit == "m" else HANDBOOK_ERROR,
                group=group,
                label=f"{text}, layer {n}",
            )
            for name, unit, text, usual in kinds
        ),
        _source(n, f"behind layer {n}", group),
    ]


def _source(n: int, place: str, group: str) -> Parameter:
    text = f"Source {place}; negative for a sink"
    default = None if n == 0 else 0.0
    return Parameter(
        f"power_{n}",
        "W/m²",
        text,
        default,
        bounds=ANY_SIGN,
        typical=500.0,
        tolerances=power("W/m²").tolerances,
        group=group,
        label=f"Heat flux {place}",
    )


def _loss(face: str) -> Parameter:
    text = f"Loss from the {face} face; inf for a thermostat"
    return Parameter(
        f"{face}_loss",
        "W/(m²·K)",
        text,
        0.0,
        typical=10.0,
        tolerances=LOSS_ERROR,
        endless=True,
        group="Faces",
        label=f"{face.capitalize()} loss coefficient",
    )


MODELS = [
    Model(
        "wall",
        "A layered wall with sources and sinks on any face",
        _rise,
        [
            Parameter(
                "depth",
                "m",
                "From the front face to the sensor",
                0.0,
                group="Sensor",
                label="Sensor depth",
                tolerances=PLACE_ERROR,
            ),
            unless_driven(_source(0, "on the front face", "Faces")),
            _loss("front"),
            _loss("back"),
            *(parameter for n in _NUMBERS for parameter in _layer(n)),
            START,
            DURATION,
            *DRIVING,
        ],
        unknowns=("conductivity_1", "heat_capacity_1"),
        inputs=[HEATER, HEATER_TEMPERATURE],
        derived=[Derived("resistance", "m²·K/W", "Of all layers together", _resistance)],
        title="Layered wall",
        experiment=PLATE,
        description=_DESCRIPTION,
    )
]
