"""The round face of a heated specimen in a thermograph."""

import math

import cv2
import numpy as np

from thermovision.core.arrays import Image

Face = tuple[float, float, float]  # x, y and radius, in pixels

_SMALLEST_RADIUS = 12


def find_face(rise: Image) -> Face | None:
    """The warm disc, if there is one whole, round and with a sharp edge.

    A warm spot that fades outwards is round too, but it is not the specimen's outline.
    """
    smooth = cv2.medianBlur(np.nan_to_num(rise).astype(np.float32), 5)
    peak = float(np.percentile(np.asarray(smooth, float), 99.5))
    outer, inner = (_outline(smooth > share * peak) for share in (0.2, 0.45))
    if peak <= 0 or outer is None or inner is None:
        return None
    moments = cv2.moments(inner)
    area = moments["m00"]
    _, enclosing = cv2.minEnclosingCircle(inner)
    is_round = area > 0.93 * math.pi * enclosing**2
    is_sharp = area > 0.88 * cv2.contourArea(outer)
    if not (is_round and is_sharp and enclosing >= _SMALLEST_RADIUS):
        return None
    # The outline runs through the centres of the outermost pixels.
    radius = math.sqrt(area / math.pi) + 0.5
    x, y = moments["m10"] / area, moments["m01"] / area
    return round(x, 1), round(y, 1), round(radius, 1)


def _outline(mask: np.ndarray) -> np.ndarray | None:
    contours, _ = cv2.findContours(mask.astype(np.uint8), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE)
    return max(contours, key=cv2.contourArea, default=None)
