"""A picture's values as colours, and the marks on it: the same on screen and in a figure."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import cv2
import numpy as np

from thermovision.calibration.palettes import palette
from thermovision.core.arrays import Image, Mask, Rgb
from thermovision.core.picture import Levels, Picture
from thermovision.core.sequence import Frame

UNKNOWN, TOO_HOT, TOO_COLD, ISOTHERM = "#9a9a9a", "#ff2020", "#00e5ff", "#00e676"
_SHADES = 255  # of a palette; the last entry of the colour table is for unknown pixels
_SAMPLE = 20_000  # pixels, which are enough for levels
_HEADROOM = 0.12  # of the span: most palettes fade to white, which hides the hottest detail
_SPARSE = 0.005  # share of a picture up to which clipped pixels are painted solid
_HATCHED_SIDE, _STRIPES = 600, 50  # pixels that hatching needs, and its stripes along that side


@dataclass(frozen=True, eq=False)
class Highlight:
    """Pixels that are painted over. The mask may be a whole multiple of the picture's size."""

    name: str
    mask: Mask
    colour: str


@dataclass(frozen=True)
class Marker:
    name: str
    x: int
    y: int
    value: float
    colour: str


def known_sample(image: Image) -> Image:
    """Some 20 000 of the known values, spread evenly over the image."""
    step = max(1, round(math.sqrt(image.size / _SAMPLE)))
    sample = image[::step, ::step]
    known = sample[np.isfinite(sample)]
    return known if known.size else image[np.isfinite(image)]


def usual_levels(image: Image, is_map: bool = False) -> Levels:
    """Levels that ignore stray pixels. In a thermograph they keep a small hot spot."""
    values = known_sample(image)
    if not values.size:
        return 0.0, 1.0
    low, high = np.percentile(values, (0.2, 99.8) if is_map else (1, 99.95)).tolist()
    if high - low <= 1e-6 * abs(high):
        low, high = float(values.min()), float(values.max())
    if high - low <= 1e-6 * abs(high):
        spare = abs(high) / 10 if is_map and high else 0.5
        return low - spare, high + spare
    return low, high + (0 if is_map else _HEADROOM * (high - low))


def levels_of(picture: Picture) -> Levels:
    return picture.levels or usual_levels(picture.image, picture.is_map)


def palette_of(picture: Picture) -> Rgb:
    return palette(picture.palette_name)


def false_colours(image: Image, levels: Levels, colours: Rgb) -> Rgb:
    """The image in a palette's colours, and grey where it is unknown."""
    low, high = levels
    with np.errstate(invalid="ignore", over="ignore"):
        shades = np.subtract(image, np.float32(low), order="C")
        shades *= np.float32(_SHADES / max(high - low, 1e-30))
        numbers = np.clip(shades, 0, _SHADES - 1, out=shades).astype(np.uint8)
    numbers[np.isnan(image)] = _SHADES
    chosen = colours[np.linspace(0, len(colours) - 1, _SHADES).round().astype(int)]
    table = np.vstack([chosen, rgb(UNKNOWN)])
    return np.asarray(cv2.applyColorMap(numbers, table[:, None]), np.uint8)


def highlights(picture: Picture) -> Iterator[Highlight]:
    """The isotherm, and the pixels clipped at each end. Many of those are hatched, not filled."""
    if picture.isotherm is not None and picture.isotherm.any():
        yield Highlight("Isotherm", picture.isotherm, ISOTHERM)
    if picture.clipped is None or not picture.clipped.any():
        return
    hot = (
        Frame(picture.image, picture.clipped).too_hot
        if picture.too_hot is None
        else picture.too_hot
    )
    for name, mask, colour, slope in (
        ("Too hot", picture.clipped & hot, TOO_HOT, 1),
        ("Too cold", picture.clipped & ~hot, TOO_COLD, -1),
    ):
        if count := np.count_nonzero(mask):
            yield Highlight(
                name, _hatched(mask, slope) if count > _SPARSE * mask.size else mask, colour
            )


def markers(picture: Picture) -> list[Marker]:
    """The highest and the lowest known pixel, if the picture asks for them."""
    if not (picture.markers and (known := np.isfinite(picture.image)).any()):
        return []
    low, high, lowest, highest = cv2.minMaxLoc(picture.image, known.view(np.uint8))
    return [
        Marker("Max", highest[0], highest[1], high, TOO_HOT),
        Marker("Min", lowest[0], lowest[1], low, TOO_COLD),
    ]


def value_text(picture: Picture, value: float) -> str:
    """A pixel's value with its unit, as in "−3.25 °C"."""
    digits = f"{value:z.4g}" if picture.is_map else f"{value:z.2f}"
    return f"{digits} {picture.unit}".replace("-", "−").strip()


def painted(picture: Picture, levels: Levels) -> Rgb:
    """The picture's colours with its highlights, turned as it is shown; enlarged if hatched."""
    pixels = false_colours(picture.image, levels, palette_of(picture))
    for highlight in sorted(highlights(picture), key=lambda each: each.mask.size):
        pixels = enlarged(pixels, len(highlight.mask) // len(pixels))
        pixels[highlight.mask] = rgb(highlight.colour)
    return picture.orientation.turned(pixels)


def enlarged(pixels: np.ndarray, factor: int) -> np.ndarray:
    """With each pixel as a square of `factor` on a side."""
    if factor <= 1:
        return pixels
    return cv2.resize(pixels, None, fx=factor, fy=factor, interpolation=cv2.INTER_NEAREST_EXACT)


def rgb(colour: str) -> np.ndarray:
    return np.frombuffer(bytes.fromhex(colour[1:]), np.uint8)


def _hatched(mask: Mask, slope: int) -> Mask:
    fine = enlarged(mask.view(np.uint8), math.ceil(_HATCHED_SIDE / max(mask.shape))).view(bool)
    return fine & _stripes(fine.shape, slope)


@lru_cache(4)
def _stripes(shape: tuple[int, int], slope: int) -> Mask:
    y, x = np.ogrid[: shape[0], : shape[1]]
    period = round(max(shape) / _STRIPES)
    return (x + slope * y) % period < period // 6
