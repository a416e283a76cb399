"""Splitting a picture into its bright and dark sets."""

import math
from dataclasses import dataclass

import cv2

from thermovision.core.arrays import Image, Mask
from thermovision.core.errors import InputError
from thermovision.core.sequence import Frame
from thermovision.measure.fractal.settings import FractalSettings
from thermovision.measure.regions import Region, whole_frame
from thermovision.measure.statistics import Cutting, Patch

_ENOUGH = 16_000  # pixels for Otsu's histogram


@dataclass(frozen=True, eq=False)
class Split:
    """A pixel that is unknown, or outside the region, is in neither set."""

    bright: Mask
    dark: Mask
    threshold: float  # NaN for a band


def split(image: Image, settings: FractalSettings, region: Region | None = None) -> Split:
    """The two sets, each as large as the image, for drawing over it."""
    patch = _patch(image, region)
    sets = split_cutting(patch.cut(Frame(image)), settings)
    return Split(patch.paste(sets.bright), patch.paste(sets.dark), sets.threshold)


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
    image, inside = cutting.image, cutting.inside
    if settings.band:
        threshold, bright = math.nan, (image >= settings.band[0]) & (image <= settings.band[1])
    else:
        threshold = otsu(image, inside) if settings.threshold == "otsu" else settings.threshold
        bright = image >= threshold
    bright &= inside
    return Split(bright, inside ^ bright, threshold)


def otsu(image: Image, inside: Mask) -> float:
    """The threshold with the least variance within the two sets (Otsu 1979), placed midway
    between them. In a uniform picture everything is bright."""
    values = _sample(image, inside).reshape(1, -1)
    if not values.size:
        return math.nan
    levels = cv2.normalize(values, values.copy(), 0, 255, cv2.NORM_MINMAX, cv2.CV_8U)
    bright = cv2.threshold(levels, 0, 255, cv2.THRESH_OTSU)[1]
    if not bright.any():
        return float(values[0, 0])
    return (cv2.minMaxLoc(values, bright)[0] + cv2.minMaxLoc(values, 255 - bright)[1]) / 2


def _sample(image: Image, inside: Mask) -> Image:
    """Pixels spread evenly over a large picture, or all if those would miss its bright detail."""
    stride = image.size // _ENOUGH
    if stride > 2:
        while math.gcd(stride, 6 * image.shape[1]) > 1:  # so as to visit every column
            stride += 1
        values = image.ravel()[::stride][inside.ravel()[::stride]]
        if values.size > _ENOUGH / 4 and values.min() < values.max():
            return values
    return image[inside]
