"""What a study says about the sunlit cell and the lit panel."""

from pathlib import Path
from typing import Annotated

from pydantic import Field

from thermovision.core.radiometry import Celsius, Share
from thermovision.core.settings import Positive, Settings
from thermovision.core.units import QuantityType
from thermovision.readers.settings import CameraSettings
from thermovision.study.camera import Thermographs


class Cell(Settings):
    """The sunlit cell for which the films are judged. It has the film on both faces."""

    irradiance: Annotated[Positive, QuantityType("Irradiance", "W/m²", plausible=(20, 1500))] = (
        1000.0
    )
    absorptance: Annotated[Share, QuantityType("Absorptance")] = 0.9
    efficiency: Annotated[Share, QuantityType("Efficiency", "", "%")] = 0.18  # at 25 °C
    temperature_coefficient: Annotated[
        Annotated[float, Field(ge=0, lt=0.02)],
        QuantityType("Temperature coefficient", "1/K", "%/K"),
    ] = 0.0044  # share lost per K
    air_temperature: Annotated[
        Celsius, QuantityType("Air temperature", "°C", plausible=(-60, 60))
    ] = 25.0
    surface_loss: Annotated[
        Positive, QuantityType("Heat transfer coefficient", "W/(m²·K)", plausible=(1, 200))
    ] = 15.0  # on each face
    emissivity: Annotated[Share, QuantityType("Emissivity")] = 0.9  # at which that loss holds


class UnlitPicture(CameraSettings):
    """The same panel from the same place, unlit and all at one known, warm temperature."""

    path: Path | None = None
    frame: Annotated[int, Field(ge=0)] = 0
    temperature: Annotated[
        Celsius | None, QuantityType("Temperature when unlit", "°C", plausible=(25, 150))
    ] = None


class Panel(Thermographs):
    """One thermograph of a lit panel, whose regions each name their `film`."""

    frame: Annotated[int, Field(ge=0)] = 0
    emissivities: dict[str, Share] = Field(default_factory=dict)  # by film
    unlit: UnlitPicture | None = None  # which gives the emissivities instead
    # Where the file does not hold them:
    camera_emissivity: Annotated[Share, QuantityType("Emissivity set in the camera")] = 0.95
    room_temperature: Annotated[
        Celsius, QuantityType("Room temperature", "°C", plausible=(-60, 60))
    ] = 20.0
