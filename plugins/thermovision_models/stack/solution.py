"""The stack in the Laplace domain, for 1 W/m² from the heater.

Arrays are p × mode. The block's modes pass through the block one by one. A film has modes of its
own, so with a film, or a heater that conducts sideways, the two sides of the heater are matrices.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from thermovision import Floats, Values
from thermovision_models.common.laplace import Complexes
from thermovision_models.common.layers import Layer, slab
from thermovision_models.common.parameters import heat_capacity
from thermovision_models.common.radial import Modes, modes, readings

_BEST_CONDUCTIVITY = 1e4  # W/(m·K), of a film without resistance: five times diamond's
_ENDLESS = 1e6  # m
_OF_THE_BODY = (  # all that the temperature field depends on
    *("conductivity", "specific_heat", "density", "surface_loss", "radius"),
    *("distance", "cover", "backing", "heater_capacity", "heater_conductance"),
    *("film_thickness", "film_resistance", "film_heat_capacity", "film_sides"),
    *("in_plane_conductivity", "film_anisotropy", "contact_resistance", "outer_joint"),
    *("upper_joint_error", "lower_joint_error", "outer_joint_error"),
)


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


@dataclass(frozen=True, eq=False)
class _Faces:
    upper: Complexes  # the temperature of each block where it faces the heater, by mode
    lower: Complexes
    heater: Complexes  # the heater's own mean temperature


def rise(p: Complexes, values: Values) -> Complexes:
    """What the sensor reads, or the heater's mean temperature if `sensor` is "heater"."""
    points, body = p.tobytes(), tuple(values[name] for name in _OF_THE_BODY)
    stack, faces = _solved(points, body)
    delivered = 1 - values["lead_loss"]
    if values.get("sensor") == "heater":
        return delivered * faces.heater / (1 + values["heater_sensor_lag"] * p)
    depth = min(values["sensor_depth"], values["distance"])
    at_sensor = _under_the_plane(points, body, depth) @ readings(values, stack.block)
    return delivered * at_sensor / (1 + values["sensor_lag"] * p)


def lost(p: Complexes, values: Values) -> Complexes:
    """What leaves through the mantle and the top face, per area of the heater."""
    stack, loss = _assemble(p, values), values["surface_loss"]
    faces = _faces(p, values, stack)
    upper, lower = faces.upper, faces.lower
    top = upper * stack.spacer.transmission(stack.at_sensor) * stack.cover.transmission(loss)
    taken = upper * stack.above - loss * top + lower * stack.below * (1 - stack.backing.passing)
    sideways = values["conductivity"] * stack.block.curvatures / stack.uptake
    films = upper + lower * (values["film_sides"] - 1)
    film_rims = 2 * loss * values["film_thickness"] / values["radius"] * films @ stack.block.rims
    return (taken * sideways + loss * top) @ stack.block.means + film_rims


@lru_cache(maxsize=48)
def _solved(points: bytes, body: tuple[float, ...]) -> tuple[_Stack, _Faces]:
    """Kept, since a fit asks again for each sensor, and for each change of power or timing."""
    p, values = np.frombuffer(points, complex), dict(zip(_OF_THE_BODY, body, strict=True))
    stack = _assemble(p, values)
    return stack, _faces(p, values, stack)


@lru_cache(maxsize=8)
def _under_the_plane(points: bytes, body: tuple[float, ...], depth: float) -> Complexes:
    """The temperature by mode, `depth` nearer to the heater than the sensor's plane."""
    (stack, faces), values = _solved(points, body), dict(zip(_OF_THE_BODY, body, strict=True))
    spacer, beyond = stack.spacer, stack.at_sensor
    if depth:
        spacer = slab(values["distance"] - depth, values["conductivity"], stack.uptake)
        beyond = slab(depth, values["conductivity"], stack.uptake).admittance(beyond)
    return faces.upper * spacer.transmission(beyond)


@lru_cache(maxsize=32)
def _slab(thickness: float, conductivity: float, uptake: bytes, rows: int) -> Layer:
    """Kept, since most of a fit's steps leave most layers as they were."""
    return slab(thickness, conductivity, np.frombuffer(uptake, complex).reshape(rows, -1))


def _assemble(p: Complexes, values: Values) -> _Stack:
    conductivity = values["conductivity"]
    block = modes(values, conductivity)
    uptake = heat_capacity(values) * p[:, None] + conductivity * block.curvatures
    spacer, cover, backing = (
        _slab(min(values[name], _ENDLESS), conductivity, uptake.tobytes(), len(p))
        for name in ("distance", "cover", "backing")
    )
    at_sensor = cover.admittance(values["surface_loss"])
    above, below = spacer.admittance(at_sensor), 1 / backing.series
    return _Stack(block, uptake, spacer, cover, backing, at_sensor, above, below)


def _faces(p: Complexes, values: Values, stack: _Stack) -> _Faces:
    if values["film_thickness"] > 0:
        return _faces_behind_film(p, values, stack)
    upper, lower, outer = _joints(values)
    film = values["film_resistance"] and values["film_resistance"] + outer
    above, below = upper + film, lower + film * (values["film_sides"] - 1)
    up, down = 1 / (1 + above * stack.above), 1 / (1 + below * stack.below)
    admittance = values["heater_capacity"] * p[:, None] + up * stack.above + down * stack.below
    means = stack.block.means
    if values["heater_conductance"]:
        coupled = admittance[:, :, None] * np.eye(len(means)) + _sideways(values, stack.block)
        heater = np.linalg.solve(coupled, means[:, None])[..., 0].astype(complex)
    else:
        heater = means / admittance
    return _Faces(heater * up, heater * down, heater @ means)


def _faces_behind_film(p: Complexes, values: Values, stack: _Stack) -> _Faces:
    """Solved in the film's modes, which stays well conditioned however well the film conducts."""
    thickness, (upper_joint, lower_joint, outer_joint) = values["film_thickness"], _joints(values)
    conductivity = thickness / (values["film_resistance"] + thickness / _BEST_CONDUCTIVITY)
    along = values["in_plane_conductivity"] or values["film_anisotropy"] * conductivity
    own = modes(values, along)
    uptake = values["film_heat_capacity"] * p[:, None] + along * own.curvatures
    layer = _slab(thickness, conductivity, uptake.tobytes(), len(p))
    turn = own.shapes.T @ stack.block.shapes

    def filmed(block: Complexes, joint: float) -> tuple[Complexes, Complexes]:
        """Flux from the heater, and flux into the block, per kelvin of the heater."""
        film = layer.behind(joint)
        series = film.series + outer_joint
        impedance = _with_diagonal(_turned(1 / block, turn), series)
        entering = np.linalg.inv(impedance) * film.passing[:, None, :]
        return _with_diagonal(film.passing[:, :, None] * entering, film.shunt), entering

    def bare(block: Complexes, joint: float) -> tuple[Complexes, Complexes]:
        entering = _turned(block / (1 + joint * block), turn)
        return entering, entering

    up, into_upper = filmed(stack.above, upper_joint)
    lower_side = filmed if values["film_sides"] == 2 else bare
    down, into_lower = lower_side(stack.below, lower_joint)
    admittance = _with_diagonal(up + down, values["heater_capacity"] * p[:, None])
    if values["heater_conductance"]:
        admittance += _sideways(values, own)
    heater = np.linalg.solve(admittance, own.means[:, None]).astype(complex)
    upper, lower = ((into @ heater)[..., 0] @ turn for into in (into_upper, into_lower))
    return _Faces(upper / stack.above, lower / stack.below, heater[..., 0] @ own.means)


def _joints(values: Values) -> tuple[float, ...]:
    """The resistances above and below the heater, and between a film and the block."""
    contact = values["contact_resistance"]
    usual = {"upper": contact, "lower": contact, "outer": contact * values["outer_joint"]}
    return tuple(
        _positive(size + values[f"{at}_joint_error"], size / 4) for at, size in usual.items()
    )


def _positive(value: float, knee: float) -> float:
    """`value`, but below `knee` it fades out smoothly instead of turning negative."""
    return value if value >= knee else knee and knee * math.exp(value / knee - 1)


def _sideways(values: Values, basis: Modes) -> Floats:
    """What the heater conducts along itself, in the modes of `basis`. Its thin rim loses none."""
    own = modes({**values, "surface_loss": 0.0}, 1.0)
    turn = basis.shapes.T @ own.shapes
    return values["heater_conductance"] * (turn * own.curvatures) @ turn.T


def _turned(diagonal: Complexes, turn: Floats) -> Complexes:
    """Matrices that are diagonal in the block's modes, in the film's."""
    return np.tensordot(diagonal, turn.T[:, :, None] * turn.T[:, None, :], 1)


def _with_diagonal(matrices: Complexes, rows: Complexes) -> Complexes:
    """`matrices`, after each has had its row added to its diagonal in place."""
    np.einsum("pii->pi", matrices)[:] += rows
    return matrices
