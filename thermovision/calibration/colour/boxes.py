"""Boxes of pixels: x, y, width and height."""

from thermovision.calibration.colour.settings import Box


def slices(box: Box) -> tuple[slice, slice]:
    x, y, width, height = box
    return slice(y, y + height), slice(x, x + width)


def grown(box: Box, margin: int) -> Box:
    x, y, width, height = box
    left, top = max(x - margin, 0), max(y - margin, 0)
    return left, top, x + width + margin - left, y + height + margin - top


def gaps(one: Box, other: Box) -> tuple[int, int]:
    """The columns and the rows between two boxes; negative by as many as they share."""
    across, down = (
        max(one[n], other[n]) - min(one[n] + one[n + 2], other[n] + other[n + 2]) for n in (0, 1)
    )
    return across, down
