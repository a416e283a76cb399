"""Files whose columns have no headings, but a meaning that is fixed by their maker."""

import re
from dataclasses import replace

import numpy as np

from thermovision.core.diagnostics import Diagnostic
from thermovision.readers.epoch import HOUR
from thermovision.readers.logs.sheet import LogSheet

# By column number: the name, the unit, and the code for a missing value.
_WEATHER = {
    7: ("air_temperature", "°C", 99.9),
    8: ("dew_point", "°C", 99.9),
    9: ("humidity", "%", 999),
    10: ("pressure", "Pa", 999999),
    13: ("sky_infrared", "W/m²", 9999),
    14: ("global_horizontal", "W/m²", 9999),
    15: ("direct_normal", "W/m²", 9999),
    16: ("diffuse_horizontal", "W/m²", 9999),
    22: ("wind", "m/s", 999),
}
_TOMST = {2: ("time", ""), 4: ("T1", "°C"), 5: ("T2", "°C"), 6: ("T3", "°C"), 7: ("moisture", "")}
_TOMST_ROW = re.compile(r"\d+;[\d.]{10}( [\d:]+)?;-?\d+;(-?[\d.,]+;){3}\d+;\d+;\d+;?\n")


def by_convention(text: str, sheet: LogSheet) -> LogSheet:
    """The sheet with the headings or times that its kind of file implies."""
    if text.startswith("LOCATION,") and "\nDATA PERIODS,1,1," in text:
        return _weather(sheet)
    if _TOMST_ROW.match(text):
        columns = [
            replace(column, name=_TOMST[column.number][0], unit=_TOMST[column.number][1])
            for column in sheet.columns
            if column.number in _TOMST
        ]
        return replace(sheet, columns=columns, info={**sheet.info, "format": "TOMST TMS"})
    return _times_below(sheet) or sheet


def _weather(sheet: LogSheet) -> LogSheet:
    """A typical year takes its months from different years, so its rows are counted as hours."""
    time = np.arange(len(sheet.lines), dtype=np.float64) * HOUR
    columns = []
    for column in sheet.columns:
        if column.number in _WEATHER:
            name, unit, code = _WEATHER[column.number]
            values = np.where(column.values == code, np.nan, column.values)
            columns.append(replace(column, name=name, unit=unit, values=values, time=time))
    return LogSheet(columns, sheet.lines, {"format": "EnergyPlus weather"})


def _times_below(sheet: LogSheet) -> LogSheet | None:
    """MATLAB's `save -ascii` of two matrices: the readings, and then the time of each."""
    half, odd = divmod(len(sheet.lines), 2)
    columns = sheet.columns
    if odd or half < 10 or len(columns) < 2 or any(c.name or not c.has_numbers for c in columns):
        return None
    times = np.column_stack([column.values[half:] for column in columns]).ravel()
    times = times[np.isfinite(times)]
    if len(times) < 20 or (np.diff(times) <= 0).any():  # a scanner reads one channel at a time
        return None
    timed = [
        replace(column, values=column.values[:half], texts=None, time=column.values[half:])
        for column in columns
    ]
    text = f"The lines from {sheet.lines[half]} on are read as the seconds of those above them."
    warning = Diagnostic(text, "times_below")
    return LogSheet(timed, sheet.lines[:half], sheet.info, [*sheet.warnings, warning])
