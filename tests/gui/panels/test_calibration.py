"""The pictures are simulated: a ramp of known temperatures, painted in a known scale."""

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.calibration.colour import makers, painting
from tests.gui.driving import answering, choose, click, drag, fill_in, press, turn_to, until
from thermovision.calibration.palettes import palette
from thermovision.core.findings import Plot
from thermovision.gui.steps.calibrate.panel import CalibrationPanel
from thermovision.study.document import Study
from thermovision.study.example.painting import COLORBAR, SHAPE, save_picture

RAMP = np.tile(np.linspace(23.0, 27.0, SHAPE[1]), (SHAPE[0], 1))
PIXEL = 120, 100


def paint(folder, *scales):
    for name, scale in zip("abcdef", scales, strict=False):
        save_picture(folder / f"{name}.jpg", RAMP, scale, palette("iron"))
    return folder


def reading(bench, frame=0):
    bench.settle()
    assert bench.session.frame_cache.error is None
    return bench.session.frame_cache.sequence[frame][PIXEL]


def type_cell(text):
    editor = QApplication.focusWidget()
    QTest.keyClicks(editor, text)
    QTest.keyClick(editor, Qt.Key.Key_Return)


def test_guessed_labels_wait_for_a_yes_and_then_the_interval_is_asked(bench, tmp_path):
    panel = bench.run(CalibrationPanel, camera={"path": paint(tmp_path, (22, 28), (22, 28))})
    assert "22 and 28" in panel.colours.offer.label.text()
    assert bench.session.camera.scale is None
    assert not panel.view.isVisible()
    press(panel, "Use these labels")
    assert reading(bench) == pytest.approx(RAMP[PIXEL], abs=0.1)
    assert panel.view.blocks[-1].title == "The files"
    fill_in(panel, "Answer: Frame interval", "2,5")
    bench.settle()
    assert bench.session.frame_cache.sequence.times.tolist() == [0, 2.5]
    assert not panel.asking.isVisible()


def test_a_dragged_box_and_typed_labels_calibrate_and_undo(bench, tmp_path):
    panel = bench.run(CalibrationPanel, camera={"path": paint(tmp_path, (22, 28))})
    x, y, width, height = COLORBAR
    drag(panel.canvas.box, (x - 3, y - 3), (x + width + 2, y + height + 2))
    assert bench.session.camera.colorbar == pytest.approx(
        (x - 3, y - 3, width + 6, height + 6), abs=2
    )
    fill_in(panel, "Temperature range, cold end", "32")
    fill_in(panel, "Temperature range, hot end", "38,0")
    assert not panel.outcome.is_lifted
    assert reading(bench) == pytest.approx(RAMP[PIXEL] + 10, abs=0.1)
    assert panel.colours.offer.isVisible(), "the print says otherwise"
    choose(panel, "Unit", "°F")
    assert not panel.outcome.is_lifted, "the old curve is not left in view"
    assert reading(bench) == pytest.approx((RAMP[PIXEL] + 10 - 32) / 1.8, abs=0.1)
    for _ in range(3):
        bench.undo()
    assert not bench.session.camera.given().keys() - {"path"}
    assert panel.colours.form.fields["scale"].fields[0].text() == ""


def test_labels_the_wrong_way_round_are_refused(bench, tmp_path):
    panel = bench.run(
        CalibrationPanel, camera={"path": paint(tmp_path, (22, 28)), "scale": (22, 28)}
    )
    fill_in(panel, "Temperature range, cold end", "30")
    assert "low label first" in bench.errors.pop().remedy
    assert panel.colours.form.fields["scale"].fields[0].text() == "22"


def test_a_tick_and_a_reference_bend_the_curve(bench, tmp_path):
    panel = bench.run(
        CalibrationPanel, camera={"path": paint(tmp_path, (22, 28)), "scale": (22, 28)}
    )
    for title in ("Ticks", "Pick on the bar"):
        press(panel, title)
        bench.settle()
    click(panel.canvas.box, 297, 80)
    type_cell("26,5")
    bench.settle()
    assert bench.session.camera.ticks == (pytest.approx((80, 26.5), abs=1),)
    for title in ("Reference points", "Pick a pixel"):
        press(panel, title)
        bench.settle()
    click(panel.canvas.box, *PIXEL[::-1])
    type_cell("24.8")
    assert reading(bench) == pytest.approx(24.8, abs=0.1)


def test_a_changing_scale_is_read_and_confirmed(bench, tmp_path):
    camera = {"path": paint(tmp_path, (22, 28), (22, 28), (20, 35)), "interval": 1}
    panel = bench.run(CalibrationPanel, camera=camera)
    press(panel, "Read them all")
    bench.settle()
    assert panel.colours.scales.rows() == [(0, 22, 28), (2, 20, 35)]
    assert bench.session.camera.scales is None
    until(panel.colours.accept_scales.height)
    press(panel, "Use these scales")
    assert reading(bench, 2) == pytest.approx(RAMP[PIXEL], abs=0.2)


def test_the_thermocouple_calibrates_the_colours_in_one_step(bench, unfitted):
    panel = bench.show(CalibrationPanel, unfitted)
    assert bench.session.run.agreements[0].bias.value > 0.2  # as simulated
    press(panel, "Calibrate against the thermocouple")
    bench.settle()
    run = bench.session.run
    assert run.agreements[0].bias.value == pytest.approx(0, abs=0.05)
    assert "calibrated_to_contact" in {each.code for each in run.warnings}
    plots = [block for block in panel.view.blocks if isinstance(block, Plot)]
    assert [plot.traces[-1].label for plot in plots] == ["Known points"] * 2


def test_after_the_labels_the_keyboard_is_in_the_field_that_is_asked_for(bench, tmp_path):
    panel = bench.run(CalibrationPanel, camera={"path": paint(tmp_path, (22, 28), (22, 28))})
    panel.colours.accept.setFocus()
    QTest.keyClick(panel.colours.accept, Qt.Key.Key_Space)
    type_cell("7")  # too early
    bench.settle()
    type_cell("5")
    bench.settle()
    assert (bench.session.camera.scale, bench.session.camera.interval) == ((22, 28), 5)


@pytest.mark.parametrize("key", [Qt.Key.Key_Tab, Qt.Key.Key_Backtab])
def test_tab_goes_round_every_field(window, settle, tmp_path, key):
    camera = {"path": paint(tmp_path, (22, 28), (22, 28)), "scale": (22, 28), "ticks": [(120, 25)]}
    window.session.open(Study.parse({"specimen": [{"name": "A", "run": [{"camera": camera}]}]}))
    turn_to(window, "Calibrate")
    panel = window.findChild(CalibrationPanel)
    until(lambda: panel.asking.answers and panel.colours.isVisible())
    settle(window.session)
    start = panel.colours.form.fields["scale"].fields[0]
    start.setFocus()
    visited = []
    while start not in visited and len(visited) < 120:
        QTest.keyClick(QApplication.focusWidget(), key)
        visited.append(QApplication.focusWidget())
    assert visited[-1] is start
    form = panel.colours
    assert {form.contrast, form.ticks.table, panel.asking.answers, panel.slider} <= set(visited)


def test_labels_in_fahrenheit_are_offered_and_used_as_such(bench, tmp_path):
    picture = painting.paint(RAMP, (20, 30), labels=False)
    for text, at in (("86.0°F", (304, 8)), ("68.0°F", (304, 218))):
        makers.printed(picture, text, at, anchor="ra")
    Image.fromarray(picture).save(tmp_path / "a.png")
    panel = bench.run(CalibrationPanel, camera={"path": tmp_path / "a.png"})
    assert "68 and 86 °F" in panel.colours.offer.label.text()
    press(panel, "Use these labels")
    assert reading(bench) == pytest.approx(RAMP[PIXEL], abs=0.1)
    assert panel.colours.contrast.hasFocus()
    assert bench.session.frame_cache.sequence.gain_uncertainty > 0.1
    choose(panel, "Was the camera in a linear mode?", "Yes, linear")
    bench.settle()
    assert bench.session.frame_cache.sequence.gain_uncertainty < 0.03


def test_a_calibration_is_saved_and_used_again(bench, tmp_path):
    picture, saved = paint(tmp_path, (22, 28)) / "a.jpg", tmp_path / "saved.json"
    panel = bench.run(CalibrationPanel, camera={"path": picture, "scale": (22, 28)})
    press(panel, "Save and reuse")
    bench.settle()
    with answering(saved):
        press(panel, "Save this calibration…")
    until(saved.exists)
    fill_in(panel, "Temperature range, cold end", "")
    with answering(saved):
        press(panel, "Choose: Calibration file")
    assert reading(bench) == pytest.approx(RAMP[PIXEL], abs=0.1)


def test_a_lower_emissivity_makes_a_hot_spot_hotter(bench, samples):
    panel = bench.run(CalibrationPanel, camera={"path": samples / "cameras/flir/portrait_mug.jpg"})
    hottest = np.nanmax(bench.session.frame_cache.frame.temperature)
    assert not panel.colours.isVisible()
    fill_in(panel, "Emissivity", "0,6")
    bench.settle()
    assert np.nanmax(panel.thermograph.figure.image) > hottest + 1
