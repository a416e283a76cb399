import gc
import threading

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QApplication, QMessageBox

from tests.gui.driving import until
from thermovision.gui.shell.window import Window
from thermovision.gui.state.session import Session
from thermovision.gui.widgets.theme import theme
from thermovision.study.example import Campaign, write_example
from thermovision.study.storage import load_study


@pytest.fixture(scope="session", autouse=True)
def _light_theme(qapp):
    qapp.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    theme.apply("light")


@pytest.fixture(autouse=True)
def _collect_on_this_thread():
    """As the application does: a widget must not be destroyed by a worker's collection."""
    gc.disable()
    yield
    gc.collect(0)
    gc.freeze()
    gc.enable()


@pytest.fixture(scope="session")
def example(tmp_path_factory):
    """The study file of a small simulated campaign. Tests share it, so none may write there."""
    campaign = Campaign(repeats=1, frames=30, interval=15)
    return write_example(tmp_path_factory.mktemp("example"), campaign)


@pytest.fixture
def settle():
    """Waits until a session has no work left."""
    return lambda session: until(lambda: not session.is_busy)


@pytest.fixture
def session(example, settle):
    """The example, open on its first run."""
    session = Session()
    session.open(load_study(example), example)
    settle(session)
    yield session
    session.close()


@pytest.fixture
def window(qtbot, tmp_path, monkeypatch):
    """An empty window with no past. It must leave no thread and no dialog behind."""
    monkeypatch.setenv("THERMOVISION_HOME", str(tmp_path / "home"))
    window = Window()
    window.resize(1366, 730)
    with qtbot.waitActive(window):
        window.show()
    yield window
    left_open = [box.text() for box in window.findChildren(QMessageBox) if box.isVisible()]
    window.session.history.setClean()
    window.close()
    window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    assert not left_open
    assert not [thread for thread in threading.enumerate() if thread.name == "thermovision job"]


@pytest.fixture
def opened(window, example, settle):
    """The window on the example's first run, at its regions."""
    window.documents.open_study(example)
    settle(window.session)
    return window
