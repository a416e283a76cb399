"""Try an installed or standalone `thermovision` as a user would, on simulated files.

Real files are opened too if THERMOVISION_SAMPLES is set. Run it with the Python of .venv.
"""

import argparse
import csv
import json
import os
import shutil
import subprocess
import sys
import tomllib
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from start import ROOT

from thermovision import models

sys.path.append(str(ROOT))
from tests.readers import writers

TIME_LIMIT = 600  # s for one command


class Failure(Exception):
    pass


def expect(holds: object, what: str) -> None:
    if not holds:
        raise Failure(f"expected {what}")


@dataclass(frozen=True)
class Program:
    path: Path
    folder: Path  # its working folder, and its home for plugins and cache

    def __call__(self, *words: object, **variables: str) -> str:
        done = subprocess.run(
            [self.path, *map(str, words)],
            cwd=self.folder,
            env={**os.environ, **variables},
            capture_output=True,
            encoding="utf-8",
            timeout=TIME_LIMIT,
        )
        if done.returncode or "Traceback" in done.stderr:
            raise Failure(f"{' '.join(map(str, words))}: status {done.returncode}\n{done.stderr}")
        return done.stdout

    def means(self, *words: object) -> list[float]:
        rows = csv.DictReader(self("measure", *words).splitlines())
        return [float(row["frame.mean"]) for row in rows]

    def drop_plugin(self, source: Path) -> None:
        (self.folder / "plugins").mkdir(exist_ok=True)
        shutil.copy(source, self.folder / "plugins")


def opens_recordings(program: Program) -> None:
    """The expected temperatures are those that were written."""
    folder, scene = program.folder / "recordings", writers.scene().mean()
    folder.mkdir()
    for name, content in writers.every_format(folder).items():
        (folder / name).write_bytes(content)
    (folder / "frames").mkdir()
    for second in range(3):
        taken = f"2024:03:05 12:00:0{second}"
        writers.picture(folder / "frames" / f"{second}.jpg", writers.scene(20 + second), taken)
    counts = writers.flir_counts(writers.scene()).mean()
    grey = "--palette", "grey", "--scale", 0, 51
    for name, options, written in (
        ("frames", grey, [scene, scene + 1, scene + 2]),
        ("a.png", grey, [scene]),
        ("a.mp4", grey, [5, 6, 7]),
        ("a.tif", ("--interval", 1), [scene, scene + 1]),
        ("ti55.is2", ("--fractal",), [scene]),
        ("a.csq", (), [scene, scene]),
        ("packed.mat", ("--interval", 1), [scene, scene + 1]),
        ("a.h5", ("--interval", 1), [scene, scene + 1]),
        ("lzw.tif", ("--interval", 1, "--kelvin-per-count", 0.01), 2 * [counts / 100 - 273.15]),
    ):
        means = program.means(folder / name, *options)
        close = len(means) == len(written) and np.allclose(means, written, atol=0.3)
        expect(close, f"{written} °C from {name}, not {means}")
    for name in ("out.mp4", "out.tif"):
        program("convert", folder / "a.csq", "-o", folder / name)
        expect((folder / name).stat().st_size, name)
    program("map", folder / "a.h5", "peak", "--interval", 1, "-o", folder / "map.npz")


def opens_real_recordings(program: Program) -> None:
    cameras = Path(os.environ["THERMOVISION_SAMPLES"], "cameras").resolve()
    for name, frames in (
        ("spot-heating-locked-scale", 25),
        ("fluke/Breaker.is2", 1),
        ("flir/SampleCSQ.csq", 8),
        ("other/sunflower_float32.tif", 1),
    ):
        means = program.means(cameras / name)
        expect(len(means) == frames and np.isfinite(means).all(), f"{frames} means from {name}")


def lists_models(program: Program) -> None:
    listed = program("models").split()
    missing = [name for name in models() if name not in listed]
    expect(models() and not missing, f"the models {missing}")


def runs_the_collector(program: Program) -> None:
    """It alone needs pvlib and the coolants' properties."""
    weather = files("pvlib") / "data" / "723170TYA.CSV"
    printed = program("analyse", "collector.pvt", "yearly_yield", "--set", f"weather={weather}")
    expect("kWh" in printed, "a yearly yield")


def loads_a_dropped_plugin(program: Program) -> None:
    program.drop_plugin(ROOT / "plugins" / "example" / "thermovision_example.py")
    known = "--set", "power=5"
    unknown = "--set", "capacity=80", "--set", "conductance=0.4"
    curve = program("simulate", "example.block", *known, *unknown, "--times", 0, 600, 5)
    (program.folder / "block.csv").write_text(curve, "utf-8")
    fit = program("fit", "example.block", "block.csv", "--channel", "rise", *known, "--json")
    capacity = json.loads(fit)["parameters"]["capacity"]["value"]
    expect(np.isclose(capacity, 80, rtol=1e-3), f"80 J/K, not {capacity}")


def writes_reports(program: Program) -> None:
    program("example", "example")
    starts = {"r.pdf": b"%PDF", "r.xlsx": b"PK", "r.html": b"<!", "r.json": b"{"}
    program("report", "example/study.toml", *(f"--output={name}" for name in starts))
    for name, start in starts.items():
        expect((program.folder / name).read_bytes().startswith(start), name)


def opens_the_window(program: Program) -> None:
    """On the example, and with every module of the source importable."""
    sources = [
        path.relative_to(ROOT).with_suffix("") for path in ROOT.glob("thermovision/*/**/*.py")
    ]
    modules = [".".join(source.parts).removesuffix(".__init__") for source in sources]
    modules.remove("thermovision.readers.cameras.video.pyav")  # the standalone has no PyAV
    (program.folder / "modules.txt").write_text("\n".join(modules))
    program.drop_plugin(ROOT / "installer" / "probe.py")
    no_screen = sys.platform == "linux" and not {"DISPLAY", "WAYLAND_DISPLAY"} & set(os.environ)
    program("example/study.toml", **({"QT_QPA_PLATFORM": "offscreen"} if no_screen else {}))
    seen = json.loads((program.folder / "window.json").read_text())
    expect(not seen["faults"], f"no fault, but: {seen['faults']}")
    expect("Thermovision" in (program.folder / "thermovision.log").read_text("utf-8"), "a log")
    title = tomllib.loads((program.folder / "example/study.toml").read_text("utf-8"))["title"]
    expect(title in seen["title"], f"the study's title, not {seen['title']}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="the `thermovision` to try")
    parser.add_argument("--keep", type=Path, help="a new folder in which to leave what it wrote")
    options = parser.parse_args()
    checks = [opens_recordings, lists_models, runs_the_collector, loads_a_dropped_plugin]
    checks += [opens_real_recordings] if os.environ.get("THERMOVISION_SAMPLES") else []
    checks += [writes_reports, opens_the_window]
    failed = 0
    with TemporaryDirectory() as scratch:
        folder = (options.keep or Path(scratch, "měření")).absolute()
        folder.mkdir(parents=True)
        os.environ["THERMOVISION_HOME"] = str(folder)
        for check in checks:
            name = check.__name__.replace("_", " ")
            try:
                check(Program(options.program.absolute(), folder))
                print(f"ok      {name}", flush=True)
            except (Failure, OSError, subprocess.TimeoutExpired) as failure:
                print(f"FAILED  {name}: {failure}", flush=True)
                failed += 1
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
