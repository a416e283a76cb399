"""InfiRay .irg: a header, an 8-bit picture, 16-bit temperatures, then a photo."""

import struct
from pathlib import Path
from typing import BinaryIO

from thermovision.core.arrays import ZERO_CELSIUS
from thermovision.core.progress import Progress
from thermovision.readers.cameras.binary import file_size, read_array, read_whole
from thermovision.readers.cameras.grids import grid_frames
from thermovision.readers.cameras.pictures import decode_picture
from thermovision.readers.contract import Reader, Recording
from thermovision.readers.faults import Damaged, unverified
from thermovision.readers.settings import CameraSettings

_SIXTEENTHS = b"\xca\xac"  # the C201's mark; the other kinds count in tenths of a kelvin
_MARKS = (_SIXTEENTHS, b"\xba\xab", b"\x04\xa0")
_HEADER = struct.Struct("<2sHI3H")  # mark, its size, the picture's size, rows, columns, variant


def _recognises(file: BinaryIO) -> bool:
    mark, _, preview, rows, columns, _ = _HEADER.unpack(file.read(_HEADER.size))
    return mark in _MARKS and preview == rows * columns


def _read(path: Path, settings: CameraSettings, progress: Progress) -> Recording:
    with path.open("rb") as file:
        mark, header, preview, rows, columns, variant = _HEADER.unpack(file.read(_HEADER.size))
        start, end = header + preview, header + preview + 2 * rows * columns
        if end > file_size(file):
            raise Damaged("it ends too soon")
    step = settings.kelvin_per_count or (1 / 16 if mark == _SIXTEENTHS and variant != 1 else 0.1)
    scale = settings.changed(kelvin_per_count=step, count_zero=-ZERO_CELSIUS)
    return Recording(
        shape=(rows, columns),
        frame=grid_frames(lambda _: read_array(path, start, (rows, columns), "<u2"), scale),
        photo=lambda _: decode_picture(read_whole(path)[end:]),
        info={"Camera": "InfiRay"},
        warnings=(
            unverified(
                f"InfiRay's scale, {step:g} K a count, is unverified: compare one temperature with "
                "the camera's. To change it, set kelvin_per_count (--kelvin-per-count K)."
            ),
        ),
    )


INFIRAY = Reader("InfiRay .irg", _recognises, _read)
