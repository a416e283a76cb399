"""What stands between a surface's temperature and the detector's signal."""

from typing import Annotated

from pydantic import Field

from thermovision.core.arrays import ZERO_CELSIUS
from thermovision.core.settings import Settings
from thermovision.core.units import QuantityType

Share = Annotated[float, Field(gt=0, le=1)]
Celsius = Annotated[float, Field(gt=-ZERO_CELSIUS)]


class Radiometry(Settings):
    """The user's changes to a radiometric file's own settings; None keeps the file's."""

    emissivity: Annotated[Share | None, QuantityType("Emissivity")] = None
    reflected_temperature: Annotated[
        Celsius | None, QuantityType("Reflected temperature", "°C")
    ] = None
    object_distance: Annotated[
        Annotated[float, Field(ge=0)] | None, QuantityType("Object distance", "m", "m")
    ] = None
    air_temperature: Annotated[
        Celsius | None, QuantityType("Air temperature", "°C", plausible=(-60, 150))
    ] = None
    humidity: Annotated[
        Annotated[float, Field(ge=0, le=1)] | None, QuantityType("Relative humidity", "", "%")
    ] = None
    window_temperature: Annotated[Celsius | None, QuantityType("Window temperature", "°C")] = None
    window_transmission: Annotated[Share | None, QuantityType("Window transmission")] = None
