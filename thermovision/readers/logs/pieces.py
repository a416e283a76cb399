"""Dates and times in pieces: spread over several columns, or packed into one number's digits."""

import re
from dataclasses import replace

import numpy as np

from thermovision.calibration.units import find_unit
from thermovision.core.arrays import Floats
from thermovision.readers.logs.clock import is_meridiem
from thermovision.readers.logs.headings import date_part, names_date, names_time
from thermovision.readers.logs.roles import is_clock
from thermovision.readers.logs.sheet import Column

_DATE = ("year", "month", "day")
_TIME = ("hour", "minute", "second")
_DOTTED_TIME = re.compile(r"([01]?\d|2[0-3])\.[0-5]\d\.[0-5]\d")


def split_date(columns: list[Column]) -> dict[str, Column]:
    """The columns of a date or a time of day that is split over several, by their part."""
    named = [(date_part(column.name), column) for column in reversed(columns) if column.has_numbers]
    parts = {part: column for part, column in named if part}
    is_whole = {"hour", "minute"} <= set(parts) or {"year", "month", "day"} <= set(parts)
    is_split = is_whole and not any(
        np.nansum(parts[part].values[:1000] % 1) for part in ("hour", "minute") if part in parts
    )
    return parts if is_split else _packed(columns)


def _packed(columns: list[Column]) -> dict[str, Column]:
    """As in 20240305143005, or 20240305 beside 143005."""
    parts: dict[str, Column] = {}
    for column in columns:
        is_named = names_time(column.name) or names_date(column.name)
        if find_unit(column.unit) or not (is_named or column.number == 1):
            continue
        if column.lies_within(1990e10, 2100e10):
            return _unpacked(column, _DATE + _TIME)
        if column.lies_within(1990e8, 2100e8):
            return _unpacked(column, _DATE + _TIME[:2])
        if names_date(column.name) and column.lies_within(1990e4, 2100e4):
            parts |= _unpacked(column, _DATE)
        elif stated := re.search("hhmm(ss)?", f"{column.name} {column.unit}".lower()):
            parts |= (
                _unpacked(column, _TIME if stated[1] else _TIME[:2]) if column.has_numbers else {}
            )
        elif parts and is_named and column.lies_within(0, 24e4) and np.nanmax(column.values) > 2400:
            parts |= _unpacked(column, _TIME)
    return parts if "hour" in parts else {}


def _unpacked(column: Column, names: tuple[str, ...]) -> dict[str, Column]:
    """Two digits for each name, and the rest for the first. Empty if they are no time of day."""
    parts, rest = {}, column.values
    for name in reversed(names[1:]):
        rest, digits = np.divmod(rest, 100)
        if (digits >= 60).any():
            return {}
        parts[name] = replace(column, values=digits)
    return parts | {names[0]: replace(column, values=rest)}


def clock_columns(columns: list[Column]) -> list[Column]:
    """Those of dates or times, with 14.30.05 as 14:30:05, and with an AM or PM from beside them."""
    clocks = []
    for column, beside in zip(columns, [*columns[1:], None], strict=True):
        if column.texts is None or not is_clock(column):
            continue
        texts = column.texts
        if _is_dotted_time(column):
            texts = np.array([cell.replace(".", ":") for cell in texts], dtype=object)
        if beside and beside.texts is not None and is_meridiem(beside.texts[0]):
            texts = texts + " " + beside.texts
        clocks.append(replace(column, texts=texts))
    return clocks


def _is_dotted_time(column: Column) -> bool:
    """Unlike the year of 05.03.24, its last part changes, unless it is 00."""
    if column.texts is None or not names_time(column.name) or names_date(column.name):
        return False
    cells = [cell for cell in column.texts[:1000] if cell]
    ends = {cell[-2:] for cell in cells}
    return all(map(_DOTTED_TIME.fullmatch, cells)) and (len(ends) > 1 or ends == {"00"})


def fraction_beside(columns: list[Column], number: int) -> tuple[Column, Floats] | None:
    """The column after a clock's, and its seconds, if it is the clock's "ms" or the like."""
    for column in columns:
        name = "s" if re.match("frac|sub.?sec", column.name, re.IGNORECASE) else column.name
        unit = find_unit(name) if column.number == number + 1 else None
        if unit and unit.si == "s" and unit.factor <= 1 and column.lies_within(0, 1 / unit.factor):
            return column, unit.to_si(column.values)
    return None
