"""One region's numbers in one frame."""

import math

import cv2
import numpy as np

from thermovision.core.arrays import Image, Mask
from thermovision.core.sequence import Frame
from thermovision.measure.regions import Region

TEMPERATURES = ("mean", "min", "max", "median", "std")
STATISTICS = (*TEMPERATURES, "area", "hottest_x", "hottest_y", "unknown", "clipped")


class Patch:
    """A region laid on frames of one shape, so that only its bounding box is ever touched."""

    def __init__(self, region: Region, shape: tuple[int, int]) -> None:
        mask = region.mask(shape)
        self.region, self._shape = region, shape
        self.left, self.top, width, height = cv2.boundingRect(mask.view(np.uint8))
        self._box = np.s_[self.top : self.top + height, self.left : self.left + width]
        self._mask = None if mask[self._box].all() else mask[self._box].copy()
        self._size = int(np.count_nonzero(mask))

    def cut(self, temperature: Image) -> tuple[Image, Mask]:
        """The bounding box's temperatures, and which of them are known and in the region."""
        image = temperature[self._box]
        if self.region.isotherm:
            return image, self.region.select(image)
        known = np.isfinite(image)
        return image, known if self._mask is None else known & self._mask

    def paste(self, mask: Mask) -> Mask:
        """A mask of the bounding box as one of the whole frame."""
        whole = np.zeros(self._shape, bool)
        whole[self._box] = mask
        return whole

    def statistics(self, frame: Frame, image: Image, inside: Mask) -> dict[str, float]:
        """`STATISTICS` of what `cut` gave: the area in pixels, the last two as shares of 1."""
        values = image[inside]
        if self.region.isotherm:  # any unknown pixel might belong to it
            size, unknown = values.size, 1 - np.count_nonzero(np.isfinite(image)) / image.size
        else:
            size, unknown = self._size, 1 - values.size / self._size
        clipped = (
            0 if frame.clipped is None else np.count_nonzero(frame.clipped[self._box] & inside)
        )
        found = dict.fromkeys(STATISTICS, math.nan)
        found.update(area=size, unknown=unknown, clipped=clipped / max(size, 1))
        if values.size:
            mean, deviation = cv2.meanStdDev(values)
            highest = values.max()
            y, x = divmod(int(((image == highest) & inside).argmax()), image.shape[1])
            found.update(mean=mean.item(), std=deviation.item(), min=values.min(), max=highest)
            found.update(median=_median(values), hottest_x=self.left + x, hottest_y=self.top + y)
        return found


def _median(values: Image) -> float:
    """Reorders `values`. One partition is many times quicker than `np.median`'s two."""
    middle = values.size // 2
    values.partition(middle)
    upper = float(values[middle])
    return upper if values.size % 2 else (upper + float(values[:middle].max())) / 2
