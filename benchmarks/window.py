"""How quick the window is on 10,000 simulated JPEG frames of 640×512, and whether it leaks.

python benchmarks/window.py [FRAMES]. With no display, set QT_QPA_PLATFORM=offscreen.
"""

import gc
import os
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from pathlib import Path
from time import perf_counter, thread_time, time

import numpy as np
import psutil
from PIL import Image
from PySide6.QtCore import QEvent, QEventLoop, QObject, Qt, QTimer
from PySide6.QtWidgets import QApplication

from thermovision.gui.shell.application import start
from thermovision.gui.shell.window import Window
from thermovision.study.example import Campaign, write_example
from thermovision.study.storage import load_study, save_study

SIZE = (640, 512)
DISTINCT, DURATION = 200, 500.0  # pictures, which the frames are links to; s
CYCLES = 60  # a study opened and closed every minute for an hour
CHOOSING = 4.0  # s that a user takes to choose a study
STARTING = """
import os, sys, time
from pathlib import Path
from thermovision.gui.shell.application import start
window = start([Path(sys.argv[1])])
print(time.time(), flush=True)
os._exit(0)
"""


def write_long_run(folder: Path, count: int) -> Path:
    campaign = Campaign(films={}, repeats=1, frames=DISTINCT, interval=DURATION / DISTINCT)
    path = write_example(folder, campaign)
    study = load_study(path)
    frames = study.setup(0, 0).camera.path
    pictures = []
    for small in sorted(frames.iterdir()):
        pictures.append(folder / small.name)
        Image.open(small).resize(SIZE).save(pictures[-1], quality=92)
        small.unlink()
    for index in range(count):  # neighbours differ, or they would be flagged as frozen
        picture = 2 * (index * DISTINCT // (2 * count)) + index % 2
        os.link(pictures[picture], frames / f"IR{index:05}.jpg")
    region = {"name": "centre", "circle": (280, 252, 32)}
    camera = study.camera.changed(interval=DURATION / count, colorbar=None, regions=[region])
    save_study(study.changed(camera=camera), path)
    return path


def until(is_done: Callable[[], object]) -> np.ndarray:
    """Runs the event loop, and returns the seconds between its turns."""
    loop, timer, turns = QEventLoop(), QTimer(interval=2), [perf_counter()]

    def turn() -> None:
        turns.append(perf_counter())
        if is_done():
            loop.quit()

    timer.setTimerType(Qt.TimerType.PreciseTimer)
    timer.timeout.connect(turn)
    timer.start()
    loop.exec()
    timer.stop()
    timer.timeout.disconnect()
    return np.diff(turns)


class PaintedFrames(QObject):
    """Notes the frame in view each time that the window paints its picture."""

    def __init__(self, window: Window) -> None:
        super().__init__()
        self.frame_cache, self.indices = window.session.frame_cache, []

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Paint:
            self.indices.append(self.frame_cache.frame_index)
        return False


def scrubbing_rate(window: Window, seconds: float = 3.0) -> str:
    """The slider jumps about, and a frame counts once it has been painted."""
    viewer, painted = window.workspace.view.viewer, PaintedFrames(window)
    slider, random, end = (
        viewer.transport.slider,
        np.random.default_rng(1),
        perf_counter() + seconds,
    )

    def move() -> bool:
        slider.setValue(int(random.integers(slider.maximum())))
        return perf_counter() > end

    viewer.canvas.viewport().installEventFilter(painted)
    busy = thread_time()
    elapsed, busy = until(move).sum(), thread_time() - busy
    viewer.canvas.viewport().removeEventFilter(painted)
    frames = np.count_nonzero(np.diff(painted.indices))
    return f"{frames / elapsed:.0f} frames a second, {1e3 * busy / frames:.1f} ms each to paint"


def workers() -> int:
    return sum(thread.name == "thermovision job" for thread in threading.enumerate())


def responsiveness(window: Window, path: Path) -> None:
    session = window.session
    end = perf_counter() + CHOOSING
    held = until(lambda: perf_counter() > end).max()
    print(f"Event loop held while the pages load: {1e3 * held:.0f} ms at most")
    began = perf_counter()
    window.documents.open_study(path)
    print(f"Event loop held by opening the first study: {1e3 * (perf_counter() - began):.0f} ms")
    until(lambda: session.frame_cache.frame)
    print(f"First frame shown after: {perf_counter() - began:.2f} s")
    until(lambda: any(job.key == "run" and job.fraction > 0.1 for job in session.jobs.active))
    print(f"Scrubbing while measuring: {scrubbing_rate(window)}")
    began = perf_counter()
    window.status.stop_work()
    shown = perf_counter() - began
    print(f"Cancel: shown in {1e3 * shown:.0f} ms, ", end="")
    print(f"threads gone in {1e3 * (shown + until(lambda: not workers()).sum()):.0f} ms")
    session.evaluate()
    holds = until(lambda: not session.is_busy)
    holds = np.append(holds, until(lambda: True))  # and the painting of the result
    assert session.run_is_current
    assert session.run.fits, session.run.errors
    print(f"Measuring and fitting: {holds.sum():.1f} s")
    print(f"Event loop held meanwhile: {1e3 * holds.max():.0f} ms at most, ", end="")
    print(f"{1e3 * np.percentile(holds, 99):.0f} ms at the 99th percentile")
    print(f"Scrubbing: {scrubbing_rate(window)}")


def leaks(window: Window, path: Path) -> None:
    process, counts = psutil.Process(), []
    for cycles in (5, CYCLES):  # the first few fill the caches
        for _ in range(cycles):
            window.documents.open_study(path)
            until(lambda: not window.session.is_busy)
            window.documents.close()
            until(lambda: not workers())
        gc.collect()
        widgets = len(QApplication.allWidgets())
        counts.append((process.memory_info().rss / 1e6, process.num_threads(), widgets))
    memory, threads, widgets = np.subtract(*counts[::-1])
    print(f"After {CYCLES} more openings: {memory:+.1f} MB, ", end="")
    print(f"{threads:+.0f} threads, {widgets:+.0f} widgets")


def main() -> None:
    count = int(sys.argv[1]) if sys.argv[1:] else 10_000
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        os.environ["THERMOVISION_HOME"] = str(folder / "home")
        path = write_long_run(folder / "long", count)
        short = write_example(folder / "short", Campaign(films={}, repeats=1, frames=30))
        began = time()
        up = float(subprocess.check_output([sys.executable, "-c", STARTING, path]))
        print(f"Window up after: {up - began:.2f} s")
        window = start()
        responsiveness(window, path)
        leaks(window, short)
        window.close()


if __name__ == "__main__":
    main()
