"""Each task from the start page, with only its own steps; and the manual."""

import numpy as np
import pytest
from PySide6.QtCore import Qt, QUrl
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox, QLabel, QLineEdit

from tests.gui.driving import (
    answering,
    choose,
    command,
    drop,
    fill_in,
    find,
    pick_model,
    press,
    turn_to,
    until,
    wait,
)
from thermovision.core.findings import Table
from thermovision.gui.shell.steps import PAGES


def steps(window):
    bar = window.workspace.steps
    return [" ".join(bar.tabText(n).split()) for n in range(bar.count()) if bar.isTabVisible(n)]


def follow(window, settle, text):
    settle(window.session)
    press(window.workspace.guide, text)
    settle(window.session)


@pytest.mark.parametrize(
    ("task", "titles"),
    [
        ("Look at a recording", ["1 Study", "2 Calibrate", "3 Measure", "4 Report"]),
        ("Fit a curve", ["1 Study", "2 Log", "3 Fit", "4 Report"]),
    ],
)
def test_an_example_shows_only_its_steps_and_needs_nothing(window, settle, task, titles):
    press(window, f"Example: {task}")
    settle(window.session)
    assert steps(window) == titles
    assert not any(window.session.checklist.needs.values())
    command(window, "4 Report")
    assert PAGES[window.workspace.stop].title == "Results"
    choose(window, "Task", "All steps")
    assert len(steps(window)) == 6


def test_a_log_is_fitted_by_following_the_guide(window, settle, tmp_path):
    time = np.arange(200.0)
    celsius = 20 + 30 * np.exp(-time / 40) + np.random.default_rng(1).normal(0, 0.01, time.size)
    rows = "".join(f"{t},{c:.3f}\n" for t, c in zip(time, celsius, strict=True))
    (tmp_path / "log.csv").write_text("Time (s),T (°C)\n" + rows, encoding="utf-8")
    with answering(tmp_path / "log.csv"):
        press(window, "Open a log…")
    follow(window, settle, "Next: Fit")
    assert window.workspace.guide.advice.text() == "Choose a model to fit."
    pick_model(window, "exponential cooling")
    follow(window, settle, "Next: Report")
    assert window.session.run.main_fit.values["time_constant"] == pytest.approx(40, rel=0.01)


def test_a_collector_is_rated_with_no_run(window, settle):
    press(window, "New design")
    settle(window.session)
    assert steps(window) == ["1 Study", "2 Analyses", "3 Report"]
    fill_in(window, "Tilt", "30")
    follow(window, settle, "Next: Report")
    assert 0.5 < window.session.results.analyses[0].quantities["eta0"].value < 0.9


def test_a_film_comparison_is_planned_before_any_run(window, settle):
    def interval():
        settle(window.session)
        return (
            next(b for b in window.workspace.view.view.blocks if isinstance(b, Table))
            .rows[0][1]
            .value
        )

    press(window, "Plan runs")
    without = interval()
    press(window, "The heater's temperature is logged")
    assert 0 < interval() < without


def test_the_plan_shows_what_the_studys_own_runs_settle(opened):
    fields = turn_to(opened, "Study", "Plan").form.fields
    logged = fields["heater_temperature"]
    assert (logged.isChecked(), logged.isEnabled(), fields["runs"].isVisible()) == (0, 1, 0)

    study = opened.session.study
    heater = study.contact.heater.changed(temperature=study.contact.channel)
    opened.session.open(study.changed(contact=study.contact.changed(heater=heater)))
    logged = turn_to(opened, "Study", "Plan").form.fields["heater_temperature"]
    until(logged.isChecked)
    assert not logged.isEnabled()


def test_help_opens_the_manual_and_follows_its_links(window):
    command(window, "Keyboard shortcuts")
    manual = window.menus.manual
    assert (manual.text.path.name, manual.isVisible()) == ("window.md", True)
    assert manual.text.verticalScrollBar().value() > 0
    manual.text.anchorClicked.emit(QUrl("first-study.md"))
    assert manual.text.path.name == "first-study.md"
    manual.search.setText("Ångström")
    assert manual.text.textCursor().selectedText() == "Ångström"
    manual.close()


def test_tab_goes_round_every_page(opened, settle):
    opened.session.apply("Shorten", lambda study: study.changed(specimen=study.specimen[:1]))
    for stop, page in PAGES.items():
        if page.title == "Preview":  # it draws the whole PDF
            continue
        opened.workspace.go(stop)
        settle(opened.session)
        wait(20)
        opened.workspace.steps.setFocus()
        seen = []
        while (focused := QApplication.focusWidget()) not in seen[:1] and len(seen) < 400:
            seen.append(focused)
            QTest.keyClick(focused, Qt.Key.Key_Tab)
        assert focused is seen[0], f"Tab is trapped on {page.title}"
        controls = opened.workspace.view.findChildren(QLineEdit)
        usable = {c for c in controls if c.isVisible() and c.isEnabled() and not c.isReadOnly()}
        assert {opened.workspace.guide.button, *usable} <= set(seen), page.title


def test_a_logged_heater_does_not_make_a_curve_the_film_rigs(window, settle, tmp_path):
    rows = "".join(f"{t},{20 + np.log1p(max(t - 10, 0)):.3f},{5 * (t >= 10)}\n" for t in range(99))
    (tmp_path / "log.csv").write_text("Time (s),T (°C),P (W)\n" + rows, encoding="utf-8")
    with answering(tmp_path / "log.csv"):
        press(window, "Open a log…")
    follow(window, settle, "Next: Fit")
    assert window.workspace.guide.advice.text() == "Choose a model to fit."
    assert window.session.contact.heater.power == "P"


@pytest.mark.parametrize("heading", ["Q", "Q (W)"])
def test_a_collectors_log_is_rated_by_following_the_guide(window, settle, tmp_path, heading):
    """2 m² with η₀ = 0.7 and a₁ = 4 W/(m²·K), in air at 20 °C, with 0.1 kg/s of water."""
    time = 60.0 * np.arange(200)
    sun, inlet = 800 + 150 * np.sin(time / 700), 45 + 25 * np.sin(time / 1900)
    heat = 2 * (0.7 * sun - 4 * (inlet - 20)) / (1 + 2 * 4 / (2 * 0.1 * 4180))
    heat += np.random.default_rng(1).normal(0, 1, time.size)
    table, header = np.c_[time, heat, sun, inlet], f"Time (s),{heading},Sun,Feed"
    np.savetxt(tmp_path / "log.csv", table, "%.3f", ",", header=header, comments="")
    with answering(tmp_path / "log.csv"):
        press(window, "Open a test log…")
    settle(window.session)
    assert not window.session.contact.heater
    choose(window, "Channel", "Q")
    follow(window, settle, "Go to Fit")
    for name, text in {"Gross area": "2", "Air temperature": "20", "Flow": "0.1"}.items():
        fill_in(window, name, text)
    settle(window.session)
    panel = window.workspace.view
    shown = [each.text() for each in panel.findChildren(QLabel) if each.isVisible()]
    assert "The preview needs the irradiance and inlet temperature." in shown
    follow(window, settle, "Go to the field")
    field = find(window, QComboBox, "Irradiance")
    until(lambda: window.focusWidget() is field)
    assert not field.visibleRegion().isEmpty()
    choose(window, "Irradiance", "Sun")
    choose(window, "Inlet temperature", "Feed")
    settle(window.session)
    assert not window.session.run.errors
    values = window.session.run.main_fit.values
    assert (values["eta0"], values["a1"]) == pytest.approx((0.7, 4), rel=0.01)
    points, _ = panel.curve.figure.traces
    assert points.y == pytest.approx(heat, abs=1e-3)


def test_a_study_does_not_open_where_the_last_was_left(window, settle, tmp_path):
    for name, shape in {"still": (24, 32), "clip": (5, 24, 32)}.items():
        np.save(tmp_path / f"{name}.npy", np.random.default_rng(1).normal(25, 1, shape))
    drop(window, tmp_path / "still.npy")
    settle(window.session)
    charts = window.workspace.view.tabs
    assert charts.tabText(charts.currentIndex()) == "Histogram"
    turn_to(window, "Report", "Charts")
    command(window, "Close")
    drop(window, tmp_path / "clip.npy")
    settle(window.session)
    assert charts.tabText(charts.currentIndex()) == "Against time"
    turn_to(window, "Report")
    assert PAGES[window.workspace.stop].title == "Results"


def test_a_recordings_charts_say_what_they_show(window, settle):
    press(window, "Example: Look at a recording")
    settle(window.session)
    assert window.workspace.view.chart.figure.y_label == "Mean temperature (°C)"
    sensors = turn_to(window, "Report", "Charts").sensors
    until(sensors.count)
    assert [sensors.item(n).text() for n in range(2)] == ["Camera (bubble)", "sound"]
