"""Maps, clipped pixels, following regions, and emissivity from a known temperature."""

import cv2
import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from tests.gui.driving import click, drag, fill_in, press, wait
from tests.readers.writers import fff, flir_counts, saved
from thermovision.calibration.palettes import palette
from thermovision.core.picture import Picture
from thermovision.gui.steps.measure.page import MeasurePage
from thermovision.gui.steps.measure.still import StillView

Y, X = np.indices((24, 32))


def row(regions):
    return dict(zip(regions.table.table.headings, regions.table.table.rows[0], strict=True))


def test_a_map_has_its_own_unit_levels_regions_and_clicks(bench, tmp_path):
    np.save(tmp_path / "a.npy", np.float32([20 + X, 21 + X]))
    panel, clicks = bench.run(StillView, camera={"path": tmp_path / "a.npy", "interval": 1}), []
    panel.pixel_clicked.connect(lambda *pixel: clicks.append(pixel))
    panel.show_picture(Picture("Lag", np.float32(X / 1000), "Lag (rad)", is_map=True, unit="rad"))
    wait(30)
    box = panel.viewer.canvas.box
    click(box, 7, 5)
    assert (clicks, panel.viewer.reading.text()) == ([(7, 5)], "0.007 rad at 7, 5")
    panel.viewer.form.edited.emit("levels", (0, 0.01))
    assert (panel.viewer.picture.levels, bench.session.history.count()) == ((0, 0.01), 0)
    panel.viewer.tools.buttons["line"].click()
    drag(box, (2, 3), (12, 3))
    assert row(panel.regions)["Mean (rad)"] == pytest.approx(0.007)
    panel.tabs.setCurrentIndex(2)
    bench.settle()
    assert panel.profile.view.figure.traces[0].y == pytest.approx(np.arange(2, 13) / 1000)
    assert len(clicks) == 1


def test_both_clipped_ends_are_named_and_counted(bench, tmp_path):
    shades = np.clip(16 * (X - 8), 0, 255)
    cv2.imwrite(
        tmp_path / "a.png",
        np.kron(palette("iron")[shades][..., ::-1], np.ones((4, 4, 1), np.uint8)),
    )
    camera = {"path": tmp_path / "a.png", "palette": "iron", "scale": (20, 30)}
    panel = bench.run(MeasurePage, camera=camera)
    key = panel.viewer.canvas.show_values(panel.viewer.picture)
    assert key["Too hot"] != key["Too cold"]
    assert row(panel.regions)["Clipped (%)"] == pytest.approx(100 * 17 / 32, abs=2)


def test_a_following_region_is_drawn_and_measured_where_its_target_is(bench, tmp_path):
    frames = [20 + 10 * np.exp(-((X - 8 - 2 * n) ** 2 + (Y - 12) ** 2) / 8) for n in range(6)]
    np.save(tmp_path / "a.npy", np.float32(frames))
    regions = [{"name": "a", "circle": (8, 12, 5)}]
    panel = bench.run(
        MeasurePage, camera={"path": tmp_path / "a.npy", "interval": 1, "regions": regions}
    )
    panel.viewer.canvas.select(0)
    press(panel, "Follow a moving target")
    QTest.keyClick(panel.viewer.transport.slider, Qt.Key.Key_End)
    bench.settle()
    assert row(panel.regions)["Max (°C)"] == pytest.approx(30)
    assert panel.viewer.picture.outlines["a"][0][:, 0].max() == 23
    panel.viewer.canvas.select(None)
    click(panel.viewer.canvas.box, 18, 12)
    assert panel.viewer.canvas.selected == 0


def test_a_known_temperature_sets_the_regions_emissivity(bench, tmp_path):
    path = saved(tmp_path / "a.seq", fff(flir_counts(np.full((24, 32), 70.0), emissivity=0.8)))
    panel = bench.run(
        MeasurePage, camera={"path": path, "regions": [{"name": "a", "point": (3, 3)}]}
    )
    panel.viewer.canvas.select(0)
    press(panel, "Emissivity of this region")
    fill_in(panel, "Known temperature", "70")
    bench.settle()
    assert bench.session.camera.regions[0].emissivity == pytest.approx(0.8, abs=0.001)
    assert row(panel.regions)["Mean (°C)"] == pytest.approx(70, abs=0.02)
    press(panel, "Use it for the whole picture")
    bench.settle()
    assert panel.viewer.picture.image == pytest.approx(70, abs=0.02)
