"""Schematic rigs, recognised by the names of a model's parameters. Nothing is to scale.

A sheet is `WIDTH` by `HEIGHT`, with y downwards.
"""

from dataclasses import dataclass
from typing import Literal

from thermovision.modelling.contract import Model

WIDTH, HEIGHT = 150, 100
Point = tuple[float, float]
Kind = Literal["specimen", "heater", "film", "other"]


@dataclass(frozen=True)
class Body:
    kind: Kind
    box: tuple[float, float, float, float]  # x, y, width, height
    is_round: bool = False


@dataclass(frozen=True)
class Length:
    name: str  # of its parameter
    start: Point
    end: Point
    text_at: Point  # the middle of its label
    text: str = ""  # a short label, if not its name


@dataclass(frozen=True)
class Schematic:
    bodies: tuple[Body, ...]
    lengths: tuple[Length, ...]
    captions: tuple[tuple[str, Point], ...] = ()
    sensors: tuple[Point, ...] = ()


def _upright(name: str, x: float, top: float, bottom: float, text_x: float) -> Length:
    return Length(name, (x, top), (x, bottom), (text_x, (top + bottom) / 2))


def _level(name: str, y: float, left: float, right: float, text_y: float) -> Length:
    return Length(name, (left, y), (right, y), ((left + right) / 2, text_y))


_SENSOR_PLACE = (
    Length("sensor_radius", (62, 28), (76, 28), (64, 21), "offset"),
    Length("sensor_width", (76, 28), (88, 28), (86, 21), "width"),
)
_STACK = Schematic(
    (
        Body("specimen", (22, 12, 80, 42)),
        Body("film", (22, 54, 80, 5)),
        Body("heater", (22, 59, 80, 2.5)),
        Body("specimen", (22, 61.5, 80, 24.5)),
        Body("other", (14, 86, 96, 11)),
    ),
    (
        _upright("cover", 107, 12, 28, 126),
        _upright("distance", 107, 28, 54, 126),
        _upright("film_thickness", 107, 54, 59, 129),
        _upright("backing", 107, 61.5, 86, 126),
        _level("radius", 9, 62, 102, 4),
        *_SENSOR_PLACE,
    ),
    (("heater", (62, 67)), ("specimen", (62, 42)), ("thermostat", (62, 91.5))),
    ((76, 28),),
)
_PLANE = Schematic(
    (Body("specimen", (22, 12, 80, 84)), Body("heater", (22, 59, 80, 2.5))),
    (_upright("distance", 107, 28, 59, 126), _level("radius", 9, 62, 102, 4), *_SENSOR_PLACE),
    (("heater", (62, 67)), ("specimen", (62, 88))),
    ((76, 28),),
)
_MEDIUM = Body("specimen", (15, 6, 120, 88))
_LINE = Schematic(
    (_MEDIUM, Body("heater", (58, 20, 4, 60))),
    (_level("distance", 50, 60, 105, 44), _upright("length", 52, 20, 80, 36)),
    (("heater", (60, 14)),),
    ((105, 50),),
)
_NEEDLE = Schematic(
    (_MEDIUM, Body("heater", (65, 18, 20, 64))),
    (Length("radius", (75, 34), (85, 34), (102, 34)), _upright("length", 59, 18, 82, 42)),
    (("heater and sensor", (75, 12)),),
    ((75, 56),),
)
_POINT = Schematic(
    (_MEDIUM, Body("heater", (51, 46, 8, 8), is_round=True)),
    (_level("distance", 50, 55, 105, 44),),
    (("heater", (55, 61)),),
    ((105, 50),),
)
_RING = Schematic(
    (_MEDIUM, *(Body("heater", (x, 64, 6, 6), is_round=True) for x in (42, 102))),
    (_level("radius", 67, 75, 105, 74), _upright("distance", 75, 28, 67, 92)),
    (("ring, in section", (75, 87)),),
    ((75, 28),),
)
_COIL = Schematic(
    (_MEDIUM, *(Body("heater", (x, y, 5, 5), True) for x in (42, 102) for y in range(20, 71, 10))),
    (_level("radius", 47.5, 75, 104, 41), _upright("length", 38, 20, 75, 26)),
    (("coil, in section", (75, 87)),),
    ((75, 47.5),),
)
_DISC = Schematic(
    (_MEDIUM, Body("heater", (45, 48.5, 60, 3))),
    (_level("radius", 43, 75, 105, 37),),
    (("heater and sensor", (75, 59)),),
    ((75, 50),),
)
_SHELL = Schematic(
    (Body("specimen", (31, 6, 88, 88), True), Body("heater", (63, 38, 24, 24), True)),
    (
        Length("inner_radius", (75, 50), (96, 50), (102, 43)),
        Length("outer_radius", (75, 50), (48, 77), (74, 77)),
    ),
    (("heater", (75, 32)),),
    ((96, 50), (48, 77)),
)
_SLAB = Schematic(
    (Body("heater", (20, 30, 85, 2.5)), Body("specimen", (20, 32.5, 85, 35))),
    (_upright("thickness", 110, 32.5, 67.5, 129),),
    (("heated face", (62, 24)), ("specimen", (62, 50))),
    ((62, 67.5),),
)
_PLATE = Schematic(
    (Body("specimen", (14, 16, 92, 66)), Body("heater", (62, 50, 20, 20), is_round=True)),
    (
        _level("length", 11, 14, 106, 5),
        _upright("width", 111, 16, 82, 126),
        Length("heater_radius", (72, 60), (82, 60), (94, 60), "radius"),
        Length("heater_x", (60, 44), (72, 44), (66, 39), "x →"),
        Length("heater_y", (56, 49), (56, 60), (47, 56), "y ↓"),
    ),
    (("heater", (72, 75)), ("centre", (46, 45)), ("the plate, as the camera sees it", (66, 90))),
    ((60, 49),),
)
_HALF_SPACE = Schematic(
    (Body("heater", (20, 20, 85, 2.5)), Body("specimen", (20, 22.5, 85, 70))),
    (_upright("distance", 110, 22.5, 55, 129),),
    (("surface", (62, 14)), ("specimen", (62, 80))),
    ((62, 55),),
)
_ROD = Schematic(
    (Body("heater", (12, 44, 6, 16)), Body("specimen", (18, 44, 122, 16))),
    (_level("distance", 38, 18, 90, 32),),
    (("heater", (18, 67)),),
    ((90, 52),),
)
_TWO_SENSORS = Schematic(
    _ROD.bodies, (_level("distance", 38, 50, 105, 32),), _ROD.captions, ((50, 52), (105, 52))
)
_WALL = Schematic(
    tuple(Body(("specimen", "other")[n % 2], (30, 14 + 13 * n, 70, 13)) for n in range(6)),
    (
        *(_upright(f"thickness_{n + 1}", 105, 14 + 13 * n, 27 + 13 * n, 127) for n in range(6)),
        _upright("depth", 25, 14, 46, 12),
    ),
    (("front face", (65, 8)),),
    ((65, 46),),
)
_COLLECTOR = Schematic(
    (
        Body("specimen", (6, 10, 84, 8)),
        Body("specimen", (6, 38, 84, 8)),
        Body("film", (6, 46, 84, 9)),
        Body("heater", (6, 55, 84, 6)),
        *(Body("other", (x, 61, 14, 14), is_round=True) for x in (18, 64)),
    ),
    (
        _upright("glass_thickness", 93, 10, 18, 122),
        _upright("gap", 93, 18, 38, 122),
        _upright("inner_glass_thickness", 93, 38, 46, 122),
        _upright("laminate_thickness", 93, 46, 55, 122),
        _upright("sheet_thickness", 93, 55, 61, 122),
        Length("tube_diameter", (64, 68), (78, 68), (104, 70)),
        _level("tube_pitch", 80, 25, 71, 86),
    ),
    (("cover", (48, 5)), ("gas", (48, 28))),
)


def schematic_of(model: Model) -> Schematic | None:
    """None for a model whose lengths are not known to mean what these rigs show."""
    units = {parameter.name: parameter.unit for parameter in model.parameters}
    power, inputs = units.get("power"), {signal.name for signal in model.inputs}

    def has(*names: str) -> bool:
        return all(name in units for name in names)

    candidates = (
        (has("backing", "distance"), _STACK),
        (has("gap", "tube_pitch"), _COLLECTOR),
        (has("thickness_1", "depth"), _WALL),
        (has("inner_radius", "outer_radius"), _SHELL),
        (has("turns", "radius"), _COIL),
        (has("heater_radius", "length", "width"), _PLATE),
        (has("thickness") and not (power == "W" and has("radius")), _SLAB),
        (has("jump", "distance"), _HALF_SPACE),
        (has("distance") and "near" in inputs, _TWO_SENSORS),
        (has("distance", "loss_rate") or has("reference_distance"), _ROD),
        (power == "W/m²" and has("distance") and not has("dimension"), _PLANE),
        (power == "W/m", _LINE if has("distance") else _NEEDLE),
        (power == "W" and has("radius"), _RING if has("distance") else _DISC),
        (power is not None and has("distance"), _POINT),
    )
    return next((rig for fits, rig in candidates if fits), None)
