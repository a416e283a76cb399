"""Formats that are known but cannot be read, each with an export that can."""

import io
import re
from pathlib import Path
from typing import BinaryIO

from thermovision.readers.faults import Unsupported

_FLIR = "Export it from FLIR's Research Studio or ResearchIR as float TIFF, CSV or MATLAB."
_FLUKE = "Export its frames from SmartView as text."
_AVIO = "Export its frames from InfReC Analyzer as CSV."
_OPTRIS = "an Optris recording of raw counts", "Export its frames from PIX Connect as CSV."
HIKMICRO = (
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
_JPEG_START, _JPEG_END = b"\xff\xd8\xff", b"\xff\xd9"
_LARGEST_JPEG = 2**25  # bytes


def known_format(file: BinaryIO) -> tuple[str, str] | None:
    """What the file is and what to do, if it is of one of these formats."""
    head, size = file.read(4096), file.seek(0, io.SEEK_END)
    if head.startswith(_HEIF_BRANDS, 4):
        return _HEIF
    if head.startswith(_JPEG_START):
        file.seek(size - 2)
        if file.read() == _JPEG_END or size > _LARGEST_JPEG:
            return None
        file.seek(0)
        return HIKMICRO if _HIKMICRO_BLOCK.search(file.read()) else None
    is_readable = head.startswith((b"FFF\0", b"\xff\xfe")) or b"\0" not in head
    return None if is_readable else _BY_SUFFIX.get(Path(file.name).suffix.lower())


def refusal(path: Path) -> Unsupported | None:
    """The error for a file of one of these formats."""
    with path.open("rb") as file:
        kind = known_format(file)
    return (
        Unsupported(path, f"It is {kind[0]}. Thermovision cannot read it.", kind[1])
        if kind
        else None
    )
