"""What a serial monitor shows: lines behind its own stamp, and readings like T1=21.5."""

import re
from collections import defaultdict

import numpy as np

from thermovision.calibration.units import find_unit
from thermovision.core.progress import Progress
from thermovision.readers.logs.cells import proven_marks, read_numbers
from thermovision.readers.logs.head import SEPARATORS, find_head
from thermovision.readers.logs.headings import split_heading
from thermovision.readers.logs.settings import LogSettings
from thermovision.readers.logs.sheet import LogSheet, check_table

_OWN_SEPARATOR = r"\t(?=[^\t\n]*?(?:\.\d+ ?, ?-?\d+\.|\d;)[^\t\n]*$)"  # as in 21.5,22.5 after a tab
_STAMP = re.compile(
    rf"^\[?((?:[\d./-]{{8,10}}[ T])?\d\d?:\d\d:[\d.:]+)(?: -> |\] ?|{_OWN_SEPARATOR})", re.MULTILINE
)
_STAMPED_WORDS = re.compile(rf"{_STAMP.pattern}(?!nan|inf|ovf)(?=[^\W\d])", re.MULTILINE)
_LEAD = re.compile(r"\s*\[?(\d(?:[\d./:T -]*\d)?(?: ?[AP]M)?)(?:\]| ->|[,;\s])\s*")
_READING = re.compile(  # the colon of 12:30 is no label's
    r"(?:=|: |(?<!\s\d)(?<!\s\d\d):)\s*"
    r"(\d\d?:\d\d:\d\d(?:\.\d+)?|[-+]?\d+(?:[.,]\d+)?(?:e[-+]?\d+)?|nan|inf|ovf)",
    re.IGNORECASE,
)
_LABEL = re.compile(r"[^\W\d][^,;\t|:=]{0,40}")
_BETWEEN = ' \t,;|"{}'
_MOST_OUTSIDE = 1000  # lines
_GLANCE = 1 << 16  # characters


def with_stamps_apart(text: str, settings: LogSettings) -> str:
    """A monitor's "12:00:01.250 -> " becomes a first column, with the lines' own separator."""
    start = text[:_GLANCE]
    if 2 * len(_STAMP.findall(start)) <= start.count("\n"):
        return text
    head = find_head(_STAMP.sub("", start), settings)
    mark = SEPARATORS[head.separator if head else "tab"]
    return _STAMP.sub(rf'"\1"{mark}', _STAMPED_WORDS.sub(f"time{mark}", text))


def is_labelled(text: str) -> bool:
    """Whether its lines label their readings. Unlike settings above a table, the labels recur."""
    lines = list(filter(None, text[:_GLANCE].split("\n")))[-60:]
    labelled = [cells for line in lines if (cells := _cells(line))]
    labels = [label for cells in labelled for label in cells if label]
    return 2 * len(labelled) > len(lines) and 2 * len(set(labels)) <= len(labels)


def read_labelled(text: str, settings: LogSettings, progress: Progress) -> LogSheet:
    """A row may take several lines: it ends where a label comes again, or the stamp changes."""
    check_table(text.count("\n"), 1)
    cells: dict[str, dict[int, str]] = defaultdict(dict)  # by label and row
    row: dict[str, str] = {}
    lines = []
    outside: list[tuple[int, list[str]]] = []
    every = text.split("\n")
    for number, line in enumerate(every, 1):
        if number % 1000 == 0:
            progress.update(number / len(every))
        found = _cells(line)
        if found and (not row or found.get("") != row.get("") or found.keys() & row.keys() - {""}):
            row = {}
            lines.append(number)
        if not found and line.strip() and len(outside) < _MOST_OUTSIDE:
            outside.append((number, re.split(r"[\s,;|]+", line[:200].strip())))
        row |= found
        for label, cell in found.items():
            cells[label][len(lines) - 1] = cell
    recurring = {label: own for label, own in cells.items() if len(own) > 1}  # and no greeting
    check_table(len(lines), len(recurring))
    usual = proven_marks(cell for own in recurring.values() for cell in list(own.values())[:100])
    columns = []
    for number, (label, own) in enumerate(recurring.items(), 1):
        texts = np.full(len(lines), "", dtype=object)
        texts[list(own)] = list(own.values())
        columns.append(read_numbers(number, *split_heading(label), texts, usual, settings.decimal))
    return LogSheet(columns, np.array(lines), {"format": "labelled readings"}, outside=outside)


def _cells(line: str) -> dict[str, str]:
    """Each reading with its unit, by its label, and under "" what leads the line; or none."""
    lead = _LEAD.match(line)
    label, *rest = _READING.split(line[lead.end() if lead else 0 : 4096].replace('"', ""))
    cells = {"": lead[1]} if lead and rest else {}
    for place, (reading, gap) in enumerate(zip(rest[::2], rest[1::2], strict=True), 1):
        label = label.strip(_BETWEEN)
        if not _LABEL.fullmatch(label):
            return {}
        name = f"{label} #{place}" if label in cells else label
        unit, label = _unit_and_label(gap, is_last=2 * place == len(rest))
        cells[name] = f"{reading} {unit}".strip()
    return {} if re.search(r"\d", label) else cells


def _unit_and_label(gap: str, is_last: bool) -> tuple[str, str]:
    """What stands between two readings: the first one's unit, if any, and the second's label."""
    found = re.match(r" ?((?i:deg\w* )?[^\s,;|]+)(.*)", gap)
    if found and find_unit(found[1]) and (is_last or found[2].strip(_BETWEEN)):
        return found[1], found[2]
    return "", gap
