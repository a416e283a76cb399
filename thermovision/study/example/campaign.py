"""The example's rig, its runs and its lit panel."""

import json
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline

from thermovision.calibration.palettes import palette
from thermovision.calibration.sensors import thermocouple_voltage
from thermovision.core.arrays import Floats
from thermovision.core.delimited import write_rows
from thermovision.core.errors import InputError, naming
from thermovision.core.files import write_text
from thermovision.core.progress import SILENT, Progress
from thermovision.modelling.contract import Values
from thermovision.modelling.registry import find_model
from thermovision.modelling.simulation import simulate
from thermovision.study.document import Film, Study
from thermovision.study.example.painting import COLORBAR, SHAPE, save_picture
from thermovision.study.storage import study_text

MODEL = "pulse.stack"
AMBIENT = 23.0
_FACE = (140, 118, 96)  # x, y and radius in pixels
_SCALE, _PANEL_SCALE = (22.0, 28.0), (25.0, 65.0)
_PEAK = 3.0  # K, which the heater is set to give
_HEATER_RESISTANCE = 2.0
_UNKNOWNS = ("conductivity", "specific_heat", "surface_loss")
_HEADER = "# A simulated campaign, for trying Thermovision. truth.json has the values behind it.\n"


def stack_rise(time: Floats, radii: Floats, values: Values) -> Floats:
    """Times × radii of the face's rise, in K."""
    model = find_model(MODEL)
    runs = (simulate(model, time, {**values, "sensor_radius": radius}) for radius in radii)
    return np.column_stack([run.outputs["rise"].values for run in runs])


@dataclass(frozen=True)
class Campaign:
    """What is simulated. The defaults are the example: three films on PMMA."""

    block: Mapping[str, float] = field(
        default_factory=lambda: {
            "conductivity": 0.193,
            "specific_heat": 1450.0,
            "density": 1182.0,
            "surface_loss": 8.0,
            "distance": 0.006,
            "backing": 0.015,
            "cover": 0.0,
            "radius": 0.015,
        }
    )
    reference: str = "Bare PMMA"
    films: Mapping[str, tuple[Film, float]] = field(  # each with its conductivity
        default_factory=lambda: {
            "Clear EVA": (Film(thickness=0.00045, heat_capacity=2.0e6), 0.32),
            "White backsheet": (Film(thickness=0.00035, heat_capacity=1.6e6), 0.18),
            "Silicone gel": (Film(thickness=0.0006, heat_capacity=1.5e6), 0.17),
        }
    )
    repeats: int = 3
    frames: int = 100
    interval: float = 5.0
    palette: str = "iron"
    contact_noise: float = 0.003  # K
    camera_noise: float = 0.04  # K a pixel
    seed: int = 1
    rise: Callable[[Floats, Floats, Values], Floats] = stack_rise


def write_example(
    folder: Path, campaign: Campaign | None = None, progress: Progress = SILENT
) -> Path:
    """Write the runs, the study and the truth into `folder`, and return the study's path."""
    campaign, folder = campaign or Campaign(), folder.absolute()
    path = folder / "study.toml"
    names = [campaign.reference, *campaign.films]
    # A folder with our truth but no study is an example that was cut short.
    ours = (folder / "truth.json").is_file() and "simulated" in _text(folder / "truth.json")
    if path.exists() or (
        not ours and any((folder / n).exists() for n in (*names, "truth.json", "panel.jpg"))
    ):
        cause = "It already holds a study or its files."
        raise InputError(folder, cause, "Choose a new folder, so that nothing is overwritten.")
    random = np.random.default_rng(campaign.seed)
    truth: dict[str, Any] = {"simulated": True, **campaign.block, "specimens": {}}
    with naming(folder):
        folder.mkdir(parents=True, exist_ok=True)
        write_text(folder / "truth.json", json.dumps(truth))
        specimens = []
        for number, name in enumerate(names):
            part = progress.part(number / len(names), (number + 1) / len(names))
            specimen, truth["specimens"][name] = _specimen(folder, name, campaign, random, part)
            specimens.append(specimen)
        panel = _panel(folder / "panel.jpg", campaign, random) if campaign.films else None
    write_text(folder / "truth.json", json.dumps(truth, indent=1, ensure_ascii=False))
    write_text(path, _HEADER + study_text(_study(campaign, specimens, panel), folder))
    return path


def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace")


def _study(campaign: Campaign, specimens: list[dict[str, Any]], panel: Any) -> Study:
    known = {name: value for name, value in campaign.block.items() if name not in _UNKNOWNS}
    tolerances = {"distance": 2e-5, "density": 5.0, "film_heat_capacity": 3e4}
    return Study.parse(
        {
            "title": "Laminating films (simulated example)",
            "reference": campaign.reference,
            "camera": {
                "interval": campaign.interval,
                "scale": _SCALE,
                "curve": "linear",
                "colorbar": COLORBAR,
                "regions": [{"name": "centre", "circle": (*_FACE[:2], 16)}],
            },
            "contact": {
                "channel": "Thermocouple",
                "sensor": "K",
                "cold_junction": AMBIENT,
                "heater": {"current": "Current", "voltage": "Voltage"},
            },
            "model": {"name": MODEL, "values": known, "free": _UNKNOWNS, "tolerances": tolerances},
            "panel": panel,
            "specimen": specimens,
        }
    )


def _specimen(
    folder: Path, name: str, campaign: Campaign, random: np.random.Generator, progress: Progress
) -> tuple[dict[str, Any], dict[str, Any]]:
    """Writes its runs, and returns its table in the study and its truth."""
    span = campaign.frames * campaign.interval
    timing = {"start": round(0.1 * span), "duration": round(0.05 * span)}
    values: dict[str, Any] = {**campaign.block, **timing, "power": 1.0, "film_resistance": 0.0}
    film, conductivity = campaign.films.get(name, (None, math.inf))
    if film:
        values |= {f"film_{key}": value for key, value in film.model_dump().items()}
        values["film_resistance"] = film.thickness / conductivity
    time, shares = np.arange(round(1.2 * span), dtype=float), np.linspace(0, 1, 7)
    rise = campaign.rise(time, shares * values["radius"], values)
    runs, truths = [], []
    for number in range(1, campaign.repeats + 1):
        progress.update(number / campaign.repeats, f"Simulating {name}")
        frames = folder / name / f"run {number}" / "frames"
        frames.mkdir(parents=True, exist_ok=True)
        power = _PEAK / rise.max() * random.uniform(0.85, 1.1)
        offset, bias = span * random.uniform(0.03, 0.07), random.uniform(0.2, 0.5)
        log = frames.with_name("log.csv")
        contact = power * rise[:, 0] + random.normal(0, campaign.contact_noise, len(time))
        _write_log(log, time, contact, values | {"power": power})
        seen = CubicSpline(time, power * rise)(
            offset + campaign.interval * np.arange(campaign.frames)
        )
        _write_frames(frames, CubicSpline(shares**2, seen, axis=1), bias, campaign, random)
        runs.append({"camera": {"path": frames}, "contact": {"path": log}})
        truths.append({"flux": power, "offset": offset, "bias": bias})
    truth = {"film_resistance": values["film_resistance"], "runs": truths}
    return {"name": name, "film": film, "run": runs}, truth


def _write_log(path: Path, time: Floats, rise: Floats, values: Values) -> None:
    heating = (time >= values["start"]) & (time < values["start"] + values["duration"])
    watts = values["power"] * math.pi * values["radius"] ** 2
    current = math.sqrt(watts / _HEATER_RESISTANCE) * heating
    volts = thermocouple_voltage("K", AMBIENT + rise) - thermocouple_voltage("K", AMBIENT)
    with path.open("w", encoding="utf-8", newline="") as stream:
        write_rows(stream, [["Simulated log"]])
        write_rows(stream, [["Time (s)", "Current (A)", "Voltage (V)", "Thermocouple (mV)"]])
        columns = time, current, current * _HEATER_RESISTANCE, 1e3 * volts
        write_rows(stream, np.column_stack(columns).round(6))


def _write_frames(
    folder: Path,
    profiles: CubicSpline,
    bias: float,
    campaign: Campaign,
    random: np.random.Generator,
) -> None:
    """`profiles` gives every frame's rise against the square of the share of the radius."""
    x, y, radius = _FACE
    rows, columns = np.indices(SHAPE)
    distance = np.hypot(columns - x, rows - y)
    on_face = np.clip(radius + 0.5 - distance, 0, 1)
    squares, places = np.unique(np.minimum(distance / radius, 1) ** 2, return_inverse=True)
    colours = palette(campaign.palette)
    for number, profile in enumerate(profiles(squares), start=1):
        noise = campaign.camera_noise * random.standard_normal(SHAPE, np.float32)
        field = AMBIENT + bias + on_face * profile[places] + noise
        save_picture(folder / f"IR{number:03}.jpg", field, _SCALE, colours, (x, y))


def _panel(path: Path, campaign: Campaign, random: np.random.Generator) -> dict[str, Any]:
    """A column of three cells for each film, each as much warmer as its film holds back."""
    field = np.full(SHAPE, 30.0)
    pitch, regions = 264 // len(campaign.films), []
    for column, (name, (film, conductivity)) in enumerate(campaign.films.items()):
        for row in range(3):
            x, y, width, height = 10 + column * pitch, 12 + row * 70, pitch - 6, 64
            down, across = np.meshgrid(
                *(np.linspace(-1, 1, n) for n in (height, width)), indexing="ij"
            )
            middle = 50 + 750 * film.thickness / conductivity + random.normal(0, 0.1)
            field[y : y + height, x : x + width] = middle - 2 * (down**4 + across**4)
            rect = x + 3, y + 3, width - 6, height - 6
            regions.append(
                {"name": f"{chr(ord('A') + column)}{row + 1}", "rect": rect, "film": name}
            )
    field += random.normal(0, 0.1, SHAPE)
    save_picture(path, field, _PANEL_SCALE, palette(campaign.palette))
    colours = {"scale": _PANEL_SCALE, "colorbar": COLORBAR, "curve": "linear"}
    return {"path": path, **colours, "regions": regions}
