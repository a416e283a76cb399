"""What is measured in each frame."""

from collections import Counter
from collections.abc import Collection
from typing import Annotated, Self

from pydantic import Field, model_validator

from thermovision.core.errors import unknown_name
from thermovision.core.settings import Positive, Settings
from thermovision.core.units import QuantityType
from thermovision.measure.fractal.settings import FractalSettings
from thermovision.measure.regions import Region


class MeasureSettings(Settings):
    """With no regions, the whole frame is measured under the name `frame`."""

    regions: tuple[Region, ...] = ()
    fractal: FractalSettings | None = None
    median: bool = False  # it costs more than all the other statistics together
    pixel_size: Annotated[
        Positive | tuple[Positive, Positive] | None,
        QuantityType("Pixel size", "m", plausible=(1e-7, 0.1)),
    ] = None  # on the specimen; in x and in y where the pixels are not square
    baseline_frame: Annotated[int, Field(ge=0)] | None = None  # taken from all, pixel by pixel
    relative_to: str | None = None  # the region that each `difference` is taken from
    background: str | None = Field(
        default=None,
        title="Background region",
        description="A region that stays at one temperature, or auto. Its change is the camera's "
        "drift, and is subtracted from every frame.",
    )
    registration: bool = False  # undo camera shake

    @property
    def pixel_pitch(self) -> tuple[float, float] | None:
        """A pixel's width and height on the specimen, in m."""
        size = self.pixel_size
        return size if size is None or isinstance(size, tuple) else (size, size)

    def following(self, names: Collection[str]) -> Self:
        """A copy in which the regions of these names follow their targets."""
        known = [region.name for region in self.regions]
        for name in set(names) - set(known):
            raise unknown_name(None, "region", name, known)
        regions = [r.changed(follow=True) if r.name in names else r for r in self.regions]
        return self.changed(regions=regions)

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        for name, count in Counter(region.name for region in self.regions).items():
            if count > 1:
                raise ValueError(f'Give each region its own name: {count} are called "{name}"')
        return self
