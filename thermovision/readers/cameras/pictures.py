"""JPEG, PNG, BMP and WebP pictures: false colours, or in a 16-bit grey PNG counts."""

import io
import struct
from pathlib import Path
from typing import BinaryIO

import cv2
import numpy as np
from numpy.typing import NDArray

from thermovision.core.arrays import Rgb
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.progress import Progress
from thermovision.readers.cameras import jpeg
from thermovision.readers.cameras.binary import file_size, read_at, read_whole
from thermovision.readers.cameras.grids import grid_frames
from thermovision.readers.contract import Reader, Recording
from thermovision.readers.faults import UNUSED_PART, Damaged, Unsupported, check_shape
from thermovision.readers.settings import CameraSettings

_PNG = b"\x89PNG\r\n\x1a\n"
_HEAD = 30  # bytes, which hold the size of all but a JPEG
_BMP_HEADER_SIZES = (12, 40, 52, 56, 64, 108, 124)
STRETCHED = Diagnostic(
    "Its colour table only stretches the grey levels for display, and was not applied. Give the "
    "scale of the stored levels 0 and 255.",
    UNUSED_PART,
    setting="camera.scale",
)

cv2.utils.logging.setLogLevel(cv2.utils.logging.LOG_LEVEL_SILENT)  # damage is ours to report


def decode_picture(data: bytes) -> Rgb:
    """Pixels stay in their stored order, whatever rotation EXIF asks for."""
    return _decode(data, cv2.IMREAD_COLOR_RGB | cv2.IMREAD_IGNORE_ORIENTATION)


def decode_counts(data: bytes) -> NDArray:
    return _decode(data, cv2.IMREAD_UNCHANGED)


def is_display_stretch(colours: NDArray) -> bool:
    """Whether 256 colours are a grey ramp with a flat end, as ImageJ's contrast leaves them."""
    grey = colours[:, 0].astype(float)
    ramp = np.flatnonzero((grey > 0) & (grey < 255))
    if colours.shape != (256, 3) or np.ptp(colours, axis=1).any() or not 8 < len(ramp) < 250:
        return False
    line = np.polyval(np.polyfit(ramp, grey[ramp], 1), np.arange(256))
    return bool(grey[0] < grey[-1] and np.abs(np.clip(line, 0, 255) - grey).max() < 2.5)


def _stored_levels(path: Path) -> Rgb:
    import imageio.v3

    return np.dstack(3 * [imageio.v3.imread(read_whole(path), plugin="pillow", mode="P")])


def _has_stretched_table(path: Path, head: bytes) -> bool:
    is_indexed = head[24:26] == b"\x08\x03" if head.startswith(_PNG) else head[28] == 8
    if not is_indexed or not head.startswith((_PNG, b"BM")):
        return False
    from PIL import Image

    with Image.open(path, formats=("PNG", "BMP")) as image:
        table = image.getpalette() if image.mode == "P" else None
    return bool(table) and is_display_stretch(np.reshape(table or [], (-1, 3)))


def _decode(data: bytes, flags: int) -> NDArray:
    check_shape(*_shape(data[:_HEAD], jpeg.segments(io.BytesIO(data))))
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
    if _is_webp(head):
        return _webp_shape(head)
    if segments and segments[-1].marker in jpeg.SIZE_MARKERS:
        return struct.unpack_from(">HH", segments[-1].start, 1)
    raise Damaged("its picture has no size")


def _is_webp(head: bytes) -> bool:
    return head.startswith(b"RIFF") and head.startswith(b"WEBP", 8)


def _webp_shape(head: bytes) -> tuple[int, int]:
    if head.startswith(b"VP8 ", 12):  # lossy
        columns, rows = struct.unpack_from("<2H", head, 26)
        return rows & 0x3FFF, columns & 0x3FFF
    if head.startswith(b"VP8L", 12):  # lossless
        (bits,) = struct.unpack_from("<I", head, 21)
        return (bits >> 14 & 0x3FFF) + 1, (bits & 0x3FFF) + 1
    if head[20] & 2:
        raise Unsupported(None, "It is an animated WebP.", "Save it as a GIF or an .mp4.")
    return int.from_bytes(head[27:30], "little") + 1, int.from_bytes(head[24:27], "little") + 1


def _recognises(file: BinaryIO) -> bool:
    head = file.read(18)
    is_bmp = head.startswith(b"BM") and int.from_bytes(head[14:], "little") in _BMP_HEADER_SIZES
    return is_bmp or _is_webp(head) or head.startswith((jpeg.START, _PNG))


def read_picture(path: Path, settings: CameraSettings, progress: Progress) -> Recording:
    with path.open("rb") as file:
        head, segments = read_at(file, 0, _HEAD), jpeg.segments(file)
        shape, tags = _shape(head, segments), {}
        if segments:
            _check_end(file, jpeg.END, segments[-1].offset)
            tags = jpeg.jpeg_exif(file, segments)
        elif head.startswith(_PNG):
            _check_end(file, b"IEND", 0)
            tags = _png_exif(file)
        elif _is_webp(head):
            tags = _webp_exif(file)
    holds_counts = head.startswith(_PNG) and head[24:26] == b"\x10\0"
    check_shape(*shape)
    is_stretched = _has_stretched_table(path, head)

    def picture(_: int) -> Rgb:
        return _stored_levels(path) if is_stretched else decode_picture(read_whole(path))

    return Recording(
        shape=shape,
        frame=grid_frames(lambda _: decode_counts(read_whole(path)), settings)
        if holds_counts
        else None,
        picture=None if holds_counts else picture,
        start=jpeg.exif_clock(tags),
        time_source="the EXIF stamps",
        info=jpeg.exif_camera(tags),
        warnings=(STRETCHED,) if is_stretched else (),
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


def _webp_exif(file: BinaryIO) -> dict[str, str]:
    offset = 12
    for _ in range(64):
        if offset + 8 > file_size(file):
            break
        kind, size = struct.unpack("<4sI", read_at(file, offset, 8))
        if kind == b"EXIF":
            return jpeg.exif_tags(read_at(file, offset + 8, size).removeprefix(b"Exif\0\0"))
        offset += 8 + size + size % 2
    return {}


PICTURE = Reader("Picture (JPEG, PNG, BMP, WebP)", _recognises, read_picture)
