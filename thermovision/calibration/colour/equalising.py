"""Plateau equalisation, by which a camera spends more colours where the scene has more pixels.

With x the signal and u the position on the bar, both from 0 to 1, and h the density of x:
du/dx = a + b·min(h(x), P). The share a is spread evenly, P is the plateau, and b makes u end at 1.
"""

import numpy as np

from thermovision.core.arrays import Floats

BINS = 64
GRID = np.linspace(0, 1, BINS + 1)  # the positions at which curves are tabulated
_SMOOTHING = np.array([1, 2, 1]) / 4
_MOST_GAIN = 5.0  # du/dx: cameras limit it, or they would show their noise
_STEEPEST = 10.0  # b, where a picture has too few colours to have been equalised so much


def position_density(positions: Floats) -> Floats:
    """The density (mean 1) of these positions in each of `BINS`; flat if none is known."""
    known = positions[np.isfinite(positions)]
    if not known.size:
        return np.ones(BINS)
    counts = np.bincount(np.minimum(known * BINS, BINS - 1).astype(int), minlength=BINS)
    smooth = np.convolve(np.concatenate([counts[:1], counts, counts[-1:]]), _SMOOTHING, "valid")
    return smooth / smooth.mean()


def signal_shares(density: Floats, even_shares: Floats, plateaus: Floats) -> Floats:
    """x at each u of `GRID`, one row for each pair of a and P, in a picture of this density g(u).

    The inverse of the equalisation is dx/du = max((1 − b·g)/a, 1/(a + b·P)).
    """
    a, plateau = even_shares[:, None], plateaus[:, None]
    b = np.zeros_like(a)
    for _ in range(16):  # Newton's method
        free, capped = (1 - b * density) / a, 1 / np.minimum(a + b * plateau, _MOST_GAIN)
        slopes = np.maximum(free, capped)
        excess = slopes.mean(axis=1, keepdims=True) - 1
        if (excess * (b < _STEEPEST)).max() < 2e-3:
            break
        falls = np.where(
            free >= capped, density / a, plateau * capped**2 * (capped > 1 / _MOST_GAIN)
        )
        b = np.minimum(b + excess / (falls.mean(axis=1, keepdims=True) + 1e-9), _STEEPEST)
    shares = np.zeros((len(a), BINS + 1))
    np.cumsum(slopes, axis=1, out=shares[:, 1:])
    return shares / shares[:, -1:]
