"""The viewer, its regions and the chart, on frames whose temperatures are known by formula."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel

from tests.gui.driving import (
    answering,
    choose,
    click,
    command,
    drag,
    drop,
    fill_in,
    press,
    spot,
    turn_to,
    until,
    wait,
)
from thermovision.calibration.palettes import palette
from thermovision.gui.viewer import shapes
from thermovision.gui.viewer.canvas import UNKNOWN
from thermovision.measure.regions import Region

FRAME, Y, X = np.indices((10, 24, 32))
FRAMES = (20 + FRAME + 0.5 * X + 0.25 * Y).astype(np.float32)
FRAMES[:, 0, 31] = np.nan
STUDY = """format = 1
[camera]
interval = 2
[[specimen]]
name = "<b>A&B</b>"
run = [{ camera.path = "one.npy" }, { camera.path = "two.npy" }]
"""


@pytest.fixture
def page(window, tmp_path, settle):
    np.save(tmp_path / "one.npy", FRAMES)
    np.save(tmp_path / "two.npy", FRAMES + 3)
    (tmp_path / "study.toml").write_text(STUDY)
    drop(window, tmp_path)
    settle(window.session)
    return window.workspace.view


def reading(page, x, y):
    wait(15)
    QTest.mouseMove(*spot(page.viewer.canvas.box, x, y))
    return page.viewer.reading.text()


def colour(canvas, x, y):
    view, point = spot(canvas.box, x, y)
    return view.grab().toImage().pixelColor(point * view.devicePixelRatio())


def draw(page, tool, start, end):
    page.viewer.tools.buttons[tool].click()
    drag(page.viewer.canvas.box, start, end)


def test_the_pointer_reads_the_frame_that_slider_and_chart_choose(page, settle):
    assert reading(page, 4, 8) == "33.00 °C at 4, 8"  # it opens on the warmest frame
    QTest.keyClick(page.viewer.transport.slider, Qt.Key.Key_Home)
    settle(page.session)
    assert page.viewer.reading.text() == "24.00 °C at 4, 8"
    assert page.chart.cursor_line.value() == 0
    drag(page.chart.box, (0, 35), (10.3, 35))
    settle(page.session)
    assert (page.viewer.transport.slider.value(), page.chart.cursor_line.value()) == (5, 10)
    assert reading(page, 31, 0) == "Unknown at 31, 0"


def test_playing_ends_at_the_last_frame(page, qtbot):
    choose(page, "Speed of play", "100×")
    with qtbot.waitSignal(page.session.frame_cache.moved):
        press(page, "Play")
    until(lambda: not page.viewer.transport.play.isChecked())
    assert page.session.frame_cache.index == 9


def test_levels_isotherm_and_baseline_change_only_what_is_seen(page, settle):
    viewer, edit = page.viewer, page.viewer.form.edited.emit
    edit("levels", (30, 40))
    assert colour(viewer.canvas, 28, 20).getRgb()[:3] == tuple(palette("iron")[-1])
    assert colour(viewer.canvas, 31, 0).name() == UNKNOWN
    edit("isotherm", (32.9, 33.1))
    assert colour(viewer.canvas, 4, 8).green() > 150 > colour(viewer.canvas, 5, 8).green()
    edit("baseline", 2)
    settle(page.session)
    assert reading(page, 4, 8) == "7.00 K at 4, 8"
    assert page.session.history.isClean()


def test_another_run_shows_beside_on_the_same_levels(page, settle):
    choose(page, "Second picture", "Run 2")
    settle(page.session)
    assert colour(page.viewer.beside.canvas, 10, 12) == colour(page.viewer.canvas, 16, 12)


def test_a_region_is_drawn_moved_resized_named_and_undone(page, window, settle):
    session, box = page.session, page.viewer.canvas.box
    draw(page, "rect", (4, 4), (10, 8))
    drag(box, (7, 6), (12, 10))
    drag(box, (15.5, 12.5), (19.5, 16.5))
    fill_in(page, "Name", "<i>hot</i>")
    assert session.camera.regions == (Region(name="<i>hot</i>", rect=(9, 8, 11, 9)),)
    at_once = page.regions.list.topLevelItem(0).text(1)
    settle(session)
    assert page.chart.figure.traces[-1].y == pytest.approx(FRAMES[:, 12, 14])
    assert at_once == page.regions.list.topLevelItem(0).text(1) == "39.00"
    for _ in range(3):
        command(window, "Undo")
    assert session.camera.regions == (Region(name="box", rect=(4, 4, 7, 5)),)
    command(window, "Redo")
    assert session.camera.regions[0].rect == (9, 8, 7, 5)


def test_regions_need_no_mouse(page):
    canvas = page.viewer.canvas
    page.viewer.tools.buttons["point"].click()
    for key in (Qt.Key.Key_Return, Qt.Key.Key_Right, Qt.Key.Key_Up):
        QTest.keyClick(canvas, key)
    assert page.session.camera.regions[0].point == (17, 11)
    fill_in(page, "Shape", "3, 4")
    with answering("OK"):
        fill_in(page, "Shape", "3")
    assert page.session.camera.regions[0].point == (3, 4)
    QTest.keyClick(canvas, Qt.Key.Key_Delete)
    assert not page.session.camera.regions


def test_a_polygon_closes_on_its_first_corner(page):
    page.viewer.tools.buttons["polygon"].click()
    for corner in [(2, 2), (20, 3), (10, 15), (2, 2)]:
        click(page.viewer.canvas.box, *corner)
    assert page.session.camera.regions[0].polygon == ((2, 2), (20, 3), (10, 15))


def test_a_region_for_one_run_can_be_copied_to_all(page, window):
    choose(window, "Edits apply to", "This run")
    draw(page, "circle", (10, 10), (14, 10))
    assert [len(setup.camera.regions) for setup in page.session.study.setups()] == [1, 0]
    press(page, "Copy to all runs")
    assert [len(setup.camera.regions) for setup in page.session.study.setups()] == [1, 1]


@pytest.mark.parametrize("kind", ["line", "rect", "circle", "ellipse", "ring", "polygon"])
def test_no_drag_of_a_handle_breaks_a_shape(kind):
    region = shapes.drawn("a", kind, 10 + 10j, 16 + 14j)
    for handle, home in enumerate(shapes.handles(region)):
        assert shapes.handles(shapes.reshaped(region, handle, home)) == shapes.handles(region)
        for place in (10 + 10j, 0j, 16.5 + 10j, 30 + 20j):
            assert shapes.reshaped(region, handle, place).mask((24, 32)).any()


def test_exports_are_the_command_lines(page, window, tmp_path, settle, run):
    with answering(tmp_path / "out.npy", tmp_path / "out"):
        command(window, "All frames")
        command(window, "This run's measurements")
    settle(page.session)
    np.testing.assert_array_equal(np.load(tmp_path / "out.npy"), FRAMES)
    expected = run("measure", tmp_path / "one.npy", "--interval", 2).stdout
    assert (tmp_path / "out.csv").read_text(encoding="utf-8-sig") == expected


def test_a_readers_crash_is_a_message(page, window, monkeypatch, settle):
    monkeypatch.setattr(type(page.session.frame_cache.sequence), "frame", lambda *_: 1 / 0)
    command(window, "Frame before")
    settle(page.session)
    assert any("ZeroDivisionError" in label.text() for label in page.findChildren(QLabel))


def test_dragging_shifts_the_camera_and_sets_the_fit_window(opened, settle):
    session, page = opened.session, turn_to(opened, "Compare", "Overlay")
    wait(50)
    found, grip = session.run.alignment.offset.value, page.grip.pos()
    drag(page.chart.box, (grip.x(), grip.y()), (grip.x() + 50, grip.y()))
    assert session.camera.offset == pytest.approx(found + 50, abs=1.5)
    press(page, "Find it from the signals")
    page = turn_to(opened, "Fit", "residuals")
    settle(session)
    drag(page.chart.box, (page.chart.span.getRegion()[1], 24), (300, 24))
    settle(session)
    curve = session.run.fits["contact"].curves[0]
    assert curve.time[curve.used][-1] == pytest.approx(300, abs=2)
    assert session.run.alignment.offset.value == found
