"""The compiled loops over a region's pixels. They release the GIL, so every core can run them."""

import numpy as np
from numba import njit

compiled = njit(cache=True, nogil=True, error_model="numpy")
inlined = njit(inline="always")


@compiled
def summarise(
    image: np.ndarray, region: np.ndarray, clipped: np.ndarray, inside: np.ndarray
) -> tuple[int, int, float, float, float, float, float, float]:
    """Of the region's known pixels, which it marks in `inside`: how many there are, how many are
    clipped, their mean, minimum, maximum and deviation, and the x and y of the first maximum."""
    rows, columns = image.shape
    # A running value for each column lets the compiler treat many pixels at once.
    sums, squares = np.zeros(columns), np.zeros(columns)
    lows, highs = np.full(columns, np.inf, np.float32), np.full(columns, -np.inf, np.float32)
    tops = np.zeros(columns, np.int32)
    count = spoilt = 0
    for y in range(rows):
        values, wanted, marked, known = image[y], region[y], clipped[y], inside[y]
        in_row = spoilt_in_row = np.int32(0)
        for x in range(columns):
            known[x] = wanted[x] & (abs(values[x]) < np.float32(np.inf))
        for x in range(columns):
            in_row = np.int32(in_row + known[x])
            spoilt_in_row = np.int32(spoilt_in_row + (known[x] & marked[x]))
        for x in range(columns):
            value = values[x]
            kept = np.float64(value if known[x] else np.float32(0))
            sums[x] += kept
            squares[x] += kept * kept
        for x in range(columns):
            value, low, high, top = values[x], lows[x], highs[x], tops[x]
            lower, higher = (known[x] != 0) & (value < low), (known[x] != 0) & (value > high)
            lows[x] = value if lower else low
            highs[x] = value if higher else high
            tops[x] = np.int32(y) if higher else top
        count, spoilt = count + int(in_row), spoilt + int(spoilt_in_row)
    if not count:
        return 0, 0, np.nan, np.nan, np.nan, np.nan, np.nan, np.nan
    total, square, lowest, hottest = 0.0, 0.0, np.inf, 0
    for x in range(columns):
        total, square, lowest = total + sums[x], square + squares[x], min(lowest, lows[x])
        if highs[x] > highs[hottest] or (highs[x] == highs[hottest] and tops[x] < tops[hottest]):
            hottest = x
    mean, highest = total / count, np.float64(highs[hottest])
    deviation = max(square / count - mean**2, 0.0) ** 0.5 if lowest < highest else 0.0
    return count, spoilt, mean, lowest, highest, deviation, float(hottest), float(tops[hottest])
