"""From an empty window to a PDF, as a new user goes: by the guide's button and the fields."""

import json
import re
import shutil

import numpy as np
import pytest
from pypdf import PdfReader
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractButton, QAbstractSlider, QComboBox, QLabel, QLineEdit

from tests.gui.driving import (
    answering,
    choose,
    command,
    drag,
    drop,
    fill_in,
    press,
    turn_to,
    wait,
)
from thermovision.gui.shell.steps import PAGES
from thermovision.study.example import Campaign, write_example


def export(window, settle, *paths):
    for path in paths:
        with answering(path):
            press(window, "Export the report…")
        settle(window.session)


def test_a_bare_folder_becomes_the_command_lines_report(window, tmp_path, settle, run):
    folder, session = tmp_path / "měření", window.session
    films = {"Clear EVA": Campaign().films["Clear EVA"]}
    write_example(folder, Campaign(films=films, repeats=1, frames=30, interval=15)).unlink()

    def follow(text):
        settle(session)
        press(window.workspace.guide, text)
        settle(session)
        wait(20)

    with answering("Create the study"):
        drop(window, folder)
    settle(session)
    assert "film on “Clear EVA”" in window.workspace.guide.advice.text()
    fill_in(window, "Film thickness: Clear EVA", "0,45")
    fill_in(window, "Volumetric heat capacity: Clear EVA", "2")
    follow("Go to Calibrate")
    fill_in(window, "Temperature range, cold end", "22")
    fill_in(window, "Temperature range, hot end", "28")
    settle(session)
    fill_in(window, "Answer: Frame interval", "15")
    follow("Go to Measure")
    press(window, "Circle: drag from its centre")
    drag(window.workspace.view.viewer.canvas.box, (140, 118), (156, 118))
    follow("Go to Compare")
    choose(window, "Sensor", "K-type thermocouple")
    settle(session)
    fill_in(window, "Cold junction", "23")
    follow("Go to Fit")
    for name, text in {
        "Density": "1182",
        "Specimen radius": "15",
        "Backing thickness": "15",
        "Sensor distance": "6",
    }.items():
        fill_in(window, name, text)
    follow("Next: Report")
    export(window, settle, tmp_path / "typical.json")
    choose(
        turn_to(window, "Report", "Assumptions"), "Values that the study does not state", "Exact"
    )
    turn_to(window, "Report", "Results")
    settle(session)
    export(window, settle, tmp_path / "report.pdf", tmp_path / "window.json")
    with answering(folder / "study.toml"):
        command(window, "Save")

    assert run("report", folder / "study.toml", "-o", tmp_path / "terminal.json").exit_code == 0
    ours, theirs = (
        json.loads((tmp_path / name).read_bytes())["specimens"]
        for name in ("window.json", "terminal.json")
    )
    assert ours == theirs
    truth = json.loads((folder / "truth.json").read_bytes())
    assert ours[0]["contact"]["conductivity"]["value"] == pytest.approx(0.193, rel=0.01)
    resistance = truth["specimens"]["Clear EVA"]["film_resistance"]
    assert ours[1]["film_resistance"]["value"] == pytest.approx(resistance, rel=0.02)
    typical = json.loads((tmp_path / "typical.json").read_bytes())["specimens"][1]
    found = typical["film_resistance"]
    assert abs(found["value"] - resistance) < found["uncertainty"]
    shown = " ".join(label.text() for label in window.workspace.view.findChildren(QLabel))
    digits = re.search(r"\(([\d.]+) ± [\d.]+\) × 10⁻³ m²·K/W", shown)[1]
    assert float(digits) == round(1e3 * ours[1]["film_resistance"]["value"], len(digits) - 2)
    assert "Clear EVA" in PdfReader(tmp_path / "report.pdf").pages[0].extract_text()


def test_the_film_campaign_meets_its_truth(window, samples, tmp_path, settle):
    """Simulated by finite volumes, independently of the models that are fitted."""
    folder = samples / "film-campaign"
    drop(window, folder)
    turn_to(window, "Report")
    settle(window.session)
    export(window, settle, tmp_path / "report.json")
    specimens = json.loads((tmp_path / "report.json").read_bytes())["specimens"]
    truth = json.loads((folder / "truth.json").read_bytes())
    assert [specimen["name"] for specimen in specimens] == list(truth["specimens"])
    for sensor, tolerance in (("contact", 0.01), ("camera", 0.03)):
        for name in ("conductivity", "specific_heat"):
            assert specimens[0][sensor][name]["value"] == pytest.approx(truth[name], rel=tolerance)
    for found, true in zip(specimens, truth["specimens"].values(), strict=True):
        offsets = [run["offset"]["value"] for run in found["runs"]]
        assert offsets == pytest.approx([run["offset"] for run in true["runs"]], abs=1)
        resistance = (found["film_resistance"] or {"value": 0})["value"]
        assert resistance == pytest.approx(true["film_resistance"], rel=0.1)


@pytest.mark.parametrize("has_runs", [True, False])
def test_every_page_fits_a_small_screen_and_names_its_controls(window, example, settle, has_runs):
    if has_runs:
        drop(window, example)
        window.session.apply("Shorten", lambda study: study.changed(specimen=study.specimen[:1]))
    else:
        command(window, "New study")
    for stop in list(PAGES)[:-1]:  # the last draws the whole PDF
        window.workspace.go(stop)
        settle(window.session)
        wait(20)
        assert window.minimumSizeHint().width() <= 1366
        assert window.minimumSizeHint().height() <= 700
        for kind in (QAbstractButton, QLineEdit, QComboBox, QAbstractSlider):
            for control in window.findChildren(kind):
                if control.isVisible() and control.focusPolicy() != Qt.FocusPolicy.NoFocus:
                    name = control.accessibleName() or (kind is QAbstractButton and control.text())
                    assert name, (PAGES[stop].title, control)


def test_cancelled_work_starts_again(window, example, settle):
    drop(window, example)
    window.status.stop_work()
    assert not window.session.is_busy
    assert window.session.run is None
    command(window, "Reload the files")
    settle(window.session)
    assert window.session.run.fits


def test_the_proposal_can_be_corrected(window, example, tmp_path, settle):
    for name in ("Bare PMMA", "Clear EVA", "Silicone gel"):
        shutil.copytree(example.parent / name, tmp_path / "lab" / name)

    def correct(dialog):
        choose(dialog, "Log of run 3", "None")
        name = next(f for f in dialog.findChildren(QLineEdit) if f.text() == "Silicone gel")
        name.setText("Clear EVA")
        name.editingFinished.emit()
        press(dialog, "Create the study")

    with answering(correct):
        drop(window, tmp_path / "lab")
    settle(window.session)
    runs = [(s.title, bool(s.contact.path)) for s in window.session.study.setups()]
    assert runs == [("Bare PMMA, Run 1", 1), ("Clear EVA, Run 1", 1), ("Clear EVA, Run 2", 0)]
    tree = window.workspace.sidebar.tree
    assert tree.topLevelItem(1).child(0).text(1) == "Needs thickness"
    tree.setCurrentItem(tree.topLevelItem(1).child(1))
    press(window, "Remove from the study")
    assert window.session.place == (1, 0)
    command(window, "Undo")
    assert window.session.place == (1, 1)


def test_the_guide_forgets_a_run_that_is_removed(window, settle):
    command(window, "New study")
    for _ in range(2):
        command(window, "Empty run")
    settle(window.session)
    assert "thermographs, its log" in window.workspace.guide.advice.text()
    for _ in range(2):
        command(window, "Undo")
    assert "Drop thermographs" in window.workspace.guide.advice.text()


def test_a_log_that_is_given_to_a_recording_is_no_run_of_its_own(window, tmp_path, settle):
    (folder := tmp_path / "cell").mkdir()
    np.save(folder / "frames.npy", np.random.default_rng(1).normal(25, 1, (5, 24, 32)))
    for name in ("air", "heater"):
        rows = "".join(f"{t},{20 + t}\n" for t in range(20))
        (folder / f"{name}.csv").write_text("Time (s),T\n" + rows)

    def correct(dialog):
        choose(dialog, "Log of run 2", "heater.csv")
        press(dialog, "Create the study")

    with answering(correct):
        drop(window, folder)
    settle(window.session)
    runs = [(bool(s.camera.path), s.contact.path.stem) for s in window.session.study.setups()]
    assert runs == [(False, "air"), (True, "heater")]
