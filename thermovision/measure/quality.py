"""Frames that are not to be trusted: blank, saturated, frozen by the shutter, or spikes."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from thermovision.core.arrays import Floats, Image, Mask
from thermovision.core.series import Series

FLAGS = ("", "frozen", "spike", "blank", "saturated")  # a flag's place here is its code in a CSV

_LONGEST_SPIKE = 6  # values in a row
_ABOVE_NOISE = 10.0  # a spike's edges over the median step nearby, which is about one deviation
_ABRUPT = 4.0  # an edge over the steps next to it
_NEARBY = 12  # values on each side
_PROBES = 22  # pixels watched along each side: so few that numpy keeps the GIL from the workers
_NOISY = 0.15  # share of pixels that turn back in a frame: 2/3 in white noise, 0 with none
_FAR_FROM_ZERO = 10.0  # °C: among such frames, one that is all zeros was never filled in
_SATURATED = 0.5  # share of every region


def find_spikes(values: Floats, least: float = 0.2) -> Mask:
    """Up to six values in a row that leave the curve by `least` or more, and come back, abruptly.

    A real pulse, however fast it rises, dies away gradually, and a step never comes back. The first
    and the last value have only one side to be judged by.
    """
    spikes = np.zeros(len(values), bool)
    known = np.flatnonzero(np.isfinite(values))
    if len(known) < 5:
        return spikes
    steps = np.diff(values[known])
    sizes = np.abs(steps)
    moves = sizes[sizes > 0]
    # A coarse logger stands still, then flickers by its last digit.
    resolution = moves.min() if len(moves) > _LONGEST_SPIKE else 0.0
    least = max(least, 2.5 * resolution, 3 * float(np.median(sizes)))
    edges = np.flatnonzero(sizes > least).tolist()
    for order, rise in enumerate(edges):
        for fall in edges[order + 1 : order + 1 + _LONGEST_SPIKE]:
            if fall - rise <= _LONGEST_SPIKE and _is_spike(steps, rise, fall):
                spikes[known[rise + 1 : fall + 1]] = True
                break
    for end, inward in ((0, steps), (-1, -steps[::-1])):
        spikes[known[end]] |= _starts_apart(inward, least)
    return spikes


def without_spikes(series: Series) -> tuple[Series, tuple[str, ...]]:
    """The series with its spikes missing, and a warning if it had any."""
    spikes = find_spikes(series.values)
    if not spikes.any():
        return series, ()
    warning = (
        f'Spikes in "{series.name}" were left out: {spikes.sum()} of {len(spikes)} points, '
        f"the first at {series.time[spikes][0]:g} s."
    )
    return replace(series, values=np.where(spikes, np.nan, series.values)), (warning,)


def _is_spike(steps: Floats, rise: int, fall: int) -> bool:
    """Whether the values between the steps `rise` and `fall` stand apart from the curve."""
    if steps[rise] * steps[fall] >= 0:
        return False
    before, after = steps[max(rise - _NEARBY, 0) : rise], steps[fall + 1 : fall + 1 + _NEARBY]
    beside = np.abs([*before[-1:], *after[:1]])
    around = np.abs([*before, *after])
    edge = min(abs(steps[rise]), abs(steps[fall]))
    return bool(
        around.size
        and abs(steps[rise : fall + 1].sum()) < edge / 2
        and edge > np.abs(steps[rise:fall].cumsum()).max() / 5  # not the skirts of a bell
        and edge > _ABRUPT * beside.max()
        and edge > _ABOVE_NOISE * np.median(around)
    )


def _starts_apart(steps: Floats, least: float) -> bool:
    """Whether the first value is far off the curve: by much more than any of the next steps.

    A response that is over in one step looks the same, and could not be fitted either.
    """
    first, *following = np.abs(steps[: _NEARBY + 1]).tolist()
    return len(following) == _NEARBY and first > max(least, _ABOVE_NOISE * max(following))


def probe_grid(shape: tuple[int, int]) -> np.ndarray:
    """The flat indices of a sparse grid of pixels."""
    rows, columns = ((2 * np.arange(_PROBES) + 1) * side // (2 * _PROBES) for side in shape)
    return (rows[:, None] * shape[1] + columns).ravel()


class Watch:
    """Follows the `probe_grid` from frame to frame, keeping four numbers of each frame."""

    def __init__(self, count: int) -> None:
        self.level = np.full(count, np.nan)  # the mean
        self._spread = np.full(count, np.nan)  # from the coldest to the hottest
        self._change = np.full(count, np.nan)  # the mean size of the step from the frame before
        self._turned = np.full(count, np.nan)  # the share of pixels that reversed their last step
        self._last: Image | float = np.nan
        self._step: Image | None = None

    def add(self, index: int, probes: Image) -> None:
        known = probes[np.isfinite(probes)]
        if not known.size:
            return
        self.level[index], self._spread[index] = known.sum() / known.size, known.max() - known.min()
        step, self._last = probes - self._last, probes
        sizes = np.abs(step[np.isfinite(step)])
        if sizes.size:
            self._change[index] = sizes.sum() / sizes.size
        if self._change[index] > 0:
            if self._step is not None:
                self._turned[index] = np.count_nonzero(step * self._step < 0) / sizes.size
            self._step = step

    def flags(self, means: Floats, clipped: Floats) -> tuple[str, ...]:
        """Each frame's flag, given the regions' means and clipped shares (regions × frames)."""
        unseen = np.isnan(self.level) & np.isnan(means).all(axis=0)
        blank = unseen | self._blanks()
        moved = (np.abs(np.diff(means, prepend=np.nan)) > 0).any(axis=0)
        frozen = self._freezes((self._change == 0) & ~moved)
        curves = np.where(blank | frozen, np.nan, [self.level, *means])
        spike = np.any([find_spikes(curve) for curve in curves], axis=0)
        saturated = (clipped > _SATURATED).all(axis=0)
        codes = np.select([saturated, blank, spike, frozen], [4, 3, 2, 1])
        return tuple(FLAGS[code] for code in codes)

    def _blanks(self) -> Mask:
        """A simulation may well be uniform, or stand still; a noisy detector never does."""
        uniform = self._spread == 0
        if self._is_noisy(slice(None)):
            return uniform
        others = np.abs(self.level[np.abs(self.level) > 0])
        return uniform & (self.level == 0) & (others.size > 0 and others.min() > _FAR_FROM_ZERO)

    def _freezes(self, repeated: Mask) -> Mask:
        frozen = np.zeros_like(repeated)
        for first, end in runs(repeated):
            nearby = slice(max(first - _NEARBY, 0), end + _NEARBY)
            frozen[first:end] = self._is_noisy(nearby) or self._catches_up(first, end)
        return frozen

    def _is_noisy(self, frames: slice) -> bool:
        turned = self._turned[frames]
        turned = turned[np.isfinite(turned)]
        return bool(turned.size > 2 and np.median(turned) > _NOISY)

    def _catches_up(self, first: int, end: int) -> bool:
        """Whether a scene that was changing stood still, jumped, and went on as before."""
        if first < 3 or end + 2 >= len(self._change):
            return False
        beside = self._change[[first - 2, first - 1, end + 1, end + 2]]
        return bool(beside.max() < _ABRUPT * beside.min() and self._change[end] > 2 * beside.max())


def runs(marked: Mask) -> list[tuple[int, int]]:
    """The first index of each stretch of marks, and the index after its last."""
    edges = np.flatnonzero(np.diff(marked, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def name_frames(marked: Iterable[bool]) -> str:
    """Such as "frames 3–7, 12", counted from 0, and cut short where the list would be long."""
    mask = np.fromiter(marked, bool)
    names = [f"{first}–{end - 1}" if end - first > 1 else str(first) for first, end in runs(mask)]
    more = f", … ({mask.sum()} in all)" if len(names) > 6 else ""
    return f"frame{'s' if mask.sum() > 1 else ''} {', '.join(names[:6])}{more}"
