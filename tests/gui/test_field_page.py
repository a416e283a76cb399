"""The page of a whole picture's fit, on a simulated recording."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QSlider

from tests.gui.driving import choose, find, press, turn_to, until
from tests.modelling.test_field import KNOWN, simulated, write_study
from thermovision.gui.steps.fit.field import FieldPage


def test_the_pictures_follow_the_slider_and_the_fitted_area(window, settle, tmp_path):
    frames = simulated((12, 16), (0.005, 0.0045))
    np.save(tmp_path / "frames.npy", frames)
    rows = "".join(f"{time},{0.5 * (time >= 10)}\n" for time in range(200))
    (tmp_path / "log.csv").write_text(f"Time (s),Power (W)\n{rows}")
    camera = 'offset = 0\nregions = [{ name = "middle", rect = [6, 1, 9, 8] }]'
    window.documents.open_study(write_study(tmp_path, KNOWN, "heater.power = 2", camera))
    settle(window.session)
    overlay = turn_to(window, "Compare", "Overlay")
    ring, curve = overlay.grip.pos(), overlay.chart.figure.traces[1]
    assert ring.y() == pytest.approx(np.interp(ring.x(), curve.x, curve.y))
    for step in ("Next: Fit", "Next: Whole picture"):
        press(window.workspace.guide, step)
    page = window.findChild(FieldPage)
    until(lambda: page.field is not None)

    def shown():
        return page.pictures["measured"].figure.image

    last = shown()
    QTest.keyClick(find(page, QSlider, "Time"), Qt.Key.Key_Home)
    assert page.time.text() == "0 s"
    assert last - shown() == pytest.approx(frames[-1] - frames[0], abs=1e-3)

    choose(page, "Fitted area", "middle")
    until(lambda: shown().shape == (8, 9))
    assert window.session.camera.field_region == "middle"
