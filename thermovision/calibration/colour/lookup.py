"""The compiled loops that turn a picture's colours into temperatures.

A colour's code is its level along the palette, with flags above it. Codes are kept in a table of
all 2²⁴ colours that is filled as colours turn up. Threads may share a table: they can only ever
write the same code to the same place.
"""

from typing import Any

import numpy as np

from thermovision.calibration.colour.space import TO_SPACE
from thermovision.core.compiling import inlined, kernel

TOP_LEVEL = 4080  # 16 to each of a palette's 255 steps
LEVELS = 4096
CLIPPED, SUSPECT, OVERLAY = 1, 2, 4  # a colour's flags
BORDER = 10  # pixels round the luma, so that the search for strokes need not mind the edges

_UNKNOWN = LEVELS - 1
_FILLED = 8
_FLAG_SHIFT = 12
_FAR = 3.5  # in tolerances: no smear at an edge of the scene gets so far from the palette


@inlined
def _foot(segments: np.ndarray, i: int, y: float, u: float, v: float) -> tuple[Any, Any]:
    """How far along segment `i` its nearest point is, and the squared distance to that."""
    y, u, v = y - segments[0, i], u - segments[1, i], v - segments[2, i]
    dy, du, dv = segments[3, i], segments[4, i], segments[5, i]
    along = (y * dy + u * du + v * dv) * segments[6, i]
    along = min(max(along, np.float32(0)), np.float32(1))
    y, u, v = y - along * dy, u - along * du, v - along * dv
    return along, y * y + u * u + v * v


@inlined
def _project(segments: np.ndarray, y: float, u: float, v: float) -> tuple[float, float]:
    # Distance and index share one integer, because its minimum vectorises and an argmin does not.
    best = np.int32(2**31 - 1)
    for i in range(segments.shape[1]):
        squared = min(_foot(segments, i, y, u, v)[1], np.float32(8000))
        best = min(best, np.int32(np.int32(squared * np.float32(256)) << 10 | i))
    nearest = best & 1023
    along, squared = _foot(segments, nearest, y, u, v)
    return segments[7, nearest] + along * segments[8, nearest], np.sqrt(squared)


@kernel
def locate(segments: np.ndarray, points: np.ndarray) -> np.ndarray:
    """Each point's position on the path, and its distance from it."""
    found = np.empty((2, len(points)))
    for n in range(len(points)):
        found[0, n], found[1, n] = _project(segments, points[n, 0], points[n, 1], points[n, 2])
    return found


@inlined
def _encode(
    segments: np.ndarray,
    placing: np.ndarray,
    limits: tuple[float, ...],
    red: int,
    green: int,
    blue: int,
) -> int:
    """`segments` tell whether the colour is of the scene, and `placing` where it lies."""
    tolerance, coldest, hottest, ink, chroma = limits
    y = np.float32(TO_SPACE[0, 0] * red + TO_SPACE[0, 1] * green + TO_SPACE[0, 2] * blue)
    u = np.float32(TO_SPACE[1, 0] * red + TO_SPACE[1, 1] * green + TO_SPACE[1, 2] * blue)
    v = np.float32(TO_SPACE[2, 0] * red + TO_SPACE[2, 1] * green + TO_SPACE[2, 2] * blue)
    position, away = _project(segments, y, u, v)
    if chroma != 1 and away <= tolerance and coldest < position < hottest:
        position = _project(placing, y, np.float32(chroma * u), np.float32(chroma * v))[0]
    level, flags = _UNKNOWN, _FILLED
    if away > tolerance:
        flags |= OVERLAY if away > _FAR * tolerance else SUSPECT
    elif not np.isnan(position):
        level = int(position * TOP_LEVEL + 0.5)
        flags |= CLIPPED if position <= coldest or position >= hottest else 0
        flags |= SUSPECT if y < ink / 2 or y > 255 - ink else 0
    return flags << _FLAG_SHIFT | level


@kernel
def look_up(
    picture: np.ndarray,
    table: np.ndarray,
    segments: np.ndarray,
    placing: np.ndarray,
    limits: tuple[float, ...],
    values: np.ndarray,
    out: np.ndarray,
    flags: np.ndarray,
    luma: np.ndarray,
) -> None:
    """Fills in each pixel's entry of `values`, its flags, and its luma within a `BORDER`."""
    rows, columns = out.shape
    places, codes = np.empty(columns, np.uint32), np.empty(columns, np.uint16)
    step = _even_step(values)
    for row in range(rows):
        _scan(picture[row].reshape(-1), places, luma[row + BORDER])
        if _fetch(table, places, codes) == 0:
            for x in range(columns):
                if table[places[x]] == 0:
                    red, green, blue = picture[row, x, 0], picture[row, x, 1], picture[row, x, 2]
                    table[places[x]] = _encode(segments, placing, limits, red, green, blue)
                codes[x] = table[places[x]]
        _unpack(codes, values, step, out[row], flags[row])
    for row in range(BORDER):
        for x in range(luma.shape[1]):
            luma[row, x], luma[-1 - row, x] = luma[BORDER, x], luma[-1 - BORDER, x]


@inlined
def _even_step(values: np.ndarray) -> np.float32:
    """From each level's value to the next, if they lie on a straight line; else 0."""
    step, bent = (values[TOP_LEVEL] - values[0]) / np.float32(TOP_LEVEL), False
    for level in range(TOP_LEVEL):
        bent |= abs(values[0] + step * np.float32(level) - values[level]) > step / 16
    return np.float32(0) if bent else step


@inlined
def _fetch(table: np.ndarray, places: np.ndarray, codes: np.ndarray) -> int:
    """Fills in a row's codes, and returns the least: 0 if a colour is new."""
    for x in range(len(places)):
        codes[x] = table[places[x]]
    least = codes[0]
    for x in range(len(codes)):
        least = min(least, codes[x])
    return least


@inlined
def _unpack(
    codes: np.ndarray, values: np.ndarray, step: np.float32, out: np.ndarray, flags: np.ndarray
) -> None:
    if step:  # arithmetic takes many pixels at once, where a look-up takes one
        low = values[0]
        for x in range(len(codes)):
            level = np.int32(codes[x] & _UNKNOWN)
            out[x] = np.float32(np.nan) if level == _UNKNOWN else low + step * np.float32(level)
    else:
        for x in range(len(codes)):
            out[x] = values[np.uint32(codes[x] & _UNKNOWN)]
    for x in range(len(codes)):
        flags[x] = codes[x] >> _FLAG_SHIFT & ~_FILLED


@inlined
def _scan(line: np.ndarray, places: np.ndarray, luma: np.ndarray) -> None:
    """One row's places in the table, and its luma with a border."""
    for x in range(np.uintp(len(places))):  # unsigned: no check of the sign
        at = np.uintp(3) * x
        red, green, blue = line[at], line[at + np.uintp(1)], line[at + np.uintp(2)]
        places[x] = _place(red, green, blue)
        luma[x + np.uintp(BORDER)] = np.uint16(77 * red + 150 * green + 29 * blue) >> 8
    for x in range(BORDER):
        luma[x], luma[-1 - x] = luma[BORDER], luma[-1 - BORDER]


@inlined
def _place(red: int, green: int, blue: int) -> int:
    """A colour's place in the table. Like colours lie together, on few pages of memory."""
    brick = (red & 240) << 16 | (green & 240) << 12 | (blue & 240) << 8
    return brick | (red & 15) << 8 | (green & 15) << 4 | blue & 15
