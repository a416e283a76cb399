"""Tables as delimited text that a spreadsheet opens without running anything."""

import csv
import math
from collections.abc import Iterable
from typing import TextIO

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def write_rows(stream: TextIO, rows: Iterable[Iterable[object]], delimiter: str = ",") -> None:
    """Numbers keep ten significant digits, and a missing one is an empty cell."""
    writer = csv.writer(stream, delimiter=delimiter, lineterminator="\n")
    writer.writerows([_cell(cell) for cell in row] for row in rows)


def _cell(cell: object) -> str:
    if isinstance(cell, str):
        return f"'{cell}" if cell.startswith(_FORMULA_STARTS) else cell
    if cell is None:
        return ""
    number = float(cell)  # type: ignore[arg-type]
    return "" if math.isnan(number) else f"{number:z.10g}"
