"""The compiled loops that turn a picture into temperatures. They release the GIL.

A colour's code is its level along the palette, with flags above it. Codes are kept in a table of
all 2²⁴ colours that is filled as colours turn up. Threads may share a table: they can only ever
write the same code to the same place.
"""

from typing import Any

import numpy as np
from numba import njit

from thermovision.calibration.colour.space import TO_SPACE

TOP_LEVEL = 4080  # 16 to each of a palette's 255 steps
LEVELS = 4096
_UNKNOWN = LEVELS - 1
_FLAG_SHIFT = 12
_CLIPPED, _SUSPECT, _OVERLAY, _FILLED = 1, 2, 4, 8  # of a colour
_MARKED, _WHITE, _NEAR_WHITE = 1, 2, 4  # of a block of pixels

_FAR = 3.5  # in tolerances: no smear at an edge of the scene gets so far from the palette
_INK = 35  # levels from pure white or black
_HALO = 2  # pixels that compression spoils round an overlay
_BLOCK = 8  # pixels; JPEG ripples through the whole block that holds a sharp line
_RIPPLE = 5  # levels of luma
_PRINT = 16  # levels of luma; only print is so rough
_REACH = 5  # pixels from a stroke's middle to its background
_BORDER = 2 * _REACH
_CONTRAST = 24  # least luma between a stroke and its background

_FAST = {"error_model": "numpy", "fastmath": {"contract", "reassoc", "nsz"}}
_compiled = njit(cache=True, nogil=True, **_FAST)
# The helpers allocate nothing, so they need not count references, which would cost more than they.
_called = njit(_nrt=False, **_FAST)
_inlined = njit(_nrt=False, forceinline=True, **_FAST)


@_inlined
def _foot(segments: np.ndarray, i: int, y: float, u: float, v: float) -> tuple[Any, Any]:
    """How far along segment `i` its nearest point is, and the squared distance to that."""
    y, u, v = y - segments[0, i], u - segments[1, i], v - segments[2, i]
    dy, du, dv = segments[3, i], segments[4, i], segments[5, i]
    along = (y * dy + u * du + v * dv) * segments[6, i]
    along = min(max(along, np.float32(0)), np.float32(1))
    y, u, v = y - along * dy, u - along * du, v - along * dv
    return along, y * y + u * u + v * v


@_called
def _project(segments: np.ndarray, y: float, u: float, v: float) -> tuple[float, float]:
    # Distance and index share one integer, because its minimum vectorises and an argmin does not.
    best = np.int32(2**31 - 1)
    for i in range(segments.shape[1]):
        squared = min(_foot(segments, i, y, u, v)[1], np.float32(8000))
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


@_called
def _encode(
    segments: np.ndarray, limits: tuple[float, ...], red: int, green: int, blue: int
) -> int:
    tolerance, coldest, hottest = limits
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


@_compiled
def decode(
    picture: np.ndarray,
    table: np.ndarray,
    segments: np.ndarray,
    limits: tuple[float, ...],
    temperatures: np.ndarray,
    covered: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """Each pixel's entry of `temperatures`, NaN on overlays and `covered`; and 1 where clipped."""
    rows, columns = picture.shape[:2]
    out, flags = np.empty((rows, columns), np.float32), np.empty((rows, columns), np.uint8)
    luma = np.empty((rows + 2 * _BORDER, columns + 2 * _BORDER), np.uint8)
    places, codes = np.empty(columns, np.uint32), np.empty(columns, np.uint16)
    for row in range(rows):
        line, values, marks = picture[row].reshape(-1), out[row], flags[row]
        _scan(line, places, luma[row + _BORDER])
        x = _look_up(table, places, temperatures, values, codes, 0)
        while x < columns:
            red, green, blue = picture[row, x, 0], picture[row, x, 1], picture[row, x, 2]
            table[places[x]] = _encode(segments, limits, red, green, blue)
            x = _look_up(table, places, temperatures, values, codes, x)
        for x in range(columns):
            marks[x] = codes[x] >> _FLAG_SHIFT
    for row in range(_BORDER):
        for x in range(luma.shape[1]):
            luma[row, x], luma[-1 - row, x] = luma[_BORDER, x], luma[-1 - _BORDER, x]
    for x, y, width, height in covered:
        out[y : y + height, x : x + width] = np.nan
        flags[y : y + height, x : x + width] = 0
    _hide_overlays(luma, out, flags)
    return out, flags


@_called
def _look_up(
    table: np.ndarray,
    places: np.ndarray,
    temperatures: np.ndarray,
    values: np.ndarray,
    codes: np.ndarray,
    start: int,
) -> int:
    """Fill a row's `values` and `codes` from `start`, up to the first colour that is new."""
    for x in range(np.uintp(start), np.uintp(len(places))):  # unsigned: no check of the sign
        code = table[places[x]]
        if code == 0:
            return int(np.intp(x))
        codes[x], values[x] = code, temperatures[np.uint32(code & _UNKNOWN)]
    return len(places)


@_inlined
def _scan(line: np.ndarray, places: np.ndarray, luma: np.ndarray) -> None:
    """One row's places in the table, and its luma with a border."""
    for x in range(np.uintp(len(places))):
        at = np.uintp(3) * x
        red, green, blue = line[at], line[at + np.uintp(1)], line[at + np.uintp(2)]
        places[x] = _place(red, green, blue)
        luma[x + np.uintp(_BORDER)] = np.uint16(77 * red + 150 * green + 29 * blue) >> 8
    for x in range(_BORDER):
        luma[x], luma[-1 - x] = luma[_BORDER], luma[-1 - _BORDER]


@_inlined
def _place(red: int, green: int, blue: int) -> int:
    """A colour's place in the table. Like colours lie together, on few pages of memory."""
    brick = (red & 240) << 16 | (green & 240) << 12 | (blue & 240) << 8
    return brick | (red & 15) << 8 | (green & 15) << 4 | blue & 15


@_compiled
def _hide_overlays(luma: np.ndarray, out: np.ndarray, flags: np.ndarray) -> None:
    """Make overlays and their halos unknown, and leave 1 in `flags` only where clipped."""
    rows, columns = out.shape
    flat, stride = luma.reshape(-1), luma.shape[1]
    chosen = np.zeros(-(-columns // 8), np.uint64)  # so that eight pixels are passed over at once
    chosen_pixels = chosen.view(np.uint8)
    blocks = np.zeros((rows // _BLOCK + 1, columns // _BLOCK + 1), np.uint8)
    for row in range(rows):
        start, marks = (row + _BORDER) * stride + _BORDER, flags[row]
        for x in range(np.uintp(columns)):
            at = start + np.intp(x)
            ridge = _is_ridge(flat, at, 1) | _is_ridge(flat, at, stride)
            chosen_pixels[x] = marks[x] & (_OVERLAY | (_SUSPECT if ridge else 0))
            marks[x] &= _CLIPPED
        for group in range(len(chosen)):
            for x in range(8 * group, 8 * group + 8 if chosen[group] else 0):
                if chosen_pixels[x] and (
                    chosen_pixels[x] & _OVERLAY
                    or _is_stroke(flat, start + x, 1, stride)
                    or _is_stroke(flat, start + x, stride, 1)
                ):
                    _hide(out, flags, row, x, _HALO)
                    white = flat[start + x] > 255 - _INK // 2
                    _mark_blocks(blocks, row // _BLOCK, x // _BLOCK, white)
    for i in range(blocks.shape[0]):
        for j in range(blocks.shape[1]):
            if blocks[i, j] & _MARKED:
                _hide_rough(luma, out, flags, i, j, _RIPPLE, 0)
            if blocks[i, j] & _NEAR_WHITE:
                _hide_rough(luma, out, flags, i, j, _PRINT, _HALO)


@_called
def _mark_blocks(blocks: np.ndarray, i: int, j: int, white: bool) -> None:
    """White is often on the palette, and only the straight parts of print are strokes."""
    blocks[i, j] |= _MARKED
    if white and not blocks[i, j] & _WHITE:
        blocks[i, j] |= _WHITE
        for near_i in range(max(i - 2, 0), min(i + 3, blocks.shape[0])):
            for near_j in range(max(j - 2, 0), min(j + 3, blocks.shape[1])):
                blocks[near_i, near_j] |= _NEAR_WHITE


@_called
def _hide_rough(
    luma: np.ndarray, out: np.ndarray, flags: np.ndarray, i: int, j: int, limit: int, halo: int
) -> None:
    """Hide the pixels of block i, j that are `limit` off the mean of their neighbours."""
    for row in range(i * _BLOCK, min((i + 1) * _BLOCK, out.shape[0])):
        for x in range(j * _BLOCK, min((j + 1) * _BLOCK, out.shape[1])):
            r, c = row + _BORDER, x + _BORDER
            around = np.int64(luma[r - 1, c] + luma[r + 1, c] + luma[r, c - 1] + luma[r, c + 1])
            if abs(4 * np.int64(luma[r, c]) - around) > 4 * limit:
                _hide(out, flags, row, x, halo)


@_inlined
def _hide(out: np.ndarray, flags: np.ndarray, row: int, column: int, halo: int) -> None:
    for y in range(max(row - halo, 0), min(row + halo + 1, out.shape[0])):
        for x in range(max(column - halo, 0), min(column + halo + 1, out.shape[1])):
            out[y, x] = np.nan
            flags[y, x] &= ~_CLIPPED


@_inlined
def _above(luma: np.ndarray, at: int, offset: int) -> int:
    """By how much a pixel is brighter than the one at `offset` from it."""
    return np.int16(luma[np.uintp(at)] - np.int16(luma[np.uintp(at + offset)]))  # type: ignore[return-value]


@_inlined
def _is_ridge(luma: np.ndarray, at: int, across: int) -> bool:
    """Whether a pixel is much brighter, or much darker, than the background on both sides."""
    before, after = _above(luma, at, -_REACH * across), _above(luma, at, _REACH * across)
    return (min(before, after) >= _CONTRAST) | (max(before, after) <= -_CONTRAST)


@_inlined
def _is_stroke(luma: np.ndarray, at: int, across: int, along: int) -> bool:
    """Whether a drawn line runs through the pixel.

    It is longer than wide, and both its edges are sharper than a thermal camera's optics allow.
    """
    if not _is_ridge(luma, at, across):
        return False
    before, after = _above(luma, at, -_REACH * across), _above(luma, at, _REACH * across)
    first, last = _sharp_edge(luma, at, -across, before), _sharp_edge(luma, at, across, after)
    if first == 0 or last == 0:
        return False
    length = 1
    for way in (-along, along):
        for step in range(1, _BORDER + 1):
            here = at + step * way
            one, other = _above(luma, here, -first * across), _above(luma, here, last * across)
            if one * before < 0.4 * before**2 or other * after < 0.4 * after**2:
                break
            length += 1
    return length > first + last


@_inlined
def _sharp_edge(luma: np.ndarray, at: int, way: int, contrast: int) -> int:
    """How many pixels away most of `contrast` is lost in a single step; 0 if nowhere."""
    for step in range(_REACH):
        if _above(luma, at + step * way, way) * contrast > 0.6 * contrast**2:
            return step + 1
    return 0
