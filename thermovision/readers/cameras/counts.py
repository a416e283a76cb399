"""From a detector's 16-bit counts to a frame, through a table of every count's temperature."""

from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from thermovision.core.arrays import Floats
from thermovision.core.sequence import Frame

Counts = NDArray[np.uint16]
EVERY_COUNT = np.arange(2**16, dtype=float)


@dataclass(frozen=True, eq=False)
class CountTable:
    celsius: NDArray[np.float32]
    lowest: int  # the counts inside the camera's range
    highest: int

    @classmethod
    def of(cls, celsius: Floats, in_range: NDArray[np.bool_]) -> "CountTable":
        """From the temperature of `EVERY_COUNT`. A count of 0 is no measurement at all."""
        table = np.where(np.abs(celsius) < 1e6, celsius, np.nan).astype(np.float32)
        table[0] = np.nan
        inside = np.flatnonzero(in_range[1:-1]) + 1
        # A range that holds no count at all was not recorded.
        lowest, highest = inside[[0, -1]].tolist() if len(inside) else (1, 2**16 - 2)
        return cls(table, lowest, highest)

    def frame(self, counts: Counts) -> Frame:
        counts = counts.astype(np.uint16, copy=False)  # in the machine's own byte order
        temperature = np.asarray(cv2.LUT(counts, self.celsius), np.float32)
        if self.lowest <= counts.min() and counts.max() <= self.highest:
            return Frame(temperature)
        return Frame(temperature, (counts > self.highest) | ((counts < self.lowest) & (counts > 0)))
