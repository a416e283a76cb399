"""Logs with one row for each channel and reading, and a column that says which channel."""

import numpy as np

from thermovision.readers.logs.headings import names_channel, names_flag
from thermovision.readers.logs.roles import is_clock
from thermovision.readers.logs.sheet import Column, Indices

_MOST_CHANNELS = 256
_STATES = {"on", "off", "true", "false", "yes", "no"}  # which may take turns too
_GLANCE = 10 * _MOST_CHANNELS  # rows


def find_stack(columns: list[Column]) -> tuple[Column, dict[str, Indices]] | None:
    """The column of channels' names, and the rows of each channel."""
    import pandas as pd

    for column in filter(_may_name_channels, columns):
        cells = pd.Series(column.texts if column.is_text else column.values)
        # A header that comes again has no number in its row, and names no channel.
        has_number = np.any([np.isfinite(other.values) for other in columns], axis=0)
        codes, names = pd.factorize(cells.where(cells.isin(set(cells[has_number]) - {""})))
        count, turns = len(names), codes[codes >= 0][:_GLANCE]
        if not 2 <= count <= min(len(turns) // 2, _MOST_CHANNELS):
            continue
        # Readings may be headed "Sensor" too, but they do not take turns.
        takes_turns = (
            np.mean(turns[count:] == turns[:-count]) > 0.8 > np.mean(turns[1:] == turns[:-1])
        )
        if takes_turns or (column.is_text and names_channel(column.name)):
            labels = names if column.is_text else [f"{number:.15g}" for number in names]
            return column, {name: np.flatnonzero(codes == code) for code, name in enumerate(labels)}
    return None


def _may_name_channels(column: Column) -> bool:
    if column.unit:
        return False
    if names_channel(column.name):
        return True
    if column.texts is None or names_flag(column.name) or is_clock(column):
        return False
    first = {cell.casefold() for cell in column.texts[:3]}
    return len(first - _STATES - {""}) > 1 and column.is_text
