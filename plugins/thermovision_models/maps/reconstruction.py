"""Thermographic signal reconstruction: a polynomial in ln t for ln rise (Shepard et al. 2003)."""

import numpy as np
from numpy.polynomial import legendre

from thermovision import (
    Diagnostic,
    Floats,
    Histories,
    InputError,
    Map,
    MapMethod,
    MapResult,
    Parameter,
    Series,
)
from thermovision_models.maps.window import END, START, frames_after, group_frames

_GROUPS = 24  # in equal steps of ln t
_TRIED = np.linspace(-0.8, 0.8, 33)  # a polynomial's derivatives are poor at the ends
_CLEAR = 3.0  # a rise over its noise
_SAMPLED_PIXELS = 20_000
_NO_BASELINE = Diagnostic(
    "No frame comes before the heating, so the resting temperature is estimated from the cooling. "
    "The maps show contrast, but their values are not those of the true rise.",
    "no_baseline",
)


def reconstruct(
    histories: Histories, start: float | None, end: float, degree: float, time: float | None
) -> MapResult:
    """The derivatives at `time` after the start, or else when they show the most contrast."""
    start = histories.start() if start is None else start
    used, before = frames_after(histories.time, start, end), histories.time <= start
    groups = group_frames(np.log(histories.time - start), used, _GROUPS)
    found = histories.average(np.where(before, 0, groups))
    after = found.time > start
    since, temperatures = found.time[after] - start, found.temperatures[int(not after[0]) :]
    resting = _resting(since, temperatures) if after[0] else found.temperatures[0]
    rise = (temperatures - resting).reshape(len(since), -1)
    noise = histories.noise * np.sqrt(1 / found.counts[after] + (not after[0]) / found.counts[0])
    # Times at which even the warmer pixels are lost in noise would mask the whole picture.
    sampled = rise[:, :: rise.shape[1] // _SAMPLED_PIXELS + 1]
    clear = np.quantile(np.nan_to_num(sampled), 0.9, axis=1) > 2 * _CLEAR * noise
    if clear.sum() < round(degree) + 2:
        cause = f"Too little of the rise stands clear of the noise for a degree of {degree:g}."
        raise InputError(None, cause, "Check the start, lower the degree, or heat more strongly.")
    since, rise, noise = since[clear], rise[clear], noise[clear]
    middle, reach = np.log(since[[0, -1]]).mean(), np.log(since[-1] / since[0]) / 2
    place = (np.log(since) - middle) / reach
    solve = np.linalg.pinv(legendre.legvander(place, round(degree)))
    is_lost = (rise < (_CLEAR * noise[:, None]).astype(np.float32)).mean(axis=0) > 0.2
    terms = solve.astype(np.float32) @ np.log(rise, out=rise)
    terms[:, is_lost | ~np.isfinite(terms[0])] = np.nan

    def derivative(order: int, at: Floats) -> np.ndarray:
        """Places × terms: what turns the terms into that derivative by ln t."""
        derived = legendre.legder(np.eye(len(terms)), order, 1 / reach)
        return legendre.legval(at, derived).T.astype(np.float32)

    if time is None:
        time = float(np.exp(middle + reach * _most_contrast(derivative(1, _TRIED), terms)))
    elif not since[0] <= time <= since[-1]:
        remedy = f"Give a time from {since[0]:.3g} to {since[-1]:.3g} s."
        raise InputError(None, f"The fit does not reach {time:g} s after the start.", remedy)
    at = np.array([(np.log(time) - middle) / reach])
    level, first, second = (derivative(order, at) @ terms for order in range(3))
    images = {
        "first_derivative": (f"First derivative at {time:.3g} s", "", first),
        "second_derivative": (f"Second derivative at {time:.3g} s", "", second),
        "rise": (f"Reconstructed rise at {time:.3g} s", "K", np.exp(level)),
    }

    def fitted(x: int, y: int) -> Series:
        own = terms[:, y * histories.shape[1] + x]
        return Series(start + since, resting[y, x] + np.exp(legendre.legval(place, own)))

    maps = {
        name: Map(label, unit, image.reshape(histories.shape).astype(np.float32))
        for name, (label, unit, image) in images.items()
    }
    return MapResult(maps, {"start": start, "time": time}, fitted, [_NO_BASELINE] * bool(after[0]))


def _resting(since: Floats, temperatures: np.ndarray) -> np.ndarray:
    """The level towards which the picture's mean cools as 1/√t, kept below every pixel."""
    late = since >= min(since[-1] / 4, since[-3])
    means = np.nanmean(temperatures[late], axis=(1, 2))
    level = np.polyfit(since[late] ** -0.5, means, 1)[1]
    lowest = np.nanmin(temperatures) - 0.05 * np.ptp(means)
    return np.full(temperatures.shape[1:], min(level, lowest), np.float32)


def _most_contrast(derivatives: np.ndarray, terms: np.ndarray) -> float:
    """The place at which the odd pixels stand furthest from the usual ones' spread."""
    sampled = terms[:, :: terms.shape[1] // _SAMPLED_PIXELS + 1]
    sampled = derivatives @ sampled[:, np.isfinite(sampled[0])]
    if not sampled.size:
        return 0.0
    apart = np.abs(sampled - np.median(sampled, axis=1, keepdims=True))
    usual, odd = np.quantile(apart, [0.5, 0.995], axis=1)
    return float(_TRIED[np.argmax(odd / (usual + 1e-6))])


TSR = MapMethod(
    "tsr",
    "Signal reconstruction (TSR)",
    "The slope and bend of ln rise against ln t. After a flash, a sound thick body has a slope "
    "of −0.5.",
    reconstruct,
    [
        START,
        END,
        Parameter("degree", "", "Of the polynomial", 5, bounds=(2, 9), label="Degree"),
        Parameter("time", "s", "After the start, at which the maps are taken", label="Time shown"),
    ],
    optional=["start", "time"],
)
