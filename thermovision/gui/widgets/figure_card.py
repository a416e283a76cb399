"""The frame around a plot or a picture on screen."""

from typing import Any, cast

from PySide6.QtCore import QEvent, QObject, QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QBoxLayout, QFrame, QMenu, QSizePolicy, QWidget

from thermovision.core.findings import Plot
from thermovision.core.picture import Picture
from thermovision.gui.widgets.export import ExportDialog
from thermovision.gui.widgets.parts import fill, row, tool_button
from thermovision.gui.widgets.saving import save_rows
from thermovision.gui.widgets.tables import copy_rows
from thermovision.gui.widgets.theme import GAP, literal, styled, text_label


class FigureCard(QFrame):
    """A card with a title, and a menu to export what it shows."""

    def __init__(self, *parts: QWidget) -> None:
        super().__init__()
        styled(self, "card")
        self.figure: Plot | Picture | None = None
        self._title = text_label(role="heading")
        self._title.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._title.installEventFilter(self)
        self._menu = QMenu(self)
        more = tool_button("⋯", "Export and axes")
        more.setMenu(self._menu)
        more.setPopupMode(more.ToolButtonPopupMode.InstantPopup)
        self._head = row(self._title, more)
        layout = fill(self, self._head, *parts)
        layout.setContentsMargins(GAP + 2, 2, 4, GAP // 2)
        layout.setSpacing(0)
        layout.setStretch(1, 1)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self._offer("Export the figure…", self.export)
        self._offer("Save the data…", self.save_numbers)
        self._offer("Copy the data", self.copy_numbers)
        self._offer("Reset zoom", self.show_whole)

    def sizeHint(self) -> QSize:
        return QSize(320, 240)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.FontChange):
            self._fit_title()
        return False

    def add_control(self, control: QWidget) -> None:
        """Beside the title."""
        cast(QBoxLayout, self._head.layout()).insertWidget(1, control)

    def show_whole(self) -> None:
        raise NotImplementedError

    def export(self) -> None:
        if self.figure:
            ExportDialog(self, self._as_shown()).open()

    def save_numbers(self) -> None:
        if self.figure:
            save_rows(self, self.figure.title, self._rows())

    def copy_numbers(self) -> None:
        if self.figure:
            copy_rows(self._rows())

    def _as_shown(self) -> Plot | Picture:
        raise NotImplementedError

    def _rows(self) -> list[Any]:
        raise NotImplementedError

    def _offer(self, text: str, act: object) -> QAction:
        action = QAction(text, self)
        action.triggered.connect(act)
        self.addAction(action)
        self._menu.addAction(action)
        return action

    def _entitle(self, figure: Plot | Picture | None) -> None:
        self.figure = figure
        self.setAccessibleName(figure.title if figure else "")
        self._title.setToolTip(literal(self.accessibleName()))
        self._fit_title()

    def _fit_title(self) -> None:
        title, room = self.accessibleName(), self._title.width()
        self._title.setText(
            self._title.fontMetrics().elidedText(title, Qt.TextElideMode.ElideRight, room)
        )
