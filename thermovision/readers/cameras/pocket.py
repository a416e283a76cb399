"""The JPEGs of small cameras that keep plain temperatures: InfiRay's P2 Pro, and HTI's."""

import re
import struct
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from thermovision.core.arrays import ZERO_CELSIUS
from thermovision.core.progress import Progress
from thermovision.readers.cameras import jpeg
from thermovision.readers.cameras.binary import (
    file_size,
    read_array,
    read_at,
    read_whole,
    text_field,
)
from thermovision.readers.cameras.grids import grid_frames
from thermovision.readers.cameras.pictures import decode_picture, read_picture
from thermovision.readers.contract import Reader, Recording
from thermovision.readers.faults import Damaged, check_shape, unverified
from thermovision.readers.settings import CameraSettings

_DESCRIPTION, _BLOCKS = 0xE2, 0xE3  # InfiRay's segments
_HTI_CLOCK = re.compile(rb"\d{4}/\d\d/\d\d-\d\d:\d\d:\d\d")
_HTI_TAIL = 256  # bytes
_COMPARE = "Compare one temperature with the camera's."
_HTI_UNVERIFIED = unverified(
    "HTI's JPEG is known from one HT-04D file only, whose hottest pixels are 2 K above its printed "
    f"readings. {_COMPARE}"
)


def _description(header: list[jpeg.Segment]) -> jpeg.Segment | None:
    return next((s for s in header if (s.marker, s.start[4:]) == (_DESCRIPTION, b"IJPE")), None)


def _read_infiray(path: Path, settings: CameraSettings, progress: Progress) -> Recording:
    picture = read_picture(path, settings, progress)
    with path.open("rb") as file:
        header = jpeg.segments(file)
        description = _description(header)
        assert description
        sizes = read_at(file, description.offset + 0x20, 32)
    start, size, columns = struct.unpack("<Q8xQ2xH4x", sizes)
    rows, columns = check_shape(size // (2 * columns), columns)
    if 2 * rows * columns != size or start + size > sum(
        s.size for s in header if s.marker == _BLOCKS
    ):
        raise Damaged("its temperatures are not of their stated size")
    is_turned = (picture.shape[0] > picture.shape[1]) != (rows > columns)

    def counts(_: int) -> NDArray:
        with path.open("rb") as file:
            blocks = jpeg.joined(file, header, _BLOCKS)
        stored = np.frombuffer(blocks, "<u2", rows * columns, start).reshape(rows, columns)
        return np.rot90(stored, -1) if is_turned else stored

    scale = CameraSettings(kelvin_per_count=1 / 64, count_zero=-ZERO_CELSIUS)
    return replace(
        picture,
        shape=(columns, rows) if is_turned else (rows, columns),
        frame=grid_frames(counts, scale),
        info={"Camera": "InfiRay", **picture.info},
        warnings=(unverified(f"InfiRay's JPEG is known from one P2 Pro file only. {_COMPARE}"),),
    )


def _is_hti(file: BinaryIO) -> bool:
    if file.read(3) != jpeg.START:
        return False
    tail = read_at(file, file_size(file) - _HTI_TAIL, _HTI_TAIL)
    return not tail.endswith(jpeg.END) and _HTI_CLOCK.search(tail, 44) is not None


def _read_hti(path: Path, settings: CameraSettings, progress: Progress) -> Recording:
    """Two JPEGs, then 0.1 °C and grey levels, each after its size; model, firmware and time."""
    data = read_whole(path)
    clock = _HTI_CLOCK.search(data, len(data) - _HTI_TAIL + 44)
    assert clock
    model = clock.start() - 40
    for end in re.finditer(jpeg.END + b"(?=....)", data, re.DOTALL):
        columns, rows = struct.unpack_from("<2H", data, end.end())
        start = end.end() + 4
        if model - start - 3 * rows * columns in (4, 8):
            break
    else:
        raise Damaged("its temperatures are not of their stated size")
    photo = data.index(jpeg.END + jpeg.START) + 2
    scale = CameraSettings(kelvin_per_count=0.1, count_zero=0)
    return replace(
        read_picture(path, settings, progress),
        shape=(rows, columns),
        frame=grid_frames(lambda _: read_array(path, start, (rows, columns), "<i2"), scale),
        photo=lambda _: decode_picture(read_whole(path)[photo:]),
        start=_hti_clock(clock[0]),
        time_source="the frames' own stamps",
        info={"Camera": f"HTI {text_field(data[model : model + 20])}"},
        warnings=(_HTI_UNVERIFIED,),
    )


def _hti_clock(text: bytes) -> datetime | None:
    try:
        return datetime.strptime(text.decode(), "%Y/%m/%d-%H:%M:%S")
    except ValueError:  # a clock that was never set
        return None


INFIRAY_JPEG = Reader(
    "InfiRay JPEG", lambda file: _description(jpeg.segments(file)) is not None, _read_infiray
)
HTI = Reader("HTI JPEG", _is_hti, _read_hti)
