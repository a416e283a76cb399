"""One picture, or a strip of several on one colour scale, laid out as marks."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from thermovision.core.arrays import Floats
from thermovision.core.picture import Picture
from thermovision.core.scales import round_step
from thermovision.report.drawing.marks import (
    INK,
    Box,
    Drawing,
    Fill,
    Line,
    Mark,
    Raster,
    Text,
    colour_bar,
    colour_bar_width,
    segments,
    text_width,
    wrapped,
)
from thermovision.report.painting import (
    UNKNOWN,
    enlarged,
    highlights,
    levels_of,
    markers,
    painted,
    palette_of,
    value_text,
)

_WHITE = "#ffffff"
_LEAST_SIDE = 200  # pixels: PDF viewers blur a picture with fewer
_LEAST_WIDTH = 6.5  # font sizes, of each picture in a strip
_ROOM_FOR_VALUES = 12  # font sizes: in a narrower picture, the markers' values would hide it


def draw_pictures(
    drawing: Drawing,
    pictures: Sequence[Picture],
    height: float | None = None,
    tallest: float = math.inf,
) -> None:
    """Adds pictures of one shape at the foot of `drawing`, on the first one's colour scale.

    `height` is of all that is added, and `tallest` of each picture, in points.
    """
    size, first = drawing.font_size, pictures[0]
    levels, (across, down) = levels_of(first), _extent(first)
    gap, head = 0.4 * size, 1.4 * size * any(picture.caption for picture in pictures)
    key = {each.name: each.colour for picture in pictures for each in highlights(picture)}
    key |= {each.name: each.colour for each in markers(first)}
    if not first.is_map and any(np.isnan(picture.image).any() for picture in pictures):
        key["Unknown"] = UNKNOWN
    foot = size * (1.7 if key or first.pixel_size else 0.6)
    room = max(drawing.width - 1 - colour_bar_width(levels, size), size)
    rows = math.ceil(len(pictures) / max(int(room / (_LEAST_WIDTH * size)), 1))
    columns = math.ceil(len(pictures) / rows)
    top = drawing.height + 0.6 * size
    if height:
        tallest = max((drawing.height + height - top - foot + gap) / rows - head - gap, size)
    zoom = min(((room + gap) / columns - gap) / across, tallest / down)
    wide, tall = zoom * across, zoom * down
    for number, picture in enumerate(pictures):
        x, y = (
            1 + number % columns * (wide + gap),
            top + head + number // columns * (tall + head + gap),
        )
        box = Box(x, y, x + wide, y + tall)
        pixels = painted(picture, levels)
        drawing.add(Raster(box, enlarged(pixels, math.ceil(_LEAST_SIDE / max(pixels.shape)))))
        drawing.add(
            *(replace(mark, clip=box) for mark in _annotations(picture, box, size, not number))
        )
        drawing.add(
            *(
                Text(x, y - 0.45 * size, line, size)
                for line in wrapped(picture.caption, wide, size, 1)
            )
        )
    whole = Box(1, top + head, 1 + columns * (wide + gap) - gap, box.bottom)
    bar = whole._replace(bottom=max(whole.bottom, whole.top + 7 * size))
    drawing.add(*colour_bar(bar, palette_of(first), levels, first.scale_label, size))
    used = 1.0
    if first.pixel_size:
        marks, used = _length_bar(across, wide, whole.bottom + 0.95 * size, size)
        drawing.add(*marks)
    drawing.height = max(
        whole.bottom + foot, bar.bottom + 0.6 * size, drawing.height + (height or 0)
    )
    y, small = whole.bottom + 0.95 * size, 0.9 * size
    for name, colour in key.items():
        if used + 1.1 * small + text_width(name, small) > drawing.width:
            used, y = 1.0, y + 1.3 * size
            drawing.height = max(drawing.height, y + 0.75 * size)
        drawing.add(Fill(Box(used, y - 0.4 * small, used + 0.8 * small, y + 0.4 * small), colour))
        drawing.add(Text(used + 1.1 * small, y + 0.36 * small, name, small))
        used += 2.1 * small + text_width(name, small)


def _extent(picture: Picture) -> Floats:
    """The width and height as shown: in m if the pixel size is known, else in pixels."""
    stored = np.multiply(picture.image.shape[::-1], picture.pixel_size or 1)
    return np.abs(picture.orientation.matrix @ stored)


def _length_bar(metres: float, wide: float, y: float, size: float) -> tuple[list[Mark], float]:
    """A bar of a round length under a picture that is `metres` across, and where it ends."""
    length = round_step(metres / 7)
    factor, unit = (1, "m") if length >= 1 else (1e3, "mm") if length >= 1e-3 else (1e6, "µm")
    end, text = 1 + wide * length / metres, f"{factor * length:g} {unit}"
    bar = Fill(Box(1, y - 0.14 * size, end, y + 0.14 * size), INK)
    return [bar, Text(end + 0.4 * size, y + 0.36 * size, text, size)], end + 2 * size + text_width(
        text, size
    )


def _annotations(picture: Picture, box: Box, size: float, with_names: bool) -> Iterator[Mark]:
    """Regions and markers, white on a dark edge so that they show on any palette."""
    shown = picture.orientation.turned(picture.image).shape[::-1]

    def on_page(points: Floats) -> Floats:
        places = picture.orientation.places(np.asarray(points, float), picture.image.shape)
        return (places + 0.5) / shown * (box.width, box.height) + box[:2]

    tags = []
    for name, outlines in picture.outlines.items():
        paths = [
            _cross(path[0], size) if len(path) == 1 else path for path in map(on_page, outlines)
        ]
        for path in paths:
            yield from _edged(path, _WHITE, size)
        if paths and with_names:
            tags.append((name, paths[0]))
    for marker in markers(picture):
        cross = _cross(on_page(np.array([[marker.x, marker.y]]))[0], size)
        yield from _edged(cross, marker.colour, size)
        if box.width >= _ROOM_FOR_VALUES * size:
            tags.append((value_text(picture, marker.value), cross))
    taken: list[Box] = []
    for text, path in tags:
        yield from _tag(text, path, box, 0.9 * size, taken)


def _cross(centre: Floats, size: float) -> Floats:
    return centre + 0.45 * size * segments([(-1, 0, 1, 0), (0, -1, 0, 1)])


def _edged(path: Floats, colour: str, size: float) -> Iterator[Mark]:
    yield Line(path, INK, 0.22 * size)
    yield Line(path, colour, 0.1 * size)


def _tag(text: str, path: Floats, box: Box, size: float, taken: list[Box]) -> Iterator[Mark]:
    """A label inside a large shape or above a small one, and clear of those in `taken`."""
    (left, top), (right, bottom) = np.nanmin(path, axis=0), np.nanmax(path, axis=0)
    if right < box.left or left > box.right or bottom < box.top or top > box.bottom:
        return
    line = "".join(wrapped(text, max(box.width / 2, 6 * size), size, 1))
    half = text_width(line, size) / 2 + 0.2 * size
    x = max(min(path[path[:, 1] <= top + 0.1, 0].mean(), box.right - half), box.left + half)
    beneath = max(bottom if bottom - top < 3 * size else top, box.top) + 0.3 * size
    is_large = len(path) > 2 and bottom - top >= 3 * size and right - left > 2 * half
    tops = [top - 1.5 * size, beneath, beneath + 1.3 * size][int(is_large) :]
    places = [Box(x - half, y, x + half, y + 1.2 * size) for y in tops if y >= box.top]
    free = (each for each in places if not any(map(each.overlaps, taken)))
    taken.append(next(free, places[0]))
    yield Fill(taken[-1], INK, 0.55)
    yield Text(x, taken[-1].top + 0.92 * size, line, size, "middle", _WHITE)
