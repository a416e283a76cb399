"""A heater's power and timing, from its logged current, voltage or power."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np

from thermovision.core.arrays import Floats
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.errors import InputError
from thermovision.core.series import Log, Series
from thermovision.core.settings import Positive, Settings
from thermovision.core.units import QuantityType

START_NOT_LOGGED = "start_not_logged"
_ON = 0.05  # the share of the full power above which the heater is on
_STEADY = 1e-3  # a relative change in power too small to matter, however quiet the log
_ABOVE_NOISE = 20


class HeaterSettings(Settings):
    """Either `power`, or two of the others. A channel is a name, or a column number from 1."""

    current: int | str | None = None
    voltage: int | str | None = None
    power: int | str | None = None
    resistance: Annotated[Positive | None, QuantityType("Heater resistance", "Ω")] = None


@dataclass(frozen=True, eq=False)
class Heater:
    watts: Series  # a value holds until the next row
    start: float  # s on the log's axis
    duration: float  # s to the last switch-off, or to the log's end
    power: float  # mean W while on
    rectangular: bool  # one pulse, steady within its noise
    ends: bool  # switched off inside the log
    warnings: tuple[str, ...] = ()


def read_heater(log: Log, settings: HeaterSettings) -> Heater:
    warnings: list[str] = []
    watts = _watts(log, settings, warnings)
    time, values = watts.time, watts.values
    full = np.median(values[values >= values.max() / 2])
    on = values > _ON * full
    held = np.diff(time, append=time[-1])
    is_noise = not on.all() and full < _ABOVE_NOISE * _noise(values)
    if is_noise or held[on].sum() == 0:
        remedy = "Check the heater's channels, or give its power and timing as the model's values."
        raise InputError(log.path, "The heater is never on in this log.", remedy)

    first, last = np.flatnonzero(on)[[0, -1]]
    power = float(np.average(values[on], weights=held[on]))
    pulses = 1 + np.count_nonzero(np.diff(np.flatnonzero(on)) > 1)
    steady = values[on].std() <= max(1.5 * _noise(values[on]), _STEADY * power)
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


def _watts(log: Log, settings: HeaterSettings, warnings: list[str]) -> Series:
    def logged(key: int | str, unit: str) -> Floats:
        channel = log[key]
        remedy = "Check the heater's channels."
        if channel.unit not in ("", unit):
            cause = f'The heater\'s channel "{channel.name}" is in {channel.unit}, not {unit}.'
            raise InputError(log.path, cause, remedy)
        if np.isnan(channel.values).all():
            raise InputError(log.path, f'The channel "{channel.name}" holds no reading.', remedy)
        if not channel.unit:
            warnings.append(f'The log states no unit for "{channel.name}". It is taken as {unit}.')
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
        warnings.append(
            "The heater's power is negative, as with swapped leads. Its sign is turned."
        )
        values = -values
    return Series(log.time, values, "heater", "W")


def _noise(values: Floats) -> float:
    """The standard deviation from row to row, which switching and slow drift do not raise."""
    return 1.4826 * float(np.median(np.abs(np.diff(values)))) / 2**0.5 if len(values) > 2 else 0.0
