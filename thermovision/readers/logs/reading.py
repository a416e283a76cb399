"""Opening a logger's file: its channels, in SI and °C, on one time axis."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from thermovision.core.arrays import Floats
from thermovision.core.errors import InputError, Question, naming
from thermovision.core.findings import Table
from thermovision.core.series import Log, Series
from thermovision.readers.logs.channels import measured, readings
from thermovision.readers.logs.continuity import rows_in_order
from thermovision.readers.logs.delimited import find_head, read_delimited
from thermovision.readers.logs.formats import as_text, read_bytes, read_sheet
from thermovision.readers.logs.labview import LVM_START, TDMS_START, read_tdms
from thermovision.readers.logs.settings import LogSettings
from thermovision.readers.logs.sheet import (
    Column,
    Indices,
    Sheet,
    check_size,
    name_lines,
    too_large,
)
from thermovision.readers.logs.timing import (
    Timing,
    count_of,
    find_timing,
    is_clock,
    is_regular,
    is_timer,
)
from thermovision.readers.logs.workbook import XLS_START, ZIP_START, is_workbook

_DEFAULTS = LogSettings()
_GLANCE = 1 << 16  # bytes
_NARROWEST_PICTURE = 32  # columns

# Channels that share their times.
Group = tuple[Timing, list[Column]]


def read_log(path: Path | str, settings: LogSettings = _DEFAULTS) -> Log:
    """Numeric times stay the log's own seconds; clock times count from the first row."""
    path = Path(path)
    with naming(path), np.errstate(over="ignore", invalid="ignore"):
        try:
            return _assemble(path, read_sheet(path, settings), settings)
        except MemoryError:
            raise too_large("There is not enough memory to read it.") from None


def _assemble(path: Path, sheet: Sheet, settings: LogSettings) -> Log:
    if not len(sheet.lines):
        raise InputError(None, "It holds no readings.", "Export the log again.")
    groups = _groups(sheet.columns, settings)
    warnings = list(sheet.warnings)
    channels: dict[int, Series] = {}
    for timing, columns in groups:
        rows = _timed_rows(timing, columns, sheet.lines, warnings)
        time, lines = timing.seconds[rows], sheet.lines[rows]
        for column in columns if time.size else []:
            texts = None if column.texts is None else column.texts[rows]
            kept = replace(column, values=column.values[rows], texts=texts)
            values, unit = readings(kept, lines, warnings)
            channels[column.number] = Series(time, values, column.label, unit)
    if all(np.isnan(channel.values).all() for channel in channels.values()):
        remedy = "Check its separator (--separator MARK) and its time column (--time COLUMN)."
        raise InputError(None, "It holds no readings beside its times.", remedy)

    time, channels = _on_one_axis(channels)
    timing, start = groups[0][0], sheet.start
    if timing.is_clock:
        start, time = timing.start(time[0]), np.round(time - time[0], 6)
    if len(time) > 2 and time[0] == time[-1]:
        remedy = "Name its time column (--time COLUMN), or give the interval (--interval SECONDS)."
        raise InputError(None, f"The time in {timing.source} never advances.", remedy)
    if np.count_nonzero(np.diff(time) == 0) > len(time) / 3:
        warnings.append(
            f"Many rows share their time in {timing.source}, which is too coarse for them. "
            "If they are evenly spaced, give the interval (--interval SECONDS)."
        )
    on_axis = {number: replace(channel, time=time) for number, channel in channels.items()}
    info = {**sheet.info, "time": timing.source}
    return Log(path, time, on_axis, start, info, tuple(dict.fromkeys(warnings)))


def _groups(columns: list[Column], settings: LogSettings) -> list[Group]:
    if all(column.time is not None for column in columns):
        return [
            (Timing(column.time, [], "the file's own timing"), [column])
            for column in columns
            if column.time is not None
        ]
    timing = find_timing(columns, settings)
    channels = measured(columns, timing.columns)
    # Channels of different rates each follow a time column of their own.
    axes = [column for column in columns if _is_alike(column, timing)]
    ends = [axis.number for axis in axes[1:]] + [columns[-1].number + 1]
    shares = [
        [channel for channel in channels if axis.number < channel.number < end]
        for axis, end in zip(axes, ends, strict=False)
    ]
    if len(axes) < 2 or settings.time or not all(shares) or channels[0] not in shares[0]:
        return [(timing, channels)]
    return [
        (find_timing([axis], settings), share) for axis, share in zip(axes, shares, strict=True)
    ]


def _is_alike(column: Column, timing: Timing) -> bool:
    return len(timing.columns) == 1 and (is_clock if timing.is_clock else is_timer)(column)


def _timed_rows(
    timing: Timing, columns: list[Column], lines: Indices, warnings: list[str]
) -> Indices | slice:
    rows, disorder = rows_in_order(timing.seconds, lines, timing.source)
    warnings += timing.warnings + disorder
    untimed = np.flatnonzero(~np.isfinite(timing.seconds))
    lost = untimed[np.any([np.isfinite(column.values[untimed]) for column in columns], axis=0)]
    if lost.size:
        warnings.append(f"Left out for having no time: {name_lines(lines[lost])}.")
    is_all = len(rows) == len(lines) and rows[0] == 0
    return slice(None) if is_all else rows  # which spares a copy of every column


def _on_one_axis(channels: dict[int, Series]) -> tuple[Floats, dict[int, Series]]:
    """Every channel's times together; a channel is missing at the times of the others."""
    axes = [channel.time for channel in channels.values()]
    if all(axis is axes[0] or np.array_equal(axis, axes[0]) for axis in axes):
        return axes[0], channels
    time = np.unique(np.concatenate(axes).round(9))
    check_size(len(time), len(channels))
    spread = {}
    for number, channel in channels.items():
        values = np.full(len(time), np.nan)
        values[np.searchsorted(time, np.round(channel.time, 9))] = channel.values
        spread[number] = replace(channel, time=time, values=values)
    return time, spread


def preview_log(path: Path | str, settings: LogSettings = _DEFAULTS, rows: int = 30) -> Table:
    """The cells as they stand, from a little above the readings, under their column numbers."""
    path = Path(path)
    with naming(path):
        data = read_bytes(path)
        try:
            cells = _first_cells(data, settings, rows)
        except Question as question:  # any sheet or encoding shows more than none
            anyhow = {"sheet": question.choices[0], "encoding": "latin-1"}[question.setting]
            cells = _first_cells(data, settings.changed(**{question.setting: anyhow}), rows)
    width = max(map(len, cells), default=0)
    headings = [str(number) for number in range(1, width + 1)]
    return Table(path.name, headings, [[*row, *[""] * (width - len(row))] for row in cells])


def _first_cells(data: bytes, settings: LogSettings, rows: int) -> list[list[str]]:
    if data.startswith(TDMS_START):
        columns = read_tdms(data, settings).columns
        shown = [(c.values if c.texts is None else c.texts)[: rows - 1] for c in columns]
        return [[c.name for c in columns], *([*map(str, row)] for row in zip(*shown, strict=True))]
    text, _ = as_text(data, settings)
    head = find_head(text, settings)
    if head is None:
        return [[line[:200]] for line in text.split("\n", rows)[:rows]]
    return head.rows[max(head.layout.first - rows // 3, 0) :][:rows]


def is_log(path: Path | str) -> bool:
    """By a glance at its start. A camera's grid of temperatures is not a log."""
    try:
        with Path(path).open("rb") as stream:
            start = stream.read(_GLANCE)
        if start.startswith((ZIP_START, XLS_START)):
            return is_workbook(Path(path))
        if start.startswith(TDMS_START):
            return True
        text, _ = as_text(start, _DEFAULTS)
        if text.startswith((LVM_START, "LOCATION,")):
            return True
        try:
            columns = read_delimited(text, _DEFAULTS).columns
        except Question:  # either mark will do for a glance
            columns = read_delimited(text, LogSettings(decimal=",")).columns
    except (InputError, OSError):
        return False
    if any(is_clock(column) or is_timer(column) for column in columns):
        return True
    if columns[0].texts is not None and count_of(columns[0]) is not None:
        return True  # Frame 1, Frame 2, ...
    named = sum(any(map(str.isalpha, column.name)) for column in columns)
    regular = sum(map(is_regular, columns))
    is_narrow = len(columns) < _NARROWEST_PICTURE
    return 2 * named > len(columns) or (is_narrow and 0 < regular < len(columns))
