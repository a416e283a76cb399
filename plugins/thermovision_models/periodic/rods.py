"""Ångström's method: a wave along a rod, whose damping and lag together cancel the loss."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from thermovision import (
    Case,
    Floats,
    InputError,
    Model,
    Parameter,
    Series,
    Signal,
    Values,
)
from thermovision_models.common.experiments import PERIODIC
from thermovision_models.common.laplace import Complexes
from thermovision_models.common.parameters import ANY_SIGN, DISTANCE, OWN_DIFFUSIVITY, START
from thermovision_models.common.warning import warn
from thermovision_models.periodic.waves import PERIOD, compose, follow, frequencies, lag, resolve


def _carried(amplitudes: Complexes, values: Values) -> Complexes:
    """The harmonics after `distance` along the rod."""
    rates = 1j * frequencies(values["period"], amplitudes.shape[-1]) + values["loss_rate"]
    return amplitudes * np.exp(-values["distance"] * np.sqrt(rates / values["diffusivity"]))


def sine_wave(time: Floats, **values: Any) -> Floats:
    amplitudes = _carried(np.array([values["amplitude"]]), values)
    return compose(time - values["start"], values["period"], amplitudes)


def far_wave(time: Floats, near: Series, **values: Any) -> Floats:
    times, rows, share = follow(near, values["period"])
    amplitudes = np.transpose([np.interp(time, times, harmonic) for harmonic in rows.T])
    if share < 0.5:
        warn(
            "wrong_period",
            f"A wave of period {values['period']:g} s explains less than half of the near sensor's "
            "swing. Check period and the input near.",
            "model.values.period",
        )
    return compose(time, values["period"], _carried(amplitudes, values))


def _from_ratio(ratio: complex, distance: float, period: float) -> dict[str, float]:
    """Ångström's formula, from the far wave's amplitude over the near one's."""
    if not 0 < abs(ratio) < 1:
        raise InputError(
            None,
            "The wave is not smaller at the far sensor than at the near one.",
            "Check period, and which sensor is nearer the heater.",
        )
    damping, delay = -math.log(abs(ratio)) / distance, lag(ratio) / distance
    diffusivity = math.pi / (period * damping * delay)
    return {"diffusivity": diffusivity, "loss_rate": diffusivity * (damping**2 - delay**2)}


def _guess_far(case: Case) -> Values:
    values, near = case.values, case.inputs["near"]
    assert case.curve is not None
    assert near is not None
    near = replace(case.curve, values=near.at(case.curve.time))
    (first,), (second,) = (resolve(series, values["period"])[0] for series in (near, case.curve))
    return _from_ratio(second / first if first else 0, values["distance"], values["period"])


def _guess_sine(case: Case) -> Values:
    """From the two sensors nearest the heater, or from one and the wave given at the heater."""
    period = case.values["period"]
    waves = {
        each.values["distance"]: resolve(each.curve, period)[0][0]
        for each in (case, *case.others)
        if each.curve is not None
    }
    omega = 2 * np.pi / period
    if len(waves) == 1 and {"amplitude", "start"} <= case.values.keys():
        waves[0.0] = case.values["amplitude"] * np.exp(-1j * omega * case.values["start"])
    if len(waves) == 1:
        raise InputError(
            None,
            "One sensor alone cannot give the diffusivity.",
            "Set amplitude and start, fit several sensors together, or use periodic.angstrom.",
        )
    near, far = sorted(waves)[:2]
    found = _from_ratio(waves[far] / waves[near], far - near, period)
    end = (
        waves[near]
        / _carried(np.ones(1, complex), {**found, "period": period, "distance": near})[0]
    )
    return {**found, "amplitude": abs(end), "start": lag(end) / omega}


# Negative values are allowed: scatter, or a wave reflected from the far end, can give them.
_LOSS_RATE = Parameter(
    "loss_rate",
    "1/s",
    "Loss from the side, H o/(S ρ c)",
    0.0,
    typical=1e-3,
    bounds=ANY_SIGN,
    label="Side loss rate",
)
_EQUATION = (
    "Over a distance d a harmonic is multiplied by exp(−d √((iω + μ)/a)), so that "
    "a = ω d²/(2 φ ln(A_near/A_far)) whatever the loss μ. The wave has settled, lags by less than "
    "a period, and dies out before the rod's far end."
)

ANGSTROM = Model(
    "periodic.angstrom",
    "Ångström's method: a periodic wave of any shape at two sensors on a rod",
    far_wave,
    (
        OWN_DIFFUSIVITY,
        _LOSS_RATE,
        replace(DISTANCE, help="From the near sensor to the far one"),
        PERIOD,
    ),
    unknowns=("diffusivity", "loss_rate"),
    guess=_guess_far,
    inputs=(Signal("near", "°C", "The sensor nearer the heater"),),
    outputs=(Signal("rise", "K", "The far sensor, about its mean"),),
    title="Ångström's method",
    experiment=PERIODIC,
    description=_EQUATION,
)

ROD = Model(
    "periodic.rod",
    "A sine wave along a rod, for simulation or for many sensors fitted together",
    sine_wave,
    (
        OWN_DIFFUSIVITY,
        _LOSS_RATE,
        DISTANCE,
        PERIOD,
        Parameter("amplitude", "K", "Of the wave at distance 0", typical=1.0),
        replace(
            START,
            help="A time at which that wave rises through its mean",
            default=None,
            typical=1.0,
        ),
    ),
    unknowns=("diffusivity", "loss_rate", "amplitude", "start"),
    guess=_guess_sine,
    title="Sine wave along a rod",
    experiment=PERIODIC,
    description=_EQUATION,
)
