"""The threshold with the least variance within the two sets (Otsu 1979)."""

import math

import numpy as np

from thermovision.core.arrays import Image, Mask
from thermovision.core.compiling import helper, kernel

_ENOUGH = 16_000  # pixels for the histogram
_BINS = 256


def otsu(image: Image, inside: Mask) -> float:
    """Midway between the two sets. In a uniform picture everything is bright."""
    stride = max(image.size // _ENOUGH, 1)
    while math.gcd(stride, 6 * image.shape[1]) > 1:  # to visit every column, and miss patterns
        stride += 1
    return _threshold(image.ravel(), inside.ravel().view(np.uint8), stride)


@kernel
def _threshold(image: np.ndarray, inside: np.ndarray, stride: int) -> float:
    values, low, high = _sample(image, inside, stride)
    if stride > 1 and (len(values) < _ENOUGH / 4 or low == high):  # it may have missed the detail
        values, low, high = _sample(image, inside, np.intp(1))
    if not low < high:
        return low if len(values) else np.nan
    counts, scale, total = np.zeros(_BINS), (_BINS - 1) / (high - low), 0
    for value in values:
        level = int((value - low) * scale + 0.5)
        counts[level] += 1
        total += level
    dark = moment = best = 0.0
    first = last = 0
    for level in range(_BINS - 1):
        dark, moment = dark + counts[level], moment + level * counts[level]
        between = (total / len(values) * dark - moment) ** 2 / (dark * (len(values) - dark))
        if between > best:
            best, first = between, level
        if between == best:  # the same across a gap in the histogram
            last = level
    return low + (first + last + 1) / 2 / scale


@helper
def _sample(image: np.ndarray, inside: np.ndarray, stride: int) -> tuple[np.ndarray, float, float]:
    """Every `stride`th pixel that is inside, with the lowest and the highest of them."""
    values, count, low, high = np.empty(len(image) // stride + 1), 0, np.inf, -np.inf
    for i in range(0, len(image), stride):
        if inside[i]:
            values[count], low, high = image[i], min(low, image[i]), max(high, image[i])
            count += 1
    return values[:count], low, high
