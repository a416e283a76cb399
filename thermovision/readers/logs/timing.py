"""Which columns hold a log's time, and the seconds that they stand for."""

import re
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime, timedelta, tzinfo
from zoneinfo import ZoneInfo

import numpy as np

from thermovision.calibration.units import find_unit
from thermovision.core.arrays import Floats
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.errors import InputError, Question
from thermovision.core.progress import Progress
from thermovision.core.series import find_column
from thermovision.readers.epoch import DAY, EPOCH, HOUR
from thermovision.readers.logs.clock import day_numbers, read_stamps, settle_days
from thermovision.readers.logs.continuity import (
    across_clock_changes,
    across_midnight,
    carried_on,
    in_utc,
)
from thermovision.readers.logs.headings import names_date, names_time, split_heading
from thermovision.readers.logs.pieces import clock_columns, fraction_beside, split_date
from thermovision.readers.logs.roles import (
    count_of,
    is_clock,
    is_regular,
    is_serial,
    is_timer,
    rises,
)
from thermovision.readers.logs.settings import LogSettings
from thermovision.readers.logs.sheet import Column
from thermovision.readers.logs.zones import find_zone, stated_zone

_SPREADSHEET_EPOCH = 25569  # the serial number of 1 January 1970
_UNIX_TIMES = (6e8, 2.9e9)  # 1989 to 2061
_LABVIEW_EPOCH = -2082844800  # 1904, in Unix time
GIVE_TIME = "Name its time column (--time COLUMN), or give the interval (--interval SECONDS)."


@dataclass(frozen=True, eq=False)
class Timing:
    seconds: Floats  # NaN in a row without a time
    columns: list[Column]  # those that it was read from
    source: str  # in words
    is_clock: bool = False  # so that it counts from the first row
    is_dated: bool = False  # so that `seconds` count from 1970
    warnings: list[str] = field(default_factory=list)
    unit_is_assumed: bool = False  # plain numbers, taken as seconds
    zone: tzinfo | None = None  # with one, `seconds` are in UTC

    def uses(self, column: Column) -> bool:
        return any(column.number == own.number for own in self.columns)

    def start(self, first: float) -> datetime | None:
        """The clock at `first` seconds, in the log's zone if that is known."""
        if not (self.is_dated and abs(first) < 4e10):
            return None
        moment = EPOCH + timedelta(seconds=first)
        return moment.replace(tzinfo=UTC).astimezone(self.zone) if self.zone else moment


def find_timing(columns: list[Column], settings: LogSettings, progress: Progress) -> Timing:
    chosen = None if settings.time is None else _find_column(columns, settings.time)
    if chosen is None and settings.interval:
        return _from_interval(columns, settings.interval)
    if chosen and not is_clock(chosen):
        whole = None if settings.time_unit else _from_parts(columns, settings)
        return whole if whole and whole.uses(chosen) else _from_numbers(chosen, settings)

    if stamped := clock_columns(columns):
        stamped.sort(key=lambda column: chosen is None or column.number != chosen.number)
        clock: Timing | None = _with_fraction(_from_stamps(stamped, settings, progress), columns)
    else:
        clock = _from_parts(columns, settings)
    timers = list(filter(is_timer, columns))
    if len(timers) > 1:
        timers.sort(key=lambda column: not rises(column.values))
    if clock and (chosen or not (timers and _is_finer(timers[0], clock))):
        return clock
    if timers:
        return _from_numbers(_with_its_date(timers[0], columns), settings)
    return _guess(columns, settings)


def _with_fraction(clock: Timing, columns: list[Column]) -> Timing:
    found = fraction_beside(columns, max(column.number for column in clock.columns))
    if found is None:
        return clock
    column, fraction = found
    seconds = np.floor(clock.seconds) + fraction
    return replace(clock, seconds=seconds, columns=[*clock.columns, column])


def _find_column(columns: list[Column], key: int | str) -> Column:
    by_number = {column.number: column for column in columns}
    names = {number: column.label for number, column in by_number.items()}
    wanted = key if key in names.values() else split_heading(str(key))[0]
    return by_number[find_column(names, wanted, kind="time column")]


def _is_finer(timer: Column, clock: Timing) -> bool:
    """Whether a column of elapsed time serves better than the clock beside it."""
    if clock.uses(timer) or (np.diff(timer.values) < 0).any():
        return False
    span, unit = np.nanmax(clock.seconds) - np.nanmin(clock.seconds), find_unit(timer.unit)
    if not span or unit is None:
        return not span
    own = unit.to_si(timer.values)
    ticks, own_ticks = (
        np.diff(np.unique(each[np.isfinite(each)])) for each in (clock.seconds, own)
    )
    agrees = abs(own_ticks.sum() - span) <= 0.05 * span + 2 * ticks.min()
    return len(own_ticks) >= len(ticks) and agrees  # unlike a count of operating hours


def _with_its_date(timer: Column, columns: list[Column]) -> Column:
    """A spreadsheet's date and time of day in two columns are whole days and a fraction."""
    dates = [column for column in columns if names_date(column.name) and is_serial(column)]
    for other in columns if dates else []:
        is_fraction = other.has_numbers and not (np.abs(other.values) >= 1).any()
        if is_fraction and names_time(other.name) and not other.unit:
            return replace(dates[0], values=np.floor(dates[0].values) + other.values)
    return timer


def _from_numbers(column: Column, settings: LogSettings) -> Timing:
    if not column.has_numbers:
        raise InputError(None, f'The column "{column.label}" holds no times.', GIVE_TIME)
    values, source = column.values, f'"{column.label}"'
    spelt = settings.time_unit or column.unit
    unit = find_unit(spelt or column.name)
    if unit is None or unit.si != "s":
        if spelt and not re.search("[:/]", spelt):
            cause = f'The time column "{column.label}" is in {spelt}, which is no unit of time.'
            raise _ask_unit(cause, ("ms", "s", "min", "h"))
        unit = None
    if unit is None and is_serial(column) and names_date(column.name):
        unit = find_unit("d")
    if unit is None and is_serial(column) and np.nanmedian(np.diff(values, prepend=0)) < 1 / 24:
        raise _ask_unit(f"The times in {source} may be seconds or a spreadsheet's days.", "sd")
    if unit and unit.factor == DAY and is_serial(column):
        seconds = np.round((values - _SPREADSHEET_EPOCH) * DAY, 3)
        return _dated(seconds, [column], f"{source}, a spreadsheet's dates", settings)
    for factor in [unit.factor] if unit else [1, 1e-3, 1e-6, 1e-9]:
        earliest = _UNIX_TIMES[0] if factor == 1 else 1e9  # before 2001 are .NET's ticks
        if earliest < np.nanmin(values) * factor < _UNIX_TIMES[1]:
            return Timing(values * factor, [column], f"{source}, Unix time", True, True, zone=UTC)
    if (not unit or unit.factor == 1) and _UNIX_TIMES[1] <= np.nanmin(values) < 2 * _UNIX_TIMES[1]:
        seconds = values + _LABVIEW_EPOCH
        return Timing(seconds, [column], f"{source}, LabVIEW's time", True, True, zone=UTC)
    if unit:
        return Timing(values * unit.factor, [column], source)
    return Timing(values, [column], f"{source}, taken as seconds", unit_is_assumed=True)


def _ask_unit(cause: str, choices: str | tuple[str, ...]) -> Question:
    remedy = f"Give time_unit (--time-unit {'|'.join(choices)})."
    return Question(None, cause, remedy, "time_unit", choices)


def _from_stamps(columns: list[Column], settings: LogSettings, progress: Progress) -> Timing:
    """From the first column, and the next that has the date or the time of day that it lacks."""
    dates = times = None
    used, undated = [], np.zeros(0, dtype=bool)
    for column in columns:
        assert column.texts is not None
        if dates and times:
            break
        stamps = read_stamps(column.texts, progress)
        gives_date = not dates and np.isfinite(stamps.date[0]).any()
        gives_time = not times and np.isfinite(stamps.seconds).any()
        if gives_date or gives_time:
            used.append(column)
            undated = column.texts == "" if gives_date else undated
            dates, times = (stamps if gives_date else dates), (stamps if gives_time else times)
    if not used:
        raise InputError(None, f'The column "{columns[0].label}" holds no times.', GIVE_TIME)
    source = " and ".join(f'"{column.label}"' for column in used)

    if dates is None:
        assert times is not None
        scale = _two_part_scale(used[0], settings) if times.two_parts else 1.0
        return Timing(across_midnight(times.seconds, times.period) * scale, used, source, True)
    # A spreadsheet writes midnight as the bare date.
    seconds = times.seconds if times and times is not dates else np.nan_to_num(dates.seconds)
    days, orders = settle_days(dates, seconds, settings.date_order)
    if times and times is not dates:
        days = carried_on(days, seconds, undated)
    clock = days * DAY + seconds
    source = f"{source} ({' or '.join(orders)})"
    if times and times.zone:
        return Timing(clock, used, source, True, len(orders) == 1, zone=times.zone)
    return replace(_dated(clock, used, source, settings), is_dated=len(orders) == 1)


def _dated(clock: Floats, used: list[Column], source: str, settings: LogSettings) -> Timing:
    """From a wall clock's seconds since 1970, in the zone of its heading or of the settings."""
    stated = stated_zone(" ".join(f"{column.name} {column.unit}" for column in used))
    zone = stated or (find_zone(settings.time_zone) if settings.time_zone else None)
    if isinstance(zone, ZoneInfo):  # which knows when its clocks change
        return Timing(in_utc(clock, zone), used, source, True, True, zone=zone)
    # A logger may follow summer time though its heading names the offset that it started with.
    clock, warnings = across_clock_changes(clock, forward=zone != UTC)
    offset = zone.utcoffset(None) if zone else None
    seconds = clock - offset.total_seconds() if offset else clock
    return Timing(seconds, used, source, True, True, warnings, zone=zone)


def _two_part_scale(column: Column, settings: LogSettings) -> float:
    """1 if 12:30 is hours and minutes, 1/60 if it is minutes and seconds."""
    heading = f"{column.name} {column.unit}".lower()
    if settings.time_unit in ("s", "min"):
        return 1 / 60 if settings.time_unit == "s" else 1.0
    if re.search(r"(m|min):s|h:m", heading):
        return 1.0 if "h:m" in heading else 1 / 60
    cause = f'Times like 12:30 in "{column.label}" may end in minutes or in seconds.'
    raise _ask_unit(cause, ("min", "s"))


def _from_parts(columns: list[Column], settings: LogSettings) -> Timing | None:
    parts = split_date(columns)
    if not parts:
        return None
    lengths = {"hour": HOUR, "minute": 60.0, "second": 1.0, "millisecond": 1e-3}
    seconds = np.zeros(len(columns[0].values))
    for part in lengths.keys() & parts.keys():
        seconds = seconds + parts[part].values * lengths[part]
    used, source = list(parts.values()), "the parts of a date and time"
    values = {part: column.values for part, column in parts.items()}
    if {"year", "month", "day"} <= set(parts):
        days = day_numbers(values["year"], values["month"], values["day"])
    elif {"year", "day_of_year"} <= set(parts):
        january = np.ones_like(seconds)
        days = day_numbers(values["year"], january, january) + values["day_of_year"] - 1
    else:
        day = values.get("day_of_year", values.get("day"))
        if day is not None and not (np.diff(day) < 0).any():
            return Timing(day * DAY + seconds, used, source, True)
        return Timing(across_midnight(seconds, DAY), used, source, True)
    return _dated(days * DAY + seconds, used, source, settings)


def _from_interval(columns: list[Column], interval: float) -> Timing:
    """Counted by the log's own counter if it has one, so that a lost row leaves a gap."""
    counts = count_of(columns[0])
    if counts is None:
        words = [] if columns[0].texts is None else list(columns[0].texts)
        is_header = np.zeros(len(columns[0].values), dtype=bool)  # as when a logger starts again
        is_header[: len(words)] = [
            bool(w) and split_heading(w)[0] == columns[0].name for w in words
        ]
        counts = np.where(is_header, np.nan, np.cumsum(~is_header))
    timed = [column.label for column in columns if is_clock(column) or is_timer(column)]
    text = f'The interval replaces the times in "{"".join(timed[:1])}".'
    warnings = [Diagnostic(text, "times_replaced", setting="contact.interval")] if timed else []
    seconds = (counts - np.nanmin(counts)) * interval
    return Timing(seconds, [], f"an interval of {interval:g} s", warnings=[*warnings])


def _guess(columns: list[Column], settings: LogSettings) -> Timing:
    """For a log in which no heading says "time"."""
    counters = [column for column in columns if count_of(column) is not None]
    regular = [column for column in columns if is_regular(column) and column not in counters]
    regular.sort(key=lambda column: np.count_nonzero(np.diff(column.values) < 0))
    unnamed = [column for column in counters if column.has_numbers and not column.name]
    if chosen := next(iter(regular + unnamed), None):
        timing = _from_numbers(chosen, settings)
        remedy = "If that is wrong, give time (--time COLUMN) or interval (--interval SECONDS)."
        text = f"No heading names the time, so it is read from {timing.source}. {remedy}"
        return replace(timing, warnings=[Diagnostic(text, "time_guessed", setting="contact.time")])
    if counters and (counts := count_of(counters[0])) is not None:
        text = (
            f'It has no times, so the count in "{counters[0].label}" stands for seconds. '
            "Give the true interval (--interval SECONDS) before you fit it."
        )
        warning = Diagnostic(text, "no_times", "serious", setting="contact.interval")
        return Timing(counts, counters[:1], "the count of rows", warnings=[warning])
    raise Question(None, "No column of it is a time.", GIVE_TIME, "interval")
