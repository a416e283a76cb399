"""InfiRay .irg: a header, an 8-bit picture, 16-bit temperatures, then a photo."""

import struct
from pathlib import Path
from typing import BinaryIO

from thermovision.core.arrays import ZERO_CELSIUS
from thermovision.core.progress import Progress
from thermovision.readers.cameras.binary import file_size, read_array, read_at, read_whole
from thermovision.readers.cameras.grids import grid_frames
from thermovision.readers.cameras.pictures import decode_picture
from thermovision.readers.contract import Reader, Recording
from thermovision.readers.faults import Damaged
from thermovision.readers.settings import CameraSettings

_KELVIN_PER_COUNT = {b"\xca\xac": 1 / 16, b"\xba\xab": 0.1, b"\x04\xa0": 0.1}


def _recognises(file: BinaryIO) -> bool:
    head = file.read(4)
    return head[:2] in _KELVIN_PER_COUNT and head[2:] == b"\x80\0"


def _read(path: Path, settings: CameraSettings, progress: Progress) -> Recording:
    with path.open("rb") as file:
        mark, header, preview, rows, columns = struct.unpack("<2sHIHH", read_at(file, 0, 12))
        start, end = header + preview, header + preview + 2 * rows * columns
        if end > file_size(file):
            raise Damaged("it ends too soon")
    step = settings.kelvin_per_count or _KELVIN_PER_COUNT[mark]
    scale = settings.changed(kelvin_per_count=step, count_zero=-ZERO_CELSIUS)
    return Recording(
        shape=(rows, columns),
        frame=grid_frames(lambda _: read_array(path, start, (rows, columns), "<u2"), scale),
        photo=lambda _: decode_picture(read_whole(path)[end:]),
        info={"Camera": "InfiRay"},
        warnings=(
            f"InfiRay's scale, {step:g} K a count, is unverified: compare one temperature with "
            "the camera's. To change it, set kelvin_per_count (--kelvin-per-count K).",
        ),
    )


INFIRAY = Reader("InfiRay .irg", _recognises, _read)
