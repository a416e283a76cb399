"""Measures that need no threshold, and lacunarity.

Taken as a surface, a picture has a dimension from 2 (smooth) to 3 (white noise): D = 3 − H, where
differences over a distance r grow as r^H. The three estimates here find H in different ways.
"""

import math
from dataclasses import dataclass

import cv2
import numpy as np

from thermovision.core.arrays import Floats, Image, Mask
from thermovision.core.quantity import Quantity
from thermovision.measure.fractal.counting import Sizes


@dataclass(frozen=True, eq=False)
class Roughness:
    """The height of the relief, in the picture's unit, at each scale in pixels."""

    scales: Floats
    heights: Floats

    def dimension(self) -> Quantity:
        rough = self.heights > 0
        if rough.sum() < 3:
            return Quantity(math.nan)
        x, y = np.log(self.scales[rough]), np.log(self.heights[rough])
        # A picture holds few independent samples of its large scales.
        (slope, _), covariance = np.polyfit(x, y, 1, w=1 / self.scales[rough], cov=True)
        return Quantity(float(np.clip(3 - slope, 2, 3)), math.sqrt(covariance[0, 0]))


def differential(image: Image, inside: Mask) -> Roughness:
    """Differential box counting (Sarkar and Chaudhuri 1994): the range of values in a box.

    The range is not rounded up to whole boxes. Pixels miss the true extremes by much the same in
    a box of any size, so what scales is the range's growth from one size to the next.
    """
    highest, lowest = (np.where(inside, sign * image, np.nan) for sign in (1, -1))
    ranges, span = [], 0
    while (step := max(span, 1)) <= min(image.shape) // 16:
        highest, lowest = _widened(highest, step), _widened(lowest, step)
        ranges.append(_known_mean(highest + lowest))
        span += step
    return Roughness(np.exp2(np.arange(1, len(ranges))), np.diff(ranges))


def haar(image: Image, inside: Mask) -> Roughness:
    """The rms of the Haar wavelet's diagonal detail, which a steady gradient does not touch."""
    means, heights = np.where(inside, image, np.nan).astype(float), []
    while min(means.shape) >= 8:
        rows, columns = (side // 2 * 2 for side in means.shape)
        a, b, c, d = (means[y:rows:2, x:columns:2] for y in (0, 1) for x in (0, 1))
        heights.append(math.sqrt(_known_mean((a - b - c + d) ** 2)) / 4)
        means = (a + b + c + d) / 4
    # The two finest levels hold mostly noise and aliasing, and are left out if they can be spared.
    first = min(max(len(heights) - 3, 0), 2)
    return Roughness(np.exp2(np.arange(first, len(heights)) + 1), np.array(heights[first:]))


def fourier(image: Image, inside: Mask) -> Roughness:
    """The rms in each octave of wavelengths: a power spectrum of k^−(2H + 2) gives r^H."""
    taper = np.outer(*(np.hanning(side) for side in image.shape))
    power = np.abs(np.fft.rfft2(_filled(image, inside) * taper)) ** 2
    frequency = np.hypot(np.fft.fftfreq(len(image))[:, None], np.fft.rfftfreq(image.shape[1]))
    octaves = np.arange(2, math.floor(math.log2(min(image.shape))) - 2)
    bands = [power[(frequency > 0.5 ** (k + 1)) & (frequency <= 0.5**k)].sum() for k in octaves]
    return Roughness(np.exp2(octaves), np.sqrt(2 * np.array(bands) / image.size / (taper**2).sum()))


def lacunarity(bright: Mask, inside: Mask, sizes: Sizes) -> Floats:
    """Mean square over squared mean of the bright share of a gliding box (Allain and Cloitre 1991).

    It is 1 for an even fill, and larger for a set with gaps. Only boxes that lie in the picture
    and are nine tenths known are used.
    """
    sums = [cv2.integral(mask.view(np.uint8)) for mask in (bright, inside)]
    found = np.full(len(sizes), np.nan)
    for place, size in enumerate(sizes):
        strips = (total[size:] - total[:-size] for total in sums)
        mass, known = (strip[:, size:] - strip[:, :-size] for strip in strips)
        whole = known >= 0.9 * size**2
        share = mass[whole] / known[whole]
        if share.any():
            found[place] = np.mean(share**2) / np.mean(share) ** 2
    return found


def _widened(highest: Image, step: int) -> Image:
    """The maxima of boxes `step` larger. A box with an unknown pixel is unknown."""
    highest = np.maximum(highest[step:], highest[:-step])
    return np.maximum(highest[:, step:], highest[:, :-step])


def _known_mean(values: np.ndarray) -> float:
    known = values[np.isfinite(values)]
    return float(known.mean()) if known.size else math.nan


def _filled(image: Image, inside: Mask) -> Floats:
    """Less its mean, with the nearest known value in each gap, which so adds no edges."""
    if not inside.all():
        from scipy.ndimage import distance_transform_edt

        image = image[tuple(distance_transform_edt(~inside, None, False, True))]
    return image - image.mean(dtype=float)
