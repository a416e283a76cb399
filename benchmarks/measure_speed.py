"""What `measure --fractal` costs on simulated 640×512 JPEG frames, beside bare decoding.

The time is the command's own, from its arguments to its CSV, in a process that has run it once
before; starting Python and loading the libraries is shown apart.
"""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import redirect_stderr, redirect_stdout, suppress
from io import StringIO
from pathlib import Path

import cv2
import numpy as np
import psutil

from thermovision.calibration.palettes import palette
from thermovision.cli.main import cli

FRAMES, REPEATS = 2000, 5
OPTIONS = ["--fractal", "--interval", "1", "--scale", "20", "40", "--colorbar", "610,100,16,256"]


def write_frames(folder: Path, count: int) -> list[Path]:
    """A noisy, uneven spot that warms and cools, beside its colour bar."""
    rng, colours = np.random.default_rng(0), palette("iron")[:, ::-1]
    y, x = np.mgrid[:512, :640]
    texture = 6 * cv2.GaussianBlur(rng.normal(size=x.shape), (0, 0), 6)
    spot = np.exp(-((x - 300) ** 2 + (y - 250) ** 2) / 120**2)
    coded = []
    for phase in np.linspace(0, 2 * np.pi, 50, endpoint=False):
        celsius = 23 + texture + (9 - 5 * np.cos(phase)) * spot + rng.normal(0, 0.05, x.shape)
        share = (celsius - 20) / 20
        share[100:356, 610:626] = np.linspace(1, 0, 256)[:, None]
        picture = colours[np.rint(share * (len(colours) - 1)).astype(int)]
        coded.append(cv2.imencode(".jpg", picture, [cv2.IMWRITE_JPEG_QUALITY, 90])[1])
    folder.mkdir()
    files = [folder / f"IR{index}.jpg" for index in range(count)]
    for index, file in enumerate(files):
        file.write_bytes(coded[index % len(coded)].tobytes())
    return files


def decode(files: list[Path]) -> float:
    """Seconds a frame, on one thread."""
    start = time.perf_counter()
    for file in files:
        cv2.imread(str(file))
    return (time.perf_counter() - start) / len(files)


def measure(folder: Path) -> tuple[float, float]:
    """Seconds on the clock, and of processor time."""
    start, busy = time.perf_counter(), time.process_time()
    with redirect_stdout(StringIO()), redirect_stderr(StringIO()):
        cli.main(["measure", str(folder), *OPTIONS], standalone_mode=False)
    return time.perf_counter() - start, time.process_time() - busy


def run_apart(folder: Path) -> tuple[float, float]:
    """The seconds and peak megabytes of the command as a process of its own."""
    words = [sys.executable, "-m", "thermovision", "measure", str(folder), *OPTIONS]
    start, peak = time.perf_counter(), 0
    process = psutil.Popen(words, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, process.memory_info().rss)
        time.sleep(0.01)
    if process.returncode:
        sys.exit("The command failed.")
    return time.perf_counter() - start, peak / 1e6


def main() -> None:
    np.empty(24 << 20, np.uint8)  # after this, glibc spares bare decoding its page faults
    with tempfile.TemporaryDirectory() as scratch:
        few, many = Path(scratch, "few"), Path(scratch, "many")
        write_frames(few, FRAMES // 10)
        files = write_frames(many, FRAMES)
        measure(few)
        rounds = [(decode(files), measure(many)) for _ in range(REPEATS)]
        bare = min(peer for peer, _ in rounds)
        wall, busy = (seconds / FRAMES for seconds in min(ours for _, ours in rounds))
        (short, small), (long, large) = run_apart(few), run_apart(many)
    print(f"Bare decoding: {1e3 * bare:.2f} ms a frame")
    print(f"measure --fractal: {1e3 * wall:.2f} ms a frame, {wall / bare:.2f} times")
    print(f"Processor time: {1e3 * busy:.2f} ms a frame, on {os.cpu_count()} cores")
    print(f"Start-up: {short - (long - short) / 9:.1f} s")
    print(f"Memory: {small:.0f} MB, and {large:.0f} MB for ten times the frames")
    print(f"Memory ratio: {large / small:.2f}")


if __name__ == "__main__":
    main()
