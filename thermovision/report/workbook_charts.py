"""Plots as a workbook's native charts, and cells that are never formulas."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from xlsxwriter.utility import xl_range_abs

from thermovision.core.findings import Cell, Plot, Trace
from thermovision.core.quantity import Quantity
from thermovision.report.plots import COLOURS

DATA_SHEET = "Chart data"
_MOST_POINTS = 32_000  # Excel's, for a series
_TITLE_ROW, _X_ROW, _Y_ROW, _NAME_ROW, _FIRST_ROW = range(5)


def write_cell(sheet: Any, row: int, column: int, cell: Cell, style: Any = None) -> None:
    if isinstance(cell, str):
        sheet.write_string(row, column, cell, style)
    elif isinstance(cell, Quantity):
        write_cell(sheet, row, column, cell.value, style)
    elif cell is not None and math.isfinite(cell):
        sheet.write_number(row, column, float(cell), style)


class Charts:
    """A chart's labels stand in cells too, since one given to it directly could be a formula."""

    def __init__(self, book: Any) -> None:
        self._book, self._sheet, self._column = book, book.add_worksheet(DATA_SHEET), 0
        self._sheet.set_column(0, 16_383, 16)

    def chart(self, plot: Plot, owner: str) -> Any:
        chart = self._book.add_chart({"type": "column" if plot.categories else "scatter"})
        chart.set_title({"name": self._label(plot.title, _TITLE_ROW), "name_font": {"size": 11}})
        for set_axis, text, row, log in (
            (chart.set_x_axis, plot.x_label, _X_ROW, plot.log_x),
            (chart.set_y_axis, plot.y_label, _Y_ROW, plot.log_y),
        ):
            name = self._label(text, row) if text else None
            set_axis({"name": name, "log_base": 10 * log, "label_position": "low"})
        write_cell(self._sheet, _TITLE_ROW, self._column + 1, owner)
        traces = [
            (trace, COLOURS[number % len(COLOURS)])
            for trace, number in zip(plot.traces, plot.colour_numbers(), strict=True)
            if len(trace.x)
        ]
        for trace, colour in traces:
            chart.add_series(self._series(trace, plot.categories) | _look(plot, trace, colour))
        labels = [trace.label for trace, _ in traces]
        hidden = [place for place, text in enumerate(labels) if not text or text in labels[:place]]
        chart.set_legend({"position": "bottom", "delete_series": hidden, "none": len(traces) < 2})
        chart.set_size({"width": 560, "height": 340})
        return chart

    def _series(self, trace: Trace, categories: Sequence[str]) -> dict[str, Any]:
        shown = slice(None, None, math.ceil(len(trace.x) / _MOST_POINTS))
        series: dict[str, Any] = {
            "categories": self._numbers(categories or np.asarray(trace.x)[shown].tolist()),
            "name": self._label(trace.label or " ", _NAME_ROW),
            "values": self._numbers(np.asarray(trace.y)[shown].tolist()),
        }
        if trace.error is not None:
            self._label("±", _NAME_ROW)
            errors = self._numbers(np.asarray(trace.error)[shown].tolist())
            series["y_error_bars"] = {
                "type": "custom",
                "plus_values": errors,
                "minus_values": errors,
            }
        return series

    def _label(self, text: str, row: int) -> list[Any]:
        write_cell(self._sheet, row, self._column, text)
        return [DATA_SHEET, row, self._column]

    def _numbers(self, cells: Sequence[Cell]) -> str:
        """Fills the next column, and refers to it."""
        column, self._column = self._column, self._column + 1
        for row, cell in enumerate(cells, start=_FIRST_ROW):
            write_cell(self._sheet, row, column, cell)
        last = _FIRST_ROW + len(cells) - 1
        return f"='{DATA_SHEET}'!{xl_range_abs(_FIRST_ROW, column, last, column)}"


def _look(plot: Plot, trace: Trace, colour: str) -> dict[str, Any]:
    if plot.categories:
        return {"fill": {"color": colour}}
    if trace.style in ("points", "bars"):
        paint = {"fill": {"color": colour}, "border": {"none": True}}
        return {"marker": {"type": "circle", "size": 3, **paint}}
    dashes = "dash" if trace.style == "dashed" else "solid"
    return {"marker": {"type": "none"}, "line": {"color": colour, "width": 1, "dash_type": dashes}}
