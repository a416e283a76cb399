"""One region's numbers in one frame."""

import math
from dataclasses import dataclass

import cv2
import numpy as np

from thermovision.core.arrays import Image, Mask
from thermovision.core.sequence import Frame
from thermovision.measure.regions import Region

TEMPERATURES = ("mean", "min", "max", "median", "std")


@dataclass(frozen=True, eq=False)
class Cutting:
    """A region's bounding box, cut from one frame."""

    image: Image
    inside: Mask  # known, and in the region
    statistics: dict[str, float]  # the area in pixels; unknown and clipped as shares of 1

    def median(self) -> float:
        return float(np.median(self.image[self.inside])) if self.inside.any() else math.nan


class Patch:
    """A region laid on frames of one shape, so that only its bounding box is ever touched."""

    def __init__(self, region: Region, shape: tuple[int, int]) -> None:
        mask = region.mask(shape)
        self.region, self._shape = region, shape
        self._left, self._top, width, height = cv2.boundingRect(mask.view(np.uint8))
        self._box = np.s_[self._top : self._top + height, self._left : self._left + width]
        self._mask = mask[self._box].copy()
        self._unclipped = np.zeros_like(self._mask)
        self._size = int(np.count_nonzero(mask))

    def cut(self, frame: Frame) -> Cutting:
        from thermovision.measure.summary import summarise

        image = np.ascontiguousarray(frame.temperature[self._box], np.float32)
        wanted = self.region.select(image) if self.region.isotherm else self._mask
        marked = self._unclipped if frame.clipped is None else frame.clipped[self._box]
        inside = np.empty(image.shape, bool)
        masks = (np.ascontiguousarray(mask).view(np.uint8) for mask in (wanted, marked, inside))
        count, clipped, mean, lowest, highest, deviation, x, y = summarise(image, *masks)
        size, known = self._size, count
        if self.region.isotherm:  # any unknown pixel might belong to it
            size, known = count, np.count_nonzero(np.isfinite(image))
        statistics = {
            "mean": mean, "min": lowest, "max": highest, "std": deviation, "area": size,
            "hottest_x": self._left + x, "hottest_y": self._top + y,
            "unknown": 1 - known / self._size, "clipped": clipped / max(size, 1),
        }  # fmt: skip
        return Cutting(image, inside, statistics)

    def paste(self, mask: Mask) -> Mask:
        """A mask of the bounding box as one of the whole frame."""
        whole = np.zeros(self._shape, bool)
        whole[self._box] = mask
        return whole
