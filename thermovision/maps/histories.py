"""Every pixel's history, summed against a few functions of time in one pass and flat memory."""

import math
import threading
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass

import cv2
import numpy as np

from thermovision.core.arrays import Floats, Image, Mask
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.errors import InputError
from thermovision.core.progress import SILENT, Progress
from thermovision.core.sequence import Frame, Sequence
from thermovision.core.series import row_noise
from thermovision.maps.timing import find_frequency, find_start
from thermovision.measure.peaks import bridge_gaps
from thermovision.measure.quality import Watch, name_frames, probe_grid
from thermovision.measure.threads import in_order

_BATCH = 24  # frames in one matrix product
_LEAST_KNOWN = 0.5  # share of a pixel's history
_NOISE_PROBES = 48


@dataclass(frozen=True, eq=False)
class Regression:
    """Each pixel's least-squares fit; NaN where a pixel is mostly unknown."""

    coefficients: Image  # functions × rows × columns
    scatter: Image  # K, the standard deviation about the fit
    covariance: Floats  # of the coefficients, for a scatter of 1 K


@dataclass(frozen=True, eq=False)
class Averages:
    """Histories of a fixed length. Gaps are bridged; a mostly unknown pixel is NaN throughout."""

    time: Floats  # s, the mean of each group's frames
    counts: Floats  # frames in each group
    temperatures: Image  # groups × rows × columns, °C


class Histories:
    """A sequence as a map method sees it, without flagged frames and unknown or clipped pixels.

    Attributes
    ----------
    time
        Each frame's true time, in s from the first.
    noise
        A typical pixel's standard deviation in K, known after `fit` or `average`.
    """

    def __init__(self, sequence: Sequence, progress: Progress = SILENT) -> None:
        self.sequence, self.progress = sequence, progress
        self.time, self.shape = sequence.times, sequence.shape
        self.noise = math.nan
        self.warnings: list[Diagnostic] = []

    def start(self) -> float:
        """When the heating starts, in s; before the first frame if that is already cooling."""
        return find_start(self.sequence, self.progress)

    def frequency(self) -> float:
        """The frequency of the strongest oscillation anywhere in the picture, in Hz."""
        return find_frequency(self.sequence, self.progress)

    def fit(self, basis: Floats) -> Regression:
        """Each pixel's fit to `basis`, which is frames × functions.

        The first function is 1 in the frames to be used; all are 0 in the others.
        """
        size = basis.shape[1]
        pairs = (basis[:, :, None] * basis[:, None, :]).reshape(len(basis), -1)
        sums = self._sum(basis, pairs)
        gram = basis[sums.kept].T @ basis[sums.kept]
        if gram[0, 0] < size + 2 or np.linalg.matrix_rank(gram) < size:
            raise _too_few(int(gram[0, 0]))
        covariance = np.linalg.inv(gram).astype(float)
        coefficients, used = covariance @ sums.values, gram[0, 0] - sums.missing[0]
        known = (used > _LEAST_KNOWN * gram[0, 0]) & (used > size + 1)
        gappy = np.flatnonzero(known & (used < gram[0, 0] - 0.5))
        own = gram - sums.missing[:, gappy].T.reshape(-1, size, size)
        inverse = np.linalg.pinv(own, hermitian=True)
        coefficients[:, gappy] = np.einsum("pij,jp->ip", inverse, sums.values[:, gappy])
        left = sums.squares - np.einsum("ip,ip->p", coefficients, sums.values)
        variance = np.maximum(left, 0) / np.maximum(used - size, 1)
        # Gaps widen a pixel's intervals, which its scatter then stands for.
        variance[gappy] *= (np.einsum("pii->pi", inverse) / np.diag(covariance)).max(axis=1)
        coefficients[0] += sums.reference
        coefficients[:, ~known] = variance[~known] = np.nan
        return Regression(self._images(coefficients), self._images(np.sqrt(variance)), covariance)

    def average(self, groups: np.ndarray) -> Averages:
        """Each pixel's mean in each group of frames. `groups` numbers them; −1 leaves one out."""
        members = groups[:, None] == np.unique(groups[groups >= 0])
        sums = self._sum(members, members)
        members &= sums.kept[:, None]
        counts = members.sum(axis=0)
        means = np.empty(sums.values.shape, np.float32)
        for index, count in enumerate(counts):
            used = count - sums.missing[index]
            means[index] = sums.values[index] / np.where(used > 0.5, used, np.nan) + sums.reference
        seen = np.isfinite(means).sum(axis=1)
        usable = seen > _LEAST_KNOWN * seen.max(initial=0)
        if usable.sum() < 4:
            raise _too_few(int(counts[usable].sum()))
        means, counts = means[usable] if not usable.all() else means, counts[usable]
        time = self.time @ members[:, usable] / counts
        is_open = np.isnan(means[0]) | np.isnan(means[-1])  # nothing bridges a gap at an end
        known = bridge_gaps(time, means.T) & ~is_open
        means[:, ~known] = np.nan
        return Averages(time, counts.astype(float), self._images(means))

    def _images(self, values: np.ndarray) -> Image:
        return values.astype(np.float32, copy=False).reshape(*values.shape[:-1], *self.shape)

    def _sum(self, weights: np.ndarray, gap_weights: np.ndarray) -> "_Sums":
        """Flags are known only after the pass, so those few frames are then taken out again."""
        count = len(self.time)
        sums = _Sums(self.sequence, weights, gap_weights)
        watch, probes = Watch(count), np.empty((count, _NOISE_PROBES), np.float32)
        for index, seen in sums.add(np.arange(count), 1, self.progress):
            watch.add(index, seen)
            probes[index] = seen[:: len(seen) // _NOISE_PROBES][:_NOISE_PROBES]
        flags = watch.flags(watch.level[None], np.zeros((1, count)))
        sums.kept = np.array(flags) == ""
        for _ in sums.add(np.flatnonzero(~sums.kept), -1, SILENT):
            self.progress.check()
        noises = [row_noise(np.diff(each)) / 3**0.5 for each in probes[sums.kept].T]
        self.noise = float(np.median([each for each in noises if each] or [0.0]))
        if not sums.kept.all():
            text = f"The maps leave out {name_frames(~sums.kept)}, as blank, frozen or spikes."
            self.warnings.append(Diagnostic(text, "flagged_frames", "note"))
        return sums


class _Sums:
    """Of each frame's difference from a reference, which keeps single precision exact enough."""

    def __init__(self, sequence: Sequence, weights: np.ndarray, gap_weights: np.ndarray) -> None:
        self._sequence, self._grid = sequence, probe_grid(sequence.shape)
        self._weights, self._gap_weights = weights.astype(np.float32), gap_weights.astype(float)
        self._own = threading.local()  # a thread's block, since fresh memory is slow to touch
        self._used = np.count_nonzero(weights, axis=1) > 0
        late = np.flatnonzero(self._used)[-1:].sum()
        self.reference = np.nan_to_num(sequence[int(late)].ravel(), posinf=0, neginf=0)
        self.kept: Mask = np.ones(len(sequence), bool)
        pixels = self.reference.size
        self.values, self.squares = np.zeros((weights.shape[1], pixels)), np.zeros(pixels)
        self.missing = np.zeros((gap_weights.shape[1], pixels))  # `gap_weights`, where unknown

    def add(self, frames: np.ndarray, sign: int, progress: Progress) -> Iterator[tuple[int, Image]]:
        """Add the frames, or take them away, and yield each one's index and probe pixels."""
        batches = [frames[first : first + _BATCH] for first in range(0, len(frames), _BATCH)]
        with closing(in_order(lambda n: self._batch(batches[n]), len(batches))) as parts:
            for done, (batch, part) in enumerate(zip(batches, parts, strict=True)):
                probes, rows, values, squares, gaps, missing = part
                totals = *(self.values[row] for row in rows), self.squares
                for total, value in zip(totals, (*values, squares), strict=True):
                    # Quicker than NumPy, which first converts single precision to double.
                    cv2.accumulate(value[None] if sign > 0 else -value[None], total[None])
                self.missing[:, gaps] += sign * missing
                yield from zip(batch.tolist(), probes, strict=True)
                progress.update((done + 1) / len(batches), "Mapping")

    def _batch(self, frames: np.ndarray) -> tuple[np.ndarray, ...]:
        if not hasattr(self._own, "block"):
            self._own.block = np.empty((_BATCH, self.reference.size), np.float32)
        block, probes = self._own.block[: len(frames)], []
        for row, index in zip(block, frames.tolist(), strict=True):
            frame = self._sequence.frame(index)
            probes.append(frame.temperature.take(self._grid))
            if self._used[index]:
                np.subtract(_known(frame).ravel(), self.reference, out=row)
            else:
                row[:] = 0
        squares = np.einsum("fp,fp->p", block, block)
        gaps = np.flatnonzero(~np.isfinite(squares))
        unknown = ~np.isfinite(block[:, gaps])
        block[:, gaps] = rest = np.where(unknown, 0, block[:, gaps])
        squares[gaps] = np.einsum("fp,fp->p", rest, rest)
        rows = np.flatnonzero(self._weights[frames].any(axis=0))
        values = self._weights[frames][:, rows].T @ block
        return np.array(probes), rows, values, squares, gaps, self._gap_weights[frames].T @ unknown


def _known(frame: Frame) -> Image:
    if frame.clipped is None or not frame.clipped.any():
        return frame.temperature
    return np.where(frame.clipped, np.float32(np.nan), frame.temperature)


def _too_few(count: int) -> InputError:
    cause = f"The method has only {count} usable frames, which is too few."
    return InputError(None, cause, "Record more frames, and check the start and the end.")
