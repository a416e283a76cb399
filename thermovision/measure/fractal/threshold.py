"""Splitting a picture into its bright and dark sets."""

import math
from dataclasses import dataclass, replace

from thermovision.core.arrays import Image, Mask
from thermovision.core.errors import InputError
from thermovision.core.sequence import Frame
from thermovision.measure.fractal.settings import FractalSettings
from thermovision.measure.regions import Region, whole_frame
from thermovision.measure.statistics import Cutting, Patch


@dataclass(frozen=True, eq=False)
class Split:
    """A pixel that is unknown, or outside the region, is in neither set."""

    image: Image
    inside: Mask
    low: float  # the values from `low` to `high` are bright
    high: float = math.inf

    @property
    def threshold(self) -> float:
        """NaN for a band."""
        return self.low if self.high == math.inf else math.nan

    @property
    def bright(self) -> Mask:
        return self.inside & (self.image >= self.low) & (self.image <= self.high)

    @property
    def dark(self) -> Mask:
        return self.inside ^ self.bright


def split(image: Image, settings: FractalSettings, region: Region | None = None) -> Split:
    """The two sets, each as large as the image, for drawing over it."""
    patch = _patch(image, region)
    sets = split_cutting(patch.cut(Frame(image)), settings)
    return replace(sets, image=image, inside=patch.paste(sets.inside))


def crop(image: Image, region: Region | None) -> Cutting:
    """The region's bounding box, in which some pixel must be known."""
    cutting = _patch(image, region).cut(Frame(image))
    if not cutting.inside.any():
        remedy = "Choose another frame or region."
        raise InputError(None, "No known pixel is left to count.", remedy)
    return cutting


def _patch(image: Image, region: Region | None) -> Patch:
    shape = image.shape[0], image.shape[1]
    return Patch(region or whole_frame(shape), shape)


def split_cutting(cutting: Cutting, settings: FractalSettings) -> Split:
    from thermovision.measure.fractal.otsu import otsu

    image, inside = cutting.image, cutting.inside
    if settings.band:
        return Split(image, inside, *settings.band)
    threshold = otsu(image, inside) if settings.threshold == "otsu" else settings.threshold
    return Split(image, inside, threshold)
