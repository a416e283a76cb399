"""Asking for a file, and writing one without holding up the window."""

import re
from collections.abc import Callable
from functools import cache
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox, QWidget

from thermovision.core.errors import InputError
from thermovision.gui.jobs import Jobs


def ask_to_open(
    parent: QWidget, title: str, kinds: str = "", near: Path | None = None
) -> Path | None:
    chosen, _ = QFileDialog.getOpenFileName(parent, title, str(near or ""), kinds)
    return Path(chosen) if chosen else None


def save_as(parent: QWidget, name: str, kinds: str, write: Callable[[Path], object]) -> None:
    """`kinds` is like "PNG (*.png);;SVG (*.svg)". `write` runs on another thread."""
    stem = re.sub(r"[^\w -]+", " ", name).strip() or "Untitled"
    chosen, kind = QFileDialog.getSaveFileName(parent, "Save", stem + _suffixes(kinds)[0], kinds)
    if not chosen:
        return
    path = Path(chosen)
    if path.suffix.lower() not in _suffixes(kinds):
        path = path.with_name(path.name + _suffixes(kind or kinds)[0])
    writers().start(path, lambda _: write(path), lambda _: None, _report)


@cache
def writers() -> Jobs:
    """They belong to the application, so that a file is finished whatever becomes of its view."""
    application = QApplication.instance()
    assert application
    jobs = Jobs(application)
    application.aboutToQuit.connect(jobs.close)
    return jobs


def _suffixes(kinds: str) -> list[str]:
    return re.findall(r"\*(\.\w+)", kinds)


def _report(error: InputError) -> None:
    box = QMessageBox(QMessageBox.Icon.Warning, "Not saved", "", parent=QApplication.activeWindow())
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(str(error))
    box.exec()
