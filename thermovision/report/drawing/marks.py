"""What a figure is made of. Lengths are in points, from the top left corner."""

import textwrap
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np
from PIL import ImageFont

from thermovision.core.arrays import Floats, Rgb
from thermovision.core.scales import round_ticks

FONT = "DejaVu Sans"
INK, RULE = "#000000", "#666666"
LEADING = 1.3  # from one line of text to the next, in font sizes
Anchor = Literal["start", "middle", "end"]


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    def overlaps(self, other: "Box") -> bool:
        abreast = self.left < other.right and other.left < self.right
        return abreast and self.top < other.bottom and other.top < self.bottom


@dataclass(frozen=True, eq=False)
class Line:
    points: Floats  # N × (x, y); a NaN lifts the pen
    colour: str = RULE
    width: float = 0.6
    dashed: bool = False
    clip: Box | None = None


@dataclass(frozen=True, eq=False)
class Dots:
    points: Floats
    colour: str
    diameter: float
    clip: Box | None = None


@dataclass(frozen=True)
class Fill:
    box: Box
    colour: str
    opacity: float = 1.0
    clip: Box | None = None


@dataclass(frozen=True)
class Text:
    """One line of plain text, on a baseline through (x, y)."""

    x: float
    y: float
    text: str
    size: float
    anchor: Anchor = "start"
    colour: str = INK
    bold: bool = False
    upward: bool = False
    clip: Box | None = None


@dataclass(frozen=True, eq=False)
class Raster:
    box: Box
    pixels: Rgb
    clip: Box | None = None


Mark = Line | Dots | Fill | Text | Raster


@dataclass(eq=False)
class Drawing:
    """A white sheet that grows downwards as figures are added."""

    width: float
    font_size: float
    height: float = 0.0
    marks: list[Mark] = field(default_factory=list)

    def add(self, *marks: Mark) -> None:
        self.marks += marks

    def add_title(self, title: str) -> None:
        size = 1.07 * self.font_size
        for line in wrapped(title, self.width - 2, size, 2, bold=True):
            self.add(Text(1, self.height + 1.2 * size, line, size, bold=True))
            self.height += LEADING * size


def segments(pairs: Iterable[Iterable[float]]) -> Floats:
    """The points of a `Line` made of separate strokes, each given as (x1, y1, x2, y2)."""
    ends = np.reshape([tuple(pair) for pair in pairs], (-1, 4)).astype(float)
    return np.pad(ends, ((0, 0), (0, 2)), constant_values=np.nan).reshape(-1, 2)


def colour_bar_width(levels: tuple[float, float], size: float) -> float:
    """The room that `colour_bar` takes beside a picture, with the gap before it."""
    labels = (text_width(text, size) for _, text in round_ticks(*levels, 10))
    return 4.5 * size + max(labels, default=0)


def colour_bar(
    beside: Box, colours: Rgb, levels: tuple[float, float], label: str, size: float
) -> list[Mark]:
    """A colour bar with round ticks and a label, to the right of a box."""
    bar = beside._replace(left=beside.right + 0.8 * size, right=beside.right + 1.8 * size)
    ticks = [
        (float(np.interp(value, levels, (bar.bottom, bar.top))), text)
        for value, text in round_ticks(*levels, min(bar.height / (2.2 * size), 10))
    ]
    marks: list[Mark] = [Raster(bar, colours[::-1, None]), Line(outline(bar), width=0.4)]
    marks.append(Line(segments((bar.right, y, bar.right + 0.35 * size, y) for y, _ in ticks)))
    marks += [Text(bar.right + 0.6 * size, y + 0.36 * size, text, size) for y, text in ticks]
    x = bar.right + 1.9 * size + max((text_width(text, size) for _, text in ticks), default=0)
    small = size * min(max(bar.height / max(text_width(label, size), 1), 0.75), 1)
    for line in wrapped(label, bar.height + 2 * size, small, 1):
        marks.append(Text(x, (bar.top + bar.bottom) / 2, line, small, "middle", upward=True))
    return marks


def outline(box: Box) -> Floats:
    return np.array(box)[[[0, 1], [2, 1], [2, 3], [0, 3], [0, 1]]]


@lru_cache(4096)
def text_width(text: str, size: float, bold: bool = False) -> float:
    """In points. The letters of Chinese, Japanese and Korean, from another font, are square."""
    narrow = "".join(letter for letter in text if letter < "\u2e80")
    return size * (_font(bold).getlength(narrow) / _font(bold).size + len(text) - len(narrow))


def wrapped(text: str, width: float, size: float, lines: int, bold: bool = False) -> list[str]:
    """At most `lines` lines that fit `width`. Too long a text loses its middle, not its end."""
    text = "".join(letter if letter.isprintable() else " " for letter in text).strip()
    if text_width(text[:1000], size, bold) <= width:
        return [text] if text else []
    for room in range(min(len(text), max(int(3 * width / size), 4)), 3, -1):
        kept = room * lines - (lines > 1) * (room // 4)
        short = text if len(text) <= kept else f"{text[: kept // 2]}…{text[-((kept - 1) // 2) :]}"
        found = textwrap.wrap(short, room)
        if len(found) <= lines and all(text_width(line, size, bold) <= width for line in found):
            return found
    return ["…"]


def font_folder() -> Path:
    """Where matplotlib keeps DejaVu Sans, found without importing it."""
    spec = find_spec("matplotlib")
    assert spec
    assert spec.origin
    return Path(spec.origin).parent / "mpl-data" / "fonts" / "ttf"


@cache
def _font(bold: bool) -> ImageFont.FreeTypeFont:
    with (font_folder() / f"DejaVuSans{'-Bold' * bold}.ttf").open("rb") as file:
        return ImageFont.truetype(file, 256, layout_engine=ImageFont.Layout.BASIC)
