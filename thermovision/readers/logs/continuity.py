"""One time axis that never runs backwards, from a clock that may."""

import numpy as np

from thermovision.core.arrays import Floats
from thermovision.core.errors import InputError
from thermovision.readers.epoch import DAY, HOUR
from thermovision.readers.logs.sheet import Indices, name_lines

_SUNDAY = 3  # days from Thursday, 1 January 1970


def across_midnight(seconds: Floats, period: float) -> Floats:
    """Times of day without a date, counted on past each turn of the clock."""
    rows = np.flatnonzero(np.isfinite(seconds))
    known = seconds[rows]
    if period == DAY and known.size and known.min() >= HOUR and known.max() < 13 * HOUR:
        period = DAY / 2  # a twelve-hour clock that does not say AM or PM
    steps = np.diff(known)
    is_forward = (steps < 0).sum() <= max((steps > 0).sum(), 1)
    turns = steps < -period / 2 if is_forward else -1 * (steps > period / 2)
    counted = seconds.copy()
    counted[rows[1:]] += period * np.cumsum(turns)
    return counted


def across_clock_changes(clock: Floats) -> tuple[Floats, list[str]]:
    """Seconds from 1970 without the jumps into and out of summer time, and warnings."""
    rows = np.flatnonzero(np.isfinite(clock))
    steps = np.diff(clock[rows])
    if not steps.size or (usual := np.median(steps)) < 0:
        return clock, []
    jumps = np.flatnonzero(np.abs(np.abs(steps - usual) - HOUR) <= min(usual / 2 + 1, 60))
    steady, warnings = clock.copy(), []
    for jump in jumps[:100]:
        before = clock[rows[jump]]
        moment = np.datetime64(int(before), "s")
        when, way = str(moment).replace("T", " "), np.sign(steps[jump] - usual)
        if steps[jump] < 0 or _may_change_clocks(before, moment):
            steady[rows[jump + 1] :] -= way * HOUR
            change = "forward" if way > 0 else "back"
            warnings.append(f"The clock goes {change} an hour after {when}. That is taken out.")
        elif usual < HOUR / 4:
            warnings.append(f"One hour is missing after {when}. It is kept as a gap.")
    return steady, warnings


def _may_change_clocks(seconds: float, moment: np.datetime64) -> bool:
    """Whether it is in the small hours of a Sunday in spring or autumn."""
    days, of_day = divmod(seconds, DAY)
    month = moment.astype("M8[M]").astype(int) % 12 + 1
    return days % 7 == _SUNDAY and of_day < 4 * HOUR and month in (3, 4, 9, 10, 11)


def rows_in_order(seconds: Floats, lines: Indices, source: str) -> tuple[Indices, list[str]]:
    """The rows whose times never decrease, and warnings about those left out."""
    rows = np.flatnonzero(np.isfinite(seconds))
    steps = np.diff(seconds[rows])
    if not (steps < 0).any():
        return rows, []
    if (steps < 0).sum() > (steps > 0).sum():  # the newest row stands first
        rows = rows[::-1]

    warnings = []
    time = seconds[rows]
    before, here, after = time[:-2], time[1:-1], time[2:]
    stray = np.zeros(len(rows), dtype=bool)
    stray[1:-1] = (before < after) & ((here < before) | (here > after))
    if stray.any():
        warnings.append(
            f"Left out for a time that is out of order: {name_lines(lines[rows[stray]])}."
        )
        rows = rows[~stray]

    runs = np.split(rows, np.flatnonzero(np.diff(seconds[rows]) < 0) + 1)
    longest = max(runs, key=len)
    if len(runs) > 1:
        cause = f"The time in {source} starts again at line {lines[runs[1][0]]}."
        if len(longest) < len(rows) / 4:
            remedy = "Name another time column (--time COLUMN), or split or sort the file."
            raise InputError(None, cause, remedy)
        first, last = sorted(lines[longest[[0, -1]]])
        warnings.append(
            f"{cause} Only the longest run is read, lines {first} to {last}; "
            f"rows left out: {len(rows) - len(longest)}."
        )
    return longest, warnings
