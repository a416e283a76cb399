"""The compiled loop over a region's pixels."""

import numpy as np

from thermovision.core.compiling import inlined, kernel

_LOWEST, _HIGHEST = np.int32(-(2**31)), np.int32(2**31 - 1)


@kernel
def summarise(
    image: np.ndarray, region: np.ndarray, clipped: np.ndarray, inside: np.ndarray
) -> tuple[int, int, float, float, float, float, float, float]:
    """Of the region's known pixels, which it marks in `inside`: how many there are, how many are
    clipped, their mean, minimum, maximum and deviation, and the x and y of the first maximum."""
    bits = image.view(np.int32)
    count, spoilt, total, square = 0, 0, 0.0, 0.0
    least, most, coldest, hottest = _HIGHEST, _LOWEST, 0, 0
    for y in range(len(image)):
        known, marked = _mark(image[y], region[y], clipped[y], inside[y])
        sums, (low, high) = _sums(image[y], inside[y]), _extremes(bits[y], inside[y])
        count, spoilt = count + known, spoilt + marked
        total, square = total + sums[0], square + sums[1]
        if low < least:
            least, coldest = low, y
        if high > most:
            most, hottest = high, y
    if not count:
        return 0, 0, np.nan, np.nan, np.nan, np.nan, np.nan, np.nan
    left = _find(bits[hottest], inside[hottest], most)
    lowest = image[coldest, _find(bits[coldest], inside[coldest], least)]
    highest, mean = image[hottest, left], total / count
    deviation = max(square / count - mean**2, 0.0) ** 0.5 if lowest < highest else 0.0
    return (
        count,
        spoilt,
        mean,
        float(lowest),
        float(highest),
        deviation,
        float(left),
        float(hottest),
    )


@inlined
def _rank(bits: np.int32) -> np.int32:
    """An integer that sorts as the float with these bits does: extremes of those vectorise."""
    return np.int32(bits ^ (np.int32(bits >> 31) & _HIGHEST))


@inlined
def _mark(
    values: np.ndarray, wanted: np.ndarray, clipped: np.ndarray, known: np.ndarray
) -> tuple[int, int]:
    """Marks a row's known pixels. Returns how many there are, and how many are clipped."""
    for x in range(len(values)):
        known[x] = wanted[x] & (abs(values[x]) < np.float32(np.inf))
    count = spoilt = np.int32(0)
    for x in range(len(values)):
        count, spoilt = np.int32(count + known[x]), np.int32(spoilt + (known[x] & clipped[x]))
    return int(count), int(spoilt)


@inlined
def _extremes(bits: np.ndarray, known: np.ndarray) -> tuple[np.int32, np.int32]:
    """The lowest and the highest rank among a row's known pixels."""
    low, high = _HIGHEST, _LOWEST
    for x in range(len(bits)):
        keep = np.int32(-np.int32(known[x]))  # all ones or none: a branch would not vectorise
        rank = _rank(bits[x]) & keep
        low = min(low, np.int32(rank | _HIGHEST & ~keep))
        high = max(high, np.int32(rank | _LOWEST & ~keep))
    return low, high


@inlined
def _sums(values: np.ndarray, known: np.ndarray) -> tuple[float, float]:
    """The sum of a row's known pixels, and of their squares."""
    total = square = 0.0
    for x in range(len(values)):
        value = values[x]
        kept = np.float64(value if known[x] else np.float32(0))
        total, square = total + kept, square + kept * kept
    return total, square


@inlined
def _find(bits: np.ndarray, known: np.ndarray, rank: np.int32) -> int:
    for x in range(len(bits)):
        if known[x] and _rank(bits[x]) == rank:
            return x
    return 0
