"""Plots, pictures and strips of pictures as PNG, SVG and PDF files."""

import io
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Self

from pydantic import Field, model_validator

from thermovision.core.arrays import Rgb
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.errors import InputError
from thermovision.core.files import write_bytes
from thermovision.core.findings import Plot
from thermovision.core.picture import Picture
from thermovision.core.settings import Settings
from thermovision.core.units import QuantityType
from thermovision.report.drawing.chart import draw_plot
from thermovision.report.drawing.legend import COLOURS
from thermovision.report.drawing.marks import Drawing
from thermovision.report.drawing.pictures import draw_pictures
from thermovision.report.drawing.svg import to_svg

__all__ = [
    "COLOURS", "FORMATS", "FULL_WIDTH", "HALF_WIDTH", "Drawable", "FigureStyle", "draw", "encode",
    "font_warnings", "render",
    "save_plots", "to_pixels",
]  # fmt: skip

HALF_WIDTH, FULL_WIDTH = 3.35, 6.85  # inches: one column of a journal, and two
FORMATS = (".png", ".svg", ".pdf")
_INCH = 0.0254  # m
_POINT = _INCH / 72
_TALLEST_IN_REPORT = 187.0  # points, of a picture
_MOST_PIXELS = 1e8

Drawable = Plot | Picture | list[Picture]  # a list is a strip on one colour scale


class FigureStyle(Settings):
    """The size and lettering of an exported figure."""

    width: Annotated[float, QuantityType("Width", "m")] = 0.085
    height: Annotated[float | None, QuantityType("Height", "m")] = None  # to suit the figure
    dpi: Annotated[int, Field(ge=30, le=2400)] = 300
    font_size: Annotated[float, Field(ge=4, le=48)] = 8.0  # points
    title: bool = False

    @model_validator(mode="after")
    def _check_sides(self) -> Self:
        if not all(side is None or 0.03 <= side <= 1 for side in (self.width, self.height)):
            raise ValueError('Give a width and a height from 30 mm to 1 m, as in "85 mm"')
        return self


def draw(figures: Sequence[Drawable], style: FigureStyle, tallest: float = math.inf) -> Drawing:
    """The figures one beneath another. No picture is taller than `tallest` points."""
    drawing = Drawing(style.width / _POINT, style.font_size)
    for number, figure in enumerate(figures, start=1):
        if style.title:
            drawing.add_title((figure[0] if isinstance(figure, list) else figure).title)
        height = style.height and number * style.height / _POINT / len(figures) - drawing.height
        if isinstance(figure, Plot):
            draw_plot(drawing, figure, height)
        else:
            draw_pictures(
                drawing, figure if isinstance(figure, list) else [figure], height, tallest
            )
    return drawing


def to_pixels(drawing: Drawing, dpi: float) -> Rgb:
    from thermovision.report.drawing import rendering

    if drawing.width * drawing.height * (dpi / 72) ** 2 > _MOST_PIXELS:
        remedy = "Lower its resolution or its size, or save it as SVG or PDF."
        raise InputError(None, "The figure would have over 100 million pixels.", remedy)
    return rendering.to_pixels(drawing, dpi)


def encode(drawing: Drawing, kind: str, dpi: int) -> bytes:
    """The drawing as the bytes of an "svg", "pdf" or "png" file."""
    if kind == "svg":
        return to_svg(drawing)
    if kind == "pdf":
        from thermovision.report.drawing.rendering import to_pdf

        return to_pdf(drawing)
    import PIL.Image

    stream = io.BytesIO()
    PIL.Image.fromarray(to_pixels(drawing, dpi)).save(
        stream, "png", dpi=(dpi, dpi), compress_level=3
    )
    return stream.getvalue()


def render(figure: Drawable, kind: str, width: float = HALF_WIDTH) -> bytes:
    """The figure as a report shows it, `width` inches wide: the bytes of an "svg" or "png" file."""
    style = FigureStyle(width=width * _INCH, font_size=7, title=True)
    return encode(draw([figure], style, _TALLEST_IN_REPORT), kind, 220)


def save_plots(
    figures: Sequence[Drawable], path: Path, style: FigureStyle | None = None
) -> tuple[str, ...]:
    """Writes the figures to one file, one beneath another. Returns warnings."""
    kind = path.suffix.lower()
    if kind not in FORMATS:
        raise InputError(path, "Plots cannot be saved as that.", f"Use {', '.join(FORMATS)}.")
    if not figures:
        raise InputError(path, "There is no plot to save.", "Leave this file out.")
    style = style or FigureStyle(width=FULL_WIDTH * _INCH, title=True)
    drawing = draw(figures, style)
    write_bytes(path, encode(drawing, kind[1:], style.dpi))
    return () if kind == ".svg" else font_warnings(drawing)


def font_warnings(drawing: Drawing) -> tuple[str, ...]:
    """A warning if some of the drawing's letters come out as boxes."""
    from thermovision.report.drawing.rendering import missing_letters

    if not (letters := missing_letters(drawing)):
        return ()
    text = (
        f"No installed font has the letters {letters[:20]}, so they show as boxes. Install one "
        "that has, such as Noto Sans, or save the figure as SVG."
    )
    return (Diagnostic(text, "missing_font"),)
