"""A plot's traces as pyqtgraph's items."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QPen

from thermovision.core.arrays import Floats
from thermovision.core.findings import Plot, Trace
from thermovision.gui.widgets.theme import theme

_MOST_POINTS = 1600  # of one trace; a screen shows no more
_SMOOTH = 300  # points up to which a line is one path; a longer, jagged one paints very slowly


def stroke(colour: Any, width: float = 1, style: Qt.PenStyle | None = None) -> QPen:
    """pyqtgraph's widths are in the screen's own pixels, which are finer on a sharp one."""
    return pg.mkPen(
        colour, width=width * QGuiApplication.primaryScreen().devicePixelRatio(), style=style
    )


def is_sideways(plot: Plot) -> bool:
    """Long names read best down the side."""
    return any(len(name) > 4 for name in plot.categories)


def on_axis(values: Any, log: bool) -> Floats:
    """Where values lie along an axis; NaN for those that it has no place for."""
    with np.errstate(divide="ignore", invalid="ignore"):
        places = np.log10(np.asarray(values, float)) if log else np.asarray(values, float)
    return np.where(np.isfinite(places), places, np.nan)


def plot_items(plot: Plot) -> Iterator[pg.GraphicsObject]:
    bars = [trace for trace in plot.traces if trace.style == "bars"]
    sideways = is_sideways(plot)
    for trace, number in zip(plot.traces, plot.colour_numbers(), strict=True):
        colour = theme.colours.curve(number)
        x, y = on_axis(trace.x, plot.log_x), on_axis(trace.y, plot.log_y)
        known = np.isfinite(x + y)
        if not known.any():
            continue
        if trace.style == "bars":
            step = float(np.min(np.diff(x))) if len(x) > 1 else 1.0
            width = 0.7 * step / len(bars)
            x = x + width * (bars.index(trace) - (len(bars) - 1) / 2)
            yield _bars(x[known], y[known], width, colour, sideways)
        else:
            kept = _telling(y)
            yield _curve(trace, *((y[kept], x[kept]) if sideways else (x[kept], y[kept])), colour)
        if trace.error is not None:
            low, high = (on_axis(trace.y + side * trace.error, plot.log_y) for side in (-1, 1))
            kept = np.flatnonzero(np.isfinite(x + low + high))[:_MOST_POINTS]
            along, across = np.repeat(x[kept], 2), np.column_stack([low, high])[kept].ravel()
            pen = stroke(theme.colours.text if trace.style == "bars" else colour, width=1.2)
            ends = (across, along) if sideways else (along, across)
            yield pg.PlotCurveItem(*ends, connect="pairs", pen=pen)


def _curve(trace: Trace, x: Floats, y: Floats, colour: str) -> pg.GraphicsObject:
    if trace.style == "points":
        known = np.isfinite(x + y)
        size = 8 if len(x) <= 30 else 5 if len(x) <= 400 else 3
        return pg.ScatterPlotItem(x[known], y[known], size=size, pen=None, brush=pg.mkBrush(colour))
    dashed = trace.style == "dashed"
    pen = stroke(colour, width=1.6, style=Qt.PenStyle.DashLine if dashed else None)
    curve = pg.PlotCurveItem(x, y, pen=pen, connect="finite", antialias=True)
    curve.setSegmentedLineMode("off" if dashed or len(x) <= _SMOOTH else "on")
    curve.setZValue(1)
    return curve


def _bars(x: Floats, y: Floats, width: float, colour: str, sideways: bool) -> pg.BarGraphItem:
    if sideways:
        return pg.BarGraphItem(x0=0, y=x, width=y, height=width, brush=colour, pen=pg.mkPen(None))
    return pg.BarGraphItem(x=x, height=y, width=width, brush=colour, pen=pg.mkPen(None))


def _telling(values: Floats) -> np.ndarray:
    """The places of the lowest and highest value in each short stretch, so that spikes stay."""
    if len(values) <= _MOST_POINTS:
        return np.arange(len(values))
    length = -(-2 * len(values) // _MOST_POINTS)
    stretches = np.pad(values, (0, -len(values) % length), "edge").reshape(-1, length)
    gaps = np.isnan(stretches)
    ends = np.where(gaps, np.inf, stretches).argmin(1), np.where(gaps, -np.inf, stretches).argmax(1)
    return np.unique(np.array(ends) + length * np.arange(len(stretches)))
