"""What settles a log that leaves something open."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field, field_validator

from thermovision.calibration.units import find_unit
from thermovision.core.arrays import Floats, Mask
from thermovision.core.errors import InputError
from thermovision.core.settings import Positive, Settings
from thermovision.core.units import QuantityType
from thermovision.readers.logs.zones import Zone


class ReadingRange(Settings):
    """A range that holds its ends. A bare number is in SI and °C; text may have a unit."""

    min: float | str | None = None
    max: float | str | None = None

    def hold(self, values: Floats, unit: str, name: str) -> Mask:
        """Which of the channel's `values`, in `unit`, lie in the range. NaN does not."""

        def number(limit: float | str | None, absent: float) -> float:
            if not isinstance(limit, str):
                return absent if limit is None else limit
            try:
                return QuantityType(name, unit).read(limit)
            except ValueError as error:
                cause = f'"{limit}" is no limit for "{name}".'
                raise InputError(None, cause, str(error)) from None

        return (number(self.min, -np.inf) <= values) & (values <= number(self.max, np.inf))


class ChannelSettings(ReadingRange):
    """A reading is `factor` times the number in the file plus `offset`, and is then in `unit`.

    One outside the limits is left out.
    """

    unit: str | None = None  # replaces the one that the file states
    factor: float = 1.0
    offset: float = 0.0

    @field_validator("unit")
    @classmethod
    def _known_unit(cls, unit: str | None) -> str | None:
        if unit is not None and find_unit(unit) is None:
            raise ValueError("Give a unit such as °C, K, mV, mA, W or l/min; for others, a factor")
        return unit

    @field_validator("factor")
    @classmethod
    def _not_zero(cls, factor: float) -> float:
        if not factor:
            raise ValueError("It should not be 0")
        return factor


class LogSettings(Settings):
    """None means that it is worked out from the file."""

    time: int | str | None = None  # the time column's name, or its number from 1
    time_unit: Literal["us", "ms", "s", "min", "h", "d"] | None = None  # of plain numbers
    time_zone: Zone | None = None  # of the logger's clock
    interval: Annotated[Positive | None, QuantityType("Interval", "s")] = (
        None  # between rows, in place of a time column
    )
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    encoding: str | None = None
    separator: Literal[",", ";", "|", "tab", "space"] | None = None
    decimal: Literal[".", ","] | None = None
    sheet: Annotated[int, Field(ge=1)] | str | None = None  # a workbook's sheet, a TDMS group
    segment: Annotated[int, Field(ge=1)] | None = None  # which one, where the time starts again
    channels: dict[str, ChannelSettings] = Field(default_factory=dict)  # by name or column number
