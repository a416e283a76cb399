import json

import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from tests.gui.driving import until, wait
from thermovision.gui.state.session import Session
from thermovision.gui.widgets.findings import BlocksView
from thermovision.study.document import Study
from thermovision.study.storage import load_study


class Bench:
    """One panel on a session of its own."""

    def __init__(self, qtbot):
        self._qtbot = qtbot
        self.session, self.errors, self.panel = Session(), [], None
        self.session.failed.connect(self.errors.append)

    def show(self, kind, study):
        self.session.open(study)
        self.panel = kind(self.session)
        self.panel.resize(1110, 580)
        with self._qtbot.waitActive(self.panel):
            self.panel.show()
        self.settle()
        return self.panel

    def run(self, kind, **tables):
        """On a study of one run."""
        return self.show(kind, Study.parse({"specimen": [{"name": "A", "run": [tables]}]}))

    def settle(self):
        views = self.panel.findChildren
        wait(5)
        until(lambda: not (self.session.is_busy or any(v.is_building for v in views(BlocksView))))

    def undo(self):
        self.session.history.undo()
        self.settle()


@pytest.fixture
def bench(qtbot):
    bench = Bench(qtbot)
    yield bench
    bench.panel.hide()
    bench.session.close()
    bench.panel.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    assert not bench.errors


@pytest.fixture(scope="session")
def study(example):
    return load_study(example)


@pytest.fixture(scope="session")
def unfitted(study):
    return study.changed(model=None)


@pytest.fixture(scope="session")
def truth(example):
    """The values that the example was simulated with."""
    return json.loads((example.parent / "truth.json").read_text())
