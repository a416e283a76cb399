"""A logger's file as a sheet, by the format that its content shows."""

import re
from dataclasses import replace
from pathlib import Path

from thermovision.core.errors import InputError
from thermovision.core.progress import SILENT, Progress
from thermovision.readers.logs.conventions import by_convention
from thermovision.readers.logs.delimited import read_delimited
from thermovision.readers.logs.labview import LVM_START, TDMS_START, read_lvm, read_tdms
from thermovision.readers.logs.monitor import is_labelled, read_labelled, with_stamps_apart
from thermovision.readers.logs.settings import LogSettings
from thermovision.readers.logs.sheet import MAX_BYTES, LogSheet, too_large
from thermovision.readers.logs.workbook import WORKBOOK_STARTS, sheet_text, uncalculated
from thermovision.readers.text import (
    decode,
    find_encoding,
    with_cells_unwrapped,
    with_plain_line_ends,
)
from thermovision.readers.unreadable import refusal

_GLANCE = 1 << 16  # bytes
_DOCUMENTS = {  # text with numbers in it, that would pass for a table
    "an HTML or XML document": r"<(\?xml|!doctype|html|table|svg)\b",
    "a PDF, PostScript or RTF document": r"%PDF-|%!PS|\{\\rtf",
    "a JSON document": r'\{\s*\n\s*"|\[\s*[\[{]|\{\s*"[^"\n]*":\s*\[',
}


def read_sheet(path: Path, settings: LogSettings, progress: Progress) -> LogSheet:
    data = read_bytes(path)
    if data.startswith(TDMS_START):
        return read_tdms(data, settings)
    text, info = as_text(data, settings, progress)
    formulas = uncalculated(data)
    del data
    sheet = read_text(text, settings, progress)
    if "sheet" in info:  # whose separator and decimal mark are our own
        return replace(sheet, info=info, warnings=[*formulas, *sheet.warnings])
    return replace(sheet, info=info | dict(sheet.info))


def read_text(text: str, settings: LogSettings, progress: Progress) -> LogSheet:
    if text.startswith(LVM_START):
        return read_lvm(text, settings, progress)
    for kind, start in _DOCUMENTS.items():
        if re.match(start, text[:200].lstrip(), re.IGNORECASE):
            raise InputError(None, f"It is {kind}, not a table.", "Export the readings as CSV.")
    if is_labelled(text):
        return read_labelled(text, settings, progress)
    text = with_stamps_apart(text, settings)
    return by_convention(text, read_delimited(text, settings, progress))


def read_bytes(path: Path) -> bytes:
    if path.is_dir():
        raise InputError(None, "It is a folder, not a log.", "Choose the logger's file in it.")
    if path.is_file() and (error := refusal(path)):
        raise error
    too_long = too_large(f"It is larger than the limit of {MAX_BYTES >> 20} MB.")
    if path.stat().st_size > MAX_BYTES:
        raise too_long
    with path.open("rb") as stream:
        data = stream.read(MAX_BYTES + 1)  # a pipe has no size
    if len(data) > MAX_BYTES:
        raise too_long
    if not data:
        raise InputError(None, "It is empty.", "Export the log again.")
    return data


def as_text(
    data: bytes, settings: LogSettings, progress: Progress = SILENT
) -> tuple[str, dict[str, str]]:
    """A text file's or a workbook's lines, ended by \\n, and how they were got."""
    if data.startswith(WORKBOOK_STARTS):
        name, text = sheet_text(data, settings.sheet, progress)
        return text, {"format": "workbook", "sheet": name}
    encoding = settings.encoding or find_encoding(data)
    if encoding in ("utf-8", "cp1250", "cp1252") and _ends_lines_as_windows(data):
        data = data.replace(b"\r", b"")  # in a third of the time that the text would take
    text = decode(data, None, settings.encoding)
    if "\0" in text:  # looking first is much quicker than replacing
        text = text.replace("\0", "")
    text = with_cells_unwrapped(with_plain_line_ends(text))
    return text, {"format": "delimited text", "encoding": encoding}


def _ends_lines_as_windows(data: bytes) -> bool:
    """At both ends, since a log may have been pieced together."""
    ends = data[:_GLANCE].removesuffix(b"\r") + data[-_GLANCE:]
    return 0 < ends.count(b"\r") == ends.count(b"\r\n")
