"""What a column is for: a clock, a timer or a counter."""

import re
from collections import Counter

import numpy as np

from thermovision.calibration.units import find_unit
from thermovision.core.arrays import Floats
from thermovision.readers.logs.cells import tidy
from thermovision.readers.logs.clock import is_stamp
from thermovision.readers.logs.headings import names_counter, names_date, names_time
from thermovision.readers.logs.sheet import Column

NARROWEST_PICTURE = 32  # columns
_MOST_SCANNED = 192  # channels of a scanner that are named alike
_SERIAL_DATES = (32874, 73051)  # 1990 to 2100


def is_clock(column: Column) -> bool:
    if column.texts is None:
        return False
    cells = [tidy(cell) for cell in column.texts[:50] if cell]
    return 2 * sum(map(is_stamp, cells)) > len(cells) + np.isfinite(column.values[:50]).sum()


def is_timer(column: Column) -> bool:
    """Whether its heading says that its numbers are times."""
    if column.unit and (unit := find_unit(column.unit)):
        is_named = unit.si == "s" and (names_time(column.name) or rises(column.values))
    elif column.name == "t":  # which is also the Celsius temperature's symbol
        is_named = column.number == 1 or is_regular(column)
    elif names_time(column.name):
        is_named = column.number == 1 or rises(column.values)
    else:
        is_named = names_date(column.name) and is_serial(column)
    return is_named and column.has_numbers


def count_of(column: Column) -> Floats | None:
    """The numbers in a column that counts rows: 1, 2, 3 or Frame 1, Frame 2, Frame 3."""
    if column.texts is not None and re.fullmatch(r"\D+[01]", column.texts[0]):
        prefix = column.texts[0][:-1]
        tails = [cell.removeprefix(prefix) for cell in column.texts]
        values = np.array([float(tail) if tail.isdecimal() else np.nan for tail in tails])
    else:
        values = column.values
    if find_unit(column.unit) or np.nansum(values[:1000] % 1):
        return None
    known = values[np.isfinite(values)]
    if len(known) < 2 or (known[:1000] % 1).any():
        return None
    steps = np.abs(np.diff(known))
    if names_counter(column.name) and np.median(steps) >= 1 and rises(known):
        return values
    counts = column.number == 1 and known.min() in (0, 1) and (steps == 1).all()
    return values if counts else None


def is_regular(column: Column) -> bool:
    """Whether it rises in even steps, as times do and temperatures do not."""
    steps = np.diff(column.values[np.isfinite(column.values)])
    if find_unit(column.unit) or not steps.size or (usual := np.median(steps)) <= 0:
        return False
    return bool(np.mean(np.abs(steps - usual) <= 0.1 * usual) >= 0.8 and np.mean(steps < 0) < 0.01)


def is_picture(columns: list[Column]) -> bool:
    """Whether they are too many and too nameless for channels, as a camera's pixels are."""
    if not columns or (columns[0].texts is not None and count_of(columns[0]) is not None):
        return False  # Frame 1, Frame 2, ...: a line's profile in time
    stems = Counter(re.sub(r"[\d\W_]", "", column.name) for column in columns)
    is_timed = any(column.time is not None or is_clock(column) for column in columns[:3])
    nameless = sum(not column.name for column in columns)
    return max(stems.values()) >= _MOST_SCANNED or (nameless >= NARROWEST_PICTURE and not is_timed)


def is_serial(column: Column) -> bool:
    """Whether its numbers could be a spreadsheet's dates."""
    return column.lies_within(*_SERIAL_DATES)


def rises(values: Floats) -> bool:
    steps = np.diff(values[np.isfinite(values)])
    return bool(steps.any() and ((steps >= 0).mean() > 0.95 or (steps <= 0).all()))
