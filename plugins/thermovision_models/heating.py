"""From the response to a step of power to the response to a pulse, or to any logged power."""

import math
from collections.abc import Callable

import numpy as np

from thermovision import Floats, Series

Step = Callable[[Floats], Floats]  # the rise at each positive time since the power came on


def heated(
    step: Step,
    time: Floats,
    start: float = 0.0,
    duration: float = math.inf,
    heater: Series | None = None,
) -> Floats:
    """The rise with the power on from `start` for `duration`, or following `heater`."""
    moments, jumps = switches(start, duration, heater)
    lags = np.subtract.outer(time, moments)
    responses = np.zeros(lags.shape)
    if (after := lags > 0).any():
        responses[after] = step(lags[after])
    return responses @ jumps


def switches(start: float, duration: float, heater: Series | None) -> tuple[Floats, Floats]:
    """When the power changes, and by what fraction of the whole."""
    if heater is None:
        return np.array([start, start + duration]), np.array([1.0, -1.0])
    known = heater.known()
    jumps = np.diff(known.values, prepend=0.0)
    return known.time[jumps != 0], jumps[jumps != 0]
