"""A temperature field as a camera's false-colour JPEG, with bar, labels and crosshair."""

from pathlib import Path

import cv2
import numpy as np

from thermovision.core.arrays import Floats, Rgb

SHAPE = (240, 320)
COLORBAR = (292, 40, 12, 160)
_FONT, _FONT_SIZE = cv2.FONT_HERSHEY_SIMPLEX, 0.42
_WHITE, _BLACK, _GREEN = (255, 255, 255), (0, 0, 0), (0, 255, 0)


def save_picture(
    path: Path,
    field: Floats,
    scale: tuple[float, float],
    colours: Rgb,
    crosshair: tuple[int, int] | None = None,
) -> None:
    low, high = scale
    x, y, width, height = COLORBAR
    share = (field - low) / (high - low)
    share[y : y + height, x : x + width] = np.linspace(1, 0, height)[:, np.newaxis]
    picture = colours[np.rint(share.clip(0, 1) * (len(colours) - 1)).astype(int)]
    cv2.rectangle(picture, (x - 1, y - 1), (x + width, y + height), _WHITE)
    _label(picture, f"{high:.1f}", (x - 10, y - 8))
    _label(picture, f"{low:.1f}", (x - 10, y + height + 17))
    cv2.putText(picture, "simulated", (6, SHAPE[0] - 7), _FONT, _FONT_SIZE, _GREEN)
    if crosshair:
        cv2.drawMarker(picture, crosshair, _GREEN, cv2.MARKER_CROSS, 9)
    _, jpeg = cv2.imencode(".jpg", picture[..., ::-1], [cv2.IMWRITE_JPEG_QUALITY, 92])
    path.write_bytes(jpeg.tobytes())


def _label(picture: Rgb, text: str, corner: tuple[int, int]) -> None:
    (width, height), _ = cv2.getTextSize(text, _FONT, _FONT_SIZE, 1)
    x, y = corner
    cv2.rectangle(picture, (x - 2, y - height - 2), (x + width + 2, y + 3), _BLACK, cv2.FILLED)
    cv2.putText(picture, text, corner, _FONT, _FONT_SIZE, _WHITE, 1, cv2.LINE_AA)
