"""What a real film rig has and an ideal one lacks. The sizes are reasoned from handbook values."""

from collections.abc import Iterable, Mapping

import numpy as np

Faults = Mapping[str, float]  # the size of each fault that a rig has

USUAL: Faults = {
    # of the rig
    "heater_capacity": 280.0,  # J/(m²·K)
    "block_thickness": 5e-5,  # m
    "heater_gain": 0.02,  # of the heater as a thermometer
    # of a film's material, whose stated values come from a handbook
    "film_capacity": 0.15,
    "film_thickness": 0.15,
    # of a specimen
    "other_discs": 5e-5,  # m
    "specimen_loss": 0.05,
    # of a mounting
    "joints": 1e-4,  # m²·K/W with paste; dry ones have four times that
    "sensor_lag": 1.0,  # s
    "sensor_off_axis": 2e-3,  # m
    "sensor_depth": 1e-4,  # m
    "leads": 0.025,  # of the logged power
    # of a run
    "droop": 0.013,  # of the current, as the heater warms; the log shows it
    "run_loss": 0.1,
    "pulse_timing": 1.0,  # rows of the log; never more than one
    "air_drift": 0.5 / 3600,  # K/s
    "air_swing": 0.3,  # K, every 15 to 25 min
    "warm_start": 1.0,  # of a like pulse, 30 min earlier
    "hum": 1e-6,  # V, aliased to a beat of 10 to 100 s
    "shutter": 0.05,  # K, anew each minute
    "warm_up": 0.5,  # K
    "emissivity": 0.05,
}


def usual(*names: str) -> dict[str, float]:
    """These faults at their usual sizes."""
    return {name: USUAL[name] for name in names}


def scaled(faults: Faults, random: np.random.Generator) -> dict[str, float]:
    """Each fault at 0.5 to 1.5 times its size."""
    return {name: size * random.uniform(0.5, 1.5) for name, size in faults.items()}


def without(faults: Faults, names: Iterable[str]) -> dict[str, float]:
    return {name: size for name, size in faults.items() if name not in set(names)}


QUIET = usual(  # closed, and rested between runs
    *("heater_capacity", "block_thickness", "film_capacity", "film_thickness", "joints"),
    *("sensor_lag", "sensor_off_axis", "sensor_depth", "leads", "droop"),
)
NOISY = QUIET | usual("run_loss", "pulse_timing", "air_drift", "air_swing", "warm_start", "hum")
CAMERA = usual("shutter", "warm_up")
