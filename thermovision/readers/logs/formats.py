"""A logger's file as a sheet, by the format that its content shows."""

import io
from dataclasses import replace
from pathlib import Path

from thermovision.core.errors import InputError
from thermovision.readers.logs.conventions import by_convention
from thermovision.readers.logs.delimited import read_delimited
from thermovision.readers.logs.labview import LVM_START, TDMS_START, read_lvm, read_tdms
from thermovision.readers.logs.settings import LogSettings
from thermovision.readers.logs.sheet import MAX_BYTES, Sheet, too_large
from thermovision.readers.logs.workbook import XLS_START, ZIP_START, sheet_text
from thermovision.readers.text import decode, find_encoding


def read_sheet(path: Path, settings: LogSettings) -> Sheet:
    data = read_bytes(path)
    if data.startswith(TDMS_START):
        return read_tdms(data, settings)
    text, info = as_text(data, settings)
    del data
    if text.startswith(LVM_START):
        sheet = read_lvm(text, settings)
    else:
        sheet = by_convention(text, read_delimited(text, settings))
    if "sheet" in info:  # whose separator and decimal mark are our own
        return replace(sheet, info=info)
    return replace(sheet, info=info | dict(sheet.info))


def read_bytes(path: Path) -> bytes:
    if path.is_dir():
        raise InputError(None, "It is a folder, not a log.", "Choose the logger's file in it.")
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


def as_text(data: bytes, settings: LogSettings) -> tuple[str, dict[str, str]]:
    """A text file's or a workbook's lines, ended by \\n, and how they were got."""
    if data.startswith((ZIP_START, XLS_START)):
        name, text = sheet_text(data, settings.sheet)
        return text, {"format": "workbook", "sheet": name}
    encoding = settings.encoding or find_encoding(data)
    text = decode(data, None, settings.encoding)
    if "\0" in text:  # looking first is much quicker than replacing
        text = text.replace("\0", "")
    if "\r" in text:
        text = io.IncrementalNewlineDecoder(None, translate=True).decode(text, final=True)
    return text, {"format": "delimited text", "encoding": encoding}
