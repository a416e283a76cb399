"""A table on screen, and as real numbers for a spreadsheet."""

import io
import re
import textwrap
from collections.abc import Sequence

from PySide6.QtCore import QLocale, QSize, Qt
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QApplication, QSizePolicy, QTableWidget, QTableWidgetItem

from thermovision.core.delimited import write_rows
from thermovision.core.findings import Cell, Table, cell_text
from thermovision.core.quantity import COVERAGE, Quantity
from thermovision.gui.widgets.saving import save_rows

_MOST_CELLS = 1000  # on screen; a copy has them all
_WIDEST = 340  # pixels, a column
_PADDING = 6
_LOOSEST = 60  # spare pixels a column, so that numbers stay near their names
_DECIMAL_POINT = re.compile(r"(?<![^\t\n])(-?\d+)\.(?=\d+(?:e[-+]\d+)?[\t\n])")
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class TableView(QTableWidget):
    """With `fitted` it is as tall as its rows, to stand in a page that scrolls."""

    def __init__(self, *, fitted: bool = False) -> None:
        super().__init__()
        self.setProperty("role", "results")
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setTabKeyNavigation(False)
        self.table = Table("", (), ())
        self._fitted = fitted
        self._widths: list[int] = []
        self._ends_in_text = False
        self.setAccessibleName("Table")
        self.setEditTriggers(self.EditTrigger.NoEditTriggers)
        self.setHorizontalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.horizontalHeader().setHighlightSections(False)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        for text, act in (("Copy the table", self.copy_all), ("Save as CSV…", self.save)):
            action = QAction(text, self)
            action.triggered.connect(act)
            self.addAction(action)
        if fitted:
            self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
            self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)

    def show_table(self, table: Table) -> None:
        self.table = table
        self.setAccessibleName(table.title or "Table")
        rows = list(table.rows[: _MOST_CELLS // max(len(table.headings), 1)])
        if left_out := len(table.rows) - len(rows):
            rows.append([f"… {left_out} more rows: copy or save the table to get them"])
        self.clear()
        self.setColumnCount(len(table.headings))
        self.setRowCount(len(rows))
        for across, heading in enumerate(table.headings):
            cells = [row[across] if across < len(row) else "" for row in rows]
            numeric = any(not isinstance(cell, str | None) for cell in cells)
            self._ends_in_text = not numeric
            wrapped = textwrap.fill(heading, 20, break_long_words=False)
            self.setHorizontalHeaderItem(across, _item(wrapped, numeric))
            for down, cell in enumerate(cells):
                # The space keeps a number away from the column to its right.
                self.setItem(down, across, _item(cell_text(cell) + "\u2003" * numeric, numeric))
        header = self.horizontalHeader()
        self._widths = [
            min(max(self.sizeHintForColumn(n), header.sectionSizeHint(n)) + _PADDING, _WIDEST)
            for n in range(self.columnCount())
        ]
        self._spread()

    def copy(self) -> None:
        """The selected cells; the whole table, with its headings, unless several are selected."""
        chosen = self.selectedIndexes()
        if not 1 < len(chosen) < self.rowCount() * self.columnCount():
            self.copy_all()
            return
        rows = [self.table.rows[n] for n in sorted({index.row() for index in chosen})]
        columns = sorted({index.column() for index in chosen})
        cells = [[row[n] for n in columns] for row in rows]
        copy_rows(plain_rows(Table("", [""] * len(columns), cells))[1:])

    def copy_all(self) -> None:
        copy_rows(plain_rows(self.table))

    def save(self) -> None:
        save_rows(self, self.table.title, plain_rows(self.table))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            super().keyPressEvent(event)

    def minimumSizeHint(self) -> QSize:
        return QSize(120, 40)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._spread()

    def _spread(self) -> None:
        """Share out the spare width, and then give wrapped cells their height."""
        spare = self.viewport().width() - sum(self._widths)
        growing = [width == _WIDEST or _WIDEST not in self._widths for width in self._widths]
        share = max(spare, 0) // max(sum(growing), 1)
        near = min(share, _LOOSEST) if self._ends_in_text and all(growing) else share
        for number, width in enumerate(self._widths):
            is_last = number == len(growing) - 1
            rest = (share - near) * len(growing) if is_last else 0
            self.setColumnWidth(number, width + growing[number] * near + rest)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        if _WIDEST in self._widths:
            self.resizeRowsToContents()
        if self._fitted:
            bar = self.horizontalScrollBar().sizeHint().height() if spare < 0 else 0
            rows = self.horizontalHeader().sizeHint().height() + self.verticalHeader().length()
            self.setFixedHeight(rows + bar + 2 * self.frameWidth())


def plain_rows(table: Table) -> list[list[Cell]]:
    """Headings, then rows. A column of quantities becomes two: values, and their ±."""
    doubled = {
        number
        for row in table.rows
        for number, cell in enumerate(row)
        if isinstance(cell, Quantity) and cell.uncertainty
    }

    def spread(row: Sequence[Cell], filler: str = "") -> list[Cell]:
        cells: list[Cell] = []
        for number, cell in enumerate(row):
            value, beside = cell, filler or None
            cells.append(value.value if isinstance(value, Quantity) else value)
            if number in doubled:
                cells.append(COVERAGE * cell.uncertainty if isinstance(cell, Quantity) else beside)
        return cells

    return [spread(table.headings, "± (k = 2)"), *map(spread, table.rows)]


def copy_rows(rows: Sequence[Sequence[Cell]]) -> None:
    """With the decimal mark that the user's spreadsheet expects."""
    text = _DECIMAL_POINT.sub(rf"\1{QLocale().decimalPoint()}", _delimited(rows, "\t"))
    QApplication.clipboard().setText(text)


def _delimited(rows: Sequence[Sequence[Cell]], delimiter: str) -> str:
    stream = io.StringIO()
    write_rows(stream, rows, delimiter)
    return stream.getvalue()


def _item(text: str, numeric: bool) -> QTableWidgetItem:
    item = QTableWidgetItem(text)
    item.setTextAlignment(_RIGHT if numeric else _LEFT)
    return item
