"""The time from a campaign's frames to its PDF, in a new process, beside bare JPEG decoding.

It takes the film campaign of THERMOVISION_SAMPLES, or else simulates one of the same size.
"""

import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import cv2

from thermovision.study.example import Campaign, write_example
from thermovision.study.storage import load_study, save_study


def report(study: Path, output: Path) -> float:
    began = time.perf_counter()
    command = [sys.executable, "-m", "thermovision", "report", str(study), "-o", str(output)]
    environment = os.environ | {"THERMOVISION_HOME": str(output.parent)}
    subprocess.run(command, env=environment, check=True, capture_output=True)
    return time.perf_counter() - began


def decoding(frames: list[Path]) -> float:
    began = time.perf_counter()
    for frame in frames:
        cv2.imread(str(frame))
    return time.perf_counter() - began


with TemporaryDirectory() as name:
    scratch, samples = Path(name), os.environ.get("THERMOVISION_SAMPLES")
    if samples:
        path = Path(samples, "film-campaign", "study.toml")
    else:
        path = write_example(scratch / "campaign", Campaign(frames=120))
    study, frames = load_study(path), sorted(path.parent.rglob("IR*.jpg"))
    save_study(study.changed(model=study.model.changed(loss="huber")), scratch / "other.toml")
    peer = decoding(frames)
    for task, seconds in (
        (f"{len(frames)} frames to the PDF", report(path, scratch / "report.pdf")),
        ("another model to the PDF", report(scratch / "other.toml", scratch / "report.pdf")),
        ("another model to JSON", report(scratch / "other.toml", scratch / "report.json")),
    ):
        print(f"{task:28} {seconds:5.1f} s, {seconds / peer:5.1f} × decoding the frames")
