"""Flat heaters that are their own thermometers, clamped between two halves of a sample."""

import math
from functools import partial
from typing import Any

import numpy as np
from scipy.special import i0e, i1e

from thermovision import (
    Analysis,
    Case,
    Findings,
    Floats,
    Model,
    Parameter,
    Quantity,
    Series,
    Values,
)
from thermovision_models.common.experiments import PROBE
from thermovision_models.common.guessing import guess_material
from thermovision_models.common.heating import heated, rectangle
from thermovision_models.common.parameters import (
    DURATION,
    EFFUSIVITY,
    HEATER,
    JOINT_ERROR,
    SIZE_ERROR,
    START,
    diffusivity,
    power,
    require_positive,
)
from thermovision_models.common.transient import transient
from thermovision_models.probes import sheets

_CONTACT = Parameter(
    "contact_resistance",
    "m²·K/W",
    "From the heater to each half of the sample",
    0.0,
    tolerances=JOINT_ERROR,
    group="Heater",
)


def hot_plate(time: Floats, heater: Series | None = None, **values: Any) -> Floats:
    def step(lag: Floats) -> Floats:
        return np.sqrt(lag / np.pi) / values["effusivity"] + values["contact_resistance"] / 2

    return values["power"] * heated(step, time, values["start"], values["duration"], heater)


def hot_disk(time: Floats, values: Values) -> Floats:
    """The mean over an evenly heated disc; in a plain endless sample, D(τ) has a closed form."""
    require_positive(values, "radius", "thickness")
    if math.isfinite(values["thickness"]) or values["heater_capacity"]:
        return sheets.response(time, values)
    radius = values["radius"]
    tau = np.sqrt(diffusivity(values) * time) / radius
    y = 1 / (2 * tau**2)
    bessels = (1 + 4 * y / 3) * i0e(y) + (1 + 4 * y) / 3 * i1e(y)
    shape = tau * (1 - bessels) + 4 / (3 * math.sqrt(math.pi))
    contact = values["contact_resistance"] / (2 * np.pi * radius**2)
    return shape / (np.pi**1.5 * radius * values["conductivity"]) + contact


def _probing_depth(case: Case) -> Findings:
    """2√(at), within which a thick sample must have no boundary."""
    assert case.curve is not None
    values, (start, duration, _) = case.values, rectangle(case)
    spread = diffusivity(values) * max(min(case.curve.time[-1] - start, duration), 0)
    depth = 2 * math.sqrt(spread)
    where = "beyond the sensor's rim" if math.isfinite(values["thickness"]) else "on every side"
    note = f"The sample must reach {1e3 * depth:.2g} mm {where}."
    if math.isinf(values["thickness"]):
        note += " Give a thinner one's thickness: its curve may fit well, and still read far low."
    quantities = {
        "probing_depth": Quantity(depth, unit="m"),
        "time_ratio": Quantity(spread / values["radius"] ** 2),
    }
    labels = {"time_ratio": "Total to characteristic time"}
    return Findings("How far the heat reaches", quantities, notes=[note], labels=labels)


HOT_PLATE = Model(
    "step.hot_plate",
    "A wide foil heater's own temperature, giving effusivity",
    hot_plate,
    (EFFUSIVITY, power("W/m²"), _CONTACT, START, DURATION),
    unknowns=("effusivity",),
    inputs=(HEATER,),
    title="Hot plate (effusivity)",
    experiment=PROBE,
    description="T = q √t/(e √π) + qR/2, with q for both sides together. It holds until the heat "
    "reaches the sample's back or spreads past the foil's edge.",
)

HOT_DISK = transient(
    "step.hot_disk",
    "from a disc that measures its own mean temperature (transient plane source)",
    hot_disk,
    (
        power("W"),
        Parameter(
            "radius",
            "m",
            "Of the disc",
            typical=6.4e-3,
            tolerances=SIZE_ERROR,
            group="Heater",
            label="Sensor radius",
        ),
        _CONTACT,
        *sheets.PARAMETERS,
    ),
    unknowns=("conductivity", "specific_heat"),
    guess=partial(
        guess_material, response=lambda time, values: hot_disk(time, {**values, **sheets.IDEAL})
    ),
    window=sheets.window,
    bias=sheets.bias,
    analyses=(Analysis("probing_depth", "How large the sample must be", _probing_depth),),
    title="Hot disk (transient plane source)",
    paired=False,
    experiment=PROBE,
    description="T = P D(τ)/(π^1.5 r λ) + PR/(2πr²), with τ = √(at)/r and "
    "D = ∫ 1 − e^(−y) (I₀(y) + I₁(y)) dσ from 0 to τ, y = 1/(2σ²). The disc is evenly heated, "
    "which is the limit of a spiral of many turns, and the sample is unbounded. Heat until τ is "
    "near 1 to separate λ from a. With a thickness, the sample is two wide sheets on a backing "
    "(the slab method), solved by a Hankel transform.",
)
