"""Compiles the fast loops ahead of their first use: `python -m thermovision.measure.precompile`."""

from pathlib import Path

import numpy as np

from thermovision.calibration.colour.calibrate import calibrate
from thermovision.calibration.colour.settings import ColourSettings
from thermovision.calibration.palettes import palette
from thermovision.measure.fractal import FractalSettings, fractal_findings


def warm_up() -> None:
    """The machine code is kept on disk, so this takes seconds only once for each installation."""
    picture = np.tile(palette("iron")[::4], (64, 1, 1))
    settings = ColourSettings(scale=(20, 30), palette="iron")
    frame = calibrate([picture], np.zeros(1), settings, Path()).frame(picture, 0)
    for method in ("sliding", "plain"):
        fractal_findings(frame.temperature, FractalSettings(method=method))


if __name__ == "__main__":
    warm_up()
