"""A simulated flash recording of a film on glass, with a bubble under the film."""

from pathlib import Path
from typing import Any

import numpy as np

from thermovision.core.arrays import Floats, Rgb
from thermovision.core.errors import naming
from thermovision.core.progress import SILENT, Progress
from thermovision.study.example.files import AMBIENT, claim_folder, write_study
from thermovision.study.example.finite_volumes import (
    FLASH_RATES,
    Cylinder,
    Joint,
    Part,
    Plane,
    Slab,
)
from thermovision.study.example.painting import SHAPE as PICTURE
from thermovision.study.example.painting import save_picture

_FILE = "laminate.npy"
SHAPE = (96, 128)
PIXEL, INTERVAL, FLASH = 5e-4, 0.1, 0.95  # m, s, and s after the first frame
BUBBLE = (84, 38, 8)  # x, y and radius in pixels
_AIR_GAP = 1e-4 / 0.026  # m²·K/W
_SCALE = (22.0, 38.0)
_FRAMES, _NOISE = 120, 0.03
_ENERGY, _FLASH_LENGTH = 3000.0, 0.01  # J/m² and s


def _frames(random: np.random.Generator) -> Floats:
    """In °C, as frames × rows × columns.

    The lamp is uneven, and a printed stripe and smudges change the emissivity, so that they hide
    the bubble in any single frame.
    """
    x, y, radius = BUBBLE

    def air_gap(radii: Floats) -> Floats:
        return np.where(radii < radius * PIXEL, _AIR_GAP, 1e-6)

    glass, film = Slab(3.2e-3, 1.0, 2.0e6), Slab(4.5e-4, 0.32, 2.0e6)
    parts: list[Part] = [glass, Joint(air_gap), film, Plane("front")]
    laminate = Cylinder(
        parts, "front", 3 * radius * PIXEL, 10.0, thermostat=False, rings=25, rates=FLASH_RATES
    )
    switches = FLASH + np.array([0, _FLASH_LENGTH])
    fluxes = np.array([_ENERGY / _FLASH_LENGTH, 0])
    rings = laminate.heated("front", np.arange(_FRAMES, dtype=float) * INTERVAL, switches, fluxes)
    rows, columns = np.indices(SHAPE)
    distance = np.minimum(np.hypot(columns - x, rows - y), 2.5 * radius) * PIXEL
    lamp = 0.5 + 0.7 * np.exp(-((columns - 35) ** 2 + (rows - 60) ** 2) / 50**2)
    emissivity = 1 - 0.3 * (np.abs(columns + rows - 125) < 5)
    emissivity *= 1 - 0.15 * np.sin(columns / 7) ** 2 * np.sin(rows / 9) ** 2
    frames = AMBIENT + lamp * emissivity * laminate.at(rings, distance)
    return frames + random.normal(0, _NOISE, frames.shape)


def _table(path: Path, zoom: int = 1, corner: tuple[int, int] = (0, 0)) -> dict[str, Any]:
    """The recording in a study, if each pixel became `zoom` wide and moved by `corner`."""
    (x, y, radius), (left, top) = (zoom * each for each in BUBBLE), corner
    sound = left + 10 * zoom, top + 10 * zoom, 50 * zoom, 70 * zoom
    regions = [
        {"name": "bubble", "circle": (left + x, top + y, radius - 3 * zoom)},
        {"name": "sound", "rect": sound},
    ]
    table = {"path": path, "interval": INTERVAL, "pixel_size": PIXEL / zoom, "regions": regions}
    return table | {"maps": [{"method": "phase"}]}


def paint_laminate(folder: Path, colours: Rgb, random: np.random.Generator) -> dict[str, Any]:
    """Writes the frames as false-colour JPEGs, and returns their table in a study."""
    folder.mkdir(exist_ok=True)
    left, top = corner = 16, 16
    for number, frame in enumerate(_frames(random), start=1):
        field = AMBIENT + _NOISE * random.standard_normal(PICTURE, np.float32)
        field[top : top + 2 * SHAPE[0], left : left + 2 * SHAPE[1]] = np.kron(
            frame, np.ones((2, 2))
        )
        save_picture(folder / f"IR{number:03}.jpg", field, _SCALE, colours)
    table = _table(folder, 2, corner)
    table["regions"].insert(1, {"name": "background", "rect": (120, 218, 120, 18)})
    return table | {"scale": _SCALE}


def write_recording_example(folder: Path, progress: Progress = SILENT) -> Path:
    """A study of that recording alone. Returns its path."""
    folder = folder.absolute()
    claim_folder(folder, [_FILE])
    progress.update(0, "Simulating the recording")
    with naming(folder):
        np.save(folder / _FILE, _frames(np.random.default_rng(1)).astype(np.float32))
    camera = _table(folder / _FILE) | {"maps": [{"method": "phase"}, {"method": "tsr"}]}
    study = {
        "title": "A bubble under a film (simulated example)",
        "specimen": [{"name": "Film on glass", "run": [{"camera": camera}]}],
    }
    return write_study(folder, study, {"bubble": BUBBLE, "flash": FLASH})
