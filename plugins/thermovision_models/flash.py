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
    Diagnostic,
    Findings,
    Floats,
    InputError,
    Model,
    Parameter,
    Quantity,
    Series,
    Signal,
    Values,
)
from thermovision_models.common.curves import require_points
from thermovision_models.common.experiments import FLASH
from thermovision_models.common.guessing import best_shape
from thermovision_models.common.heating import heated
from thermovision_models.common.laplace import Complexes, step_response
from thermovision_models.common.parameters import (
    ANY_SIGN,
    CONDUCTIVITY,
    DENSITY,
    DIFFUSIVITY,
    DURATION,
    OWN_DIFFUSIVITY,
    SIZE_ERROR,
    SPECIFIC_HEAT,
    START,
    diffusivity,
    heat_capacity,
    optional,
    power,
    require_positive,
)

_HALF_RISE = 0.13879  # at/L² when the rear face of a slab with no loss is half-way up
_BIOT_NUMBERS = (0.01, 0.1, 0.4, 1.5)
_INSTANT = 1e-4  # a pulse below this part of L²/a acts as an instant one at its middle


def rear_face(time: Floats, **values: Any) -> Floats:
    material = ("specific_heat", "density") if values["conductivity"] else ("diffusivity",)
    require_positive(values, "thickness", *material)
    scale = values["thickness"] ** 2 / _diffusivity(values)
    amplitude, biot = values["amplitude"] * _final_rise(values), values["biot"]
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


def _diffusivity(values: Values) -> float:
    return diffusivity(values) if values["conductivity"] else values["diffusivity"]


def _conductivity(values: Values) -> float:
    return _diffusivity(values) * heat_capacity(values) or math.nan


def _final_rise(values: Values) -> float:
    """In kelvin with no loss, or 1 if the flash's energy or the slab's capacity is not known."""
    energy = values["power"] * values["duration"]
    capacity = heat_capacity(values) * values["thickness"]
    return energy / capacity if energy and capacity else 1.0


def _after_flash(case: Case) -> tuple[Series, float]:
    """The curve smoothed and turned so that it rises, and the sign that did so."""
    assert case.curve is not None
    curve = case.curve.where(case.curve.time > case.values["start"])
    require_points(curve, "after the flash")
    smooth = median_filter(curve.values, curve.time.size // 100 * 2 + 1, mode="nearest")
    # Light from the flash itself may reach the detector in the first moments.
    later = smooth[smooth.size // 50 :]
    sign = math.copysign(1, later.max() + later.min())
    return replace(curve, values=sign * smooth), sign


def _guess(case: Case) -> Values:
    assert case.curve is not None
    values, (curve, sign) = case.values, _after_flash(case)
    require_positive(values, "thickness")
    slowest = values["thickness"] ** 2 / (curve.time[-1] - values["start"])
    biots = _BIOT_NUMBERS if "biot" in case.free else [values["biot"]]
    trials = [
        {"diffusivity": slowest * factor, "conductivity": 0.0, "amplitude": 1.0, "biot": biot}
        for factor in np.geomspace(0.05, 100, 30)
        for biot in biots
    ]
    best, amplitude = best_shape(
        case.curve, lambda time, trial: rear_face(time, **{**values, **trial}), trials, sign
    )
    return {**best, "amplitude": amplitude, "conductivity": _conductivity({**values, **best})}


def _half_time(case: Case) -> Findings:
    values, (curve, _) = case.values, _after_flash(case)
    smooth, elapsed = curve.values, curve.time - values["start"] - values["duration"] / 2
    # The crossing is sought backwards from the peak, so that the flash's own light does not count.
    skip = smooth.size // 50
    peak = skip + int(np.argmax(smooth[skip:]))
    below = np.flatnonzero(smooth[:peak] < smooth[peak] / 2)
    if not below.size:
        raise InputError(
            None, "The curve begins above half its rise.", "Record from before the flash."
        )
    pair = slice(below[-1], below[-1] + 2)
    half_time = float(np.interp(smooth[peak] / 2, smooth[pair], elapsed[pair]))
    found = _HALF_RISE * values["thickness"] ** 2 / half_time
    unfinished = "The record is shorter than five half-times, so the rise may not be complete."
    return Findings(
        "Half-time method",
        {
            "half_time": Quantity(half_time, unit="s"),
            "diffusivity": Quantity(found, unit="m²/s"),
        },
        notes=["a = 0.1388 L²/t½ ignores heat loss, and reads high where there is some."],
        warnings=[Diagnostic(unfinished, "short_record")] if elapsed[-1] < 5 * half_time else [],
    )


MODELS = [
    Model(
        "pulse.flash",
        "The flash method, with pulse length and heat loss, from a signal of any scale",
        rear_face,
        (
            replace(OWN_DIFFUSIVITY, replaced_by="conductivity"),
            Parameter("thickness", "m", "Of the slab", typical=2e-3, tolerances=SIZE_ERROR),
            Parameter(
                "amplitude",
                "",
                "Final rise with no loss, in the signal's own unit",
                1.0,
                bounds=ANY_SIGN,
                label="Signal amplitude",
            ),
            Parameter(
                "biot", "", "Loss from each face, HL/λ", 0.0, typical=0.1, label="Biot number"
            ),
            replace(START, help="When the flash begins"),
            replace(
                DURATION,
                help="Length of the flash; 0 for an instant",
                default=0.0,
                label="Flash length",
                display_unit="ms",
            ),
            optional(SPECIFIC_HEAT, "for conductivity"),
            optional(DENSITY, "for conductivity"),
            optional(CONDUCTIVITY, "in place of diffusivity"),
            optional(power("W/m²"), "which with duration, ρ and c scales amplitude to kelvin"),
        ),
        unknowns=("diffusivity", "amplitude", "biot"),
        nuisances=("amplitude",),
        guess=_guess,
        outputs=(Signal("rise", "", "The rear face, in the detector's own unit"),),
        derived=(
            Derived("conductivity", "W/(m·K)", "If ρ and c are given", _conductivity),
            replace(DIFFUSIVITY, function=_diffusivity),
        ),
        analyses=(Analysis("half_time", "Diffusivity from the time to half the rise", _half_time),),
        title="Flash method (rear face)",
        experiment=FLASH,
        description="In the Laplace domain the rear face's answer to an instant flash is "
        "A (L²/a) / (k sinh k + 2 Bi cosh k + Bi² sinh k/k), with k = L√(p/a); a longer flash is "
        "rectangular. The slab is opaque and evenly lit, and loses heat from its faces only.",
    )
]
