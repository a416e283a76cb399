"""A thick body whose surroundings jump to a new temperature."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy.special import erfc, erfcx

from thermovision import Case, Floats, Model, Parameter, Values
from thermovision_models.common.experiments import SURROUNDINGS
from thermovision_models.common.guessing import best_shape
from thermovision_models.common.heating import heated
from thermovision_models.common.parameters import (
    ANY_SIGN,
    DIFFUSIVITY,
    DISTANCE,
    DURATION,
    MATERIAL,
    OWN_DIFFUSIVITY,
    START,
    diffusivity,
)

_DIFFUSIVITIES = np.geomspace(1e-9, 1e-2, 57).tolist()  # m²/s: below any solid's to above diamond's


def after_jump(
    time: Floats, diffusivity: float, jump: float, distance: float, start: float, duration: float
) -> Floats:
    def step(lag: Floats) -> Floats:
        return erfc(distance / np.sqrt(4 * diffusivity * lag))

    return jump * heated(step, time, start, duration)


def behind_coefficient(time: Floats, **values: Any) -> Floats:
    def step(lag: Floats) -> Floats:
        depth = np.sqrt(diffusivity(values) * lag)
        x = values["distance"] / (2 * depth)
        w = values["surface_loss"] * depth / values["conductivity"]
        return erfc(x) - np.exp(-x * x) * erfcx(x + w)

    return values["jump"] * heated(step, time, values["start"], values["duration"])


def _guess_jump(case: Case) -> Values:
    assert case.curve is not None
    setting = [case.values[name] for name in ("distance", "start", "duration")]
    found, jump = best_shape(case.curve, lambda t, a: after_jump(t, a, 1, *setting), _DIFFUSIVITIES)
    return {"diffusivity": found, "jump": jump}


_SETTING = (
    Parameter(
        "jump",
        "K",
        "Change of the outer temperature",
        typical=10.0,
        bounds=ANY_SIGN,
        label="Temperature jump",
    ),
    replace(DISTANCE, help="Below the surface", label="Sensor depth"),
    replace(START, help="When the jump comes", group=""),
    replace(DURATION, help="How long until it is undone", group="", label="Duration"),
)
_SOURCE = "The body starts at one temperature. Source: Herr (2013), section 2.3.4."

MODELS = [
    Model(
        "half_space.jump",
        "A thick body whose surface jumps to a new temperature",
        after_jump,
        (OWN_DIFFUSIVITY, *_SETTING),
        unknowns=("diffusivity", "jump"),
        guess=_guess_jump,
        title="Thick body, surface temperature jump",
        experiment=SURROUNDINGS,
        description=f"T = ΔT erfc x, with x = h/√(4at). {_SOURCE}",
    ),
    Model(
        "half_space.coefficient",
        "A thick body that meets a warmer or colder fluid through a heat transfer coefficient",
        behind_coefficient,
        (
            *MATERIAL,
            Parameter(
                "surface_loss",
                "W/(m²·K)",
                "Heat transfer coefficient",
                typical=25.0,
                label="Heat transfer coefficient",
            ),
            *_SETTING,
        ),
        unknowns=("conductivity", "specific_heat"),
        derived=(DIFFUSIVITY,),
        title="Thick body in a warmer or colder fluid",
        experiment=SURROUNDINGS,
        description="T = ΔT (erfc x − exp(2xw + w²) erfc(x + w)), with x = h/√(4at) and "
        f"w = H√(at)/λ. {_SOURCE}",
    ),
]
