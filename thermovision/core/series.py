"""One quantity in time, and a logger file's worth of them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path

import numpy as np

from thermovision.core.arrays import Floats, Mask
from thermovision.core.errors import Question, Source, unknown_name


@dataclass(frozen=True, eq=False)
class Series:
    """`values` at `time` (s, never decreasing); NaN where a value is missing or not to be used."""

    time: Floats = field(repr=False)
    values: Floats = field(repr=False)
    name: str = ""
    unit: str = ""

    def __post_init__(self) -> None:
        for name in ("time", "values"):  # a notebook's lists and columns serve too
            object.__setattr__(self, name, np.asarray(getattr(self, name), dtype=float))

    def where(self, keep: Mask) -> "Series":
        return replace(self, time=self.time[keep], values=self.values[keep])

    def known(self) -> "Series":
        """The same without its missing values."""
        return self.where(np.isfinite(self.values))

    def at(self, time: Floats) -> Floats:
        """Linear between the known values, and level beyond both ends."""
        known = self.known()
        return np.interp(time, known.time, known.values)

    def held(self, time: Floats) -> Floats:
        """The last known value at or before each time, as a logged heater holds it."""
        known = self.known()
        return known.values[np.maximum(np.searchsorted(known.time, time, side="right") - 1, 0)]

    def bridged(self) -> Floats:
        """The values, each held over the rows that faster channels have before its next is due."""
        known = self.known().time
        if len(known) < 2:
            return self.values
        age = self.time - known[np.maximum(np.searchsorted(known, self.time, side="right") - 1, 0)]
        is_fresh = (age >= 0) & (age < 0.99 * np.median(np.diff(known)))
        return np.where(np.isnan(self.values) & is_fresh, self.held(self.time), self.values)


def row_noise(values: Floats) -> float:
    """The standard deviation from row to row, which switching and slow drift do not raise."""
    steps = np.abs(np.diff(values[np.isfinite(values)]))
    return 1.4826 * float(np.median(steps)) / 2**0.5 if len(steps) > 1 else 0.0


@dataclass(frozen=True, eq=False)
class Log:
    """A logger file's measured channels, in SI and °C, on one time axis."""

    path: Path
    time: Floats = field(repr=False)
    columns: Mapping[int, Series] = field(repr=False)  # by the file's column number, from 1
    start: datetime | None = None  # the clock at time 0, where the file has a clock
    info: Mapping[str, str] = field(default_factory=dict)  # what was worked out from the file
    warnings: tuple[str, ...] = ()
    every_row: "Log | None" = field(default=None, repr=False)  # before rows were chosen or averaged

    @property
    def channels(self) -> tuple[Series, ...]:
        return tuple(self.columns.values())

    def table(self) -> dict[str, Floats]:
        """Time and every channel, as `pandas.DataFrame` takes them."""
        return {"time": self.time} | {channel.name: channel.values for channel in self.channels}

    def __getitem__(self, key: str | int) -> Series:
        """A channel by its name, with or without its unit, or by its column number from 1."""
        names = {number: channel.name for number, channel in self.columns.items()}
        return self.columns[find_column(names, key, self.path)]

    def key_of(self, channel: Series) -> str:
        """What names the channel beyond doubt: its name, unless that is another column's number."""
        is_number = channel.name.isdecimal() and int(channel.name) in self.columns
        return f"heading {channel.name}" if is_number else channel.name

    def where(self, keep: Mask) -> "Log":
        """The same with only those rows."""
        columns = {number: channel.where(keep) for number, channel in self.columns.items()}
        return replace(self, time=self.time[keep], columns=columns)

    def adding(self, name: str, values: Floats, unit: str) -> "Log":
        """The same with one more channel. A logged one of that name gets its number after it."""
        columns = {
            number: replace(each, name=f"{name} #{number}") if each.name == name else each
            for number, each in self.columns.items()
        }
        added = {max(columns) + 1: Series(self.time, values, name, unit)}
        return replace(self, columns=columns | added)

    def noting(self, info: Mapping[str, str], warnings: Iterable[str] = ()) -> "Log":
        """The same with more `info` and `warnings`."""
        return replace(self, info={**self.info, **info}, warnings=(*self.warnings, *warnings))


def find_column(
    names: Mapping[int, str], key: str | int, source: Source = None, kind: str = "channel"
) -> int:
    """The number of the column that `key` means, among `names` by number.

    A bare number that is one column's heading and another's number is refused: "column 3" and
    "heading 3" say which.
    """
    wanted = str(key).strip()
    named = [number for number, name in names.items() if name == wanted]
    if wanted.isdecimal() and int(wanted) in names:
        if named and named != [int(wanted)]:
            cause = (
                f'The {kind} {wanted} may be column {named[0]}, which is headed "{wanted}", or '
                f'column {wanted}, which is headed "{names[int(wanted)]}".'
            )
            choices = f"heading {wanted}", f"column {wanted}"
            remedy = f'Write "{choices[0]}" or "{choices[1]}".'
            raise Question(source, cause, remedy, kind.split()[0], choices)
        return int(wanted)
    word, _, rest = wanted.partition(" ")
    bare = wanted.split("(")[0].split("[")[0].strip().rstrip(",:").casefold()
    alike = [number for number, name in names.items() if name.casefold() == bare]
    earlier, _, place = wanted.rpartition(" #")  # "Temp #3" is the "Temp" in column 3
    alike += [n for n, name in names.items() if earlier and place == str(n) and earlier in name]
    said = [
        n for n, name in names.items() if (word, rest) in (("column", str(n)), ("heading", name))
    ]
    if found := named or said or (alike if len(alike) == 1 else []):
        return found[0]
    known = (f"{name} (column {number})" for number, name in names.items())
    raise unknown_name(source, kind, wanted, known)
