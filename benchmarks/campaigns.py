"""How true a film comparison is, and how honest its intervals, on simulated rigs.

    python benchmarks/campaigns.py [-n CAMPAIGNS] [--first SEED] [--each] [ROW...]

The rigs are computed by finite volumes, which share nothing with the fitted model. Each campaign
has a bare reference and four films, two of them identical, with three runs each. Its faults are
drawn at 0.5 to 1.5 times their usual size, and its study says nothing of them. Only the camera's
rows have frames. The row `samples` scores the campaigns in THERMOVISION_SAMPLES.
"""

import argparse
import json
import os
import time
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from thermovision.pipeline.cache import Cache
from thermovision.pipeline.results import Results, run_study
from thermovision.study.document import Film
from thermovision.study.example import Campaign, write_example
from thermovision.study.example.faults import CAMERA, NOISY, QUIET, scaled, usual, without
from thermovision.study.storage import load_study

NAMED = ("air_swing", "hum", "warm_start")  # each is a fault, and the code of its diagnostic
FILMS = {"A": (4e-4, 1.9e6, 0.34), "B": (3.5e-4, 1.7e6, 0.2), "C": (5e-4, 2e6, 0.14)}
BASE = Campaign(reference="Bare", frames=117, pulse=(50, 28), peak=2.4)
GOOD = replace(BASE, faults=NOISY, remounted=True, heater_temperature=True)
UNFORESEEN = {"joints": 4e-4} | usual("other_discs", "specimen_loss", "heater_gain")
ROWS = {
    "quiet": replace(BASE, faults=QUIET),
    "noisy": replace(BASE, faults=NOISY),
    "heater": GOOD,  # noisy, with the heater's temperature, remounted
    "laminated": replace(
        GOOD,
        faults=QUIET | usual("pulse_timing", "warm_start"),
        laminated_cells=True,
        block={**BASE.block, "cover": 0.015},
        peak=0.7,
    ),
    "ideal": BASE,  # with assume = "exact"
    "camera": replace(BASE, faults=CAMERA),  # with a background region, and assume = "exact"
}
ROWS_ON_REQUEST = {
    "naming": replace(BASE, faults=NOISY),  # each of NAMED is there in half the campaigns
    "laminated-noisy": replace(ROWS["laminated"], faults=NOISY),
    "other-discs": replace(BASE, faults=QUIET | usual("other_discs", "specimen_loss")),
    "dry": replace(GOOD, faults=NOISY | UNFORESEEN),
    "camera-alone": ROWS["camera"],  # without the background region
}


@dataclass
class Score:
    errors: list[float] = field(default_factory=list)  # of R, as shares of the truth
    reaches: list[float] = field(default_factory=list)  # the stated ±, likewise
    twins: list[bool] = field(default_factory=list)  # called different
    gaps: list[bool] = field(default_factory=list)  # found, the right way round
    block: list[float] = field(default_factory=list)  # errors of the reference's conductivity
    failures: int = 0

    def add(self, results: Results, truth: dict[str, Any], sensor: str | None) -> None:
        true = {name: each["film_resistance"] for name, each in truth["specimens"].items()}
        for specimen in results.specimens:
            if not true[specimen.name]:
                if found := specimen.apparent.get(sensor or "contact"):
                    self.block.append(found["conductivity"].value / truth["conductivity"] - 1)
            elif film := specimen.film:
                resistance = film.by_sensor[sensor] if sensor else film.resistance
                self.errors.append(resistance.value / true[specimen.name] - 1)
                self.reaches.append(2 * resistance.uncertainty / true[specimen.name])
            else:
                self.failures += 1
        for pair in results.ranking.pairs if results.ranking else ():
            if true[pair.better] == true[pair.worse]:
                self.twins.append(pair.significant)
            else:
                self.gaps.append(pair.significant and true[pair.better] < true[pair.worse])

    def line(self, name: str) -> str:
        inside = np.abs(self.errors) <= self.reaches
        shares = [
            np.sqrt(np.mean(np.square(self.errors))),
            np.mean(self.errors),
            np.median(self.reaches),
            inside.sum() / (len(inside) + self.failures),
            *(np.mean(each) if each else np.nan for each in (self.twins, self.gaps)),
            np.sqrt(np.mean(np.square(self.block))),
        ]
        return f"{name:22}" + "".join(f"{100 * share:10.1f}" for share in shares)


def drawn(row: str, seed: int) -> Campaign:
    """One campaign of a row, with its own block, films and sizes of faults."""
    campaign = (ROWS | ROWS_ON_REQUEST)[row]
    random = np.random.default_rng([seed, 13])
    block = dict(campaign.block)
    for name, spread in (("conductivity", 0.08), ("specific_heat", 0.08), ("surface_loss", 0.25)):
        block[name] *= 1 + spread * random.uniform(-1, 1)
    films = {}
    for name, (thickness, capacity, conductivity) in FILMS.items():
        film = Film(thickness=thickness, heat_capacity=capacity)
        film = film.changed(sides=2 if campaign.laminated_cells else 1)
        films[name] = film, conductivity * random.uniform(0.9, 1.1)
    absent = [name for name in NAMED if row == "naming" and random.uniform() < 0.5]
    faults = scaled(without(campaign.faults, absent), random)
    films["A twin"] = films["A"]
    return replace(campaign, block=block, films=films, faults=faults, seed=seed)


def simulated(row: str, seeds: Iterable[int]) -> Iterator[Path]:
    frames: Any = "arrays" if row.startswith("camera") else None
    for seed in seeds:
        with TemporaryDirectory() as folder:
            yield write_example(Path(folder), drawn(row, seed), frames=frames)


def score(row: str, studies: Iterable[Path], named: Counter[Any], each: bool) -> None:
    total, spent, count = Score(), 0.0, 0
    for path in studies:
        study = load_study(path)
        if row == "camera-alone":
            study = study.changed(camera=study.camera.changed(background=None))
        truth = json.loads(path.with_name("truth.json").read_text(encoding="utf-8"))
        began = time.process_time()
        results = run_study(study, Cache(disk=False))
        spent, count = spent + time.process_time() - began, count + 1
        codes, own = {warning.code for warning in results.warnings}, Score()
        for tally in (total, own):
            tally.add(results, truth, "camera" if row.startswith("camera") else None)
        if study.model.assume == "typical":
            named.update((name, name in truth.get("faults", ()), name in codes) for name in NAMED)
        if each:
            print(own.line(f"  {count}"), *sorted(codes), flush=True)
        for error in results.errors:
            print(" ", error)
    print(f"{total.line(row)}{spent / count:10.1f}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", help=", ".join([*ROWS, *ROWS_ON_REQUEST, "samples"]))
    parser.add_argument("-n", "--campaigns", type=int, default=40, help="in each row")
    parser.add_argument("--first", type=int, default=0, help="the first campaign's seed")
    parser.add_argument("--each", action="store_true", help="print every campaign too")
    options, named = parser.parse_args(), Counter[Any]()
    heads = "R rms", "R bias", "stated ±", "inside", "twins ≠", "gaps", "λ rms", "CPU (s)"
    print(f"{'simulated, in %':22}" + "".join(f"{head:>10}" for head in heads))
    for row in options.rows or ROWS:
        if row == "samples":
            folder = Path(os.environ["THERMOVISION_SAMPLES"])
            for path in [*sorted(folder.glob("faulty-rigs/*")), folder / "film-campaign"]:
                score(path.name, [path / "study.toml"], Counter(), False)
        else:
            seeds = range(options.first, options.first + options.campaigns)
            score(row, simulated(row, seeds), named, options.each)
    for name in NAMED if named else ():
        there, absent = (
            f"{named[name, has, True]} of {named[name, has, True] + named[name, has, False]}"
            for has in (True, False)
        )
        print(f"{name} is named in {there} studies that have it, and in {absent} that do not")


if __name__ == "__main__":
    main()
