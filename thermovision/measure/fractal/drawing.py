"""Maps to lay over a picture."""

import cv2
import numpy as np

from thermovision.core.arrays import Image, Mask
from thermovision.measure.fractal.counting import Levels, grid_maxima
from thermovision.measure.fractal.threshold import Split

_LOCAL_SIZES = (5, 9, 17)  # odd, so that the boxes are centred


def box_grid(sets: Split, size: int) -> Levels:
    """One code a box, from the top left corner: 1 bright, 2 dark, 3 border, 0 no known pixel."""
    bright, dark = (grid_maxima(mask.view(np.uint8), size) for mask in (sets.bright, sets.dark))
    return bright | dark << np.uint8(1)


def local_dimension(sets: Split, window: int = 49) -> Image:
    """The slope of the bright set's counts in a window around each pixel; NaN where it has none."""

    def share(mask: Mask, size: int) -> Image:
        """Of the window, that a box meets the mask in."""
        swept = cv2.dilate(mask.view(np.uint8), np.ones((size, size), np.uint8))
        return np.asarray(cv2.boxFilter(swept, cv2.CV_32F, (window, window)), np.float32)

    known = sets.inside
    seen = known & (share(sets.bright, 1) > 0)
    covered = [share(sets.bright, size)[seen] / share(known, size)[seen] for size in _LOCAL_SIZES]
    x = np.log(_LOCAL_SIZES) - np.log(_LOCAL_SIZES).mean()
    dimension = np.full(known.shape, np.nan, np.float32)
    dimension[seen] = np.clip(2 - x @ np.log(covered) / (x @ x), 0, 2)
    return dimension
