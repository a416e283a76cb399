"""Where the heat goes: the shares of conduction, convection and radiation."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.constants import Stefan_Boltzmann, zero_Celsius

from thermovision import (
    Analysis,
    Case,
    Diagnostic,
    Findings,
    Floats,
    InputError,
    Parameter,
    Plot,
    Quantity,
    Trace,
    Values,
)
from thermovision_models.common.heating import heated, switches
from thermovision_models.common.laplace import Complexes, step_response

Lost = Callable[[Complexes, Values], Complexes]  # power off the surface over the heater's

_ROOM = 20.0  # °C
_SURFACE = (
    Parameter("emissivity", "", "Emissivity of the surface", 0.9, bounds=(0.0, 1.0)),
    Parameter(
        "air_temperature",
        "°C",
        "Of the surroundings; if left out, the curve's baseline",
        typical=_ROOM,
        bounds=(-zero_Celsius, math.inf),
    ),
)


def heat_shares(lost: Lost) -> Analysis:
    summary = "The shares of conduction, convection and radiation in the heater's energy"
    return Analysis("heat_shares", summary, partial(_shares, lost), parameters=_SURFACE)


def _shares(lost: Lost, case: Case) -> Findings:
    values = case.values
    loss, emissivity = values["surface_loss"], values["emissivity"]
    air = values.get("air_temperature", _surroundings(case))
    radiant = 4 * emissivity * Stefan_Boltzmann * (air + zero_Celsius) ** 3
    radiated = min(radiant / loss, 1.0) if loss else 0.0
    time, gone = _lost_share(lost, case)
    shares = {
        "conduction": 100 * (1 - gone),
        "convection": 100 * gone * (1 - radiated),
        "radiation": 100 * gone * radiated,
    }
    traces = [Trace(way.capitalize(), time, share) for way, share in shares.items()]
    text = (
        f"With emissivity {emissivity:g}, radiation alone would lose {radiant:.3g} W/(m²·K), more "
        f"than the surface_loss of {loss:.3g}. All the loss is counted as radiation; check the "
        "emissivity."
    )
    return Findings(
        "Where the heat goes",
        {
            **{f"{way}_share": Quantity(share[-1], unit="%") for way, share in shares.items()},
            "convection_coefficient": Quantity(loss * (1 - radiated), unit="W/(m²·K)"),
            "radiation_coefficient": Quantity(loss * radiated, unit="W/(m²·K)"),
        },
        plots=[Plot("Shares of the heat so far", "Time (s)", "Share (%)", traces)],
        notes=[
            f"Shares of the heat given until {time[-1]:g} s, with emissivity {emissivity:g} and "
            f"surroundings at {air:.3g} °C. Conduction is what has not left "
            "the surface: it is in the specimen, or has passed to a thermostat."
        ],
        warnings=[Diagnostic(text, "radiation_exceeds_loss", setting="model.values.emissivity")]
        if radiant > loss
        else [],
    )


def _surroundings(case: Case) -> float:
    """The specimen starts at their temperature, unless the curve is a rise or of unknown unit."""
    assert case.curve is not None
    is_celsius = case.curve.unit == "°C" or 0 < case.baseline < 100
    return case.baseline if is_celsius and abs(case.baseline) > 2 else _ROOM


def _lost_share(lost: Lost, case: Case) -> tuple[Floats, Floats]:
    """Times until the curve's end, and how much of the energy so far has left the surface."""
    assert case.curve is not None
    history = case.values["start"], case.values["duration"], case.inputs.get("heater")
    end = case.curve.time[-1]
    time = np.linspace(switches(*history)[0].min(initial=end), end, 101)[1:]
    given = heated(lambda lag: lag, time, *history)
    if not given[-1] > 0:
        raise InputError(
            None, "The heater gives no heat before the curve ends.", "Check start and duration."
        )
    gone = heated(partial(step_response, lambda p: lost(p, case.values) / p), time, *history)
    on = given > 0.005 * given[-1]
    return time[on], gone[on] / given[on]
