"""Formats that are known but cannot be read, each with an export that can."""

import re
from pathlib import Path
from typing import BinaryIO

from thermovision.core.progress import Progress
from thermovision.readers.cameras import jpeg
from thermovision.readers.cameras.binary import file_size, read_at
from thermovision.readers.cameras.pictures import read_picture
from thermovision.readers.contract import Reader, Recording
from thermovision.readers.faults import Unsupported
from thermovision.readers.settings import CameraSettings

_FLIR = "Export it from FLIR's Research Studio or ResearchIR as float TIFF, CSV or MATLAB."
_FLUKE = "Export its frames from SmartView as text."
_AVIO = "Export its frames from InfReC Analyzer as CSV."
_OPTRIS = "an Optris recording of raw counts", "Export its frames from PIX Connect as CSV."
_HIKMICRO = (
    "a HIKMICRO radiometric JPEG, whose counts only the maker's software can convert",
    "Export its temperatures from HIKMICRO Analyzer as CSV, or read its colours by giving the "
    "scale (--scale LOW HIGH).",
)
_HEIF = "a HEIF or AVIF picture", "Save it as PNG."
# These have no published signature, so a binary file is known by its suffix.
_BY_SUFFIX = {
    ".ats": ("a FLIR .ats recording", _FLIR),
    ".sfmov": ("a FLIR .sfmov recording", _FLIR),
    ".ptw": ("a Cedip or FLIR .ptw recording", _FLIR),
    ".hcc": ("a Telops recording", "Export it from Reveal IR as float TIFF or MATLAB."),
    ".is3": ("a Fluke radiometric video", _FLUKE),
    ".vmt": ("a Testo radiometric video", "Export its frames from IRSoft as .bmt or a workbook."),
    ".xvi": ("a Xenics recording", "Export its frames from Xeneth as CSV or 16-bit TIFF."),
    ".hrv": ("a HIKMICRO radiometric video", "Export its frames from HIKMICRO Analyzer as CSV."),
    ".irx": ("an NEC or Avio thermograph", _AVIO),
    ".six": ("an NEC or Avio thermograph", _AVIO),
    ".svx": ("an NEC or Avio recording", _AVIO),
    ".ravi": _OPTRIS,
}
_HEIF_BRANDS = tuple(b"ftyp" + brand for brand in (b"heic", b"heix", b"mif1", b"avif"))
_HIKMICRO_BLOCK = re.compile(rb"HDRI.{10}\0\0..\0\0", re.DOTALL)  # its width and height follow
_LARGEST_JPEG = 2**25  # bytes


def _kind(file: BinaryIO) -> tuple[str, str] | None:
    """What the file is, and what to do."""
    head, size = file.read(4096), file_size(file)
    if head.startswith(_HEIF_BRANDS, 4):
        return _HEIF
    if head.startswith(jpeg.START):
        if read_at(file, size - 2, 2) == jpeg.END or size > _LARGEST_JPEG:
            return None
        return _HIKMICRO if _HIKMICRO_BLOCK.search(read_at(file, 0, size)) else None
    is_readable = head.startswith((b"FFF\0", b"\xff\xfe")) or b"\0" not in head
    return None if is_readable else _BY_SUFFIX.get(Path(file.name).suffix.lower())


def refusal(path: Path) -> Unsupported | None:
    """The error for a file of one of these formats."""
    with path.open("rb") as file:
        kind = _kind(file)
    return (
        Unsupported(path, f"It is {kind[0]}. Thermovision cannot read it.", kind[1])
        if kind
        else None
    )


def _read(path: Path, settings: CameraSettings, progress: Progress) -> Recording:
    with path.open("rb") as file:
        if settings.has_scale and _kind(file) is _HIKMICRO:
            return read_picture(path, settings, progress)
    raise refusal(path) or ValueError("it changed while it was read")


# It is named for the one thing that it opens.
UNREADABLE = Reader("HIKMICRO JPEG (colours only)", lambda file: _kind(file) is not None, _read)
