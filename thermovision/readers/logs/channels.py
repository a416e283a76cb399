"""Which columns are measurements, and their readings in SI and °C."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from thermovision.calibration.units import (
    FAHRENHEIT,
    KELVIN,
    TEMPERATURE_UNITS,
    Unit,
    find_unit,
    names_unit,
)
from thermovision.core.arrays import ZERO_CELSIUS, Floats, Mask
from thermovision.core.diagnostics import Diagnostic
from thermovision.readers.logs.cells import in_one_unit, is_mark
from thermovision.readers.logs.headings import names_channel, names_difference, names_flag, suits
from thermovision.readers.logs.pieces import split_date
from thermovision.readers.logs.roles import count_of, is_clock, is_timer
from thermovision.readers.logs.settings import ChannelSettings
from thermovision.readers.logs.sheet import Column, Indices, Texts, name_lines

_OVERLOAD = 1e30  # instruments write ±9.9E+37
# What Campbell, HOBO, DS18B20, MAX6675 and other loggers write for an open sensor.
_CODES = frozenset(
    {-99999, -32768, -9999.9, -9999, -7999, -6999, -3276.8, -999.99, -999.9, -999, -888.88, -127}
    | {-99.9, -99, 1023.75, 2047.75, 3276.7, 6999, 7999, 9999, 9999.9, 32767, 65535, 99999}
)
_ENDS_OF_RANGE = frozenset((-270.0, -210.0, -200.0, 1370.0, 1372.0))  # °C, shown when open
_WILD = 50.0  # K from every other reading
_DROP = 10.0  # K below the readings before and after
_SETTING = "contact.channels"
_SURELY_KELVIN = 200.0
_HARDLY_KELVIN = 60.0


def measured(columns: list[Column], timing: list[Column], wanted: Collection[str]) -> list[Column]:
    """All but the times, counters, flags and words; and those that are `wanted` in any case."""
    others = {column.number for column in [*timing, *split_date(columns).values()]}
    units = {column.number: own for column in columns if (own := units_in(column)) is not None}
    # The table that `measure` writes keeps its flags, by which a fit leaves bad frames out.
    kept = {*wanted, *["flag"] * any(column.name.endswith(".clipped") for column in columns)}
    channels = [
        column
        for column in columns
        if column.number not in others | units.keys()
        and (_is_measured(column) or kept & {column.name, f"column {column.number}"})
    ]
    # A lone column of units that is headed as such also serves the channels that it suits.
    if len(units) == 1 and any(c.number in units and names_unit(c.name) for c in columns):
        (place, usual), *_ = units.items()
        spelt = next(filter(None, usual), "")
        beside = {_stem(column.name) for column in channels if abs(column.number - place) == 1}
        is_temperature = find_unit(spelt) in TEMPERATURE_UNITS.values()
        served = [
            column
            for column in channels
            if suits(column.name, spelt) and (is_temperature or _stem(column.name) in beside)
        ]
        units = {column.number + 1: usual for column in served} or units
    elif _units_lead(units, {column.number for column in channels}):
        units = {place + 2: own for place, own in units.items()}
    return named_apart([_with_units(column, units.get(column.number + 1)) for column in channels])


def _units_lead(units: dict[int, Texts], channels: set[int]) -> bool:
    """Whether each column of units stands before its channel. The time's own does not count."""
    places = [p for p, own in units.items() if not (u := find_unit(own[0])) or u.si != "s"]
    return {p + 1 for p in places} <= channels and not {p - 1 for p in places} <= channels


def _stem(name: str) -> str:
    return re.sub(r"\d", "", name)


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
    if not has_unit and (
        names_flag(column.name) or (names_channel(column.name) and column.is_text)
    ):
        return False
    if has_unit or column.texts is None:
        return has_unit or column.has_numbers
    sample = slice(None, None, len(column.texts) // 100_000 | 1)
    cells = Counter(column.texts[sample].tolist())
    del cells[""]
    marked = sum(count for cell, count in cells.items() if is_mark(cell))
    return int(np.isfinite(column.values[sample]).sum()) + marked > cells.total() - marked


def units_in(column: Column) -> Texts | None:
    """Each row's unit, if it is a column of units, as handheld meters write: °C, or T1 KTemp C.

    Under the heading "Unit", one that is not known stays as it is written.
    """
    if column.texts is None or column.has_numbers or is_clock(column):
        return None

    def spelt(text: str) -> str:
        return next((part for part in (text, text.rpartition(" ")[2]) if find_unit(part)), "")

    if names_unit(column.name):
        units = {text: spelt(text) or text for text in set(column.texts)}
    elif any(map(spelt, set(column.texts[:1000]))):
        units = {text: spelt(text) for text in set(column.texts) - {""}}
        # Under another heading, K is a thermocouple's type and F a state.
        if not all(len(word) > bool(column.name) for word in units.values()):
            return None
    else:
        return None
    return np.array([units.get(text, "") for text in column.texts], dtype=object)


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
    faulty |= _coded(values, _CODES)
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
    elif unit.si == "°C":
        faulty |= (values < -ZERO_CELSIUS) | _coded(values, _ENDS_OF_RANGE)
        values[faulty] = np.nan
        if (wild := _wild(values)).any():
            text = (
                f"{label} reads {values[wild][0]:.5g} °C, far from all its other readings, in "
                f"{name_lines(lines[wild])}. That is left out, unless you give its range "
                "(--range-of CHANNEL=LOW:HIGH)."
            )
            warnings.append(Diagnostic(text, "wild_reading", "warning", column.label, _SETTING))
            values[wild] = np.nan
    if column.texts is not None:
        words = np.flatnonzero(column.texts != "")
        marked = np.array([is_mark(cell) for cell in column.texts[words]], dtype=bool)
        faulty[words[marked]] = True
        if (odd := words[~marked]).size:
            text = (
                f'{label} holds "{column.texts[odd[0]][:30]}", which is no number, '
                f"so it has no reading in {name_lines(lines[odd])}."
            )
            warnings.append(Diagnostic(text, "not_a_number", subject=column.label))
    if faulty.any():
        where = name_lines(lines[faulty])
        text = f"{label} is marked as open or out of range, so missing, in {where}."
        warnings.append(Diagnostic(text, "open_sensor", subject=column.label))
    return values, unit.si


def _coded(values: Floats, codes: frozenset[float]) -> Mask:
    """Where a logger's code stands, far beyond every true reading."""
    coded = np.zeros(len(values), dtype=bool)
    for extreme in {np.fmin.reduce(values), np.fmax.reduce(values)} & codes:
        is_code = values == extreme
        if not (np.abs(values[~is_code] - extreme) < 0.2 * abs(extreme)).any():
            coded |= is_code
    return coded


def _wild(celsius: Floats) -> Mask:
    """Where up to three temperatures lie far beyond all the others, or one drops out to 0."""
    wild = np.zeros(len(celsius), dtype=bool)
    wild[1:-1] = (celsius[1:-1] == 0) & (np.minimum(celsius[:-2], celsius[2:]) > _DROP)
    if np.fmax.reduce(celsius) - np.fmin.reduce(celsius) > _WILD:
        known = celsius[np.isfinite(celsius)]
        if len(known) >= 16:
            low, high = np.partition(known, [3, -4])[[3, -4]]
            margin = max(_WILD, 3 * (high - low))
            wild |= (celsius < low - margin) | (celsius > high + margin)
    return wild


def _unit(column: Column, values: Floats, warnings: list[str]) -> Unit:
    unit = find_unit(column.unit) or Unit(column.unit)
    if unit in (KELVIN, FAHRENHEIT) and names_difference(column.name):
        return Unit("K", unit.factor)
    if unit != KELVIN or np.isnan(values).all() or np.nanmedian(values) >= _SURELY_KELVIN:
        return unit
    is_absolute = np.nanmin(values) >= _HARDLY_KELVIN
    text = f'"{column.label}" is marked K, but is very cold for kelvin. ' + (
        "It is converted to °C; if K is its thermocouple, mark it °C."
        if is_absolute
        else "It is left as it is, as a rise or a type K thermocouple's °C."
    )
    warnings.append(Diagnostic(text, "cold_kelvin", "warning", column.label, _SETTING))
    return unit if is_absolute else Unit("K")
