"""The part of a log in which the temperatures have stopped changing."""

import warnings
from dataclasses import replace

import numpy as np

from thermovision import Case, InputError
from thermovision_models.common.curves import noise, scatter, settled_tail

_DRIFT = 0.01  # of the temperature difference, over the window


def steady_window(case: Case, against: str) -> tuple[float, float]:
    """The end of the curve, over which its difference from the input `against` is level."""
    curve, other = case.curve, case.inputs[against]
    assert curve is not None
    assert other is not None
    difference = replace(curve, values=curve.values - other.at(curve.time))
    first, last = settled_tail(difference, scatter)
    values = difference.values[difference.time >= first]
    if values.mean() <= 0:
        raise InputError(
            None,
            f"At the end of the log the channel is no warmer than {against}.",
            "Check which sensor is nearer the heater.",
        )
    if values.size >= 4:
        early, late = (half.mean() for half in np.array_split(values, 2))
        drift = 2 * abs(late - early)
        if drift > _DRIFT * abs(late) + 12 * noise(values) / np.sqrt(values.size):
            warnings.warn(
                f"The temperature difference still changes by {drift:.2g} K at the end of the "
                "log, so the state is not steady. Log for longer.",
                stacklevel=1,
            )
    return first, last
