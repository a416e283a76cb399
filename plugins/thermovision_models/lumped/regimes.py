"""The regular regimes: a body that has forgotten how it started."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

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
    Series,
    Signal,
    Values,
)
from thermovision_models.common.curves import require_points, scatter, settled_tail
from thermovision_models.common.experiments import SURROUNDINGS
from thermovision_models.common.guessing import best_shape
from thermovision_models.common.parameters import ANY_SIGN, OWN_DIFFUSIVITY, SIZE_ERROR, START

_DIMENSIONS = {"plate": 1, "cylinder": 2, "sphere": 3}
_FIRST_ROOTS = {"plate": math.pi / 2, "cylinder": 2.404825557695773, "sphere": math.pi}
_SHAPE = Parameter("shape", "", "The body's shape", "plate", choices=tuple(_DIMENSIONS))
_SIZE = Parameter(
    "size",
    "m",
    "Half the thickness of a plate, or the radius",
    typical=0.01,
    tolerances=SIZE_ERROR,
    label="Half-thickness or radius",
)


def decay(
    time: Floats, amplitude: float, time_constant: float, start: float, **_body: Any
) -> Floats:
    return amplitude * np.exp(-np.maximum(time - start, 0) / time_constant)


def _exponential(tail: Series) -> tuple[float, float]:
    """Its time constant, and its amplitude at the first point."""
    spans = np.ptp(tail.time) * np.geomspace(0.01, 30, 240)
    return best_shape(tail, lambda time, span: decay(time, 1, span, tail.time[0]), spans.tolist())


def _cooling_window(case: Case) -> tuple[float, float]:
    def misfit(tail: Series) -> float:
        time_constant, _ = _exponential(tail)
        shape = decay(tail.time, 1, time_constant, tail.time[0])
        # The second column takes up what the scan's steps leave of the time constant.
        columns = np.c_[shape, shape * (tail.time - tail.time[0]), np.ones(shape.size)]
        return float(np.std(tail.values - columns @ np.linalg.lstsq(columns, tail.values)[0]))

    return settled_tail(_after_extreme(case), misfit)


def _after_extreme(case: Case) -> Series:
    assert case.curve is not None
    curve = case.curve.where(case.curve.time >= case.values["start"])
    require_points(curve, "after start")
    away = np.abs(curve.values - curve.values[-1])
    return curve.where(curve.time >= curve.time[np.argmax(away[: away.size // 2])])


def _cooling_guess(case: Case) -> Values:
    tail = _after_extreme(case)
    time_constant, amplitude = _exponential(tail)
    earlier = (tail.time[0] - case.values["start"]) / time_constant
    if earlier > 20:
        raise InputError(
            None,
            "The decay begins too long after start for its amplitude there to mean anything.",
            f"Set start to about {tail.time[0]:g} s.",
        )
    return {"time_constant": time_constant, "amplitude": amplitude * math.exp(earlier)}


def _bath_diffusivity(values: Values) -> float:
    length = values["size"] / _FIRST_ROOTS[values["shape"]]
    return length**2 / values["time_constant"] or math.nan


COOLING = Model(
    "lumped.cooling",
    "Regular regime I: a body cools or warms towards steady surroundings",
    decay,
    (
        Parameter("time_constant", "s", "Time in which the excess falls by e", typical=100.0),
        Parameter(
            "amplitude",
            "K",
            "The excess at start",
            typical=10.0,
            bounds=ANY_SIGN,
            label="Initial excess temperature",
        ),
        replace(START, help="When the decay begins", group=""),
        Parameter(
            "capacity",
            "J/(m²·K)",
            "Heat capacity over surface area; 0 if not known",
            0.0,
            label="Heat capacity per area",
        ),
        _SHAPE,
        replace(_SIZE, help=f"{_SIZE.help}; 0 unless in a stirred bath", default=0.0),
    ),
    unknowns=("time_constant", "amplitude"),
    guess=_cooling_guess,
    window=_cooling_window,
    derived=(
        Derived("cooling_rate", "1/s", "The rate m", lambda values: 1 / values["time_constant"]),
        Derived(
            "surface_loss",
            "W/(m²·K)",
            "Heat transfer coefficient, if the body is at one temperature throughout",
            lambda values: values["capacity"] / values["time_constant"] or math.nan,
        ),
        Derived("diffusivity", "m²/s", "If the surface is held by a bath", _bath_diffusivity),
    ),
    title="Exponential cooling or warming",
    experiment=SURROUNDINGS,
    description="T = T∞ + A exp(−m (t − start)); the baseline is T∞. A body at one temperature "
    "has H = m · capacity. In a stirred bath a = m (size/μ)², with μ = π/2, 2.405 or π for a "
    "plate, a long cylinder or a sphere. Source: Herr (2013), section 2.3.3.1.",
)


def centre_temperature(time: Floats, surface_temperature: Series, **values: Any) -> Floats:
    return surface_temperature.at(time) - _delay(values) * _rate(surface_temperature, time)


def _delay(values: Values) -> float:
    return values["size"] ** 2 / (2 * _DIMENSIONS[values["shape"]] * values["diffusivity"])


def _rate(surface: Series, time: Floats) -> Floats:
    """K/s over the last tenth of the record before each time, which is long beside its noise."""
    span = np.ptp(surface.time) / 10 or 1.0
    elapsed = np.clip(time - surface.time[0], span / 1000, span)
    return (surface.at(time) - surface.at(time - elapsed)) / elapsed


def _ramp_window(case: Case) -> tuple[float, float]:
    """Where the surface changes at its full rate, from when the lag has settled."""
    curve, surface = case.curve, case.inputs["surface_temperature"]
    assert curve is not None
    assert surface is not None
    rate = np.abs(_rate(surface, curve.time))
    if np.ptp(surface.known().values) == 0:
        raise InputError(
            None,
            "The surface temperature does not change.",
            "Give the channel that logs it as the input surface_temperature.",
        )
    lag = replace(curve, values=surface.at(curve.time) - curve.values)
    ramp = lag.time[rate >= 0.9 * np.quantile(rate, 0.8)]
    end = ramp[-1] - (0.02 * np.ptp(lag.time) if ramp[-1] < lag.time[-1] else 0)
    return settled_tail(lag.where((lag.time >= ramp[0]) & (lag.time <= end)), scatter)


def _ramp_reading(case: Case) -> Findings:
    values = case.values
    diffusivity = _delay({**values, "diffusivity": 1.0}) * values["rate"] / values["difference"]
    return Findings("Steady lag", {"diffusivity": Quantity(diffusivity, unit="m²/s")})


RAMP = Model(
    "lumped.ramp",
    "Regular regime II: the centre lags a surface that warms at a steady rate",
    centre_temperature,
    (OWN_DIFFUSIVITY, _SHAPE, _SIZE),
    unknowns=("diffusivity",),
    window=_ramp_window,
    inputs=(Signal("surface_temperature", "°C", "The body's surface"),),
    outputs=(Signal("centre_temperature", "°C", "The body's centre"),),
    derived=(Derived("delay", "s", "How long the centre is behind the surface", _delay),),
    analyses=(
        Analysis(
            "reading",
            "Diffusivity from one reading",
            _ramp_reading,
            parameters=(
                Parameter(
                    "rate",
                    "K/s",
                    "How fast the surface warms or cools",
                    typical=0.01,
                    label="Heating rate",
                ),
                Parameter(
                    "difference",
                    "K",
                    "Between surface and centre",
                    typical=1.0,
                    label="Temperature difference",
                ),
            ),
            needs_curve=False,
        ),
    ),
    baseline=False,
    title="Steady ramp (lag of the centre)",
    experiment=SURROUNDINGS,
    description="T_centre = T_surface − b size²/(2na), with b the surface's rate in K/s and n = 1, "
    "2 or 3 for a plate, a long cylinder or a sphere. It holds from about five delays after the "
    "ramp begins. Source: Herr (2013), section 2.3.3.2.",
)
