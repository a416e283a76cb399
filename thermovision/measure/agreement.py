"""How well the camera agrees with a contact sensor, once both are on one clock."""

import math
from dataclasses import dataclass, field

import numpy as np

from thermovision.core.arrays import ZERO_CELSIUS, Floats, Mask
from thermovision.core.errors import InputError
from thermovision.core.quantity import Quantity
from thermovision.core.series import Series

_GAP = 5.0  # usual intervals; nothing is read across a longer hole
_SECOND_RADIATION = 1438.8  # K: hc/k at 10 µm, the middle of a thermal camera's band


@dataclass(frozen=True, eq=False)
class Agreement:
    region: str
    channel: str
    time: Floats = field(repr=False)  # the logger's, of each pair of readings
    camera: Floats = field(repr=False)
    contact: Floats = field(repr=False)
    bias: Quantity  # the mean of camera minus contact
    rmse: Quantity  # what remains after offset and bias
    limits: tuple[Quantity, Quantity]  # Bland and Altman's: 95 % of the differences lie between
    gain: Quantity  # K of camera for a K of contact
    emissivity: Quantity  # that makes the gain 1; a multiple of the camera's where that is unknown


def compare(
    camera: Series,
    contact: Series,
    region: str = "",
    emissivity: float | None = None,
    gain_uncertainty: float = 0.0,
    offset_uncertainty: float = 0.0,
) -> Agreement:
    """Pair each frame with the contact reading at its time.

    `emissivity` is the camera's setting, and `gain_uncertainty` that of its colour scale.
    `offset_uncertainty`, in seconds, reaches the bias, the gain and the emissivity.
    """
    camera, contact = camera.known(), contact.known()
    camera = camera.where(covered(contact, camera.time))
    count = len(camera.time)
    if count < 3:
        cause = "The camera and the log have fewer than three readings in common."
        raise InputError(None, cause, "Check the camera's offset.")
    reading = contact.at(camera.time)
    difference = camera.values - reading
    independent = count / correlation_factor(difference - difference.mean())
    bias, spread = float(difference.mean()), float(difference.std(ddof=1))
    of_scale = gain_uncertainty * float(np.ptp(camera.values)) / 2
    lower, upper = (
        Quantity(bias + side * 1.96 * spread, spread * math.sqrt(3 / independent), "K")
        for side in (-1, 1)
    )
    shifted = [
        np.interp(camera.time + side * offset_uncertainty, contact.time, contact.values)
        for side in (-1, 1)
    ]
    of_offset = abs(float(np.mean(shifted[1] - shifted[0]))) / 2
    # The signal is ε·S(T) plus what is reflected, so its slope is a ratio of emissivities.
    ratio = _timed_slope(
        band_signal(reading), band_signal(camera.values), [*map(band_signal, shifted)]
    )
    setting, unit = (1.0, "× the camera's") if emissivity is None else (emissivity, "")
    return Agreement(
        region,
        contact.name,
        camera.time,
        camera.values,
        reading,
        bias=Quantity(bias, math.hypot(spread / math.sqrt(independent), of_scale, of_offset), "K"),
        rmse=Quantity(float(difference.std()), spread / math.sqrt(2 * independent), "K"),
        limits=(lower, upper),
        gain=_timed_slope(reading, camera.values, shifted),
        emissivity=Quantity(setting * ratio.value, setting * ratio.uncertainty, unit),
    )


def covered(series: Series, time: Floats) -> Mask:
    """Which times lie inside the series, and not in one of its gaps."""
    if len(series.time) < 2:
        return np.zeros(len(time), bool)
    steps = np.diff(series.time)
    step = steps[np.clip(np.searchsorted(series.time, time) - 1, 0, len(steps) - 1)]
    # A logger may change its rate, so a gap is long against the slow stretches too.
    longest = _GAP * np.percentile(steps, 90, method="lower")
    return (time >= series.time[0]) & (time <= series.time[-1]) & (step <= longest)


def correlation_factor(residuals: Floats) -> float:
    """How many neighbouring residuals count as one, by their lag-one correlation."""
    total = residuals @ residuals
    lagged = float(np.clip(residuals[1:] @ residuals[:-1] / total, 0, 0.999)) if total else 0.0
    return min((1 + lagged) / (1 - lagged), max(len(residuals) / 3, 1.0))


def band_signal(celsius: Floats) -> Floats:
    """What a black body gives a long-wave camera, in arbitrary units (Planck's law at 10 µm)."""
    return 1 / np.expm1(_SECOND_RADIATION / np.maximum(celsius + ZERO_CELSIUS, 10.0))


def band_temperature(signal: Floats) -> Floats:
    """The °C that give this `band_signal`."""
    return _SECOND_RADIATION / np.log1p(1 / signal) - ZERO_CELSIUS


def _timed_slope(x: Floats, y: Floats, shifted: list[Floats]) -> Quantity:
    """Allowing for an `x` read too early or too late."""
    slope = _slope(x, y)
    early, late = (_slope(each, y).value for each in shifted)
    return Quantity(slope.value, math.hypot(slope.uncertainty, np.nan_to_num(late - early) / 2))


def _slope(x: Floats, y: Floats) -> Quantity:
    if np.ptp(x) == 0:
        return Quantity(math.nan, math.inf)
    x, y = x - x.mean(), y - y.mean()
    slope = float(x @ y / (x @ x))
    left = y - slope * x
    variance = left @ left / (len(x) - 2) / (x @ x) * correlation_factor(left)
    return Quantity(slope, math.sqrt(variance))
