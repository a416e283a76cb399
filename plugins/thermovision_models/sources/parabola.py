"""The differential method: t²·d ln T/dt = −(4a/R²)t² + nt + h²/4a, the loss parabola."""

import math
from dataclasses import replace

import numpy as np
from numpy.polynomial import Polynomial

from thermovision import Case, Findings, Floats, InputError, Plot, Quantity, Series, Trace
from thermovision_models.heating import rectangle
from thermovision_models.transient import require_positive
from thermovision_models.windows import noise, require_points

_REACH = 0.04  # of each local regression, as a share of the time elapsed

_STEP_BIAS = (
    "On a step the parabola is only an approximation. On an exact plane step in PMMA (6.1 mm, 60 "
    "to 1500 s) it gives a dimension of 2.5 for 2 and a diffusivity 30 % low. Trust the full fit."
)
_NO_DIFFUSIVITY = (
    "The parabola of the {} does not start above 0, so it gives no diffusivity. The early part of "
    "the curve may be missing or too noisy."
)


def loss_parabola(kind: str, case: Case) -> Findings:
    require_positive(case.values, "distance")
    quantities, plots, warnings = {}, [], [_STEP_BIAS] if kind == "step" else []
    for phase, curve in _phases(kind, case).items():
        time, y = curve.time, curve.time**2 * _logarithmic_slope(curve)
        parabola = Polynomial.fit(time, y, 2)
        constant, n, bend = (float(parabola.deriv(k)(0)) / math.factorial(k) for k in range(3))
        prefix = "cooling_" if phase == "cooling" else ""
        quantities[f"{prefix}dimension"] = Quantity(2 * n + (3 if kind == "pulse" else 1))
        if constant > 0:
            found = case.values["distance"] ** 2 / (4 * constant)
            radius = math.sqrt(-4 * found / bend) if bend < 0 else math.inf
            quantities[f"{prefix}diffusivity"] = Quantity(found, unit="m²/s")
            quantities[f"{prefix}loss_radius"] = Quantity(radius, unit="m")
        else:
            warnings.append(_NO_DIFFUSIVITY.format(phase))
        traces = [Trace("Measured", time, y, "points"), Trace("Parabola", time, parabola(time))]
        plots.append(Plot(f"Loss parabola: {phase}", "Time (s)", "t²·d ln T/dt (s)", traces))
    return Findings("Loss parabola", quantities, plots=plots, warnings=warnings)


def _phases(kind: str, case: Case) -> dict[str, Series]:
    """Each phase on its own time axis, where it stands clear of the noise.

    Cooling is the fall since the switch-off, which mirrors the heating if that had settled.
    """
    assert case.curve is not None
    curve, heater = case.curve, case.inputs.get("heater")
    duration = 0 if heater else case.values["duration"]
    start, duration, _ = rectangle(case.values["start"], duration, heater)
    end = start + duration
    during, after = (curve.time > start) & (curve.time <= end), curve.time > end
    if kind == "pulse":
        phases = {"pulse": replace(curve, time=curve.time - start - duration / 2).where(after)}
    else:
        fall = curve.at(np.array([end])) - curve.values
        phases = {
            "heating": replace(curve, time=curve.time - start).where(during),
            "cooling": Series(curve.time - end, fall).where(after),
        }
    require_points(curve, "in all")
    floor = max(20 * noise(curve.values), 0.005 * curve.values.max())
    phases = {name: phase.where(phase.values > floor) for name, phase in phases.items()}
    if phases := {name: each for name, each in phases.items() if np.unique(each.time).size >= 8}:
        return phases
    raise InputError(
        None,
        "Too little of the curve stands clear of its noise.",
        "Check start and duration, or heat more strongly.",
    )


def _logarithmic_slope(curve: Series) -> Floats:
    """d ln T/dt by linear regression on as many neighbours before each point as after it."""
    x, y = curve.time, np.log(curve.values)
    index = np.arange(x.size)
    reach = np.searchsorted(x, x * (1 + _REACH)) - index
    reach = np.minimum(reach, np.minimum(index, index[::-1]))
    low = np.minimum(index - reach, np.searchsorted(x, x, "left") - 1).clip(0)
    high = np.maximum(index + reach, np.searchsorted(x, x, "right")).clip(max=x.size - 1) + 1

    def mean(z: Floats) -> Floats:
        total = np.append(0, np.cumsum(z))
        return (total[high] - total[low]) / (high - low)

    return (mean(x * y) - mean(x) * mean(y)) / (mean(x * x) - mean(x) ** 2)
