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


def repeats(heater: Heater) -> list[tuple[float, float]]:
    """Each heating's share of the log, in s, if long rests part several; otherwise none.

    So a periodic or switched heater makes one run.
    """
    heatings = find_heatings(heater)
    interval = float(np.median(np.diff(heater.watts.time)))
    rested = all(
        after.start - one.end >= max(2 * (one.end - one.start), _FEWEST_ROWS_AT_REST * interval)
        for one, after in pairwise(heatings)
    )
    return _shares(heatings, heater) if rested and 1 < len(heatings) <= _MOST_REPEATS else []


def _shares(heatings: list[Heating], heater: Heater) -> list[tuple[float, float]]:
    """From a little before each heating to a little before the next."""
    cuts = [b.start - _LEAD * (b.start - a.end) for a, b in pairwise(heatings)]
    first, last = heater.watts.time[[0, -1]].tolist()
    return list(pairwise([first, *cuts, last]))


def one_heating(log: Log, settings: HeaterSettings | None, number: int) -> Log:
    """That heating's share of the log, at its own times."""
    if settings is None or not settings.gives_power:
        cause = "Its heatings are told apart by the heater's power, and none is named."
        raise InputError(None, cause, "Give the heater's channels, or keep a range of its time.")
    heater = read_heater(log, settings)
    heatings = find_heatings(heater)
    if number > len(heatings):
        cause = f"It has no heating {number}: it holds {len(heatings)}."
        raise InputError(None, cause, "Choose one of those (--heating NUMBER).")
    low, high = _shares(heatings, heater)[number - 1]
    part = log.where((low <= log.time) & (log.time <= high))
    return part.noting({"heating": f"{number} of {len(heatings)}"})
