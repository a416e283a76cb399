"""What the user can say about a camera's files."""

import re
from typing import Annotated, Literal

from pydantic import Field, field_validator

from thermovision.calibration.colour.settings import ColourSettings, Unit
from thermovision.core.arrays import ZERO_CELSIUS
from thermovision.core.radiometry import Radiometry
from thermovision.core.settings import Positive
from thermovision.core.units import QuantityType

_SIZE = re.compile(r" *([1-9][0-9]{0,5}) *[xX×,] *([1-9][0-9]{0,5}) *")


class CameraSettings(ColourSettings, Radiometry):
    interval: Annotated[Positive | None, QuantityType("Frame interval", "s")] = Field(
        default=None, description="Seconds between frames, where the files have no times."
    )
    time_source: Literal["stamps", "names", "interval"] | None = Field(
        default=None,
        description="Where times come from. If left out, the first of these that serves.",
    )
    temperature_unit: Unit | None = Field(
        default=None, description="The unit of a grid of numbers. If left out, the file's, or °C."
    )
    kelvin_per_count: Annotated[Positive | None, QuantityType("Kelvin per count", "K")] = Field(
        default=None, description="The step of a 16-bit picture's counts, such as 0.04 or 0.01."
    )
    count_zero: Annotated[float, QuantityType("Temperature at count 0", "°C")] = Field(
        default=-ZERO_CELSIUS, description="The °C that a count of 0 stands for."
    )
    variable: str | None = Field(
        default=None,
        description="The frames' array in a MATLAB or HDF5 file, or their channel in a TIFF.",
    )
    time_axis: Literal["first", "last"] | None = Field(
        default=None, description="The axis of a stack that is time. Asked for if in doubt."
    )
    frame_size: str | None = Field(
        default=None,
        description="Columns × rows of a frame, such as 32x24, in a log with one frame to a row.",
    )

    @field_validator("frame_size")
    @classmethod
    def _is_a_size(cls, size: str | None) -> str | None:
        if size is not None and not _SIZE.fullmatch(size):
            raise ValueError("Write it as columns and rows, such as 32x24")
        return size

    @property
    def frame_shape(self) -> tuple[int, int] | None:
        """`frame_size` as rows and columns."""
        size = _SIZE.fullmatch(self.frame_size or "")
        return (int(size[2]), int(size[1])) if size else None

    @property
    def has_scale(self) -> bool:
        """Whether anything says which temperatures the colours stand for."""
        return any((self.scale, self.scales, self.ticks, self.references, self.calibration))


def named(setting: str) -> str:
    """A setting as messages name it, for the study file and the command line at once."""
    return f"{setting} (--{setting.replace('_', '-')})"
