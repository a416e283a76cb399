"""The parts of a frame that are measured. Whole-number coordinates are pixel centres."""

import math
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from thermovision.core.arrays import Floats, Image, Mask
from thermovision.core.errors import InputError, naming, unknown_name
from thermovision.core.radiometry import Radiometry

SHAPES = {
    "point": "X,Y",
    "line": "X1,Y1,X2,Y2",
    "rect": "X,Y,W,H",
    "circle": "X,Y,R",
    "ellipse": "X,Y,RX,RY[,ANGLE]",
    "polygon": "X1,Y1,X2,Y2,X3,Y3,...",
    "ring": "X,Y,INNER,OUTER",
    "isotherm": "LOW,HIGH",
}
_FARTHEST = 1e5  # pixels: beyond any picture
_ROUNDING = 1e-9  # keeps a pixel that lies exactly on a curved edge

Place = Annotated[float, Field(ge=-_FARTHEST, le=_FARTHEST)]
Length = Annotated[float, Field(gt=0, le=_FARTHEST)]


class Region(Radiometry):
    """A name and one shape, with the region's own emissivity and the like where they differ."""

    name: Annotated[str, Field(min_length=1)]
    point: tuple[Place, Place] | None = None
    line: tuple[Place, Place, Place, Place] | None = None
    rect: tuple[Place, Place, Length, Length] | None = None  # first column and row, then counts
    circle: tuple[Place, Place, Length] | None = None
    ellipse: Annotated[tuple[Place, ...], Field(min_length=4, max_length=5)] | None = None
    polygon: Annotated[tuple[tuple[Place, Place], ...], Field(min_length=3)] | None = None
    ring: tuple[Place, Place, Place, Length] | None = None
    isotherm: tuple[float, float] | None = None  # °C: other pixels in each frame
    follow: bool = False  # move with what lies in it in the first frame
    film: str | None = None  # a label that a study groups regions by

    @model_validator(mode="after")
    def _check_shape(self) -> Self:
        if sum(getattr(self, kind) is not None for kind in SHAPES) != 1:
            raise ValueError(f"Give a region exactly one of: {', '.join(SHAPES)}")
        if self.ellipse and min(self.ellipse[2:4]) <= 0:
            raise ValueError("Give an ellipse two radii above 0")
        if self.ring and not 0 <= self.ring[2] < self.ring[3]:
            raise ValueError("Give a ring an inner radius from 0 to below its outer one")
        if self.isotherm and self.isotherm[0] >= self.isotherm[1]:
            raise ValueError("Give an isotherm its lower temperature first")
        if self.isotherm and self.follow:
            raise ValueError("Leave out follow: an isotherm moves by itself")
        return self

    @property
    def kind(self) -> str:
        """The name of the shape's field."""
        return next(kind for kind in SHAPES if getattr(self, kind) is not None)

    @property
    def radiometry(self) -> Radiometry | None:
        """What this region changes in the sequence's radiometry, if anything."""
        own = self.model_dump(include=set(Radiometry.model_fields), exclude_none=True)
        return Radiometry(**own) if own else None

    def mask(self, shape: tuple[int, int]) -> Mask:
        """The pixels whose centres lie in the shape or on its edge; all, for an isotherm."""
        mask = self._rasterise(shape)
        if not mask.any():
            rows, columns = shape
            raise InputError(
                None,
                f'The region "{self.name}" holds no pixel of the {columns}×{rows} picture.',
                f"Move or enlarge it: x runs from 0 to {columns - 1}, and y from 0 to {rows - 1}.",
            )
        return mask

    def select(self, image: Image) -> Mask:
        """The pixels of this image that are in the region, which for an isotherm depends on it."""
        if self.isotherm:
            return (image >= self.isotherm[0]) & (image <= self.isotherm[1])
        return self.mask((image.shape[0], image.shape[1]))

    def outline(self) -> list[Floats]:
        """Paths of (x, y) to draw; a closed one ends where it began. An isotherm has none."""
        if self.point or self.line:
            return [np.reshape(self.point or self.line or (), (-1, 2))]
        if self.rect:
            corners = np.array([[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]])
            return [corners * self.rect[2:] + self.rect[:2] - 0.5]
        if self.polygon:
            return [np.array([*self.polygon, self.polygon[0]])]
        turn = np.linspace(0, 2 * np.pi, 97)
        paths = [
            centre + heading * (rx * np.cos(turn) + 1j * ry * np.sin(turn))
            for centre, rx, ry, heading in self._ellipses()
        ]
        return [np.column_stack([path.real, path.imag]) for path in paths]

    def profile(self, image: Image) -> tuple[Floats, Floats]:
        """Along a line: the distance from its start in pixels, and the temperature there."""
        if not self.line:
            raise InputError(None, f'"{self.name}" is not a line.', "Draw a line for a profile.")
        distance, rows, columns = self._walk((image.shape[0], image.shape[1]))
        return distance, image[rows, columns].astype(float)

    def _rasterise(self, shape: tuple[int, int]) -> Mask:
        y, x = np.ogrid[: shape[0], : shape[1]]
        if self.point or self.line:
            mask = np.zeros(shape, bool)
            mask[self._walk(shape)[1:]] = True
            return mask
        if self.rect:
            (left, top), _, (right, bottom), *_ = self.outline()[0]
            return (left <= x) & (x < right) & (top <= y) & (y < bottom)
        if self.polygon:
            from skimage.draw import polygon2mask

            return polygon2mask(shape, np.array(self.polygon)[:, ::-1])
        mask = np.ones(shape, bool)
        for hole, (centre, rx, ry, heading) in enumerate(self._ellipses()):
            across, down = (x - centre.real) / heading, 1j * (y - centre.imag) / heading
            square = ((across.real + down.real) / rx) ** 2 + ((across.imag + down.imag) / ry) ** 2
            mask &= square >= (1 - _ROUNDING) ** 2 if hole else square <= (1 + _ROUNDING) ** 2
        return mask

    def _ellipses(self) -> list[tuple[complex, float, float, complex]]:
        """The centre, radii and first axis of a round shape's edge, then of its hole's."""
        if self.ellipse:
            x, y, rx, ry, degrees = (*self.ellipse, 0.0)[:5]
            return [(complex(x, y), rx, ry, np.exp(1j * math.radians(degrees)))]
        x, y, *radii = self.circle or self.ring or (0.0, 0.0)
        return [(complex(x, y), radius, radius, 1) for radius in reversed(radii) if radius]

    def _walk(self, shape: tuple[int, int]) -> tuple[Floats, np.ndarray, np.ndarray]:
        """The distance, row and column of each pixel that a line or point has in the picture."""
        start, end = self.outline()[0][[0, -1]]
        path = np.linspace(start, end, math.ceil(np.abs(end - start).max()) + 1)
        x, y = np.floor(path + 0.5).astype(int).T
        seen = (x >= 0) & (x < shape[1]) & (y >= 0) & (y < shape[0])
        return np.linalg.norm(path - start, axis=1)[seen], y[seen], x[seen]


def whole_frame(shape: tuple[int, int]) -> Region:
    return Region(name="frame", rect=(0, 0, shape[1], shape[0]))


def parse_region(text: str) -> Region:
    """A region from the command line's `NAME=SHAPE:NUMBERS`, such as `spot=circle:80,60,12`."""
    name, _, shape = text.rpartition("=")
    kind, _, numbers = (part.strip() for part in shape.partition(":"))
    with naming(f"--region {text}"):
        if not name.strip():
            raise InputError(None, "The region has no name.", "Write it as spot=circle:80,60,12.")
        if kind not in SHAPES:
            raise unknown_name(None, "shape", kind, SHAPES)
        try:
            values = np.array(numbers.split(","), float)
            values = values.reshape(-1, 2) if kind == "polygon" else values
            return Region.parse({"name": name.strip(), kind: values.tolist()})
        except (ValueError, InputError) as error:
            remedy = f"Write {kind}:{SHAPES[kind]}, with sizes above 0 and ranges from low to high."
            raise InputError(None, f"These numbers make no {kind}.", remedy) from error
