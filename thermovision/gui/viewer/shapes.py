"""Regions under the pointer: how each shape is drawn, moved and reshaped.

A place in the picture is the complex number x + iy.
"""

import cmath
import math
from typing import Any

import cv2
import numpy as np

from thermovision.measure.regions import Region

_SMALLEST = 1.0  # radius, in pixels


def drawn(name: str, kind: str, start: complex, end: complex) -> Region:
    """From a drag: a round shape from its centre, any other from end to end."""
    reach = end - start
    radius = max(abs(reach), 2 * _SMALLEST)
    centre = _pixel(start)
    shapes = {
        "point": _pixel(end),
        "line": (*centre, *_pixel(end)),
        "rect": _rect(start, end),
        "circle": (*centre, radius),
        "ring": (*centre, radius / 2, radius),
        "ellipse": (*centre, max(abs(reach.real), _SMALLEST), max(abs(reach.imag), _SMALLEST)),
        "polygon": [_pixel(start + reach * 1j**turn) for turn in range(4)],
    }
    return Region.parse({"name": name, kind: _rounded(shapes[kind])})


def polygon(name: str, corners: list[complex]) -> Region:
    return Region.parse({"name": name, "polygon": [_pixel(corner) for corner in corners]})


def moved(region: Region, step: complex) -> Region:
    """By whole pixels, so that it keeps its area."""
    if region.isotherm:
        return region
    numbers = np.array(getattr(region, region.kind), float)
    places = numbers.reshape(-1, 2) if region.line or region.polygon else numbers[:2]
    places += _pixel(step)
    return region.changed(**{region.kind: _rounded(numbers)})


def handles(region: Region) -> list[complex]:
    if region.ellipse:
        x, y, rx, ry, degrees = (*region.ellipse, 0.0)[:5]
        heading = cmath.rect(1, math.radians(degrees))
        return [complex(x, y) + rx * heading, complex(x, y) + 1j * ry * heading]
    if round_shape := region.circle or region.ring:
        x, y, *radii = round_shape
        return [complex(x + radius, y) for radius in radii]
    if region.point or region.isotherm:
        return []
    corners = [complex(x, y) for x, y in region.outline()[0]]
    return corners if region.line else corners[:-1]


def reshaped(region: Region, handle: int, place: complex) -> Region:
    """With one of its `handles` taken to `place`. An ellipse's first handle also turns it."""
    numbers: list[Any] = list(getattr(region, region.kind))
    if region.rect:
        opposite = handles(region)[handle - 2]
        inward = complex(*np.copysign(0.5, [(place - opposite).real, (place - opposite).imag]))
        numbers = list(_rect(opposite + inward, place - inward))
    elif region.line:
        numbers[2 * handle : 2 * handle + 2] = _pixel(place)
    elif region.polygon:
        numbers[handle] = _pixel(place)
    else:
        reach = place - complex(*numbers[:2])
        numbers[2 + handle] = max(abs(reach), _SMALLEST)
        if region.ellipse and handle == 0:
            numbers[4:] = [round(math.degrees(cmath.phase(reach)))]
        if region.ring and numbers[3] - numbers[2] < _SMALLEST:
            numbers[2 + handle] = numbers[3 - handle] + (_SMALLEST if handle else -_SMALLEST)
            numbers[2] = max(numbers[2], 0)
    return region.changed(**{region.kind: _rounded(numbers)})


def depth(region: Region, place: complex) -> float:
    """Pixels from `place` to the region's outline: positive inside, negative outside."""
    paths = region.outline()
    if not paths:
        return -math.inf
    return cv2.pointPolygonTest(paths[0].astype(np.float32), (place.real, place.imag), True)


def _pixel(place: complex) -> tuple[int, int]:
    return math.floor(place.real + 0.5), math.floor(place.imag + 0.5)


def _rect(one: complex, other: complex) -> tuple[int, int, int, int]:
    (left, right), (top, bottom) = map(sorted, zip(_pixel(one), _pixel(other), strict=True))
    return left, top, right - left + 1, bottom - top + 1


def _rounded(numbers: Any) -> Any:
    return np.round(np.array(numbers, float), 1).tolist()
