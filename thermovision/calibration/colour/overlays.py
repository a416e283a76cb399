"""The compiled loops that find crosshairs and print, and make them unknown."""

import numpy as np

from thermovision.calibration.colour.lookup import BORDER, CLIPPED, OVERLAY, SUSPECT
from thermovision.core.compiling import inlined, kernel

_MARKED, _WHITE, _NEAR_WHITE = 1, 2, 4  # of a block of pixels

_WHITE_INK = 238  # luma
_HALO = 2  # pixels that compression spoils round an overlay
_BLOCK = 8  # pixels; JPEG ripples through the whole block that holds a sharp line
_RIPPLE = 5  # levels of luma
_PRINT = 16  # levels of luma; only print is so rough
_REACH = BORDER // 2  # pixels from a stroke's middle to its background
_CONTRAST = 24  # least luma between a stroke and its background


@kernel
def hide_overlays(
    luma: np.ndarray, covered: np.ndarray, out: np.ndarray, flags: np.ndarray
) -> None:
    """Makes the `covered` boxes, overlays and their halos unknown; leaves only `CLIPPED` flags."""
    rows, columns = out.shape
    for n in range(len(covered)):
        x, y, width, height = covered[n, 0], covered[n, 1], covered[n, 2], covered[n, 3]
        for row in range(y, min(y + height, rows)):
            for column in range(x, min(x + width, columns)):
                out[row, column], flags[row, column] = np.nan, 0
    flat, stride = luma.reshape(-1), luma.shape[1]
    chosen = np.zeros(-(-columns // 8), np.uint64)  # so that eight pixels are passed over at once
    chosen_pixels = chosen.view(np.uint8)
    blocks = np.zeros((rows // _BLOCK + 1, columns // _BLOCK + 1), np.uint8)
    for row in range(rows):
        start = (row + BORDER) * stride + BORDER
        if not _choose(flat, start, stride, flags[row], chosen_pixels):
            continue
        for group in range(len(chosen)):
            for x in range(8 * group, 8 * group + 8 if chosen[group] else 0):
                if chosen_pixels[x] and (
                    chosen_pixels[x] & OVERLAY or _is_on_stroke(flat, start + x, stride)
                ):
                    _hide(out, flags, row, x, np.intp(_HALO))
                    _mark_blocks(blocks, row // _BLOCK, x // _BLOCK, flat[start + x] > _WHITE_INK)
    for i in range(blocks.shape[0]):
        for j in range(blocks.shape[1]):
            for mark, limit, halo in ((_MARKED, _RIPPLE, 0), (_NEAR_WHITE, _PRINT, _HALO)):
                if blocks[i, j] & mark:
                    _hide_rough(luma, out, flags, i, j, limit, halo)


@inlined
def _choose(
    luma: np.ndarray, start: int, stride: int, flags: np.ndarray, chosen: np.ndarray
) -> bool:
    """Moves the flags of a row's overlays and suspect ridges to `chosen`; False if it has none."""
    found = np.uint8(0)
    for x in range(len(flags)):
        found = np.uint8(found | flags[x])
    if not found & (OVERLAY | SUSPECT):
        return False
    for x in range(np.uintp(len(flags))):
        at = start + np.intp(x)
        ridge = _is_ridge(luma, at, np.intp(1)) | _is_ridge(luma, at, stride)
        chosen[x] = flags[x] & (OVERLAY | (SUSPECT if ridge else 0))
        flags[x] &= CLIPPED
    return True


@inlined
def _mark_blocks(blocks: np.ndarray, i: int, j: int, white: bool) -> None:
    """White is often on the palette, and only the straight parts of print are strokes."""
    blocks[i, j] |= _MARKED
    if white and not blocks[i, j] & _WHITE:
        blocks[i, j] |= _WHITE
        for near_i in range(max(i - 2, 0), min(i + 3, blocks.shape[0])):
            for near_j in range(max(j - 2, 0), min(j + 3, blocks.shape[1])):
                blocks[near_i, near_j] |= _NEAR_WHITE


@inlined
def _hide_rough(
    luma: np.ndarray, out: np.ndarray, flags: np.ndarray, i: int, j: int, limit: int, halo: int
) -> None:
    """Hide the pixels of block i, j that are `limit` off the mean of their neighbours."""
    for row in range(i * _BLOCK, min((i + 1) * _BLOCK, out.shape[0])):
        for x in range(j * _BLOCK, min((j + 1) * _BLOCK, out.shape[1])):
            r, c = row + BORDER, x + BORDER
            around = np.int64(luma[r - 1, c] + luma[r + 1, c] + luma[r, c - 1] + luma[r, c + 1])
            if abs(4 * np.int64(luma[r, c]) - around) > 4 * limit:
                _hide(out, flags, row, x, halo)


@inlined
def _hide(out: np.ndarray, flags: np.ndarray, row: int, column: int, halo: int) -> None:
    for y in range(max(row - halo, 0), min(row + halo + 1, out.shape[0])):
        for x in range(max(column - halo, 0), min(column + halo + 1, out.shape[1])):
            out[y, x] = np.nan
            flags[y, x] &= ~CLIPPED


@inlined
def _above(luma: np.ndarray, at: int, offset: int) -> int:
    """By how much a pixel is brighter than the one at `offset` from it."""
    return np.int16(luma[np.uintp(at)] - np.int16(luma[np.uintp(at + offset)]))  # type: ignore[return-value]


@inlined
def _is_ridge(luma: np.ndarray, at: int, across: int) -> bool:
    """Whether a pixel is much brighter, or much darker, than the background on both sides."""
    before, after = _above(luma, at, -_REACH * across), _above(luma, at, _REACH * across)
    return (min(before, after) >= _CONTRAST) | (max(before, after) <= -_CONTRAST)


@inlined
def _is_on_stroke(luma: np.ndarray, at: int, stride: int) -> bool:
    for across in (1, stride):  # noqa: SIM110 (numba compiles no generator)
        if _is_stroke(luma, at, across, stride + 1 - across):
            return True
    return False


@inlined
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
        for step in range(1, BORDER + 1):
            here = at + step * way
            one, other = _above(luma, here, -first * across), _above(luma, here, last * across)
            if one * before < 0.4 * before**2 or other * after < 0.4 * after**2:
                break
            length += 1
    return length > first + last


@inlined
def _sharp_edge(luma: np.ndarray, at: int, way: int, contrast: int) -> int:
    """How many pixels away most of `contrast` is lost in a single step; 0 if nowhere."""
    for step in range(_REACH):
        if _above(luma, at + step * way, way) * contrast > 0.7 * contrast**2:
            return step + 1
    return 0
