"""The differential method: t²·d ln T/dt = −(4a/R²)t² + nt + h²/4a, the loss parabola."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial import polynomial
from scipy.ndimage import uniform_filter1d

from thermovision import (
    Case,
    Diagnostic,
    Findings,
    Floats,
    InputError,
    Plot,
    Quantity,
    Series,
    Trace,
)
from thermovision_models.common.curves import noise, require_points
from thermovision_models.common.heating import rectangle
from thermovision_models.common.parameters import require_positive

_REACH = 0.04  # of each local regression, as a share of the time elapsed
_TRIALS = 24

_QUANTITIES = {
    "dimension": ("Dimension of the source", ""),
    "diffusivity": ("Diffusivity", "m²/s"),
    "loss_radius": ("Loss radius", "m"),
    "pre_exponential": ("Pre-exponential term ΔT₀", "K"),
    "conductivity": ("Conductivity", "W/(m·K)"),
    "specific_heat": ("Specific heat", "J/(kg·K)"),
}
_NOTES = (
    "The uncertainties are those of the curve's noise alone.",
    "The pre-exponential term is level where the parabola holds. It gives the conductivity and the "
    "specific heat, with the sensor's distance as the reference length of a fractional dimension.",
)
_STEP_BIAS = Diagnostic(
    "On a step the parabola is only an approximation. On an exact plane step in PMMA (6.1 mm, 60 "
    "to 1500 s) it gives a dimension of 2.5 for 2 and a diffusivity 30 % low. Trust the full fit.",
    "approximate_method",
)
_NO_DIFFUSIVITY = (
    "The parabola of the {} does not start above 0, so it gives no diffusivity. The early part of "
    "the curve may be missing or too noisy."
)


def loss_parabola(kind: str, source_dimension: float, case: Case) -> Findings:
    """Hřebenová's (2010) figures and table for each phase, by her equations 48 to 51.

    `source_dimension` is that of the power's unit: 2 for W/m².
    """
    assert case.curve is not None
    require_positive(case.values, "distance")
    require_points(case.curve, "in all")
    scatter = noise(case.curve.values)
    quantities: dict[str, Quantity] = {}
    labels, plots, warnings = {}, [], [_STEP_BIAS] if kind == "step" else []
    for phase, curve in _phases(kind, case, scatter).items():
        parabola = _fit_parabola(curve, scatter)
        with np.errstate(all="ignore"):  # a term of the wrong sign leaves its quantities out
            trials = _properties(kind, source_dimension, case, parabola)
        for name, values in trials.items():
            if np.isfinite(values[0]):
                key = f"cooling_{name}" if phase == "cooling" else name
                label, unit = _QUANTITIES[name]
                spread = np.nan_to_num(np.std(values), nan=np.inf)
                quantities[key] = Quantity(values[0], spread, unit)
                labels[key] = label if kind == "pulse" else f"{label}, {phase}"
        if not np.isfinite(trials["diffusivity"][0]):
            warnings.append(Diagnostic(_NO_DIFFUSIVITY.format(phase), "no_diffusivity"))
        plots += _plots(phase, parabola, trials["pre_exponential"][0])
    return Findings("Loss parabola", quantities, (), plots, _NOTES, warnings, labels)


@dataclass(frozen=True, eq=False)
class _Parabola:
    curve: Series
    ordinates: Floats  # t²·d ln T/dt
    weights: Floats
    terms: Floats  # 3 × trials; the first trial is the curve itself, and the rest add noise

    def log_amplitudes(self) -> Floats:
        """Trials × times: the logarithm of the rise over the shape that the parabola implies."""
        constant, n, bend = self.terms[..., None]
        time = self.curve.time
        shape = n * np.log(time / constant) - constant / time + bend * time
        return np.log(self.curve.values) - shape


def _fit_parabola(curve: Series, scatter: float) -> _Parabola:
    """Noise grows as t², so a point counts less once its noise exceeds the method's own error."""
    trials = np.random.default_rng(0).normal(0, scatter, (_TRIALS, curve.time.size)) / curve.values
    ordinates = curve.time**2 * _slopes(curve.time, np.vstack([np.log(curve.values), trials]))
    spread = np.hypot(ordinates[1:].std(axis=0), 0.02 * np.median(np.abs(ordinates[0])) + 1e-12)
    ordinates[1:] += ordinates[0]
    terms = polynomial.polyfit(curve.time, ordinates.T, 2, w=1 / spread).astype(float)
    return _Parabola(curve, ordinates[0], 1 / spread, terms)


def _properties(
    kind: str, source_dimension: float, case: Case, parabola: _Parabola
) -> dict[str, Floats]:
    """Each quantity in each trial; NaN where the parabola gives none."""
    constant, n, bend = parabola.terms
    values, distance = case.values, case.values["distance"]
    exponent = -n if kind == "pulse" else 1 - n
    diffusivity = np.where(constant > 0, distance**2 / (4 * constant), np.nan)
    weights = (parabola.weights * parabola.curve.values) ** 2
    amplitude = np.exp(np.average(parabola.log_amplitudes(), axis=1, weights=weights))
    _, duration, level = rectangle(case)
    strength = (values.get("power") or np.nan) * level / (math.pi**exponent * amplitude)
    if kind == "pulse":
        capacity = strength * (duration or np.nan) * distance ** (source_dimension - 3)
    else:
        capacity = strength * distance ** (source_dimension - 1) / (2 * diffusivity)
    return {
        "dimension": 3 - 2 * exponent,
        "diffusivity": diffusivity,
        "loss_radius": np.sqrt(-4 * diffusivity / bend),
        "pre_exponential": amplitude,
        "conductivity": capacity * diffusivity,
        "specific_heat": capacity / (values.get("density") or np.nan),
    }


def _plots(phase: str, parabola: _Parabola, amplitude: float) -> list[Plot]:
    time, rise = parabola.curve.time, parabola.curve.values
    # The last few points would swamp a plot.
    legible = parabola.weights >= np.quantile(parabola.weights, 0.1) / 3
    ordinates = np.where(legible, parabola.ordinates, np.nan)

    def plot(title: str, label: str, measured: Floats, *fitted: Trace) -> Plot:
        traces = [Trace("Measured", time, measured, "points"), *fitted]
        return Plot(f"{title}: {phase}", "Time (s)", label, traces)

    fitted = Trace("Parabola", time, polynomial.Polynomial(parabola.terms[:, 0])(time))
    plots = [
        plot("Loss parabola", "t²·d ln T/dt (s)", ordinates, fitted),
        plot("Derivative of the rise", "dT/dt (K/s)", rise * parabola.ordinates / time**2),
    ]
    if math.isfinite(amplitude):
        with np.errstate(all="ignore"):
            each = np.exp(parabola.log_amplitudes()[0])
        mean = Trace("Weighted mean", time, np.full(time.size, amplitude))
        plots.append(plot("Pre-exponential term", "ΔT₀ (K)", each, mean))
    return plots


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
