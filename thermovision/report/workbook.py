"""The report as a workbook: real numbers, native charts, and no formula anywhere."""

import io
import math
import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import xlsxwriter

from thermovision.core.findings import Cell, Plot, Table
from thermovision.core.quantity import COVERAGE, Quantity
from thermovision.report.blocks import Bullets, Heading, Listing, Section
from thermovision.report.plots import COLOURS

_DATA = "Chart data"
_CHART_ROWS, _CHART_COLUMNS = 18, 4
_MOST_CHART_POINTS = 32_000  # Excel's, for a series
_WIDTH = 8  # columns that a paragraph spans


def workbook(title: str, sections: Sequence[Section]) -> bytes:
    stream = io.BytesIO()
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with xlsxwriter.Workbook(stream, options) as book:
        book.set_properties({"title": title})
        names = _sheet_names([section.title for section in sections])
        sheets = [book.add_worksheet(name) for name in names]
        charts = _Charts(book)
        for sheet, section in zip(sheets, sections, strict=True):
            heading = f"{title}: {section.title}" if section is sections[0] else section.title
            _Sheet(book, sheet, charts).fill(heading, section)
    return stream.getvalue()


def _sheet_names(titles: Sequence[str]) -> Iterator[str]:
    taken = {_DATA.casefold()}
    for number, title in enumerate(titles, start=1):
        name = " ".join(re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", title).split())[:27]
        name = f"{name} {number}" if name.casefold() in taken else name
        taken.add(name.casefold())
        yield name


def _write(sheet: Any, row: int, column: int, cell: Cell, style: Any = None) -> None:
    if isinstance(cell, str):
        sheet.write_string(row, column, cell, style)
    elif isinstance(cell, Quantity):
        _write(sheet, row, column, cell.value, style)
    elif cell is not None and math.isfinite(cell):
        sheet.write_number(row, column, float(cell), style)


class _Charts:
    """Charts, whose numbers and labels all stand in cells: a label typed in could be a formula."""

    def __init__(self, book: Any) -> None:
        self._book, self._sheet, self._column = book, book.add_worksheet(_DATA), 0
        self._sheet.set_column(0, 16_383, 16)

    def chart(self, plot: Plot, owner: str) -> Any:
        kind = "column" if plot.categories else "scatter"
        chart = self._book.add_chart({"type": kind})
        title, x_label, y_label = (
            self._cells([text], row, advance=False) if text else None
            for row, text in enumerate((plot.title, plot.x_label, plot.y_label))
        )
        _write(self._sheet, 0, self._column + 1, owner)
        unnamed = []
        for index, (trace, number) in enumerate(
            zip(plot.traces, plot.colour_numbers(), strict=True)
        ):
            colour = COLOURS[number % len(COLOURS)]
            step = math.ceil(len(trace.x) / _MOST_CHART_POINTS)
            x = plot.categories or np.asarray(trace.x)[::step].tolist()
            series: dict[str, Any] = {"categories": self._cells(x, 4)}
            series["name"] = self._cells([trace.label or " "], 3, advance=False)[:3]
            series["values"] = self._cells(np.asarray(trace.y)[::step].tolist(), 4)
            if trace.error is not None:
                errors = np.nan_to_num(trace.error[::step], posinf=0).tolist()
                series["y_error_bars"] = {
                    "type": "custom",
                    "plus_values": errors,
                    "minus_values": errors,
                }
            unnamed += [] if trace.label else [index]
            chart.add_series(series | _look(kind, trace.style, colour))
        chart.set_title({"name": title[:3], "name_font": {"size": 11}} if title else {"none": True})
        for set_axis, name, log in (
            (chart.set_x_axis, x_label, plot.log_x),
            (chart.set_y_axis, y_label, plot.log_y),
        ):
            set_axis({"name": name and name[:3], "log_base": 10 * log, "label_position": "low"})
        chart.set_legend(
            {"position": "bottom", "delete_series": unnamed, "none": len(plot.traces) < 2}
        )
        chart.set_size({"width": 560, "height": 340})
        return chart

    def _cells(self, cells: Sequence[Cell], row: int, advance: bool = True) -> list[Any]:
        column = self._column
        for offset, cell in enumerate(cells):
            _write(self._sheet, row + offset, column, cell)
        self._column += advance
        return [_DATA, row, column, row + len(cells) - 1, column]


def _look(kind: str, style: str, colour: str) -> dict[str, Any]:
    if kind == "column":
        return {"fill": {"color": colour}}
    if style in ("points", "bars"):
        paint = {"fill": {"color": colour}, "border": {"none": True}}
        return {"marker": {"type": "circle", "size": 3, **paint}}
    dashes = "dash" if style == "dashed" else "solid"
    return {"marker": {"type": "none"}, "line": {"color": colour, "width": 1, "dash_type": dashes}}


class _Sheet:
    def __init__(self, book: Any, sheet: Any, charts: _Charts) -> None:
        self._book, self._sheet, self._charts, self._row = book, sheet, charts, 0
        sheet.hide_gridlines(2)
        sheet.set_column(0, 0, 32)
        sheet.set_column(1, 30, 17)

    def fill(self, title: str, section: Section) -> None:
        self._line(title, bold=True, font_size=14)
        for block in section.layout():
            match block:
                case list():
                    plots = [each for each in block if isinstance(each, Plot)]
                    self._plots(
                        [p for p in plots if any(len(t.x) for t in p.traces)], section.title
                    )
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
        _write(self._sheet, self._row, 0, text, self._book.add_format(style))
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
        head = self._book.add_format({"text_wrap": True, "bottom": 1, "font_color": "#555555"})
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
                _write(self._sheet, self._row, column, name, head)
                for offset, (value, cell) in enumerate(zip(values, cells, strict=True), start=1):
                    _write(self._sheet, self._row + offset, column, value, self._rounding(cell))
                column += 1
        self._sheet.set_row(self._row, 46)
        self._row += len(table.rows) + 2

    def _rounding(self, cell: Cell) -> Any:
        """Shown to its uncertainty, and stored whole."""
        if not isinstance(cell, Quantity) or not 1e-6 < cell.uncertainty < math.inf:
            return None
        places = cell.decimal_places()
        return self._book.add_format({"num_format": "0." + "0" * places if places > 0 else "0"})

    def _plots(self, plots: Sequence[Plot], owner: str) -> None:
        for number, plot in enumerate(plots):
            row, column = self._row + _CHART_ROWS * (number // 2), _CHART_COLUMNS * (number % 2)
            self._sheet.insert_chart(row, column, self._charts.chart(plot, owner))
        self._row += _CHART_ROWS * math.ceil(len(plots) / 2)
