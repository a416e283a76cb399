"""InfraTec's and Jenoptik's .irb: blocks, of which each image has its own table of temperatures."""

import struct
from datetime import datetime, timedelta
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np

from thermovision.core.arrays import ZERO_CELSIUS
from thermovision.core.progress import Progress
from thermovision.core.radiometry import Radiometry
from thermovision.core.sequence import Frame
from thermovision.readers.cameras.binary import file_size, read_array, read_at, text_field
from thermovision.readers.contract import Reader, Recording
from thermovision.readers.epoch import DAY
from thermovision.readers.faults import (
    Damaged,
    Unsupported,
    check_count,
    check_shape,
    cut_off,
    unverified,
)
from thermovision.readers.settings import CameraSettings

_BLOCK = struct.Struct("<I8x2I12x")  # type, offset, size
_IMAGE = 1
_TABLE, _PIXELS = 60, 1728  # offsets in an image
_DAY_0 = datetime(1899, 12, 30)
_EXPORT = "Export it from IRBIS as ASCII, one file a frame."


class _Image(NamedTuple):
    offset: int
    shape: tuple[int, int]
    emissivity: float
    camera: str
    days: float  # from `_DAY_0`, in local time


def _image(file: BinaryIO, offset: int) -> _Image:
    head = read_at(file, offset, _PIXELS)
    depth, compression, columns, rows, emissivity = struct.unpack_from("<4H16xf", head)
    if (depth, compression) != (2, 0):
        raise Unsupported(None, "It is an InfraTec file with compressed or 8-bit pixels.", _EXPORT)
    (days,) = struct.unpack_from("<d", head, 1624)
    return _Image(offset, check_shape(rows, columns), emissivity, text_field(head[1226:1238]), days)


def _read(path: Path, settings: CameraSettings, progress: Progress) -> Recording:
    with path.open("rb") as file:
        start, count = struct.unpack("<2I", read_at(file, 25, 8))
        check_count(count)
        blocks = list(_BLOCK.iter_unpack(read_at(file, start, count * _BLOCK.size)))
        stated = sorted({block[1:] for block in blocks if block[0] == _IMAGE})
        size = file_size(file)
        images = [_image(file, offset) for offset, length in stated if offset + length <= size]
    if not stated:
        raise Unsupported(None, "It is an InfraTec sequence in an unknown layout.", _EXPORT)
    if not images or any(image.shape != images[0].shape for image in images):
        raise Damaged("it ends too soon, or its frames are not of one size")
    first = images[0]

    @np.errstate(invalid="ignore")
    def frame(index: int, changes: Radiometry) -> Frame:
        offset = images[index].offset
        table = read_array(path, offset + _TABLE, (256,), "<f4")
        low, high = read_array(path, offset + 1176, (2,), "<f4")  # the calibrated range
        counts = read_array(path, offset + _PIXELS, first.shape, "<u2")
        used = table[counts.min() >> 8 : (counts.max() >> 8) + 2]
        if not (used[0] >= 0 and used[-1] < 1e4 and np.all(used[1:] >= used[:-1])):
            raise Damaged("its table of temperatures does not rise")
        kelvin = np.interp(counts / 256, np.arange(256), table).astype(np.float32)
        outside = (kelvin < low) | (kelvin > high)
        return Frame(kelvin - ZERO_CELSIUS, outside if low < high and outside.any() else None)

    untested = {
        "several frames": len(images) > 1,
        f"an emissivity of {first.emissivity:.3g}": first.emissivity != 1,
    }
    warnings = [
        unverified(f"InfraTec files with {case} are unverified: compare one with IRBIS.")
        for case, holds in untested.items()
        if holds
    ]
    unread = size - max(offset + length for _, offset, length in blocks)
    if unread > first.shape[0] * first.shape[1] / 2:
        text = f"Its last {unread:,} bytes, which may be further frames, were not read. {_EXPORT}"
        warnings.append(unverified(text, "serious"))
    days = np.array([image.days for image in images])
    is_dated = bool(np.all((days > 1) & (days < 1e5)))
    return Recording(
        shape=first.shape,
        count=len(images),
        frame=frame,
        start=_DAY_0 + timedelta(seconds=round(first.days * DAY, 3)) if is_dated else None,
        times=np.round((days - days[0]) * DAY, 5) if is_dated else None,
        info={"Camera": first.camera},
        warnings=(*cut_off(len(images), len(stated)), *warnings),
    )


INFRATEC = Reader("InfraTec .irb", lambda file: file.read(5) == b"\xffIRB\0", _read)
