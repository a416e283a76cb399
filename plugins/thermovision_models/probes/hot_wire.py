"""The hot wire, needle probe or borehole, from the slope of its temperature against ln t."""

import math
from typing import Any

import numpy as np

from thermovision import (
    Analysis,
    Case,
    Findings,
    Floats,
    Model,
    Parameter,
    Plot,
    Series,
    Trace,
    Values,
)
from thermovision_models.common.curves import noise, require_points, until_cooling
from thermovision_models.common.experiments import PROBE
from thermovision_models.common.guessing import require_rise
from thermovision_models.common.heating import heated, rectangle, switches
from thermovision_models.common.parameters import (
    CONDUCTIVITY,
    DENSITY,
    DISTANCE,
    DURATION,
    HEATER,
    SPECIFIC_HEAT,
    START,
    heat_capacity,
    optional,
    power,
    require_positive,
)
from thermovision_models.common.warning import warn
from thermovision_models.probes.stretch import bend_error, slope_of, straight_stretch

_BENT = 0.02  # of the slope


def logarithm(time: Floats, heater: Series | None = None, **values: Any) -> Floats:
    require_positive(values, "conductivity", "intercept")
    intercept = _line_intercept(values) or values["intercept"]

    def step(lag: Floats) -> Floats:
        return np.log(lag / intercept) / (4 * np.pi * values["conductivity"])

    return values["power"] * heated(step, time, values["start"], values["duration"], heater)


def _line_intercept(values: Values) -> float:
    """e^γ h²/4a, as a line source has it; 0 if h, ρ or c is not known."""
    delay = values["distance"] ** 2 * heat_capacity(values) / (4 * values["conductivity"])
    return math.exp(np.euler_gamma) * delay


def _heating(case: Case) -> tuple[float, Series]:
    """When the heater came on, and the curve from then until it went off."""
    assert case.curve is not None
    moments, jumps = switches(
        case.values["start"], case.values["duration"], case.inputs.get("heater")
    )
    on = np.append(np.cumsum(jumps) > 0.5, False)
    moments = np.append(moments, math.inf)
    first = int(np.argmax(on))
    start, end = moments[first], moments[first + np.argmin(on[first:])]
    curve = case.curve.where((case.curve.time > start) & (case.curve.time <= end))
    require_points(curve, "while the heater is on")
    return start, until_cooling(curve)


def _check_onset(curve: Series) -> None:
    """Warns of a level beginning and then a sudden rise, which is how a wrong start looks."""
    gain = curve.values - np.median(curve.values[:3])
    margin = 4 * noise(curve.values)
    stirs, risen = (int(np.argmax(gain > part * gain.max() + margin)) for part in (0.02, 0.1))
    if stirs >= 5 and risen < 1.5 * stirs:
        warn(
            "late_start",
            f"The curve is level until about {curve.time[stirs - 1]:g} s. If the heater came on "
            "only then, set start, or the conductivity will read low.",
            "model.values.start",
        )


def _window(case: Case) -> tuple[float, float]:
    start, curve = _heating(case)
    x = np.log(curve.time - start)
    line = slope_of(x, curve.values) * x
    # A record that begins this late has had its early bend cut off already.
    if 1 < np.ptp(x) < math.log(20) and np.std(curve.values - line) < 0.01 * np.ptp(line):
        return curve.time[0], curve.time[-1]
    _check_onset(curve)
    low, high = straight_stretch(x, curve.values)
    inside = curve.time[(x >= low) & (x <= high)]
    return inside[0], inside[-1]


def _bias(case: Case, window: tuple[float, float]) -> Values:
    """What is left of the early bend, judged from the window and the factor of 4.5 before it."""
    assert case.curve is not None
    start, duration, _ = rectangle(case)
    curve = case.curve.where((case.curve.time > start) & (case.curve.time <= window[1]))
    x, inside = np.log(curve.time - start), curve.time >= window[0]
    if window[1] > start + duration or np.unique(x[inside]).size < 4:
        return {}
    begin = x[inside][0]
    near = x >= begin - 1.5
    conductivity = case.values["conductivity"]
    slope = case.values["power"] / (4 * np.pi * conductivity)
    share = -bend_error(x[near], curve.values[near], begin) / slope
    if abs(share) > _BENT:
        warn(
            "still_bent",
            f"The curve is still bent against ln t, so the conductivity may read "
            f"{100 * abs(share):.2g} % {'high' if share > 0 else 'low'}. Choose a later window, "
            "heat for longer, or fit step.needle, which allows for the probe's size.",
            "model.window",
        )
    return {"conductivity": share * conductivity}


def guess_from_slope(case: Case) -> Values:
    assert case.curve is not None
    if case.curve.time[0] > sum(rectangle(case)[:2]):
        return {}  # the cooling alone, which any start will lead to
    start, curve = _heating(case)
    slope = slope_of(np.log(curve.time - start), curve.values)
    return {"conductivity": case.values["power"] / (4 * np.pi * require_rise(slope))}


def _slopes(case: Case) -> Findings:
    start, curve = _heating(case)
    elapsed = curve.time - start
    x = np.log(elapsed)
    middles, conductivities = [], []
    for middle in np.linspace(x[0] + 0.5, x[-1] - 0.5, 30):
        near = np.abs(x - middle) <= 0.5
        if np.unique(x[near]).size >= 5 and (slope := slope_of(x[near], curve.values[near])) > 0:
            middles.append(math.exp(middle))
            conductivities.append(case.values["power"] / (4 * np.pi * slope))
    local = Trace("Over a factor of 2.7 in time", np.array(middles), np.array(conductivities))
    since = "Time since the heater came on (s)"
    measured = Trace("Measured", elapsed, curve.values, "points")
    return Findings(
        "Slope against ln t",
        plots=[
            Plot("Rise against ln t", since, "Rise (K)", [measured], log_x=True),
            Plot("Local conductivity", since, "Conductivity (W/(m·K))", [local], log_x=True),
        ],
        notes=["The method holds where the local conductivity is level."],
    )


HOT_WIRE = Model(
    "step.hot_wire",
    "Hot wire, needle probe or borehole: conductivity from the slope against ln t",
    logarithm,
    (
        CONDUCTIVITY,
        power("W/m"),
        START,
        DURATION,
        Parameter(
            "intercept",
            "s",
            "Time after start at which the line meets the baseline",
            1.0,
            label="Intercept time",
        ),
        *(optional(each, "for intercept") for each in (DISTANCE, SPECIFIC_HEAT, DENSITY)),
    ),
    unknowns=("conductivity",),
    guess=guess_from_slope,
    window=_window,
    bias=_bias,
    inputs=(HEATER,),
    analyses=(Analysis("slopes", "The conductivity that each stretch of ln t gives", _slopes),),
    title="Hot wire (slope against ln t)",
    experiment=PROBE,
    description="T = q/(4πλ) ln((t − start)/intercept). It holds once the probe's own heat "
    "capacity has stopped mattering and until the heat reaches the sample's edge; with no window "
    "given, the fit finds that stretch. Free intercept if the window also covers the time before "
    "or after the heating. Source: Herr (2013), section 2.3.5.",
)
