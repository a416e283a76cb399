"""A PV-thermal collector, rated from its design in a simulated year of weather."""

from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

from thermovision.core.files import write_text
from thermovision.core.progress import SILENT, Progress
from thermovision.study.example.files import claim_folder, write_study

_WEATHER, _LATITUDE = "simulated weather.epw", 50.0
_MODEL = "collector.pvt"


def write_collector_example(folder: Path, progress: Progress = SILENT) -> Path:
    """The weather file and the study, whose path is returned."""
    folder = folder.absolute()
    claim_folder(folder, [_WEATHER])
    progress.update(0, "Simulating the weather")
    write_text(folder / _WEATHER, _weather(np.random.default_rng(1)))
    year = {"weather": str(folder / _WEATHER)}
    study = {
        "title": "A PV-thermal collector (simulated weather)",
        "analysis": [
            {"model": _MODEL, "name": "efficiency_curve"},
            {"model": _MODEL, "name": "yearly_yield", "values": year},
        ],
    }
    return write_study(folder, study, {"latitude": _LATITUDE})


def _weather(random: np.random.Generator) -> str:
    """An EPW file of a central European year, in which each day has its own share of sun."""
    hours = np.arange(8760) + 0.5
    season, clock = -np.cos(2 * np.pi * (hours / 24 + 10) / 365), -np.cos(2 * np.pi * hours / 24)
    declination, latitude = np.radians(23.45) * season, np.radians(_LATITUDE)
    height = np.sin(latitude) * np.sin(declination) + np.cos(latitude) * np.cos(declination) * clock
    height = np.maximum(height, 0)  # the sine of the sun's elevation
    sunny = np.repeat(random.beta(0.7, 1.1, 365), 24) * (0.8 + 0.2 * season)
    direct = sunny * 1353 * 0.7 ** (np.maximum(height, 1e-3) ** -0.678)  # Meinel's clear sky
    diffuse = height * (260 - 130 * sunny)
    air = 9 + 10 * np.roll(season, 24 * 25) + (2 + 4 * sunny) * np.roll(clock, 3)
    wind = np.repeat(random.uniform(1, 4.5, 365), 24)
    lines = [f"LOCATION,Simulated site,-,-,Simulated,0,{_LATITUDE},15.0,1.0,250", *["COMMENTS"] * 7]
    for hour in range(len(hours)):
        day = datetime(2001, 1, 1) + timedelta(hours=hour)
        sun = direct[hour] * height[hour] + diffuse[hour], direct[hour], diffuse[hour]
        lines.append(
            f"{day.year},{day.month},{day.day},{day.hour + 1},0,-,{air[hour]:.1f},0,70,98000,0,0,0,"
            f"{','.join(f'{each:.0f}' for each in sun)},0,0,0,0,0,{wind[hour]:.1f}{',0' * 13}"
        )
    return "\n".join(lines) + "\n"
