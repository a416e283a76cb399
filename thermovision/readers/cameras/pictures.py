"""JPEG, PNG and BMP pictures. A 16-bit grey PNG holds counts; all others hold false colours."""

import io
import struct
from pathlib import Path
from typing import BinaryIO

import cv2
import numpy as np
from numpy.typing import NDArray

from thermovision.core.arrays import Rgb
from thermovision.core.progress import Progress
from thermovision.readers.cameras import jpeg
from thermovision.readers.cameras.binary import file_size, read_at, read_whole
from thermovision.readers.cameras.grids import grid_frames
from thermovision.readers.contract import Reader, Recording
from thermovision.readers.faults import Damaged, check_shape
from thermovision.readers.settings import CameraSettings

_PNG = b"\x89PNG\r\n\x1a\n"
_BMP_HEADER_SIZES = (12, 40, 52, 56, 64, 108, 124)

cv2.utils.logging.setLogLevel(cv2.utils.logging.LOG_LEVEL_SILENT)  # damage is ours to report


def decode_picture(data: bytes) -> Rgb:
    """Pixels stay in their stored order, whatever rotation EXIF asks for."""
    return _decode(data, cv2.IMREAD_COLOR_RGB | cv2.IMREAD_IGNORE_ORIENTATION)


def decode_counts(data: bytes) -> NDArray:
    return _decode(data, cv2.IMREAD_UNCHANGED)


def _decode(data: bytes, flags: int) -> NDArray:
    check_shape(*_shape(data[:26], jpeg.segments(io.BytesIO(data))))
    pixels = cv2.imdecode(np.frombuffer(data, np.uint8), flags)
    if pixels is None:
        raise Damaged("its picture cannot be decoded")
    return pixels


def _shape(head: bytes, segments: list[jpeg.Segment]) -> tuple[int, int]:
    if head.startswith(_PNG):
        columns, rows = struct.unpack_from(">II", head, 16)
        return rows, columns
    if head.startswith(b"BM"):
        columns, rows = struct.unpack_from("<HH" if head[14] == 12 else "<ii", head, 18)
        return abs(rows), columns
    if segments and segments[-1].marker in jpeg.SIZE_MARKERS:
        return struct.unpack_from(">HH", segments[-1].start, 1)
    raise Damaged("its picture has no size")


def _recognises(file: BinaryIO) -> bool:
    head = file.read(18)
    is_bmp = head.startswith(b"BM") and int.from_bytes(head[14:], "little") in _BMP_HEADER_SIZES
    return is_bmp or head.startswith((jpeg.START, _PNG))


def read_picture(path: Path, settings: CameraSettings, progress: Progress) -> Recording:
    with path.open("rb") as file:
        head, segments = read_at(file, 0, 26), jpeg.segments(file)
        shape, tags = _shape(head, segments), {}
        if segments:
            _check_end(file, jpeg.END, segments[-1].offset)
            tags = jpeg.jpeg_exif(file, segments)
        elif head.startswith(_PNG):
            _check_end(file, b"IEND", 0)
            tags = _png_exif(file)
    holds_counts = head.startswith(_PNG) and head[24:26] == b"\x10\0"
    return Recording(
        shape=shape,
        frame=grid_frames(lambda _: decode_counts(read_whole(path)), settings)
        if holds_counts
        else None,
        picture=None if holds_counts else lambda _: decode_picture(read_whole(path)),
        start=jpeg.exif_clock(tags),
        time_source="the EXIF stamps",
        info=jpeg.exif_camera(tags),
    )


def _check_end(file: BinaryIO, mark: bytes, pixels: int) -> None:
    """A decoder would fill the missing part of a cut-off picture with grey."""
    size = file_size(file)
    # Some cameras append data of their own, so the mark need not be last.
    if mark not in read_at(file, size - 16, 16) and mark not in read_at(
        file, pixels, size - pixels
    ):
        raise Damaged("its picture ends too soon")


def _png_exif(file: BinaryIO) -> dict[str, str]:
    offset = len(_PNG)
    for _ in range(64):
        size, kind = struct.unpack(">I4s", read_at(file, offset, 8))
        if kind == b"eXIf":
            return jpeg.exif_tags(read_at(file, offset + 8, size))
        if kind == b"IDAT":
            break
        offset += size + 12
    return {}


PICTURE = Reader("Picture (JPEG, PNG, BMP)", _recognises, read_picture)
