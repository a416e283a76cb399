"""The time for a year of hours, on the TMY3 file that pvlib ships.

Run: python benchmarks/collector_speed.py
"""

import time
from collections.abc import Callable
from importlib.resources import files

import numpy as np

from thermovision import Series
from thermovision.modelling.analysis import analyse
from thermovision.modelling.simulation import simulate
from thermovision_models.collector import HOT_WATER, PVT
from thermovision_models.collector.weather import year_from


def timed(name: str, work: Callable[[], object]) -> None:
    start = time.process_time()
    work()
    print(f"{name}: {time.process_time() - start:.2f} s of CPU")


if __name__ == "__main__":
    site = {"weather": str(files("pvlib") / "data" / "723170TYA.CSV")}
    timed("Steady year, with reading the file", lambda: analyse(PVT, "yearly_yield", site))
    timed("Steady year, again", lambda: analyse(PVT, "yearly_yield", site))
    hours = 3600.0 * np.arange(8760)
    year = year_from(site | {"tilt": 45, "azimuth": 180, "albedo": 0.2})
    inputs = {name: Series(hours, values) for name, values in vars(year.exposure).items()}
    timed("Dynamic year, in 10 segments", lambda: simulate(PVT, hours, {}, inputs))
    timed("Hot-water year", lambda: analyse(HOT_WATER, "solar_fraction", site))
