"""Saving what a view shows, without holding up the window."""

import re
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path

from PySide6.QtWidgets import QApplication, QWidget

from thermovision.gui.state.jobs import Jobs
from thermovision.gui.widgets.dialogs import Kinds, choose_output, show_error


def save_as(parent: QWidget, name: str, kinds: Kinds, write: Callable[[Path], object]) -> None:
    """`write` runs on another thread."""
    window, stem = parent.window(), re.sub(r"[^\w -]+", "", name).strip() or "Untitled"
    if path := choose_output(window, "Save", Path(stem), kinds):
        _writers().start(path, lambda _: write(path), lambda _: None, partial(show_error, window))


@cache
def _writers() -> Jobs:
    """They belong to the application, so that a file is finished whatever becomes of its view."""
    application = QApplication.instance()
    assert application
    jobs = Jobs(application)
    application.aboutToQuit.connect(jobs.close)
    return jobs
