"""The separate heatings of one log, as a lab's automatic repeats write them."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from thermovision.calibration.heater import Heater, HeaterSettings, read_heater
from thermovision.core.errors import InputError
from thermovision.core.series import Log

_PAUSE = 0.1  # of the usual rest; a shorter one, as in switched power, lies within a heating
_LEAD = 0.2  # the most of a rest that serves as the next heating's baseline
_FEWEST_ROWS_AT_REST = 20
_MOST_REPEATS = 100


@dataclass(frozen=True)
class Heating:
    start: float  # s
    end: float


def find_heatings(heater: Heater) -> list[Heating]:
    """Each stretch of heating, in order."""
    time = heater.watts.time
    edges = np.flatnonzero(np.diff(np.concatenate([[False], heater.on, [False]])))
    starts, ends = time[edges[::2]], time[np.minimum(edges[1::2], len(time) - 1)]
    rests = starts[1:] - ends[:-1]
    if not rests.size:
        return [Heating(float(starts[0]), float(ends[0]))]
    # A night between two repeats must not make the other rests look short.
    usual = min(rests.max(), 10 * (ends - starts).sum())
    apart = rests >= _PAUSE * usual
    firsts, lasts = starts[np.append(True, apart)], ends[np.append(apart, True)]
    return [Heating(float(start), float(end)) for start, end in zip(firsts, lasts, strict=True)]


def count_repeats(heater: Heater) -> int:
    """How many runs the log holds: 1 unless long rests part its heatings, unlike a periodic one."""
    heatings = find_heatings(heater)
    interval = float(np.median(np.diff(heater.watts.time)))
    rested = all(
        after.start - one.end >= max(2 * (one.end - one.start), _FEWEST_ROWS_AT_REST * interval)
        for one, after in pairwise(heatings)
    )
    return len(heatings) if rested and len(heatings) <= _MOST_REPEATS else 1


def one_heating(log: Log, settings: HeaterSettings | None, number: int) -> Log:
    """That heating's rows, from a little before it up to the next one's, at their own times."""
    if settings is None or not settings.gives_power:
        cause = "Its heatings are told apart by the heater's power, and none is named."
        raise InputError(None, cause, "Give the heater's channels, or keep a range of its time.")
    heatings = find_heatings(read_heater(log, settings))
    if number > len(heatings):
        cause = f"It has no heating {number}: it holds {len(heatings)}."
        raise InputError(None, cause, "Choose one of those (--heating NUMBER).")
    cuts = [after.start - _LEAD * (after.start - one.end) for one, after in pairwise(heatings)]
    low, high = [-np.inf, *cuts, np.inf][number - 1 : number + 1]
    part = log.where((low <= log.time) & (log.time < high))
    return part.noting({"heating": f"{number} of {len(heatings)}"})
