"""A frame as a false-colour picture, with its colour bar beside it."""

from pathlib import Path

import cv2
import numpy as np
import PIL.Image
from PIL import ImageDraw, ImageFont

from thermovision.core.arrays import Image, Rgb

_LEAST_HEIGHT = 360  # smaller frames are enlarged, by a whole factor so that pixels stay square
_BACKGROUND = (32, 32, 36)
_TEXT = (235, 235, 235)
_UNKNOWN = (96, 128, 112)  # a dull green, which is in no common palette


class Painter:
    """The frame is at the top left. Both sides of the picture are even, as video needs."""

    def __init__(self, shape: tuple[int, ...], colours: Rgb, limits: tuple[float, float]) -> None:
        from matplotlib import get_data_path

        zoom = max(1, min(-(-_LEAST_HEIGHT // shape[0]), 2048 // shape[1]))
        self._rows, self._columns = shape[0] * zoom, shape[1] * zoom
        self._limits = limits
        self._colours = np.vstack([colours, _UNKNOWN]).astype(np.uint8)
        height = max(self._rows, _LEAST_HEIGHT)
        self._em = em = height // 30
        self._font = ImageFont.truetype(Path(get_data_path(), "fonts/ttf/DejaVuSans.ttf"), em)
        size = [side + side % 2 for side in (self._columns + 8 * em, height)]
        self._canvas = PIL.Image.new("RGB", (size[0], size[1]), _BACKGROUND)
        self._draw_bar(self._columns + em, 3 * em, height - 4 * em)

    def paint(self, frame: Image, caption: str = "") -> Rgb:
        canvas = self._canvas.copy()
        place = self._columns + self._em, canvas.height - 2 * self._em
        ImageDraw.Draw(canvas).text(place, caption, _TEXT, self._font)
        picture = np.array(canvas)
        size = self._columns, self._rows
        enlarged = cv2.resize(self._coloured(frame), size, interpolation=cv2.INTER_NEAREST_EXACT)
        picture[: self._rows, : self._columns] = enlarged
        return picture

    def _coloured(self, celsius: np.ndarray) -> Rgb:
        (low, high), last = self._limits, len(self._colours) - 2
        places = np.clip((celsius - low) * (last / (high - low)) + 0.5, 0, last)
        places[np.isnan(places)] = last + 1
        return self._colours.take(places.astype(np.intp), axis=0)

    def _draw_bar(self, left: int, top: int, bottom: int) -> None:
        (low, high), em = self._limits, self._em
        bar = np.linspace(high, low, bottom - top + 1)[:, None].repeat(em + em // 2, axis=1)
        self._canvas.paste(PIL.Image.fromarray(self._coloured(bar)), (left, top))
        draw = ImageDraw.Draw(self._canvas)
        draw.text((left, em), "°C", _TEXT, self._font)
        places = 1 if high - low >= 20 else 2
        for share in np.linspace(0, 1, 5):
            label = f"{low + share * (high - low):z.{places}f}".replace("-", "−")
            spot = left + 2 * em, bottom - share * (bottom - top)
            draw.text(spot, label, _TEXT, self._font, anchor="lm")
