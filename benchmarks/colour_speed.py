"""Colour to temperature on 640 × 512 JPEG frames, against a k-d tree and against decoding."""

import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import cv2
import numpy as np
from scipy.spatial import cKDTree

sys.path.insert(0, str(Path(__file__).parents[1]))

from tests.calibration.colour.painting import calibrated, paint, unnamed
from thermovision.calibration.palettes import palette

FRAMES = 60


def cpu_ms(work: Callable[[Any], object], inputs: Sequence[Any]) -> float:
    start = time.process_time()
    for one in inputs:
        work(one)
    return 1000 * (time.process_time() - start) / len(inputs)


def simulated_files(colours: np.ndarray) -> list[np.ndarray]:
    """A warming scene with detail at every scale, and a sensor's noise."""
    noise = np.random.default_rng(1)
    layers = (cv2.resize(noise.normal(size=(n, n)) / n, (640, 512)) for n in (4, 16, 64))
    scene = sum(layers)
    scene = 12 * (scene - scene.min()) / np.ptp(scene)
    files = []
    for warmth in np.linspace(0.7, 1.2, FRAMES):
        field = 21 + warmth * scene + noise.normal(0, 0.05, scene.shape)
        picture = paint(field, colours=colours, bar=(605, 60, 16, 390))
        cv2.drawMarker(picture, (320, 256), (255, 255, 255), cv2.MARKER_CROSS, 20)
        files.append(cv2.imencode(".jpg", picture[..., ::-1], [cv2.IMWRITE_JPEG_QUALITY, 90])[1])
    return files


def compare(name: str, colours: np.ndarray) -> None:
    files = simulated_files(colours)
    pictures = [cv2.imdecode(file, cv2.IMREAD_COLOR_RGB) for file in files]
    calibration = calibrated(*pictures, scale=(20, 35))
    setting_up = cpu_ms(lambda _: calibrated(*pictures, scale=(20, 35)), range(3))
    filling = cpu_ms(lambda picture: calibration.frame(picture, 0), pictures)
    ours, decoding, tree = (
        min(cpu_ms(work, inputs) for _ in range(3))
        for work, inputs in (
            (lambda picture: calibration.frame(picture, 0), pictures),
            (lambda file: cv2.imdecode(file, cv2.IMREAD_COLOR_RGB), files),
            (cKDTree(colours).query, pictures[:: FRAMES // 4]),
        )
    )
    print(
        f"{name:8} {ours:.2f} ms a frame: {tree / ours:.0f} times faster than a k-d tree "
        f"({tree / filling:.0f} over the first {FRAMES} frames, as the table fills), "
        f"{ours / decoding:.2f} of decoding; setting up {setting_up:.0f} ms"
    )


if __name__ == "__main__":
    cv2.setNumThreads(1)
    np.empty(24 * 2**20, np.uint8)  # as opening a sequence does, so that glibc reuses memory
    small = paint(np.full((240, 320), 25.0))
    calibrated(small, scale=(20, 35)).frame(small, 0)  # loads the compiled loops
    compare("unnamed", unnamed())
    for name in ("iron", "grey", "turbo", "jet"):
        compare(name, palette(name))
