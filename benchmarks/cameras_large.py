"""A simulated 3 GB FLIR .seq: the wait for its first frame, and the memory used to measure it.

    python benchmarks/cameras_large.py [GIGABYTES]

The file is written to the temporary folder and deleted afterwards. Times are by the clock.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from tests.readers import writers
from thermovision.readers.sequences import open_sequence

FIRST_FRAME = "import sys, thermovision.readers.sequences as s; s.open_sequence(sys.argv[1])[0]"


def write(path: Path, size: float) -> int:
    counts = [writers.flir_counts(writers.scene(20 + n / 50, (480, 640))) for n in range(50)]
    count = int(size / len(writers.fff(counts[0]))) + 1
    with path.open("wb") as file:
        for index in range(count):
            file.write(writers.fff(counts[abs(index % 98 - 49)], writers.NOON + index / 25))
        os.fsync(file.fileno())
    return count


def forget(path: Path) -> None:
    """Drops the file from the system's cache, where that can be done."""
    if hasattr(os, "posix_fadvise"):
        with path.open("rb") as file:
            os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def watched(*words: object) -> str:
    start, peak = time.perf_counter(), 0
    process = psutil.Popen([sys.executable, *map(str, words)], stdout=subprocess.DEVNULL)
    while process.poll() is None:
        peak = max(peak, process.memory_info().rss)
        time.sleep(0.01)
    if process.returncode:
        sys.exit(f"It failed: {words}")
    return f"{time.perf_counter() - start:.2f} s, at most {peak / 1e6:.0f} MB"


def main(gigabytes: str = "3") -> None:
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "large.seq")
        count = write(path, 1e9 * float(gigabytes))
        print(f"{path.stat().st_size / 1e9:.2f} GB, {count} frames of 640 × 480")
        forget(path)
        for state in ("from the disk", "from the system's cache"):
            start = time.perf_counter()
            open_sequence(path)[0]
            print(f"First frame, {state}: {time.perf_counter() - start:.2f} s")
        print("First frame, with Python's start and imports:", watched("-c", FIRST_FRAME, path))
        print("thermovision measure:", watched("-m", "thermovision", "measure", path))


if __name__ == "__main__":
    main(*sys.argv[1:])
