"""A logged heater as the values and the input that a model takes."""

import math
from collections.abc import Mapping
from dataclasses import replace

from thermovision.calibration.heater import Heater
from thermovision.core.errors import InputError
from thermovision.core.series import Series
from thermovision.modelling.contract import Model, Values

HEATER_SIZES = {"W/m²": "radius", "W/m": "length"}  # by the unit of a model's power


def heater_values(
    heater: Heater, model: Model, values: Values
) -> tuple[dict[str, float], dict[str, Series]]:
    """`start`, `duration` and `power` in the model's unit; and the input `heater` if it varies."""
    declared = {parameter.name: parameter for parameter in model.parameters}
    found = {"start": _start(heater, values)}
    if heater.ends or "duration" not in declared or declared["duration"].default is None:
        found["duration"] = heater.start + heater.duration - found["start"]
    if "power" in declared:
        found["power"] = heater.power / _extent(declared["power"].unit, model, values)
    inputs = {}
    if (
        found["start"] == heater.start
        and not heater.rectangular
        and any(signal.name == "heater" for signal in model.inputs)
    ):
        share = heater.watts.values / heater.power
        inputs["heater"] = replace(heater.watts, values=share, name="heater", unit="")
    return {name: value for name, value in found.items() if name in declared}, inputs


def with_heater_size(
    tolerances: Mapping[str, float], model: Model, values: Values
) -> dict[str, float]:
    """Watts spread over an uncertain radius or length make an uncertain `power`."""
    declared = {parameter.name: parameter.unit for parameter in model.parameters}
    size, widened = HEATER_SIZES.get(declared.get("power", "")), dict(tolerances)
    if size and size in tolerances:
        share = (2 if size == "radius" else 1) * tolerances[size] / values[size]
        widened["power"] = math.hypot(tolerances.get("power", 0.0), share * values["power"])
        if size not in declared:
            del widened[size]
    return widened


def _start(heater: Heater, values: Values) -> float:
    """A log that begins late with the heater on, as a borehole's does, does not show it."""
    first, second = heater.watts.time[:2]
    if not heater.start == first > 2 * (second - first):
        return heater.start
    if "start" not in values:
        cause = f"The heater is on in the first row, at {first:g} s, so its start is unknown."
        remedy = (
            f"Give start: 0 if the log counts from the switch-on (--set start=0), or {first:.10g}."
        )
        raise InputError(None, cause, remedy)
    return values["start"]


def _extent(unit: str, model: Model, values: Values) -> float:
    """The area or the length over which the heater's watts are spread."""
    if unit not in HEATER_SIZES:
        return 1.0
    name = HEATER_SIZES[unit]
    size = values.get(name)
    if not isinstance(size, int | float) or not size > 0:
        cause = f"The log gives watts, and {model.name} takes its power in {unit}."
        raise InputError(None, cause, f"Give the heater's {name} in metres among the values.")
    return math.pi * size**2 if name == "radius" else size
