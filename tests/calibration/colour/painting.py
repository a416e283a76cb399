"""Simulated camera pictures of known temperatures."""

from pathlib import Path

import cv2
import numpy as np

from thermovision.calibration.colour.calibrate import calibrate
from thermovision.calibration.colour.settings import ColourSettings
from thermovision.calibration.palettes import palette

BAR = (290, 31, 13, 180)
SCENE = np.s_[:, :260]
WHITE, BLACK = (255, 255, 255), (0, 0, 0)


def hill(low=22.0, high=30.0, shape=(240, 320)):
    """A smooth warm spot at x = 130, y = 120."""
    y, x = np.indices(shape)
    return low + (high - low) * np.exp(-((x - 130) ** 2 + (y - 120) ** 2) / (2 * 45**2))


def unnamed():
    """A palette that no name gives."""
    stops = np.array(
        [(0, 0, 20), (30, 0, 140), (190, 20, 130), (245, 110, 0), (255, 215, 40), WHITE]
    )
    at = np.linspace(0, len(stops) - 1, 256)
    channels = [np.interp(at, range(len(stops)), channel) for channel in stops.T]
    return np.rint(np.column_stack(channels)).astype(np.uint8)


def colour(shares, colours):
    colours = palette(colours) if isinstance(colours, str) else colours
    return colours[np.rint(np.clip(shares, 0, 1) * (len(colours) - 1)).astype(int)]


def paint(field, scale=(20, 35), colours="inferno", bar=BAR, hot_first=True, frame=WHITE, **more):
    """`more`: labels=False, or warp, a function from a share of the scale to a position."""
    shares = (field - scale[0]) / (scale[1] - scale[0])
    picture = colour(more.get("warp", np.asarray)(shares.clip(0, 1)), colours)
    if bar is None:
        return picture
    x, y, width, height = bar
    line = colour(np.linspace(0, 1, max(width, height)), colours)[:: -1 if hot_first else 1]
    if frame:
        cv2.rectangle(picture, (x - 1, y - 1), (x + width, y + height), frame)
    picture[y : y + height, x : x + width] = line[:, None] if height > width else line
    places = [(x - 12, y - 10), (x - 12, y + height + 20)]
    if width > height:
        places = [(x - 44, y + 11), (x + width + 10, y + 11)]
    for (left, base), value in zip(places, scale[:: -1 if hot_first else 1], strict=True):
        if more.get("labels", True):
            cv2.rectangle(picture, (left - 3, base - 14), (left + 37, base + 4), BLACK, -1)
            write(picture, f"{value:.1f}", left, base)
    return picture


def write(picture, text, x, y, ink=WHITE):
    cv2.putText(picture, text, (x, y), cv2.FONT_HERSHEY_SIMPLEX, 0.45, ink, 1, cv2.LINE_AA)


def jpeg(picture, quality=90):
    content = cv2.imencode(".jpg", picture[..., ::-1], [cv2.IMWRITE_JPEG_QUALITY, quality])[1]
    return cv2.imdecode(content, cv2.IMREAD_COLOR_RGB)


def calibrated(*pictures, **settings):
    """The contrast is said to be linear, as `paint` makes it, unless `contrast=None`."""
    settings = {"contrast": "linear"} | settings
    times = np.arange(float(len(pictures)))
    return calibrate(pictures, times, ColourSettings.parse(settings), Path("frames"))


def read(picture, **settings):
    return calibrated(picture, **settings).frame(picture, 0)


def scene_error(temperature, field):
    """The largest, away from the bar; NaN if a pixel is unknown."""
    return np.abs(temperature - field)[SCENE].max()
