"""The hot wire, needle probe or borehole, from the slope of its temperature against ln t."""

import math
import warnings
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
from thermovision_models.common.guessing import require_rise
from thermovision_models.common.heating import heated, switches
from thermovision_models.common.parameters import CONDUCTIVITY, DURATION, HEATER, START, power
from thermovision_models.probes.stretch import straight_stretch


def logarithm(time: Floats, heater: Series | None = None, **values: Any) -> Floats:
    def step(lag: Floats) -> Floats:
        return np.log(lag / values["intercept"]) / (4 * np.pi * values["conductivity"])

    return values["power"] * heated(step, time, values["start"], values["duration"], heater)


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


def _line(x: Floats, y: Floats) -> tuple[float, Floats]:
    """The slope, and the fitted values."""
    slope = np.polyfit(x, y, 1)[0]
    return slope, y.mean() + slope * (x - x.mean())


def _check_onset(curve: Series) -> None:
    """Warns of a level beginning and then a sudden rise, which is how a wrong start looks."""
    gain = curve.values - np.median(curve.values[:3])
    margin = 4 * noise(curve.values)
    stirs, risen = (int(np.argmax(gain > part * gain.max() + margin)) for part in (0.02, 0.1))
    if stirs >= 5 and risen < 1.5 * stirs:
        warnings.warn(
            f"The curve is level until about {curve.time[stirs - 1]:g} s. If the heater came on "
            "only then, set start, or the conductivity will read low.",
            stacklevel=1,
        )


def _window(case: Case) -> tuple[float, float]:
    start, curve = _heating(case)
    x = np.log(curve.time - start)
    _, line = _line(x, curve.values)
    # A record that begins this late has had its early bend cut off already.
    if 1 < np.ptp(x) < math.log(20) and np.std(curve.values - line) < 0.01 * np.ptp(line):
        return curve.time[0], curve.time[-1]
    _check_onset(curve)
    low, high = straight_stretch(x, curve.values)
    inside = curve.time[(x >= low) & (x <= high)]
    return inside[0], inside[-1]


def guess_from_slope(case: Case) -> Values:
    start, curve = _heating(case)
    slope, _ = _line(np.log(curve.time - start), curve.values)
    return {"conductivity": case.values["power"] / (4 * np.pi * require_rise(slope))}


def _slopes(case: Case) -> Findings:
    start, curve = _heating(case)
    elapsed = curve.time - start
    x = np.log(elapsed)
    middles, conductivities = [], []
    for middle in np.linspace(x[0] + 0.5, x[-1] - 0.5, 30):
        near = np.abs(x - middle) <= 0.5
        if np.unique(x[near]).size >= 5 and (slope := _line(x[near], curve.values[near])[0]) > 0:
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
        Parameter("intercept", "s", "Time after start at which the line meets the baseline", 1.0),
    ),
    unknowns=("conductivity",),
    guess=guess_from_slope,
    window=_window,
    inputs=(HEATER,),
    analyses=(Analysis("slopes", "The conductivity that each stretch of ln t gives", _slopes),),
    description="T = q/(4πλ) ln((t − start)/intercept). It holds once the probe's own heat "
    "capacity has stopped mattering and until the heat reaches the sample's edge; with no window "
    "given, the fit finds that stretch. Free intercept if the window also covers the time before "
    "or after the heating. Source: Herr (2013), section 2.3.5.",
)
