"""Maps of simulated 640×512 frames, beside `measure` and beside NumPy with all frames in memory.

With THERMOVISION_SAMPLES set, it also gives the contrast-to-noise ratios on a real flash test.
Set OPENBLAS_NUM_THREADS=1, as the program does for itself.
"""

import os
import tempfile
import time
import tracemalloc
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np

import thermovision
from thermovision.maps.mapping import contrast_to_noise
from thermovision.measure.regions import Region

FRAMES, INTERVAL, START, FREQUENCY, REPEATS = 1000, 0.02, 0.19, 2.0, 7
METHODS = {"lock_in": {"frequency": FREQUENCY}, "phase": {}, "tsr": {}}


def write_frames(path: Path, count: int) -> thermovision.Sequence:
    """A flash's cooling with a faint wave, as a camera's 16-bit counts."""
    noise = np.random.default_rng(0).normal(0, 0.03, (37, 512, 640)).astype(np.float32)
    gain = np.linspace(0.5, 1, 640, dtype=np.float32)
    frames = np.lib.format.open_memmap(path, "w+", np.uint16, (count, 512, 640))
    for index in range(count):
        since = index * INTERVAL - START
        rise = since**-0.5 * 5 if since > 0 else 0.0
        rise += 0.05 * np.sin(2 * np.pi * FREQUENCY * index * INTERVAL)
        frames[index] = (295 + float(rise) * gain + noise[index % len(noise)]) * 100
    frames.flush()
    return thermovision.open_sequence(path, interval=INTERVAL, kelvin_per_count=0.01)


def plain(sequence: thermovision.Sequence, method: str) -> np.ndarray:
    """The textbook's few lines."""
    frames = np.array(list(sequence)).reshape(len(sequence), -1)
    after = sequence.times > START
    if method == "phase":
        return np.angle(np.fft.rfft(frames[after], axis=0)[1:4])
    if method == "tsr":
        rise = np.log(np.maximum(frames[after] - frames[~after].mean(axis=0), 1e-3))
        basis = np.vander(np.log(sequence.times[after] - START), 6)
        return np.linalg.pinv(basis).astype(np.float32) @ rise
    angle = 2 * np.pi * FREQUENCY * sequence.times
    basis = np.column_stack([np.ones(len(angle)), angle, np.sin(angle), np.cos(angle)])
    return np.linalg.pinv(basis).astype(np.float32) @ frames


def seconds(work: Callable[..., object], *arguments: object) -> float:
    start = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - start


def megabytes(work: Callable[..., object], *arguments: object) -> float:
    tracemalloc.start()
    work(*arguments)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def speed(folder: Path) -> None:
    few, many = (write_frames(folder / f"{n}.npy", n) for n in (FRAMES // 10, FRAMES))
    tasks = [(thermovision.measure_sequence, many)]
    tasks += [(thermovision.map_sequence, many, *each) for each in (*METHODS.items(), ["lock_in"])]
    # In turns, since a shared machine's speed wanders.
    rounds = [[seconds(*task) for task in tasks] for _ in range(REPEATS)]
    measuring, *mapping, unknown = np.min(rounds, axis=0)
    print(f"measure: {1e3 * measuring / FRAMES:.2f} ms a frame, on {os.cpu_count()} cores")
    print("method   time/measure  NumPy/measure  MB, 100 frames  MB, 1000 frames  MB, NumPy")
    for (method, values), spent in zip(METHODS.items(), mapping, strict=True):
        ours, theirs = spent / measuring, seconds(plain, many, method) / measuring
        small, large = (
            megabytes(thermovision.map_sequence, s, method, values) for s in (few, many)
        )
        whole = megabytes(plain, many, method)
        print(f"{method:8} {ours:12.2f} {theirs:14.1f} {small:15.0f} {large:16.0f} {whole:10.0f}")
    print(f"lock_in, with the frequency to be found: {unknown / measuring:.2f}")


def contrast(samples: Path) -> None:
    """The regions are model-labelled, from the pictures; the owner gives no defect's place."""
    sequence = thermovision.open_sequence(samples / "experiments/flash-defects/F1.mat", interval=1)
    places = {
        "strong": [(22, 17, 12, 12), (22, 35, 14, 12)],
        "middle": [(98, 19, 11, 11), (98, 35, 14, 12)],
        "faint": [(60, 69, 11, 11), (60, 88, 14, 12)],
    }
    pairs = [[Region(name=name, rect=rect) for rect in rects] for name, rects in places.items()]
    found = {"best raw frame": list(sequence)}
    for method in ("phase", "tsr", "pca", "peak"):
        maps = thermovision.map_sequence(sequence, method).maps.values()
        found[f"best {method} map"] = [each.image for each in maps]
    print("Contrast-to-noise ratio against the plate just below:", ", ".join(places))
    for name, images in found.items():
        best = [np.nanmax([contrast_to_noise(image, *pair) for image in images]) for pair in pairs]
        print(f"{name:16}", *(f"{ratio:5.1f}" for ratio in best))


if __name__ == "__main__":
    warnings.simplefilter("ignore", thermovision.DataWarning)
    if folder := os.environ.get("THERMOVISION_SAMPLES"):
        contrast(Path(folder))
    with tempfile.TemporaryDirectory() as scratch:
        speed(Path(scratch))
