"""Accuracy and speed of the stack and the cylinder. Everything here is simulated.

python benchmarks/stack.py      (with THERMOVISION_SAMPLES set, also the film campaign)
"""

import os
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))  # the independent solver lives with the tests

from tests.plugins import rigs
from tests.plugins.finite_volumes import finite_volumes
from tests.plugins.trials import curve, noisy
from thermovision.modelling.fitting import Curve, fit
from thermovision.modelling.registry import find_model
from thermovision.modelling.settings import FitSettings
from thermovision.modelling.simulation import simulate

TIME = np.arange(700.0)


def milliseconds(work: Callable[[], object], repeats: int) -> float:
    work()
    begun = time.process_time()
    for _ in range(repeats):
        work()
    return 1e3 * (time.process_time() - begun) / repeats


def agreement() -> None:
    print("pulse.stack against finite volumes: largest difference over the peak")
    for name, variant in rigs.VARIANTS.items():
        values = rigs.STACK | rigs.PULSE | variant
        expected = finite_volumes(TIME, cells=48, **values)
        difference = np.abs(curve("pulse.stack", TIME, values) - expected).max()
        print(f"  {name:24}{difference / expected.max():.4%}")
    print("step.cylinder on finite volumes, 2 mK of noise: conductivity, specific heat")
    for material in rigs.CYLINDERS:
        print(f"  {material:24}" + "  ".join(f"{x:+.2%}" for x in rigs.cylinder_errors(material)))


def speed() -> None:
    print("CPU time for 700 points, ms: evaluation, finite volumes, fit with its uncertainty")
    cases = [
        ("bare", rigs.BLOCK),
        ("bare", (*rigs.BLOCK, "start")),
        ("one film", ("film_resistance",)),
        ("two films", rigs.BLOCK),
    ]
    model = find_model("pulse.stack")
    for name, free in cases:
        values = rigs.STACK | rigs.PULSE | rigs.VARIANTS[name]
        series = noisy(TIME, finite_volumes(TIME, **values), baseline=23)
        once = milliseconds(partial(simulate, model, TIME, values), 100)
        peer = milliseconds(partial(finite_volumes, TIME, **values), 2)
        settings = FitSettings(values=rigs.without(values, free), free=free)
        whole = milliseconds(partial(fit, model, [Curve(series)], settings), 5)
        print(f"  {name:10}{once:6.2f}{peer:6.0f}{whole:6.0f}   {', '.join(free)} free")


def campaign(samples: Path) -> None:
    print("Film campaign, thermocouples: the bare block, then each film's resistance")
    for name, error in rigs.campaign_errors(samples / "film-campaign").items():
        print(f"  {name:24}{error:+.2%}")


if __name__ == "__main__":
    agreement()
    speed()
    if folder := os.environ.get("THERMOVISION_SAMPLES"):
        campaign(Path(folder))
