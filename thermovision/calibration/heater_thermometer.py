"""A heater's own temperature, from a foil's resistance or a cell's forward voltage."""

import numpy as np

from thermovision.calibration.heater import Heater, HeaterSettings, logged_values
from thermovision.calibration.thermometers import METALS
from thermovision.core.arrays import Floats, Mask
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.errors import InputError
from thermovision.core.series import Log, Series, row_noise

_METALS = {"nickel": METALS["Ni"], "copper": METALS["Cu"], "platinum": METALS["Pt"]}
_ABOVE_NOISE = 20
_SAME_CURRENT = 0.005  # 0.5 % more current reads about 0.1 K colder
_FALLS_BY_MORE_THAN = 5  # times the noise


def heater_thermometer(
    log: Log, settings: HeaterSettings, heater: Heater, resting: float
) -> tuple[Series, list[Diagnostic]]:
    """The heater's mean temperature in °C, and warnings. It is NaN where no current shows it.

    Only the rise is measured. It is added to `resting`, the temperature before the heating.
    """
    if settings.current is None or settings.voltage is None:
        cause = "The heater is a thermometer only with its current and its voltage logged."
        raise InputError(log.path, cause, "Give both channels, or leave the thermometer out.")
    log = log.every_row or log
    current = np.abs(logged_values(log, settings.current, "A").values)
    voltage = np.abs(logged_values(log, settings.voltage, "V").values)
    flows = (current > _ABOVE_NOISE * row_noise(current)) & np.isfinite(voltage)
    at_rest = flows & (log.time < heater.start)
    warnings: list[Diagnostic] = []
    if settings.thermometer == "forward_voltage":
        celsius = resting + _rise_of_cell(current, voltage, at_rest, settings)
    else:
        ohms = np.where(flows, voltage / np.where(flows, current, 1), np.nan)
        ratio = ohms / _resting_resistance(ohms, at_rest, settings, warnings)
        celsius = _temperature_of_foil(ratio, resting, settings)

    heated = celsius[(log.time > heater.start) & np.isfinite(celsius)]
    if not heated.size:
        cause = "No row after the heating's start shows the heater's temperature."
        raise InputError(log.path, cause, "Keep the same sensing current on after the pulse.")
    if np.median(heated) < resting - _FALLS_BY_MORE_THAN * row_noise(celsius):
        text = (
            "As a thermometer, the heater reads colder after it was switched on. "
            "Check the kind of thermometer and the sign of its coefficient."
        )
        warnings.append(Diagnostic(text, "heater_cools", "serious", setting="contact.heater"))
    return Series(log.time, celsius, "Heater temperature", "°C"), warnings


def _resting_resistance(
    ohms: Floats, at_rest: Mask, settings: HeaterSettings, warnings: list[Diagnostic]
) -> float:
    if at_rest.any():
        return float(ohms[at_rest].mean())
    if settings.resistance:
        return settings.resistance
    if np.isnan(ohms).all():
        cause = "The heater's current is too noisy to give its resistance."
        raise InputError(None, cause, "Check its channel, or leave the thermometer out.")
    text = (
        "No sensing current flows before the heating, so the heater's rise is counted from its "
        "first heated row and reads too low. Log a small current before and after the pulse, "
        "or give the heater's resistance at rest."
    )
    setting = "contact.heater.resistance"
    warnings.append(Diagnostic(text, "no_sensing_current", "serious", setting=setting))
    return float(ohms[np.isfinite(ohms)][0])


def _temperature_of_foil(ratio: Floats, resting: float, settings: HeaterSettings) -> Floats:
    """°C at `ratio` times the resistance at `resting`."""
    if settings.temperature_coefficient:
        return resting + (ratio - 1) / settings.temperature_coefficient
    if settings.thermometer not in _METALS:
        cause = "The heater's resistance needs its temperature coefficient."
        remedy = f"Give temperature_coefficient in 1/K, or choose a metal: {', '.join(_METALS)}."
        raise InputError(None, cause, remedy)
    metal = _METALS[settings.thermometer]
    return metal.temperature(ratio * metal.ratio(np.array(resting)))


def _rise_of_cell(
    current: Floats, voltage: Floats, at_rest: Mask, settings: HeaterSettings
) -> Floats:
    """K, in the rows at the sensing current: the heating current has a voltage of its own."""
    if not settings.voltage_coefficient:
        cause = "The cell's forward voltage needs its temperature coefficient."
        remedy = 'Give voltage_coefficient: about "-2 mV/K" for each silicon cell in series.'
        raise InputError(None, cause, remedy)
    if not at_rest.any():
        cause = "No sensing current flows through the cell before the heating."
        raise InputError(None, cause, "Log a small, steady current before and after the pulse.")
    sensing = np.median(current[at_rest])
    same = np.abs(current - sensing) <= max(_SAME_CURRENT * sensing, 4 * row_noise(current))
    rise = (voltage - voltage[same & at_rest].mean()) / settings.voltage_coefficient
    return np.where(same, rise, np.nan)
