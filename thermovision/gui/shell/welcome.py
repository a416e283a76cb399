"""What an empty window shows: where to drop files, the example, and recent studies."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon, QShowEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QPushButton, QVBoxLayout, QWidget

from thermovision.gui.shell.documents import Documents
from thermovision.gui.state.preferences import recent_studies
from thermovision.gui.widgets.dialogs import choose_files, choose_folder
from thermovision.gui.widgets.icons import PROGRAM_ICON
from thermovision.gui.widgets.theme import GAP, MARGIN, named, no_mnemonic, styled, text_label

_WIDTH = 620
_MOST_RECENT = 5
_CENTRE = Qt.AlignmentFlag.AlignHCenter


class Welcome(QWidget):
    def __init__(self, documents: Documents) -> None:
        super().__init__()
        self._documents = documents
        logo = QLabel()
        logo.setPixmap(QIcon(str(PROGRAM_ICON)).pixmap(64, 64))
        purpose = "From thermographs and a thermocouple log to thermal properties and a film report"
        example = styled(QPushButton("Try the simulated example"), "link")
        example.clicked.connect(documents.open_example)
        self._recent = QWidget(minimumWidth=_WIDTH)
        QVBoxLayout(self._recent).setSpacing(0)

        column = QVBoxLayout(self)
        column.setSpacing(GAP)
        column.addStretch(2)
        for widget in (logo, text_label("Thermovision", "title"), text_label(purpose, "hint")):
            column.addWidget(widget, 0, _CENTRE)
        column.addSpacing(MARGIN)
        for part in (self._drop_target(), example, self._recent):
            column.addWidget(part, 0, _CENTRE)
        column.addStretch(3)

    def showEvent(self, event: QShowEvent) -> None:
        for old in self._recent.findChildren(QWidget):
            old.deleteLater()
        paths, column = recent_studies()[:_MOST_RECENT], self._recent.layout()
        assert column
        if paths:
            column.addWidget(text_label("Recent studies", "heading"))
        for path in paths:
            text = self.fontMetrics().elidedText(str(path), Qt.TextElideMode.ElideLeft, _WIDTH - 60)
            link = styled(named(QPushButton(no_mnemonic(text)), text, str(path)), "link")
            link.clicked.connect(partial(self._documents.open_study, path))
            column.addWidget(link)

    def _drop_target(self) -> QFrame:
        """The whole window takes drops; this only says so."""
        folder, files = styled(QPushButton("Open a folder…"), "primary"), QPushButton("Open files…")
        folder.clicked.connect(self._choose_folder)
        files.clicked.connect(self._choose_files)
        buttons = QHBoxLayout()
        buttons.addStretch()
        buttons.addWidget(folder)
        buttons.addWidget(files)
        buttons.addStretch()
        target = styled(QFrame(), "drop")
        target.setMinimumWidth(_WIDTH)
        column = QVBoxLayout(target)
        column.setContentsMargins(MARGIN, 3 * MARGIN, MARGIN, 3 * MARGIN)
        column.setSpacing(GAP)
        what = "A whole campaign, one run, a camera's file, a logger's file, or a study"
        column.addWidget(text_label("Drop a folder or files here", "heading"), 0, _CENTRE)
        column.addWidget(text_label(what, "hint"), 0, _CENTRE)
        column.addSpacing(GAP)
        column.addLayout(buttons)
        return target

    def _choose_folder(self) -> None:
        if folder := choose_folder(self, "Open a folder"):
            self._documents.open_paths([folder])

    def _choose_files(self) -> None:
        self._documents.open_paths(choose_files(self, "Open files"))
