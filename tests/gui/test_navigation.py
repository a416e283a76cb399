"""The window shows what an edit changes, and leads from a warning to its field."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog, QLineEdit

from tests.gui.driving import choose, command, drop, fill_in, find, press, turn_to, until, wait
from thermovision.core.asides import without_flags
from thermovision.core.diagnostics import Diagnostic, about
from thermovision.gui.shell.steps import PAGES, stop_of
from thermovision.gui.widgets.dialogs import show_warnings
from thermovision.gui.widgets.warnings import WarningsLabel
from thermovision.study.document import Study

RIG = {"name": "step.plane", "values": {"density": 1000, "distance": 0.004, "power": 400}}


@pytest.fixture
def three_runs(window, settle):
    """The last has a distance of its own."""
    own = {"model": {"values": {"distance": 0.009}}}
    specimens = [{"name": "A", "run": [{}, {}]}, {"name": "B", "run": [own]}]
    window.session.open(Study.parse({"model": RIG, "specimen": specimens}))
    turn_to(window, "Fit")
    settle(window.session)
    return window


def distances(window):
    return [setup.model.values["distance"] for setup in window.session.study.setups()]


def page(window):
    return PAGES[window.workspace.stop].title


def focus():
    return QApplication.focusWidget() and QApplication.focusWidget().accessibleName()


def test_an_edit_for_all_runs_names_those_that_it_left_out(three_runs):
    notice = three_runs.workspace.shortfall
    fill_in(three_runs, "Density", "1200")
    assert not notice.isVisible(), "a run's own distance has nothing to do with its density"
    fill_in(three_runs, "Sensor distance", "5")
    assert distances(three_runs) == [0.005, 0.005, 0.009]
    assert "B, Run 1" in notice.label.text()
    press(notice, "Change them too")
    assert distances(three_runs) == [0.005] * 3
    assert not notice.isVisible()


def test_the_reach_is_offered_only_where_it_governs(three_runs):
    reach = three_runs.workspace.reach
    assert reach.choice.isVisible()
    turn_to(three_runs, "Study")
    assert not reach.isVisible()
    choose(three_runs, "Task", "All steps")
    turn_to(three_runs, "Compare", "Overlay")
    assert (reach.choice.isVisible(), reach.fixed.isVisible()) == (False, True)


def test_a_runs_own_file_is_never_said_to_be_for_all_runs(opened, settle):
    view = turn_to(opened, "Compare", "Log")
    settle(opened.session)
    assert opened.workspace.reach.choice.isVisible()
    view.file.fields["path"].setFocus()
    assert opened.workspace.reach.fixed.isVisible()


def test_undo_and_redo_show_the_page_that_they_change(three_runs):
    fill_in(three_runs, "Density", "1200")
    turn_to(three_runs, "Study")
    fill_in(three_runs, "Title of the study", "Renamed")
    turn_to(three_runs, "Report")
    seen = []
    for name in ("Undo", "Undo", "Redo", "Redo"):
        command(three_runs, name)
        seen.append(page(three_runs))
    assert seen == ["Details", "Model", "Model", "Details"]


@pytest.mark.parametrize(
    ("setting", "title"),
    [
        ("camera.interval", "Calibration"),
        ("scale", "Calibration"),
        ("camera.offset", "Overlay"),
        ("camera.pixel_size", "Regions"),
        ("contact.heater.power", "Log"),
        ("model.tolerances.radius", "Model"),
        ("distance", "Model"),
        ("film.heat_capacity", "Details"),
        ("mounting", "Details"),
    ],
)
def test_each_setting_has_its_page(setting, title):
    assert PAGES[stop_of(setting)].title == title


def test_a_warning_leads_to_its_run_and_into_a_closed_fold(three_runs):
    turn_to(three_runs, "Study")
    label = WarningsLabel()
    label.say([Diagnostic("<b>Wild</b> points.", subject="B, Run 1", setting="model.loss")])
    assert "&lt;b&gt;Wild" in label.text()
    label.linkActivated.emit("0")
    until(lambda: focus() == "Method")
    assert (page(three_runs), three_runs.session.place) == ("Model", (1, 0))


def test_the_list_of_warnings_leads_to_a_field_by_keyboard(three_runs):
    turn_to(three_runs, "Study")
    warning = Diagnostic("It is low.", setting="model.values.density")
    show_warnings(three_runs, "Warnings", [warning])
    dialog = three_runs.findChild(QDialog)
    until(dialog.isActiveWindow)
    label = dialog.findChild(WarningsLabel)
    label.clearFocus()
    label.setFocus(Qt.FocusReason.TabFocusReason)
    QTest.keyClick(label, Qt.Key.Key_Return)
    field = find(three_runs, QLineEdit, "Density")
    until(lambda: three_runs.focusWidget() is field)


def test_a_warning_keeps_its_meaning_without_its_flags():
    text = "Give date_order (--date-order dmy), or draft it (`thermovision calibrate`) (in K)."
    shown = without_flags(Diagnostic(text, "dates", setting="contact.date_order"))
    assert shown == "Give date order, or draft it (in K)."
    assert (shown.code, shown.setting) == ("dates", "contact.date_order")
    assert without_flags("Give the size: frame_size (--frame-size 4).") == "Give the size."
    assert without_flags("Give the pixel size (pixel_size).") == "Give the pixel size."


def test_a_specimens_name_is_not_taken_for_a_key():
    (warning,) = about("EVA (batch_two)", ["Give the pixel size (pixel_size)."])
    assert without_flags(warning) == "EVA (batch_two): Give the pixel size."


def test_a_question_in_place_of_a_chart_leads_to_its_field(window, settle, tmp_path):
    np.save(tmp_path / "a.npy", np.float32(20 + np.indices((4, 8, 8)).sum(axis=0)))
    drop(window, tmp_path / "a.npy")
    settle(window.session)
    press(window.workspace.view, "Go to the setting")
    until(lambda: focus() == "Answer: Frame interval")


def test_the_keyboards_place_is_ringed(three_runs):
    view = three_runs.workspace.view
    view.form.rows["density"].tolerance.setFocus()
    QTest.keyClick(QApplication.focusWidget(), Qt.Key.Key_Tab)
    ring, box = three_runs.focus_ring, view.form.rows["density"].fit
    until(ring.isVisible)
    assert ring.geometry().contains(box.mapTo(three_runs, box.rect().center()))


def test_the_keyboard_goes_from_one_answer_to_the_next_step(window, settle, tmp_path):
    rows = "".join(f"{t},{0.01 * t}\n" for t in range(20))
    (tmp_path / "log.csv").write_text("Time (s),U (mV)\n" + rows, encoding="utf-8")
    run = {"contact": {"path": tmp_path / "log.csv", "sensor": "K"}}
    window.session.open(
        Study.parse({"model": {"name": "step.plane"}, "specimen": [{"name": "A", "run": [run]}]})
    )
    settle(window.session)
    until(lambda: "Cold junction" in (focus() or ""))
    fill_in(window, "Answer: Cold junction", "23")
    until(window.workspace.guide.button.hasFocus)
    QTest.keyClick(window.workspace.guide.button, Qt.Key.Key_Space)
    settle(window.session)
    wait(400)
    assert (page(window), focus()) == ("Model", "Density")
