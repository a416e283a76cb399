"""Where a probe's curve is straight against ln t."""

import numpy as np

from thermovision import Floats
from thermovision_models.common.curves import noise
from thermovision_models.common.warning import warn

_BINS = 48
_FEWEST = 8  # points
_STRAIGHT = 0.002  # rms departure from a line, over the rise in one e-fold of time


def straight_stretch(x: Floats, y: Floats) -> tuple[float, float]:
    """The range of `x` (ln t), at least 1 wide, that is straight and fixes the slope best.

    Straight means within the noise or `_STRAIGHT`, which is relaxed until some range passes.
    """
    if x[-1] - x[0] <= 1:
        warn(
            "short_heating",
            "The heating spans less than a factor of 2.7 in time, which is too short to show "
            "that the curve is straight against ln t.",
        )
        return x[0], x[-1]
    first = np.unique(np.searchsorted(x, np.linspace(x[0], x[-1], _BINS, endpoint=False)))
    count = np.diff(first, append=x.size)
    last = first + count - 1
    u, v = (np.add.reduceat(z - z.mean(), first) / count for z in (x, y))
    low, high = np.nonzero(np.triu(x[last] - x[first][:, None] >= 1, 1))
    inside = (low[:, None] <= np.arange(u.size)) & (np.arange(u.size) <= high[:, None])
    points = inside @ count
    weight = inside * count / points[:, None]
    du, dv = (z - (weight @ z)[:, None] for z in (u, v))
    spread = np.sum(weight * du**2, axis=1)
    slope = np.sum(weight * du * dv, axis=1) / spread
    misfit = np.sum(weight * (dv - slope[:, None] * du) ** 2, axis=1)
    scatter = noise(y) ** 2 * (1 + (high - low + 1) / points)
    bend = np.sqrt(np.maximum(misfit - scatter, 0) / np.maximum(slope**2, 1e-30))
    rise = slope * (x[last[high]] - x[first[low]])
    bend[rise < 0.15 * rise.max()] = np.inf  # level ground before the heat arrives is straight too
    straight = bend <= max(_STRAIGHT, 1.5 * bend.min())
    best = np.argmax(straight * points * spread * slope**2)
    inner = slice(first[low[best]], last[high[best]] + 1)
    return _past_bend(x[inner], y[inner]), x[inner][-1]


def bend_error(x: Floats, y: Floats, begin: float) -> float:
    """By how much the early bend sways the slope from `begin` on.

    A line source nears its asymptote as 1/t, so gently that a stretch which looks straight may
    still read several per cent off.
    """
    bend, _ = _bend(x, y)
    return slope_of(x[x >= begin], bend[x >= begin])


def slope_of(x: Floats, y: Floats) -> float:
    centred = x - x.mean()
    return float(centred @ y / (centred @ centred))


def _bend(x: Floats, y: Floats) -> tuple[Floats, float]:
    """The part of `y` that goes as 1/t beside a straight line, and the variance of what is left."""
    columns = np.c_[np.exp(x[0] - x), x, np.ones(x.size)]
    amounts = np.linalg.lstsq(columns, y)[0]
    return amounts[0] * columns[:, 0], float(np.var(y - columns @ amounts))


def _past_bend(x: Floats, y: Floats) -> float:
    """Where to begin, so that the bend and the noise together sway the slope least."""
    bend, variance = _bend(x, y)

    def error(begin: float) -> float:
        later = x >= begin
        return slope_of(x[later], bend[later]) ** 2 + variance / (later.sum() * x[later].var())

    last = min(x[-1] - 1, x[-_FEWEST:][0])
    return min(np.linspace(x[0], max(last, x[0]), _BINS), key=error)
