"""Loading what the pages need a little at a time, while the user is choosing files."""

from collections.abc import Iterator
from importlib import import_module
from time import perf_counter

from PySide6 import QtCore, QtGui, QtWidgets
from PySide6.QtCore import QObject, QTimer

from thermovision.core.progress import Progress
from thermovision.gui.shell.steps import PAGES
from thermovision.gui.state.jobs import Jobs

_WITHOUT_QT = ("readers.sequences", "study.proposal", "pipeline.needs", "pipeline.results")
_TURN = 0.008  # s of loading, before the window may answer the user again


def warm_up(parent: QObject) -> None:
    def import_pages(_: None) -> None:
        _in_turns(parent, (import_module(page.module) for page in PAGES.values()))

    _in_turns(parent, _load_pyqtgraph())
    Jobs(parent).start("imports", _import_without_qt, import_pages)


def _import_without_qt(progress: Progress) -> None:
    for module in _WITHOUT_QT:
        import_module(f"thermovision.{module}")
    import_module("pandas")  # for the first log


def _load_pyqtgraph() -> Iterator[object]:
    """PySide makes a class when it is first named, and pyqtgraph names them all in one go."""
    for module in (QtCore, QtGui, QtWidgets):
        yield from (getattr(module, name) for name in dir(module))
    yield import_module("pyqtgraph")


def _in_turns(parent: QObject, steps: Iterator[object]) -> None:
    end = perf_counter() + _TURN
    for _ in steps:
        if perf_counter() > end:
            QTimer.singleShot(1, parent, lambda: _in_turns(parent, steps))
            return
