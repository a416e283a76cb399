"""Box counting on a simulated 640×512 frame, beside other packages. One thread each."""

import time
from collections.abc import Callable
from importlib.util import find_spec

import cv2
import numpy as np
from boxcounting import boxCount

from thermovision.measure.fractal import FractalSettings, split
from thermovision.measure.fractal.counting import count_levels, count_sets


def seconds(work: Callable[[], object], repeats: int = 50) -> float:
    """The least processor time, after a first run that compiles."""
    work()
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def main() -> None:
    cv2.setNumThreads(1)
    np.empty(24 << 20, np.uint8)  # after this, glibc spares everyone their page faults
    noise = np.random.default_rng(0).normal(size=(512, 640))
    field = cv2.GaussianBlur(noise, (0, 0), 12) + 0.002 * noise[::-1]
    levels = np.rint(255 * (field - field.min()) / np.ptp(field)).astype(np.uint8)
    bright, plain, sliding = levels >= 128, FractalSettings(method="plain"), FractalSettings()
    sets = split(levels.astype(np.float32), FractalSettings(threshold=128))
    peer = seconds(lambda: boxCount(bright).calculateBoxCount())
    rows = {
        "boxcounting: 1 count, 1 threshold, 1 grid": peer,
        "Thermovision: 3 counts, 256 thresholds, 1 grid": seconds(
            lambda: count_levels(levels, None, plain)
        ),
        "Thermovision: 3 counts, 1 threshold, every grid": seconds(
            lambda: count_sets(sets, sliding)
        ),
        "Thermovision: 3 counts, 256 thresholds, every grid": seconds(
            lambda: count_levels(levels, None, sliding), 5
        ),
    }
    if find_spec("porespy"):
        import porespy

        porespy.settings.tqdm["disable"] = True
        rows["porespy: 1 count, 1 threshold, 1 grid"] = seconds(
            lambda: porespy.metrics.boxcount(bright), 2
        )
    else:
        print("porespy is not installed.")
    for name, taken in rows.items():
        print(f"{name:52}{1e3 * taken:8.2f} ms {taken / peer:8.2f} times boxcounting")


if __name__ == "__main__":
    main()
