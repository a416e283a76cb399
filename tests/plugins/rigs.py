"""Simulated experiments with known answers, for the tests and for benchmarks/stack.py."""

import json
import math
import tomllib

import numpy as np

from tests.plugins.finite_volumes import finite_volumes
from tests.plugins.trials import fitted, found, noisy
from thermovision.calibration.heater import HeaterSettings, read_heater
from thermovision.calibration.sensors import SensorSettings, to_temperature
from thermovision.readers.logs.reading import read_log

PMMA = {"conductivity": 0.193, "specific_heat": 1450.0, "density": 1182.0, "distance": 6.1e-3}
CYLINDER = PMMA | {"radius": 0.015, "surface_loss": 9.0}
STACK = CYLINDER | {"backing": 0.015}
PULSE = {"power": 2500.0, "start": 50.0, "duration": 20.0}
FILM = {"film_thickness": 4e-4, "film_resistance": 1.2e-3, "film_heat_capacity": 1.9e6}
BLOCK = ("conductivity", "specific_heat", "surface_loss")

VARIANTS = {
    "bare": {},
    "covered": {"cover": 5e-3},
    "one film": FILM,
    "two films": FILM | {"film_sides": 2},
    "metal foil": FILM | {"film_resistance": 2e-6},
    "pure resistance": {"film_resistance": 3e-3, "film_sides": 2},
    "real heater": {"heater_capacity": 800.0, "contact_resistance": 1e-3},
    "real heater and film": FILM | {"heater_capacity": 800.0, "contact_resistance": 1e-3},
    "camera's disc": FILM | {"sensor_width": 0.01},
    "ring": {"sensor_radius": 0.005, "sensor_width": 0.01},
    "Biot 23, near the rim": FILM | {"surface_loss": 300.0, "sensor_radius": 0.013},
    "wide": {"radius": 0.2},
}

_KEYS = ("conductivity", "specific_heat", "density", "distance", "radius", "surface_loss")
CYLINDERS = {
    name: dict(zip(_KEYS, row, strict=True))
    for name, row in {
        "foam": (0.034, 1300.0, 32.0, 0.012, 0.04, 7.0),
        "cork": (0.045, 1900.0, 160.0, 0.005, 0.011, 12.0),
        "PTFE": (0.27, 1020.0, 2180.0, 0.003, 0.025, 6.0),
        "granite": (2.9, 790.0, 2680.0, 0.015, 0.03, 14.0),
        "steel": (14.6, 480.0, 7920.0, 0.02, 0.01, 11.0),
        "copper": (398.0, 385.0, 8940.0, 0.06, 0.008, 10.0),
    }.items()
}


def long_cylinder(time, values):
    """By finite volumes, with ends that the heat does not reach."""
    diffusivity = values["conductivity"] / values["density"] / values["specific_heat"]
    length = 6 * math.sqrt(diffusivity * time[-1])
    return finite_volumes(time, backing=length, cover=length, **values)


def cylinder_errors(material):
    """Relative errors of `step.cylinder` with no first guess, on a 2 K rise with 2 mK of noise."""
    truth = CYLINDERS[material]
    end = 6 * truth["distance"] ** 2 * truth["density"] * truth["specific_heat"]
    time = np.linspace(0, end / truth["conductivity"], 800)
    start = time[-1] / 13
    rise = long_cylinder(time, truth | {"start": start})
    known = without(truth, BLOCK) | {"start": start, "power": 2 / rise[-1]}
    result = fitted("step.cylinder", noisy(time, 2 * rise / rise[-1], baseline=22), known)
    return [result.values[name] / truth[name] - 1 for name in BLOCK[:2]]


def campaign_errors(folder):
    """Relative errors from the thermocouples of the simulated film campaign, by name."""
    truth = json.loads((folder / "truth.json").read_text("utf-8"))
    study = tomllib.loads((folder / "study.toml").read_text("utf-8"))
    bare, *filmed = study["specimen"]
    rig = study["model"]["values"]

    def mean_fit(specimen, values, free):
        fits = [_fit_run(folder / run["contact"]["path"], values, free) for run in specimen["run"]]
        return {name: np.mean([each[name] for each in fits]) for name in free}

    block = mean_fit(bare, rig, BLOCK)
    errors = {name: block[name] / truth[name] - 1 for name in BLOCK}
    for specimen in filmed:
        film = {f"film_{key}": value for key, value in specimen["film"].items()}
        (resistance,) = mean_fit(specimen, rig | block | film, ["film_resistance"]).values()
        name = specimen["name"]
        errors[name] = resistance / truth["specimens"][name]["film_resistance"] - 1
    return errors


def _fit_run(path, values, free):
    log = read_log(path)
    series, _ = to_temperature(log, "Ut", SensorSettings(sensor="K", cold_junction=23.0))
    heater = read_heater(log, HeaterSettings(current="I", voltage="Us"))
    power = heater.power / (math.pi * values["radius"] ** 2)
    timing = {"power": power, "start": heater.start, "duration": heater.duration}
    return found(fitted("pulse.stack", series, values | timing, free=free).parameters, free)


def without(values, names):
    return {name: value for name, value in values.items() if name not in names}
