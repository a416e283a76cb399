"""Reading one printed number, by likeness to the digits of a few common fonts."""

import re
from functools import cache
from itertools import product
from pathlib import Path

import cv2
import numpy as np

_CHARACTERS = "0123456789CF"
_FONTS = (  # matplotlib's
    "DejaVuSans", "DejaVuSans-Bold", "DejaVuSansMono", "DejaVuSerif", "STIXGeneral", "cmss10",
)  # fmt: skip
_WIDTH, _HEIGHT = 14, 20
_SURE = 0.7  # least correlation with a font's character


def read_number(glyphs: list[tuple[int, np.ndarray]]) -> tuple[float | None, float]:
    """The number in a line of glyphs (each one's top row and ink), and how alike it is, 0 to 1."""
    height = max(len(ink) for _, ink in glyphs)
    top = np.median([top for top, ink in glyphs if len(ink) > 0.7 * height])
    text, likeness = "", []
    for row, ink in glyphs:
        for character, alike in _read_glyph(ink, (row + len(ink) / 2 - top) / height, height):
            text += character if alike >= _SURE else "?"
            likeness.append(alike)
    # An icon may come before the number, but it is set apart; after it comes only a unit.
    number = re.fullmatch(r"(-?\d+(?:\.\d+)?)\.?(?:°.?|[CF])?", text)
    if not number:
        return None, 0.0
    return float(number[1]), min(likeness[: number.end(1)])


def _read_glyph(ink: np.ndarray, level: float, height: int) -> list[tuple[str, float]]:
    """`level` is how far down the line the glyph's middle is, from 0 to 1."""
    rows, columns = ink.shape
    if rows < 0.7 * height:
        if level > 0.75:
            return [(".", 1.0)]
        return [("-" if columns > 1.3 * rows else "°", 1.0)]
    readings = [[_best_match(part) for part in _split(ink, n)] for n in _counts(columns / rows)]
    return max(readings, key=lambda reading: min(alike for _, alike in reading))


def _counts(aspect: float) -> list[int]:
    """How many characters that touch a glyph of this width over height may hold."""
    return [n for n in range(1, 6) if (n == 1 or aspect / n > 0.5) and aspect / n < 1.0] or [1]


def _split(ink: np.ndarray, count: int) -> list[np.ndarray]:
    """Cut at the thinnest columns near the even cuts."""
    thickness = ink.sum(axis=0)
    pitch = len(thickness) / count
    spans = [(int((n - 0.25) * pitch), int((n + 0.25) * pitch) + 1) for n in range(1, count)]
    return np.hsplit(ink, [start + int(thickness[start:stop].argmin()) for start, stop in spans])


def _best_match(ink: np.ndarray) -> tuple[str, float]:
    characters, templates = _templates()
    likeness = templates @ _normalised(ink)
    return characters[likeness.argmax()], float(likeness.max())


def _normalised(ink: np.ndarray) -> np.ndarray:
    """One size, with a unit norm. A narrow glyph is not stretched, or a 1 would be a blot."""
    spare = max(round(0.5 * ink.shape[0]) - ink.shape[1], 0)
    padded = np.pad(ink.astype(np.float32), ((0, 0), (spare // 2, spare - spare // 2)))
    small = cv2.resize(padded, (_WIDTH, _HEIGHT), interpolation=cv2.INTER_AREA)
    soft = cv2.GaussianBlur(np.pad(small, 1), (0, 0), 1.2).ravel()
    centred = soft - soft.mean()
    return centred / (np.linalg.norm(centred) + 1e-9)


@cache
def _templates() -> tuple[str, np.ndarray]:
    from matplotlib import get_data_path
    from PIL import Image, ImageDraw, ImageFont

    folder = Path(get_data_path(), "fonts", "ttf")
    fonts = [ImageFont.truetype(folder / f"{name}.ttf", 40) for name in _FONTS]
    characters, templates = "", []
    for font, character in product((*fonts, ImageFont.load_default(40)), _CHARACTERS):
        sheet = Image.new("L", (64, 64))
        ImageDraw.Draw(sheet).text((8, 4), character, 255, font)
        for ink in _variants(character, _trimmed(np.asarray(sheet))):
            characters += character
            templates.append(_normalised(ink))
    return characters, np.array(templates)


def _variants(character: str, ink: np.ndarray) -> list[np.ndarray]:
    """Fonts differ most in whether a 1 has a foot, and in the height of a 4's bar."""
    without_foot = _trimmed(ink[: -len(ink) // 6])
    if character == "4":
        return [ink, ink[:-2], np.vstack([ink, ink[-3:]])]
    return [ink, without_foot] if character == "1" else [ink]


def _trimmed(ink: np.ndarray) -> np.ndarray:
    x, y, width, height = cv2.boundingRect((ink > 100).view(np.uint8))
    return ink[y : y + height, x : x + width]
