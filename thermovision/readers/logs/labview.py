"""LabVIEW's measurement files: text (.lvm) and binary (.tdms)."""

import io
import logging
import re
from collections import Counter
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any

import numpy as np

from thermovision.core.arrays import Floats
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.errors import InputError
from thermovision.core.progress import Progress
from thermovision.readers.logs.delimited import read_body
from thermovision.readers.logs.head import SEPARATORS, find_head
from thermovision.readers.logs.headings import split_heading
from thermovision.readers.logs.settings import LogSettings
from thermovision.readers.logs.sheet import Column, Indices, LogSheet, check_table, choose_sheet

LVM_START = "LabVIEW Measurement"
TDMS_START = b"TDSm"
_SEGMENT = re.compile(r"^Channels[\t,].*?^X_Value[^\n]*\n", re.MULTILINE | re.DOTALL)
_SPECIAL = re.compile(r"\*{3}Start_Special\*{3}.*?\*{3}End_Special\*{3}[^\n]*\n", re.DOTALL)
_DAMAGED = "Export it again from LabVIEW."

Header = dict[str, list[str]]  # the cells of each line, by its first


def read_lvm(text: str, settings: LogSettings, progress: Progress) -> LogSheet:
    """Each segment has a header that gives its channels' units, first time and time step."""
    separator = "," if text.startswith(f"{LVM_START},") else "tab"
    text = _SPECIAL.sub("", text)
    segments = list(_SEGMENT.finditer(text))
    ends = [segment.start() for segment in segments[1:]] + [len(text)]
    bodies = [
        re.sub(r"(?m)^[\t, ]*\n", "", text[segment.end() : end] + "\n")
        for segment, end in zip(segments, ends, strict=False)
    ]
    body = "".join(bodies)
    head = find_head(body, LogSettings.parse({"separator": separator}))
    if head is None:
        raise InputError(None, "It holds no readings.", _DAMAGED)
    headers = [_header(segment[0], SEPARATORS[separator]) for segment in segments]
    first = headers[0]
    _check_alike(headers)
    headings = [
        (name, unit or _cell(first, "Y_Unit_Label", index))
        for index, (name, unit) in enumerate(map(split_heading, first["X_Value"]))
    ]
    decimal = re.search(r"^Decimal_Separator\t([.,])", text, re.MULTILINE)
    head = replace(head, layout=replace(head.layout, first=0))
    mark = settings.decimal or (decimal[1] if decimal else None)
    sheet = read_body(body[:-1], head, headings, mark, [], progress)

    counts = [body.count("\n") for body in bodies]
    columns, origin = [], sheet.columns[0]
    for column in sheet.columns:
        if column.name == "X_Value":
            origin = column
        elif column.name != "Comment":
            time = _lvm_times(headers, counts, column.number - 1, sheet.lines - 1, origin.values)
            columns.append(replace(column, time=np.where(np.isnan(column.values), np.nan, time)))
    lines = sheet.lines + text.count("\n", 0, segments[0].end())
    return LogSheet(columns, lines, {"format": "LabVIEW LVM"}, sheet.warnings, _started(first, 1))


def _header(text: str, mark: str) -> Header:
    rows = (line.split(mark) for line in text.split("\n"))
    return {"X_Value": []} | {row[0]: row for row in rows}


def _check_alike(headers: list[Header]) -> None:
    for number, header in enumerate(headers, 1):
        if any(header.get(key) != headers[0].get(key) for key in ("X_Value", "Y_Unit_Label")):
            cause = f"Its segment {number} has other channels or units than the first."
            raise InputError(None, cause, "Save each kind of segment to a file of its own.")


def _cell(header: Header, key: str, index: int) -> str:
    row = header.get(key, [])
    return row[index].strip() if 0 < index < len(row) else ""


def _number(header: Header, key: str, index: int) -> float:
    try:
        return float(_cell(header, key, index).replace(",", "."))
    except ValueError:
        raise InputError(None, f"A header of it has no number for {key}.", _DAMAGED) from None


def _started(header: Header, index: int) -> datetime | None:
    stamp = f"{_cell(header, 'Date', index).replace('/', '-')} {_cell(header, 'Time', index)}"
    try:
        return datetime.fromisoformat(stamp)
    except ValueError:
        return None


def _lvm_times(
    headers: list[Header], counts: list[int], index: int, rows: Indices, logged: Floats
) -> Floats:
    """The X column's times, or else the headers'. A segment that starts again follows its clock."""
    segment = np.repeat(np.arange(len(counts)), counts)[rows]
    if np.isnan(logged).all():
        origins, steps = (
            np.array([_number(header, key, index) for header in headers])
            for key in ("X0", "Delta_X")
        )
        logged = origins[segment] + steps[segment] * (rows - np.cumsum([0, *counts])[segment])
    known = logged[np.isfinite(logged)]
    starts = [_started(header, index) for header in headers]
    if (np.diff(known) > 0).all() or starts[0] is None:
        return logged
    delays = [(start - starts[0]).total_seconds() if start else np.nan for start in starts]
    return logged + np.array(delays)[segment]


def read_tdms(data: bytes, settings: LogSettings) -> LogSheet:
    """Waveforms from every group, or else the columns of one."""
    from nptdms import TdmsFile
    from nptdms.log import log_manager

    log_manager.set_level(logging.ERROR)  # what it would print becomes a warning below
    try:
        with TdmsFile.open(io.BytesIO(data)) as file, np.errstate(all="ignore"):
            sheet = _tdms_sheet(_tdms_channels(file, settings))
            if file.file_status.incomplete_final_segment:
                text = "It is cut off. The readings before the cut are kept."
                sheet.warnings.append(Diagnostic(text, "cut_off"))
            return sheet
    except InputError:
        raise
    except Exception as error:  # nptdms raises whatever a damaged file leads it to
        raise InputError(None, "It is a damaged TDMS file.", _DAMAGED) from error


def _tdms_channels(file: Any, settings: LogSettings) -> list[Any]:
    groups = {
        group.name: channels
        for group in file.groups()
        if (channels := [c for c in group.channels() if len(c) and c.dtype.kind in "fiuM"])
    }
    channels = [channel for group in groups.values() for channel in group]
    if settings.sheet is not None or not all("wf_increment" in c.properties for c in channels):
        channels = groups[choose_sheet(list(groups), settings.sheet)]
    if not channels:
        raise InputError(None, "It holds no readings.", _DAMAGED)
    check_table(max(map(len, channels)), len(channels))
    return channels


def _tdms_sheet(channels: list[Any]) -> LogSheet:
    rows = max(map(len, channels))
    are_waveforms = all("wf_increment" in channel.properties for channel in channels)
    starts = [channel.properties.get("wf_start_time") for channel in channels]
    start = min(starts) if all(isinstance(one, np.datetime64) for one in starts) else None
    columns, uses = [], Counter(channel.name for channel in channels)
    for number, (channel, started) in enumerate(zip(channels, starts, strict=True), 1):
        properties, data = channel.properties, channel[:]
        is_shared = uses[channel.name] > 1
        name, unit = split_heading(f"{channel.group_name} " * is_shared + channel.name)
        column = Column(
            number, name, str(properties.get("unit_string", unit)), np.full(rows, np.nan)
        )
        if data.dtype.kind == "M":
            texts = np.full(rows, "", dtype=object)
            texts[: len(data)] = np.datetime_as_string(data, "us", "UTC")
            column = replace(column, texts=texts)
        else:
            column.values[: len(data)] = data
        if are_waveforms:
            delay = 0.0 if start is None else (started - start) / np.timedelta64(1, "s")
            first, steps = delay + properties.get("wf_start_offset", 0.0), np.arange(rows)
            time = np.where(steps < len(data), first + properties["wf_increment"] * steps, np.nan)
            column = replace(column, time=time)
        columns.append(column)
    clock = None if start is None else start.astype("M8[us]").item()
    dated = clock.replace(tzinfo=UTC) if isinstance(clock, datetime) and clock.year > 1904 else None
    return LogSheet(columns, np.arange(1, rows + 1), {"format": "LabVIEW TDMS"}, start=dated)
