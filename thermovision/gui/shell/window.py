"""The main window: the welcome view, or the open study."""

from functools import cached_property, partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QSize, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget

from thermovision.core.errors import InputError
from thermovision.gui.shell.documents import Documents
from thermovision.gui.shell.menus import Menus
from thermovision.gui.shell.status import Status
from thermovision.gui.shell.welcome import Welcome
from thermovision.gui.shell.workspace import Workspace
from thermovision.gui.state.preferences import recall, remember
from thermovision.gui.state.session import Session
from thermovision.gui.widgets.dialogs import show_error
from thermovision.gui.widgets.focus import FocusRing

_USUAL_SIZE = QSize(1440, 900)


class Window(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.session = Session(self)
        self.documents = Documents(self.session, self)
        self.status = Status(self.session)
        self.menus = Menus(self, self.session, self.documents)
        self.welcome = Welcome(self.documents)
        self._views = QStackedWidget()
        self._views.addWidget(self.welcome)
        self.setCentralWidget(self._views)
        self.setStatusBar(self.status)
        self.focus_ring = FocusRing(self)
        self.setAcceptDrops(True)
        if not self.restoreGeometry(recall("geometry", QByteArray())):
            self.resize(_USUAL_SIZE.boundedTo(self.screen().availableSize() - QSize(16, 40)))

        self.menus.about_to_run.connect(self.finish_typing)
        self.menus.wants_stop.connect(self.status.stop_work)
        self.menus.wants_step.connect(lambda step: self.workspace.steps.setCurrentIndex(step))
        self.session.opened.connect(self._show_study)
        self.session.changed.connect(self._show_title)
        self.session.history.cleanChanged.connect(self._show_title)
        self.session.failed.connect(self.show_error)
        self._show_title()

    @cached_property
    def workspace(self) -> Workspace:
        workspace = Workspace(self.session, [self.menus.add_folder, self.menus.add_files])
        workspace.guide.wants_files.connect(self.menus.add_folder.trigger)
        workspace.guide.wants_export.connect(self.menus.export.trigger)
        self._views.addWidget(workspace)
        return workspace

    def show_error(self, error: InputError) -> None:
        show_error(self, error)

    def finish_typing(self) -> None:
        """A field takes its value when it loses the focus, which a shortcut does not cause."""
        if field := self.focusWidget():
            field.clearFocus()
            field.setFocus()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        # Later, since the program that they came from waits for this to return.
        QTimer.singleShot(0, self, partial(self.documents.open_paths, paths))

    def closeEvent(self, event: QCloseEvent) -> None:
        self.finish_typing()
        if not self.documents.may_close():
            event.ignore()
            return
        remember("geometry", self.saveGeometry())
        self.hide()
        self.session.history.setClean()
        self.documents.recovery.close()
        self.session.close()

    def _show_study(self) -> None:
        if self.session.is_open:
            self.workspace.begin()
        self._views.setCurrentWidget(self.workspace if self.session.is_open else self.welcome)
        if self.session.is_open:
            self.workspace.sidebar.tree.setFocus()

    def _show_title(self) -> None:
        session = self.session
        title = session.study.title.replace("[*]", "[*][*]")  # Qt's mark for unsaved changes
        self.setWindowTitle(f"{title}[*] – Thermovision" if session.is_open else "Thermovision[*]")
        self.setWindowModified(not session.history.isClean())
