"""The differential method: t²·d ln T/dt = −(4a/R²)t² + nt + h²/4a, the loss parabola."""

import math
from dataclasses import replace

import numpy as np
from numpy.polynomial import polynomial
from scipy.ndimage import uniform_filter1d

from thermovision import Case, Findings, Floats, InputError, Plot, Quantity, Series, Trace
from thermovision_models.common.curves import noise, require_points
from thermovision_models.common.heating import rectangle
from thermovision_models.common.parameters import require_positive

_REACH = 0.04  # of each local regression, as a share of the time elapsed
_TRIALS = 24

_STEP_BIAS = (
    "On a step the parabola is only an approximation. On an exact plane step in PMMA (6.1 mm, 60 "
    "to 1500 s) it gives a dimension of 2.5 for 2 and a diffusivity 30 % low. Trust the full fit."
)
_NO_DIFFUSIVITY = (
    "The parabola of the {} does not start above 0, so it gives no diffusivity. The early part of "
    "the curve may be missing or too noisy."
)


def loss_parabola(kind: str, case: Case) -> Findings:
    assert case.curve is not None
    require_positive(case.values, "distance")
    require_points(case.curve, "in all")
    scatter = noise(case.curve.values)
    quantities: dict[str, Quantity] = {}
    plots, warnings = [], [_STEP_BIAS] if kind == "step" else []
    for phase, curve in _phases(kind, case, scatter).items():
        y, terms, errors = _fit_parabola(curve, scatter)
        found = _properties(kind, case.values["distance"], terms, errors)
        prefix = "cooling_" if phase == "cooling" else ""
        quantities |= {prefix + name: quantity for name, quantity in found.items()}
        if "diffusivity" not in found:
            warnings.append(_NO_DIFFUSIVITY.format(phase))
        traces = [
            Trace("Measured", curve.time, y, "points"),
            Trace("Parabola", curve.time, polynomial.Polynomial(terms)(curve.time)),
        ]
        plots.append(Plot(f"Loss parabola: {phase}", "Time (s)", "t²·d ln T/dt (s)", traces))
    notes = ["The uncertainties are those of the curve's noise alone."]
    return Findings("Loss parabola", quantities, plots=plots, notes=notes, warnings=warnings)


def _fit_parabola(curve: Series, scatter: float) -> tuple[Floats, Floats, Floats]:
    """The ordinates, the three terms, and their uncertainties from trials with noise alone.

    Noise grows as t², so a point counts less once its noise exceeds the method's own error.
    """
    trials = np.random.default_rng(0).normal(0, scatter, (_TRIALS, curve.time.size)) / curve.values
    ordinates = curve.time**2 * _slopes(curve.time, np.vstack([np.log(curve.values), trials]))
    spread = np.hypot(ordinates[1:].std(axis=0), 0.02 * np.median(np.abs(ordinates[0])) + 1e-12)
    terms = polynomial.polyfit(curve.time, ordinates.T, 2, w=1 / spread).astype(float)
    legible = spread <= 3 * np.quantile(spread, 0.9)  # the last few would swamp a plot
    return np.where(legible, ordinates[0], np.nan), terms[:, 0], terms[:, 1:].std(axis=1)


def _properties(kind: str, distance: float, terms: Floats, errors: Floats) -> dict[str, Quantity]:
    constant, n, bend = terms
    found = {"dimension": Quantity(2 * n + (3 if kind == "pulse" else 1), 2 * errors[1])}
    if constant > 0:
        diffusivity, share = distance**2 / (4 * constant), errors[0] / constant
        found["diffusivity"] = Quantity(diffusivity, diffusivity * share, "m²/s")
        if bend < 0:
            radius = math.sqrt(-4 * diffusivity / bend)
            spread = radius * math.hypot(errors[2] / bend, share) / 2
            found["loss_radius"] = Quantity(radius, spread, "m")
    return found


def _phases(kind: str, case: Case, scatter: float) -> dict[str, Series]:
    """Each phase on its own time axis, where it stands clear of the noise.

    Cooling is the fall since the switch-off, which mirrors the heating if that had settled.
    """
    assert case.curve is not None
    curve = case.curve
    start, duration, _ = rectangle(case)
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
    floor = max(10 * scatter, 0.005 * curve.values.max())
    phases = {name: _above(phase, floor) for name, phase in phases.items()}
    if phases := {name: each for name, each in phases.items() if np.unique(each.time).size >= 8}:
        return phases
    raise InputError(
        None,
        "Too little of the curve stands clear of its noise.",
        "Check start and duration, or heat more strongly.",
    )


def _above(curve: Series, floor: float) -> Series:
    """Judged by the neighbours too: keeping only the lucky points of a tail would flatten it."""
    return curve.where((uniform_filter1d(curve.values, 15) > floor) & (curve.values > floor / 2))


def _slopes(x: Floats, y: Floats) -> Floats:
    """Of each row of `y`, by regression on as many neighbours before each point as after it."""
    index = np.arange(x.size)
    reach = np.searchsorted(x, x * (1 + _REACH)) - index
    reach = np.minimum(reach, np.minimum(index, index[::-1]))
    low = np.minimum(index - reach, np.searchsorted(x, x, "left") - 1).clip(0)
    high = np.maximum(index + reach, np.searchsorted(x, x, "right")).clip(max=x.size - 1) + 1

    def mean(z: Floats) -> Floats:
        total = np.cumsum(np.insert(z, 0, 0, axis=-1), axis=-1)
        return (total[..., high] - total[..., low]) / (high - low)

    return (mean(x * y) - mean(x) * mean(y)) / (mean(x * x) - mean(x) ** 2)
