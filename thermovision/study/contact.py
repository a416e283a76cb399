"""What a study says about a run's log."""

from pathlib import Path

from pydantic import Field

from thermovision.calibration.sensors import SensorSettings
from thermovision.readers.preparation.settings import PreparedLogSettings

Channel = str | int  # a name, or a column number from 1


class Contact(PreparedLogSettings, SensorSettings):
    path: Path | None = None
    channel: Channel | None = None
    pairs: dict[str, Channel] = Field(default_factory=dict)  # further regions, and their sensors
    values: dict[str, float | str] = Field(default_factory=dict)  # the model's, for this sensor
