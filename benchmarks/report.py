"""The time and memory from a campaign's frames to its PDF, beside bare JPEG decoding.

    python benchmarks/report.py [--large]

Each report is made by a new process. It takes the film campaign of THERMOVISION_SAMPLES, or else
simulates one of the same size. `--large` adds a simulated campaign of 120 runs. Unix only.
"""

import os
import resource
import shutil
import subprocess
import sys
import time
from collections import defaultdict
from pathlib import Path
from tempfile import TemporaryDirectory

import cv2

from thermovision.study.document import Film
from thermovision.study.example import Campaign, write_example
from thermovision.study.example.faults import QUIET
from thermovision.study.storage import load_study, save_study

ROUNDS = 5  # a shared machine's speed wanders by a third
Task = tuple[str, Path, str]  # its name, its study, and the report's suffix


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


def tasks(scratch: Path) -> list[Task]:
    """In this order, each leaves its results in the cache for the next."""
    if samples := os.environ.get("THERMOVISION_SAMPLES"):
        path = Path(samples, "film-campaign", "study.toml")
    else:
        path = write_example(scratch / "campaign", Campaign(faults=QUIET, frames=120))
    study = load_study(path)
    save_study(study.changed(model=study.model.changed(loss="huber")), scratch / "other.toml")
    return [
        ("from the frames to the PDF", path, "pdf"),
        ("again, unchanged", path, "pdf"),
        ("again, to JSON", path, "json"),
        ("with other fit settings", scratch / "other.toml", "pdf"),
    ]


def large_task(scratch: Path) -> Task:
    films = {
        f"Film {number}": (Film(thickness=4e-4, heat_capacity=1.8e6), 0.12 + 0.01 * number)
        for number in range(1, 20)
    }
    large = Campaign(films=films, faults=QUIET, repeats=6, frames=40, interval=15.0)
    return "120 runs to the PDF", write_example(scratch / "large", large), "pdf"


def compare(todo: list[Task], home: Path, rounds: int) -> None:
    """Prints each task's quickest round beside the quickest decoding of as many tries."""
    folders = (setup.camera.path for setup in load_study(todo[0][1]).setups())
    frames = [frame for folder in folders for frame in Path(str(folder)).glob("*.jpg")]
    peer, ours = [], defaultdict(list)
    for _ in range(rounds):
        shutil.rmtree(home / "cache" / "measurements", ignore_errors=True)
        peer.append(decoding(frames))
        for task, study, suffix in todo:
            ours[task].append(report(study, home / f"report.{suffix}"))
    peer_clock, peer_cpu = min(peer)
    for task, found in ours.items():
        clock, cpu, memory = min(found)
        print(
            f"{task:28} {clock:5.1f} s, {clock / peer_clock:5.1f} × decoding {len(frames)} frames "
            f"(slowest {max(found)[0] / peer_clock:.1f} ×); CPU {cpu / peer_cpu:5.1f} ×; "
            f"{memory:4.0f} MB",
            flush=True,
        )


def main() -> None:
    with TemporaryDirectory() as name:
        home = Path(name)
        # A first run compiles the fast loops, as installing does.
        first = write_example(home / "first", Campaign(films={}, repeats=1, frames=20))
        report(first, home / "first.json")
        compare(tasks(home), home, ROUNDS)
        if "--large" in sys.argv:
            compare([large_task(home)], home, 1)


if __name__ == "__main__":
    main()
