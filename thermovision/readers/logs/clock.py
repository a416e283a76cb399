"""Dates and times of day, as loggers and spreadsheets write them, read a column at a time."""

import re
from dataclasses import dataclass
from datetime import timedelta, timezone, tzinfo
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from thermovision.core.arrays import Floats
from thermovision.core.errors import InputError, Question
from thermovision.core.progress import Progress
from thermovision.readers.epoch import DAY, HOUR
from thermovision.readers.logs.sheet import Texts

_MONTH_NAMES = (
    "jan jän ene gen led", "feb fév fev úno", "mar mär mrz bře", "apr avr abr dub",
    "may mai mag kvě", "jun juin giu červen června", "jul juil lug červenec července",
    "aug aoû ago srp", "sep set zář", "oct okt ott říj", "nov lis", "dec dez déc dic pro",
)  # fmt: skip
_MONTHS = {name: month for month, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_NAME = rf"(?:{'|'.join(_MONTHS)})[^\W\d]*\.?"
_MERIDIEM = r"[ap]\.? ?m\.?|dop\.|odp\.|上午|下午|午前|午後|오전|오후"
_AFTERNOON = ("p", "odp", "下午", "午後", "오후")
_DATE = (
    rf"(?:[^\W\d]+\.?,? )??(?P<first>\d{{1,4}}|{_NAME})(?P<mark>[-/.年 ]) ?"
    rf"(?P<second>\d\d?|{_NAME})(?:(?P=mark)|月|,|(?<=\D) ) ?(?P<third>\d{{4}}|\d\d?)[.日]?"
)
_TIME = (
    rf"(?:(?P<early>{_MERIDIEM}) ?)?(?P<hours>\d{{1,4}}):(?P<minutes>\d\d?)(?::(?P<seconds>\d\d?))?"
    rf"(?:(?P<point>[.,:])(?P<fraction>\d+))? ?(?P<late>{_MERIDIEM})? ?(?P<utc>z|utc|gmt|ces?t)?"
    r" ?(?:(?P<sign>[-+])(?P<zone>\d\d?):?(?P<zone_minutes>\d\d)?)?(?:[a-z]{1,2}[sd]t)?"
)
_COMPACT = r"(?P<first>\d{4})(?P<mark>)(?P<second>\d\d)(?P<third>\d\d)"
_PATTERNS = tuple(
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"{_DATE}(?:(?:,? +| - |[t_:,-]){_TIME})?",
        rf"{_TIME}(?:,? +{_DATE})?",
        rf"(?:{_DATE})[ t_](?P<hours>\d\d?)[.-](?P<minutes>\d\d)[.-](?P<seconds>\d\d)",
        rf"{_COMPACT}[ t_-](?P<hours>\d\d):?(?P<minutes>\d\d):?(?P<seconds>\d\d)"
        r"(?:(?P<point>\.)(?P<fraction>\d+))?(?P<utc>z)?",
        rf"(?:[a-z]{{3}} )?(?P<first>{_NAME})(?P<mark> ) ?(?P<second>\d\d?) "
        rf"{_TIME} (?P<third>\d{{4}})",
        rf"(?P<days>\d{{1,3}})(?P<mark> ?d(?:ays?)?,? |[.:])(?=\d\d?:\d\d:\d\d){_TIME}",
    )
)
_ZEROS = str.maketrans("123456789", "000000000")
_LONGEST = 48
_BLOCK = 1 << 15
_ORDERS = {"dmy": (2, 1, 0), "mdy": (2, 0, 1), "ymd": (0, 1, 2)}  # where year, month and day stand


@dataclass(frozen=True, eq=False)
class Stamps:
    """A column's dates and times, NaN where a cell has none."""

    date: Floats  # 3 × rows, in the order written
    seconds: Floats  # from midnight, in UTC if it has a `zone`
    orders: frozenset[str]  # the orders of day, month and year that the spelling allows
    zone: tzinfo | None  # of its first row
    two_parts: bool  # as in 12:30, which is read as hours and minutes
    period: float  # s after which the time of day starts again


def is_stamp(cell: str) -> bool:
    return len(cell) <= _LONGEST and _match(cell.translate(_ZEROS)) is not None


@lru_cache(maxsize=4096)
def _match(shape: str) -> re.Match[str] | None:
    found = next(filter(None, (pattern.fullmatch(shape) for pattern in _PATTERNS)), None)
    if found and found["mark"] in (" ", ".") and re.fullmatch(r"[\d ]+|0{1,3}(\.000)+", shape):
        return None  # numbers side by side, or grouped in thousands
    return found


def is_meridiem(cell: str) -> bool:
    return re.fullmatch(_MERIDIEM, cell, re.IGNORECASE) is not None


def read_stamps(cells: Texts, progress: Progress) -> Stamps:
    """Cells of one shape, such as 00.00.0000 0:00, are read together as a matrix of digits."""
    date, seconds = np.full((3, len(cells)), np.nan), np.full(len(cells), np.nan)
    offsets = np.full(len(cells), np.nan)
    found: list[dict[str, str | None]] = []
    for start in range(0, len(cells), _BLOCK):
        progress.check()
        block = np.strings.strip(cells[start : start + _BLOCK].astype(f"U{_LONGEST}"))
        width = max(int(np.strings.str_len(block).max()), 1)
        codes = block.view(np.uint32).reshape(len(block), -1)[:, :width]
        digits = codes - np.uint32(ord("0"))
        shapes = np.where(digits < 10, np.uint32(ord("0")), codes).view(f"U{width}").ravel()
        for shape in np.unique(shapes[np.append(True, shapes[1:] != shapes[:-1])]):
            if match := _match(re.sub(r"\s", " ", shape)):
                rows = np.flatnonzero(shapes == shape)
                here = start + rows
                date[:, here], seconds[here], offsets[here] = _read_shape(match, digits[rows])
                found.append(match.groupdict())

    timed = [parts for parts in found if parts["hours"]]
    short = [parts for parts in timed if not parts["seconds"]]
    stated = offsets[np.abs(offsets) < DAY]
    return Stamps(
        date,
        seconds,
        frozenset(_ORDERS).intersection(*(_orders(parts) for parts in found if parts.get("first"))),
        zone=timezone(timedelta(seconds=stated[0])) if stated.size else None,
        two_parts=0 < len(short) == len(timed)
        and not any(parts["fraction"] or parts["early"] or parts["late"] for parts in short),
        period=HOUR if any(parts["fraction"] for parts in short) else DAY,
    )


def _read_shape(match: re.Match[str], digits: NDArray[np.uint32]) -> tuple[Floats, Floats, Floats]:
    """The date's three parts, the seconds from midnight, and the zone's offset in s or NaN."""
    parts = match.groupdict()

    def field(name: str, absent: float = 0.0) -> Floats:
        text = parts.get(name)
        if not text or not text.isdecimal():
            return np.full(len(digits), _month(text) if text else absent)
        return digits[:, slice(*match.span(name))] @ 10.0 ** np.arange(len(text))[::-1]

    date = np.array([field(name, np.nan) for name in ("first", "second", "third")])
    hours, minutes, seconds = field("hours", np.nan), field("minutes"), field("seconds")
    valid = (minutes < 60) & (seconds <= 60)
    if meridiem := parts.get("early") or parts.get("late"):
        hours = hours % 12 + 12 * meridiem.lower().startswith(_AFTERNOON)
    if fraction := parts.get("fraction"):
        if not parts["seconds"]:  # 05:08.3 is minutes and seconds
            hours, minutes, seconds = 0 * hours, hours, minutes
        places = max(len(fraction), 3) if parts["point"] == ":" else len(fraction)  # :45 is 45 ms
        seconds = seconds + field("fraction") / 10.0**places
    zone = HOUR * field("zone") + 60 * field("zone_minutes")
    zone *= -1 if parts.get("sign") == "-" else 1
    zone += {"cet": HOUR, "cest": 2 * HOUR}.get((parts.get("utc") or "").lower(), 0)
    hours = hours + 24 * field("days")
    total = np.where(valid, HOUR * hours + 60 * minutes + seconds - zone, np.nan)
    return date, total, zone if parts.get("utc") or parts.get("zone") else zone * np.nan


def _month(name: str) -> float:
    known = [short for short in _MONTHS if name.lower().startswith(short)]
    return float(_MONTHS[max(known, key=len)]) if known else np.nan


def _orders(parts: dict[str, str | None]) -> set[str]:
    first, second, third = (parts[name] or "" for name in ("first", "second", "third"))
    if not first.isdecimal():
        return {"mdy"}
    if len(first) == 4:
        return {"ymd"}
    orders = {"dmy"} if not second.isdecimal() else {"dmy", "mdy"}
    return orders if len(third) == 4 else orders | {"ymd"}


def day_numbers(year: Floats, month: Floats, day: Floats) -> Floats:
    """Days from 1970; NaN for a date that does not exist."""
    year = np.where(year < 100, year + np.where(year < 70, 2000, 1900), year)
    valid = (year >= 1800) & (year < 3000) & (month >= 1) & (month <= 12) & (day >= 1)
    months = np.where(valid, (year - 1970) * 12 + month - 1, 0).astype(int).astype("M8[M]")
    starts = months, months + np.timedelta64(1, "M")
    first, following = (start.astype("M8[D]").astype(int) for start in starts)
    return np.where(valid & (first + day <= following), first + day - 1, np.nan)


def settle_days(stamps: Stamps, seconds: Floats, given: str | None) -> tuple[Floats, list[str]]:
    """Each row's day, and the date orders still possible, which all give the same elapsed times."""
    dated = np.flatnonzero(~np.isnan(stamps.date[0]))
    date = stamps.date[:, dated]
    new = np.append(True, (date[:, 1:] != date[:, :-1]).any(axis=0))
    allowed = [given] if given in stamps.orders else sorted(stamps.orders)
    days = {order: day_numbers(*date[:, new][list(_ORDERS[order])]) for order in allowed}
    faults = {order: int(np.isnan(found).sum()) for order, found in days.items()}
    orders = [order for order in days if faults[order] == min(faults.values())]
    example = "/".join(f"{part:02.0f}" for part in date[:, 0])
    if not orders or faults[orders[0]] > (0 if given else new.sum() // 2):
        cause = f"Its dates, from {example} on, are not all in {given or 'one'} order."
        raise InputError(None, cause, "Mend them, or check date_order (--date-order).")

    def differ() -> bool:
        return len({np.diff(days[order]).tobytes() for order in orders}) > 1

    if differ():  # Under the right order, the log runs on past midnight at its usual pace.
        steps = np.diff(np.nan_to_num(seconds[dated]))
        usual = max(2 * np.abs(steps[~new[1:]]).max(initial=0), 6 * HOUR)
        gaps = {order: np.abs(np.diff(days[order]) * DAY + steps[new[1:]]) for order in orders}
        smooth = {order: np.count_nonzero(gaps[order] <= usual) for order in orders}
        orders = [order for order in orders if smooth[order] == max(smooth.values())]
    if differ():
        cause = f"The order of day, month and year in dates like {example} changes the times."
        remedy = f"Give date_order (--date-order {'|'.join(orders)})."
        raise Question(None, cause, remedy, "date_order", orders)
    every = np.full(len(seconds), np.nan)
    every[dated] = days[orders[0]][np.cumsum(new) - 1]
    return every, orders
