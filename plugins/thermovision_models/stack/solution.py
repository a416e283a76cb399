"""The stack in the Laplace domain, for 1 W/m² from the heater.

Arrays are p × mode. The block's modes pass through the block one by one. A film has modes of its
own, so with a film the two sides of the heater are matrices.
"""

from dataclasses import dataclass

import numpy as np

from thermovision import Floats, Values
from thermovision_models.common.laplace import Complexes
from thermovision_models.common.layers import Layer, slab
from thermovision_models.common.parameters import heat_capacity
from thermovision_models.common.radial import Modes, modes, readings

_BEST_CONDUCTIVITY = 1e4  # W/(m·K), of a film without resistance: five times diamond's
_ENDLESS = 1e6  # m


@dataclass(frozen=True, eq=False)
class _Stack:
    block: Modes
    uptake: Complexes
    spacer: Layer  # from the film to the sensor's plane
    cover: Layer
    backing: Layer
    at_sensor: Complexes  # admittances, looking away from the heater
    above: Complexes
    below: Complexes


def rise(p: Complexes, values: Values) -> Complexes:
    stack = _assemble(p, values)
    upper, _ = _faces(p, values, stack)
    return (upper * stack.spacer.transmission(stack.at_sensor)) @ readings(values, stack.block)


def lost(p: Complexes, values: Values) -> Complexes:
    """What leaves through the mantle and the top face, per area of the heater."""
    stack, loss = _assemble(p, values), values["surface_loss"]
    upper, lower = _faces(p, values, stack)
    top = upper * stack.spacer.transmission(stack.at_sensor) * stack.cover.transmission(loss)
    taken = upper * stack.above - loss * top + lower * stack.below * (1 - stack.backing.passing)
    sideways = values["conductivity"] * stack.block.curvatures / stack.uptake
    films = upper + lower * (values["film_sides"] - 1)
    film_rims = 2 * loss * values["film_thickness"] / values["radius"] * films @ stack.block.rims
    return (taken * sideways + loss * top) @ stack.block.means + film_rims


def _assemble(p: Complexes, values: Values) -> _Stack:
    conductivity = values["conductivity"]
    block = modes(values, conductivity)
    uptake = heat_capacity(values) * p[:, None] + conductivity * block.curvatures
    spacer, cover, backing = (
        slab(min(values[name], _ENDLESS), conductivity, uptake)
        for name in ("distance", "cover", "backing")
    )
    at_sensor = cover.admittance(values["surface_loss"])
    above, below = spacer.admittance(at_sensor), 1 / backing.series
    return _Stack(block, uptake, spacer, cover, backing, at_sensor, above, below)


def _faces(p: Complexes, values: Values, stack: _Stack) -> tuple[Complexes, Complexes]:
    """The temperatures of the upper and the lower block, where they face the heater."""
    if values["film_thickness"] > 0:
        return _faces_behind_film(p, values, stack)
    contact, film = values["contact_resistance"], values["film_resistance"]
    up = 1 / (1 + (contact + film) * stack.above)
    down = 1 / (1 + (contact + film * (values["film_sides"] - 1)) * stack.below)
    admittance = values["heater_capacity"] * p[:, None] + up * stack.above + down * stack.below
    heater = stack.block.means / admittance
    return heater * up, heater * down


def _faces_behind_film(p: Complexes, values: Values, stack: _Stack) -> tuple[Complexes, Complexes]:
    """Solved in the film's modes, which stays well conditioned however well the film conducts."""
    thickness, contact = values["film_thickness"], values["contact_resistance"]
    conductivity = thickness / (values["film_resistance"] + thickness / _BEST_CONDUCTIVITY)
    own = modes(values, conductivity)
    uptake = values["film_heat_capacity"] * p[:, None] + conductivity * own.curvatures
    film = slab(thickness, conductivity, uptake).behind(contact)
    turn = own.shapes.T @ stack.block.shapes

    def filmed(block: Complexes) -> tuple[Complexes, Complexes]:
        """Flux from the heater, and flux into the block, per kelvin of the heater."""
        impedance = _turned(1 / block, turn) + _diagonal(film.series)
        entering = np.linalg.inv(impedance) * film.passing[:, None, :]
        return _diagonal(film.shunt) + film.passing[:, :, None] * entering, entering

    def bare(block: Complexes) -> tuple[Complexes, Complexes]:
        entering = _turned(block / (1 + contact * block), turn)
        return entering, entering

    up, into_upper = filmed(stack.above)
    down, into_lower = (filmed if values["film_sides"] == 2 else bare)(stack.below)
    stored = values["heater_capacity"] * p[:, None, None] * np.eye(len(turn))
    heater = np.linalg.solve(up + down + stored, own.means[:, None])
    upper, lower = ((into @ heater)[..., 0] @ turn for into in (into_upper, into_lower))
    return upper / stack.above, lower / stack.below


def _turned(diagonal: Complexes, turn: Floats) -> Complexes:
    """Matrices that are diagonal in the block's modes, in the film's."""
    return np.tensordot(diagonal, turn.T[:, :, None] * turn.T[:, None, :], 1)


def _diagonal(rows: Complexes) -> Complexes:
    return rows[:, :, None] * np.eye(rows.shape[1])
