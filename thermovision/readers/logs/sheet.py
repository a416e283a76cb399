"""What every format gives: columns of cells, before their time and units are worked out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime

import numpy as np
from numpy.typing import NDArray

from thermovision.core.arrays import Floats
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.errors import InputError, Question, unknown_name

Texts = NDArray[np.object_]  # of str
Indices = NDArray[np.intp]

MAX_BYTES = 256 << 20  # of a text file or a TDMS file
MAX_ROWS = 10_000_000
MAX_COLUMNS = 4096
MAX_CELLS = 50_000_000


@dataclass(frozen=True, eq=False)
class Column:
    number: int  # in the file, from 1
    name: str  # "" if it has none
    unit: str  # as the file spells it
    values: Floats  # NaN where the cell is no number
    texts: Texts | None = None  # the cells that are no number, and "" for the rest
    time: Floats | None = None  # s, if it has times of its own

    @property
    def label(self) -> str:
        return self.name or f"column {self.number}"

    @property
    def has_numbers(self) -> bool:
        return not (np.isnan(self.values[:100]).all() and np.isnan(self.values).all())

    @property
    def is_text(self) -> bool:
        return self.texts is not None and not self.has_numbers

    def lies_within(self, low: float, high: float) -> bool:
        """Whether it has numbers, and all are at least `low` and below `high`."""
        return self.has_numbers and bool(
            low <= np.nanmin(self.values) <= np.nanmax(self.values) < high
        )

    def rows(self, chosen: Indices | slice) -> "Column":
        texts = None if self.texts is None else self.texts[chosen]
        return replace(self, values=self.values[chosen], texts=texts)


@dataclass(frozen=True, eq=False)
class LogSheet:
    columns: list[Column]
    lines: Indices  # each row's line in the file, from 1
    info: Mapping[str, str]
    warnings: list[str] = field(default_factory=list)
    start: datetime | None = None
    outside: Sequence[tuple[int, list[str]]] = ()  # the other lines but headings, with their cells


def check_table(rows: int, columns: int) -> None:
    for count, limit, what in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (rows * columns, MAX_CELLS, "cells"),
    ):
        if count > limit:
            raise too_large(f"It has {count:,} {what}, and the limit is {limit:,}.")


def too_large(cause: str) -> InputError:
    return InputError(None, cause, "Split the log, or export fewer channels.")


def name_lines(lines: Indices) -> str:
    """As in "line 7" or "12 lines (the first is line 7)"."""
    first = f"line {lines.min()}"
    return first if len(lines) == 1 else f"{len(lines)} lines (the first is {first})"


def left_out(reason: str, lines: Indices) -> Diagnostic:
    """The warning that those lines are not read."""
    return Diagnostic(
        f"Left out for {reason}: {name_lines(lines)}.", "rows_left_out", subject=reason
    )


def choose_sheet(names: list[str], wanted: int | str | None) -> str:
    """The one of a workbook's sheets, or a TDMS file's groups, that is named or numbered."""
    if wanted is None and len(names) > 1:
        cause = f"It has several sheets of readings: {', '.join(names)}."
        raise Question(None, cause, "Choose the sheet (--sheet NAME).", "sheet", names)
    key = str(1 if wanted is None else wanted)
    numbered = {str(number): name for number, name in enumerate(names, 1)}
    if key not in names and key not in numbered:
        raise unknown_name(None, "sheet", key, names)
    return key if key in names else numbered[key]
