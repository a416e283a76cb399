"""Starting the window, and keeping it alive and responsive."""

import gc
import logging
import signal
import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import get_args

from PySide6.QtCore import QObject, QTimer, qInstallMessageHandler
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from thermovision.core.version import __version__
from thermovision.gui.log_file import start_log
from thermovision.gui.shell.warm_up import warm_up
from thermovision.gui.shell.window import Window
from thermovision.gui.state.jobs import as_input_error
from thermovision.gui.state.preferences import recall
from thermovision.gui.state.session import Session
from thermovision.gui.widgets.icons import PROGRAM_ICON
from thermovision.gui.widgets.theme import Mode, theme

_COLLECTING = 200  # ms; often, so that each collection is short
_FULL_COLLECTION = 150  # quick ones before a full one, which waits for an idle moment
# Seconds for which a worker may keep Python from the window's thread. Windows waits in whole
# milliseconds, so less would be no wait at all, and the waiting thread would spin.
_TURN = 0.001 if sys.platform == "win32" else 0.0005


def run(paths: Sequence[Path]) -> int:
    start_log()
    qInstallMessageHandler(lambda kind, context, text: logging.warning("Qt: %s", text))
    window = start(paths)
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # unsaved work is offered at the next start
    status = QApplication.exec()
    window.session.close()
    qInstallMessageHandler(None)  # Qt outlives Python
    return status


def start(paths: Sequence[Path] = ()) -> Window:
    """The window, shown. It opens `paths` once the event loop runs."""
    application = QApplication.instance() or QApplication(sys.argv[:1])
    QApplication.setApplicationName("Thermovision")
    QApplication.setApplicationVersion(__version__)
    QApplication.setDesktopFileName("thermovision")
    QApplication.setWindowIcon(QIcon(str(PROGRAM_ICON)))
    mode = recall("theme", "system")
    theme.apply(mode if mode in get_args(Mode) else "system")
    QApplication.styleHints().colorSchemeChanged.connect(lambda: theme.apply(theme.mode))
    sys.setswitchinterval(_TURN)

    window = Window()
    _Collector(window.session)
    _report_errors(window)
    window.show()
    application.processEvents()

    def begin() -> None:
        warm_up(window)
        if not window.documents.offer_recovery():
            window.documents.open_paths(paths)

    QTimer.singleShot(0, window, begin)
    return window


def _report_errors(window: Window) -> None:
    """Each only once: one that came with every repaint would leave no moment to save."""
    seen: set[str] = set()

    def report(_: object, error: BaseException, __: object) -> None:
        if repr(error) not in seen:
            seen.add(repr(error))
            QTimer.singleShot(0, window, partial(window.show_error, as_input_error(error)))

    sys.excepthook = report


class _Collector(QObject):
    """Collects garbage on the window's thread: Qt crashes if a worker destroys a widget."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        gc.disable()
        self._count = self._modules = 0
        self.startTimer(_COLLECTING)

    def timerEvent(self, event: object) -> None:
        self._count += 1
        is_full = self._count >= _FULL_COLLECTION and not self._session.is_busy
        self._count = 0 if is_full else self._count
        gc.collect(2 if is_full else 1)
        if len(sys.modules) > self._modules:  # libraries stay, and take long to go through
            self._modules = len(sys.modules)
            gc.freeze()
