"""Each pixel's response to heating, from a history of fixed size."""

from dataclasses import dataclass

import numpy as np

from thermovision.core.arrays import Floats, Image, Mask
from thermovision.core.progress import Progress

_HISTORY_BYTES = 128e6
_FEWEST_STEPS, _MOST_STEPS = 32, 256
_PIXELS_AT_ONCE = 1024
_SMOOTHING_WIDTHS = (0.6, 1.2, 2.4, 4.8, 9.6, 19.2)  # in steps of the history
_SIGNIFICANT = 4.0  # a rise over its pixel's noise


@dataclass(frozen=True, eq=False)
class Maps:
    """NaN where a pixel is mostly unknown. The times are NaN too where noise hides the rise."""

    peak_rise: Image  # K over the frames before the heating shows
    peak_time: Image  # s on the sequence's axis
    half_time: Image  # s: the first crossing of half the peak


class History:
    """The frames averaged over a bounded number of steps in time."""

    def __init__(self, times: Floats, shape: tuple[int, int]) -> None:
        affordable = int(_HISTORY_BYTES / (4 * shape[0] * shape[1]))
        steps = min(max(affordable, _FEWEST_STEPS), _MOST_STEPS, len(times))
        self._step = np.arange(len(times)) * steps // len(times)
        self._frames = np.bincount(self._step)
        self._time = self._mean(times)
        self._history = np.zeros((steps, *shape), np.float32)

    def add(self, index: int, temperature: Image) -> None:
        step = self._step[index]
        self._history[step] += temperature / np.float32(self._frames[step])

    def maps(self, flags: tuple[str, ...], level: Floats, progress: Progress) -> Maps:
        """`level` is each frame's mean, which shows when the heating begins."""
        flagged = np.array(flags)
        wrong = np.isin(flagged, ("spike", "blank"))
        kept = (self._mean(wrong) == 0) & (self._mean(flagged == "frozen") < 1)
        steps, *shape = self._history.shape
        pixels = self._history.reshape(steps, -1)
        found = np.full((3, pixels.shape[1]), np.nan, np.float32)
        if kept.sum() >= 3:
            time, quiet = self._time[kept], _quiet_steps(self._mean(level)[kept])
            smoothers = [_smoother(len(time), width) for width in _SMOOTHING_WIDTHS]
            for first in range(0, pixels.shape[1], _PIXELS_AT_ONCE):
                progress.update(first / pixels.shape[1], "Mapping the response")
                part = slice(first, first + _PIXELS_AT_ONCE)
                curves = pixels[kept, part]
                seen = np.isfinite(curves).mean(axis=0) > 0.5
                curves = _bridged(time, curves[:, seen])
                rise = curves - curves[:quiet].mean(axis=0)
                found[:, part][:, seen] = _response(time, *_smoothed(rise, smoothers))
        return Maps(*found.reshape(3, *shape))

    def _mean(self, values: Floats | Mask) -> Floats:
        return np.bincount(self._step, values) / self._frames


def _quiet_steps(level: Floats) -> int:
    """How many steps make the baseline: the first half of those before the level moves."""
    moved = np.nan_to_num(np.abs(level - level[0]))
    return max(int(np.argmax(moved > 0.05 * moved.max())) // 2, 1)


def _bridged(time: Floats, curves: Image) -> Image:
    """With each pixel's unknown steps interpolated."""
    for pixel in np.flatnonzero(~np.isfinite(curves).all(axis=0)):
        known = np.isfinite(curves[:, pixel])
        curves[:, pixel] = np.interp(time, time[known], curves[known, pixel])
    return curves


def _smoother(steps: int, width: float) -> Image:
    """The matrix that fits a parabola around each step, which keeps the height of a peak."""
    offset = (np.arange(steps) - np.arange(steps)[:, None]) / width
    powers = offset[..., None] ** np.arange(3)
    weighted = (powers * np.exp(-(offset**2) / 2)[..., None]).transpose(0, 2, 1)
    return np.linalg.solve(weighted @ powers, weighted)[:, 0].astype(np.float32)


def _smoothed(rise: Image, smoothers: list[Image]) -> tuple[Image, Image]:
    """Each pixel smoothed as far as its own noise calls for (Mallows' Cp), and that noise."""
    noise = np.median(np.abs(np.diff(rise, 2, axis=0)), axis=0) / np.float32(0.6745 * 6**0.5)
    best, least = rise, 2 * len(rise) * noise**2
    for smoother in smoothers:
        smooth = smoother @ rise
        risk = ((smooth - rise) ** 2).sum(axis=0) + 2 * np.trace(smoother) * noise**2
        best, least = np.where(risk < least, smooth, best), np.minimum(risk, least)
    return best, noise


def _response(time: Floats, rise: Image, noise: Image) -> Floats:
    """The three maps' values for each column of `rise`."""
    pixels, top = np.arange(rise.shape[1]), rise.argmax(axis=0)
    peak = rise[top, pixels]
    middle = top.clip(1, len(time) - 2)
    left, centre, right = (rise[middle + side, pixels] for side in (-1, 0, 1))
    after = np.maximum((rise >= peak / 2).argmax(axis=0), 1)
    below, above = rise[after - 1, pixels], rise[after, pixels]
    with np.errstate(divide="ignore", invalid="ignore"):  # level pixels, which are left out below
        vertex = np.where(top == middle, (left - right) / (2 * (left - 2 * centre + right)), 0)
        crossing = after - 1 + (peak / 2 - below) / (above - below)
    times = np.interp([top + vertex, crossing], np.arange(len(time)), time)
    risen = peak > np.maximum(_SIGNIFICANT * noise, 1e-4)  # the floor is float32's rounding
    return np.vstack([peak, np.where(risen, times, np.nan)])
