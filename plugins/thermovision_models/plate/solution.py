"""The plate in the Laplace domain, for 1 W from the heater."""

import math
from typing import Any

import numpy as np

from thermovision import Floats, InputError, Series, Values
from thermovision_models.common.driving import driven
from thermovision_models.common.laplace import Complexes
from thermovision_models.common.layers import slab
from thermovision_models.common.parameters import MATERIAL, heat_capacity, require_positive
from thermovision_models.plate.spreading import (
    Geometry,
    heater_weights,
    wavenumbers,
    weights,
    weights_at,
)

_THERMOSTAT = 1e12  # W/(m²·K): stands for an infinite loss
_MOST_SLENDER = 50  # the long side over the short one
_MOST_RADII = 2000  # of the heater, across the short side
_ROUNDING = 1 + 1e-6


def transfer(p: Complexes, values: Values) -> Complexes:
    """The sensor's rise, or the heater's own mean."""
    geometry = _geometry(values)
    if values["sensor"] == "heater":
        contact = values["contact_resistance"] / (math.pi * geometry.heater_radius**2)
        return heater_weights(geometry) @ _impedances(p, values, geometry, "front") + contact
    x, y = values["sensor_x"], values["sensor_y"]
    if not _on_plate(geometry, x, y, 1.02):  # a sensor at the edge stays there within a tolerance
        remedy = "Give sensor_x and sensor_y in metres from the plate's centre."
        raise InputError(None, "The sensor lies beyond the plate's edge.", remedy)
    return weights_at(geometry, x, y) @ _impedances(p, values, geometry, values["face"])


def field(
    time: Floats,
    x: Floats,
    y: Floats,
    heater: Series | None = None,
    heater_temperature: Series | None = None,
    **values: Any,
) -> Floats:
    """The rise of `face`, as times × places; NaN beyond the plate's edges."""
    geometry = _geometry(values)

    def by_wavenumber(p: Complexes, values: Values) -> Complexes:
        if values["sensor"] == "heater":
            return transfer(p, values)
        return _impedances(p, values, geometry, values["face"])

    seen = values | {"sensor": "specimen"}
    rises = driven(by_wavenumber, time, seen, values["power"], heater, heater_temperature)
    return rises.T @ np.where(_on_plate(geometry, x, y), weights(geometry, x, y), np.nan)


def _impedances(p: Complexes, values: Values, geometry: Geometry, face: str) -> Complexes:
    """Wavenumbers × p: that face's temperature over the flux into the front face."""
    along = values["in_plane_conductivity"] or values["conductivity"]
    uptake = heat_capacity(values) * p + along * wavenumbers(geometry)[:, None] ** 2
    layer = slab(values["thickness"], values["conductivity"], uptake)
    front_loss, back_loss = values["front_loss"], min(values["back_loss"], _THERMOSTAT)
    front = 1 / (layer.admittance(back_loss) + front_loss)
    return front if face == "front" else front * layer.transmission(back_loss)


def _geometry(values: Values) -> Geometry:
    sizes = "length", "width", "heater_radius"
    require_positive(values, *sizes, "thickness", *(each.name for each in MATERIAL))
    geometry = Geometry(*(values[name] for name in (*sizes, "heater_x", "heater_y")))
    length, width, radius = geometry.sizes
    if not _on_plate(geometry, abs(geometry.heater_x) + radius, abs(geometry.heater_y) + radius):
        raise InputError(
            None,
            "The heater reaches beyond the plate's edge.",
            "Check length, width and heater_radius, and give heater_x and heater_y in metres from "
            "the plate's centre.",
        )
    short, long = sorted((length, width))
    if long > _MOST_SLENDER * short or short > _MOST_RADII * radius:
        raise InputError(
            None,
            f"The plate is more than {_MOST_SLENDER} times as long as it is wide, or more than "
            f"{_MOST_RADII} times as wide as the heater's radius.",
            "Check their units. Of a larger plate, give only the part that the heat reaches.",
        )
    return geometry


def _on_plate(geometry: Geometry, x: Any, y: Any, margin: float = _ROUNDING) -> Any:
    return (2 * np.abs(x) <= margin * geometry.length) & (2 * np.abs(y) <= margin * geometry.width)
