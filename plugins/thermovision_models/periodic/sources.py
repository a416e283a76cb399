"""A point, line or plane whose power swings as a sine, in an unbounded sample."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from scipy.special import kv

from thermovision import Case, Floats, Model, Values
from thermovision_models.common.experiments import PERIODIC
from thermovision_models.common.parameters import (
    DIFFUSIVITY,
    DISTANCE,
    MATERIAL,
    START,
    diffusivity,
    power,
)
from thermovision_models.periodic.waves import PERIOD, compose, frequencies, resolve

# λ T / q, from the wave number k = √(iω/a) and the distance
Response = Callable[[Any, float], Any]


def point(k: Any, distance: float) -> Any:
    return np.exp(-k * distance) / (4 * np.pi * distance)


def line(k: Any, distance: float) -> Any:
    return kv(0, k * distance) / (2 * np.pi)


def plane(k: Any, distance: float) -> Any:
    return np.exp(-k * distance) / (2 * k)


def _wave(response: Response, time: Floats, **values: Any) -> Floats:
    k = np.sqrt(1j * frequencies(values["period"]) / diffusivity(values))
    amplitude = values["power"] / values["conductivity"] * response(k, values["distance"])
    return compose(time - values["start"], values["period"], amplitude)


def _guess(response: Response, case: Case) -> Values:
    """The phase gives the diffusivity, if the lag is under one period; the amplitude gives λ."""
    values = case.values
    assert case.curve is not None
    curve = replace(case.curve, time=case.curve.time - values["start"])
    (measured,), _ = resolve(curve, values["period"])
    kappa = np.linspace(0.01, 2 * np.pi - 0.05, 600) / values["distance"]
    expected = response(kappa * (1 + 1j), values["distance"])
    best = np.argmin(np.abs(np.angle(measured / expected)))
    conductivity = values["power"] * abs(expected[best]) / max(abs(measured), 1e-12)
    found = np.pi / (values["period"] * kappa[best] ** 2)
    return {"conductivity": conductivity, "specific_heat": conductivity / found / values["density"]}


SOURCES = [
    Model(
        f"periodic.{response.__name__}",
        f"The settled wave beside a {response.__name__} whose power swings as a sine",
        partial(_wave, response),
        (
            *MATERIAL,
            DISTANCE,
            replace(power(unit), help="Amplitude of the power about its mean"),
            PERIOD,
            replace(START, help="A time at which the power rises through its mean"),
        ),
        unknowns=("conductivity", "specific_heat"),
        guess=partial(_guess, response),
        derived=(DIFFUSIVITY,),
        title=f"Periodic {response.__name__} source",
        experiment=PERIODIC,
        description=f"T = Im({equation} exp(iω(t − start))), with k = √(iω/a). The sample is "
        "unbounded, and the wave lags by less than a period. The mean power's slow rise is left to "
        "the baseline and its drift. Source: Herr (2013), sections 2.3.6.3 and 2.3.7.3.",
    )
    for response, unit, equation in (
        (point, "W", "q exp(−kh)/(4πλh)"),
        (line, "W/m", "q K₀(kh)/(2πλ)"),
        (plane, "W/m²", "q exp(−kh)/(2λk)"),
    )
]
