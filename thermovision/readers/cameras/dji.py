"""DJI's radiometric JPEG, whose conversion to temperature DJI keeps to itself."""

from pathlib import Path
from typing import BinaryIO

from thermovision.core.progress import Progress
from thermovision.readers.cameras import jpeg
from thermovision.readers.cameras.pictures import read_picture
from thermovision.readers.contract import Reader, Recording
from thermovision.readers.faults import Unsupported
from thermovision.readers.settings import CameraSettings

_COUNTS = 0xE3  # the segments that hold them


def _recognises(file: BinaryIO) -> bool:
    header = jpeg.segments(file)
    has_counts = any(segment.marker == _COUNTS for segment in header)
    return has_counts and jpeg.jpeg_exif(file, header).get("Make", "").startswith("DJI")


def _read(path: Path, settings: CameraSettings, progress: Progress) -> Recording:
    if settings.has_scale:
        return read_picture(path, settings, progress)
    raise Unsupported(
        None,
        "It is a DJI radiometric JPEG, whose temperatures only DJI's own software can read.",
        "Export it as a float TIFF or a CSV file with a tool built on the DJI Thermal SDK, and "
        "open that.",
    )


DJI = Reader("DJI radiometric JPEG (colours only)", _recognises, _read)
