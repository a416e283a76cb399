"""A simulated flash recording of a film on glass, with a bubble under the film."""

from pathlib import Path
from typing import Any

import numpy as np

from thermovision.core.arrays import Floats
from thermovision.core.errors import naming
from thermovision.core.progress import SILENT, Progress
from thermovision.study.example.files import AMBIENT, claim_folder, write_study
from thermovision.study.example.finite_volumes import (
    FLASH_RATES,
    Cylinder,
    Joint,
    Layer,
    Part,
    Plane,
)

FILE = "laminate.npy"
SHAPE = (96, 128)
PIXEL, INTERVAL, FLASH = 5e-4, 0.1, 0.95  # m, s, and s after the first frame
BUBBLE = (84, 38, 8)  # x, y and radius in pixels
_AIR_GAP = 1e-4 / 0.026  # m²·K/W
_FRAMES, _NOISE = 120, 0.03
_ENERGY, _FLASH_LENGTH = 3000.0, 0.01  # J/m² and s


def write_laminate(path: Path, random: np.random.Generator) -> dict[str, Any]:
    """Writes the frames, and returns their table in a study.

    The lamp is uneven, and a printed stripe and smudges change the emissivity, so that they hide
    the bubble in any single frame.
    """
    x, y, radius = BUBBLE

    def air_gap(radii: Floats) -> Floats:
        return np.where(radii < radius * PIXEL, _AIR_GAP, 1e-6)

    glass, film = Layer(3.2e-3, 1.0, 2.0e6), Layer(4.5e-4, 0.32, 2.0e6)
    parts: list[Part] = [glass, Joint(air_gap), film, Plane("front")]
    laminate = Cylinder(
        parts, "front", 3 * radius * PIXEL, 10.0, thermostat=False, rings=25, rates=FLASH_RATES
    )
    switches = FLASH + np.array([0, _FLASH_LENGTH])
    fluxes = np.array([_ENERGY / _FLASH_LENGTH, 0])
    rings = laminate.heated("front", INTERVAL * np.arange(_FRAMES), switches, fluxes)
    rows, columns = np.indices(SHAPE)
    distance = np.minimum(np.hypot(columns - x, rows - y), 2.5 * radius) * PIXEL
    lamp = 0.5 + 0.7 * np.exp(-((columns - 35) ** 2 + (rows - 60) ** 2) / 50**2)
    emissivity = 1 - 0.3 * (np.abs(columns + rows - 125) < 5)
    emissivity *= 1 - 0.15 * np.sin(columns / 7) ** 2 * np.sin(rows / 9) ** 2
    frames = AMBIENT + lamp * emissivity * laminate.at(rings, distance)
    with naming(path):
        np.save(path, (frames + random.normal(0, _NOISE, frames.shape)).astype(np.float32))
    regions = [
        {"name": "bubble", "circle": (x, y, radius - 3)},
        {"name": "sound", "rect": (10, 10, 50, 76)},
    ]
    return {"path": path, "interval": INTERVAL, "pixel_size": PIXEL, "regions": regions}


def write_recording_example(folder: Path, progress: Progress = SILENT) -> Path:
    """A study of that recording alone. Returns its path."""
    folder = folder.absolute()
    claim_folder(folder, [FILE])
    progress.update(0, "Simulating the recording")
    camera = write_laminate(folder / FILE, np.random.default_rng(1))
    study = {
        "title": "A bubble under a film (simulated example)",
        "specimen": [{"name": "Film on glass", "run": [{"camera": camera}]}],
    }
    return write_study(folder, study, {"bubble": BUBBLE, "flash": FLASH})
