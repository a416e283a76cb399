"""A wire or a solar cell that its own current heats."""

import calendar
import math
import warnings
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.special import exprel

from thermovision import (
    Analysis,
    Case,
    Derived,
    Diagnostic,
    Findings,
    Floats,
    InputError,
    Model,
    Parameter,
    Plot,
    Quantity,
    Series,
    Signal,
    Table,
    Trace,
    Values,
)
from thermovision_models.common.experiments import ELECTRICAL
from thermovision_models.common.parameters import (
    ANY_SIGN,
    DENSITY,
    DURATION,
    SPECIFIC_HEAT,
    START,
    heat_capacity,
)

_RATED = 20.0  # °C, at which the resistivity is given
_HOTTEST = 1e6  # °C: keeps a runaway finite


def temperature(time: Floats, current: Series, air_temperature: Series, **values: Any) -> Floats:
    """Exact between one change of the current or the air and the next."""
    start, end = values["start"], values["start"] + values["duration"]
    knots = np.concatenate([[start, end], _changes(current), _changes(air_temperature)])
    knots = np.unique(knots[(knots >= start) & (knots <= max(time.max(), start))])
    air = air_temperature.held(knots)
    rate, drive = _balance(values, current.held(knots) * (knots < end), air)
    at_knots = [air[0] + values["initial_rise"]]
    for step in zip(np.diff(knots), rate, drive, strict=False):
        at_knots.append(_advance(at_knots[-1], *step))
    piece = np.maximum(np.searchsorted(knots, time, side="right") - 1, 0)
    elapsed = np.maximum(time - knots[piece], 0)
    result = _advance(np.array(at_knots)[piece], elapsed, rate[piece], drive[piece])
    for text in _warnings(values, rate, result):
        warnings.warn(text, stacklevel=1)
    return result


def _changes(series: Series) -> Floats:
    known = series.known()
    return known.time[1:][np.diff(known.values) != 0]


def _balance(values: Values, current: Any, air: Any) -> tuple[Any, Any]:
    """The two terms of dT/dt = drive − rate · T."""
    heating = values["resistivity"] * current**2 / values["section"]
    feedback = heating * values["temperature_coefficient"]
    cooling = values["surface_loss"] * values["perimeter"]
    capacity = values["section"] * heat_capacity(values)
    drive = heating - feedback * _RATED + cooling * air
    return (cooling - feedback) / capacity, drive / capacity


def _advance(initial: Any, elapsed: Any, rate: Any, drive: Any) -> Floats:
    change = (drive - rate * initial) * elapsed * exprel(np.minimum(-rate * elapsed, 50))
    return np.minimum(initial + change, _HOTTEST)


def _warnings(values: Values, rate: Floats, result: Floats) -> list[str]:
    found: list[str] = []
    if rate.min() <= 0 and values["temperature_coefficient"] > 0:
        text = (
            f"Thermal runaway: from {_runaway_current(values):.4g} A the heating grows with "
            "temperature faster than the loss, so the temperature never settles."
        )
        found.append(Diagnostic(text, "runaway", "serious"))
    if np.any(values["temperature_coefficient"] * (result - _RATED) <= -1):
        text = (
            "The straight-line law of resistivity falls to zero at "
            f"{_RATED - 1 / values['temperature_coefficient']:.1f} °C, and the result lies beyond."
        )
        found.append(Diagnostic(text, "beyond_validity", "serious"))
    return found


def _runaway_current(values: Values) -> float:
    feedback = values["resistivity"] * values["temperature_coefficient"] / values["section"]
    cooling = values["surface_loss"] * values["perimeter"]
    return math.sqrt(cooling / feedback) if feedback > 0 else math.nan


def _settling(case: Case) -> Findings:
    current, air = (_logged(case, name) for name in ("current", "air_temperature"))
    rate, drive = _balance(case.values, np.abs(current).max(), air.mean())
    settles = {
        "time_constant": Quantity(1 / rate, unit="s"),
        "final_temperature": Quantity(drive / rate, unit="°C"),
    }
    return Findings(
        "Where the conductor settles",
        settles if rate > 0 else {},
        notes=["At the largest current and the mean air temperature."],
        warnings=_warnings(case.values, rate, drive / rate if rate > 0 else air),
    )


def _by_month(case: Case) -> Findings:
    current, air = (_twelve(case, name) for name in ("current", "air_temperature"))
    exposure = case.values["exposure"]
    rate, drive = _balance(case.values, current, air)
    reached = _advance(air, exposure, rate, drive)
    months = calendar.month_abbr[1:]
    rows = [
        (month, amperes, outside, hot, *((b / m, 1 / m) if m > 0 else ("runaway", None)))
        for month, amperes, outside, hot, m, b in zip(
            months, current, air, reached, rate, drive, strict=True
        )
    ]
    after = f"After {exposure:g} s"
    headings = ("Month", "Current (A)", "Air (°C)", f"{after} (°C)", "Final (°C)", "τ (s)")
    traces = [Trace(after, np.arange(12.0), reached), Trace("Air", np.arange(12.0), air, "dashed")]
    title = "Operating temperature by month"
    return Findings(
        title,
        tables=[Table(title, headings, rows)],
        plots=[Plot(title, "Month", "Temperature (°C)", traces, categories=months)],
        warnings=_warnings(case.values, rate, reached),
    )


def _logged(case: Case, name: str) -> Floats:
    series = case.inputs[name]
    assert series is not None
    return series.known().values


def _twelve(case: Case, name: str) -> Floats:
    logged = _logged(case, name)
    if logged.size not in (1, 12):
        raise InputError(
            None,
            f"The table by month needs twelve values of {name}, not {logged.size}.",
            "Give a file with the columns month, current and air_temperature.",
        )
    return np.broadcast_to(logged, 12)


CONDUCTOR = Model(
    "lumped.conductor",
    "A wire or solar cell heated by its own current, with thermal runaway",
    temperature,
    (
        Parameter(
            "surface_loss",
            "W/(m²·K)",
            "Heat transfer coefficient to the air",
            typical=10.0,
            label="Heat transfer coefficient",
        ),
        Parameter(
            "section",
            "m²",
            "Cross-section that carries the current",
            typical=1e-6,
            label="Cross-section",
            display_unit="mm²",
        ),
        Parameter("perimeter", "m", "Around that section", typical=5e-3),
        Parameter("initial_rise", "K", "Above the air at start", 0.0, bounds=ANY_SIGN),
        Parameter(
            "resistivity",
            "Ω·m",
            "Electrical, at 20 °C",
            typical=1.75e-8,
            group="Material",
            label="Electrical resistivity",
        ),
        Parameter(
            "temperature_coefficient",
            "1/K",
            "Of the resistivity",
            typical=3.93e-3,
            bounds=ANY_SIGN,
            group="Material",
        ),
        replace(SPECIFIC_HEAT, typical=383.0),
        replace(DENSITY, typical=8960.0),
        replace(START, help="When the current comes on"),
        replace(DURATION, help="How long the current flows"),
    ),
    unknowns=("surface_loss", "specific_heat"),
    inputs=(
        Signal("current", "A", "Held until the next row"),
        Signal("air_temperature", "°C", "Held until the next row"),
    ),
    outputs=(Signal("temperature", "°C", "Of the conductor"),),
    derived=(Derived("runaway_current", "A", "From which it never settles", _runaway_current),),
    analyses=(
        Analysis("settling", "Time constant and final temperature", _settling, needs_curve=False),
        Analysis(
            "months",
            "The operating temperature in each month, from its current and air temperature",
            _by_month,
            parameters=(
                Parameter(
                    "exposure",
                    "s",
                    "How long the current has flowed",
                    600.0,
                    label="Time under current",
                ),
            ),
            needs_curve=False,
        ),
    ),
    baseline=False,
    title="Wire or cell heated by its current",
    experiment=ELECTRICAL,
    description="S C dT/dt = ρₑ (1 + α (T − 20 °C)) I²/S − H o (T − T_air). With "
    "K = H o − ρₑ I² α/S the time constant is SC/K, and K ≤ 0 is thermal runaway. The conductor is "
    "long and at one temperature. Source: Gáll, Mészáros and Tkáč.",
)
