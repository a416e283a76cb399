"""A log's heater and channels as the values and the inputs that a model takes."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np

from thermovision.calibration.heater import Heater
from thermovision.core.arrays import Floats, Mask
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.errors import InputError
from thermovision.core.series import Log, Series
from thermovision.modelling.contract import Model, Values
from thermovision.modelling.values import find_signal

HEATER_SIZES = {"W/m²": "radius", "W/m": "length"}  # by the unit of a model's power
HEATER_TEMPERATURE = "heater_temperature"  # the input that drives a model in place of a power


def takes(model: Model, name: str) -> bool:
    """Whether the model has an input of this name."""
    return any(signal.name == name for signal in model.inputs)


def is_driven(model: Model, values: Values) -> bool:
    """Whether the heater's temperature has to drive the model, since `values` hold no power.

    A power of 0, as on a wall's front, only says that the heater is elsewhere.
    """
    has_power = any(values.get(name) not in (None, 0, "0") for name in ("power", "power_0"))
    return takes(model, HEATER_TEMPERATURE) and not has_power


def logged_inputs(
    model: Model, log: Log, named: Mapping[str, str | int], constants: Collection[str]
) -> dict[str, Series]:
    """The channels that are `named` as inputs, and those that bear the name of another input."""
    inputs = {name: log[channel] for name, channel in named.items()}
    namesakes = {channel.name.casefold().replace(" ", "_"): channel for channel in log.channels}
    for signal in model.inputs:
        channel = namesakes.get(signal.name)
        if not channel or signal.name in inputs or signal.name in constants:
            continue
        # A channel called "heater" in watts is not the fraction that a model means by it, and the
        # heater's temperature replaces its power only on request.
        is_meant = channel.unit in ("", signal.unit) and signal.name != HEATER_TEMPERATURE
        if is_meant or not signal.optional:
            inputs[signal.name] = channel
    return inputs


def unit_warnings(model: Model, inputs: Mapping[str, Series]) -> list[Diagnostic]:
    """For each channel that is not in its input's unit."""
    warnings = []
    for name, channel in inputs.items():
        unit = find_signal(model, "input", name).unit
        if channel.unit and channel.unit != unit:
            wanted = f"in {unit}" if unit else "a plain number"
            text = f'"{channel.name}" is in {channel.unit}, but {name} must be {wanted}.'
            warnings.append(Diagnostic(text, "input_unit", "serious", name, f"model.inputs.{name}"))
    return warnings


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
    if found["start"] == heater.start and not heater.rectangular and takes(model, "heater"):
        share = heater.watts.values / heater.power
        inputs["heater"] = replace(heater.watts, values=share, name="heater", unit="")
    return {name: value for name, value in found.items() if name in declared}, inputs


def switches(heater: Heater) -> tuple[tuple[float, ...], float]:
    """The first rows that show the heater on and off, and the time between rows, in s."""
    moments = (heater.start, heater.start + heater.duration)[: 1 + heater.ends]
    return moments, float(np.median(np.diff(heater.watts.time)))


def away_from(time: Floats, moments: Sequence[float], row: float, margin: float = 0.0) -> Mask:
    """False beside a switch, where the heater's temperature has a kink at an unknown moment."""
    middles = np.array(moments) - row / 2
    return np.abs(time[:, None] - middles).min(axis=1) > row + margin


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


def misses_the_start(heater: Heater) -> bool:
    """Whether the log begins late with the heater on, as a borehole's does."""
    first, second = heater.watts.time[:2]
    return bool(heater.start == first > 2 * (second - first))


def _start(heater: Heater, values: Values) -> float:
    if not misses_the_start(heater):
        return heater.start
    if "start" not in values:
        first = heater.start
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
