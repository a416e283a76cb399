"""The compiled loops that count boxes. They release the GIL."""

import numpy as np

from thermovision.measure.kernels import compiled

_PAIRS, _NIBBLES, _BYTES, _ONES = (np.uint64(0x0101010101010101 * b) for b in (0x55, 0x33, 0x0F, 1))


@compiled
def sweep(sets: np.ndarray, width: int, rows: int, sizes: np.ndarray) -> np.ndarray:
    """In how many positions a box of each size meets the first set, the second, and both.

    Each set is `rows` rows of `width` 64-bit words, a pixel to a bit, at the end of an array that
    has room above and to the right for the largest box. Sizes rise, by no more than double. The
    sets are dilated from one size to the next, and so are overwritten.
    """
    areas = np.zeros((3, len(sizes)))
    spare = np.zeros(sets.shape[1], np.uint64)
    last = 1
    for place, size in enumerate(sizes):
        start = sets.shape[1] - (rows + size) * width
        first, second = sets[0][start:], sets[1][start:]
        if size > last:
            _dilate(first, spare[start:], width, size - last)
            _dilate(second, spare[start:], width, size - last)
        ones = others = both = 0
        for i in range(len(first)):
            ones += _bits(first[i])
            others += _bits(second[i])
            both += _bits(first[i] & second[i])
        areas[0, place], areas[1, place], areas[2, place] = ones, others, both
        last = size
    return areas


@compiled
def _dilate(words: np.ndarray, spare: np.ndarray, width: int, step: int) -> None:
    """Adds copies of the set that are moved `step` pixels up, to the right, and both."""
    below, bottom = words[step * width :], len(words) - step * width
    for i in range(len(below)):
        spare[i] = words[i] | below[i]
    kept, copied = words[bottom:], spare[bottom:]
    for i in range(len(kept)):
        copied[i] = kept[i]
    skip, shift = step // 64 + 1, np.uint64(step % 64)
    target, own, left = words[skip:], spare[skip:], spare[1:]
    for i in range(len(target)):
        carry = spare[i] >> np.uint64(1) >> (np.uint64(63) - shift)
        target[i] = own[i] | left[i] << shift | carry


@compiled
def _bits(word: np.uint64) -> int:
    """The compiler knows this idiom, and uses the processor's own count of bits."""
    word -= (word >> np.uint64(1)) & _PAIRS
    word = (word & _NIBBLES) + ((word >> np.uint64(2)) & _NIBBLES)
    return int((((word + (word >> np.uint64(4))) & _BYTES) * _ONES) >> np.uint64(56))


@compiled
def halve(levels: np.ndarray) -> np.ndarray:
    """The highest level in each 2×2 box, boxes cut by the edge included."""
    rows, columns = levels.shape
    halved = np.empty(((rows + 1) // 2, (columns + 1) // 2), np.uint8)
    for y in range(len(halved)):
        upper, lower, row = levels[2 * y], levels[min(2 * y + 1, rows - 1)], halved[y]
        row[-1] = max(upper[-1], lower[-1])
        for x in range(columns // 2):
            row[x] = max(upper[2 * x], upper[2 * x + 1], lower[2 * x], lower[2 * x + 1])
    return halved


@compiled
def tally(highest: np.ndarray, lowest: np.ndarray) -> np.ndarray:
    """The bright, dark and border boxes at all 256 thresholds, from each box's extremes.

    `lowest` is inverted (255 minus the level). Both are 0 in a box that holds no known pixel.
    """
    # Four histograms in turn, so that a run of equal levels does not wait on one counter.
    highs, lows = np.zeros((4, 256), np.int64), np.zeros((4, 256), np.int64)
    boxes = 0
    for i in range(len(highest)):
        boxes += highest[i] | lowest[i] != 0
    for i in range(len(highest)):
        highs[i & 3, highest[i]] += 1
        lows[i & 3, lowest[i]] += 1
    counts = np.zeros((3, 256))
    bright, dark = 0, 0
    for level in range(255, 0, -1):
        for turn in range(4):
            bright += highs[turn, level]
            dark += lows[turn, level]
        counts[0, level], counts[1, 256 - level] = bright, dark
    counts[0, 0] = boxes
    for level in range(256):
        counts[2, level] = counts[0, level] + counts[1, level] - boxes
    return counts
