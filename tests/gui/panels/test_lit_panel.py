import numpy as np
import pytest

from tests.gui.driving import answering, drag, fill_in, press
from thermovision.calibration.palettes import palette
from thermovision.core.findings import Table
from thermovision.gui.steps.measure.lit_panel import LitPanel
from thermovision.study.document import Study
from thermovision.study.example.painting import SHAPE, save_picture


def test_a_picture_is_calibrated_and_its_films_are_ranked(bench, tmp_path):
    field = np.full(SHAPE, 50.0)
    field[:, 140:] = 40.0
    save_picture(tmp_path / "panel.jpg", field, (25, 65), palette("iron"))
    panel = bench.show(LitPanel, Study())
    with answering(tmp_path / "panel.jpg"):
        press(panel, "Choose the thermograph…")
    for step in ("Calibrate it", "Use these labels"):
        bench.settle()
        press(panel, step)
    panel.tabs.setCurrentIndex(0)
    for film, left in (("Dark", 30), ("<b>Clear", 170)):
        bench.settle()
        press(panel, "Rectangle")
        drag(panel.cells.canvas.box, (left, 40), (left + 70, 180))
        bench.settle()
        fill_in(panel, "Film", film)
    bench.settle()
    films = next(block for block in panel.cells.ranking.view.blocks if isinstance(block, Table))
    assert [row[0] for row in films.rows] == ["<b>Clear", "Dark"]
    assert [row[2].value for row in films.rows] == pytest.approx([40, 50], abs=0.5)
    assert bench.session.study.camera.scale is None
    press(panel, "Remove: Thermograph")
    assert bench.session.study.panel is None
