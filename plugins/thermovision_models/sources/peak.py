"""The quick methods that rest on the maximum after a pulse."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial import polynomial
from scipy.ndimage import uniform_filter1d

from thermovision import Case, Findings, Floats, InputError, Plot, Quantity, Series, Trace, Values
from thermovision_models.common.curves import noise, require_points
from thermovision_models.common.heating import heated, rectangle
from thermovision_models.common.parameters import (
    CONDUCTIVITY,
    OWN_DIFFUSIVITY,
    SPECIFIC_HEAT,
    require_positive,
)
from thermovision_models.sources.responses import exponent, fractal

_TOP = 0.9  # of the maximum: the part of the curve that locates it
_FEWEST = 9
_TRIALS = 60


@dataclass(frozen=True)
class _Peak:
    start: float
    duration: float
    level: float  # of the power
    time: float  # since the start
    rise: float
    time_error: float
    rise_error: float


def peak_diffusivity(peak: float, duration: float, distance: float, dimension: float) -> float:
    """From the time of the maximum, counted from the start of a pulse that lasts `duration`."""
    after = peak - duration
    rate = duration / (peak * after * math.log1p(duration / after))
    return distance**2 / (4 * exponent(dimension)) * rate


def peak_method(case: Case) -> Findings:
    assert case.curve is not None
    values, curve, peak = case.values, case.curve, _find_peak(case)
    require_positive(values, "distance", "density", "power")
    if not values["dimension"] < 3:
        raise InputError(None, "A source of dimension 3 has no peak.", "Set dimension below 3.")
    found = _properties(values, peak)
    later = _properties(values, replace(peak, time=peak.time + peak.time_error))
    higher = _properties(values, replace(peak, rise=peak.rise + peak.rise_error))
    errors = np.hypot(later - found, higher - found)
    time = np.append(curve.time, peak.start + peak.time)
    shape = _shape(values, peak, time)
    traces = [
        Trace("Measured", curve.time, curve.values, "points"),
        Trace("Implied by the peak", curve.time, peak.rise * shape[:-1] / shape[-1]),
        Trace("Peak", time[-1:], np.array([peak.rise]), "points"),
    ]
    kinds = CONDUCTIVITY, SPECIFIC_HEAT, OWN_DIFFUSIVITY
    return Findings(
        "Peak method",
        {
            **{
                kind.name: Quantity(value, error, kind.unit)
                for kind, value, error in zip(kinds, found, errors, strict=True)
            },
            "peak_time": Quantity(peak.time, peak.time_error, "s"),
            "peak_rise": Quantity(peak.rise, peak.rise_error, "K"),
        },
        plots=[Plot("Peak method", "Time (s)", "Rise (K)", traces)],
        notes=[
            "The peak time counts from the start of the pulse, whose length is allowed for. Losses "
            "are not: they bring the peak forward and lower it. The uncertainties are those of the "
            "curve's noise alone."
        ],
    )


def instant_dimension(case: Case) -> Findings:
    assert case.curve is not None
    curve, peak = case.curve, _find_peak(case)
    middle = peak.start + peak.duration / 2
    ratio = (curve.time - middle) / (peak.time - peak.duration / 2)
    clear = curve.values > max(5 * noise(curve.values), 0.02 * peak.rise)
    off_peak = (ratio < 0.6) | (ratio > 1.7)
    used = clear & off_peak & (curve.time > peak.start + peak.duration)
    curve, ratio = curve.where(used), ratio[used]
    require_points(curve, "well before or after its peak")
    dimension = 3 - 2 * np.log(peak.rise / curve.values) / (np.log(ratio) + 1 / ratio - 1)
    trace = Trace("Dimension", curve.time, dimension, "points")
    return Findings(
        "Dimension at each instant",
        {"dimension": Quantity(float(np.median(dimension)))},
        plots=[Plot("Dimension of the source", "Time (s)", "Dimension", [trace])],
        notes=[
            "The median over time: 2 for a plane, 1 for a line, 0 for a point. The pulse counts as "
            "an instant one at its middle, and times near the peak, where the formula is singular, "
            "are left out. Losses make the dimension fall with time."
        ],
    )


def _properties(values: Values, peak: _Peak) -> Floats:
    """Conductivity, specific heat and diffusivity."""
    (height,) = _shape(values, peak, np.array([peak.start + peak.time]))
    capacity = values["power"] * peak.level * height / peak.rise
    found = _diffusivity(values, peak)
    return np.array([found * capacity, capacity / values["density"], found])


def _diffusivity(values: Values, peak: _Peak) -> float:
    return peak_diffusivity(peak.time, peak.duration, values["distance"], values["dimension"])


def _shape(values: Values, peak: _Peak, time: Floats) -> Floats:
    """The rise that peaks at the same time, for unit power and unit heat capacity."""
    found = _diffusivity(values, peak)
    unit = dict(values, conductivity=found, specific_heat=1.0, density=1.0, loss_radius=math.inf)
    return heated(lambda lag: fractal(lag, unit), time, peak.start, peak.duration)


def _find_peak(case: Case) -> _Peak:
    """The top of a quartic in ln t through the top of the curve, and its spread in trials."""
    assert case.curve is not None
    start, duration, level = rectangle(case)
    require_positive({"duration": duration}, "duration")
    curve = case.curve.where(case.curve.time > start + duration)
    require_points(curve, "after the pulse")
    top = _top(curve)
    x = np.log(top.time - start - duration / 2)
    fine = np.linspace(x[0], x[-1], 4001)
    scatter = noise(curve.values)
    trials = np.random.default_rng(0).normal(0, scatter, (x.size, _TRIALS))
    trials[:, 0] = 0
    terms = polynomial.polyfit(x - x.mean(), top.values[:, None] + trials, 4)
    smooth = polynomial.polyvander(fine - x.mean(), 4) @ terms
    highest, rises = smooth.argmax(axis=0), smooth.max(axis=0)
    if highest[0] in (0, fine.size - 1) or rises[0] < 5 * scatter:
        raise InputError(
            None,
            "The curve shows no maximum after the pulse.",
            "Record until the temperature falls again, and check start and duration.",
        )
    times = np.exp(fine[highest]) + duration / 2
    of_baseline = scatter / math.sqrt(np.count_nonzero(case.curve.time <= start) or 1)
    errors = times.std(), math.hypot(rises.std(), of_baseline)
    return _Peak(start, duration, level, times[0], rises[0], *errors)


def _top(curve: Series) -> Series:
    smooth = uniform_filter1d(curve.values, 1 + 2 * (curve.time.size // 400), mode="nearest")
    least = min(_TOP * smooth.max(), np.sort(smooth)[-_FEWEST:][0])
    high = curve.time[smooth >= least]
    return curve.where((curve.time >= high[0]) & (curve.time <= high[-1]))
