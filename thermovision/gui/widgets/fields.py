"""Fields with one manner: `set_value` is silent, and `edited` carries what the user entered.

An empty field is None.
"""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, cast

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QHBoxLayout,
    QListView,
    QStyle,
    QStyleOptionButton,
    QStyleOptionComboBox,
    QWidget,
)

from thermovision.gui.widgets.dialogs import Kinds, choose_file
from thermovision.gui.widgets.parts import tool_button
from thermovision.gui.widgets.theme import literal, named, no_mnemonic, theme
from thermovision.gui.widgets.typed import (
    ListField,
    NameOrNumberField,
    NumberField,
    NumbersField,
    SizeField,
    TextField,
    ToleranceField,
)

__all__ = [
    "CheckField", "ChoiceField", "Field", "FileField", "ListField", "NameOrNumberField",
    "NumberField", "NumbersField", "SizeField", "TextField", "ToleranceField",
]  # fmt: skip

_ROOMY = 300  # pixels of a file field, below which the file's name needs them all
_COMBO_TRIM = 26  # pixels of a choice's width that its frame and arrow take


class ChoiceField(QComboBox):
    """A value that is not among the choices is shown all the same."""

    edited = Signal(object)

    def __init__(self, choices: Mapping[Any, str] | Iterable[str] = (), name: str = "") -> None:
        self._choices: dict[Any, str] = {}
        self._notes: Mapping[Any, str] = {}
        self._values: list[Any] = []
        super().__init__(maxVisibleItems=20, minimumContentsLength=6)
        self.setSizeAdjustPolicy(self.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName(name)
        self.set_choices(choices)
        self.activated.connect(self._commit)

    def value(self) -> Any:
        return self._values[self.currentIndex()] if self.currentIndex() >= 0 else None

    def set_choices(
        self, choices: Mapping[Any, str] | Iterable[str], notes: Mapping[Any, str] = {}
    ) -> None:
        """The choice stays if it can, and is the first otherwise. `notes` show in the list."""
        self._notes = notes
        named = dict(choices) if isinstance(choices, Mapping) else {each: each for each in choices}
        if named != self._choices:
            value, self._choices = self.value(), named
            self._fill(named)
            if value in named:
                self.set_value(value)

    def set_value(self, value: Any) -> None:
        known = value is None or value in self._choices
        shown = self._choices if known else self._choices | {value: str(value)}
        if list(shown) != self._values:
            self._fill(shown)
        self.setCurrentIndex(self._values.index(value) if value in shown else -1)

    def showPopup(self) -> None:
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 30, 800))
        if self.count() > self.maxVisibleItems():  # Fusion's menu would fill the screen
            self.setStyleSheet("QComboBox { combobox-popup: 0; }")
            self.view().setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAsNeeded)
            cast(QListView, self.view()).setSpacing(2)
        super().showPopup()

    def initStyleOption(self, option: QStyleOptionComboBox) -> None:
        super().initStyleOption(option)
        if self.value() in self._notes:
            option.currentText = self._choices[self.value()]
        room = self.width() - _COMBO_TRIM
        option.currentText = self.fontMetrics().elidedText(
            option.currentText, Qt.TextElideMode.ElideRight, room
        )

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """In a long list, passing over a choice must not make it."""
        passes = event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down) or event.text().isalnum()
        if passes and self.count() > self.maxVisibleItems():
            self.showPopup()
        else:
            super().keyPressEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling a form must not change it

    def _fill(self, choices: Mapping[Any, str]) -> None:
        self._values = list(choices)
        self.clear()
        for value, text in choices.items():
            self.addItem(f"{text}  –  {self._notes[value]}" if value in self._notes else text)

    def _commit(self) -> None:
        self.edited.emit(self.value())


class CheckField(QCheckBox):
    edited = Signal(object)

    def __init__(self, text: str = "") -> None:
        super().__init__(no_mnemonic(text))
        self.setAccessibleName(text)
        self.clicked.connect(self._commit)

    def set_value(self, value: object) -> None:
        self.setChecked(bool(value))

    def paintEvent(self, event: QPaintEvent) -> None:
        """Qt's own outline of the box is all but invisible on a dark ground."""
        super().paintEvent(event)
        option = QStyleOptionButton()
        self.initStyleOption(option)
        box = self.style().subElementRect(QStyle.SubElement.SE_CheckBoxIndicator, option, self)
        with QPainter(self) as painter:
            painter.setPen(theme.colours.muted if self.isEnabled() else theme.colours.line)
            painter.drawRect(box.adjusted(0, 0, -1, -1))

    def _commit(self) -> None:
        self.edited.emit(self.isChecked())


class FileField(QWidget):
    """Shows the file's name, and its whole path as a tooltip."""

    edited = Signal(object)
    offer = "File…"

    def __init__(
        self, name: str = "", placeholder: str = "None", kinds: Kinds | None = None
    ) -> None:
        super().__init__()
        self._kinds = kinds
        self.text = TextField(name, placeholder)
        self.text.setReadOnly(True)
        self.text.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.choose = tool_button("…", "", self._ask)
        self._clear = tool_button("✕", "", self._forget)
        row = QHBoxLayout(self)
        row.setSpacing(2)
        row.setContentsMargins(0, 0, 0, 0)
        for widget in (self.text, self.choose, self._clear):
            row.addWidget(widget)
        self.setFocusProxy(self.choose)
        self.setAccessibleName(name)
        self.set_value(None)

    def setAccessibleName(self, name: str) -> None:
        super().setAccessibleName(name)
        self.text.setAccessibleName(name)
        named(self.choose, f"Choose: {name}", "Choose the file")
        named(self._clear, f"Remove: {name}", "Use no file")

    def set_value(self, value: Path | str | None) -> None:
        self.text.set_value(Path(value).name if value else None)
        self.text.setToolTip(literal(str(value or "")))
        self._clear.setVisible(bool(value))

    def set_needed(self, needed: bool) -> None:
        self.text.set_needed(needed)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.choose.setText(self.offer if self.width() > _ROOMY else "…")

    def _ask(self) -> None:
        if path := choose_file(self, self.accessibleName(), self._kinds):
            self.set_value(path)
            self.edited.emit(path)

    def _forget(self) -> None:
        self.set_value(None)
        self.edited.emit(None)


Field = TextField | NumbersField | ChoiceField | CheckField | FileField
