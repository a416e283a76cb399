"""The picture as the camera drew it, on which the user marks the bar and known points."""

import math
from collections.abc import Callable
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent

from thermovision.calibration.colour.settings import Box, ColourSettings
from thermovision.gui.widgets.canvas import CLIPPED, Canvas
from thermovision.gui.widgets.drawing import stroke

_LEAST_DRAG = 4  # pixels of the picture
_BAR_PROMPT = "Drag a box over the colour bar. The wheel zooms, and the middle button pans."


class MarkingCanvas(Canvas):
    """A drag is the colour bar, unless a box or a pixel has been asked for."""

    bar_dragged = Signal(object)
    prompted = Signal(str)

    def __init__(self) -> None:
        super().__init__("The camera's picture")
        self._take: Callable[[Any], object] = self.bar_dragged.emit
        self._wants_box = True
        self._start: tuple[int, int] | None = None
        self._marks_drawn: list[pg.GraphicsObject] = []
        self._draft = pg.PlotCurveItem(pen=stroke("w", width=2, style=Qt.PenStyle.DashLine))
        self.box.addItem(self._draft, ignoreBounds=True)
        self.rest()

    def ask(self, prompt: str, take: Callable[[Any], object], *, box: bool = False) -> None:
        self._take, self._wants_box = take, box
        self.setFocus()
        self.prompted.emit(f"{prompt} Esc cancels.")

    def rest(self) -> None:
        self._take, self._wants_box, self._start = self.bar_dragged.emit, True, None
        self._draft.setData([], [])
        self.setCursor(Qt.CursorShape.CrossCursor)
        self.prompted.emit(_BAR_PROMPT)

    def show_marks(self, bar: Box | None, settings: ColourSettings) -> None:
        for item in self._marks_drawn:
            self.box.removeItem(item)
        self._marks_drawn = [
            pg.PlotCurveItem(*_outline(box), pen=pen)
            for box, colour in [(bar, CLIPPED), *((each, "w") for each in settings.overlays)]
            if box
            for pen in (stroke("k", width=4), stroke(colour, width=2))
        ]
        spots = [(float(each.x), float(each.y)) for each in settings.references]
        if bar:
            x, y = bar[0] + (bar[2] - 1) / 2, bar[1] + (bar[3] - 1) / 2
            spots += [(x, at) if bar[3] >= bar[2] else (at, y) for at, _ in settings.ticks]
        if spots:
            self._marks_drawn.append(
                pg.ScatterPlotItem(pos=spots, symbol="+", size=16, pen="k", brush="w")
            )
        for item in self._marks_drawn:
            self.box.addItem(item, ignoreBounds=True)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.setFocus()
        if event.button() == Qt.MouseButton.LeftButton and self.shape:
            self._start = self._pixel(event)
        else:
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        if self._start and self._wants_box:
            self._draft.setData(*_outline(_between(self._start, self._pixel(event))))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._start is None:
            super().mouseReleaseEvent(event)
            return
        box, take, wants_box = (
            _between(self._start, self._pixel(event)),
            self._take,
            self._wants_box,
        )
        self.rest()
        if not wants_box:
            take(self._pixel(event))
        elif max(box[2:]) > _LEAST_DRAG:
            take(box)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.rest()
        else:
            super().keyPressEvent(event)

    def _pixel(self, event: QMouseEvent) -> tuple[int, int]:
        """The nearest one in the picture."""
        point = self.box.mapSceneToView(self.mapToScene(event.position().toPoint()))
        rows, columns = self.shape or (1, 1)
        x, y = math.floor(point.x() + 0.5), math.floor(point.y() + 0.5)
        return min(max(x, 0), columns - 1), min(max(y, 0), rows - 1)


def _between(one: tuple[int, int], other: tuple[int, int]) -> Box:
    (left, right), (top, bottom) = map(sorted, zip(one, other, strict=True))
    return left, top, right - left + 1, bottom - top + 1


def _outline(box: Box) -> tuple[list[float], list[float]]:
    left, top = box[0] - 0.5, box[1] - 0.5
    right, bottom = left + box[2], top + box[3]
    return [left, right, right, left, left], [top, top, bottom, bottom, top]
