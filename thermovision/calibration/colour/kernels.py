"""The compiled loops that turn a picture into temperatures. They release the GIL.

A colour's code is its level along the palette, with flags above it. Codes are kept in a table of
all 2²⁴ colours that is filled as colours turn up. Threads may share a table: they can only ever
write the same code to the same place.
"""

import numpy as np
from numba import njit

from thermovision.calibration.colour.space import TO_SPACE

TOP_LEVEL = 4080  # 16 to each of a palette's 255 steps
LEVELS = 4096
_UNKNOWN = LEVELS - 1
_FLAG_SHIFT = 12
_CLIPPED, _SUSPECT, _OVERLAY, _FILLED = 1, 2, 4, 8

_FAR = 3.0  # in tolerances: no smear at an edge of the scene gets so far from the palette
_INK = 35  # levels from pure white or black
_HALO = 2  # pixels that compression spoils round an overlay
_REACH = 5  # pixels from a stroke's middle to its background
_CONTRAST = 24  # least luma between a stroke and its background

_compiled = njit(cache=True, nogil=True, fastmath={"contract", "reassoc", "nsz"})
_inlined = njit(inline="always")


@_inlined
def _foot(segments: np.ndarray, i: int, y: float, u: float, v: float) -> tuple[float, float]:
    """How far along segment `i` its nearest point is, and the squared distance to that."""
    y, u, v = y - segments[0, i], u - segments[1, i], v - segments[2, i]
    dy, du, dv = segments[3, i], segments[4, i], segments[5, i]
    along = (y * dy + u * du + v * dv) * segments[6, i]
    along = min(max(along, np.float32(0)), np.float32(1))  # type: ignore[type-var]
    y, u, v = y - along * dy, u - along * du, v - along * dv
    return along, y * y + u * u + v * v


@_compiled
def _project(segments: np.ndarray, y: float, u: float, v: float) -> tuple[float, float]:
    # Distance and index share one integer, because its minimum vectorises and an argmin does not.
    best = np.int32(2**31 - 1)
    for i in range(segments.shape[1]):
        squared = min(_foot(segments, i, y, u, v)[1], np.float32(8000))  # type: ignore[type-var]
        best = min(best, np.int32(np.int32(squared * np.float32(256)) << 10 | i))
    nearest = best & 1023
    along, squared = _foot(segments, nearest, y, u, v)
    return segments[7, nearest] + along * segments[8, nearest], np.sqrt(squared)


@_compiled
def locate(segments: np.ndarray, points: np.ndarray) -> np.ndarray:
    """Each point's position on the path, and its distance from it."""
    found = np.empty((2, len(points)))
    for n in range(len(points)):
        found[0, n], found[1, n] = _project(segments, points[n, 0], points[n, 1], points[n, 2])
    return found


@_compiled
def _encode(segments: np.ndarray, limits: tuple[float, ...], colour: int) -> int:
    tolerance, coldest, hottest = limits
    red, green, blue = colour >> 16, colour >> 8 & 255, colour & 255
    y = np.float32(TO_SPACE[0, 0] * red + TO_SPACE[0, 1] * green + TO_SPACE[0, 2] * blue)
    u = np.float32(TO_SPACE[1, 0] * red + TO_SPACE[1, 1] * green + TO_SPACE[1, 2] * blue)
    v = np.float32(TO_SPACE[2, 0] * red + TO_SPACE[2, 1] * green + TO_SPACE[2, 2] * blue)
    position, away = _project(segments, y, u, v)
    level, flags = _UNKNOWN, _FILLED
    if away > tolerance:
        flags |= _OVERLAY if away > _FAR * tolerance else _SUSPECT
    elif not np.isnan(position):
        level = int(position * TOP_LEVEL + 0.5)
        flags |= _CLIPPED if position <= coldest or position >= hottest else 0
        flags |= _SUSPECT if y < _INK or y > 255 - _INK else 0
    return flags << _FLAG_SHIFT | level


@_inlined
def _luma(picture: np.ndarray, row: int, column: int) -> int:
    row, column = min(max(row, 0), picture.shape[0] - 1), min(max(column, 0), picture.shape[1] - 1)
    r, c = np.uintp(row), np.uintp(column)
    return (77 * picture[r, c, 0] + 150 * picture[r, c, 1] + 29 * picture[r, c, 2]) >> 8


@_compiled
def _is_stroke(picture: np.ndarray, row: int, column: int, down: int, right: int) -> bool:
    """Whether a drawn line runs through the pixel, at right angles to (down, right).

    It is longer than wide, and both its edges are sharper than a thermal camera's optics allow.
    """
    ink = np.int64(_luma(picture, row, column))
    before = ink - np.int64(_luma(picture, row - _REACH * down, column - _REACH * right))
    after = ink - np.int64(_luma(picture, row + _REACH * down, column + _REACH * right))
    if before * after <= 0 or min(abs(before), abs(after)) < _CONTRAST:
        return False
    first = _sharp_edge(picture, row, column, -down, -right, before)
    last = _sharp_edge(picture, row, column, down, right, after)
    if not (first and last):
        return False
    length = 1
    for way in (-1, 1):
        for step in range(1, 2 * _REACH + 1):
            r, c = row + way * step * right, column + way * step * down
            here = np.int64(_luma(picture, r, c))
            one = here - np.int64(_luma(picture, r - first * down, c - first * right))
            other = here - np.int64(_luma(picture, r + last * down, c + last * right))
            if min(one / before, other / after) < 0.4:
                break
            length += 1
    return length > first + last


@_compiled
def _sharp_edge(
    picture: np.ndarray, row: int, column: int, down: int, right: int, contrast: int
) -> int:
    """How many pixels away most of `contrast` is lost in a single step; 0 if nowhere."""
    previous = np.int64(_luma(picture, row, column))
    for step in range(1, _REACH + 1):
        here = np.int64(_luma(picture, row + step * down, column + step * right))
        if (previous - here) / contrast > 0.55:
            return step
        previous = here
    return 0


@_compiled
def decode(
    picture: np.ndarray,
    table: np.ndarray,
    segments: np.ndarray,
    limits: tuple[float, ...],
    temperatures: np.ndarray,
    out: np.ndarray,
    flags: np.ndarray,
) -> None:
    """Fill `out` with each pixel's entry of `temperatures`, and `flags` with 1 where clipped."""
    rows, columns = out.shape
    codes = np.empty(columns, np.uint16)
    doubtful = np.empty(rows, np.bool_)
    for row in range(rows):
        line, values, marks = picture[row].reshape(-1), out[row], flags[row]
        for x in range(np.uintp(columns)):
            at = np.uintp(3) * x
            colour = np.uintp(line[at] << 16 | line[at + np.uintp(1)] << 8 | line[at + np.uintp(2)])
            code = table[colour]
            if code == 0:
                code = table[colour] = np.uint16(_encode(segments, limits, np.intp(colour)))
            codes[x] = code
            values[x] = temperatures[np.uintp(code & _UNKNOWN)]
        seen = 0
        for x in range(np.uintp(columns)):
            marks[x] = codes[x] >> _FLAG_SHIFT
            seen |= marks[x]
        doubtful[row] = seen & (_SUSPECT | _OVERLAY)
    for row in range(rows):
        if doubtful[row]:
            _hide_overlays(picture, row, flags[row], out)
    for row in range(rows):
        values, marks = out[row], flags[row]
        for x in range(np.uintp(columns)):
            marks[x] &= _CLIPPED if values[x] == values[x] else 0


@_compiled
def _hide_overlays(picture: np.ndarray, row: int, marks: np.ndarray, out: np.ndarray) -> None:
    for x in range(len(marks)):
        if marks[x] & _OVERLAY or (
            marks[x] & _SUSPECT
            and (_is_stroke(picture, row, x, 0, 1) or _is_stroke(picture, row, x, 1, 0))
        ):
            top, left = max(row - _HALO, 0), max(x - _HALO, 0)
            out[top : row + _HALO + 1, left : x + _HALO + 1] = np.nan
