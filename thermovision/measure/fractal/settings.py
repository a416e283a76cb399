"""What is counted, and how."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from thermovision.core.settings import Settings

BoxSize = Annotated[int, Field(ge=1, le=4096)]


class FractalSettings(Settings):
    """The bright set is every pixel at or above `threshold`, or within `band`."""

    threshold: float | Literal["otsu"] = "otsu"  # °C; a grey level in an ordinary picture
    band: tuple[float, float] | None = None
    method: Literal["sliding", "plain"] = "sliding"  # "plain": one grid and a straight line
    box_sizes: Annotated[tuple[BoxSize, ...], Field(min_length=3, max_length=100)] | None = None
    box_range: tuple[BoxSize, BoxSize] | None = None  # the sizes to fit, in pixels

    @model_validator(mode="after")
    def _check_ranges(self) -> Self:
        if self.band and self.threshold != "otsu":
            raise ValueError("Give a threshold or a band, not both")
        if any(pair and pair[0] >= pair[1] for pair in (self.band, self.box_range)):
            raise ValueError("Give band and box_range from low to high")
        return self
