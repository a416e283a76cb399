"""The viewer, its regions and the chart, on frames whose temperatures are known by formula."""

import re
from unittest.mock import patch

import cv2
import numpy as np
import pandas
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel

from tests.gui.driving import (
    LEFT,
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
from thermovision.measure.regions import Region
from thermovision.report.painting import ISOTHERM, TOO_COLD, TOO_HOT, UNKNOWN
from thermovision.study.document import Study
from thermovision.study.storage import load_study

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
    for step in (1, 0):  # a pointer that is already there would not move
        wait(15)
        QTest.mouseMove(*spot(page.viewer.canvas.box, x + step, y))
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
    choose(page, "Playback speed", "100×")
    with qtbot.waitSignal(page.session.frame_cache.moved):
        press(page, "Play")
    until(lambda: not page.viewer.transport.play.isChecked())
    assert page.session.frame_cache.index == 9


def test_levels_and_isotherm_change_only_what_is_seen_and_are_saved(page, window, settle):
    viewer, run = page.viewer, page.session.run
    press(page, "Display settings")
    for name, text in {
        "Levels, low": 30,
        "Levels, high": 40,
        "Isotherm, from": 32.9,
        "Isotherm, to": 33.1,
    }.items():
        fill_in(page, name, str(text))
    choose(page, "Palette", "Viridis")
    viewer.form.window().close()
    assert colour(viewer.canvas, 28, 20).getRgb()[:3] == tuple(palette("viridis")[-1])
    assert colour(viewer.canvas, 31, 0).name() == UNKNOWN
    assert colour(viewer.canvas, 4, 8).name() == ISOTHERM != colour(viewer.canvas, 5, 8).name()
    settle(page.session)
    assert page.session.run is run
    command(window, "Save")
    saved = load_study(page.session.path).display
    assert (saved.palette, saved.levels, saved.isotherm) == ("viridis", (30, 40), (32.9, 33.1))


def test_dragging_the_colour_bar_is_one_edit(page):
    bar, before = page.viewer.bar, page.viewer.picture.levels
    middle = bar.height() // 2 + 9  # the unit stands above the bar
    QTest.mousePress(bar, LEFT, pos=QPoint(30, 40))
    for y in (60, 80, middle):
        QTest.mouseMove(bar, QPoint(30, y))
    QTest.mouseRelease(bar, LEFT, pos=QPoint(30, middle))
    assert page.session.history.count() == 1
    assert page.session.study.display.levels == pytest.approx((before[0], np.mean(before)), abs=0.3)


def row(page):
    return [page.regions.table.topLevelItem(0).text(place) for place in range(7)]


def test_delta_mode_changes_picture_table_chart_and_export_together(page, window, tmp_path, settle):
    page.viewer.change_display("levels", (30, 40))
    press(page, "ΔT since frame")
    fill_in(page, "Baseline frame", "2")
    settle(page.session)
    assert reading(page, 4, 8) == "7.00 K at 4, 8"
    assert page.viewer.picture.levels[0] < 7 < page.viewer.picture.levels[1]
    assert row(page)[:4] == ["frame", "7.00", "7.00", "7.00"]
    assert page.regions.table.table.headings[1] == page.chart.figure.y_label == "Mean ΔT (K)"
    with answering(tmp_path / "out.csv"):
        command(window, "This run's measurements")
    settle(page.session)
    table = pandas.read_csv(tmp_path / "out.csv")
    assert table["frame.mean"].tolist() == pytest.approx(np.arange(10) - 2)
    assert "mean, min, max, std in K" in table["notes"][0]
    assert "ΔT" in table["notes"][1]
    press(page, "ΔT since frame")
    settle(page.session)
    assert (reading(page, 4, 8), page.viewer.picture.levels) == ("33.00 °C at 4, 8", (30, 40))


def test_fahrenheit_is_shown_everywhere_and_the_study_keeps_celsius(page, settle):
    page.session.edit("", "camera", regions=[{"name": "a", "rect": (4, 8, 3, 1)}], pixel_size=0.002)
    press(page, "Display settings")
    choose(page, "Unit", "°F")
    fill_in(page, "Levels, low", "86")
    fill_in(page, "Levels, high", "104")
    page.viewer.form.window().close()
    assert page.session.study.display.levels == pytest.approx((30, 40))
    assert reading(page, 4, 8) == "91.40 °F at 4, 8"
    expected = ["a", "92.30", "91.40", "93.20", f"{1.8 * np.std([0, 0.5, 1]):.2f}", "12", "0.0"]
    assert row(page) == expected  # at once, from the picture
    settle(page.session)
    assert row(page) == expected
    assert page.chart.figure.traces[-1].y[-1] == pytest.approx(92.3)


def test_a_turned_picture_keeps_regions_markers_and_readings_on_their_pixels(page):
    viewer, canvas = page.viewer, page.viewer.canvas
    press(page, "Display settings")
    choose(page, "Rotation", "90° clockwise")
    press(page, "Flip top to bottom")
    press(page, "Mark the maximum and the minimum")
    viewer.form.window().close()
    wait(20)
    # A stored (x, y) is now shown at (23 − y, 31 − x).
    assert reading(page, 15, 27) == "33.00 °C at 4, 8"
    assert colour(canvas, 23, 0).name() == UNKNOWN
    assert re.findall(r"M\w+ \S+ °C", viewer.key.text()) == ["Max 50.25 °C", "Min 29.00 °C"]
    assert [colour(canvas, *corner).name() for corner in ((0, 0), (23, 31))] == [TOO_HOT, TOO_COLD]
    draw(page, "rect", (15, 27), (10, 20))
    QTest.keyClick(canvas, Qt.Key.Key_Up)
    assert page.session.camera.regions[0].rect == (5, 8, 8, 6)


def test_the_histogram_counts_the_frame_or_the_selected_region(page):
    turn_to(page.window(), "Histogram")
    (bars,) = page.histogram.view.figure.traces
    assert bars.y.sum() == 24 * 32 - 1
    draw(page, "rect", (4, 4), (10, 8))
    (bars,) = page.histogram.view.figure.traces
    half = (bars.x[1] - bars.x[0]) / 2
    expected = np.histogram(FRAMES[9, 4:9, 4:11], np.append(bars.x - half, bars.x[-1] + half))[0]
    assert bars.y.tolist() == expected.tolist()


def test_a_lines_profile_is_plotted_against_time(page, settle):
    page.session.edit(
        "", "camera", regions=[{"name": "a", "line": (2, 4, 12, 4)}], pixel_size=0.002
    )
    turn_to(page.window(), "Line profile")
    (trace,) = page.profile.view.figure.traces
    assert (trace.x[-1], trace.y.tolist()) == (20, FRAMES[9, 4, 2:13].tolist())
    turn_to(page.window(), "Profile against time")
    settle(page.session)
    chart = page.profile_in_time.view
    np.testing.assert_array_equal(chart.figure.surface.values, FRAMES[:, 4, 2:13].T)
    choose(page, "Time axis", "√t")
    wait(20)
    click(chart.box, np.sqrt(8), 10)
    assert page.session.frame_cache.index == 4


def export_dialog(page):
    press(page, "Export a figure")
    dialog = QApplication.activeModalWidget()
    until(lambda: not dialog.jobs.active)
    assert not dialog.preview.pixmap().isNull()
    return dialog


def save(dialog, path):
    with patch("thermovision.gui.widgets.export.choose_output", return_value=path):
        press(dialog, "Save…")
    until(lambda: not QApplication.activeModalWidget())


def test_an_exported_figure_is_the_view_and_the_command_lines(page, tmp_path, settle, run):
    page.session.edit(
        "",
        "camera",
        regions=[{"name": "a", "circle": (9, 9, 4)}],
        pixel_size=0.002,
        baseline_frame=1,
    )
    for key, value in {"levels": (0, 10), "isotherm": (7, 9), "rotation": 90}.items():
        page.viewer.change_display(key, value)
    settle(page.session)
    page.viewer.canvas.select(0)
    dialog = export_dialog(page)
    choose(dialog, "Size", "two columns")
    fill_in(dialog, "Font size", "10")
    save(dialog, tmp_path / "window.svg")
    flags = "--frame 9 --region a=circle:9,9,4 --pixel-size 0.002 --baseline-frame 1 --range 0 10"
    flags += " --isotherm 7 9 --rotate 90 --width 0.175 --font-size 10 --interval 2"
    run("convert", tmp_path / "one.npy", *flags.split(), "-o", tmp_path / "command.svg")
    assert (tmp_path / "window.svg").read_bytes() == (tmp_path / "command.svg").read_bytes()
    # Qt knows no clipping, and once painted each clip path as a black rectangle.
    drawn = QImage(str(tmp_path / "window.svg"))
    assert drawn.pixelColor(drawn.width() // 3, drawn.height() // 2).value() > 50


def test_the_dialog_makes_a_strip_a_video_and_a_copy(page, tmp_path):
    dialog = export_dialog(page)
    choose(dialog, "Export", "strip")
    fill_in(dialog, "Frames", "1, 99")
    until(dialog.notice.isVisible)
    fill_in(dialog, "Frames", "1, 5")
    save(dialog, tmp_path / "strip.svg")
    assert re.findall("t = \\d+ s", (tmp_path / "strip.svg").read_text("utf-8")) == [
        "t = 2 s",
        "t = 10 s",
    ]
    dialog = export_dialog(page)
    fill_in(dialog, "Resolution", "100")
    choose(dialog, "Export", "video")
    fill_in(dialog, "Speed", "20")
    save(dialog, tmp_path / "video.mp4")
    video = cv2.VideoCapture(str(tmp_path / "video.mp4"))
    assert (video.get(cv2.CAP_PROP_FRAME_COUNT), round(video.get(cv2.CAP_PROP_FPS))) == (30, 30)
    press(export_dialog(page), "Copy to clipboard")
    until(lambda: not QApplication.activeModalWidget())
    assert QApplication.clipboard().image().width() == round(100 * 85 / 25.4)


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
    at_once = page.regions.table.topLevelItem(0).text(1)
    settle(session)
    assert page.chart.figure.traces[-1].y == pytest.approx(FRAMES[:, 12, 14])
    assert at_once == page.regions.table.topLevelItem(0).text(1) == "39.00"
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
    expected = run("measure", tmp_path / "one.npy", "--interval", 2, "--notes").stdout
    assert (tmp_path / "out.csv").read_text(encoding="utf-8-sig") == expected


def test_an_exported_table_marks_the_frame_that_was_dropped_as_clipped(window, tmp_path, settle):
    for number, shade in enumerate((100, 110, 255, 130)):
        shades = np.minimum(shade + np.indices((48, 64))[1] // 4, 255)
        cv2.imwrite(tmp_path / f"IR{number}.png", palette("iron")[shades][..., ::-1])
    camera = {"path": tmp_path, "palette": "iron", "scale": (20, 30), "interval": 1}
    window.session.open(Study.parse({"specimen": [{"name": "A", "run": [{"camera": camera}]}]}))
    settle(window.session)
    with answering(tmp_path / "out.csv"):
        command(window, "This run's measurements")
    settle(window.session)
    table = pandas.read_csv(tmp_path / "out.csv")
    assert table["frame.dropped"].tolist() == [0, 0, 1, 0]
    assert "°C" in table["notes"][0]


def test_a_readers_crash_is_a_message(page, window, monkeypatch, settle):
    monkeypatch.setattr(type(page.session.frame_cache.sequence), "frame", lambda *_: 1 / 0)
    command(window, "Previous frame")
    settle(page.session)
    assert any("ZeroDivisionError" in label.text() for label in page.findChildren(QLabel))


def test_dragging_shifts_the_camera_and_sets_the_fit_window(opened, settle):
    session, page = opened.session, turn_to(opened, "Compare", "Overlay")
    wait(50)
    found, grip = session.run.alignment.offset.value, page.grip.pos()
    drag(page.chart.box, (grip.x(), grip.y()), (grip.x() + 50, grip.y()))
    assert session.camera.offset == pytest.approx(found + 50, abs=1.5)
    press(page, "Align automatically")
    page = turn_to(opened, "Fit", "residuals")
    settle(session)
    drag(page.chart.box, (page.chart.span.getRegion()[1], 24), (300, 24))
    settle(session)
    curve = session.run.fits["contact"].curves[0]
    assert curve.time[curve.used][-1] == pytest.approx(300, abs=2)
    assert session.run.alignment.offset.value == found
