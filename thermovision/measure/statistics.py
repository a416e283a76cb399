"""One region's numbers in one frame."""

import math

import cv2
import numpy as np

from thermovision.core.arrays import Image, Mask
from thermovision.core.sequence import Frame
from thermovision.measure.regions import Region

TEMPERATURES = ("mean", "min", "max", "median", "std")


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
        """Of what `cut` gave: the area in pixels, and the last two as shares of 1."""
        count = np.count_nonzero(inside)
        if self.region.isotherm:  # any unknown pixel might belong to it
            size, unknown = count, 1 - np.count_nonzero(np.isfinite(image)) / image.size
        else:
            size, unknown = self._size, 1 - count / self._size
        clipped = 0
        if frame.clipped is not None:
            clipped = np.count_nonzero(frame.clipped[self._box] & inside)
        mean = deviation = lowest = highest = x = y = math.nan
        if count:
            mean, deviation = _moments(image, inside, count)
            lowest, highest, _, (x, y) = cv2.minMaxLoc(image, inside.view(np.uint8))
        return {
            "mean": mean, "min": lowest, "max": highest, "std": deviation, "area": size,
            "hottest_x": self.left + x, "hottest_y": self.top + y,
            "unknown": unknown, "clipped": clipped / max(size, 1),
        }  # fmt: skip


def median(image: Image, inside: Mask) -> float:
    return float(np.median(image[inside])) if inside.any() else math.nan


def _moments(image: Image, inside: Mask, count: int) -> tuple[float, float]:
    """The mean and standard deviation. Zeroing the rest is far quicker than masking it."""
    share = count / image.size
    zeroed = image if share == 1 else cv2.copyTo(image, inside.view(np.uint8))
    mean, deviation = (moment.item() for moment in cv2.meanStdDev(zeroed))
    variance = (deviation**2 + mean**2) / share - (mean / share) ** 2
    return mean / share, math.sqrt(max(variance, 0))
