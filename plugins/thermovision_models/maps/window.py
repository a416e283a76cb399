"""The stretch of a recording that a map is made of."""

import math

import numpy as np

from thermovision import Floats, InputError, Parameter

ANY_TIME = -math.inf, math.inf
START = Parameter(
    "start", "s", "When the heating starts, from the first frame", bounds=ANY_TIME, label="Start"
)
END = Parameter("end", "s", "Later frames are not used", math.inf, endless=True, label="End")


def frames_after(time: Floats, start: float, end: float) -> np.ndarray:
    """Which frames lie after `start`, up to `end`."""
    used = (time > start) & (time <= end)
    if used.sum() < 8:
        cause = f"Only {used.sum()} frames lie between {start:g} s and {min(end, time[-1]):g} s."
        raise InputError(None, cause, "The method needs 8. Check the start and the end.")
    return used


def group_frames(place: Floats, used: np.ndarray, count: int) -> np.ndarray:
    """Numbers from 1 to `count` for the `used` frames, in equal steps of `place`; else −1."""
    share = (place - place[used][0]) / np.ptp(place[used])
    return np.where(used, 1 + np.minimum(np.nan_to_num(share) * count, count - 1), -1).astype(int)
