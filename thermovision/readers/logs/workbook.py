"""Workbooks (.xlsx, .xls, .ods). A sheet becomes delimited text, and is read as such."""

import io
import re
import zipfile
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from pathlib import Path

from thermovision.core.diagnostics import Diagnostic
from thermovision.core.errors import InputError
from thermovision.core.progress import Cancelled, Progress
from thermovision.readers.logs.head import find_head
from thermovision.readers.logs.settings import LogSettings
from thermovision.readers.logs.sheet import choose_sheet, too_large

MAX_UNPACKED = 512 << 20
MAX_SHEET_CELLS = 12_000_000
_ZIP_START = b"PK\x03\x04"
WORKBOOK_STARTS = (_ZIP_START, b"\xd0\xcf\x11\xe0")  # the second is .xls
_SIGNS = (b"xl/work", b"opendocument.spreadsheet", "Workbook".encode("utf-16-le"))
_DIRECTORY_REACH = 1 << 17  # a container lists its parts near one of its ends
_OPEN_DOCUMENT_TAG = re.compile(rb"<table:(?:covered-)?table(-row|-cell|)([\s/][^<>]*|)>")
_REPEATS = re.compile(rb"""-repeated=["'](\d+)""")
_FORMULA = re.compile(rb'<c r="([A-Z]+\d+)"([^<>]*)><f\b[^<>]*?(?:/>|>[^<]*</f>)(?:<v>([^<]*))?')
_CELL = re.compile(rb"""\sr=["']([A-Za-z]+)(\d+)["']""")


def is_workbook(path: Path) -> bool:
    """Unlike a camera's archive, or another program's compound file."""
    with path.open("rb") as stream:
        start = stream.read(_DIRECTORY_REACH)
        stream.seek(max(path.stat().st_size - _DIRECTORY_REACH, 0))
        ends = start + stream.read()
    return any(sign in ends for sign in _SIGNS)


def sheet_text(data: bytes, wanted: int | str | None, progress: Progress) -> tuple[str, str]:
    """The name of the sheet with the readings, and its cells between tabs."""
    from python_calamine import CalamineWorkbook

    def text_of(name: str) -> str:
        sheet = book.get_sheet_by_name(name)
        rows, columns = sheet.end or (0, 0)
        _check_cells((rows + 1) * (columns + 1))
        lines = []
        for row in sheet.to_python(False):
            progress.check()
            lines.append("\t".join(map(_text, row)) + "\n")
        return "".join(lines)

    try:
        if data.startswith(_ZIP_START):
            _check_archive(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = book.sheet_names if wanted is None else [choose_sheet(book.sheet_names, wanted)]
        texts = {name: text_of(name) for name in names}
    except (InputError, Cancelled, KeyboardInterrupt):
        raise
    except BaseException as error:  # a panic in calamine is not an Exception
        cause = "It is not a workbook that can be read: it may be damaged or have a password."
        raise InputError(None, cause, "Save it again, or export it as CSV.") from error
    tables = [name for name, text in texts.items() if _is_table(text)] or list(texts)[:1]
    name = choose_sheet(tables, None)
    return name, texts[name]


def uncalculated(data: bytes) -> list[Diagnostic]:
    """A warning if formulas have no stored value, or only the 0 that some libraries write."""
    if not data.startswith(_ZIP_START):
        return []
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        sheets = (archive.read(name) for name in archive.namelist() if "/worksheets/" in name)
        formulas = [found for each in sheets if b"<f" in each for found in _FORMULA.findall(each)]
    all_zero = len(formulas) > 2 and all(value == b"0" for _, _, value in formulas)
    empty = [cell for cell, kind, value in formulas if all_zero or not (value or b'"str"' in kind)]
    if not empty:
        return []
    text = (
        f"Formulas have no calculated value in {len(empty)} cells, from {empty[0].decode()} on. "
        "Open the workbook in a spreadsheet program, recalculate it and save it."
    )
    return [Diagnostic(text, "formulas_not_calculated", "serious")]


def _is_table(text: str) -> bool:
    head = find_head(text, LogSettings())
    return head is not None and head.is_table


def _check_archive(data: bytes) -> None:
    """Before calamine, which takes memory for the whole rectangle up to a sheet's farthest cell."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED:
            raise too_large(f"It unpacks to more than the limit of {MAX_UNPACKED >> 20} MB.")
        for member in archive.infolist():
            content = archive.read(member)  # which also finds a size that lies
            span = _open_document_span if member.filename == "content.xml" else _excel_span
            _check_cells(span(content))


def _excel_span(content: bytes) -> int:
    rows = columns = 0
    for cell in _CELL.finditer(content):
        rows = max(rows, int(cell[2]))
        columns = max(columns, _column_number(cell[1]))
    return rows * columns


def _open_document_span(content: bytes) -> int:
    """Of all its sheets together. Rows and cells say how often they are repeated."""
    total = rows = columns = row = column = 0
    for tag in _OPEN_DOCUMENT_TAG.finditer(content):
        repeats = int(found[1]) if (found := _REPEATS.search(tag[2])) else 1
        if tag[1] == b"-row":
            row, column = row + repeats, 0
        elif tag[1] == b"-cell":
            column += repeats
            if b"value" in tag[2] or b"formula" in tag[2]:
                rows, columns = row, max(columns, column)
        else:
            total, rows, columns, row = total + rows * columns, 0, 0, 0
    return total + rows * columns


@lru_cache(maxsize=1024)
def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(letters.upper()[::-1]))


def _check_cells(count: int) -> None:
    if count > MAX_SHEET_CELLS:
        raise too_large(f"A sheet spans {count:,} cells, and the limit is {MAX_SHEET_CELLS:,}.")


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, date) and cell.year == 1900:  # hh:mm:ss past 24 hours
        moment = cell if isinstance(cell, datetime) else datetime.combine(cell, time())
        cell = moment - datetime(1899, 12, 31 - (cell.month > 2))  # Excel's 1900 is a leap year
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(cell.total_seconds(), 3), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return " ".join(str(cell).replace('"', "").split())
