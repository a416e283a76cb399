"""Makes the manual's pictures in assets/ from the simulated example.

python benchmarks/screenshots.py [FOLDER [THEME [WIDTH HEIGHT]]]. With a FOLDER, every page is
written there instead, for looking over. With no display, set QT_QPA_PLATFORM=offscreen.
"""

import os
import sys
import tempfile
from pathlib import Path

from PIL import Image
from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QWidget

from thermovision.gui.shell.application import start
from thermovision.gui.shell.proposal import ProposalDialog
from thermovision.gui.shell.steps import PAGES, shown_stops
from thermovision.gui.shell.window import Window
from thermovision.gui.steps.fit.picker import ModelPicker
from thermovision.gui.widgets.theme import theme
from thermovision.modelling.registry import models
from thermovision.study.example import write_example
from thermovision.study.proposal import propose

ASSETS = Path(__file__).parents[1] / "assets"
MANUAL = {
    "Details": "step-study",
    "Calibration": "step-calibrate",
    "Regions": "window",
    "Log": "step-log",
    "Overlay": "step-overlay",
    "Model": "step-fit",
    "Results": "step-report",
}


def settle(window: Window) -> None:
    """Until it has been idle for a while, since one job's end may start the next."""
    idle = 0
    while idle < 6:
        loop = QEventLoop()
        QTimer.singleShot(100, loop.quit)
        loop.exec()
        idle = 0 if window.session.is_busy else idle + 1


def save(widget: QWidget, path: Path) -> None:
    widget.grab().save(str(path))
    with Image.open(path) as picture:
        picture.convert("RGB").save(path, optimize=True)


def main(folder: str = "", mode: str = "light", width: str = "1366", height: str = "768") -> None:
    target = Path(folder) if folder else ASSETS
    target.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as home:
        os.environ["THERMOVISION_HOME"] = home
        path = write_example(Path(home) / "example")
        window = start()
        theme.apply(mode)
        window.resize(int(width), int(height))
        settle(window)
        save(window, target / "start.png")
        picker = ModelPicker(models().loaded, "pulse.stack", window)
        picker.show()
        save(picker, target / "model-picker.png")
        picker.close()
        dialog = ProposalDialog(propose([path.parent]), window.session.study, window)
        save(dialog, target / "step-runs.png")
        window.documents.open_study(path)
        settle(window)
        window.workspace.view.viewer.canvas.select(0)
        for stop in shown_stops(window.session):
            page = PAGES[stop]
            if folder or page.title in MANUAL:
                window.workspace.go(stop)
                settle(window)
                assert window.session.run_is_current
                save(window, target / f"{MANUAL.get(page.title, page.title)}.png")
        window.close()


if __name__ == "__main__":
    main(*sys.argv[1:])
