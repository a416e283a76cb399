"""The colour bar, with the picture's histogram beside it. Its two ends can be dragged."""

import cv2
import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QImage, QMouseEvent, QPainter, QPaintEvent, QPolygonF
from PySide6.QtWidgets import QWidget

from thermovision.core.arrays import Image, Rgb
from thermovision.core.picture import Levels
from thermovision.core.scales import round_ticks
from thermovision.gui.widgets.theme import theme
from thermovision.report.painting import known_sample

_BINS = 64
_SPARE = 0.1  # of the span, shown beyond each end
_HISTOGRAM, _BAR, _TOP, _BOTTOM = 24, 14, 28, 10  # screen pixels


class LevelBar(QWidget):
    dragged = Signal(float, float)
    dropped = Signal()
    reset = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Colour bar")
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setToolTip("Drag either end to set the levels.\nDouble-click for automatic ones.")
        self.setCursor(Qt.CursorShape.SizeVerCursor)
        self.setFixedWidth(_HISTOGRAM + _BAR + 14 + self.fontMetrics().horizontalAdvance("−00.00"))
        self.levels: Levels = (0.0, 1.0)
        self._axis = self.levels
        self._counts: np.ndarray = np.zeros(_BINS)
        self._bar = QImage()
        self._unit = ""
        self._held: int | None = None  # the end that is being dragged

    def show_levels(self, image: Image, levels: Levels, palette: Rgb, unit: str) -> None:
        self.levels, self._unit = levels, unit
        if self._held is None:
            spare = _SPARE * (levels[1] - levels[0])
            self._axis = levels[0] - spare, levels[1] + spare
        self._counts = np.sqrt(
            cv2.calcHist(
                [known_sample(image).astype(np.float32)], [0], None, [_BINS], self._axis
            ).ravel()
        )
        hot_first = np.ascontiguousarray(palette[::-1])
        self._bar = QImage(hot_first.data, 1, len(palette), 3, QImage.Format.Format_RGB888).copy()
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, left = theme.colours, _HISTOGRAM + 4
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours.base))
            if self._bar.isNull():
                return
            low, high = map(self._height_of, self.levels)
            painter.drawImage(QRectF(left, high, _BAR, low - high), self._bar)
            painter.setPen(QColor(colours.muted))
            painter.drawText(left if len(self._unit) < 6 else 2, _TOP - 10, self._unit)
            for value, text in round_ticks(*self._axis, self.height() // 32):
                y = self._height_of(value)
                painter.drawLine(QPointF(left + _BAR, y), QPointF(left + _BAR + 3, y))
                painter.drawText(QPointF(left + _BAR + 6, y + 4), text)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(colours.line))
            painter.drawPolygon(self._histogram(left - 1))
            painter.setBrush(QColor(colours.text))
            for y in (low, high):
                painter.drawRoundedRect(QRectF(left - 6, y - 2, _BAR + 8, 4), 2, 2)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._held = int(self._value_at(event.position().y()) > sum(self.levels) / 2)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._held is not None:
            levels = list(self.levels)
            levels[self._held] = self._value_at(event.position().y())
            if levels[0] < levels[1]:
                self.dragged.emit(*levels)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._held = None
        self.dropped.emit()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.reset.emit()

    def _histogram(self, right: float) -> QPolygonF:
        widths = _HISTOGRAM * self._counts / max(self._counts.max(), 1)
        outline = pg.functions.create_qpolygonf(_BINS + 2)
        points = pg.functions.ndarray_from_qpolygonf(outline)
        points[:, 0], points[:, 1] = right, np.linspace(self.height() - _BOTTOM, _TOP, _BINS + 2)
        points[1:-1, 0] -= widths
        return outline

    def _height_of(self, value: float) -> float:
        share = min(max((self._axis[1] - value) / (self._axis[1] - self._axis[0]), 0.0), 1.0)
        return _TOP + share * (self.height() - _BOTTOM - _TOP)

    def _value_at(self, y: float) -> float:
        share = (y - _TOP) / (self.height() - _BOTTOM - _TOP)
        return self._axis[1] - share * (self._axis[1] - self._axis[0])
