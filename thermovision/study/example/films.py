"""A simulated film comparison as files: logs, frames, a lit panel, the study and the truth."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any, Literal

import numpy as np
from scipy.interpolate import CubicSpline

from thermovision.calibration.palettes import palette
from thermovision.calibration.sensors import thermocouple_voltage
from thermovision.core.arrays import Floats
from thermovision.core.errors import naming
from thermovision.core.progress import SILENT, Progress
from thermovision.study.example.faults import CAMERA, NOISY
from thermovision.study.example.files import AMBIENT, claim_folder, write_log, write_study
from thermovision.study.example.laminate import paint_laminate
from thermovision.study.example.painting import COLORBAR, SHAPE, save_picture
from thermovision.study.example.rig import CELL, Campaign, SimulatedRun, simulate_campaign

# False-colour JPEGs with a lit panel; small arrays of °C, which are quick; or no camera.
Frames = Literal["pictures", "arrays", None]

_FACE = (140, 118, 96)  # x, y and radius in pixels
_BACKGROUND = (8, 8, 40, 32)  # on the thermostat's plate, beside the disc
_SHRUNK = 8  # pixels of a picture to one of an array
_SCALE, _PANEL_SCALE = (22.0, 28.0), (25.0, 65.0)
_COLOURS = {"colorbar": COLORBAR, "curve": "linear", "contrast": "linear"}
_HEATER_RESISTANCE = 2.0
_UNKNOWNS = ("conductivity", "specific_heat", "surface_loss")
# An open rig with all the usual faults, measured by the good protocol.
EXAMPLE = Campaign(
    faults={**NOISY, **CAMERA}, remounted=True, heater_temperature=True, bubble=True, peak=2.6
)


def write_example(
    folder: Path,
    campaign: Campaign = EXAMPLE,
    progress: Progress = SILENT,
    frames: Frames = "pictures",
) -> Path:
    """Write the runs, the study and the truth into `folder`, and return the study's path."""
    folder, names = folder.absolute(), [campaign.reference, *campaign.films]
    claim_folder(folder, [*names, "panel.jpg"])
    random, pixels = np.random.default_rng(campaign.seed).spawn(2)
    study = _study(campaign, frames)
    truth: dict[str, Any] = {**campaign.block, "faults": dict(campaign.faults), "specimens": {}}
    with naming(folder):
        for done, specimen in enumerate(simulate_campaign(campaign, random)):
            runs, truths = [], []
            for number, run in enumerate(specimen.runs, start=1):
                share = (done + number / campaign.repeats) / len(names)
                progress.update(share, f"Simulating {specimen.name}")
                log = folder / specimen.name / f"run {number}" / "log.csv"
                _write_log(log, run, campaign)
                table: dict[str, Any] = {"contact": {"path": log}}
                if frames:
                    path = log.with_name("frames" if frames == "pictures" else "frames.npy")
                    run.truth.update(_write_frames(path, run, campaign, pixels))
                    table["camera"] = {"path": path}
                runs.append(table | ({"mounting": number} if campaign.remounted else {}))
                truths.append(run.truth)
            if campaign.bubble and done == 1 and frames == "pictures":
                path = folder / specimen.name / "flash inspection"
                camera = paint_laminate(path, palette(campaign.palette), pixels)
                runs.append({"name": "Flash inspection", "camera": camera, "model": {"name": ""}})
            table = {"name": specimen.name, "film": specimen.stated, "run": runs}
            if specimen.stated and campaign.laminated_cells:
                cell = {"heater_capacity": CELL.capacity, "heater_conductance": CELL.conductance}
                table["model"] = {"values": cell}
            study["specimen"].append(table)
            own = {"film_resistance": specimen.resistance, "runs": truths}
            truth["specimens"][specimen.name] = own
        if campaign.films and frames == "pictures":
            study["panel"] = _panel(folder / "panel.jpg", campaign, pixels)
    return write_study(folder, study, truth)


def _study(campaign: Campaign, frames: Frames) -> dict[str, Any]:
    """The study as its owner would write it, who knows nothing of the rig's faults."""
    known = {name: value for name, value in campaign.block.items() if name not in _UNKNOWNS}
    heater = {"current": "Current", "voltage": "Voltage"}
    if campaign.heater_temperature:
        heater["temperature"] = "Heater"
    model = {"name": "pulse.stack", "values": known, "free": _UNKNOWNS}
    if set(campaign.faults) <= set(CAMERA):
        model["assume"] = "exact"
    if not campaign.faults and frames == "pictures":
        model["tolerances"] = {"distance": 2e-5, "density": 5.0, "film_heat_capacity": 3e4}
    return {
        "title": "Laminating films (simulated example)",
        "reference": campaign.reference,
        "camera": _camera(campaign, frames) if frames else {},
        "contact": {
            "channel": "Thermocouple",
            "sensor": "K",
            "cold_junction": AMBIENT,
            "heater": heater,
        },
        "model": model,
        "specimen": [],
    }


def _camera(campaign: Campaign, frames: Frames) -> dict[str, Any]:
    shrunk = 1 if frames == "pictures" else _SHRUNK
    regions = [{"name": "centre", "circle": [each / shrunk for each in (*_FACE[:2], 16)]}]
    camera: dict[str, Any] = {"interval": campaign.interval, "regions": regions}
    if frames == "pictures":
        camera |= {"scale": _SCALE, **_COLOURS}
    if set(CAMERA) & set(campaign.faults):
        regions.append({"name": "background", "rect": [each // shrunk for each in _BACKGROUND]})
        camera["background"] = "background"
    return camera


def _write_log(path: Path, run: SimulatedRun, campaign: Campaign) -> None:
    watts = run.logged_flux * math.pi * campaign.block["radius"] ** 2
    current = np.sqrt(watts / _HEATER_RESISTANCE)
    hot, cold = (thermocouple_voltage("K", AMBIENT + rise) for rise in (run.thermocouple, 0.0))
    columns = {
        "Time (s)": run.time,
        "Current (A)": current,
        "Voltage (V)": current * _HEATER_RESISTANCE,
        "Thermocouple (mV)": 1e3 * (hot - cold),
    }
    if campaign.heater_temperature:
        columns["Heater (°C)"] = (AMBIENT + run.heater).round(3)
    write_log(path, columns)


def _write_frames(
    path: Path, run: SimulatedRun, campaign: Campaign, random: np.random.Generator
) -> dict[str, float]:
    """Returns the logger's time at the first frame, and what the camera reads too high."""
    offset = campaign.frames * campaign.interval * random.uniform(0.03, 0.07)
    bias, time = random.uniform(0.2, 0.5), offset + campaign.interval * np.arange(campaign.frames)
    drift = run.camera_drift[time.astype(int)]
    shrunk = _SHRUNK if path.suffix else 1
    on_face = _face(run, time, shrunk)
    frames = (
        AMBIENT
        + bias
        + drift[number]
        + run.camera_gain * on_face(number)
        + campaign.camera_noise
        / shrunk
        * random.standard_normal((SHAPE[0] // shrunk, SHAPE[1] // shrunk), np.float32)
        for number in range(campaign.frames)
    )
    if path.suffix:
        np.save(path, np.array(list(frames), np.float32))
    else:
        path.mkdir(exist_ok=True)
        colours = palette(campaign.palette)
        for number, frame in enumerate(frames, start=1):
            save_picture(path / f"IR{number:03}.jpg", frame, _SCALE, colours, _FACE[:2])
    return {"offset": offset, "bias": bias + drift.mean(), "camera_gain": run.camera_gain}


def _face(run: SimulatedRun, time: Floats, shrunk: int) -> Callable[[int], Floats]:
    """The rise of every pixel in a frame, by the frame's number."""
    x, y, radius = (each / shrunk for each in _FACE)
    rows, columns = np.indices((SHAPE[0] // shrunk, SHAPE[1] // shrunk))
    distance = np.hypot(columns - x, rows - y)
    on_face = np.clip(radius + 0.5 - distance, 0, 1)
    squares, places = np.unique(np.minimum(distance / radius, 1) ** 2, return_inverse=True)
    rings = CubicSpline(run.time, run.face)(time)
    profiles = CubicSpline((run.radii / run.radii[-1]) ** 2, rings, axis=1)(squares)
    return lambda number: on_face * profiles[number][places]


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
    emissivities = dict.fromkeys(campaign.films, 0.95)  # as the camera is set
    colours = {"scale": _PANEL_SCALE, **_COLOURS}
    return {"path": path, **colours, "regions": regions, "emissivities": emissivities}
