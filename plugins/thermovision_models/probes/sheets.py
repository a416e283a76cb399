"""The hot disk between two thin sheets: the slab method."""

import math
import warnings
from functools import cache

import numpy as np

from thermovision import Case, Diagnostic, Floats, Parameter, Tolerance, Values
from thermovision_models.common.heating import heated, rectangle
from thermovision_models.common.laplace import Complexes, step_response
from thermovision_models.common.layers import slab
from thermovision_models.common.parameters import SIZE_ERROR, heat_capacity
from thermovision_models.common.wavenumbers import DISC_RANGE, disc_quadrature, nodes, shares

_GUESSED = (Tolerance(relative=0.2),)
PARAMETERS = (
    Parameter(
        "heater_capacity",
        "J/(m²·K)",
        "Of the sensor with its insulation, per area",
        0.0,
        tolerances=_GUESSED,
        typical=130.0,  # 2 × 25 µm of polyimide, its glue, and a spiral of 10 µm of nickel
        group="Heater",
        label="Sensor heat capacity",
    ),
    Parameter(
        "thickness",
        "m",
        "Of each of the two sheets; inf for a thick sample",
        math.inf,
        typical=1e-3,
        tolerances=SIZE_ERROR,
        endless=True,
        group="Sheets",
        label="Sheet thickness",
    ),
    Parameter(
        "backing_conductivity",
        "W/(m·K)",
        "Of the insulation behind the sheets; 0 if it is perfect",
        0.0,
        tolerances=_GUESSED,
        typical=0.033,  # polystyrene foam
        group="Sheets",
    ),
    Parameter(
        "backing_heat_capacity",
        "J/(m³·K)",
        "Of that insulation, per volume",
        0.0,
        tolerances=_GUESSED,
        typical=4e4,
        group="Sheets",
    ),
)
IDEAL = {each.name: 0.0 for each in PARAMETERS if each.name != "thickness"}

_ENDLESS = 1e6  # m
_SETTLING = 0.1  # of the record
_MATTERS = 0.1  # of the conductivity; a smaller effect only widens the interval


def response(time: Floats, values: Values) -> Floats:
    """The disc's mean rise after a step of 1 W."""
    ka, weights = _rule()
    squares = (ka[:, None] / values["radius"]) ** 2
    conductivity, backing = values["conductivity"], values["backing_conductivity"]

    def transfer(p: Complexes) -> Complexes:
        uptake = heat_capacity(values) * p + conductivity * squares
        sheet = slab(min(values["thickness"], _ENDLESS), conductivity, uptake)
        beyond = np.sqrt(backing * (values["backing_heat_capacity"] * p + backing * squares))
        one_side = weights @ (1 / sheet.admittance(beyond)) + values["contact_resistance"]
        return 1 / (2 / one_side + values["heater_capacity"] * p)

    return step_response(transfer, time) / (math.pi * values["radius"] ** 2)


def window(case: Case) -> tuple[float, float]:
    """For sheets, an instrument's curve without its first tenth, in which the sensor settles.

    Such a curve begins after the start, so its baseline takes up the sensor's own rise.
    """
    assert case.curve is not None
    time, start = case.curve.time, rectangle(case)[0]
    if math.isinf(case.values["thickness"]) or time[0] <= start:
        return time[0], time[-1]
    return start + _SETTLING * (time[-1] - start), time[-1]


def bias(case: Case, window: tuple[float, float]) -> Values:
    """How far a usual sensor and foam, where they are not given, would move the sheets' values."""
    assert case.curve is not None
    values = case.values
    usual = {each.name: each.typical for each in PARAMETERS if not values[each.name]}
    if math.isinf(values["thickness"]) or not usual:
        return {}
    time = case.curve.time[(case.curve.time >= window[0]) & (case.curve.time <= window[1])]
    history = values["start"], values["duration"], case.inputs.get("heater")

    def rise(changes: Values) -> Floats:
        return heated(lambda lag: response(lag, {**values, **changes}), time, *history)

    plain, names = rise({}), ("conductivity", "specific_heat")
    slopes = [(rise({name: 1.001 * values[name]}) - plain) / 0.001 for name in names]
    columns = np.transpose([*slopes, np.ones(time.size)])
    off = dict(zip(names, np.linalg.lstsq(columns, rise(usual) - plain)[0], strict=False))
    if abs(off["conductivity"]) > _MATTERS:
        text = (
            "The sensor and the backing matter for sheets that conduct so little: with a usual "
            f"sensor and foam the conductivity reads about {100 * abs(off['conductivity']):.0f} % "
            f"{'high' if off['conductivity'] > 0 else 'low'}. Give {', '.join(usual)}, or use "
            "thicker sheets."
        )
        setting = f"model.values.{list(usual)[-1]}"
        warnings.warn(Diagnostic(text, "sensor_and_backing", "serious", "", setting), stacklevel=1)
    return {name: share * values[name] for name, share in off.items()}


@cache
def _rule() -> tuple[Floats, Floats]:
    ka, weights = disc_quadrature()
    at = nodes(*DISC_RANGE)
    return at, shares(at, ka) @ weights
