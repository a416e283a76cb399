"""Simulated pictures in the manner of many makers: bars, labels and scenes drawn at random."""

from dataclasses import dataclass
from pathlib import Path
from random import Random

import cv2
import numpy as np
from matplotlib import get_data_path
from PIL import Image, ImageDraw, ImageFont

from tests.calibration.colour.painting import BLACK, WHITE, colour, jpeg, unnamed
from thermovision.calibration.palettes import palette

# The text reader was trained on DejaVu, and not on the others.
FONTS = "STIXGeneral", "STIXGeneralBol", "cmss10", "cmss10", "DejaVuSans", "DejaVuSansMono-Bold"
KINDS = "framed", "unframed", "pointer", "bands", "ticks", "uneven", "margin", "video"
_PALETTES = "iron", "iron", "rainbow", "grey", "jet", "turbo", "hot", "plasma", "gist_ncar", None


@dataclass
class Made:
    picture: np.ndarray
    bar: tuple[int, int, int, int]
    labels: tuple[float, float]
    unit: str | None  # None if it is printed nowhere


def scene(shape, seed):
    """From 0 to 1, with objects that have straight edges."""
    numbers = np.random.default_rng(seed)
    field = sum(
        cv2.resize(numbers.random((n, n)), shape[::-1], interpolation=cv2.INTER_CUBIC) / n
        for n in (3, 6, 14, 40)
    )
    for _ in range(3):
        x, y, width, height = (numbers.random(4) * shape[::-1][0] * (1, 0.7, 0.3, 0.6)).astype(int)
        field[y : y + height, x : x + width] += numbers.uniform(-0.12, 0.12)
    field = cv2.GaussianBlur(field, (0, 0), shape[1] / 250)
    return (field - field.min()) / np.ptp(field) + numbers.normal(0, 0.004, shape)


def printed(picture, text, at, size=14, anchor="la", font="DejaVuSans", style="plate"):
    """Draws white text: on a see-through plate, outlined, or bare; or black. Returns its box."""
    face = ImageFont.truetype(Path(get_data_path(), "fonts", "ttf", f"{font}.ttf"), size)
    image = Image.fromarray(picture)
    draw = ImageDraw.Draw(image, "RGBA")
    if font == "cmss10":  # which has no degree sign
        text = text.replace("°", "")
    left, top, right, bottom = draw.textbbox(at, text, face, anchor)
    box = left - size // 2, top - size // 4, right + size // 3, bottom + size // 4
    if style == "plate":
        draw.rounded_rectangle(box, size // 5, (0, 0, 0, 130))
    ink = BLACK if style == "black" else WHITE
    draw.text(at, text, ink, face, anchor, stroke_width=style == "outline", stroke_fill=BLACK)
    picture[:] = np.asarray(image)
    return box


def made(kind, seed):
    random = Random(f"{kind} {seed}")
    zoom = random.choice((1, 1, 1.5, 2))
    rows, columns = round(240 * zoom), round(320 * zoom)
    name = random.choice(_PALETTES)
    colours = palette(name) if name else unnamed()
    if kind == "bands":
        count = random.choice((8, 10, 12, 16, 20))
        colours = colour(np.linspace(0, 1, count), colours).repeat(40, axis=0)
    picture = colour(scene((rows, columns), seed), colours)
    upright, width = random.random() < 0.7, round(random.uniform(6, 15) * zoom)
    length = round(random.uniform(0.45, 0.7) * (rows if upright else 0.9 * columns))
    inset = round(random.uniform(4, 14) * zoom)
    first = random.random() < 0.25
    side = inset if first else (columns if upright else rows) - inset - width
    start = ((rows if upright else columns) - length) // 2
    x, y, w, h = (side, start, width, length) if upright else (start, side, length, width)
    style = random.choice(("plate", "plate", "outline"))
    if kind == "margin":
        ground, reach = random.choice((0, 40, 255)), round(66 * zoom if upright else 36 * zoom)
        margin = slice(reach) if first else slice(-reach, None)
        picture[(slice(None), margin) if upright else margin] = ground
        style = "black" if ground else "bare"
        style = "bare" if ground == 40 else style
    if kind == "framed" or (kind != "unframed" and random.random() < 0.6):
        thick, ink = random.choice((1, 1, 2)), random.choice((0, 128, 255))
        picture[y - thick : y + h + thick, x - thick : x + w + thick] = ink
    places = np.linspace(0, 1, length)
    if kind == "uneven":
        places = places + random.uniform(-0.12, 0.12) * np.sin(2 * np.pi * places)
    strip = (
        picture[y : y + h, x : x + w] if upright else picture[y : y + h, x : x + w].swapaxes(0, 1)
    )
    strip[:] = colour(places[::-1] if upright else places, colours)[:, None]
    _mark(strip, kind, random)
    labels, unit = _label(picture, (x, y, w, h), first, style, zoom, random)
    if kind == "video":  # soft, and then heavily compressed
        picture = jpeg(cv2.GaussianBlur(picture, (3, 3), 0.55), 55)
    elif random.random() < 0.8:
        picture = jpeg(picture, random.randint(72, 95))
    return Made(picture, (x, y, w, h), labels, unit)


def _mark(strip, kind, random):
    length, width = strip.shape[:2]
    ink = random.choice((0, 255))
    if kind == "ticks":
        rows = np.linspace(0, length - 1, random.randint(5, 11))[1:-1].astype(int)
        strip[rows, : random.choice((width // 3, width // 2, width))] = ink
    if kind == "pointer":
        at, half = round(random.uniform(0.12, 0.88) * length), max(width // 2, 3)
        row, column = np.indices((length, width))
        shapes = abs(row - at) + column <= half, abs(row - at) <= 1, abs(row - at) + column <= width
        strip[random.choice(shapes)] = ink


def _label(picture, bar, first, style, zoom, random):
    x, y, width, height = bar
    digits, unit = random.choice((0, 1, 1, 1)), random.choice(("C", "C", "F", None))
    low = round(random.uniform(-30, 90), digits) + 0.0
    high = round(low + random.choice((6, 20, 60, 300)) * random.uniform(0.6, 1.5), digits) + 0.0
    font, size = random.choice(FONTS), round(random.uniform(12, 17) * zoom**0.8)
    beside = unit and font != "cmss10" and random.random() < 0.6 and height > width
    comma, gap = random.random() < 0.2, size // 4 + 4
    if height > width:
        edge, align = (x, "l") if first else (x + width, "r")
        places = ((edge, y + height + gap), align + "t"), ((edge, y - gap), align + "s")
    else:
        middle = y + height // 2
        places = ((x - gap - 3, middle), "rm"), ((x + width + gap + 5, middle), "lm")
    for value, (at, anchor) in zip((low, high), places, strict=True):
        text = f"{value:.{digits}f}".replace(".", "," if comma else ".")
        printed(picture, text + (f"°{unit}" if beside else ""), at, size, anchor, font, style)
    if unit and not beside:
        corner = len(picture[0]) // 3, len(picture) // 5
        printed(picture, f"°{unit}", corner, size, font="DejaVuSans")
    return (low, high), unit


def is_whole(found, bar):
    """Whether a found box has the bar's ends to 2 % of its length, and lies on it."""
    if found is None:
        return False
    along, across = (1, 0) if bar[3] > bar[2] else (0, 1)
    ends = np.array([(box[along], box[along] + box[along + 2]) for box in (found, bar)])
    middle = found[across] + found[across + 2] / 2 - bar[across]
    return np.ptp(ends, axis=0).max() <= max(0.02 * max(bar[2:]), 2) and 0 < middle < min(bar[2:])
