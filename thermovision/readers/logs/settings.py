"""What settles a log that leaves something open."""

from typing import Annotated, Literal

from pydantic import Field

from thermovision.core.settings import Positive, Settings


class LogSettings(Settings):
    """None means that it is worked out from the file."""

    time: int | str | None = None  # the time column's name, or its number from 1
    time_unit: Literal["us", "ms", "s", "min", "h", "d"] | None = None  # of plain numbers
    interval: Positive | None = None  # s between rows, in place of a time column
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    encoding: str | None = None
    separator: Literal[",", ";", "|", "tab", "space"] | None = None
    decimal: Literal[".", ","] | None = None
    sheet: Annotated[int, Field(ge=1)] | str | None = None  # a workbook's sheet, a TDMS group
