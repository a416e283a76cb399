"""One quantity in time, and a logger file's worth of them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path

import numpy as np

from thermovision.core.arrays import Floats, Mask
from thermovision.core.errors import unknown_name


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

    @property
    def channels(self) -> tuple[Series, ...]:
        return tuple(self.columns.values())

    def table(self) -> dict[str, Floats]:
        """Time and every channel, as `pandas.DataFrame` takes them."""
        return {"time": self.time} | {channel.name: channel.values for channel in self.channels}

    def __getitem__(self, key: str | int) -> Series:
        """A channel by its name, with or without its unit, or by its column number from 1."""
        wanted = str(key).strip()
        for channel in self.channels:
            if channel.name == wanted:
                return channel
        if wanted.isdecimal() and int(wanted) in self.columns:
            return self.columns[int(wanted)]
        bare = wanted.split("(")[0].split("[")[0].strip().casefold()
        alike = [channel for channel in self.channels if channel.name.casefold() == bare]
        if len(alike) == 1:
            return alike[0]
        known = (f"{channel.name} (column {number})" for number, channel in self.columns.items())
        raise unknown_name(self.path, "channel", wanted, known)
