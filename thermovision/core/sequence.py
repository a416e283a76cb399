"""Thermographs in time, read one at a time."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

import numpy as np

from thermovision.core.arrays import Floats, Image, Mask, Rgb
from thermovision.core.findings import Findings
from thermovision.core.radiometry import Radiometry


@dataclass(frozen=True, eq=False)
class Frame:
    """One thermograph. Its arrays may be shared, so nobody writes to them."""

    temperature: Image  # °C, NaN where unknown: text, a crosshair, an impossible signal
    clipped: Mask | None = None  # at an end of the colour bar or of the camera's range
    fault: str = ""  # why the whole frame is unknown, and the remedy, in whole sentences
    scale: tuple[float, float] | None = None  # °C at the ends of the colour bar, if read from one

    @property
    def too_hot(self) -> Mask:
        """The clipped pixels whose temperature is a lower bound."""
        if self.clipped is None or not self.clipped.any():
            return np.zeros(self.temperature.shape, bool)
        return self.clipped & (self.temperature > self._middle(self.clipped))

    @property
    def too_cold(self) -> Mask:
        """The clipped pixels whose temperature is an upper bound."""
        return self.too_hot if self.clipped is None else self.clipped & ~self.too_hot

    def _middle(self, clipped: Mask) -> float:
        """A temperature (°C) between the two ends at which pixels clip."""
        if self.scale:
            return sum(self.scale) / 2
        known = np.isfinite(self.temperature)
        inside = self.temperature[known & ~clipped]
        values = inside if inside.size else self.temperature[known]
        return float(values.mean()) if values.size else 0.0

    @classmethod
    def unknown(cls, shape: tuple[int, ...], fault: str) -> "Frame":
        """Stands for a frame that cannot be read, so that it is flagged and the rest are kept."""
        return cls(np.full(shape, np.nan, np.float32), fault=fault)


@dataclass(frozen=True, eq=False, kw_only=True)
class Sequence(ABC):
    """Frames that are decoded when asked for. Any thread may ask, and several at once."""

    path: Path  # the file or folder that messages name
    shape: tuple[int, int]  # rows, columns
    times: Floats = field(repr=False)  # s from the first frame, increasing
    time_source: str  # where the times came from, in words
    files: tuple[Path, ...] = field(repr=False)  # every file that a frame is read from
    start: datetime | None = None  # the camera's clock at the first frame
    info: Mapping[str, str] = field(default_factory=dict)  # format, camera, ...
    warnings: tuple[str, ...] = ()
    radiometry: Radiometry | None = None  # the settings in force, if they can be changed
    calibration: Findings | None = field(default=None, repr=False)  # of false colours
    gain_uncertainty: float = 0.0  # relative standard uncertainty of a temperature difference

    @abstractmethod
    def frame(self, index: int, radiometry: Radiometry | None = None) -> Frame:
        """Frame `index`, with `radiometry` laid over the sequence's own (for a region)."""

    def radiometry_warnings(self, radiometry: Radiometry) -> tuple[str, ...]:
        """What is unusual or unverified in `radiometry`, beyond the sequence's own `warnings`."""
        return ()

    def uncertainty(self, index: int) -> Image | None:
        """Each pixel's standard uncertainty (K) from reading its colour; None if none was read."""
        return None

    def picture(self, index: int) -> Rgb | None:
        """The false-colour picture that the frame was read from, if it was."""
        return None

    def photo(self, index: int) -> Rgb | None:
        """The camera's visible photo, if the file has one."""
        return None

    def __len__(self) -> int:
        return len(self.times)

    def __getitem__(self, index: int) -> Image:
        return self.frame(range(len(self))[index]).temperature

    def __iter__(self) -> Iterator[Image]:
        return (self[index] for index in range(len(self)))
