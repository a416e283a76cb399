"""A short table of numbers that the user fills in."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QKeySequence, QShortcut
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from thermovision.core.units import QuantityType
from thermovision.gui.widgets.parts import Action, button, fill, row, tool_button
from thermovision.gui.widgets.theme import theme

Row = Sequence[float | None]
_BARE = QuantityType("")
_TALLEST = 6  # rows


class RowsField(QWidget):
    """`edited` comes only when every cell holds a number; until then the rows are a draft."""

    edited = Signal(object)
    picked = Signal(object)  # the numbers of the row that the user moved to

    def __init__(self, name: str, headings: Sequence[str], more: Mapping[str, Action] = {}) -> None:
        super().__init__()
        self._value: tuple[Row, ...] = ()
        self.table = QTableWidget(0, len(headings))
        self.table.setTabKeyNavigation(False)
        self.table.setAccessibleName(name)
        self.table.setHorizontalHeaderLabels(list(headings))
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.table.verticalHeader().hide()
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.table.itemChanged.connect(self.commit)
        self.table.currentCellChanged.connect(self._pick)
        self._remove = tool_button("−", f"{name}: remove the row", self.remove)
        keys = QKeySequence.StandardKey.Delete
        QShortcut(keys, self.table, self.remove, context=Qt.ShortcutContext.WidgetShortcut)
        offers = [button(text, action) for text, action in more.items()]
        add = tool_button("+", f"{name}: add a row", self.add)
        fill(self, self.table, row(*offers, None, add, self._remove))
        self.propose(())

    def set_value(self, rows: Sequence[Row]) -> None:
        """A draft stays for as long as the value does."""
        if tuple(rows) != self._value:
            self._value = tuple(rows)
            self.propose(rows)

    def revert(self) -> None:
        self.propose(self._value)

    def rows(self) -> list[Row]:
        return [self._row(number) for number in range(self.table.rowCount())]

    def propose(self, rows: Sequence[Row]) -> None:
        self.table.blockSignals(True)
        self.table.setRowCount(len(rows))
        for down, numbers in enumerate(rows):
            for across, number in enumerate(numbers):
                if (item := self.table.item(down, across)) is None:
                    self.table.setItem(down, across, item := QTableWidgetItem())
                item.setText("" if number is None else _BARE.digits(number))
                colours = theme.colours
                item.setBackground(
                    QColor(colours.warning_tint if number is None else "transparent")
                )
        self.table.blockSignals(False)
        header = self.table.horizontalHeader().sizeHint().height()
        tall = min(len(rows), _TALLEST) * self.table.verticalHeader().defaultSectionSize()
        self.table.setFixedHeight(header + tall + 2 * self.table.frameWidth())
        self.table.setVisible(bool(rows))
        self._remove.setVisible(bool(rows))

    def add(self, numbers: Row = ()) -> None:
        """A row that begins with `numbers`; the user is taken to its first empty cell."""
        missing = self.table.columnCount() - len(numbers)
        self.propose([*self.rows(), [*numbers, *[None] * missing]])
        if not missing:
            self.commit()
            return
        self.table.setFocus()
        self.table.setCurrentCell(self.table.rowCount() - 1, len(numbers))
        self.table.edit(self.table.currentIndex())

    def remove(self) -> None:
        rows = self.rows()
        if not rows:
            return
        del rows[self.table.currentRow()]
        self.propose(rows)
        self.commit()

    def commit(self) -> None:
        rows = self.rows()
        self.propose(rows)
        if all(None not in numbers for numbers in rows):
            self.edited.emit(tuple(rows))

    def _row(self, down: int) -> Row:
        def number(across: int) -> float | None:
            item = self.table.item(down, across)
            try:
                return _BARE.read(item.text() if item else "")
            except ValueError:
                return None

        return tuple(map(number, range(self.table.columnCount())))

    def _pick(self, down: int) -> None:
        if down >= 0:
            self.picked.emit(self._row(down))
