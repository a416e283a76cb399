"""What a study says about a run's camera."""

from pathlib import Path
from typing import Annotated

from pydantic import Field

from thermovision.core.settings import Positive, Settings
from thermovision.core.units import QuantityType
from thermovision.measure.settings import MeasureSettings
from thermovision.readers.logs.settings import LogSettings
from thermovision.readers.settings import CameraSettings


class Thermographs(CameraSettings, MeasureSettings):
    """A sequence and what to measure in it."""

    path: Path | tuple[Path, ...] | None = None


class MapRequest(Settings):
    """A map of a run's frames, such as a lock-in or a thickness map."""

    method: str
    values: dict[str, float | str] = Field(default_factory=dict)


class Camera(Thermographs, LogSettings):
    """Thermographs, or with `channel` a table of temperatures that was exported from them."""

    channel: str | int | None = Field(
        default=None,
        title="Exported column",
        description="The name or number of the column that holds the camera's curve.",
    )
    region: str | None = None  # the one that is compared and fitted; the first if left out
    statistic: str = "mean"  # the one that is fitted
    offset: Annotated[float | None, QuantityType("Logger time at first frame", "s")] = (
        None  # found if left out
    )
    clock_drift: Annotated[
        Annotated[float, Field(gt=-1)] | None, QuantityType("Clock drift", "", "%")
    ] = None
    face: tuple[float, float, Positive] | None = None  # the specimen's disc: x, y, radius in pixels
    gain_from_contact: bool = Field(
        default=False,
        title="Take the gain from the thermocouple",
        description="Scales the camera's rise to the thermocouple's, which removes an error in "
        "emissivity. The two are then no longer independent.",
    )
    calibrate_to_contact: bool = Field(
        default=False,
        title="Calibrate against the thermocouple",
        description="Takes the curve from colour to temperature from the contact sensor.",
    )
    maps: tuple[MapRequest, ...] = ()
    field: bool = False  # fit every pixel, or block of pixels; the picture's centre is the plate's
    field_region: str | None = None  # the only pixels that `field` fits
    values: dict[str, float | str] = Field(default_factory=dict)  # the model's, for this sensor

    @property
    def has_frames(self) -> bool:
        return bool(self.path) and self.channel is None
