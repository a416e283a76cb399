"""What of a file is not in its log, and whether the log is plausible.

Each guess of the readers leaves something over if it is wrong: lines of readings outside the
table, a column that varies, a unit in the header. So the finished log is held against the file.
"""

import re
from collections.abc import Iterator

import numpy as np

from thermovision.calibration.units import find_unit, temperature_units
from thermovision.core.arrays import Floats
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.series import Log
from thermovision.readers.epoch import DAY, HOUR
from thermovision.readers.logs.cells import Kind, kind_of
from thermovision.readers.logs.channels import units_in
from thermovision.readers.logs.grouping import Group
from thermovision.readers.logs.roles import count_of, is_clock, is_picture, is_timer, rises
from thermovision.readers.logs.settings import LogSettings
from thermovision.readers.logs.sheet import Column, LogSheet, name_lines
from thermovision.readers.logs.timing import Timing

_SCALING = re.compile(
    r"\b(?:scal(?:e|ing)(?: factor)?|factor|multiplier|slope)\W{1,4}"
    r"(?![01](?:[.,]0+)?(?:e[-+]?0+)?(?![\d.e]|,\d))[-+]?\d",
    re.IGNORECASE,
)
_TIME_UNIT = re.compile(
    r"\btime\b.{0,20}\b(ms|msec|milliseconds?|min|minutes?|hours?)\W*$", re.IGNORECASE
)
_MULTIPLE = re.compile(r"(?<=[ (])x ?10+\b|[×*/] ?10+\b|\b10+ ?[x×*]")
_GIVE_UNIT = "give each channel's unit (--unit-of CHANNEL=UNIT)."
_LIKE_MILLISECONDS = 100  # a step of more whole seconds is usually whole minutes too
_USUAL_INTERVALS = (*range(1, 61), 120, 300, 600)  # s
_LONG_GAP = 1000  # usual intervals
_LEAP = 200.0  # K from one row to the next
_SAMPLE = 2000  # cells


def audited(log: Log, sheet: LogSheet, groups: list[Group], settings: LogSettings) -> Log:
    """`log`, with what was not used in its `info`, and a warning for each part that may matter."""
    used = {number for group in groups for number in group.sources}
    spare = [
        column
        for column in sheet.columns
        if column.number not in used
        and (column.has_numbers or (column.texts is not None and column.texts.any()))
        and not (used and units_in(column) is not None)
    ]
    unused = {
        "columns not used": ", ".join(column.label for column in spare),
        "lines outside the table": _spans([number for number, _ in sheet.outside]),
    }
    warnings = [
        *_lines_of_readings(sheet),
        *_further_headings(groups[0]),
        *_columns_of_readings(spare, groups[0]),
        *_header_fields(log, sheet, groups[0], settings),
        *_parts_of_headings(groups[0], settings),
        *_implausible_times(log, groups[0]),
        *_implausible_temperatures(log),
    ]
    if settings.time is None and not settings.interval and is_picture(sheet.columns):
        text = (
            f"Its {len(sheet.columns)} columns have no names of their own, so it may be a camera's "
            "pixels. If so, open it as thermographs; if not, name its time column (--time COLUMN)."
        )
        warnings.append(Diagnostic(text, "may_be_frames", "serious", setting="contact.time"))
    return log.noting({key: text for key, text in unused.items() if text}, warnings)


def _spans(numbers: list[int]) -> str:
    """As in "1 to 7, 52"."""
    runs = np.split(numbers, np.flatnonzero(np.diff(numbers) > 2) + 1) if numbers else []
    return ", ".join(f"{run[0]} to {run[-1]}" if len(run) > 1 else f"{run[0]}" for run in runs)


def _lines_of_readings(sheet: LogSheet) -> Iterator[Diagnostic]:
    def is_readings(cells: list[str]) -> bool:
        kinds = [kind_of(cell) for cell in cells if re.search(r"\w", cell)]
        return len(kinds) > 1 and Kind.NUMBER in kinds and Kind.TEXT not in kinds

    if lines := [number for number, cells in sheet.outside if is_readings(cells)]:
        text = (
            f"Numbers that do not fit its table are not read: {name_lines(np.array(lines))}. "
            "If they are readings, save them as a file of their own."
        )
        yield Diagnostic(text, "lines_not_read")


def _further_headings(group: Group) -> Iterator[Diagnostic]:
    """Words in place of a row's time and all its readings may head a table of other channels."""
    names = {column.name for column in group.channels}
    for row in np.flatnonzero(~np.isfinite(group.timing.seconds))[:_SAMPLE]:
        cells = ["" if column.texts is None else column.texts[row] for column in group.channels]
        words = [cell for cell in cells if kind_of(cell) is Kind.TEXT]
        is_last = not np.isfinite(group.timing.seconds[row:]).any()
        if words and 2 * len(words) > len(cells) and not is_last and not names >= set(words):
            text = (
                f'Line {group.lines[row]} ("{words[0][:30]}") may head other channels or units, '
                "but the rows below it are read like those above. If so, split the file there."
            )
            yield Diagnostic(text, "further_headings", "serious")
            return


def _columns_of_readings(spare: list[Column], group: Group) -> Iterator[Diagnostic]:
    for column in spare:
        if is_clock(column) or count_of(column) is not None:
            continue
        if is_timer(column) and rises(column.values):
            if not _keeps_step(column, group):
                text = (
                    f'The times in "{column.label}" do not keep step with {group.timing.source}, '
                    "which are used. If they are the right ones, name them (--time COLUMN)."
                )
                yield Diagnostic(text, "other_times", "warning", column.label, "contact.time")
        elif _looks_measured(column):
            text = (
                f'"{column.label}" (column {column.number}) varies like a reading, but is not '
                f"read as a channel. If it is one, {_GIVE_UNIT}"
            )
            yield Diagnostic(text, "column_not_read", "warning", column.label, "contact.channels")


def _keeps_step(timer: Column, group: Group) -> bool:
    """Whether it is the log's own time, in any unit and however coarse."""
    seconds = group.timing.seconds
    if len(seconds) != len(timer.values):  # a stacked log's, whose rows are shared out
        return True
    known = np.isfinite(seconds + timer.values)
    if known.sum() < np.isfinite(timer.values).sum() - 2:
        return False
    ours, theirs = seconds[known], timer.values[known]
    if len(np.unique(theirs)) < len(theirs) / 2 or not np.ptp(ours):
        return True
    unit = find_unit(timer.unit)
    lengths = np.array([unit.factor] if unit else [1e-6, 1e-3, 1, 60, HOUR, DAY])
    has_span = np.isclose(np.ptp(theirs) * lengths, np.ptp(ours), rtol=0.1).any()
    return bool(has_span and abs(np.corrcoef(ours, theirs)[0, 1]) > 0.99)


def _looks_measured(column: Column) -> bool:
    """Whether it holds various decimal fractions, as flags, names and comments do not."""
    sample = slice(None, None, len(column.values) // _SAMPLE | 1)
    values = column.values[sample]
    cells = [] if column.texts is None else [cell for cell in column.texts[sample] if cell]
    fractions = [*values[values % 1 > 0], *(c for c in cells if re.match(r"\W*\d+[.,]\d", c))]
    return len(set(fractions)) > 2 and 2 * len(fractions) > len(cells)


def _header_fields(
    log: Log, sheet: LogSheet, group: Group, settings: LogSettings
) -> Iterator[Diagnostic]:
    bare = [channel.name for channel in log.channels if not channel.unit]
    for number, cells in sheet.outside:
        line = " ".join(cell.strip() for cell in cells if cell.strip())[:200]
        said = f'Line {number} says "{line[:60]}", which is not used'
        if _TIME_UNIT.search(line) and group.timing.unit_is_assumed:
            text = f"{said}: the times are taken as seconds. Give their unit (--time-unit UNIT)."
            yield Diagnostic(text, "header_not_used", "serious", "time", "contact.time_unit")
        if settings.channels:  # which is the answer to the other two
            continue
        if _SCALING.search(line):
            text = f"{said}. If the readings need it, give it (--factor-of CHANNEL=NUMBER)."
            yield Diagnostic(text, "header_not_used", "warning", "factor", "contact.channels")
        if _names_unit_of(cells, bare) and not _is_type(line):
            text = f"{said}. If that is a channel's unit, {_GIVE_UNIT}"
            yield Diagnostic(text, "header_not_used", "serious", "unit", "contact.channels")
            bare = []
        is_open = bare and not any(channel.unit == "°C" for channel in log.channels)
        if is_open and {"F", "K"} & set(temperature_units([line, *cells])) and not _is_type(line):
            text = f'{said}: "{bare[0]}" has no unit, and passes for °C. If it is not, {_GIVE_UNIT}'
            yield Diagnostic(text, "header_not_used", "serious", "unit", "contact.channels")
            bare = []


def _parts_of_headings(group: Group, settings: LogSettings) -> Iterator[Diagnostic]:
    for column in group.timing.columns if group.timing.unit_is_assumed else []:
        if column.unit or "(" in column.name or _MULTIPLE.search(column.name):
            text = (
                f'The heading "{column.label}" names no known unit of time, so its numbers are '
                "taken as seconds. Give their unit (--time-unit UNIT), or the interval."
            )
            yield Diagnostic(text, "header_not_used", "serious", "time", "contact.time_unit")
    for column in [] if settings.channels else group.channels:
        if found := _MULTIPLE.search(column.name):
            text = (
                f'The "{found[0]}" in the heading "{column.label}" is not used. '
                "If the readings need a factor, give it (--factor-of CHANNEL=NUMBER)."
            )
            yield Diagnostic(text, "header_not_used", "warning", column.label, "contact.channels")


def _names_unit_of(cells: list[str], channels: list[str]) -> bool:
    """Whether the line has one of the channels' names, and a unit that would change its numbers."""
    units = (unit for cell in cells if cell.strip() not in channels and (unit := find_unit(cell)))
    is_named = any(cell.strip() in channels for cell in cells)
    return is_named and any(unit.to_si(np.ones(1)) != 1 and unit.si != "s" for unit in units)


def _is_type(line: str) -> bool:
    """Whether its K is a thermocouple's."""
    return bool(re.search(r"typ|thermoc|\btc|sensor|input|range", line, re.I)) and "F" not in line


def _implausible_times(log: Log, group: Group) -> Iterator[Diagnostic]:
    steps = np.diff(log.time)
    if len(steps) < 5 or not (usual := float(np.median(steps))):
        return
    for text, setting in _doubts(log.time[:_SAMPLE], usual, group.timing):
        yield Diagnostic(text, "time_unit_assumed", "serious", setting=f"contact.{setting}")
    longest = int(steps.argmax())
    is_lone = min(longest + 1, len(steps) - longest) < 3  # rows on the gap's far side
    if is_lone and steps[longest] > max(_LONG_GAP * usual, 10 * (steps.sum() - steps[longest])):
        text = (
            f"The time jumps by {steps[longest]:.6g} s after {log.time[longest]:g} s, as when a "
            "clock is set. If those rows are stray, leave them out (--keep time=LOW:HIGH)."
        )
        yield Diagnostic(text, "time_jump", setting="contact.keep")


def _doubts(time: Floats, step: float, timing: Timing) -> Iterator[tuple[str, str]]:
    """Each sign that the times do not count seconds forward, and the setting that would mend it."""
    is_round = step % (HOUR if step % 1000 == 0 else 60) == 0
    like = {
        "milliseconds": step >= _LIKE_MILLISECONDS and not (is_round or (time % 1).any()),
        "days": np.isclose(step * DAY, _USUAL_INTERVALS, rtol=0.002).any() or time[0] > 1e9 * step,
    }
    for unit in filter(like.get, like if timing.unit_is_assumed else ()):
        text = f"The times have no unit and are taken as seconds, but steps of {step:g} are more"
        yield f"{text} like {unit}. Give their unit (--time-unit ms|s|d).", "time_unit"
    remedy = "If the rows are evenly spaced, give the interval (--interval SECONDS)."
    if timing.unit_is_assumed and _counts_in_sixties(time):
        yield f"The times skip from 59 to 100 like a clock's digits. {remedy}", "interval"
    known = timing.seconds[np.isfinite(timing.seconds)]
    if timing.is_clock and step < 0.1 and np.ptp(time) > 2 and 0 < (known % 1).max() < 0.1:
        yield f"The times may end in frames or hundredths, but are read as ms. {remedy}", "interval"
    if not timing.is_clock and np.median(np.diff(known)) < 0:
        text = "The times fall, so the last row is read first. If they count down to the end,"
        yield f"{text} give the interval (--interval SECONDS).", "interval"


def _counts_in_sixties(time: Floats) -> bool:
    """Whether 1059 or 10.59 is followed by 1100 or 11.00, as the next in even steps."""
    digits = np.round(time * (100 if (time % 1).any() else 1), 6)
    hundreds, rest = np.divmod(digits, 100)
    steps, turns = np.diff(rest) % 60, np.diff(hundreds) > 0
    is_even = np.ptp(steps) <= 1 and 0 < turns.mean() <= 0.5
    return bool(is_even and rest.max() < 60 and not (digits % 1).any())


def _implausible_temperatures(log: Log) -> Iterator[Diagnostic]:
    for channel in log.channels:
        if channel.unit != "°C" or not np.fmax.reduce(channel.values) > _LEAP:
            continue
        known = channel.known()
        leaps = np.flatnonzero(np.abs(np.diff(known.values)) > max(_LEAP, np.ptp(known.values) / 2))
        for row in leaps[:1]:
            text = (
                f'"{channel.name}" leaps from {known.values[row]:.5g} to '
                f"{known.values[row + 1]:.5g} °C after {known.time[row]:g} s. If one of these is "
                "no reading, give the channel's range (--range-of CHANNEL=LOW:HIGH)."
            )
            yield Diagnostic(text, "leap", "warning", channel.name, "contact.channels")
