"""A sequence made small enough to hold: means over blocks of pixels and groups of frames."""

from dataclasses import dataclass, field

import numpy as np

from thermovision.core.arrays import Floats


@dataclass(frozen=True, eq=False)
class BlockMeans:
    """Times are in s, and places in m from the picture's centre, to the right and downwards."""

    time: Floats = field(repr=False)  # each group's mean
    time_spread: Floats = field(repr=False)  # the standard deviation of each group's times
    temperature: Floats = field(repr=False)  # times × rows × columns, NaN where not to be used
    x: Floats = field(repr=False)  # of each column's centre
    y: Floats = field(repr=False)
    block: int  # pixels along each side of one
    pixel_size: tuple[float, float]

    @property
    def size(self) -> tuple[float, float]:
        """A block's width and height, in m."""
        return self.block * self.pixel_size[0], self.block * self.pixel_size[1]

    def places(self, across: float = 0.0, down: float = 0.0) -> tuple[Floats, Floats]:
        """Each block's x and y, row by row, moved by so many pixels."""
        x, y = np.meshgrid(self.x + across * self.pixel_size[0], self.y + down * self.pixel_size[1])
        return x.ravel(), y.ravel()
