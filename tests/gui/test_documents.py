"""Nothing is lost: not on closing, not when data moves, and not when the program is killed."""

import subprocess
import sys

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel, QLineEdit, QPushButton

from tests.gui.driving import answering, command, drop, fill_in, find, until
from thermovision.gui.shell.recovery import abandoned
from thermovision.study.storage import load_study

STUDY = '# Mine.\nformat = 1\ntitle = "Before"\n[[specimen]]\nname = "A"\n[[specimen.run]]\n'
LOG = "Time (s),T (°C)\n" + "".join(f"{t},{20 + t}\n" for t in range(20))


@pytest.fixture
def path(tmp_path):
    (tmp_path / "study.toml").write_text(STUDY)
    return tmp_path / "study.toml"


@pytest.fixture
def edited(window, path):
    drop(window, path)
    fill_in(window, "Title of the study", "After")
    return window


def test_saving_keeps_comments_and_takes_what_is_still_being_typed(edited, path):
    assert edited.isWindowModified()
    field = find(edited, QLineEdit, "Title of the study")
    QTest.keyClick(field, Qt.Key.Key_End)
    QTest.keyClicks(field, " all")
    command(edited, "Save")
    assert path.read_text() == STUDY.replace("Before", "After all")
    assert not edited.isWindowModified()


@pytest.mark.parametrize(
    ("answer", "closes", "title"),
    [("Cancel", False, "Before"), ("Don't save", True, "Before"), ("Save", True, "After")],
)
def test_closing_asks(edited, path, answer, closes, title):
    with answering(answer):
        assert edited.close() == closes
    assert load_study(path).title == title
    assert not list(abandoned())


def test_a_save_that_fails_keeps_the_window_open(edited, path):
    path.unlink()
    path.mkdir()
    with answering("Save", "OK") as said:
        assert not edited.close()
    assert str(path) in said[1]
    assert edited.isWindowModified()


def test_another_programs_changes_are_not_overwritten_unasked(edited, path):
    path.write_text(STUDY + "# Theirs.\n")
    with answering("Save as…", path.with_name("copy")):
        command(edited, "Save")
    assert load_study(path).title == "Before"
    assert load_study(path.with_name("copy.toml")).title == "After"


def test_a_read_only_study_is_saved_as_a_copy(edited, path):
    path.chmod(0o444)
    with answering("Save as…", path.with_name("copy")):
        command(edited, "Save")
    assert path.read_text() == STUDY
    assert load_study(path.with_name("copy.toml")).title == "After"


def test_a_newer_study_is_refused_by_name_and_left_alone(window, path):
    path.write_text(text := STUDY.replace("format = 1", "format = 2"))
    with answering("OK") as said:
        drop(window, path)
    assert "newer" in said[0]
    assert str(path) in said[0]
    assert path.read_text() == text
    assert window.welcome.isVisible()


def test_moved_data_is_asked_for(window, path, tmp_path, settle):
    path.write_text(STUDY + 'contact.path = "data/run/log.csv"\n')
    (tmp_path / "moved/run").mkdir(parents=True)
    (tmp_path / "moved/run/log.csv").write_text(LOG, encoding="utf-8")
    with answering("Locate…", tmp_path / "moved"):
        drop(window, path)
    settle(window.session)
    assert window.session.run.contact.temperature.values[-1] == 39


def test_a_closed_study_is_among_the_recent(window, path):
    drop(window, path.parent)
    command(window, "Close the study")
    window.welcome.findChildren(QPushButton)[-1].click()
    assert window.session.path == path


def test_a_dropped_log_joins_the_run_that_lacks_one(edited, tmp_path, settle):
    (tmp_path / "log.csv").write_text(LOG, encoding="utf-8")
    drop(edited, tmp_path / "log.csv")
    settle(edited.session)
    assert edited.session.contact.path == tmp_path / "log.csv"


def test_an_open_windows_work_is_not_offered_to_another(edited, tmp_path):
    until(lambda: any((tmp_path / "home/unsaved").glob("[!.]*.json")))
    assert not list(abandoned())


# Edits the title, and stops dead at the step named: there the test kills it.
VICTIM = """
import os, sys, time
from pathlib import Path
from tests.gui.driving import command, fill_in, wait
from thermovision.core.folders import data_folder
from thermovision.gui.shell.application import start

def hang(*_):
    print("now", flush=True)
    time.sleep(100)

window = start([Path(sys.argv[1])])
while not window.session.is_open:
    wait(10)
fill_in(window, "Title of the study", "After")
while not any("After" in copy.read_text() for copy in data_folder().glob("unsaved/[!.]*.json")):
    wait(10)
os.fsync = hang
if sys.argv[2] == "save":
    command(window, "Save")
fill_in(window, "Title of the study", "Half written")
wait(100_000)
"""


@pytest.mark.parametrize("step", ["save", "edit"])
def test_work_is_found_again_after_a_kill(window, path, step, pytestconfig):
    words = [sys.executable, "-c", VICTIM, path, step]
    with subprocess.Popen(words, stdout=subprocess.PIPE, cwd=pytestconfig.rootpath) as victim:
        reached = victim.stdout.readline()
        victim.kill()
    assert reached.strip() == b"now"
    assert path.read_text() == STUDY

    with answering("Not now"):
        assert not window.documents.offer_recovery()
    with answering("Restore") as said:
        assert window.documents.offer_recovery()
    assert "“After”" in said[0]
    assert window.isWindowModified()
    command(window, "Save")
    assert path.read_text() == STUDY.replace("Before", "After")
    window.close()
    assert not list(abandoned())


def test_restored_work_does_not_overwrite_a_later_save_unasked(edited, path, tmp_path):
    until(lambda: any((tmp_path / "home/unsaved").glob("[!.]*.json")))
    (copy,) = (tmp_path / "home/unsaved").glob("[!.]*.json")
    copy.with_name("killed.json").write_bytes(copy.read_bytes())  # a copy that no window holds
    fill_in(edited, "Title of the study", "Newer")
    command(edited, "Save")
    with answering("Restore") as said:
        assert edited.documents.offer_recovery()
    assert "has changed since" in said[0]
    with answering("Cancel"):
        command(edited, "Save")
    assert load_study(path).title == "Newer"
    with answering("Replace it"):
        command(edited, "Save")
    assert load_study(path).title == "After"


def test_a_title_is_never_taken_for_markup(edited):
    fill_in(edited, "Title of the study", "<b>R&D</b> [*]")

    def inspect(box):
        assert {label.textFormat() for label in box.findChildren(QLabel) if label.text()} == {
            Qt.TextFormat.PlainText
        }
        box.reject()

    with answering(inspect) as said:
        edited.close()
    assert "<b>R&D</b> [*]" in said[0]
    assert edited.windowHandle().title().startswith("<b>R&D</b> [*]")
