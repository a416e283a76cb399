"""When a recording's heating starts, and at what frequency it is modulated."""

from contextlib import closing

import cv2
import numpy as np
from numpy.polynomial.legendre import legvander
from scipy.optimize import minimize_scalar

from thermovision.core.arrays import Floats
from thermovision.core.errors import Question
from thermovision.core.progress import Progress
from thermovision.core.sequence import Sequence
from thermovision.core.series import row_noise
from thermovision.measure.quality import find_spikes
from thermovision.measure.threads import in_order

_COARSE_FRAMES = 16
_CLEAR = 0.1  # share of the whole change
_BLOCKS = 12  # along each side, so that a small source is not lost in the picture's mean
_FEWEST_PERIODS = 1.5
_ABOVE_NOISE = 5.0  # a spectral line's power over the median


def find_start(sequence: Sequence, progress: Progress) -> float:
    """Seconds from the first frame. Only the frames up to the first clear change are all read."""
    time = sequence.times
    coarse = np.unique(np.linspace(0, len(time) - 1, _COARSE_FRAMES).astype(int))
    levels = _block_means(sequence, coarse, 1, progress)[:, 0]
    change = np.nan_to_num(np.abs(levels - levels[np.argmax(np.isfinite(levels))]))
    clear = int(np.argmax(change > _CLEAR * change.max()))
    early = np.arange(min(coarse[clear] + 3, len(time)))
    dense = _block_means(sequence, early, 1, progress)[:, 0]
    later = coarse > early[-1]
    time, levels = time[np.r_[early, coarse[later]]], np.r_[dense, levels[later]]
    usable = np.isfinite(levels)
    usable[1 : len(dense)] &= ~find_spikes(dense)[1:]
    time, rise = time[usable], levels[usable] - levels[usable][:1].sum()
    if len(time) < 4 or np.ptp(rise) <= 6 * row_noise(np.diff(dense)) / 3**0.5 * (len(dense) > 8):
        raise _question("start", "No heating shows in the picture's mean.")
    if rise.max() < _CLEAR * np.ptp(rise):
        return float(time[0] - (time[1] - time[0]) / 2)
    risen = int(np.argmax(rise > _CLEAR * rise.max()))
    # The last quiet frame lies furthest below the chord to the first clearly risen one.
    chord = np.interp(time[:risen], time[[0, risen]], rise[[0, risen]])
    quiet = int(np.argmax(chord - rise[:risen]))
    is_flash = rise[quiet + 1] > rise.max() / 2
    return float(time[quiet] + is_flash * (time[quiet + 1] - time[quiet]) / 2)


def find_frequency(sequence: Sequence, progress: Progress) -> float:
    """The peak of the blocks' spectra in Hz, refined by least squares at the frames' true times."""
    time = sequence.times
    if len(time) < 12:
        raise _question("frequency", "It has too few frames to show a frequency.")
    curves = _block_means(sequence, np.arange(len(time)), _BLOCKS, progress)
    curves = curves[:, np.isfinite(curves).mean(axis=0) > 0.5]
    for curve in curves.T:
        good = np.isfinite(curve) & ~find_spikes(curve)
        curve[:] = np.interp(time, time[good], curve[good])
    span = time[-1] - time[0]
    drift = np.linalg.qr(legvander(2 * (time - time[0]) / span - 1, 2))[0]
    curves -= drift @ (drift.T @ curves)
    even = np.linspace(time[0], time[-1], len(time))
    frequencies = np.fft.rfftfreq(4 * len(time), even[1] - even[0])
    power = np.zeros(len(frequencies))
    for curve in curves.T:
        tapered = np.interp(even, time, curve) * np.hanning(len(time))
        power = np.maximum(power, np.abs(np.fft.rfft(tapered, 4 * len(time))) ** 2)
    is_peak = np.r_[False, (power[1:-1] > power[:-2]) & (power[1:-1] > power[2:]), False]
    # Drift fills the low frequencies, so a line must stand above the valleys on both its sides.
    valleys = [
        max(power[max(peak - 10, 0) : peak + 1].min(), power[peak : peak + 11].min())
        if is_peak[peak] and frequencies[peak] * span >= _FEWEST_PERIODS
        else np.inf
        for peak in range(len(power))
    ]
    is_line = (power > 3 * np.array(valleys)) & (power > _ABOVE_NOISE * np.median(power))
    if not is_line.any():
        raise _question("frequency", "No oscillation shows in it.")
    rough = frequencies[np.argmax(power * is_line)]

    def unexplained(frequency: float) -> float:
        waves = np.exp(2j * np.pi * frequency * time)[:, None].view(float)
        waves = np.linalg.qr(waves - drift @ (drift.T @ waves))[0]
        return -float(np.sum(np.sum((waves.T @ curves) ** 2, axis=0) ** 2))

    bounds = rough - 0.5 / span, rough + 0.5 / span
    return float(minimize_scalar(unexplained, bounds=bounds, options={"xatol": 1e-4 / span}).x)


def _block_means(sequence: Sequence, frames: np.ndarray, side: int, progress: Progress) -> Floats:
    """Frames × blocks, over the known pixels."""

    def shrunk(image: np.ndarray) -> Floats:
        size = min(side, image.shape[1]), min(side, image.shape[0])
        return cv2.resize(image, size, interpolation=cv2.INTER_AREA).ravel().astype(float)

    def means(number: int) -> Floats:
        progress.check()
        image = sequence[int(frames[number])]
        if np.isfinite(found := shrunk(image)).all():
            return found
        known = np.isfinite(image)
        share = shrunk(known.astype(np.float32))
        return shrunk(np.where(known, image, np.float32(0))) / np.where(share > 0, share, np.nan)

    with closing(in_order(means, len(frames))) as found:
        return np.array(list(found))


def _question(parameter: str, cause: str) -> Question:
    return Question(None, cause, f"Give the {parameter} (--set {parameter}=VALUE).", parameter)
