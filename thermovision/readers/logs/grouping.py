"""Which channels share their times: all of them, those of one rate, or those of one name."""

from dataclasses import dataclass, replace
from itertools import pairwise

from thermovision.core.progress import Progress
from thermovision.readers.logs.channels import measured, named_apart
from thermovision.readers.logs.headings import names_time
from thermovision.readers.logs.roles import is_clock, is_timer, rises
from thermovision.readers.logs.settings import LogSettings
from thermovision.readers.logs.sheet import Column, Indices, LogSheet
from thermovision.readers.logs.stacked import find_stack
from thermovision.readers.logs.timing import Timing, find_timing


@dataclass(frozen=True, eq=False)
class Group:
    timing: Timing
    channels: list[Column]
    lines: Indices  # each row's line in the file
    stacked: tuple[Column, ...] = ()  # the file's columns, if `channels` are parts of them

    @property
    def sources(self) -> set[int]:
        """The numbers of the file's columns that it was read from."""
        return {c.number for c in (*self.timing.columns, *(self.stacked or self.channels))}


def find_groups(sheet: LogSheet, settings: LogSettings, progress: Progress) -> list[Group]:
    if _keeps_own_times(sheet.columns, settings):
        return [
            Group(Timing(column.time, [], "the file's own timing"), [column], sheet.lines)
            for column in named_apart(sheet.columns)
            if column.time is not None and column.has_numbers
        ]
    if stack := find_stack(sheet.columns):
        return _unstacked(sheet, *stack, settings, progress)
    return _side_by_side(sheet, settings, progress)


def _keeps_own_times(columns: list[Column], settings: LogSettings) -> bool:
    """LabVIEW gives every channel a step, 1 s by default, even beside a channel of true times."""
    if any(column.time is None for column in columns):
        return False
    chosen = str(settings.time)
    is_set = settings.interval or any(chosen in (c.name, str(c.number)) for c in columns)
    has_timer = any(names_time(c.name) and is_timer(c) and rises(c.values) for c in columns)
    return not (is_set or has_timer)


def _unstacked(
    sheet: LogSheet,
    key: Column,
    rows: dict[str, Indices],
    settings: LogSettings,
    progress: Progress,
) -> list[Group]:
    """The channels are numbered as if each had a column of its own, after the time's."""
    groups: list[Group] = []
    number, whole = 2, find_timing(sheet.columns, settings, progress)
    for name, own in rows.items():
        columns = [column.rows(own) for column in sheet.columns if column is not key]
        if settings.interval:  # which is from one reading of a channel to its next
            timing = find_timing(columns, settings, progress)
        else:
            timing = replace(whole, seconds=whole.seconds[own])
        found = measured(columns, timing.columns, ())
        channels = [
            replace(channel, number=n, name=f"{name} {channel.label}" if found[1:] else name)
            for n, channel in enumerate(found, number)
        ]
        number += len(channels)
        groups.append(Group(timing, channels, sheet.lines[own], (key, *found)))
    return groups


def _side_by_side(sheet: LogSheet, settings: LogSettings, progress: Progress) -> list[Group]:
    columns = sheet.columns
    timing = find_timing(columns, settings, progress)
    wanted = [f"column {key}" if key.isdecimal() else key for key in settings.channels]
    channels = measured(columns, timing.columns, wanted)
    # Channels of different rates each follow a time column of their own, or each precede one.
    axes = [column for column in columns if _is_alike(column, timing)]
    numbers = [axis.number for axis in axes]
    time_leads = bool(axes and channels) and numbers[0] < channels[0].number
    edges = [*numbers, columns[-1].number + 1] if time_leads else [0, *numbers]
    shares = [[c for c in channels if low < c.number < high] for low, high in pairwise(edges)]
    if len(axes) < 2 or settings.time or not all(shares) or channels[-1] not in shares[-1]:
        return [Group(timing, channels, sheet.lines)]
    return [
        Group(find_timing([axis], settings, progress), share, sheet.lines)
        for axis, share in zip(axes, shares, strict=True)
    ]


def _is_alike(column: Column, timing: Timing) -> bool:
    return len(timing.columns) == 1 and (is_clock if timing.is_clock else is_timer)(column)
