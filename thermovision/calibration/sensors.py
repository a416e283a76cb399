"""A log's channel as a temperature."""

import re
from dataclasses import replace
from typing import Annotated, Any

import numpy as np
from pydantic import Field, field_validator

from thermovision.calibration.thermometers import (
    METALS,
    NTC_SPAN,
    THERMOCOUPLES,
    beta_coefficients,
    ntc_temperature,
    thermocouple_temperature,
    thermocouple_voltage,
)
from thermovision.calibration.units import find_unit
from thermovision.core.arrays import Floats
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.errors import InputError, Question, naming
from thermovision.core.series import Log, Series
from thermovision.core.settings import Positive, Settings
from thermovision.core.units import QuantityType

__all__ = [
    "SENSORS",
    "SensorSettings",
    "thermocouple_temperature",
    "thermocouple_voltage",
    "to_temperature",
]

_RESISTIVE = ("Pt100", "Pt500", "Pt1000", "Ni100", "Ni120", "Ni1000", "Cu50", "Cu100", "NTC")
AS_LOGGED = "none"  # for a signal whose scale does not matter, such as a flash's detector
SENSORS = (*THERMOCOUPLES, *_RESISTIVE, AS_LOGGED)

_LARGEST_THERMOCOUPLE_VOLTAGE = 0.08
_HOT_AT_REST = 150.0  # °C
_USUAL_COLD_JUNCTION = (-40.0, 85.0)  # °C


class SensorSettings(Settings):
    sensor: str | None = None  # one of SENSORS; None for a channel that is a temperature already
    cold_junction: Annotated[
        float | str | None, Field(union_mode="left_to_right"), QuantityType("Cold junction", "°C")
    ] = None
    channel_unit: str | None = None  # for a log that states none
    nominal_resistance: Annotated[Positive | None, QuantityType("Nominal resistance", "Ω")] = (
        None  # Ω: a metal's at 0 °C, an NTC's at 25 °C
    )
    beta: Annotated[Positive | None, QuantityType("Beta", "K")] = None
    steinhart_hart: tuple[float, float, float] | None = None

    @field_validator("sensor")
    @classmethod
    def _known_sensor(cls, name: str | None) -> str | None:
        if name is None:
            return None
        plain = re.sub(r"^type|[\s_-]", "", name.casefold())
        for known in SENSORS:
            if known.casefold() == plain:
                return known
        raise ValueError(f"Choose from: {', '.join(SENSORS)}")

    @field_validator("cold_junction", mode="before")
    @classmethod
    def _decimal_comma(cls, value: Any) -> Any:
        is_number = isinstance(value, str) and re.fullmatch(r"-?\d+,\d+", value)
        return value.replace(",", ".") if is_number else value

    @field_validator("channel_unit")
    @classmethod
    def _known_unit(cls, unit: str | None) -> str | None:
        if unit is not None and find_unit(unit) is None:
            raise ValueError("Choose from: °C, °F, K, V, mV, µV, Ω, kΩ")
        return unit


def to_temperature(
    log: Log, channel: str | int, settings: SensorSettings
) -> tuple[Series, tuple[str, ...]]:
    """The channel in °C, with NaN where the sensor cannot give that reading, and warnings."""
    warnings: list[str] = []
    with naming(log.path):
        series = _with_unit(_with_readings(log[channel]), settings.channel_unit, warnings)
        if settings.sensor is None:
            _check_is_temperature(series, warnings)
        elif settings.sensor != AS_LOGGED:
            series = _through_sensor(log, series, settings.sensor, settings, warnings)
    return series, tuple(warnings)


def _warning(text: str, code: str, series: Series, key: str) -> Diagnostic:
    return Diagnostic(text, code, "warning", series.name, f"contact.{key}")


def _with_readings(series: Series) -> Series:
    if np.isnan(series.values).all():
        cause = f'The channel "{series.name}" holds no reading.'
        raise InputError(None, cause, "Choose another channel, or check its sensor.")
    return series


def _with_unit(series: Series, spelt: str | None, warnings: list[str]) -> Series:
    unit = find_unit(spelt or "")
    if unit is None:
        return series
    if series.unit in ("", "K"):  # a log leaves "K" where it may not be an absolute temperature
        return replace(series, values=unit.to_si(series.values), unit=unit.si)
    text = f'The log states the unit of "{series.name}", so {spelt} is not used.'
    warnings.append(_warning(text, "setting_not_used", series, "channel_unit"))
    return series


def _check_is_temperature(series: Series, warnings: list[str]) -> None:
    if series.unit in ("V", "Ω"):
        raise Question(
            None,
            f'The channel "{series.name}" is in {series.unit}, not a temperature.',
            f"Give its sensor (--sensor NAME); the sensor {AS_LOGGED} keeps it as it is.",
            "sensor",
            (*(THERMOCOUPLES if series.unit == "V" else _RESISTIVE), AS_LOGGED),
        )
    if series.unit not in ("", "°C", "K"):
        text = f'The channel "{series.name}" is in {series.unit}, not a temperature.'
        warnings.append(_warning(text, "not_a_temperature", series, "channel"))
    elif not series.unit and np.nanmin(series.values) > _HOT_AT_REST:
        text = (
            f'The channel "{series.name}" has no unit and is taken as °C, but its lowest reading '
            f"of {np.nanmin(series.values):.4g} may be in kelvin or in tenths. "
            "Give its unit (--channel-unit UNIT)."
        )
        warnings.append(_warning(text, "unit_assumed", series, "channel_unit"))
    elif not series.unit and np.nanmax(np.abs(series.values)) < _LARGEST_THERMOCOUPLE_VOLTAGE:
        text = (
            f'The channel "{series.name}" has no unit and is taken as °C, but is as small as a '
            "thermocouple's volts. If it is one, give its sensor (--sensor NAME)."
        )
        warnings.append(_warning(text, "unit_assumed", series, "sensor"))


def _through_sensor(
    log: Log, series: Series, sensor: str, settings: SensorSettings, warnings: list[str]
) -> Series:
    if series.unit == "°C":
        text = f'"{series.name}" is a temperature already, so its sensor is not used.'
        warnings.append(_warning(text, "setting_not_used", series, "sensor"))
        return series
    if sensor in THERMOCOUPLES:
        _check_unit(series, "V", sensor, warnings)
        junction = _cold_junction(log, series, settings.cold_junction, warnings)
        celsius = thermocouple_temperature(sensor, series.values, junction)
        span = THERMOCOUPLES[sensor]
    elif sensor == "NTC":
        _check_unit(series, "Ω", sensor, warnings)
        celsius, span = ntc_temperature(series.values, _ntc_coefficients(settings)), NTC_SPAN
    else:
        _check_unit(series, "Ω", sensor, warnings)
        metal, at_zero = METALS[sensor[:2]], settings.nominal_resistance or float(sensor[2:])
        celsius, span = metal.temperature(series.values / at_zero), metal.span

    outside = np.isnan(celsius) & ~np.isnan(series.values)
    limits = f"outside the range of the sensor {sensor} ({span[0]:g} to {span[1]:g} °C)"
    if np.isnan(celsius).all():
        remedy = "Check the sensor (--sensor NAME), its settings and the channel's unit."
        raise InputError(None, f'Every reading of "{series.name}" is {limits}.', remedy)
    if outside.any():
        text = (
            f'Readings of "{series.name}" {limits} are left out: {outside.sum()}, '
            f"the first at {series.time[outside][0]:g} s."
        )
        warnings.append(_warning(text, "outside_sensor_range", series, "sensor"))
    return replace(series, values=celsius, unit="°C")


def _check_unit(series: Series, needed: str, sensor: str, warnings: list[str]) -> None:
    if series.unit == needed:
        return
    if series.unit:
        cause = f'The sensor {sensor} gives {needed}, but "{series.name}" is in {series.unit}.'
        raise InputError(None, cause, "Choose another channel or sensor (--sensor NAME).")
    cause = f'The log states no unit for "{series.name}".'
    remedy = "Give its channel_unit (--channel-unit UNIT)."
    if needed == "V" and np.nanmedian(np.abs(series.values)) > _LARGEST_THERMOCOUPLE_VOLTAGE:
        raise Question(None, cause, remedy, "channel_unit", ("mV", "µV", "°C"))
    text = f"{cause} It is taken as {needed}. {remedy}"
    warnings.append(_warning(text, "unit_assumed", series, "channel_unit"))


def _cold_junction(
    log: Log, series: Series, given: float | str | None, warnings: list[str]
) -> Floats:
    remedy = "Give cold_junction (--cold-junction) in °C, or name the channel that logs it."
    if given is None:
        cause = f'The thermocouple "{series.name}" needs the temperature of its cold junction.'
        raise Question(None, cause, remedy, "cold_junction")
    if isinstance(given, str):
        logged = _with_readings(log[given])
        if logged.unit not in ("", "°C"):
            cause = f'The cold junction "{logged.name}" is in {logged.unit}, not a temperature.'
            raise InputError(None, cause, remedy)
        celsius = logged.at(series.time)
    else:
        celsius = np.array([given])
    unusual = celsius[(celsius < _USUAL_COLD_JUNCTION[0]) | (celsius > _USUAL_COLD_JUNCTION[1])]
    if unusual.size:
        text = f"A cold junction at {unusual[0]:g} °C is unusual. Check that it is in °C."
        warnings.append(_warning(text, "unusual_cold_junction", series, "cold_junction"))
    return celsius


def _ntc_coefficients(settings: SensorSettings) -> tuple[float, float, float]:
    if settings.steinhart_hart:
        return settings.steinhart_hart
    if settings.beta and settings.nominal_resistance:
        return beta_coefficients(settings.nominal_resistance, settings.beta)
    raise Question(
        None,
        "An NTC needs its constants.",
        "Give beta (--beta KELVIN) and nominal_resistance at 25 °C (--nominal-resistance OHMS), "
        "or steinhart_hart (--steinhart-hart A B C).",
        "nominal_resistance" if settings.beta else "beta",
    )
