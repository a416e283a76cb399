"""A plot's traces as pyqtgraph's items."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QPen

from thermovision.calibration.palettes import palette
from thermovision.core.arrays import Floats
from thermovision.core.findings import Plot, Surface, Trace
from thermovision.core.scales import Scale, curve_indices
from thermovision.gui.widgets.theme import theme
from thermovision.report.painting import false_colours

_MOST_POINTS = 1600  # of one trace; a screen shows no more
_SMOOTH = 300  # points up to which a line is one path; a longer, jagged one paints very slowly


def stroke(colour: Any, width: float = 1, style: Qt.PenStyle | None = None) -> QPen:
    """pyqtgraph's widths are in the screen's own pixels, which are finer on a sharp one."""
    return pg.mkPen(
        colour, width=width * QGuiApplication.primaryScreen().devicePixelRatio(), style=style
    )


def plot_items(plot: Plot) -> Iterator[pg.GraphicsObject]:
    if plot.surface:
        yield _surface(plot.surface, plot.x_scale)
    for trace, number in zip(plot.traces, plot.colour_numbers(), strict=True):
        colour = theme.colours.curve(number)
        centres, width = plot.bar_places(trace) if trace.style == "bars" else (trace.x, 0.0)
        x, y = plot.x_scale.place(centres), plot.y_scale.place(trace.y)
        known = np.isfinite(x + y)
        if not known.any():
            continue
        if trace.style == "bars":
            sides = (plot.x_scale.place(centres + side * width)[known] for side in (-0.5, 0.5))
            foot = y[known].min() - 0.3 if plot.log_y else 0.0
            yield _bars((*sides,), (foot, y[known]), colour, plot.is_sideways)
        else:
            kept = curve_indices(x, y, _MOST_POINTS)
            first, second = (y, x) if plot.is_sideways else (x, y)
            yield _curve(trace, first[kept], second[kept], colour)
        if reach := plot.error_places(trace):
            known &= np.isfinite(reach[0] + reach[1])
            along, across = np.repeat(x[known], 2), np.column_stack(reach)[known].ravel()
            pen = stroke(theme.colours.text if trace.style == "bars" else colour, width=1.2)
            ends = (across, along) if plot.is_sideways else (along, across)
            yield pg.PlotCurveItem(*ends, connect="pairs", pen=pen)
            if trace.style == "bars":
                cap = "|" if plot.is_sideways else "_"
                yield pg.ScatterPlotItem(*ends, symbol=cap, size=10, pen=None, brush=pen.brush())


def _surface(surface: Surface, scale: Scale) -> pg.ImageItem:
    values, (left, right), (bottom, top) = surface.resampled(scale)
    pixels = false_colours(values, surface.levels, palette(surface.palette))
    place = left, bottom, right - left, top - bottom
    return pg.ImageItem(pixels, axisOrder="row-major", autoLevels=False, levels=None, rect=place)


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


def _bars(along: Any, across: Any, colour: str, sideways: bool) -> pg.BarGraphItem:
    (x0, x1), (y0, y1) = (across, along) if sideways else (along, across)
    ends = map(np.nan_to_num, np.broadcast_arrays(x0, x1, y0, y1))
    return pg.BarGraphItem(
        **dict(zip(("x0", "x1", "y0", "y1"), ends, strict=True)), brush=colour, pen=pg.mkPen(None)
    )
