"""Numbers, tables and plots as plain data, which the window, terminal and report each draw."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import Any, Literal

from thermovision.core.arrays import Floats
from thermovision.core.diagnostics import warnings_json
from thermovision.core.quantity import Quantity, format_number

Cell = str | float | Quantity | None


@dataclass(frozen=True, eq=False)
class Trace:
    """One curve of a plot. `error` is the half-length of each point's error bar.

    Traces of one `group` share a colour, as a run's readings and its fit do.
    """

    label: str
    x: Floats
    y: Floats
    style: Literal["line", "dashed", "points", "bars"] = "line"
    error: Floats | None = None
    group: str = ""


@dataclass(frozen=True, eq=False)
class Plot:
    """Labels carry their unit, as in "Time (s)"."""

    title: str
    x_label: str
    y_label: str
    traces: Sequence[Trace]
    log_x: bool = False
    log_y: bool = False
    span: tuple[float, float] | None = None  # a stretch of x to shade, such as a fit's window
    categories: Sequence[str] = ()  # names for x = 0, 1, 2, ...
    root_x: bool = False  # x is spaced as its square root, on which a √t law is straight

    def colour_numbers(self) -> list[int]:
        """For each trace, its place in a list of colours."""
        keys = [trace.group or index for index, trace in enumerate(self.traces)]
        distinct = list(dict.fromkeys(keys))
        return [distinct.index(key) for key in keys]


@dataclass(frozen=True)
class Table:
    """Headings carry the unit of their cells, as in "Heat (kWh)"."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[Cell]]

    def to_json(self) -> dict[str, Any]:
        rows = [[_cell_json(cell) for cell in row] for row in self.rows]
        return {"title": self.title, "headings": list(self.headings), "rows": rows}

    def _repr_html_(self) -> str:
        """For a notebook."""
        head = "".join(f"<th>{escape(heading)}</th>" for heading in self.headings)
        rows = ("".join(f"<td>{escape(cell_text(cell))}</td>" for cell in row) for row in self.rows)
        body = "".join(f"<tr>{cells}</tr>" for cells in (head, *rows))
        return f"<table><caption>{escape(self.title)}</caption>{body}</table>"


@dataclass(frozen=True, eq=False)
class Findings:
    """What one method found. Every text in it is plain text, never markup."""

    title: str
    quantities: Mapping[str, Quantity] = field(default_factory=dict)  # keys like `specific_heat`
    tables: Sequence[Table] = ()
    plots: Sequence[Plot] = ()
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()
    labels: Mapping[str, str] = field(default_factory=dict)  # plain names, by the quantities' keys

    def label(self, key: str) -> str:
        """The plain name of a quantity: its entry in `labels`, or else its key in words."""
        return self.labels.get(key) or label(key)

    def all_tables(self) -> list[Table]:
        """The quantities as a first table, then the others."""
        rows = [(self.label(key), found, found.unit) for key, found in self.quantities.items()]
        first = [Table(self.title, ("Quantity", "Value", "Unit"), rows)] if rows else []
        return [*first, *self.tables]

    def _repr_html_(self) -> str:
        tables = "".join(table._repr_html_() for table in self.all_tables())
        return tables + "".join(f"<p>{escape(text)}</p>" for text in (*self.notes, *self.warnings))

    def to_json(self) -> dict[str, Any]:
        """All but the plots."""
        return {
            "title": self.title,
            "quantities": {name: found.to_json() for name, found in self.quantities.items()},
            "tables": [table.to_json() for table in self.tables],
            "notes": list(self.notes),
            **warnings_json(self.warnings),
        }


def label(name: str, unit: str = "") -> str:
    """A key as a heading: `specific_heat` and its unit give "Specific heat (J/(kg·K))"."""
    words = name.replace("_", " ")
    return words[:1].upper() + words[1:] + (f" ({unit})" if unit else "")


def cell_text(cell: Cell) -> str:
    if cell is None:
        return "–"
    if isinstance(cell, Quantity):
        return cell.digits()
    return cell if isinstance(cell, str) else format_number(cell)


def _cell_json(cell: Cell) -> Any:
    if isinstance(cell, Quantity):
        return cell.to_json()
    if cell is None or isinstance(cell, str):
        return cell
    return float(cell) if math.isfinite(cell) else None
