"""Palettes by name or from a file, as colours from cold to hot."""

import re
from functools import cache
from pathlib import Path

import numpy as np

from thermovision.core.arrays import Rgb
from thermovision.core.errors import InputError, naming, unknown_name

PALETTES = (
    "iron", "rainbow", "grey", "grey_r", "inferno", "magma", "plasma", "viridis", "cividis",
    "turbo", "jet", "hot", "coolwarm",
)  # fmt: skip

# Evenly spaced stops, chosen to look like the palettes that thermal cameras call by these names.
_STOPS = {
    "iron": "000010 28007d 7300a5 aa0a9b d22873 eb553c fa800f ffaa00 ffd20f fff064 ffffff",
    "rainbow": "000046 001969 003c9b 0055c8 0070e1 058cb4 41aa3c 8cc50a d2d700 ebd205 fab910 "
    "ff871e fa2d37 f5194b fa5f6e ffa596 ffe6cd",
    "grey": "000000 ffffff",
}
_ALIASES = {"gray": "grey", "ironbow": "iron", "white_hot": "grey", "black_hot": "grey_r"}
_ENTRIES = 256
_PICTURES = (".png", ".bmp", ".jpg", ".jpeg", ".tif", ".tiff")
_FILE_REMEDY = "Give one colour a line, cold to hot, as red, green and blue from 0 to 255."


def palette(name_or_file: str | Path) -> Rgb:
    """N × 3 colours from cold to hot. A name that ends in `_r` is reversed."""
    path = Path(name_or_file)
    if not path.suffix:
        return _named(str(name_or_file))
    with naming(path):
        colours = _from_picture(path) if path.suffix.lower() in _PICTURES else _from_text(path)
    if len(np.unique(colours, axis=0)) < 2:
        raise InputError(path, "The palette has fewer than two colours.", _FILE_REMEDY)
    return colours


@cache
def _named(name: str) -> Rgb:
    own = _ALIASES.get(name.lower(), name.lower())
    if own in _STOPS:
        stops = np.frombuffer(bytes.fromhex(_STOPS[own]), np.uint8).reshape(-1, 3)
        at = np.linspace(0, len(stops) - 1, _ENTRIES)
        channels = [np.interp(at, np.arange(len(stops)), channel) for channel in stops.T]
        colours = np.rint(np.column_stack(channels)).astype(np.uint8)
    elif own.removesuffix("_r") in (*_STOPS, *_ALIASES):
        colours = _named(own.removesuffix("_r"))[::-1].copy()
    else:
        colours = _from_matplotlib(name)
    colours.flags.writeable = False
    return colours


def _from_matplotlib(name: str) -> Rgb:
    from matplotlib import colormaps

    known = {known.lower(): known for known in colormaps}
    if name.lower() not in known:
        raise unknown_name(None, "palette", name, PALETTES)
    colormap = colormaps[known[name.lower()]]
    return np.rint(255 * colormap(np.arange(colormap.N))[:, :3]).astype(np.uint8)


def _from_text(path: Path) -> Rgb:
    """Lines of three numbers or one #rrggbb; any other line is a heading or a comment."""
    rows = []
    for line in path.read_text(encoding="utf-8-sig", errors="replace").splitlines():
        cells = re.split(r"[\s,;]+", line.strip(" \t,;"))
        if re.fullmatch(r"#[0-9a-fA-F]{6}", cells[0]):
            rows.append([float(level) for level in bytes.fromhex(cells[0][1:])])
        elif len(cells) == 3 and all(re.fullmatch(r"\d*\.?\d+(e-?\d+)?", cell) for cell in cells):
            rows.append([float(cell) for cell in cells])
    colours = np.reshape(rows, (-1, 3))
    if (colours > 255).any():
        raise InputError(path, "A colour's level is above 255.", _FILE_REMEDY)
    if (colours <= 1).all():
        colours = 255 * colours
    elif path.suffix.lower() == ".pal" and _is_video_range(colours):
        colours = _from_video_range(colours)
    return np.rint(colours.clip(0, 255)).astype(np.uint8)


def _is_video_range(colours: np.ndarray) -> bool:
    """FLIR's .pal files hold Y, Cr and Cb, which never come near 0 or 255 as RGB levels do."""
    return bool(colours.min() >= 15 and colours.max() <= 241 and np.ptp(colours, axis=1).any())


def _from_video_range(colours: np.ndarray) -> np.ndarray:
    """RGB from Y, Cr and Cb as ITU-R BT.601 codes them."""
    matrix = np.array([[1.164, 1.164, 1.164], [1.596, -0.813, 0.0], [0.0, -0.392, 2.017]])
    return (colours - (16, 128, 128)) @ matrix


def _from_picture(path: Path) -> Rgb:
    """A strip that runs from cold at the left, or at the bottom."""
    import cv2

    content = np.fromfile(path, np.uint8)
    strip = cv2.imdecode(content, cv2.IMREAD_COLOR) if content.size else None
    if strip is None:
        raise InputError(path, "The palette's picture cannot be read.", "Save it as a PNG.")
    rows, columns = strip.shape[:2]
    line = strip[rows // 2] if columns >= rows else strip[::-1, columns // 2]
    return line[:, ::-1].astype(np.uint8)
