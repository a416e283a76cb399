"""Fits real measured curves from the command line, and prints each beside its published value.

The curves are in THERMOVISION_SAMPLES/series/curves; the manifest beside them gives their origin.
"""

import json
import os
import sys
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from click.testing import CliRunner

from thermovision.cli.main import cli


@dataclass(frozen=True)
class RealCurve:
    name: str
    model: str
    file: str
    options: str
    quantity: str
    published: float


def _wire(name: str, file: str, options: str, published: float) -> RealCurve:
    return RealCurve(name, "step.hot_wire", file, options, "conductivity", published)


def _rod(name: str, model: str, options: str) -> RealCurve:
    options = f"{options} --set period=170 --drift"
    return RealCurve(f"copper rod, {name}", model, _ROD, options, "diffusivity", 112e-6)


def _pair(near: int) -> RealCurve:
    """Sensors are counted from 1, so each is one column further on."""
    distance = _POSITIONS[near] - _POSITIONS[near - 1]
    options = f"--input near={near + 1} --channel {near + 2} --set distance={distance:.3f}"
    return _rod(f"sensors {near} and {near + 1}", "periodic.angstrom", options)


_ROD = "angstrom_copper.txt"
_POSITIONS = (0.041, 0.086, 0.134, 0.171, 0.22, 0.292, 0.364)
_SENSORS = " ".join(
    f"--channel {n + 1} --set distance.{n}={x}" for n, x in enumerate(_POSITIONS, 1)
)
_SALT = "--time 8 --channel 5 --set power=0.3721"
_SUGAR = "--time 8 --channel 5 --set power=0.3644"

# A borehole's power is the mean of its third column over its length, 150 m and 99.3 m.
AS_PUBLISHED = (
    _wire("borehole, Linz", "borehole_linz.csv", "--channel 2 --set power=47.943", 2.2145),
    _wire("borehole, Dinsl", "borehole_dinsl.csv", "--channel 2 --set power=50.170", 2.3059),
    _wire("needle in salt", "needle_salt.csv", f"{_SALT} --window 4 180", 0.222),
    _wire("needle in sugar", "needle_sugar.csv", f"{_SUGAR} --window 8 360", 0.108),
    RealCurve(
        "flash, molybdenum",
        "pulse.flash",
        "flash_molybdenum.csv",
        "--channel 2 --set thickness=0.003152",
        "diffusivity",
        4.44e-5,
    ),
    _rod("all sensors", "periodic.rod", _SENSORS),
    _pair(1),
)
OTHERWISE = (
    _wire("salt, window found", "needle_salt.csv", _SALT, 0.222),
    _wire("sugar, window found", "needle_sugar.csv", _SUGAR, 0.108),
    *(_pair(near) for near in (2, 3, 4)),
)


def as_log(rod: Path, folder: Path) -> Path:
    """The rod's file has a block of temperatures, and below it each sensor's own times."""
    values, times = np.split(np.loadtxt(rod), 2)
    whole = np.isfinite(values + times).all(axis=1)
    values, times = values[whole], times[whole]
    time = times[1:, 0]
    columns = [np.interp(time, *sensor) for sensor in zip(times.T, values.T, strict=True)]
    log = folder / "rod.csv"
    np.savetxt(
        log, np.transpose([time, *columns]), "%.4f", ",", header="time,a,b,c,d,e,f,g", comments=""
    )
    return log


def measured(curve: RealCurve, samples: Path) -> dict[str, float]:
    path = samples / "series" / "curves" / curve.file
    with TemporaryDirectory() as folder:
        log = as_log(path, Path(folder)) if curve.file == _ROD else path
        words = ["fit", curve.model, str(log), *curve.options.split(), "--json"]
        result = CliRunner().invoke(cli, words, catch_exceptions=False)
    if result.exit_code:
        raise RuntimeError(result.stderr)
    return json.loads(result.stdout)["parameters"][curve.quantity]


def main() -> None:
    samples = os.environ.get("THERMOVISION_SAMPLES") or sys.exit("Set THERMOVISION_SAMPLES.")
    print(f"{'curve':30}{'found':>11}{'± (k = 2)':>11}{'published':>11}{'off by':>9}")
    for curve in (*AS_PUBLISHED, *OTHERWISE):
        found = measured(curve, Path(samples))
        print(
            f"{curve.name:30}{found['value']:11.5g}{2 * found['uncertainty']:11.2g}"
            f"{curve.published:11.5g}{found['value'] / curve.published - 1:+9.2%}"
        )


if __name__ == "__main__":
    main()
