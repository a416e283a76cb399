"""The compiled loop over a region's pixels."""

import numpy as np

from thermovision.core.compiling import inlined, kernel


@kernel
def summarise(
    image: np.ndarray, region: np.ndarray, clipped: np.ndarray, inside: np.ndarray
) -> tuple[int, int, float, float, float, float, float, float]:
    """Of the region's known pixels, which it marks in `inside`: how many there are, how many are
    clipped, their mean, minimum, maximum and deviation, and the x and y of the first maximum."""
    rows, columns = image.shape
    # An extreme for each column lets the compiler treat many pixels at once.
    lows, highs = np.empty(columns, np.float32), np.empty(columns, np.float32)
    lows[:], highs[:] = np.inf, -np.inf
    count, spoilt, total, square = 0, 0, 0.0, 0.0
    for y in range(rows):
        values, wanted, known = image[y], region[y], inside[y]
        for x in range(columns):
            known[x] = wanted[x] & (abs(values[x]) < np.float32(np.inf))
        for x in range(columns):
            value, low, high = values[x], lows[x], highs[x]
            lows[x] = value if (known[x] != 0) & (value < low) else low
            highs[x] = value if (known[x] != 0) & (value > high) else high
        sums = _sums(values, known, clipped[y])
        count, spoilt = count + sums[0], spoilt + sums[1]
        total, square = total + sums[2], square + sums[3]
    if not count:
        return 0, 0, np.nan, np.nan, np.nan, np.nan, np.nan, np.nan
    lowest, highest = np.inf, -np.inf
    for x in range(columns):
        lowest, highest = min(lowest, lows[x]), max(highest, highs[x])
    left, top = 0, rows
    for x in range(columns):
        for y in range(top if highs[x] == highest else 0):
            if inside[y, x] and image[y, x] == highest:
                left, top = x, y
                break
    mean = total / count
    deviation = max(square / count - mean**2, 0.0) ** 0.5 if lowest < highest else 0.0
    return count, spoilt, mean, lowest, highest, deviation, float(left), float(top)


@inlined
def _sums(
    values: np.ndarray, known: np.ndarray, clipped: np.ndarray
) -> tuple[int, int, float, float]:
    """Of a row's known pixels: how many, how many clipped, their sum and their sum of squares."""
    count = spoilt = np.int32(0)
    for x in range(len(values)):
        count, spoilt = np.int32(count + known[x]), np.int32(spoilt + (known[x] & clipped[x]))
    total = square = 0.0
    for x in range(len(values)):
        value = values[x]
        kept = np.float64(value if known[x] else np.float32(0))
        total, square = total + kept, square + kept * kept
    return int(count), int(spoilt), total, square
