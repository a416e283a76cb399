"""The Ti55's lossless coding of an 8-bit picture: FELICS (Howard and Vitter, 1993)."""

from collections.abc import Callable
from functools import cache
from threading import Lock

import numpy as np
from numpy.typing import NDArray

from thermovision.readers.faults import Damaged

Bytes = NDArray[np.uint8]
_COMPILING = Lock()


def decode(stream: bytes, rows: int, columns: int) -> Bytes:
    pixels = np.empty(rows * columns, np.uint8)
    with _COMPILING:
        unpack = _compiled()
    bits = np.unpackbits(np.frombuffer(stream + bytes(8), np.uint8))
    if columns < 2 or not unpack(bits, 8 * len(stream), columns, pixels):
        raise Damaged("its infrared picture cannot be decoded")
    return pixels.reshape(rows, columns)


@cache
def _compiled() -> Callable[[Bytes, int, int, Bytes], bool]:
    from thermovision.core.compiling import kernel

    return kernel(_unpack)


def _unpack(bits: Bytes, end: int, columns: int, pixels: Bytes) -> bool:
    """Fills `pixels` from `bits[:end]`; False if they run out or give an impossible value.

    Compiled code checks no index, so `bits` must have 64 spare ones after `end`.
    """

    def number(start: int, length: int) -> int:
        value = 0
        for place in range(start, start + length):
            value = 2 * value + int(bits[place])
        return value

    costs = np.zeros((256, 8), np.int64)  # by the neighbours' difference: each Rice code's bits
    pixels[0], pixels[1] = number(0, 8), number(8, 8)
    at, column = 16, 1
    for i in range(2, len(pixels)):
        column = column + 1 if column + 1 < columns else 0
        if i < columns:
            first, second = int(pixels[i - 1]), int(pixels[i - 2])
        else:
            beside = i - 1 if column else i - columns + 1
            first, second = int(pixels[beside]), int(pixels[i - columns])
        low, high = min(first, second), max(first, second)
        at += 1
        if bits[at - 1] == 0:  # between the neighbours: a binary code, shorter in the middle
            choices, length = high - low + 1, 0
            while 2 << length <= choices:
                length += 1
            short = (2 << length) - choices
            code = number(at, length)
            at += length
            if code >= short:
                code = 2 * code + int(bits[at]) - short
                at += 1
            code += (choices - short % choices) // 2
            value = low + (code - choices if code >= choices else code)
        else:  # outside them: the Rice code that has been cheapest so far
            above, cost = bits[at], costs[high - low]
            length, zeros = 0, 0
            for option in range(1, 8):
                if cost[option] < cost[length]:
                    length = option
            while at + 1 + zeros < end and bits[at + 1 + zeros] == 0:
                zeros += 1
            at += zeros + 2
            code = (zeros << length) + number(at, length)
            at += length
            for option in range(8):
                cost[option] += (code >> option) + 1 + option
            value = high + 1 + code if above else low - 1 - code
        if at > end or not 0 <= value <= 255:
            return False
        pixels[i] = value
    return True
