"""The flash method: a pulse on one face of a slab, and the rise of the other."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from scipy.ndimage import median_filter

from thermovision import (
    Analysis,
    Case,
    Derived,
    Findings,
    Floats,
    InputError,
    Model,
    Parameter,
    Quantity,
    Signal,
    Values,
)
from thermovision_models.common.curves import require_points
from thermovision_models.common.guessing import best_shape
from thermovision_models.common.heating import heated
from thermovision_models.common.laplace import Complexes, step_response
from thermovision_models.common.parameters import (
    ANY_SIGN,
    DENSITY,
    DURATION,
    OWN_DIFFUSIVITY,
    SPECIFIC_HEAT,
    START,
    heat_capacity,
    require_positive,
)

_HALF_RISE = 0.13879  # at/L² when the rear face of a slab with no loss is half-way up
_INSTANT = 1e-4  # a pulse below this part of L²/a acts as an instant one at its middle


def rear_face(time: Floats, **values: Any) -> Floats:
    require_positive(values, "thickness", "diffusivity")
    scale = values["thickness"] ** 2 / values["diffusivity"]
    amplitude, biot = values["amplitude"], values["biot"]
    start, duration = values["start"], values["duration"]

    def impulse(p: Complexes) -> Complexes:
        """1/(k sinh k + 2 Bi cosh k + Bi² sinh k / k), in a form that cannot overflow."""
        k: Complexes = np.sqrt(p * scale)
        decay: Complexes = np.exp(-k)
        return 2 * scale * k * decay / ((k + biot) ** 2 - ((k - biot) * decay) ** 2)

    if duration < _INSTANT * scale:
        instant = partial(step_response, lambda p: p * impulse(p))
        return amplitude * heated(instant, time, start + duration / 2)
    return amplitude / duration * heated(partial(step_response, impulse), time, start, duration)


def _guess(case: Case) -> Values:
    assert case.curve is not None
    start, thickness = case.values["start"], case.values["thickness"]
    require_points(case.curve.where(case.curve.time > start), "after the flash")
    biot = case.values["biot"] or 0.1

    def shape(time: Floats, diffusivity: float) -> Floats:
        trial = {"diffusivity": diffusivity, "amplitude": 1.0, "biot": biot}
        return rear_face(time, **{**case.values, **trial})

    candidates = thickness**2 / (case.curve.time[-1] - start) * np.geomspace(0.05, 100, 30)
    diffusivity, amplitude = best_shape(case.curve, shape, candidates)
    return {"diffusivity": diffusivity, "amplitude": amplitude, "biot": biot}


def _half_time(case: Case) -> Findings:
    assert case.curve is not None
    values = case.values
    curve = case.curve.where(case.curve.time > values["start"])
    require_points(curve, "after the flash")
    elapsed = curve.time - values["start"] - values["duration"] / 2
    smooth = median_filter(curve.values, curve.time.size // 100 * 2 + 1, mode="nearest")
    smooth *= np.sign(np.median(smooth))
    # Light from the flash itself may reach the detector, so the crossing is sought from the peak.
    skip = smooth.size // 50
    peak = skip + int(np.argmax(smooth[skip:]))
    below = np.flatnonzero(smooth[:peak] < smooth[peak] / 2)
    if not below.size:
        raise InputError(
            None, "The curve begins above half its rise.", "Record from before the flash."
        )
    pair = slice(below[-1], below[-1] + 2)
    half_time = float(np.interp(smooth[peak] / 2, smooth[pair], elapsed[pair]))
    diffusivity = _HALF_RISE * values["thickness"] ** 2 / half_time
    unfinished = "The record is shorter than five half-times, so the rise may not be complete."
    return Findings(
        "Half-time method",
        {
            "half_time": Quantity(half_time, unit="s"),
            "diffusivity": Quantity(diffusivity, unit="m²/s"),
        },
        notes=["a = 0.1388 L²/t½ ignores heat loss, and reads high where there is some."],
        warnings=[unfinished] if elapsed[-1] < 5 * half_time else [],
    )


def _conductivity(values: Values) -> float:
    return values["diffusivity"] * heat_capacity(values) or math.nan


MODELS = [
    Model(
        "pulse.flash",
        "The flash method, with pulse length and heat loss, from a signal of any scale",
        rear_face,
        (
            OWN_DIFFUSIVITY,
            Parameter("thickness", "m", "Of the slab", typical=2e-3),
            Parameter(
                "amplitude",
                "",
                "Final rise with no loss, in the signal's own unit",
                1.0,
                bounds=ANY_SIGN,
            ),
            Parameter("biot", "", "Loss from each face, HL/λ", 0.0, typical=0.1),
            replace(START, help="When the flash begins"),
            replace(DURATION, help="Length of the flash; 0 for an instant", default=0.0),
            *(
                replace(known, help=f"{known.help}; 0 if not known", default=0.0)
                for known in (SPECIFIC_HEAT, DENSITY)
            ),
        ),
        unknowns=("diffusivity", "amplitude", "biot"),
        guess=_guess,
        outputs=(Signal("rise", "", "The rear face, in the detector's own unit"),),
        derived=(Derived("conductivity", "W/(m·K)", "If ρ and c are given", _conductivity),),
        analyses=(Analysis("half_time", "Diffusivity from the time to half the rise", _half_time),),
        description="In the Laplace domain the rear face's answer to an instant flash is "
        "A (L²/a) / (k sinh k + 2 Bi cosh k + Bi² sinh k/k), with k = L√(p/a); a longer flash is "
        "rectangular. The slab is opaque and evenly lit, and loses heat from its faces only.",
    )
]
