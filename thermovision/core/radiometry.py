"""What stands between a surface's temperature and the detector's signal."""

from typing import Annotated

from pydantic import Field

from thermovision.core.arrays import ZERO_CELSIUS
from thermovision.core.settings import Settings

Share = Annotated[float, Field(gt=0, le=1)]
Celsius = Annotated[float, Field(gt=-ZERO_CELSIUS)]


class Radiometry(Settings):
    """The user's changes to a radiometric file's own settings; None keeps the file's."""

    emissivity: Share | None = None
    reflected_temperature: Celsius | None = None
    object_distance: Annotated[float, Field(ge=0)] | None = None
    air_temperature: Celsius | None = None
    humidity: Annotated[float, Field(ge=0, le=1)] | None = None
    window_temperature: Celsius | None = None
    window_transmission: Share | None = None
