"""Which columns hold a log's time, and the seconds that they stand for."""

import re
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta

import numpy as np

from thermovision.calibration.units import find_unit
from thermovision.core.arrays import Floats
from thermovision.core.errors import InputError, Question, unknown_name
from thermovision.readers.logs.cells import tidy
from thermovision.readers.logs.clock import (
    DAY,
    HOUR,
    day_numbers,
    is_stamp,
    read_stamps,
    settle_days,
)
from thermovision.readers.logs.continuity import across_clock_changes, across_midnight
from thermovision.readers.logs.headings import (
    date_part,
    names_counter,
    names_date,
    names_time,
    split_heading,
)
from thermovision.readers.logs.settings import LogSettings
from thermovision.readers.logs.sheet import Column

_EPOCH = datetime(1970, 1, 1)
_SPREADSHEET_EPOCH = 25569  # the serial number of 1 January 1970
_SERIAL_DATES = (32874, 73051)  # 1990 to 2100
_UNIX_TIMES = (6e8, 4.1e9)  # 1989 to 2099
_GIVE_TIME = "Name its time column (--time COLUMN), or give the interval (--interval SECONDS)."


@dataclass(frozen=True, eq=False)
class Timing:
    seconds: Floats  # NaN in a row without a time
    columns: list[Column]  # those that it was read from
    source: str  # in words
    is_clock: bool = False  # so that it counts from the first row
    is_dated: bool = False  # so that `seconds` count from 1970
    warnings: list[str] = field(default_factory=list)

    def start(self, first: float) -> datetime | None:
        return _EPOCH + timedelta(seconds=first) if self.is_dated and abs(first) < 4e10 else None


def find_timing(columns: list[Column], settings: LogSettings) -> Timing:
    if settings.time is not None:
        chosen = _find_column(columns, settings.time)
        if not is_clock(chosen):
            return _from_numbers(chosen, settings)
        return _from_stamps([chosen, *filter(is_clock, columns)], settings)
    if settings.interval:
        return _from_interval(columns, settings.interval)

    stamped = list(filter(is_clock, columns))
    clock = _from_stamps(stamped, settings) if stamped else _from_parts(columns)
    timers = sorted(filter(is_timer, columns), key=lambda column: not _rises(column.values))
    if clock and not (timers and _is_finer(timers[0], clock)):
        return clock
    if timers:
        return _from_numbers(_with_its_date(timers[0], columns), settings)
    return _guess(columns, settings)


def is_clock(column: Column) -> bool:
    if column.texts is None:
        return False
    cells = [tidy(cell) for cell in column.texts[:50] if cell]
    return 2 * sum(map(is_stamp, cells)) > len(cells) + np.isfinite(column.values[:50]).sum()


def is_timer(column: Column) -> bool:
    """Whether its heading says that its numbers are times."""
    if column.unit and (unit := find_unit(column.unit)):
        is_named = unit.si == "s" and (names_time(column.name) or _rises(column.values))
    elif column.name == "t":  # which is also the Celsius temperature's symbol
        is_named = column.number == 1 or is_regular(column)
    elif names_time(column.name):
        is_named = column.number == 1 or _rises(column.values)
    else:
        is_named = names_date(column.name) and _is_serial(column)
    return is_named and column.has_numbers


def count_of(column: Column) -> Floats | None:
    """The numbers in a column that counts rows: 1, 2, 3 or Frame 1, Frame 2, Frame 3."""
    if column.texts is not None and re.fullmatch(r"\D+[01]", column.texts[0]):
        prefix = column.texts[0][:-1]
        tails = [cell.removeprefix(prefix) for cell in column.texts]
        values = np.array([float(tail) if tail.isdecimal() else np.nan for tail in tails])
    else:
        values = column.values
    known = values[np.isfinite(values)]
    if find_unit(column.unit) or len(known) < 2 or (known[:1000] % 1).any():
        return None
    steps = np.abs(np.diff(known))
    if names_counter(column.name) and np.median(steps) >= 1 and _rises(known):
        return values
    counts = column.number == 1 and known.min() in (0, 1) and (steps == 1).all()
    return values if counts else None


def is_regular(column: Column) -> bool:
    """Whether it rises in even steps, as times do and temperatures do not."""
    steps = np.diff(column.values[np.isfinite(column.values)])
    if find_unit(column.unit) or not steps.size or (usual := np.median(steps)) <= 0:
        return False
    return bool(np.mean(np.abs(steps - usual) <= 0.1 * usual) >= 0.8 and np.mean(steps < 0) < 0.01)


def split_date(columns: list[Column]) -> dict[str, Column]:
    """The columns of a date or a time of day that is split over several, by their part."""
    named = [(date_part(column.name), column) for column in reversed(columns) if column.has_numbers]
    parts = {part: column for part, column in named if part}
    is_whole = {"hour", "minute"} <= set(parts) or {"year", "month", "day"} <= set(parts)
    is_split = is_whole and not any(
        np.nansum(parts[part].values[:1000] % 1) for part in ("hour", "minute") if part in parts
    )
    return parts if is_split else {}


def _find_column(columns: list[Column], key: int | str) -> Column:
    wanted = str(key).strip()
    for matches in (
        lambda column: column.label == wanted,
        lambda column: str(column.number) == wanted,
        lambda column: column.name.casefold() == split_heading(wanted)[0].casefold(),
    ):
        if found := next(filter(matches, columns), None):
            return found
    raise unknown_name(None, "time column", wanted, (column.label for column in columns))


def _rises(values: Floats) -> bool:
    steps = np.diff(values[np.isfinite(values)])
    return bool(steps.any() and ((steps >= 0).mean() > 0.95 or (steps <= 0).all()))


def _is_finer(timer: Column, clock: Timing) -> bool:
    """Whether a column of elapsed time serves better than the clock beside it."""
    if timer in clock.columns or (np.diff(timer.values) < 0).any():
        return False
    return bool(find_unit(timer.unit)) or np.nanmax(clock.seconds) == np.nanmin(clock.seconds)


def _is_serial(column: Column) -> bool:
    known = column.values[np.isfinite(column.values)]
    return bool(known.size and _SERIAL_DATES[0] < known.min() and known.max() < _SERIAL_DATES[1])


def _with_its_date(timer: Column, columns: list[Column]) -> Column:
    """A spreadsheet's date and time of day in two columns are whole days and a fraction."""
    dates = [column for column in columns if names_date(column.name) and _is_serial(column)]
    for other in columns if dates else []:
        is_fraction = other.has_numbers and not (np.abs(other.values) >= 1).any()
        if is_fraction and names_time(other.name) and not other.unit:
            return replace(dates[0], values=np.floor(dates[0].values) + other.values)
    return timer


def _from_numbers(column: Column, settings: LogSettings) -> Timing:
    if not np.isfinite(column.values).any():
        raise InputError(None, f'The column "{column.label}" holds no times.', _GIVE_TIME)
    values, source = column.values, f'"{column.label}"'
    spelt = settings.time_unit or column.unit
    unit = find_unit(spelt or column.name)
    if unit is None or unit.si != "s":
        if spelt and not re.search("[:/]", spelt):
            cause = f'The time column "{column.label}" is in {spelt}, which is no unit of time.'
            raise _ask_unit(cause, ("ms", "s", "min", "h"))
        unit = None
    if unit is None and _is_serial(column) and names_date(column.name):
        unit = find_unit("d")
    if unit is None and _is_serial(column) and np.nanmedian(np.diff(values, prepend=0)) < 1 / 24:
        raise _ask_unit(f"The times in {source} may be seconds or a spreadsheet's days.", "sd")
    if unit and unit.factor == DAY and _is_serial(column):
        seconds = np.round((values - _SPREADSHEET_EPOCH) * DAY, 3)
        return Timing(seconds, [column], f"{source}, a spreadsheet's dates", True, True)
    for factor in [unit.factor] if unit else [1, 1e-3, 1e-6, 1e-9]:
        if _UNIX_TIMES[0] < np.nanmin(values) * factor < _UNIX_TIMES[1]:
            return Timing(values * factor, [column], f"{source}, Unix time", True, True)
    if unit:
        return Timing(values * unit.factor, [column], source)
    return Timing(values, [column], f"{source}, taken as seconds")


def _ask_unit(cause: str, choices: str | tuple[str, ...]) -> Question:
    remedy = f"Give time_unit (--time-unit {'|'.join(choices)})."
    return Question(None, cause, remedy, "time_unit", choices)


def _from_stamps(columns: list[Column], settings: LogSettings) -> Timing:
    """From the first column, and the next that has the date or the time of day that it lacks."""
    dates = times = None
    used = []
    for column in columns:
        assert column.texts is not None
        if dates and times:
            break
        stamps = read_stamps(column.texts)
        gives_date = not dates and np.isfinite(stamps.date[0]).any()
        gives_time = not times and np.isfinite(stamps.seconds).any()
        if gives_date or gives_time:
            used.append(column)
            dates, times = (stamps if gives_date else dates), (stamps if gives_time else times)
    if not used:
        raise InputError(None, f'The column "{columns[0].label}" holds no times.', _GIVE_TIME)
    source = " and ".join(f'"{column.label}"' for column in used)

    if dates is None:
        assert times is not None
        scale = _two_part_scale(used[0], settings) if times.two_parts else 1.0
        return Timing(across_midnight(times.seconds, times.period) * scale, used, source, True)
    # A spreadsheet writes midnight as the bare date.
    seconds = times.seconds if times and times is not dates else np.nan_to_num(dates.seconds)
    days, orders = settle_days(dates, seconds, settings.date_order)
    clock = days * DAY + seconds
    warnings: list[str] = []
    if not (times and times.zoned) and not re.search("GMT|UTC", source):
        clock, warnings = across_clock_changes(clock)
    return Timing(
        clock, used, f"{source} ({' or '.join(orders)})", True, len(orders) == 1, warnings
    )


def _two_part_scale(column: Column, settings: LogSettings) -> float:
    """1 if 12:30 is hours and minutes, 1/60 if it is minutes and seconds."""
    heading = f"{column.name} {column.unit}".lower()
    if settings.time_unit in ("s", "min"):
        return 1 / 60 if settings.time_unit == "s" else 1.0
    if re.search(r"(m|min):s|h:m", heading):
        return 1.0 if "h:m" in heading else 1 / 60
    cause = f'Times like 12:30 in "{column.label}" may end in minutes or in seconds.'
    raise _ask_unit(cause, ("min", "s"))


def _from_parts(columns: list[Column]) -> Timing | None:
    parts = split_date(columns)
    if not parts:
        return None
    lengths = {"hour": HOUR, "minute": 60.0, "second": 1.0, "millisecond": 1e-3}
    seconds = np.zeros(len(columns[0].values))
    for part in lengths.keys() & parts.keys():
        seconds = seconds + parts[part].values * lengths[part]
    used, source = list(parts.values()), "a date split over columns"
    values = {part: column.values for part, column in parts.items()}
    if {"year", "month", "day"} <= set(parts):
        days = day_numbers(values["year"], values["month"], values["day"])
    elif {"year", "day_of_year"} <= set(parts):
        january = np.ones_like(seconds)
        days = day_numbers(values["year"], january, january) + values["day_of_year"] - 1
    else:
        return Timing(across_midnight(seconds, DAY), used, source, True)
    clock, warnings = across_clock_changes(days * DAY + seconds)
    return Timing(clock, used, source, True, True, warnings)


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
    warnings = [f'The interval replaces the times in "{timed[0]}".'] if timed else []
    seconds = (counts - np.nanmin(counts)) * interval
    return Timing(seconds, [], f"an interval of {interval:g} s", warnings=warnings)


def _guess(columns: list[Column], settings: LogSettings) -> Timing:
    """For a log in which no heading says "time"."""
    counters = [column for column in columns if count_of(column) is not None]
    regular = [column for column in columns if is_regular(column) and column not in counters]
    regular.sort(key=lambda column: np.count_nonzero(np.diff(column.values) < 0))
    unnamed = [column for column in counters if column.has_numbers and not column.name]
    if chosen := next(iter(regular + unnamed), None):
        timing = _from_numbers(chosen, settings)
        remedy = "If that is wrong, give time (--time COLUMN) or interval (--interval SECONDS)."
        doubt = f"No heading names the time, so it is read from {timing.source}."
        return replace(timing, warnings=[f"{doubt} {remedy}"])
    if counters and (counts := count_of(counters[0])) is not None:
        doubt = (
            f'It has no times, so the count in "{counters[0].label}" stands for seconds. '
            "Give the true interval (--interval SECONDS) before you fit it."
        )
        return Timing(counts, counters[:1], "the count of rows", warnings=[doubt])
    raise Question(None, "No column of it is a time.", _GIVE_TIME, "interval")
