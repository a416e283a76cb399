"""Numbers, tables and plots as plain data, which the window, terminal and report each draw."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import Any, Literal

import numpy as np

from thermovision.core.arrays import Floats, Image
from thermovision.core.diagnostics import warnings_json
from thermovision.core.quantity import Quantity, format_number
from thermovision.core.scales import Scale

Cell = str | float | Quantity | None
HEATING_HEIGHT = 0.3  # of a plot's, at the heater's greatest power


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
class Surface:
    """Values that a plot shows as colours, such as a line's profile against time."""

    label: str  # with its unit
    x: Floats  # increasing
    y: Floats  # evenly spaced
    values: Image  # y × x
    levels: tuple[float, float]
    palette: str = "iron"

    def resampled(self, scale: Scale, columns: int = 1200) -> tuple[Image, Floats, Floats]:
        """The nearest values at even steps along the x axis, and their outer edges in x and y."""
        places = scale.place(self.x)
        known = np.flatnonzero(np.isfinite(places))
        ends = places[known[[0, -1]]] if len(known) > 1 else np.array([0.0, 1.0])
        steps = scale.value(np.linspace(ends[0], ends[1], columns))
        nearest = np.rint(np.interp(steps, self.x, np.arange(len(self.x)))).astype(int)
        half = (self.y[1] - self.y[0]) / 2 if len(self.y) > 1 else 0.5
        return self.values[:, nearest], ends, self.y[[0, -1]] + (-half, half)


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
    x_origin: float = 0.0  # from which a logarithmic or square-root x counts
    surface: Surface | None = None
    heating: Trace | None = None  # a heater's power as a share of its peak, shaded along the foot
    limits: tuple[tuple[float, float], tuple[float, float]] | None = None  # of x and y, if zoomed

    @property
    def x_scale(self) -> Scale:
        return Scale("log" if self.log_x else "root" if self.root_x else "linear", self.x_origin)

    @property
    def y_scale(self) -> Scale:
        return Scale("log" if self.log_y else "linear")

    @property
    def x_title(self) -> str:
        """`x_label`, with what the axis counts from and whether it is a square-root one."""
        is_shifted = self.x_origin and (self.log_x or self.root_x)
        origin = f", counted from {format_number(self.x_origin)}" if is_shifted else ""
        return self.x_label + origin + ", square-root scale" * (self.x_scale.kind == "root")

    @property
    def is_sideways(self) -> bool:
        """Whether x runs down the side, where long names read best."""
        return any(len(name) > 4 for name in self.categories)

    def bar_places(self, trace: Trace) -> tuple[Floats, float]:
        """The centres of a trace's bars along the x axis, and their width."""
        bars, x = [each for each in self.traces if each.style == "bars"], np.asarray(trace.x, float)
        step = float(np.min(np.diff(x))) if len(x) > 1 else 1.0
        width = (0.7 if self.categories or len(bars) > 1 else 0.9) * step / len(bars)
        return x + width * (bars.index(trace) - (len(bars) - 1) / 2), width

    def error_places(self, trace: Trace) -> list[Floats]:
        """The lower and the upper ends of a trace's error bars on the y axis, if it has any."""
        if trace.error is None:
            return []
        y, error = Scale().place(trace.y), Scale().place(trace.error)
        return [self.y_scale.place(y - error), self.y_scale.place(y + error)]

    def columns(self) -> list[list[Cell]]:
        """The numbers under their headings: x, y and any error bars of each trace in turn."""
        columns: list[list[Cell]] = []
        for trace in (each for each in self.traces if len(each.x)):
            x = [self.categories[round(n)] for n in trace.x] if self.categories else trace.x
            name = trace.label or trace.group
            columns += [[self.x_label or "Name", *x]]
            columns += [[f"{name}: {self.y_label}" if name else self.y_label, *trace.y]]
            columns += [] if trace.error is None else [["±", *trace.error]]
        if surface := self.surface:
            columns.append([self.x_label, *surface.x])
            for y, values in zip(surface.y, surface.values.tolist(), strict=True):
                columns.append([f"{surface.label} at {self.y_label} = {y:.6g}", *values])
        return columns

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
