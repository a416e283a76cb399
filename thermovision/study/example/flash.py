"""A simulated flash measurement: a detector's voltage at the rear face of a ceramic disc."""

from pathlib import Path

import numpy as np

from thermovision.core.errors import naming
from thermovision.core.progress import SILENT, Progress
from thermovision.study.example.files import claim_folder, write_log, write_study
from thermovision.study.example.finite_volumes import FLASH_RATES, Cylinder, Plane, Slab

_DISC = Slab(thickness=3e-3, conductivity=4.0, heat_capacity=2.1e6)
_START, _DURATION = 0.5, 0.002  # s
_SHOTS = ("shot 1.csv", "shot 2.csv", "shot 3.csv")


def write_curve_example(folder: Path, progress: Progress = SILENT) -> Path:
    """Three shots and their study, whose path is returned."""
    folder, random = folder.absolute(), np.random.default_rng(1)
    claim_folder(folder, _SHOTS)
    progress.update(0, "Simulating the curves")
    disc = Cylinder(
        [Plane("front"), _DISC, Plane("rear")],
        "front",
        0.0125,
        15.0,
        thermostat=False,
        rates=FLASH_RATES,
    )
    time = np.arange(0, 7, 0.01)
    pulse = _START + np.array([0, _DURATION]), np.array([1.0, 0.0])
    rise = disc.at(disc.heated("rear", time, *pulse), 0.0)
    with naming(folder):
        for name in _SHOTS:
            volts = random.uniform(1.8, 2.2) * rise / rise.max() + random.normal(
                0.1, 0.01, len(time)
            )
            write_log(folder / name, {"Time (s)": time, "Detector (V)": volts})
    values = {"thickness": _DISC.thickness, "start": _START, "duration": _DURATION}
    runs = [{"name": Path(n).stem.capitalize(), "contact": {"path": folder / n}} for n in _SHOTS]
    study = {
        "title": "Flash diffusivity of a ceramic (simulated example)",
        "contact": {"channel": "Detector", "sensor": "none"},
        "model": {"name": "pulse.flash", "values": values, "tolerances": {"thickness": 1e-5}},
        "specimen": [{"name": "Glass-ceramic", "run": runs}],
    }
    return write_study(folder, study, {"diffusivity": _DISC.conductivity / _DISC.heat_capacity})
