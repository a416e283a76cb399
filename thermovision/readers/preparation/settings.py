"""How a log is prepared for an analysis."""

from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from thermovision.calibration.heater import HeaterSettings
from thermovision.core.settings import Positive, Settings
from thermovision.core.units import QuantityType
from thermovision.readers.logs.settings import LogSettings, ReadingRange


class Flow(Settings):
    """A liquid's flow, from which come the channels `mass_flow`, `specific_heat` and `heat`.

    A property is a number, a table against temperature, or else that of water with `glycol`.
    """

    channel: int | str  # a volume flow or a mass flow
    inlet: int | str | None = None  # the channels of the liquid's temperatures
    outlet: int | str | None = None
    meter: Literal["inlet", "outlet"] = "inlet"  # where the volume is measured
    glycol: Annotated[float, Field(ge=0, le=0.6), QuantityType("Propylene glycol", "", "%")] = 0.0
    density: Annotated[Positive | None, QuantityType("Density", "kg/m³", plausible=(500, 2500))] = (
        None
    )
    specific_heat: Annotated[
        Positive | None, QuantityType("Specific heat", "J/(kg·K)", plausible=(800, 5000))
    ] = None
    density_table: Path | None = None
    specific_heat_table: Path | None = None

    @model_validator(mode="after")
    def _one_source_each(self) -> Self:
        if (self.density and self.density_table) or (
            self.specific_heat and self.specific_heat_table
        ):
            raise ValueError("Give each property of the liquid as a number or a table, not both")
        return self


class Sun(Settings):
    """A plane's place and direction, from which comes the channel `incidence`."""

    latitude: Annotated[float, Field(ge=-90, le=90), QuantityType("Latitude (north)", "°")]
    longitude: Annotated[float, Field(ge=-180, le=180), QuantityType("Longitude (east)", "°")]
    tilt: Annotated[float, Field(ge=0, le=180), QuantityType("Tilt", "°")]
    azimuth: Annotated[float, QuantityType("Azimuth", "°")] = Field(
        180, ge=0, le=360, description="Where the plane faces: 90 is east, 180 south."
    )


class Preparation(Settings):
    """The steps are taken in this order."""

    heater: HeaterSettings | None = None
    heating: Annotated[int, Field(ge=1)] | None = None  # which of the log's heatings
    zero: tuple[int | str, ...] = ()  # made to read like the first; one alone is made to read 0
    zero_window: Annotated[tuple[float, float] | None, QuantityType("Zero between", "s")] = (
        None  # before the heating, if left out
    )
    flow: Flow | None = None
    sun: Sun | None = None
    keep: dict[str, ReadingRange] = Field(default_factory=dict)  # by channel, or "time"
    average: Annotated[Positive | None, QuantityType("Average over", "s")] = None


class PreparedLogSettings(LogSettings, Preparation):
    """How a log is read, and then prepared."""
