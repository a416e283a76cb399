"""The quick methods that rest on the maximum after a pulse."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Polynomial
from scipy.ndimage import uniform_filter1d

from thermovision import Case, Findings, InputError, Plot, Quantity, Series, Trace
from thermovision_models.common.curves import noise, require_points
from thermovision_models.common.heating import heated, rectangle
from thermovision_models.common.parameters import require_positive
from thermovision_models.sources.responses import exponent, fractal

_TOP = 0.9  # of the maximum: the part of the curve that locates it
_FEWEST = 9


@dataclass(frozen=True)
class _Peak:
    start: float
    duration: float
    level: float  # of the power
    time: float  # since the start
    rise: float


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
    found = peak_diffusivity(peak.time, peak.duration, values["distance"], values["dimension"])
    unit = dict(values, conductivity=found, specific_heat=1.0, density=1.0, loss_radius=math.inf)
    time = np.append(curve.time, peak.start + peak.time)
    shape = heated(lambda lag: fractal(lag, unit), time, peak.start, peak.duration)
    capacity = values["power"] * peak.level * shape[-1] / peak.rise
    traces = [
        Trace("Measured", curve.time, curve.values, "points"),
        Trace("Implied by the peak", curve.time, peak.rise * shape[:-1] / shape[-1]),
        Trace("Peak", time[-1:], np.array([peak.rise]), "points"),
    ]
    return Findings(
        "Peak method",
        {
            "conductivity": Quantity(found * capacity, unit="W/(m·K)"),
            "specific_heat": Quantity(capacity / values["density"], unit="J/(kg·K)"),
            "diffusivity": Quantity(found, unit="m²/s"),
            "peak_time": Quantity(peak.time, unit="s"),
            "peak_rise": Quantity(peak.rise, unit="K"),
        },
        plots=[Plot("Peak method", "Time (s)", "Rise (K)", traces)],
        notes=[
            "The peak time counts from the start of the pulse, whose length is allowed for. Losses "
            "are not: they bring the peak forward and lower it."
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


def _find_peak(case: Case) -> _Peak:
    """The top of a quartic in ln t through the top of the curve."""
    assert case.curve is not None
    start, duration, level = rectangle(case)
    require_positive({"duration": duration}, "duration")
    curve = case.curve.where(case.curve.time > start + duration)
    require_points(curve, "after the pulse")
    top = _top(curve)
    x = np.log(top.time - start - duration / 2)
    fine = np.linspace(x[0], x[-1], 4001)
    smooth = Polynomial.fit(x, top.values, 4)(fine)
    highest = int(np.argmax(smooth))
    if highest in (0, fine.size - 1) or smooth[highest] < 5 * noise(curve.values):
        raise InputError(
            None,
            "The curve shows no maximum after the pulse.",
            "Record until the temperature falls again, and check start and duration.",
        )
    return _Peak(start, duration, level, math.exp(fine[highest]) + duration / 2, smooth[highest])


def _top(curve: Series) -> Series:
    smooth = uniform_filter1d(curve.values, 1 + 2 * (curve.time.size // 400), mode="nearest")
    least = min(_TOP * smooth.max(), np.sort(smooth)[-_FEWEST:][0])
    high = curve.time[smooth >= least]
    return curve.where((curve.time >= high[0]) & (curve.time <= high[-1]))
