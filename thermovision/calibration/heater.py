"""A heater's power and timing, from its logged current, voltage or power."""

from dataclasses import dataclass
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import model_validator

from thermovision.core.arrays import Floats, Mask
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.errors import InputError
from thermovision.core.series import Log, Series, row_noise
from thermovision.core.settings import Positive, Settings
from thermovision.core.units import QuantityType

START_NOT_LOGGED = "start_not_logged"
_ON = 0.05  # the share of the full power above which the heater is on
_STEADY = 1e-3  # a relative change in power too small to matter, however quiet the log
_ABOVE_NOISE = 20


class HeaterSettings(Settings):
    """The heater's channels, each a name or a column number from 1.

    Its power is `power`, or follows from two of `current`, `voltage` and `resistance`. Its own
    temperature is the channel `temperature`, or follows from its current and voltage if it is a
    `thermometer`: a foil of a named metal, any other resistance, or a cell's forward voltage.
    """

    current: int | str | None = None
    voltage: int | str | None = None
    power: int | str | None = None
    resistance: Annotated[Positive | None, QuantityType("Heater resistance", "Ω")] = None
    temperature: int | str | None = None
    thermometer: Literal["nickel", "copper", "platinum", "resistance", "forward_voltage"] | None = (
        None
    )
    temperature_coefficient: Annotated[
        float | None, QuantityType("Resistance coefficient", "1/K", plausible=(-0.08, 0.008))
    ] = None  # of the resistance at rest; replaces a metal's standard curve
    voltage_coefficient: Annotated[
        float | None, QuantityType("Voltage coefficient", "V/K", "mV/K", plausible=(-0.4, -5e-4))
    ] = None

    @model_validator(mode="after")
    def _one_temperature(self) -> Self:
        if self.temperature is not None and self.thermometer:
            raise ValueError("Give the heater's temperature channel or its thermometer, not both")
        return self

    @property
    def channels(self) -> list[int | str]:
        named = self.current, self.voltage, self.power, self.temperature
        return [key for key in named if key is not None]

    @property
    def gives_power(self) -> bool:
        """False for a heater of which only the temperature is logged."""
        return self.temperature is None or len(self.channels) > 1


@dataclass(frozen=True, eq=False)
class Heater:
    watts: Series  # a value holds until the next row
    start: float  # s on the log's axis
    duration: float  # s to the last switch-off, or to the log's end
    power: float  # mean W while on
    rectangular: bool  # one pulse, steady within its noise
    ends: bool  # switched off inside the log
    warnings: tuple[str, ...] = ()

    @property
    def on(self) -> Mask:
        """Whether it heats, in each row."""
        return self.watts.values > _ON * _full_power(self.watts.values)


def read_heater(log: Log, settings: HeaterSettings) -> Heater:
    """The heater's power and timing, from all the rows that were logged."""
    warnings: list[str] = []
    watts = _watts(log.every_row or log, settings, warnings)
    time, values = watts.time, watts.values
    full = _full_power(values)
    on = values > _ON * full
    held = np.diff(time, append=time[-1])
    is_noise = not on.all() and full < _ABOVE_NOISE * row_noise(values)
    if is_noise or held[on].sum() == 0:
        remedy = "Check the heater's channels, or give its power and timing as the model's values."
        raise InputError(log.path, "The heater is never on in this log.", remedy)

    first, last = np.flatnonzero(on)[[0, -1]]
    power = float(np.average(values[on], weights=held[on]))
    pulses = 1 + np.count_nonzero(np.diff(np.flatnonzero(on)) > 1)
    steady = values[on].std() <= max(1.5 * row_noise(values[on]), _STEADY * power)
    if on[0]:
        text = f"The heater is on in the log's first row, so it is taken to start at {time[0]:g} s."
        warnings.append(Diagnostic(text, START_NOT_LOGGED, setting="model.values.start"))
    return Heater(
        watts,
        start=float(time[first]),
        duration=float(time[last] + held[last] - time[first]),
        power=power,
        rectangular=bool(pulses == 1 and steady),
        ends=not on[-1],
        warnings=tuple(warnings),
    )


def _full_power(watts: Floats) -> float:
    return float(np.median(watts[watts >= watts.max() / 2]))


def logged_values(log: Log, key: int | str, unit: str) -> Series:
    """One of the heater's channels, checked to hold readings in `unit` or in no stated unit."""
    channel = log[key]
    remedy = "Check the heater's channels."
    if channel.unit not in ("", unit):
        cause = f'The heater\'s channel "{channel.name}" is in {channel.unit}, not {unit}.'
        raise InputError(log.path, cause, remedy)
    if np.isnan(channel.values).all():
        raise InputError(log.path, f'The channel "{channel.name}" holds no reading.', remedy)
    return channel


def _watts(log: Log, settings: HeaterSettings, warnings: list[str]) -> Series:
    def logged(key: int | str, unit: str) -> Floats:
        channel = logged_values(log, key, unit)
        if not channel.unit:
            text = f'The log states no unit for "{channel.name}". It is taken as {unit}.'
            warnings.append(
                Diagnostic(text, "unit_assumed", "warning", channel.name, "contact.channels")
            )
        return channel.held(log.time)

    if settings.power is not None:
        values = logged(settings.power, "W")
    elif settings.current is not None and settings.voltage is not None:
        values = logged(settings.current, "A") * logged(settings.voltage, "V")
    elif settings.current is not None and settings.resistance:
        values = logged(settings.current, "A") ** 2 * settings.resistance
    elif settings.voltage is not None and settings.resistance:
        values = logged(settings.voltage, "V") ** 2 / settings.resistance
    else:
        remedy = "Give the heater's power, or two of its current, voltage and resistance."
        raise InputError(log.path, "The heater's power cannot be worked out.", remedy)
    if values.sum() < 0:
        text = "The heater's power is negative, as with swapped leads. Its sign is turned."
        warnings.append(Diagnostic(text, "negative_power", setting="contact.heater"))
        values = -values
    return Series(log.time, values, "heater", "W")
