"""How true a study's results are, and how honest their intervals, on simulated campaigns.

The campaigns are computed by the tests' finite-volume solver, which shares nothing with the fitted
model. With THERMOVISION_SAMPLES set, its film campaign is scored too.
"""

import json
import os
import sys
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from thermovision.core.arrays import Floats
from thermovision.core.quantity import Quantity
from thermovision.pipeline.cache import Cache
from thermovision.pipeline.results import Results, run_study
from thermovision.study.document import Film, Study
from thermovision.study.example import Campaign, write_example
from thermovision.study.storage import load_study

sys.path.insert(0, str(Path(__file__).parents[1]))
from tests.plugins.finite_volumes import Rig

TRIALS = int(sys.argv[1]) if len(sys.argv) > 1 else 200
PMMA = Campaign()


def by_finite_volumes(time: Floats, radii: Floats, values: Any) -> Floats:
    """Extrapolated from two grids."""
    rig = {key: value for key, value in values.items() if key not in ("power", "start", "duration")}
    lag = time - values["start"]
    rises = []
    for cells in (16, 32):
        grid, columns = Rig(lag.max(), cells=cells, **rig), []
        for radius in radii:
            grid.sensor = radius, 0.0
            columns.append(grid.step(lag) - grid.step(lag - values["duration"]))
        rises.append(np.column_stack(columns))
    return values["power"] * (4 * rises[1] - rises[0]) / 3


def campaign(block: dict[str, float], films: list[tuple[float, ...]], **rest: Any) -> Campaign:
    described = {
        f"Film {number}": (Film.parse(dict(zip(Film.model_fields, film[:3], strict=True))), film[3])
        for number, film in enumerate(films, start=1)
    }
    block = {**PMMA.block, **block}
    return Campaign(block=block, reference="Bare", films=described, rise=by_finite_volumes, **rest)


CAMPAIGNS = {
    "PTFE, inferno": campaign(
        {"conductivity": 0.25, "specific_heat": 1000, "density": 2200, "surface_loss": 12},
        [(3e-4, 1.8e6, 1, 0.3), (5e-4, 2.1e6, 1, 0.12)],
        palette="inferno",
        seed=2,
    ),
    "Glass, jet, films on both sides": campaign(
        {"conductivity": 1.05, "specific_heat": 800, "density": 2500, "distance": 0.01},
        [(4e-4, 2e6, 2, 0.35), (2e-4, 1.5e6, 2, 0.1)],
        palette="jet",
        interval=3.0,
        seed=3,
    ),
    "Polycarbonate, grey": campaign(
        {"conductivity": 0.21, "specific_heat": 1200, "density": 1200, "radius": 0.02},
        [(4e-4, 1.9e6, 1, 0.25), (4e-4, 1.9e6, 1, 0.2)],
        palette="grey",
        seed=4,
    ),
}


def errors(results: Results, truth: dict[str, Any]) -> dict[str, list[tuple[float, bool]]]:
    """For each kind of result: its errors, and whether the stated interval held the truth."""
    found: dict[str, list[tuple[float, bool]]] = defaultdict(list)

    def note(kind: str, quantity: Quantity, true: float, scale: float) -> None:
        error = abs(quantity.value - true)
        found[kind].append((error / scale, error <= 2 * quantity.uncertainty))

    for specimen in results.specimens:
        own = truth["specimens"][specimen.name]
        for sensor, values in specimen.apparent.items() if specimen.is_reference else ():
            for name in ("conductivity", "specific_heat"):
                note(f"block by {sensor} (%)", values[name], truth[name], truth[name] / 100)
        if specimen.film:
            true = own["film_resistance"]
            note("film resistance (%)", specimen.film.resistance, true, true / 100)
        for run, true_run in zip(specimen.runs, own["runs"], strict=True):
            if run.alignment:
                note("offset (s)", run.alignment.offset, true_run["offset"], 1)
    return found


def read_truth(study: Path) -> dict[str, Any]:
    return json.loads(study.with_name("truth.json").read_text(encoding="utf-8"))


def score(name: str, study: Path) -> None:
    results = run_study(load_study(study), Cache(disk=False))
    print(name, *results.errors, sep="\n  ")
    for kind, pairs in errors(results, read_truth(study)).items():
        sizes, held = zip(*pairs, strict=True)
        print(f"  {kind:24} worst {max(sizes):.2f}, truth inside {sum(held)} of {len(held)}")


def redrawn(study: Study, clean: dict[Path, Floats], random: Any, remounting: float) -> Study:
    """The same logs with new noise, one gain error for all, and each run's own power error."""
    gain = 1 + random.uniform(-0.004, 0.004)
    for path, table in clean.items():
        table = table.copy()
        table[:, 1] *= 1 + random.normal(0, remounting)
        table[:, 3] = gain * table[:, 3] + random.normal(0, 0.003 * 0.0405, len(table))
        header = "Time (s),Current (A),Voltage (V),Thermocouple (mV)"
        np.savetxt(path, table, "%.7f", ",", header=header, comments="")
    return study


def trials(folder: Path) -> None:
    twin = (4e-4, 1.9e6, 1, 0.25)
    twins = replace(campaign({}, [twin, twin], frames=20, interval=25.0), contact_noise=0.0)
    path = write_example(folder, twins)
    study, truth = load_study(path), read_truth(path)
    specimens = [s.changed(run=[run.changed(camera=None) for run in s.run]) for s in study.specimen]
    study = study.changed(specimen=specimens, panel=None, model=study.model.changed(tolerances={}))
    paths = [setup.contact.path for setup in study.setups() if setup.contact.path]
    clean = {path: np.loadtxt(path, delimiter=",", skiprows=2) for path in paths}
    random = np.random.default_rng(0)
    for remounting in (0.0, 0.003):
        held, different = defaultdict(list), 0
        for _ in range(TRIALS):
            results = run_study(redrawn(study, clean, random, remounting), Cache(disk=False))
            assert results.ranking
            different += results.ranking.pairs[0].significant
            for kind, pairs in errors(results, truth).items():
                held[kind] += [inside for _, inside in pairs]
        print(f"Two identical films, {100 * remounting:g} % from run to run, {TRIALS} campaigns")
        print(f"  called different         {100 * different / TRIALS:.1f} %")
        for kind, inside in held.items():
            print(f"  {kind.removesuffix(' (%)'):24} truth inside {100 * np.mean(inside):.1f} %")


if __name__ == "__main__":
    if samples := os.environ.get("THERMOVISION_SAMPLES"):
        score("The film campaign", Path(samples, "film-campaign", "study.toml"))
    with TemporaryDirectory() as scratch:
        for number, (name, each) in enumerate(CAMPAIGNS.items()):
            score(name, write_example(Path(scratch, str(number)), each))
        trials(Path(scratch, "twins"))
