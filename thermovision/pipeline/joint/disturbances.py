"""What a curve may hold beside the model's answer to the heater, as shapes in unknown amounts.

Each shape has the size that its cause typically has at a sensor. The data then scale each cause,
down to nothing if it is absent.
"""

import math

import numpy as np
from scipy.fft import next_fast_len, rfft, rfftfreq

from thermovision.core.arrays import Floats
from thermovision.core.errors import InputError
from thermovision.pipeline.joint.gaussian import Cause, Unknown
from thermovision.pipeline.joint.observation import Observation

BASELINE, DRIFT, WANDER, MISFIT = "baseline", "drift", "wander", "misfit"
AIR_SWING, AIR_DRIFT, WARM_START, HUM = "air_swing", "air_drift", "warm_start", "hum"

_LATITUDE = 3.0
_SWING = 0.03  # K rms
_SWING_PERIODS = 700.0, 2400.0  # s
_DRIFT = 0.2 / 3600  # K/s
_REST = 2.5  # record lengths from an earlier heating to this one
_SLOWEST_HUM = 130.0  # s a beat
_HUM_PROMINENCE = 25.0  # over the median power nearby; noise alone reaches about 12
_TERMS = 12

Shapes = dict[Unknown, Floats]


def baseline(curve: Observation) -> Shapes:
    """The level, and the slope if the study asks for one. Both are wholly free."""
    time, size = curve.points.time, 30 * (float(np.ptp(curve.points.values)) or 1.0)
    shapes = {BASELINE: np.full(len(time), size)} if curve.model.baseline else {}
    if curve.drifts:
        shapes[DRIFT] = size * (time - curve.series.time[0]) / np.ptp(time)
    run = curve.owners["run"]
    return {Unknown(Cause(name, "run", curve.kind), run): shape for name, shape in shapes.items()}


def wander(curve: Observation, noise: float) -> Shapes:
    """A random walk of this curve's own, far below its noise unless the data show more."""
    time, run = curve.points.time, curve.owners["run"]
    cause = Cause(WANDER, "run", f"{curve.kind} {run}", _LATITUDE)
    return _numbered(cause, run, 0.03 * noise * _random_walk((time - time[0]) / np.ptp(time)))


def misfit(curve: Observation, predicted: Floats) -> Shapes:
    """A shape that the model lacks, in all runs alike and in a specimen's. Repeats keep it."""
    time, size = curve.points.time, float(np.ptp(predicted)) or 1.0
    path = np.cumsum(np.hypot(np.diff(time) / np.ptp(time), np.diff(predicted) / size))
    shapes = size * _random_walk(np.append(0.0, path) / path[-1])
    # No model is exact, so the data may not bring the rig's share down to nothing.
    of_rig = Cause(MISFIT, "rig", curve.kind, _LATITUDE, least=1.0)
    of_specimen = Cause(MISFIT, "specimen", curve.kind, _LATITUDE)
    return {
        **_numbered(of_rig, "", 3e-4 * shapes),
        **_numbered(of_specimen, curve.owners["specimen"], 1e-4 * shapes),
    }


def air(curve: Observation) -> Shapes:
    """Air that drifts, and air that swings as under air conditioning."""
    time, run = curve.points.time - curve.points.time.mean(), curve.owners["run"]
    span, (shortest, longest) = float(np.ptp(time)), _SWING_PERIODS
    count = min(4 + int(2 * span / shortest), 40)
    angles = np.outer(2 * np.pi / np.geomspace(shortest, longest, count), time)
    swings = _SWING / math.sqrt(count) * np.vstack([np.sin(angles), np.cos(angles)])
    drifts = _DRIFT * np.array([time, 0.2 * time**2 / span])
    return {
        **_numbered(Cause(AIR_SWING, "run", curve.kind, _LATITUDE), run, swings),
        **_numbered(Cause(AIR_DRIFT, "run", curve.kind, _LATITUDE), run, drifts),
    }


def warm_start(curve: Observation) -> Shapes:
    """What the model says is left of an earlier heating: in all runs alike, and in this one."""
    time = curve.points.time
    later = np.append(time + _REST * np.ptp(time), time[-1] + 10 * _REST * np.ptp(time))
    try:
        cooling = curve.simplified.predict(curve.within_limits(curve.values), later)
    except InputError:
        return {}
    shape = np.abs(cooling[:-1] - cooling[-1])
    return {
        Unknown(Cause(WARM_START, "rig", "", _LATITUDE), ""): shape,
        Unknown(Cause(WARM_START, "run", "", _LATITUDE), curve.owners["run"]): 0.3 * shape,
    }


def hum(curve: Observation, residuals: Floats) -> Shapes:
    """The one steady oscillation in `residuals`, if it stands clear of the noise around it."""
    time = curve.points.time - curve.points.time.mean()
    span, count = float(np.ptp(time)), len(time)
    even = np.interp(np.linspace(time[0], time[-1], count), time, residuals)
    size = next_fast_len(16 * count)
    power = np.abs(rfft(even - even.mean(), size)) ** 2
    frequencies = rfftfreq(size, span / (count - 1))
    sought = frequencies > max(1 / _SLOWEST_HUM, 4 / span)
    if count < 50 or not sought.any():
        return {}
    peak = int(np.argmax(power * sought))
    near = np.abs(frequencies - frequencies[peak]) < 12 / span
    if power[peak] <= _HUM_PROMINENCE * np.median(power[near]):
        return {}
    angle, amplitude = 2 * np.pi * frequencies[peak] * time, 2 * math.sqrt(power[peak]) / count
    waves = amplitude * np.array([np.sin(angle), np.cos(angle)])
    # The second pair lets the frequency shift a little.
    shapes = np.vstack([waves, waves * time / span])
    return _numbered(Cause(HUM, "run", curve.kind), curve.owners["run"], shapes)


def _random_walk(progress: Floats) -> Floats:
    """The slowest components of a walk of about unit size, as `progress` goes from 0 to 1."""
    orders = np.arange(1, _TERMS + 1)[:, None]
    return np.cos(np.pi * orders * progress) / orders


def _numbered(cause: Cause, owner: str, shapes: Floats) -> Shapes:
    return {Unknown(cause, owner, term): shape for term, shape in enumerate(shapes)}
