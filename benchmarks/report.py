"""The time and memory from a campaign's frames to its PDF, beside bare JPEG decoding.

    python benchmarks/report.py [--large]

Each report is made by a new process. It takes the film campaign of THERMOVISION_SAMPLES, or else
simulates one of the same size. `--large` adds a simulated campaign of 120 runs. Unix only.
"""

import os
import resource
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import cv2

from thermovision.study.document import Film
from thermovision.study.example import Campaign, write_example
from thermovision.study.example.faults import QUIET
from thermovision.study.storage import load_study, save_study


def report(study: Path, output: Path) -> tuple[float, float, float]:
    """Seconds by the clock, CPU seconds, and the peak memory in MB of any report so far."""
    before, began = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    command = [sys.executable, "-m", "thermovision", "report", str(study), "-o", str(output)]
    environment = os.environ | {"THERMOVISION_HOME": str(output.parent)}
    subprocess.run(command, env=environment, check=True, capture_output=True)
    clock, after = time.perf_counter() - began, resource.getrusage(resource.RUSAGE_CHILDREN)
    cpu = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return clock, cpu, after.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def decoding(frames: list[Path]) -> tuple[float, float]:
    began, spent = time.perf_counter(), time.process_time()
    for frame in frames:
        cv2.imread(str(frame))
    return time.perf_counter() - began, time.process_time() - spent


def campaigns(scratch: Path) -> Iterator[tuple[str, Path, str]]:
    if samples := os.environ.get("THERMOVISION_SAMPLES"):
        path = Path(samples, "film-campaign", "study.toml")
    else:
        path = write_example(scratch / "campaign", Campaign(faults=QUIET, frames=120))
    study = load_study(path)
    save_study(study.changed(model=study.model.changed(loss="huber")), scratch / "other.toml")
    yield "from the frames to the PDF", path, "pdf"
    yield "again, unchanged", path, "pdf"
    yield "again, to JSON", path, "json"
    yield "with other fit settings", scratch / "other.toml", "pdf"
    if "--large" in sys.argv:
        films = {
            f"Film {number}": (Film(thickness=4e-4, heat_capacity=1.8e6), 0.12 + 0.01 * number)
            for number in range(1, 20)
        }
        large = Campaign(films=films, faults=QUIET, repeats=6, frames=40, interval=15.0)
        yield "120 runs to the PDF", write_example(scratch / "large", large), "pdf"


def main() -> None:
    with TemporaryDirectory() as name:
        # A first run compiles the fast loops, as installing does.
        first = write_example(Path(name, "first"), Campaign(films={}, repeats=1, frames=20))
        report(first, Path(name, "first.json"))
        for task, study, suffix in campaigns(Path(name)):
            folders = (setup.camera.path for setup in load_study(study).setups())
            frames = [frame for folder in folders for frame in Path(str(folder)).glob("*.jpg")]
            peer_clock, peer_cpu = min(decoding(frames) for _ in range(2))
            clock, cpu, memory = report(study, Path(name, f"report.{suffix}"))
            print(
                f"{task:28} {clock:5.1f} s, {clock / peer_clock:5.1f} × decoding {len(frames)} "
                f"frames; CPU {cpu:5.1f} s, {cpu / peer_cpu:5.1f} ×; {memory:4.0f} MB",
                flush=True,
            )


if __name__ == "__main__":
    main()
