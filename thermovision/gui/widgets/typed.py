"""The fields that are typed into."""

import math
from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QEvent, QSize, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import (
    QHBoxLayout,
    QLineEdit,
    QToolTip,
    QWidget,
)

from thermovision.core.units import QuantityType
from thermovision.gui.widgets.theme import literal, theme


class TextField(QLineEdit):
    """What cannot be read stays in the field, outlined, and `problem` says why."""

    edited = Signal(object)

    def __init__(self, name: str = "", placeholder: str = "") -> None:
        super().__init__(placeholderText=placeholder)
        self.setAccessibleName(name)
        self.setAcceptDrops(False)
        self.problem = ""
        self.is_needed = False
        self._value: Any = None
        self.editingFinished.connect(self._commit)

    def value(self) -> Any:
        return self._value

    def set_value(self, value: Any) -> None:
        """What the user is in the middle of typing is left alone, unless the value changed."""
        if value != self._value or not (self.isModified() and self.hasFocus()):
            self._value, self.problem = value, ""
            self._set_text("" if value is None else self._write(value))

    def set_needed(self, needed: bool) -> None:
        """Outline the field as one that still waits for a value."""
        self.is_needed = needed
        self.update()

    def sizeHint(self) -> QSize:
        return QSize(90, super().sizeHint().height() + 2)

    def event(self, event: QEvent) -> bool:
        # Once a value is entered, undo belongs to the study.
        if event.type() == QEvent.Type.ShortcutOverride and not self.isModified():
            assert isinstance(event, QKeyEvent)
            keys = QKeySequence.StandardKey
            if event.matches(keys.Undo) or event.matches(keys.Redo):
                return False
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self.isModified():
            self.setModified(False)
            self.set_value(self._value)
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self.problem or (self.is_needed and not self.hasFocus()):  # or it would hide the focus
            colour = theme.colours.error if self.problem else theme.colours.warning
            with QPainter(self) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setPen(QPen(QColor(colour), 1.5))
                painter.drawRoundedRect(self.rect().adjusted(1, 1, -1, -1), 2, 2)

    def _read(self, text: str) -> Any:
        return text

    def _write(self, value: Any) -> str:
        return str(value)

    def _set_text(self, text: str) -> None:
        if text != self.text():
            self.setText(text)
            self.setCursorPosition(len(text) if self.hasFocus() else 0)
        self.setModified(False)
        self.update()

    def _commit(self) -> None:
        if not self.isModified():
            return
        try:
            value = self._read(self.text().strip()) if self.text().strip() else None
        except ValueError as error:
            self.problem = str(error)
            QToolTip.showText(self.mapToGlobal(self.rect().bottomLeft()), literal(self.problem))
            self.update()
            return
        self.setModified(False)
        self.set_value(value)
        self.edited.emit(value)


class NumberField(TextField):
    """The value is in `unit`. Lengths show in mm, and the unit "%" shows a fraction."""

    def __init__(
        self,
        unit: str = "",
        name: str = "",
        placeholder: str = "",
        *,
        bounds: tuple[float, float] = (-math.inf, math.inf),
        whole: bool = False,
        shown: str | None = None,
    ) -> None:
        super().__init__(name, placeholder)
        self._bounds, self._whole = bounds, whole
        self.set_unit(unit, shown)

    def set_unit(self, unit: str, shown: str | None = None) -> None:
        self._quantity = QuantityType("", *(("", "%") if unit == "%" else (unit, shown or "")))
        self._suffix = self._quantity.display_unit
        self.setAccessibleDescription(self._suffix)
        self.setTextMargins(2, 0, self.fontMetrics().horizontalAdvance(self._suffix) + 4, 0)

    def suggest(self, value: float | str | None, otherwise: str = "", digits: int = 5) -> None:
        """Show faintly the value that holds while the field is empty."""
        self.setPlaceholderText(
            self._quantity.digits(value, digits) if isinstance(value, int | float) else otherwise
        )

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self) as painter:
            painter.setPen(theme.colours.muted)
            right = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
            painter.drawText(self.rect().adjusted(0, 0, -6, 0), right, self._suffix)

    def _number(self, text: str) -> float:
        return self._quantity.read(text, self._quantity.display_unit)

    def _read(self, text: str) -> Any:
        number = self._number(text)
        low, high = self._bounds
        if not low <= number <= high:
            side, bound = ("least", low) if number < low else ("most", high)
            limit = f"{self._write(bound)} {self._suffix}".strip()
            raise ValueError(f"It must be at {side} {limit}.")
        if self._whole and not number.is_integer():
            raise ValueError("Type a whole number.")
        return int(number) if self._whole else number

    def _write(self, value: Any) -> str:
        return value if isinstance(value, str) else self._quantity.digits(value)


class ToleranceField(NumberField):
    """A half-width in the unit of the value beside it, or a share of that value such as "2 %"."""

    def __init__(self, unit: str, name: str = "", shown: str | None = None) -> None:
        super().__init__(unit, name, bounds=(0, math.inf), shown=shown)
        self._suffix = ""  # the value beside it shows the unit
        self.setTextMargins(2, 0, 0, 0)

    def _number(self, text: str) -> float:
        return self._quantity.read(text, self._quantity.display_unit, difference=True)

    def _read(self, text: str) -> Any:
        text = text.removeprefix("±")
        if not text.endswith("%") or self._quantity.display_unit == "%":
            return super()._read(text)
        if not 0 <= (share := QuantityType("").read(text[:-1])) < math.inf:
            raise ValueError("It must be at least 0 %.")
        return f"{share:g} %"


class NameOrNumberField(TextField):
    """A name, or a whole number such as a column's."""

    def _read(self, text: str) -> Any:
        return int(text) if text.isdecimal() else text


class ListField(TextField):
    """Any number of whole numbers."""

    def _read(self, text: str) -> Any:
        words = text.replace(",", " ").replace(";", " ").split()
        if not all(word.isdecimal() for word in words):
            raise ValueError("Type whole numbers, such as 2, 4, 8.")
        return tuple(map(int, words))

    def _write(self, value: Any) -> str:
        return ", ".join(map(str, value))


class NumbersField(QWidget):
    """A few numbers that mean something only together, such as a range."""

    edited = Signal(object)

    def __init__(self, parts: Sequence[str], unit: str = "", *, whole: bool = False) -> None:
        super().__init__()
        self.fields = [NumberField(unit, part, part, whole=whole) for part in parts]
        self._parts = parts
        self._value: tuple[float, ...] | None = None
        row = QHBoxLayout(self)
        row.setSpacing(4)
        row.setContentsMargins(0, 0, 0, 0)
        for field in self.fields:
            row.addWidget(field)
            field.edited.connect(self._commit)
        self.setFocusProxy(self.fields[0])

    def setAccessibleName(self, name: str) -> None:
        super().setAccessibleName(name)
        for field, part in zip(self.fields, self._parts, strict=True):
            field.setAccessibleName(f"{name}, {part}")

    def set_value(self, value: Sequence[float] | None) -> None:
        """Numbers that still wait for their fellows stay."""
        if value is None and self._value is None and any(f.is_needed for f in self.fields):
            return
        self._value = None if value is None else tuple(value)
        for index, field in enumerate(self.fields):
            field.set_value(None if value is None else value[index])
            field.set_needed(False)

    def _commit(self, entered: float | None) -> None:
        numbers = tuple(field.value() for field in self.fields)
        whole, cleared = None not in numbers, entered is None
        for field in self.fields:
            field.set_needed(not cleared and field.value() is None)
        if whole or cleared:
            self.set_value(numbers if whole else None)
            self.edited.emit(self._value)


class SizeField(NumbersField):
    """One size for both directions, or a width and a height."""

    def __init__(self, unit: str) -> None:
        super().__init__(("x", "y"), unit)
        self.fields[1].setPlaceholderText("as x")

    def setAccessibleName(self, name: str) -> None:
        super().setAccessibleName(name)
        self.fields[0].setAccessibleName(name)

    def set_value(self, value: Any) -> None:
        sizes = value if isinstance(value, tuple) else (value, None)
        for field, size in zip(self.fields, sizes, strict=True):
            field.set_value(size)
        self.fields[1].setEnabled(value is not None)

    def _commit(self, entered: float | None) -> None:
        x, y = (field.value() for field in self.fields)
        self.edited.emit(x if None in (x, y) else (x, y))
