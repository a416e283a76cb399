"""Which columns are measurements, and their readings in SI and °C."""

from collections import Counter
from dataclasses import replace

import numpy as np

from thermovision.calibration.units import FAHRENHEIT, KELVIN, Unit, find_unit, names_unit
from thermovision.core.arrays import ZERO_CELSIUS, Floats, Mask
from thermovision.readers.logs.cells import in_one_unit, is_mark
from thermovision.readers.logs.headings import names_difference, names_flag
from thermovision.readers.logs.pieces import split_date
from thermovision.readers.logs.roles import count_of, is_clock, is_timer
from thermovision.readers.logs.settings import ChannelSettings
from thermovision.readers.logs.sheet import Column, Indices, Texts, name_lines

_OVERLOAD = 1e30  # instruments write ±9.9E+37
# What Campbell, HOBO, DS18B20 and other loggers write for an open sensor.
_CODES = frozenset(
    (
        -99999,
        -9999.9,
        -9999,
        -7999,
        -6999,
        -3276.8,
        -999.99,
        -999.9,
        -999,
        -888.88,
        -127,
        -99.9,
        -99,
    )
) | {3276.7, 6999, 7999, 9999, 9999.9, 99999}
_SURELY_KELVIN = 200.0
_HARDLY_KELVIN = 60.0


def measured(columns: list[Column], timing: list[Column]) -> list[Column]:
    """All but the times, counters, flags and words."""
    others = {column.number for column in [*timing, *split_date(columns).values()]}
    units = {column.number: spelt for column in columns if (spelt := _units(column)) is not None}
    # A lone column of units that is headed as such serves every channel, wherever it stands.
    shared = [
        column.number for column in columns if column.number in units and names_unit(column.name)
    ]
    usual = units[shared[0]] if len(shared) == len(units) == 1 else None
    # The table that `measure` writes keeps its flags, by which a fit leaves bad frames out.
    kept = "flag" if any(column.name.endswith(".clipped") for column in columns) else None
    with_units = [
        _with_units(column, units.get(column.number + 1, usual))
        for column in columns
        if column.number not in others and (column.name == kept or _is_measured(column))
    ]
    return named_apart(with_units)


def named_apart(columns: list[Column]) -> list[Column]:
    """Those that share a name get their number after it."""
    uses = Counter(column.label for column in columns)
    return [
        replace(column, name=f"{column.label} #{column.number}")
        if uses[column.label] > 1
        else column
        for column in columns
    ]


def _is_measured(column: Column) -> bool:
    has_unit = find_unit(column.unit) is not None
    if is_clock(column) or is_timer(column) or count_of(column) is not None:
        return False
    if names_flag(column.name) and not has_unit:
        return False
    if has_unit or column.texts is None:
        return has_unit or column.has_numbers
    sample = slice(None, None, len(column.texts) // 100_000 | 1)
    cells = Counter(column.texts[sample].tolist())
    del cells[""]
    marked = sum(count for cell, count in cells.items() if is_mark(cell))
    return int(np.isfinite(column.values[sample]).sum()) + marked > cells.total() - marked


def _units(column: Column) -> Texts | None:
    """Each row's unit, if it is a column of units, as handheld meters write: °C, or T1 KTemp C."""
    if column.texts is None or column.has_numbers or is_clock(column):
        return None
    if not any(find_unit(text.rpartition(" ")[2]) for text in set(column.texts[:1000])):
        return None
    last_words = {text: text.rpartition(" ")[2] for text in set(column.texts)}
    known = {text: word for text, word in last_words.items() if find_unit(word)}
    # Under another heading, K is a thermocouple's type and F a state.
    is_sure = len(known) == len(last_words.keys() - {""}) and (
        not column.name or all(len(word) > 1 for word in known.values())
    )
    if not (names_unit(column.name) or is_sure):
        return None
    return np.array([known.get(text, "") for text in column.texts], dtype=object)


def _with_units(column: Column, units: Texts | None) -> Column:
    if column.unit or units is None:
        return column
    values, unit = in_one_unit(column.values, units, "")
    lost = np.isnan(values) & ~np.isnan(column.values)
    texts = np.where(lost, units, "" if column.texts is None else column.texts)
    return replace(column, unit=unit, values=values, texts=texts)


def readings(
    column: Column, lines: Indices, given: ChannelSettings, warnings: list[str]
) -> tuple[Floats, str]:
    """The values, with NaN for every mark of an open sensor, and their unit."""
    values, label = column.values, f'"{column.label}"'
    faulty = (values >= _OVERLOAD) | (values <= -_OVERLOAD)
    values = np.where(faulty, np.nan, values)
    faulty |= _coded(values)
    values[faulty] = np.nan

    if (given.factor, given.offset) != (1, 0):
        values = given.factor * values + given.offset
    if given.unit:  # which settles every doubt about it
        unit = _unit(replace(column, unit=given.unit), values, [])
    else:
        unit = _unit(column, values, warnings)
    values = unit.to_si(values)
    if given.min is not None or given.max is not None:
        faulty |= ~given.hold(values, unit.si, column.label) & ~np.isnan(values)
        values[faulty] = np.nan
    if unit.si == "°C":
        faulty |= values < -ZERO_CELSIUS
        values[faulty] = np.nan
    if column.texts is not None:
        words = np.flatnonzero(column.texts != "")
        marked = np.array([is_mark(cell) for cell in column.texts[words]], dtype=bool)
        faulty[words[marked]] = True
        if (odd := words[~marked]).size:
            warnings.append(
                f'{label} holds "{column.texts[odd[0]][:30]}", which is no number, '
                f"so it has no reading in {name_lines(lines[odd])}."
            )
    if faulty.any():
        where = name_lines(lines[faulty])
        warnings.append(f"{label} is marked as open or out of range, so missing, in {where}.")
    return values, unit.si


def _coded(values: Floats) -> Mask:
    """Where a logger's code stands, far beyond every true reading."""
    coded = np.zeros(len(values), dtype=bool)
    for extreme in {np.fmin.reduce(values), np.fmax.reduce(values)} & _CODES:
        is_code = values == extreme
        if not (np.abs(values[~is_code] - extreme) < 0.2 * abs(extreme)).any():
            coded |= is_code
    return coded


def _unit(column: Column, values: Floats, warnings: list[str]) -> Unit:
    unit = find_unit(column.unit) or Unit(column.unit)
    if unit in (KELVIN, FAHRENHEIT) and names_difference(column.name):
        return Unit("K", unit.factor)
    if unit != KELVIN or np.isnan(values).all() or np.nanmedian(values) >= _SURELY_KELVIN:
        return unit
    doubt = f'"{column.label}" is marked K, but is very cold for kelvin.'
    if np.nanmin(values) >= _HARDLY_KELVIN:
        warnings.append(f"{doubt} It is converted to °C; if K is its thermocouple, mark it °C.")
        return unit
    warnings.append(f"{doubt} It is left as it is, as a rise or a type K thermocouple's °C.")
    return Unit("K")
