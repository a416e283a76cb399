"""Opening a logger's file: its channels, in SI and °C, on one time axis."""

from dataclasses import replace
from datetime import timedelta, timezone
from pathlib import Path

import numpy as np

from thermovision.core.arrays import Floats
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.errors import InputError, Question, naming
from thermovision.core.findings import Table
from thermovision.core.progress import SILENT, Progress
from thermovision.core.series import Log, Series, find_column
from thermovision.readers.logs.audit import audited
from thermovision.readers.logs.channels import readings
from thermovision.readers.logs.continuity import rows_in_order
from thermovision.readers.logs.formats import as_text, read_bytes, read_sheet, read_text
from thermovision.readers.logs.grouping import Group, find_groups
from thermovision.readers.logs.head import find_head
from thermovision.readers.logs.labview import LVM_START, TDMS_START, read_tdms
from thermovision.readers.logs.monitor import with_stamps_apart
from thermovision.readers.logs.roles import (
    NARROWEST_PICTURE,
    count_of,
    is_clock,
    is_picture,
    is_regular,
    is_timer,
)
from thermovision.readers.logs.settings import ChannelSettings, LogSettings
from thermovision.readers.logs.sheet import (
    Indices,
    LogSheet,
    check_table,
    left_out,
    too_large,
)
from thermovision.readers.logs.timing import GIVE_TIME
from thermovision.readers.logs.workbook import WORKBOOK_STARTS, is_workbook
from thermovision.readers.logs.zones import find_zone

_DEFAULTS = LogSettings()
_AS_WRITTEN = ChannelSettings()
_GLANCE = 1 << 16  # bytes


def read_log(
    path: Path | str, settings: LogSettings = _DEFAULTS, progress: Progress = SILENT
) -> Log:
    """Numeric times stay the log's own seconds; clock times count from the first row."""
    path = Path(path)
    with naming(path), np.errstate(over="ignore", invalid="ignore"):
        try:
            sheet = read_sheet(path, settings, progress.part(0, 0.8))
            return _assemble(path, sheet, settings, progress)
        except MemoryError:
            raise too_large("There is not enough memory to read it.") from None


def _assemble(path: Path, sheet: LogSheet, settings: LogSettings, progress: Progress) -> Log:
    if not len(sheet.lines):
        raise InputError(None, "It holds no readings.", "Export the log again.")
    groups = find_groups(sheet, settings, progress)
    warnings = list(sheet.warnings)
    channels: dict[int, Series] = {}
    names = {column.number: column.label for group in groups for column in group.channels}
    given = {find_column(names, key): each for key, each in settings.channels.items()}
    for group in groups:
        rows = _timed_rows(group, settings.segment, warnings)
        time, lines = group.timing.seconds[rows], group.lines[rows]
        for column in group.channels if time.size else []:
            progress.check()
            own = given.get(column.number, _AS_WRITTEN)
            values, unit = readings(column.rows(rows), lines, own, warnings)
            channels[column.number] = Series(time, values, column.label, unit)
    if all(np.isnan(channel.values).all() for channel in channels.values()):
        remedy = "Check its separator (--separator MARK) and its time column (--time COLUMN)."
        cause = " ".join(["It holds no readings beside its times.", *sheet.warnings[:1]])
        raise InputError(None, cause, remedy)

    time, channels = _on_one_axis(channels, warnings)
    timing, start = groups[0].timing, sheet.start
    if timing.is_clock:
        start, time = timing.start(time[0]), np.round(time - time[0], 6)
    if start and settings.time_zone:
        zone = find_zone(settings.time_zone)
        start = start.astimezone(zone) if start.tzinfo else start.replace(tzinfo=zone)
        start = start.astimezone(timezone(start.utcoffset() or timedelta()))  # so that sums hold
    if len(time) > 2 and time[0] == time[-1]:
        raise InputError(None, f"The time in {timing.source} never advances.", GIVE_TIME)
    if np.count_nonzero(np.diff(time) == 0) > len(time) / 3:
        text = (
            f"Many rows share their time in {timing.source}, which is too coarse for them. "
            "If they are evenly spaced, give the interval (--interval SECONDS)."
        )
        warnings.append(Diagnostic(text, "coarse_times", setting="contact.interval"))
    on_axis = {number: replace(channel, time=time) for number, channel in channels.items()}
    info = {**sheet.info, "time": timing.source}
    log = Log(path, time, on_axis, start, info, tuple(dict.fromkeys(warnings)))
    return audited(log, sheet, groups, settings)


def _timed_rows(group: Group, segment: int | None, warnings: list[str]) -> Indices | slice:
    timing, columns, lines = group.timing, group.channels, group.lines
    rows, disorder = rows_in_order(timing.seconds, lines, timing.source, segment)
    warnings += timing.warnings + disorder
    untimed = np.flatnonzero(~np.isfinite(timing.seconds))
    lost = untimed[np.any([np.isfinite(column.values[untimed]) for column in columns], axis=0)]
    if lost.size:
        warnings.append(left_out("having no time", lines[lost]))
    is_all = len(rows) == len(lines) and rows[0] == 0
    return slice(None) if is_all else rows  # which spares a copy of every column


def _on_one_axis(
    channels: dict[int, Series], warnings: list[str]
) -> tuple[Floats, dict[int, Series]]:
    """Every channel's times together; a channel is missing at the times of the others."""
    axes = [channel.time for channel in channels.values()]
    if all(axis is axes[0] or np.array_equal(axis, axes[0]) for axis in axes):
        return axes[0], channels
    time = np.unique(np.concatenate(axes).round(9))
    check_table(len(time), len(channels))
    spread = {}
    for number, channel in channels.items():
        values = np.full(len(time), np.nan)
        known = channel.known()
        values[np.searchsorted(time, np.round(known.time, 9))] = known.values
        if lost := len(known.time) - np.count_nonzero(np.isfinite(values)):
            text = f'"{channel.name}" has several readings at one time, of which the last is kept.'
            warnings.append(
                Diagnostic(f"{text} Left out: {lost}.", "same_time", subject=channel.name)
            )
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
    head = find_head(with_stamps_apart(text, settings), settings)
    if head is None:
        return [[line[:200]] for line in text.split("\n", rows)[:rows]]
    return head.rows[max(head.layout.first - rows // 3, 0) :][:rows]


def is_log(path: Path | str) -> bool:
    """By a glance at its start. A camera's grid of temperatures is not a log."""
    try:
        with Path(path).open("rb") as stream:
            start = stream.read(_GLANCE)
        if start.startswith(WORKBOOK_STARTS):
            return is_workbook(Path(path))
        if start.startswith(TDMS_START):
            return True
        text, _ = as_text(start, _DEFAULTS)
        if text.startswith((LVM_START, "LOCATION,")):
            return True
        try:
            columns = read_text(text, _DEFAULTS, SILENT).columns
        except Question:  # either mark will do for a glance
            columns = read_text(text, LogSettings(decimal=","), SILENT).columns
    except (InputError, OSError):
        return False
    if not columns or is_picture(columns):
        return False
    if any(column.time is not None or is_clock(column) or is_timer(column) for column in columns):
        return True
    if columns[0].texts is not None and count_of(columns[0]) is not None:
        return True  # Frame 1, Frame 2, ...
    named = sum(any(map(str.isalpha, column.name)) for column in columns)
    regular = sum(map(is_regular, columns))
    is_narrow = len(columns) < NARROWEST_PICTURE
    return 2 * named > len(columns) or (is_narrow and 0 < regular < len(columns))
