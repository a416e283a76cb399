"""What the user can say about a false-colour picture."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, NonNegativeInt, PositiveInt, field_validator, model_validator

from thermovision.core.radiometry import Celsius
from thermovision.core.settings import Settings

Box = tuple[NonNegativeInt, NonNegativeInt, PositiveInt, PositiveInt]  # x, y, width, height
ScaleRow = tuple[NonNegativeInt, float, float]  # frame (from 0), low, high
Curve = Literal["linear", "radiance"]
CurveChoice = Literal["linear", "radiance", "auto"]
Contrast = Literal["linear", "equalised"]
End = Literal["top", "bottom", "left", "right"]
Unit = Literal["C", "F", "K"]


class Reference(Settings):
    """A pixel of known temperature: in one frame, or through time as a thermocouple logged it."""

    x: NonNegativeInt
    y: NonNegativeInt
    temperature: Celsius | None = None
    frame: NonNegativeInt = 0
    series: tuple[tuple[float, Celsius], ...] = ()  # s from the first frame, °C
    area: tuple[Box, ...] = ()  # if the temperature is the mean over these boxes round the pixel

    @model_validator(mode="after")
    def _has_one_value(self) -> Self:
        if (self.temperature is None) == (not self.series):
            raise ValueError("Give a reference either a temperature or a series")
        return self


class ColourSettings(Settings):
    scale: tuple[float, float] | None = Field(
        default=None, description="The labels at the cold and the hot end of the colour bar."
    )
    scales: tuple[ScaleRow, ...] | Literal["stored"] | Path | None = Field(
        default=None,
        description="A changing scale: a CSV file, or rows, of frame (from 0), low and high. "
        'A row holds until the next. Or "stored", for the scale that each file holds.',
    )
    scale_unit: Unit = Field(default="C", description="The unit of the scale's labels and ticks.")
    colorbar: Box | None = Field(
        default=None,
        description="The colour bar's x, y, width and height. Found by itself if left out.",
    )
    hot_end: End | None = Field(
        default=None,
        description="The colour bar's hot end. Worked out from its colours if left out.",
    )
    palette: str | Path | None = Field(
        default=None, description="A palette's name or file, for pictures with no colour bar."
    )
    curve: CurveChoice = Field(
        default="linear",
        description="What the colour bar is linear in. With auto, the curve is fitted to all known "
        "temperatures, the readings printed on the picture among them.",
    )
    contrast: Contrast | None = Field(
        default=None,
        description="Whether the camera spread its colours evenly over the scale (linear), or "
        "equalised them to suit the scene. If left out, the uncertainty allows for both.",
    )
    ticks: tuple[tuple[Annotated[float, Field(ge=0)], float], ...] = Field(
        default=(),
        description="Marks on the bar: each one's row (column, on a flat bar) and its label.",
    )
    references: tuple[Reference, ...] = Field(
        default=(), description="Pixels of known temperature."
    )
    overlays: tuple[Box, ...] = Field(
        default=(),
        description="Boxes to treat as unknown, such as a logo in the palette's own colours.",
    )
    calibration: Path | None = Field(default=None, description="A saved calibration to use.")

    @field_validator("scale")
    @classmethod
    def _rises(cls, scale: tuple[float, float] | None) -> tuple[float, float] | None:
        if scale and scale[0] >= scale[1]:
            raise ValueError("Give the low label first, then a higher one")
        return scale

    @field_validator("scales")
    @classmethod
    def _word_or_file(cls, scales: Any) -> Any:
        return "stored" if scales == Path("stored") else scales

    @field_validator("palette")
    @classmethod
    def _name_or_file(cls, palette: Any) -> Any:
        """No palette's name has a suffix, so whatever has one is a file."""
        return Path(palette) if palette and Path(palette).suffix else palette
