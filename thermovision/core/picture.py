"""A thermograph or a map as plain data, which the window, the report and exports draw alike."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from thermovision.core.arrays import Floats, Image, Mask

Levels = tuple[float, float]  # the values at the two ends of a colour scale


@dataclass(frozen=True)
class Orientation:
    """How a picture is turned for display: first rotated clockwise, then flipped."""

    rotation: int = 0  # degrees, a multiple of 90
    flip_horizontal: bool = False
    flip_vertical: bool = False

    @property
    def matrix(self) -> Floats:
        """Takes a step (x, y) in the stored picture to the same step as shown, with y down."""
        turn = np.linalg.matrix_power([[0.0, -1.0], [1.0, 0.0]], self.rotation // 90 % 4)
        return np.diag([1 - 2.0 * self.flip_horizontal, 1 - 2.0 * self.flip_vertical]) @ turn

    def turned(self, pixels: np.ndarray) -> np.ndarray:
        """A view of the pixels as they are shown."""
        rotated = np.rot90(pixels, -self.rotation // 90)
        return rotated[:: -1 if self.flip_vertical else 1, :: -1 if self.flip_horizontal else 1]

    def places(self, points: Floats, shape: tuple[int, ...]) -> Floats:
        """Where the points (x, y) of a stored picture of this shape lie in the `turned` one."""
        centre = (np.array(shape[1::-1]) - 1) / 2
        return (points - centre) @ self.matrix.T + np.abs(self.matrix @ centre)


@dataclass(frozen=True, eq=False)
class Picture:
    """Values with their colour scale. Masks and outlines are in the stored picture's pixels."""

    title: str
    image: Image  # NaN where unknown
    scale_label: str  # with its unit, as in "Amplitude (K)"
    outlines: Mapping[str, Sequence[Floats]] = field(default_factory=dict)  # by a region's name
    clipped: Mask | None = None
    is_map: bool = False
    unit: str = ""
    palette: str = ""  # iron for a thermograph and viridis for a map, if left out
    levels: Levels | None = None  # from the image, if left out
    too_hot: Mask | None = None  # those of `clipped` at the hot end; by their value, if left out
    isotherm: Mask | None = None
    markers: bool = False  # on the highest and the lowest pixel
    orientation: Orientation = Orientation()
    pixel_size: float | tuple[float, float] | None = None  # m, or m in x and y, for the length bar
    caption: str = ""  # such as the frame's time

    @property
    def palette_name(self) -> str:
        return self.palette or ("viridis" if self.is_map else "iron")

    def cropped(self, rows: slice, columns: slice) -> "Picture":
        """The same within these stored rows and columns, whose starts must be given."""
        arrays = {key: getattr(self, key) for key in ("image", "clipped", "too_hot", "isotherm")}
        parts = {key: each[rows, columns] for key, each in arrays.items() if each is not None}
        corner = np.array([columns.start, rows.start])
        outlines = {name: [path - corner for path in own] for name, own in self.outlines.items()}
        return replace(self, outlines=outlines, **parts)
