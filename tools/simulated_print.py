"""Simulated lines of print as thermal cameras and charts draw them, each with its text."""

import re
from functools import cache
from pathlib import Path
from random import Random

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from thermovision.calibration.colour.text.network import ALPHABET, DIGIT_HEIGHT, HEIGHT, OTHER

WIDTH = 96
_WORDS = (
    "Max Max Max: MAX Máx. max Min Min Min: MIN Mín. min Spot Spot Sp1 Sp2 Punkt Point Punto Bod "
    "Cen Center Avg Box Bx1 El1 Li1 P1 HI LO Hot Cold FLIR FLIR FLUKE testo HIKMICRO Seek UNI-T "
    "InfiRay Manual Auto Refl. Dist Temp Temperature Atm. BG= e= E: T= AM PM Range Scale"
)
_UNITS = ("°C", "°C", " °C", " °C", "°F", "°F", " °F", " °F", "°", "C", "F", " C", " F", "K", " K")
_STROKE_FONTS = 0, 2, 1, 3  # OpenCV's


def simulated_line(fonts: list[Path], random: Random) -> tuple[np.ndarray, str]:
    """A grey line of `HEIGHT` × `WIDTH` with light print, and what it says in the alphabet."""
    digits = random.choice((6, 7, 7, 8, 8, 9, 9, 10, 10, 11, 12, 13, 15, 18))
    font = random.choice([*fonts, *_STROKE_FONTS[:2], *_STROKE_FONTS, None, None, None])
    zoom = DIGIT_HEIGHT * random.uniform(0.84, 1.2) / digits
    rows, columns = round(HEIGHT / zoom), round(WIDTH / zoom / random.uniform(0.85, 1.2))
    while True:
        text = _text(random, isinstance(font, int))
        ink, digits_top = _ink(text, font, digits, random)
        if ink.shape[1] < columns - 2:
            break
    kind = random.random()
    if kind < 0.07:
        ink, text = ink * 0, ""
    elif kind < 0.11 and re.search(r"[23457]|\d[.,]\d", text):
        ink, text, digits_top = ink[::-1, ::-1], "", len(ink) - digits_top - digits
    elif kind < 0.14 and not re.search(r"[-018oO°]", text):
        ink, text, digits_top = np.rot90(ink, random.choice((1, 3))), "", ink.shape[1] // 2
    left = random.randint(0, max(columns - ink.shape[1], 0))
    top = (rows - digits) / 2 + random.uniform(-2.2, 2.2) / zoom - digits_top
    layer = _placed(ink, left, round(top), (rows, columns))
    if random.random() < 0.15:  # a line above or below shows in part
        other = _ink(_text(random, isinstance(font, int)), font, digits, random)[0]
        gap = random.choice((-1, 1)) * random.uniform(1.45, 1.8) * digits
        layer = np.maximum(layer, _placed(other, left, round(top + gap), layer.shape))
    if text and random.random() < 0.08:
        _draw_icon(
            layer, left - random.uniform(0.9, 1.6) * digits, top + digits_top, digits, random
        )
    box = left, round(top) + digits_top, ink.shape[1], digits
    line = _spoilt(_on_a_scene(layer, box, not text, random), random)
    if random.random() < 0.03:  # dark print is read from the negative, and only from that
        line, text = 255 - line, ""
    return cv2.resize(line, (WIDTH, HEIGHT), interpolation=cv2.INTER_CUBIC), _spelt(text)


def _number(random: Random) -> str:
    value = random.uniform(0, random.choice((10, 50, 100, 100, 100, 200, 999, 1500)))
    text = f"{value:.{random.choice((0, 0, 1, 1, 1, 1, 1, 2))}f}"
    sign = random.choices(("", "-", "−", "+", "<", ">", "~"), (72, 18, 4, 2, 1, 1, 1))[0]
    return sign + (text.replace(".", ",") if random.random() < 0.15 else text)


def _text(random: Random, is_ascii: bool) -> str:
    def two() -> str:
        return f"{random.randrange(60):02}"

    word, unit = random.choice(_WORDS.split()), random.choice(_UNITS)
    letters = "".join(random.choices("abcdefghijkmnopqrstuvwxyz", k=random.randint(3, 7)))
    gap = " " * random.randint(1, 2)
    text = random.choices(
        (
            _number(random),
            _number(random) + unit,
            word + (gap if word[-1] not in ":=" else "") + _number(random),
            _number(random) + gap + " " + _number(random),
            random.choice(("°C", "°F", "°C", "°F", "(°C)", "[°F]", "(K)", "[K]")),
            word,
            random.choice((letters, letters.title(), letters.upper())),
            random.choice(":/-").join(two() for _ in range(random.randint(2, 3))),
            two() + random.choice(("%", "m", " s")),
        ),
        (42, 24, 9, 3, 4, 8, 4, 4, 2),
    )[0]
    return text.replace("−", "-").encode("ascii", "ignore").decode() if is_ascii else text


def _spelt(text: str) -> str:
    plain = " ".join(text.lower().translate(str.maketrans(",−áí", ".-ai")).split())
    return "".join(each if each in ALPHABET else OTHER for each in plain)


@cache
def _font(path: Path | None, digits: int) -> tuple[ImageFont.FreeTypeFont, bool]:
    """At the size whose digits are this high, and whether it has the rarer signs."""

    def load(size: float) -> ImageFont.FreeTypeFont:
        if path is None:
            return ImageFont.load_default(size)
        return ImageFont.truetype(path, size, layout_engine=ImageFont.Layout.BASIC)

    large = load(100)
    _, top, _, bottom = large.getbbox("8")
    missing = bytes(large.getmask("\u0fff"))
    return load(100 * digits / (bottom - top)), bytes(large.getmask("−")) != missing


def _ink(text: str, font: Path | int | None, digits: int, random: Random) -> tuple[np.ndarray, int]:
    """Its cover from 0 to 1, and the row of its digits' top."""
    sheet = np.zeros((2 * digits + 4, digits * (len(text) + 2) * 2), np.uint8)
    base = digits * 3 // 2 + 2
    if isinstance(font, int):
        cv2.putText(sheet, "8", (2, base), font, 0.5, 255)
        size = 0.5 * digits / max(np.count_nonzero(sheet.max(axis=1) > 100), 1)
        sheet[:] = 0
        size = size if digits > 8 else digits / (10 if font == 1 else 21)
        cv2.putText(sheet, text, (2, base), font, size, 255, random.choice((1, 1, 2)), cv2.LINE_AA)
    else:
        face, has_signs = _font(font, digits)
        image = Image.fromarray(sheet)
        draw = ImageDraw.Draw(image)
        draw.fontmode = "1" if digits > 7 and random.random() < 0.2 else "L"
        text = text if has_signs else text.translate(str.maketrans("−áí", "-ai"))
        if has_signs and random.random() < 0.25:
            text = text.replace("°", "º")
        x, spacing = 2 + random.random(), random.choice((0, 0, 0, -0.05, 0.1)) * digits
        for character in text:
            draw.text((x, base), character, 255, face, anchor="ls")
            x += face.getlength(character) + spacing
        sheet = np.asarray(image)
    x, _, width, _ = cv2.boundingRect(sheet)
    cover = sheet[:, x : x + max(width, 1)].astype(np.float32) / 255
    return cover ** random.uniform(0.6, 1.3), base - digits


def _placed(ink: np.ndarray, left: int, top: int, shape: tuple[int, ...]) -> np.ndarray:
    shift = np.array([[1, 0, left], [0, 1, top]], np.float32)
    return cv2.warpAffine(np.ascontiguousarray(ink), shift, shape[::-1])


def _draw_icon(ink: np.ndarray, middle: float, top: float, size: int, random: Random) -> None:
    """A padlock, a triangle or a marker, such as cameras put before a number."""
    x, y, half = round(middle), round(top + size / 2), max(round(0.4 * size), 2)
    kind = random.randrange(4)
    if kind < 2:
        cv2.rectangle(ink, (x - half, y - 1), (x + half, y + half + 1), 1, random.choice((1, -1)))
        cv2.ellipse(ink, (x, y - 1), (half * 2 // 3, half + 1), 0, 180, 360, 1)
    elif kind == 2:
        way = random.choice((-half, half))
        cv2.fillPoly(ink, [np.array([(x - half, y + way), (x + half, y + way), (x, y - way)])], 1)
    else:
        cv2.drawMarker(ink, (x, y), 1, random.choice((2, 3, 4)), 2 * half)


def _scene(shape: tuple[int, ...], random: Random) -> np.ndarray:
    """From 0 to 1: smooth, or with edges and stripes."""
    numbers = np.random.default_rng(random.getrandbits(32))
    cells = [max(round(size / random.choice((3, 5, 8, 16, 40))), 2) for size in shape]
    field = cv2.resize(numbers.random(cells, np.float32), shape[::-1], None, 0, 0, cv2.INTER_CUBIC)
    return ((field - 0.5) * random.choice((0.3, 1, 1, 3)) + 0.5).clip(0, 1)


def _on_a_scene(ink: np.ndarray, box: tuple[int, ...], bare: bool, random: Random) -> np.ndarray:
    x, y, width, height = box
    white = random.choice((255, 255, 255, 235, random.uniform(130, 255)))
    brightest = 255 if bare else random.uniform(0, white - 45)
    darkest = brightest * random.choice((1, 0.9, random.random(), random.random(), 0))
    ground = darkest + (brightest - darkest) * _scene(ink.shape, random)
    left, top, right, bottom = (round(random.uniform(0.15, w) * height) for w in (1, 0.6, 1, 0.6))
    inside = np.s_[max(y - top, 0) : y + height + bottom, max(x - left, 0) : x + width + right]
    if random.random() < 0.45:  # a plate, beyond which the scene may be as light as the print
        outside = 255 * _scene(ink.shape, random) ** random.uniform(0.2, 2)
        outside[inside] = ground[inside]
        ground = outside
    if random.random() < 0.2:  # a bar or a frame, beside the line or along it
        thick, level = random.choice((1, 1, 2, 8, 14)), random.uniform(0, 255)
        start, stop = inside[1].start, inside[1].stop
        beside = (np.s_[:, max(start - thick, 0) : start], np.s_[:, stop : stop + thick])
        ground[random.choice((*beside, np.s_[inside[0].stop :, x : x + 2 * thick + 8]))] = level
    if random.random() < 0.25:  # an outline or a shadow
        kernel = np.ones(random.choice(((3, 3), (3, 3), (2, 2))), np.uint8)
        ground = ground * (1 - random.uniform(0.5, 1) * cv2.dilate(ink, kernel))
    picture = (ground + (white - ground) * ink).astype(np.uint8)
    if bare and random.random() < 0.4:
        middle, marker = (x + width // 2, y + height // 2), random.choice((0, 0, 1, 4, 5, 6))
        cv2.drawMarker(picture, middle, 255, marker, height + random.randint(0, 12))
    return picture


def _spoilt(line: np.ndarray, random: Random) -> np.ndarray:
    if random.random() < 0.25:
        line = cv2.GaussianBlur(line, (3, 3), random.uniform(0.3, 0.035 * len(line) + 0.2))
    if random.random() < 0.7:
        top = random.randrange(8)
        shifted = cv2.copyMakeBorder(line, top, 0, 0, 0, cv2.BORDER_REPLICATE)
        content = cv2.imencode(".jpg", shifted, [cv2.IMWRITE_JPEG_QUALITY, random.randint(45, 95)])
        line = cv2.imdecode(content[1], cv2.IMREAD_GRAYSCALE)[top:]
    return line
