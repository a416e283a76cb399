"""The part of a log in which the temperatures have stopped changing."""

import math
from dataclasses import replace

import numpy as np
from scipy.ndimage import median_filter

from thermovision import Case, Floats, InputError, Series, Values
from thermovision_models.common.curves import noise, scatter, settled_tail
from thermovision_models.common.warning import warn

_DRIFT = 0.01  # of the temperature difference, over the window
_ON = 0.05  # of the heater's power


def steady_window(case: Case, against: str) -> tuple[float, float]:
    """The end of the heating, over which the curve's difference from `against` is level."""
    curve, other = case.curve, case.inputs[against]
    assert curve is not None
    assert other is not None
    difference = _while_heated(case, replace(curve, values=curve.values - other.at(curve.time)))
    first, last = settled_tail(difference, scatter)
    values = difference.values[difference.time >= first]
    if values.mean() <= 0:
        raise InputError(
            None,
            f"At the end of the heating the channel is no warmer than {against}.",
            "Check which sensor is nearer the heater.",
        )
    if values.size >= 4:
        early, late = (half.mean() for half in np.array_split(values, 2))
        drift = 2 * abs(late - early)
        if drift > _DRIFT * abs(late) + 12 * noise(values) / np.sqrt(values.size):
            text = (
                f"The temperature difference still changes by {drift:.2g} K at the end of the "
                "heating, so the state is not steady. Heat for longer."
            )
            warn("not_steady", text, "model.window")
    return first, last


def _while_heated(case: Case, difference: Series) -> Series:
    """Without the rows before the heater comes on, or those of the cooling after it."""
    time = difference.time
    heated = difference.where(heater_share(time, case.values, case.inputs.get("heater")) > _ON)
    if not heated.time.size:
        remedy = "Check start and duration, or give the window (--window FROM TO)."
        raise InputError(None, "The heater is never on during the curve.", remedy)
    # Nothing may have told of the switch-off, but the difference then falls away.
    smooth = median_filter(heated.values, heated.time.size // 50 * 2 + 1, mode="nearest")
    peak = smooth.max()
    if smooth[-1] < peak / 2 and peak > 10 * noise(heated.values):
        return heated.where(heated.time <= heated.time[smooth >= (1 - _DRIFT) * peak][-1])
    return heated


def heater_share(time: Floats, values: Values, heater: Series | None) -> Floats:
    """The share of the power that is on at each time; all of it, if no timing is given."""
    if heater:
        return heater.held(time)
    start, duration = values.get("start", 0.0), values.get("duration", math.inf)
    return ((time >= (start or -math.inf)) & (time < start + duration)).astype(float)
