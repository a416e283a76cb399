"""From the response to a step of power to the response to a pulse, or to any logged power."""

import math
from collections.abc import Callable

import numpy as np
from scipy.fft import irfft, next_fast_len, rfft

from thermovision import Case, Floats, Series

Step = Callable[[Floats], Floats]  # the rise at each positive time since the power came on

_EXACT_SWITCHES = 8
_GRID_POINTS = (2**12, 2**18)
_SMOOTH_GRID_POINTS = (2**11, 2**15)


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
        rise += _convolved(step, time, moments[small], jumps[small], _usual_gap(moments))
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


def following(step: Step, time: Floats, drive: Series) -> Floats:
    """The response to a drive that runs straight from row to row, and is 0 before its first."""
    if time.max() <= drive.time[0]:
        return step(np.ones(1)) * np.zeros(time.shape)
    grid = _grid(time.max() - drive.time[0], _usual_gap(drive.time), _SMOOTH_GRID_POINTS)
    gains = np.diff(np.interp(drive.time[0] + grid, drive.time, drive.values), prepend=0.0)
    # Each cell's gain acts from its middle.
    return _filtered(gains, step(grid + grid[1] / 2), (time - drive.time[0]) / grid[1])


def _convolved(step: Step, time: Floats, moments: Floats, jumps: Floats, row: float) -> Floats:
    """The same sum as `superposed`, by FFT."""
    grid = _grid(time.max() - moments[0], row, _GRID_POINTS)
    places = (moments - moments[0]) / grid[1]
    felt = places < grid.size - 1
    index, part = places[felt].astype(int), places[felt] % 1
    spread = np.bincount(index, jumps[felt] * (1 - part), grid.size)
    spread += np.bincount(index + 1, jumps[felt] * part, grid.size)
    kernel = np.insert(step(grid[1:]), 0, 0.0, axis=-1)
    return _filtered(np.asarray(spread, float), kernel, (time - moments[0]) / grid[1])


def _usual_gap(time: Floats) -> float:
    gaps = np.diff(time)
    return float(np.median(gaps[gaps > 0])) if gaps.any() else math.inf


def _grid(span: float, row: float, points: tuple[int, int]) -> Floats:
    """Even times from 0 to beyond `span`, which hold a log's rows where those are evenly spaced."""
    row, (fewest, most) = min(row, span), points
    spacing = max(row / math.ceil(fewest * row / span), span / most)
    return spacing * np.arange(int(span / spacing) + 3, dtype=float)


def _filtered(gains: Floats, kernel: Floats, places: Floats) -> Floats:
    """The convolution of the two, read between the grid's points; 0 before the first."""
    size = next_fast_len(2 * gains.size, real=True)
    rise = irfft(rfft(gains, size) * rfft(kernel, size), size)
    index = places.clip(0).astype(int)
    before, after = rise.take(index, -1), rise.take(index + 1, -1)
    return (before + (after - before) * (places - index)) * (places >= 0)
