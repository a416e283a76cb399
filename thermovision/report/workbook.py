"""The report as a workbook: real numbers, native charts, and no formula anywhere."""

import io
import math
import re
from collections.abc import Iterator, Sequence
from typing import Any

import xlsxwriter

from thermovision.core.findings import Cell, Plot, Table
from thermovision.core.quantity import COVERAGE, Quantity
from thermovision.report.blocks import Bullets, Figure, Heading, Listing, Section, Strip, drawable
from thermovision.report.plots import FULL_WIDTH, render
from thermovision.report.workbook_charts import DATA_SHEET, Charts, write_cell

_CHART_ROWS, _CHART_COLUMNS = 18, 4
_TEXT: dict[str, Any] = {"align": "left", "indent": 1}
_NUMBER: dict[str, Any] = {"align": "right"}
_WIDTH = 8  # columns that a paragraph spans


def workbook(title: str, sections: Sequence[Section]) -> bytes:
    stream = io.BytesIO()
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with xlsxwriter.Workbook(stream, options) as book:
        book.set_properties({"title": title})
        names = _sheet_names([section.title for section in sections])
        sheets = [book.add_worksheet(name) for name in names]
        charts = Charts(book)
        for sheet, section in zip(sheets, sections, strict=True):
            heading = f"{title}: {section.title}" if section is sections[0] else section.title
            _Sheet(book, sheet, charts).fill(heading, section)
    return stream.getvalue()


def _sheet_names(titles: Sequence[str]) -> Iterator[str]:
    taken = {DATA_SHEET.casefold()}
    for number, title in enumerate(titles, start=1):
        name = " ".join(re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", title).split())[:27]
        name = f"{name} {number}" if name.casefold() in taken else name
        taken.add(name.casefold())
        yield name


class _Sheet:
    def __init__(self, book: Any, sheet: Any, charts: Charts) -> None:
        self._book, self._sheet, self._charts, self._row = book, sheet, charts, 0
        sheet.hide_gridlines(2)
        sheet.set_column(0, 0, 32)
        sheet.set_column(1, 30, 17)

    def fill(self, title: str, section: Section) -> None:
        self._line(title, bold=True, font_size=14)
        for block in section.layout():
            match block:
                case list():
                    self._figures(block, section.title)
                case Strip():
                    png = io.BytesIO(render(drawable(block), "png", FULL_WIDTH))
                    self._sheet.insert_image(self._row, 0, "strip.png", {"image_data": png})
                    self._row += _CHART_ROWS
                case Table():
                    self._table(block)
                case Heading(text):
                    self._line(text, bold=True, font_size=12)
                case Bullets(items):
                    for item in items:
                        self._paragraph(item)
                case Listing(text):
                    for line in text.splitlines():
                        self._line(line)
                case str():
                    self._paragraph(block)

    def _line(self, text: str, **style: Any) -> None:
        write_cell(self._sheet, self._row, 0, text, self._book.add_format(style))
        self._row += 1

    def _paragraph(self, text: str) -> None:
        style = {"text_wrap": True, "valign": "top"}
        self._sheet.merge_range(
            self._row, 0, self._row, _WIDTH - 1, "", self._book.add_format(style)
        )
        self._sheet.set_row(self._row, 15 * math.ceil(len(text) / 140) + 4)
        self._line(text, **style)

    def _table(self, table: Table) -> None:
        """A column of quantities becomes two: the values, and their expanded uncertainties."""
        self._row += 1
        self._line(table.title, bold=True)
        head = {"text_wrap": True, "bottom": 1, "font_color": "#555555"}
        column = 0
        for index, heading in enumerate(table.headings):
            cells = [row[index] if index < len(row) else None for row in table.rows]
            columns = {heading: cells}
            if any(isinstance(cell, Quantity) and cell.uncertainty for cell in cells):
                columns["± (k = 2)"] = [
                    COVERAGE * cell.uncertainty if isinstance(cell, Quantity) else None
                    for cell in cells
                ]
            for name, values in columns.items():
                side = _TEXT if any(isinstance(value, str) for value in values) else _NUMBER
                write_cell(self._sheet, self._row, column, name, self._book.add_format(head | side))
                for offset, (value, cell) in enumerate(zip(values, cells, strict=True), start=1):
                    style = self._book.add_format(side | _rounding(cell))
                    write_cell(self._sheet, self._row + offset, column, value, style)
                column += 1
        self._sheet.set_row(self._row, 46)
        self._row += len(table.rows) + 2

    def _figures(self, figures: Sequence[Figure], owner: str) -> None:
        shown = [f for f in figures if not isinstance(f, Plot) or any(len(t.x) for t in f.traces)]
        for number, figure in enumerate(shown):
            place = self._row + _CHART_ROWS * (number // 2), _CHART_COLUMNS * (number % 2)
            if isinstance(figure, Plot):
                self._sheet.insert_chart(*place, self._charts.chart(figure, owner))
            else:
                picture = {"image_data": io.BytesIO(render(figure, "png")), "x_scale": 1.15}
                self._sheet.insert_image(*place, "picture.png", picture | {"y_scale": 1.15})
        self._row += _CHART_ROWS * math.ceil(len(shown) / 2)


def _rounding(cell: Cell) -> dict[str, Any]:
    """Shown to its uncertainty, and stored whole."""
    if not isinstance(cell, Quantity) or not 1e-6 < cell.uncertainty < math.inf:
        return {}
    places = cell.decimal_places()
    return {"num_format": "0." + "0" * places if places > 0 else "0"}
