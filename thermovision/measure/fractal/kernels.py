"""The compiled loops that count boxes."""

import numpy as np

from thermovision.core.compiling import inlined, kernel

_PAIRS, _NIBBLES, _BYTES, _ONES = (np.uint64(0x0101010101010101 * b) for b in (0x55, 0x33, 0x0F, 1))
_GATHER = np.uint64(0x0102040810204080)  # multiplying by it lines up the lowest bits of 8 bytes


@kernel
def pack(
    image: np.ndarray, inside: np.ndarray, low: np.float32, high: np.float32, room: int
) -> tuple[np.ndarray, tuple[int, int, int], tuple[int, int, int]]:
    """The pixels from `low` to `high` and the others, as `sweep` takes them, with footprints."""
    rows, columns = image.shape
    sets = np.zeros((2, (columns + room) // 64 + 1, room + rows), np.uint64)
    # A pixel's mark is 1 in the first set, and 2 in the second.
    marks = np.zeros((columns + 63) // 64 * 64, np.uint8)
    eights, in_column, in_row = marks.view(np.uint64), marks.copy(), np.zeros(rows, np.uint8)
    for y in range(rows):
        values, known = image[y], inside[y]
        for x in range(columns):
            marks[x] = known[x] << (not ((values[x] >= low) & (values[x] <= high)))
        for x in range(columns):
            in_column[x] |= marks[x]
        for strip in range(len(marks) // 64):
            first = second = np.uint64(0)
            for byte in range(8):
                eight, place = eights[np.uint64(8 * strip + byte)], np.uint64(8 * byte)
                first |= ((eight & _ONES) * _GATHER) >> np.uint64(56) << place
                second |= ((eight >> np.uint64(1) & _ONES) * _GATHER) >> np.uint64(56) << place
            sets[0, strip, room + y], sets[1, strip, room + y] = first, second
            in_row[y] |= (first != 0) | (second != 0) << 1
    return sets, _footprint(in_column, in_row, 1), _footprint(in_column, in_row, 2)


@inlined
def _footprint(in_column: np.ndarray, in_row: np.ndarray, mark: int) -> tuple[int, int, int]:
    side = span = pieces = 0
    for marks in (in_column, in_row):
        first, last, runs = len(marks), -2, 0
        for i in range(len(marks)):
            if marks[i] & mark:
                first, last, runs, span = min(first, i), i, runs + (i > last + 1), span + 1
        side, pieces = max(side, last - first + 1), max(pieces, runs)
    return side, span, pieces


@kernel
def sweep(sets: np.ndarray, rows: int, columns: int, sizes: np.ndarray) -> np.ndarray:
    """In how many positions a box of each size meets the first set, the second, and both.

    Each set is an array of strips, 64 pixels wide with a bit to a pixel. Its `rows` × `columns`
    lie at the bottom left, with room above and to the right for the largest box. Sizes rise by no
    more than double, and the sets are dilated in place from each to the next.
    """
    areas = np.zeros((3, len(sizes)))
    height, last = sets.shape[2], 1
    spare, nothing = np.zeros(2 * height, np.uint64), np.zeros(height, np.uint64)
    for place, size in enumerate(sizes):
        step, last, top = size - last, size, height - rows - size + 1
        ones = others = both = 0
        for strip in range((columns + size - 2) // 64, -1, -1):
            source = strip - step // 64
            for which in range(2):
                left = sets[which, source] if source >= 0 else nothing
                further = sets[which, source - 1] if source >= 1 else nothing
                _dilate(sets[which, strip, top:], left[top:], further[top:], spare[top:], step)
            first, second = sets[0, strip, top:], sets[1, strip, top:]
            for i in range(len(first)):
                ones += _bits(first[i])
                others += _bits(second[i])
                both += _bits(first[i] & second[i])
        areas[0, place], areas[1, place], areas[2, place] = ones, others, both
    return areas


@inlined
def _dilate(
    strip: np.ndarray, left: np.ndarray, further: np.ndarray, spare: np.ndarray, step: int
) -> None:
    """Adds to a strip what lies `step` pixels to its left, and then what lies as far below."""
    shift = np.uint64(step % 64)
    for i in range(len(strip)):
        carry = further[i] >> np.uint64(1) >> (np.uint64(63) - shift)
        spare[i] = strip[i] | left[i] << shift | carry
    below = spare[step:]
    for i in range(len(strip)):
        strip[i] = spare[i] | below[i]


@inlined
def _bits(word: np.uint64) -> int:
    """The compiler knows this idiom, and uses the processor's own count of bits."""
    word -= (word >> np.uint64(1)) & _PAIRS
    word = (word & _NIBBLES) + ((word >> np.uint64(2)) & _NIBBLES)
    return int((((word + (word >> np.uint64(4))) & _BYTES) * _ONES) >> np.uint64(56))


@kernel
def grid_slope(sets: np.ndarray, rows: int, largest: int) -> float:
    """The first set's plain dimension: a straight line through one grid's counts at 2, 4, 8, ...

    `sets` are as `pack` gives them. The boxes of each size stay marked at their first column.
    """
    boxes = sets[0, :, sets.shape[2] - rows :].copy()
    strips, firsts, size = len(boxes), ~np.uint64(0), 1
    points = x = y = xx = xy = 0.0
    while 2 * size <= largest:
        if size < 64:
            firsts &= ~np.uint64(0) // ((np.uint64(1) << np.uint64(size)) + np.uint64(1))
        count, shift, apart = 0, np.uint64(size if size < 64 else 0), size // 64
        for strip in range(0, strips, max(2 * apart, 1)):
            own, other = boxes[strip], boxes[strip + apart if strip + apart < strips else strip]
            for row in range((rows + 1) // 2):
                upper, lower = 2 * row, min(2 * row + 1, rows - 1)
                word = own[upper] | own[lower] | other[upper] | other[lower]
                own[row] = (word | word >> shift) & firsts
                count += _bits(own[row])
        rows, size = (rows + 1) // 2, 2 * size
        log_size, log_count = np.log(size), np.log(count)
        points, x, y = points + 1, x + log_size, y + log_count
        xx, xy = xx + log_size**2, xy + log_size * log_count
    return (x * y - points * xy) / (points * xx - x * x)


@kernel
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


@kernel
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
