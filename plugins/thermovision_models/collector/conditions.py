"""What a collector is exposed to: the inputs, checked and put on one time axis."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from thermovision import Floats, InputError, Series, Signal
from thermovision_models.collector.warning import warn

LONGEST_RAMP = 300.0  # s; rows further apart are means of their interval, or separate test points
FINE_STEP = 10.0  # s
ALL_STEPS = 40_000  # shared among the rows,
STEPS_A_ROW = (5, 30)  # though a row may always have the first number, and never over the second

# The defaults are the prototype's test in a solar simulator.
IRRADIANCE = Signal("irradiance", "W/m²", "Global irradiance on the collector's plane", 915.0)
AIR = Signal("air_temperature", "°C", "Of the surrounding air", 18.7)
WIND = Signal("wind", "m/s", "Air speed over the collector", 3.0)
FLOW = Signal("flow", "kg/s", "Mass flow through all the collectors", 117 / 3600)
INLET = Signal("inlet_temperature", "°C", "Of the liquid that enters", 40.0)
INCIDENCE = Signal("incidence", "°", "Angle between the sun and the collector's normal", 0.0)
DIFFUSE = Signal("diffuse", "W/m²", "The diffuse part of the irradiance", 0.0)

HEAT = Signal("heat", "W", "Heat that the liquid carries away")
ELECTRICITY = Signal("electricity", "W", "Direct current power")
OUTLET = Signal("outlet_temperature", "°C", "Of the liquid that leaves")

# Wide enough for a sensor's offset around zero, and narrow enough to catch a wrong unit.
_POSSIBLE = {
    "irradiance": (-50, 3000),
    "diffuse": (-50, 3000),
    "air_temperature": (-90, 80),
    "wind": (-0.5, 75),
    "flow": (-1e-3, 1e4),
    "inlet_temperature": (-60, 250),
    "incidence": (-180, 180),
    "humidity": (0, 105),
    "longwave": (40, 1000),
    "specific_heat": (800, 5000),
    "draw": (-1e-3, 1e4),
}
_NEVER_NEGATIVE = ("irradiance", "diffuse", "wind", "flow", "draw")
_MOST_BAD = 0.05  # the share of an input's readings that may be impossible
_MOST_FLOW = 0.5  # kg/(s·m²), 25 times that of a standard test

Inputs = Mapping[str, Floats]


@dataclass(frozen=True, eq=False, kw_only=True)
class Exposure:
    """The weather on a collector's plane, as arrays of one shape."""

    irradiance: Floats
    diffuse: Floats
    incidence: Floats
    air_temperature: Floats
    wind: Floats

    @classmethod
    def of(cls, inputs: Inputs) -> "Exposure":
        return cls(**{each.name: inputs[each.name] for each in fields(cls)})

    def where(self, index: Any) -> "Exposure":
        return replace(self, **{name: values[index] for name, values in vars(self).items()})

    def effective_irradiance(self, b0: float, kd: float | None = None) -> Floats:
        """What would give the same gain at normal incidence.

        Without `kd`, the diffuse modifier is the beam's averaged over an even sky.
        """
        diffuse = np.minimum(self.diffuse, self.irradiance)
        secant = 1 / np.maximum(np.cos(np.radians(self.incidence)), 1e-9)
        beam = np.maximum(1 - b0 * (secant - 1), 0) * (self.irradiance - diffuse)
        return beam + diffuse * (1 / (1 + b0) if kd is None else kd)


def logged(signals: Sequence[Signal], given: Mapping[str, Any]) -> dict[str, Series]:
    """Those of `signals` that were given, checked and without their missing values."""
    present = [(each, given.get(each.name)) for each in signals]
    return {each.name: _checked(each, series) for each, series in present if series is not None}


def constants(signals: Sequence[Signal], given: Mapping[str, Any]) -> dict[str, Floats]:
    """Each input as an array of one, for an analysis at fixed conditions."""
    levels = {}
    for signal in signals:
        values = logged([signal], given)[signal.name].values
        if np.ptp(values):
            warn(
                "constant_needed",
                f"This analysis needs one {signal.name}, not a logged channel, so it takes "
                f"{signal.default:.4g} {signal.unit}.",
                signal=signal.name,
            )
            values = np.array([signal.default])
        levels[signal.name] = values[:1]
    return levels


def row_times(time: Floats, inputs: Mapping[str, Series]) -> Floats:
    """`time`, and every row of the inputs up to its end: their past sets the collector's state."""
    rows = [each.time[each.time < time.max()] for each in inputs.values() if np.ptp(each.values)]
    return np.unique(np.concatenate([time, *rows]))


def fine_times(time: Floats, inputs: Mapping[str, Series]) -> Floats:
    """`row_times`, with steps between them that are short enough to follow a collector's lag."""
    rows = row_times(time, inputs)
    if not any(np.ptp(each.values) for each in inputs.values()):
        return rows
    lengths = np.diff(rows)
    most = np.clip(ALL_STEPS // len(rows), *STEPS_A_ROW)
    counts = np.clip(np.ceil(lengths / FINE_STEP), 1, most).astype(int)
    row = np.repeat(np.arange(len(lengths)), counts)
    share = (np.arange(len(row)) - (np.cumsum(counts) - counts)[row]) / counts[row]
    # The inputs jump where a long interval begins, so its steps start short.
    share = np.where(lengths[row] > LONGEST_RAMP, share**2, share)
    return np.append(rows[row] + share * lengths[row], rows[-1])


def sampled(inputs: Mapping[str, Series], time: Floats) -> dict[str, Floats]:
    """Linear between close rows; a row after a longer interval holds for all of that interval."""
    return {name: _sample(name, series, time) for name, series in inputs.items()}


def check_flow(flow: Floats, area: float) -> None:
    if flow.max() > _MOST_FLOW * area:
        cause = f"A flow of {flow.max():.4g} kg/s is too much for {area:.4g} m² of collector."
        raise InputError(None, cause, "Give flow in kg/s: divide kg/h by 3600, and l/min by 60.")


def _sample(name: str, series: Series, time: Floats) -> Floats:
    first, last = series.time[[0, -1]]
    if np.ptp(series.values) and max(first - time[0], time[-1] - last) > LONGEST_RAMP:
        warn(
            "input_too_short",
            f"The input {name} is known only from {first:.10g} to {last:.10g} s. It is taken as "
            "level beyond that.",
            signal=name,
        )
    ends = np.flatnonzero(np.diff(series.time) > LONGEST_RAMP) + 1
    jumps = np.insert(series.time, ends, np.nextafter(series.time[ends - 1], np.inf))
    return np.interp(time, jumps, np.insert(series.values, ends, series.values[ends]))


def _checked(signal: Signal, series: Series) -> Series:
    known = series.known()
    if not known.values.size:
        raise InputError(None, f"The input {signal.name} has no values.", "Check its channel.")
    low, high = _POSSIBLE.get(signal.name, (-np.inf, np.inf))
    wrong = np.flatnonzero((known.values < low) | (known.values > high))
    if wrong.size:
        when = f" at {known.time[wrong[0]]:.10g} s" if np.ptp(known.values) else ""
        cause = f"The input {signal.name} cannot be {known.values[wrong[0]]:g} {signal.unit}{when}."
        if wrong.size > _MOST_BAD * known.values.size:  # no longer a sensor's slips
            raise InputError(None, cause, f"Check its channel, and that it is in {signal.unit}.")
        text = f"{cause} Such readings are left out: {wrong.size} of {known.values.size}."
        warn("impossible_readings", text, signal=signal.name)
        known = known.where((low <= known.values) & (known.values <= high))
    if signal.name == "humidity" and known.values.max() <= 1:
        warn(
            "humidity_fraction",
            "The humidity never exceeds 1 %. Give it in per cent.",
            signal="humidity",
        )
    if signal.name in _NEVER_NEGATIVE:
        return replace(known, values=np.maximum(known.values, 0))
    return known
