"""A drawing as a PDF or as pixels, by matplotlib."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from threading import RLock
from typing import Any

import cv2
import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.backends.backend_pdf import FigureCanvasPdf
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager
from matplotlib.ft2font import FT2Font
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.text import Text as Label
from matplotlib.transforms import Affine2D, Bbox, Transform, TransformedBbox

from thermovision.core.arrays import Rgb
from thermovision.report.drawing.marks import (
    FONT,
    Box,
    Dots,
    Drawing,
    Fill,
    Line,
    Mark,
    Raster,
    Text,
)

_ALIGNMENTS: dict[str, Any] = {"start": "left", "middle": "center", "end": "right"}
_STYLE: dict[Any, Any] = {"pdf.fonttype": 42, "text.usetex": False, "text.hinting": "none"}
_drawing = RLock()  # matplotlib's style and fonts are global


def to_pdf(drawing: Drawing) -> bytes:
    stream = io.BytesIO()
    with _figure(drawing, 72) as figure:
        FigureCanvasPdf(figure).print_pdf(stream)
    return stream.getvalue()


def to_pixels(drawing: Drawing, dpi: float) -> Rgb:
    with _figure(drawing, dpi) as figure:
        canvas = FigureCanvasAgg(figure)
        canvas.draw()
        return np.asarray(
            cv2.cvtColor(np.asarray(canvas.buffer_rgba()), cv2.COLOR_RGBA2RGB), np.uint8
        )


def missing_letters(drawing: Drawing) -> str:
    """The letters that no installed font has."""
    text = "".join(mark.text for mark in drawing.marks if isinstance(mark, Text))
    with _drawing:
        return "".join(letter for letter in dict.fromkeys(text) if not _family_with(letter))


@contextmanager
def _figure(drawing: Drawing, dpi: float) -> Iterator[Figure]:
    with _drawing, mpl.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # `missing_letters` tells the user
        size = [round(side * dpi / 72) / dpi for side in (drawing.width, drawing.height)]
        figure = Figure((size[0] + 1e-9, size[1] + 1e-9), dpi, facecolor="white")
        points = Affine2D().scale(1 / 72, -1 / 72).translate(0, size[1]) + figure.dpi_scale_trans
        for mark in drawing.marks:
            artist = _artist(mark, points)
            artist.set_zorder(1)
            figure.add_artist(artist)
            artist.set_clip_box(_on_page(mark.clip, points) if mark.clip else None)
        yield figure


def _artist(mark: Mark, points: Transform) -> Artist:
    match mark:
        case Line(places, colour, width, dashed):
            style: Any = (0, (4, 2)) if dashed else "-"
            return Line2D(
                *places.T,
                linewidth=width,
                linestyle=style,
                color=colour,
                transform=points,
                solid_capstyle="butt",
            )
        case Dots(places, colour, diameter):
            dots: dict[str, Any] = {"marker": "o", "ms": diameter, "mew": 0, "linestyle": ""}
            return Line2D(*places.T, color=colour, transform=points, **dots)
        case Fill(box, colour, opacity):
            paint: dict[str, Any] = {"color": colour, "alpha": opacity, "linewidth": 0}
            return Rectangle(box[:2], box.width, box.height, transform=points, **paint)
        case Raster(box, pixels):
            return _Pixels(_on_page(box, points), pixels)
    families = dict.fromkeys([FONT, *filter(None, map(_family_with, mark.text))])
    return Label(
        mark.x, mark.y, mark.text, color=mark.colour, transform=points, parse_math=False,
        family=list(families), size=mark.size, weight="bold" if mark.bold else "normal",
        horizontalalignment=_ALIGNMENTS[mark.anchor],
        rotation=90 * mark.upward, rotation_mode="anchor",
    )  # fmt: skip


class _Pixels(Artist):
    """An image that goes into a PDF unresampled, and that OpenCV scales fast enough for video."""

    def __init__(self, box: TransformedBbox, pixels: Rgb) -> None:
        super().__init__()
        self._box, self._pixels = box, pixels

    def draw(self, renderer: Any) -> None:
        context, box = renderer.new_gc(), self._box
        context.set_clip_rectangle(self.get_clip_box())
        upside_down = cv2.cvtColor(np.ascontiguousarray(self._pixels[::-1]), cv2.COLOR_RGB2RGBA)
        if renderer.option_scale_image():
            stretch = Affine2D().scale(box.width, box.height)
            renderer.draw_image(context, box.x0, box.y0, upside_down, stretch)
            return
        left, bottom, right, top = np.rint(box.extents).astype(int)
        size = max(right - left, 1), max(top - bottom, 1)
        method = cv2.INTER_AREA if size[0] < upside_down.shape[1] else cv2.INTER_NEAREST_EXACT
        scaled = cv2.resize(upside_down, size, interpolation=method)
        renderer.draw_image(context, left, bottom, scaled)


def _on_page(box: Box, points: Transform) -> TransformedBbox:
    return TransformedBbox(Bbox.from_extents(*box), points)


@cache
def _family_with(letter: str) -> str:
    """The usual font if it has the letter, else the first installed one that has; else ""."""
    fonts = sorted(
        fontManager.ttflist, key=lambda font: (font.name != FONT, "Sans" not in font.name)
    )
    for font in fonts:
        if (
            font.style == "normal"
            and "Last Resort" not in font.name
            and ord(letter) in _letters(font.fname)
        ):
            return font.name
    return ""


@cache
def _letters(file: str) -> frozenset[int]:
    with suppress(OSError, RuntimeError):  # removed or damaged since matplotlib listed it
        return frozenset(FT2Font(file).get_charmap())
    return frozenset()
