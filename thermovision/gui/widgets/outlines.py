"""Regions as they are drawn on a canvas."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QPen

from thermovision.core.arrays import Floats
from thermovision.gui.widgets.canvas import Canvas
from thermovision.gui.widgets.drawing import stroke
from thermovision.gui.widgets.theme import theme

_TAG_ROOM = 0.08  # of the picture's longer side, that a tag needs above its region


def region_items(canvas: Canvas, name: str, outlines: Sequence[Floats], colour: str) -> list[Any]:
    """A white outline, which shows on any palette, and a tag in the colour of its curve."""
    paths = list(map(canvas.to_view, outlines))
    if not paths:
        return []
    if is_point := len(paths[0]) == 1:
        items = [pg.ScatterPlotItem(pos=paths[0], symbol="+", size=16, pen="k", brush="w")]
    else:
        items = [item for path in paths for item in outline_items(*path.T)]
    x, y = paths[0].T
    room = _TAG_ROOM * max(canvas.shape or (0,))
    # Outside a large region, the tag would seem to name its neighbour.
    is_inside = len(x) > 2 and min(np.ptp(x), np.ptp(y)) > 2 * room
    is_beneath = y.min() < room and not is_inside
    edge, away = y.max() if is_beneath else y.min(), 1.0 if is_point else 0.75
    anchor = 0.5, 0.5 + (-away if is_inside or is_beneath else away)
    tag = pg.TextItem(name, theme.colours.on_accent, anchor=anchor, fill=colour)
    tag.textItem.document().setDocumentMargin(2)
    tag.setPos(np.unique(x[y == edge]).mean(), edge)
    return [*items, tag]


def outline_items(x: Any, y: Any) -> list[Any]:
    return [pg.PlotCurveItem(x, y, pen=pen, antialias=True) for pen in outline_pens()]


def outline_pens() -> tuple[QPen, QPen]:
    return stroke((0, 0, 0, 170), width=3.2), stroke("w", width=1.4)
