"""The colour bar in °C, beside the frame's histogram. Its two ends can be dragged."""

import math
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QImage, QMouseEvent, QPainter, QPaintEvent, QPolygonF
from PySide6.QtWidgets import QWidget

from thermovision.core.arrays import Image, Rgb
from thermovision.core.progress import Progress
from thermovision.core.sequence import Sequence
from thermovision.gui.widgets.theme import theme

Levels = tuple[float, float]

_BINS = 64
_SURVEYED = 9  # frames
_SAMPLE = 20_000  # pixels, which are enough for a histogram
_PERCENTILES = (1, 99.95)  # a small hot spot matters more than a few cold pixels
_HEADROOM = 0.12  # of the span: most palettes fade to white, which hides the hottest detail
_SPARE = 0.1  # of the span, shown beyond each end
_HISTOGRAM, _BAR, _TOP, _BOTTOM = 24, 14, 28, 10  # screen pixels


def known_sample(image: Image) -> Image:
    step = max(1, round(math.sqrt(image.size / _SAMPLE)))
    sample = image[::step, ::step]
    return sample[np.isfinite(sample)]


@dataclass(frozen=True, eq=False)
class Survey:
    """A first look at a whole sequence, from a few of its frames."""

    baseline: Image | None
    levels: Levels
    warmest: int


def survey(sequence: Sequence, baseline: int | None, progress: Progress) -> Survey:
    last = len(sequence) - 1
    zero = None if baseline is None else sequence[min(baseline, last)]
    ends = {}
    for index in np.unique(np.linspace(0, last, _SURVEYED).astype(int)).tolist():
        progress.check()
        image = sequence[index] if zero is None else sequence[index] - zero
        if np.isfinite(image).any():
            ends[index] = levels_for(image)
    lows, highs = zip(*(ends.values() or [(0.0, 1.0)]), strict=True)
    return Survey(zero, (min(lows), max(highs)), max(ends, key=lambda i: ends[i][1], default=0))


def levels_for(image: Image) -> Levels:
    values = known_sample(image)
    if not values.size:
        return 0.0, 1.0
    low, high = np.percentile(values, _PERCENTILES).tolist()
    high += _HEADROOM * (high - low)
    return (low, high) if high - low > 1e-3 else (low - 0.5, low + 0.5)


class LevelBar(QWidget):
    dragged = Signal(float, float)
    reset = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Colour bar and histogram")
        self.setToolTip("Drag either end to set the levels.\nDouble-click for automatic ones.")
        self.setCursor(Qt.CursorShape.SizeVerCursor)
        self.setFixedWidth(_HISTOGRAM + _BAR + 14 + self.fontMetrics().horizontalAdvance("−00.00"))
        self.levels: Levels = (0.0, 1.0)
        self._axis = self.levels
        self._counts = np.zeros(_BINS)
        self._bar = QImage()
        self._unit = ""
        self._held: int | None = None  # the end that is being dragged

    def show_levels(self, image: Image, levels: Levels, palette: Rgb, unit: str) -> None:
        self.levels, self._unit = levels, unit
        if self._held is None:
            spare = _SPARE * (levels[1] - levels[0])
            self._axis = levels[0] - spare, levels[1] + spare
        self._counts = np.sqrt(
            np.histogram(known_sample(image).astype(float), _BINS, self._axis)[0]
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
            painter.drawText(left, _TOP - 10, self._unit)
            for value, text in _ticks(*self._axis, self.height() // 32):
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

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.reset.emit()

    def _histogram(self, right: float) -> QPolygonF:
        widths = _HISTOGRAM * self._counts / max(self._counts.max(), 1)
        heights = np.linspace(self.height() - _BOTTOM, _TOP, _BINS + 2).tolist()
        points = zip([0, *widths.tolist(), 0], heights, strict=True)
        return QPolygonF([QPointF(right - width, y) for width, y in points])

    def _height_of(self, value: float) -> float:
        return float(np.interp(value, self._axis, (self.height() - _BOTTOM, _TOP)))

    def _value_at(self, y: float) -> float:
        share = (y - _TOP) / (self.height() - _BOTTOM - _TOP)
        return self._axis[1] - share * (self._axis[1] - self._axis[0])


def _ticks(low: float, high: float, most: int) -> list[tuple[float, str]]:
    rough = (high - low) / max(most, 2)
    decade = 10.0 ** math.floor(math.log10(rough))
    step = next(size * decade for size in (1, 2, 5, 10) if size * decade >= rough)
    places = max(0, -math.floor(math.log10(step)))
    values = [n * step for n in range(math.ceil(low / step), math.floor(high / step) + 1)]
    return [(value, f"{value:z.{places}f}".replace("-", "−")) for value in values]
