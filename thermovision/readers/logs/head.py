"""The separator and the layout of delimited text, from its first lines."""

import csv
import re
from dataclasses import dataclass
from functools import cached_property

from thermovision.readers.logs.cells import (
    Kind,
    kind_of,
)
from thermovision.readers.logs.layout import (
    Row,
    TableLayout,
    find_layout,
)
from thermovision.readers.logs.settings import LogSettings
from thermovision.readers.logs.sheet import check_table

SEPARATORS = {"tab": "\t", ";": ";", "|": "|", ",": ",", "space": " "}  # the surest first
_HEAD_LINES = (120, 2000)  # the second try is for a long preamble
HEAD_SIZE = 1 << 20


@dataclass(frozen=True)
class Head:
    """A text's first lines, understood."""

    separator: str  # a key of SEPARATORS
    lines: list[str]
    rows: list[Row]
    layout: TableLayout

    @cached_property
    def is_table(self) -> bool:
        """Whether the numbers are rows of readings, rather than a preamble's settings."""
        kinds = self.layout.kinds
        below = [row for row in self.rows[self.layout.first :] if "".join(row).strip()]
        count = sum(map(self.layout.holds_readings, below))
        is_labelled = kinds[0] is Kind.TEXT and not re.search(r"\d", below[0][0]) and len(kinds) < 3
        above = self.rows[self.layout.first - 1] if self.layout.first else []
        is_headed = self.separator != "space" and len(kinds) <= len(above) and Kind.STAMP in kinds
        is_wordy = len(kinds) < 2 * kinds.count(Kind.TEXT) - 1 and not is_headed
        return count >= max(2, len(below) / 3) and not is_labelled and not is_wordy


def find_head(text: str, settings: LogSettings) -> Head | None:
    """By the separator that leaves the least that is neither a number nor a time."""
    start = text[:HEAD_SIZE]
    names = [name for name, mark in SEPARATORS.items() if mark in start] or ["tab"]
    if settings.decimal == "," and '"' not in start:
        names = [name for name in names if name != ","] or ["tab"]
    for count in _HEAD_LINES:
        lines = start.split("\n", count)[:count]
        heads = []
        for name in [settings.separator] if settings.separator else names:
            rows = [split_line(line, name) for line in lines]
            check_table(1, max(map(len, rows)))
            if layout := find_layout(rows):
                heads.append(Head(name, lines, rows, layout))
        ranked = sorted(heads, key=_unexplained)
        if len(lines) < count or (ranked and ranked[0].is_table):
            break
    return ranked[0] if ranked else None


def _unexplained(head: Head) -> tuple[bool, bool, int]:
    """What ranks the separators: last, how many characters of a usual row are words."""
    kinds, rows = head.layout.kinds, head.rows[head.layout.first :]
    usual = next((row for row in rows if tuple(map(kind_of, row[: len(kinds)])) == kinds), rows[0])
    words = (cell for cell, kind in zip(usual, kinds, strict=False) if kind is Kind.TEXT)
    # Parting "deg F" or "Run 2" at the space explains nothing.
    letters = (re.sub(r"(?<=[^\W\d]) \d+$|\s", "", cell.strip()) for cell in words)
    return not head.is_table, len(kinds) == 1, sum(map(len, letters))


def split_line(line: str, separator: str) -> Row:
    if separator == "space":
        return [cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+', line)]
    try:
        return next(csv.reader([line], delimiter=SEPARATORS[separator], skipinitialspace=True), [])
    except csv.Error:
        return [line]
