"""One time axis that never runs backwards, from a clock that may."""

from datetime import tzinfo

import numpy as np

from thermovision.core.arrays import Floats, Mask
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.errors import InputError, Question
from thermovision.readers.epoch import DAY, HOUR
from thermovision.readers.logs.sheet import Indices, left_out

_SUNDAY = 3  # days from Thursday, 1 January 1970


def across_midnight(seconds: Floats, period: float, *, dated: bool = False) -> Floats:
    """Times of day without a date, counted on past each turn of the clock."""
    rows = np.flatnonzero(np.isfinite(seconds))
    known = seconds[rows]
    is_twelve = known.size and known.min() >= HOUR and known.max() < 13 * HOUR
    if period == DAY and is_twelve and not dated:
        period = DAY / 2  # a twelve-hour clock that does not say AM or PM
    steps = np.diff(known)
    is_forward = (steps < 0).sum() <= max((steps > 0).sum(), 1)
    turns = steps < -period / 2 if is_forward else -1 * (steps > period / 2)
    counted = seconds.copy()
    counted[rows[1:]] += period * np.cumsum(turns)
    return counted


def carried_on(days: Floats, seconds: Floats, undated: Mask) -> Floats:
    """Each row's day, for a log that writes a date only where it is new, or only once."""
    if not undated.any():
        return days
    last = np.maximum.accumulate(np.where(undated, 0, np.arange(len(days))))
    turns = np.round((across_midnight(seconds, DAY, dated=True) - seconds) / DAY)
    return days[last] + np.nan_to_num(turns - turns[last])


def in_utc(clock: Floats, zone: tzinfo) -> Floats:
    """Seconds from 1970 in UTC, from those of a clock that shows the time in `zone`."""
    import pandas as pd

    known = np.abs(clock) < 9e9  # the years that pandas can hold
    shown = pd.to_datetime(np.floor(clock[known]), unit="s")
    try:
        moments = shown.tz_localize(zone, ambiguous="infer", nonexistent="shift_forward")
    except Exception:  # pandas' error for an hour that it cannot place varies with its version
        summer = np.ones(len(shown), dtype=bool)
        moments = shown.tz_localize(zone, ambiguous=summer, nonexistent="shift_forward")
    seconds = np.full(len(clock), np.nan)
    seconds[known] = clock[known] - (shown - moments.tz_convert(None)).total_seconds().to_numpy()
    return seconds


def across_clock_changes(clock: Floats, *, forward: bool = True) -> tuple[Floats, list[str]]:
    """Seconds from 1970 without the jumps out of summer time and, if `forward`, into it."""
    rows = np.flatnonzero(np.isfinite(clock))
    steps = np.diff(clock[rows])
    if not steps.size or (usual := np.median(steps)) < 0:
        return clock, []
    jumps = np.flatnonzero(np.abs(np.abs(steps - usual) - HOUR) <= min(usual / 2 + 1, 60))
    steady = clock.copy()
    warnings: list[str] = []
    for jump in jumps[:100]:
        before = clock[rows[jump]]
        moment = np.datetime64(int(before), "s")
        when, way = str(moment).replace("T", " "), np.sign(steps[jump] - usual)
        if steps[jump] < 0 or (forward and _may_change_clocks(before, moment)):
            steady[rows[jump + 1] :] -= way * HOUR
            change = "forward" if way > 0 else "back"
            text = f"The clock goes {change} an hour after {when}. That is taken out."
            warnings.append(Diagnostic(text, "clock_change", setting="contact.time_zone"))
        elif usual < HOUR / 4:
            text = f"One hour is missing after {when}. It is kept as a gap."
            warnings.append(Diagnostic(text, "hour_missing", setting="contact.time_zone"))
    return steady, warnings


def _may_change_clocks(seconds: float, moment: np.datetime64) -> bool:
    """Whether it is in the small hours of a Sunday in spring or autumn."""
    days, of_day = divmod(seconds, DAY)
    month = moment.astype("M8[M]").astype(int) % 12 + 1
    return days % 7 == _SUNDAY and of_day < 4 * HOUR and month in (3, 4, 9, 10, 11)


def rows_in_order(
    seconds: Floats, lines: Indices, source: str, segment: int | None
) -> tuple[Indices, list[str]]:
    """The rows whose times never decrease, and warnings about those left out."""
    rows = np.flatnonzero(np.isfinite(seconds))
    steps = np.diff(seconds[rows])
    if not (steps < 0).any():
        return _segment([rows], segment or 1), []
    if (steps < 0).sum() > (steps > 0).sum():  # the newest row stands first
        rows = rows[::-1]

    warnings: list[str] = []
    time = seconds[rows]
    before, here, after = time[:-2], time[1:-1], time[2:]
    stray = np.zeros(len(rows), dtype=bool)
    stray[1:-1] = (before < after) & ((here < before) | (here > after))
    if stray.any():
        warnings.append(left_out("a time that is out of order", lines[rows[stray]]))
        rows = rows[~stray]

    segments = np.split(rows, np.flatnonzero(np.diff(seconds[rows]) < 0) + 1)
    if segment:
        return _segment(segments, segment), warnings
    longest = max(segments, key=len)
    if len(segments) > 1:
        cause = f"The time in {source} starts again at line {lines[segments[1][0]]}."
        choose = f"choose one of its {len(segments)} segments (--segment NUMBER)."
        if len(longest) < len(rows) / 4:
            remedy = f"Name another time column (--time COLUMN), or {choose}"
            raise Question(
                None, cause, remedy, "segment", map(str, range(1, min(len(segments), 99) + 1))
            )
        first, last = sorted(lines[longest[[0, -1]]])
        text = (
            f"{cause} Only the longest run is read, lines {first} to {last}; "
            f"rows left out: {len(rows) - len(longest)}. For another, {choose}"
        )
        warnings.append(Diagnostic(text, "time_restarts", setting="contact.segment"))
    return longest, warnings


def _segment(segments: list[Indices], number: int) -> Indices:
    if number > len(segments):
        cause = f"It has no segment {number}: its time runs through {len(segments)}."
        raise InputError(None, cause, "Choose one of those (--segment NUMBER).")
    return segments[number - 1]
