"""Each pixel's response to heating, from a history of fixed size."""

import math
from contextlib import closing
from dataclasses import dataclass

import cv2
import numpy as np

from thermovision.core.arrays import Floats, Image, Mask
from thermovision.core.progress import Progress
from thermovision.measure.threads import in_order

_HISTORY_BYTES = 128e6
_FEWEST_STEPS, _MOST_STEPS = 32, 256
_PIXELS_AT_ONCE = 1024
_WIDTHS = np.array([0, *0.5 * 2 ** np.arange(0, 5, 0.5)])  # of the smoothing, in steps
_SIGNIFICANT = 4.0  # a rise over its pixel's noise
_WEAKEST_RISE = 0.3  # of the largest


@dataclass(frozen=True, eq=False)
class PeakMaps:
    """NaN where a pixel is mostly unknown. The times are NaN too where noise hides the rise."""

    peak_rise: Image  # K over the frames before the heating shows
    peak_time: Image  # s on the sequence's axis
    half_time: Image  # s: the first crossing of half the peak
    block: int = 1  # the frames' pixels along each side of one of these

    def enlarged(self, shape: tuple[int, ...]) -> "PeakMaps":
        """With a value for each pixel of frames of this shape."""
        blocks = np.ix_(*(np.arange(size) // self.block for size in shape))
        return PeakMaps(self.peak_rise[blocks], self.peak_time[blocks], self.half_time[blocks])

    def warmed(self) -> Mask:
        """The pixels that rose enough for their timing to be more than noise."""
        rise = np.nan_to_num(self.peak_rise)
        return rise > _WEAKEST_RISE * max(float(np.percentile(rise, 99)), 0)


class PeakFinder:
    """The frames averaged over a bounded number of steps in time, and over square blocks."""

    def __init__(self, times: Floats, shape: tuple[int, int], block: int = 1) -> None:
        self._shape, self._block = shape, block
        shape = math.ceil(shape[0] / block), math.ceil(shape[1] / block)
        affordable = int(_HISTORY_BYTES / (4 * shape[0] * shape[1]))
        steps = min(max(affordable, _FEWEST_STEPS), _MOST_STEPS, len(times))
        self._step = np.arange(len(times)) * steps // len(times)
        self._frames = np.bincount(self._step)
        self._time = self._mean(times)
        self._history = np.zeros((steps, *shape), np.float32)

    def add(self, index: int, temperature: Image) -> None:
        step, share = self._step[index], 1 / self._block
        if share < 1:
            rows, columns = (-size % self._block for size in self._shape)
            whole = cv2.copyMakeBorder(temperature, 0, rows, 0, columns, cv2.BORDER_REPLICATE)
            means = cv2.resize(whole, None, fx=share, fy=share, interpolation=cv2.INTER_AREA)
            temperature = np.asarray(means, np.float32)
        self._history[step] += temperature / np.float32(self._frames[step])

    def maps(self, flags: tuple[str, ...], level: Floats, progress: Progress) -> PeakMaps:
        """`level` is each frame's mean, which shows when the heating begins."""
        flagged = np.array(flags)
        wrong = np.isin(flagged, ("spike", "blank"))
        kept = (self._mean(wrong) == 0) & (self._mean(flagged == "frozen") < 1)
        steps, *shape = self._history.shape
        if kept.sum() < 3:
            return self._as_maps(np.full((3, *shape), np.nan, np.float32))
        time, quiet = self._time[kept], _quiet_steps(self._mean(level)[kept])
        smoother = _Smoother(len(time))
        starts = range(0, math.prod(shape), _PIXELS_AT_ONCE)
        parts = np.split(self._history.reshape(steps, -1), starts[1:], axis=1)

        def respond(index: int) -> Floats:
            rise = parts[index][kept].T.copy()
            seen = bridge_gaps(time, rise)
            rise -= rise[:, :quiet].mean(axis=1, keepdims=True)
            noise = _noise(rise)
            return np.where(seen, _response(time, smoother.smooth(rise, noise), noise), np.nan)

        found = []
        with closing(in_order(respond, len(parts))) as responses:
            for response in responses:
                found.append(response.astype(np.float32))
                progress.update(len(found) / len(parts), "Mapping the response")
        return self._as_maps(np.hstack(found).reshape(3, *shape))

    def _as_maps(self, images: Image) -> PeakMaps:
        rise, peak_time, half_time = images
        return PeakMaps(rise, peak_time, half_time, self._block)

    def _mean(self, values: Floats | Mask) -> Floats:
        return np.bincount(self._step, values) / self._frames


def _quiet_steps(level: Floats) -> int:
    """How many steps make the baseline: the first half of those before the level moves."""
    moved = np.nan_to_num(np.abs(level - level[0]))
    return max(int(np.argmax(moved > 0.05 * moved.max())) // 2, 1)


def bridge_gaps(time: Floats, curves: Image) -> Mask:
    """Fills in the unknown steps of each row, and tells which rows were mostly known."""
    seen = np.ones(len(curves), bool)
    gappy = np.flatnonzero(~np.isfinite(curves).all(axis=1))
    known = np.isfinite(curves[gappy])
    seen[gappy] = known.mean(axis=1) > 0.5
    for pixel, steps in zip(gappy[seen[gappy]], known[seen[gappy]], strict=True):
        curves[pixel] = np.interp(time, time[steps], curves[pixel, steps])
    curves[~seen] = 0
    return seen


def _noise(rise: Image) -> Image:
    """Each row's deviation, from the median size of its second differences."""
    bends = np.abs(np.diff(rise, 2))
    bends.sort()  # several times quicker than numpy's median
    return (bends[:, bends.shape[1] // 2] / (0.6745 * 6**0.5)).astype(np.float32)


class _Smoother:
    """Whittaker's, on third differences: it leaves a parabola alone, and so keeps a peak's height.

    Every strength of it only damps the same modes, so one transform serves to try them all.
    """

    def __init__(self, steps: int) -> None:
        differences = np.diff(np.eye(steps), 3, axis=0)
        _, roughness, modes = np.linalg.svd(differences)
        roughness = np.pad(roughness, (0, 3))
        self._modes = modes.astype(np.float32)
        self._kept = (1 / (1 + (_WIDTHS[:, None] ** 3 * roughness) ** 2)).astype(np.float32)

    def smooth(self, rise: Image, noise: Image) -> Image:
        """Each row as far as its own noise calls for (Mallows' Cp)."""
        amplitudes = rise @ self._modes.T
        misfit = amplitudes**2 @ (1 - self._kept.T) ** 2
        risk = misfit + 2 * self._kept.sum(axis=1) * noise[:, None] ** 2
        amplitudes *= self._kept[risk.argmin(axis=1)]
        return amplitudes @ self._modes


def _response(time: Floats, rise: Image, noise: Image) -> Floats:
    """The three maps' values for each row of `rise`."""
    pixels, top = np.arange(len(rise)), rise.argmax(axis=1)
    peak = rise[pixels, top]
    middle = top.clip(1, len(time) - 2)
    left, centre, right = (rise[pixels, middle + side] for side in (-1, 0, 1))
    after = np.maximum((rise >= peak[:, None] / 2).argmax(axis=1), 1)
    below, above = rise[pixels, after - 1], rise[pixels, after]
    with np.errstate(divide="ignore", invalid="ignore"):  # level pixels, which are left out below
        vertex = np.where(top == middle, (left - right) / (2 * (left - 2 * centre + right)), 0)
        crossing = after - 1 + (peak / 2 - below) / (above - below)
    times = np.interp([top + vertex, crossing], np.arange(len(time)), time)
    risen = peak > np.maximum(_SIGNIFICANT * noise, 1e-4)  # the floor is float32's rounding
    return np.vstack([peak, np.where(risen, times, np.nan)])
