"""From the response to a step of power to the response to a pulse, or to any logged power."""

import math
from collections.abc import Callable

import numpy as np
from scipy.fft import irfft, next_fast_len, rfft

from thermovision import Case, Floats, Series

Step = Callable[[Floats], Floats]  # the rise at each positive time since the power came on

_EXACT_SWITCHES = 8
_GRID_POINTS = (2**12, 2**18)


def heated(
    step: Step,
    time: Floats,
    start: float = 0.0,
    duration: float = math.inf,
    heater: Series | None = None,
) -> Floats:
    """The rise with the power on from `start` for `duration`, or following `heater`.

    The largest switches are summed one by one; the rest, such as a log's noise, on a fine grid.
    """
    moments, jumps = switches(start, duration, heater)
    order = np.argsort(-np.abs(jumps))
    large, small = order[:_EXACT_SWITCHES], np.sort(order[_EXACT_SWITCHES:])
    rise = superposed(step, time, moments[large], jumps[large])
    if small.size and (time > moments[small[0]]).any():
        gaps = np.diff(moments)
        row = float(np.median(gaps[gaps > 0])) if gaps.any() else math.inf
        rise += _convolved(step, time, moments[small], jumps[small], row)
    return rise


def switches(start: float, duration: float, heater: Series | None) -> tuple[Floats, Floats]:
    """When the power changes, and by what fraction of the whole."""
    if heater is None:
        return np.array([start, start + duration]), np.array([1.0, -1.0])
    known = heater.known()
    jumps = np.diff(known.values, prepend=0.0)
    return known.time[jumps != 0], jumps[jumps != 0]


def rectangle(case: Case) -> tuple[float, float, float]:
    """Start, duration and fraction of the power of one steady pulse, for the quick methods."""
    heater = case.inputs.get("heater")
    if heater is None:
        return case.values["start"], case.values["duration"], 1.0
    known = heater.known()
    on = np.flatnonzero(known.values >= known.values.max() / 2)
    first, end = on[0], on[-1] + 1
    duration = known.time[end] - known.time[first] if end < known.time.size else math.inf
    return known.time[first], duration, float(known.values[first:end].mean())


def superposed(step: Step, time: Floats, moments: Floats, jumps: Floats) -> Floats:
    """The sum of a step for each switch, at times of any shape. `step` may put axes in front."""
    lags = np.subtract.outer(time, moments)
    after = lags > 0
    felt = step(lags[after] if after.any() else np.ones(1))
    responses = np.zeros(felt.shape[:-1] + lags.shape)
    responses[..., after] = felt
    return responses @ jumps


def _convolved(step: Step, time: Floats, moments: Floats, jumps: Floats, row: float) -> Floats:
    """The same sum by FFT, on a grid that holds the log's rows where they are evenly spaced."""
    span = time.max() - moments[0]
    row = min(row, span)
    fewest, most = _GRID_POINTS
    spacing = max(row / math.ceil(fewest * row / span), span / most)
    grid = spacing * np.arange(int(span / spacing) + 3)
    places = (moments - moments[0]) / spacing
    felt = places < grid.size - 1
    index, part = places[felt].astype(int), places[felt] % 1
    spread = np.bincount(index, jumps[felt] * (1 - part), grid.size)
    spread += np.bincount(index + 1, jumps[felt] * part, grid.size)
    size = next_fast_len(2 * grid.size, real=True)
    rise = irfft(rfft(spread, size) * rfft(np.append(0.0, step(grid[1:])), size), size)
    return np.interp(time - moments[0], grid, rise[: grid.size], left=0.0)
