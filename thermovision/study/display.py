"""How a study's thermographs are shown and exported. It changes nothing that is measured."""

from typing import Literal, Self

from pydantic import field_validator, model_validator

from thermovision.calibration.palettes import palette
from thermovision.core.errors import InputError
from thermovision.core.picture import Orientation
from thermovision.core.settings import Settings
from thermovision.core.units import QuantityType


class Display(Settings):
    palette: str | None = None
    unit: Literal["C", "K", "F"] = "C"  # of what is shown; the numbers below stay in °C and K
    levels: tuple[float, float] | None = None  # °C at the ends of the palette; automatic if None
    delta_levels: tuple[float, float] | None = None  # K, the same in ΔT mode
    each_frame: bool = False  # automatic levels follow the frame, and not the whole run
    isotherm: tuple[float, float] | None = None  # °C of the pixels that are highlighted
    delta_isotherm: tuple[float, float] | None = None  # K, the same in ΔT mode
    markers: bool = False  # on the hottest and the coldest pixel
    mark_clipped: bool = True
    rotation: Literal[0, 90, 180, 270] = 0  # degrees clockwise
    flip_horizontal: bool = False
    flip_vertical: bool = False

    @field_validator("palette")
    @classmethod
    def _check_palette(cls, name: str | None) -> str | None:
        try:
            palette(name or "iron")
        except InputError as error:
            raise ValueError(f"{error.cause} {error.remedy}") from None
        return name

    @model_validator(mode="after")
    def _check_ranges(self) -> Self:
        ranges = self.levels, self.delta_levels, self.isotherm, self.delta_isotherm
        if any(pair and pair[0] >= pair[1] for pair in ranges):
            raise ValueError("Give levels and isotherms from low to high")
        return self

    @property
    def orientation(self) -> Orientation:
        return Orientation(self.rotation, self.flip_horizontal, self.flip_vertical)

    def temperature(self, is_delta: bool = False) -> QuantityType:
        """A temperature or its change, with the unit that it is shown in."""
        if is_delta:
            return QuantityType("ΔT", "K", "°F" if self.unit == "F" else "K")
        return QuantityType("Temperature", "°C", "K" if self.unit == "K" else f"°{self.unit}")
