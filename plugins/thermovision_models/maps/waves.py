"""Lock-in and pulse phase: each pixel's history on sines and cosines."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.polynomial.legendre import legvander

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
from thermovision_models.maps.window import END, START, frames_after

_CLEAR = 3.0  # an amplitude over its uncertainty; noise alone passes this in 1 pixel of 90
_HARMONICS = 3


def lock_in(histories: Histories, frequency: float | None, start: float, end: float) -> MapResult:
    """Amplitude and lag of amplitude·sin(2π·frequency·t − lag), beside a polynomial drift."""
    time = histories.time
    used = frames_after(time, math.nextafter(start, -math.inf), end)
    frequency = frequency or histories.frequency()
    periods = frequency * np.ptp(time[used])
    if periods < 1:
        cause = f"The frames cover only {periods:.2g} of a period at {frequency:g} Hz."
        raise InputError(None, cause, "Check the frequency and the frames' times.")
    place = 2 * (time - time[used][0]) / np.ptp(time[used]) - 1
    drift = legvander(place, int(np.clip(periods - 1, 1, 3)))  # more would pass for the wave
    basis = np.hstack([drift, _waves(time, frequency)]) * used[:, None]
    found = histories.fit(basis)
    cosine, sine = found.coefficients[-2:]
    (cc, cs), (_, ss) = found.covariance[-2:, -2:].tolist()
    amplitude = np.hypot(cosine, sine)
    along = (cc * cosine**2 + 2 * cs * cosine * sine + ss * sine**2) / amplitude**2
    of_amplitude, across = (found.scatter * np.sqrt(each) for each in (along, cc + ss - along))
    lost = np.where(amplitude > _CLEAR * of_amplitude, np.float32(0), np.nan)
    warnings = []
    if 2 * frequency * np.median(np.diff(time)) > 1:
        text = (
            f"At {frequency:g} Hz there are fewer than two frames to a period, so the maps hold "
            "only if the frames' times are exact."
        )
        warnings.append(Diagnostic(text, "undersampled"))
    maps = {
        "amplitude": Map("Amplitude", "K", amplitude + lost, of_amplitude),
        "lag": Map("Phase lag", "rad", np.arctan2(-cosine, sine) + lost, across / amplitude + lost),
    }
    fitted = _fitted(time[used], basis[used], found.coefficients)
    return MapResult(maps, {"frequency": frequency}, fitted, warnings)


def pulse_phase(histories: Histories, start: float | None, end: float) -> MapResult:
    """The phases of the first Fourier terms after the start (Maldague and Marinetti 1996)."""
    time = histories.time
    start = histories.start() if start is None else start
    used = frames_after(time, start, end)
    frequency = 1 / (np.ptp(time[used]) + np.median(np.diff(time[used])))
    orders = range(1, min(_HARMONICS, (used.sum() - 3) // 2) + 1)
    waves = [_waves(time - time[used][0], order * frequency) for order in orders]
    basis = np.hstack([np.ones((len(time), 1)), *waves]) * used[:, None]
    found = histories.fit(basis)
    maps = {}
    for order in orders:
        cosine, sine = found.coefficients[2 * order - 1 : 2 * order + 1]
        # What the fit leaves is mostly higher terms of the signal, so the noise is taken apart.
        noise = histories.noise * math.sqrt(found.covariance[2 * order, 2 * order])
        spread = noise / np.hypot(cosine, sine)
        phase = np.where(spread < 1 / _CLEAR, np.arctan2(-sine, cosine), np.nan)
        label = f"Phase at {order * frequency:.3g} Hz"
        maps["phase" if order == 1 else f"phase_{order}"] = Map(label, "rad", phase, spread)
    return MapResult(maps, {"start": start}, _fitted(time[used], basis[used], found.coefficients))


def _waves(time: Floats, frequency: float) -> Floats:
    """Frames × (cosine, sine)."""
    angle = 2 * math.pi * frequency * time
    return np.column_stack([np.cos(angle), np.sin(angle)])


def _fitted(time: Floats, basis: Floats, coefficients: np.ndarray) -> Callable[[int, int], Series]:
    return lambda x, y: Series(time, basis @ coefficients[:, y, x])


LOCK_IN = MapMethod(
    "lock_in",
    "Lock-in",
    "Amplitude and phase lag under periodic heating. It finds shunts and weak sources.",
    lock_in,
    [
        Parameter("frequency", "Hz", "Of the heating", plausible=(1e-5, 1e4), label="Frequency"),
        replace(START, default=0.0, help="Earlier frames are not used"),
        END,
    ],
    optional=["frequency"],
)
PHASE = MapMethod(
    "phase",
    "Pulse phase",
    "The phase of the response to a flash or step. It is blind to uneven heating and emissivity.",
    pulse_phase,
    [START, END],
    optional=["start"],
)
