"""The parts that charts on screen are built of: a sheet, an axis and a colour scale."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QFontMetricsF, QWheelEvent

from thermovision.core.arrays import Rgb
from thermovision.core.picture import Levels
from thermovision.core.scales import Scale, Tick
from thermovision.gui.widgets.theme import literal, theme

_TICK_ROOM = {"bottom": 58, "left": 32, "right": 32}  # screen pixels
_OVERHANG = 10  # screen pixels
_LABEL_GAP = 4  # screen pixels


class Paper(pg.GraphicsView):
    """The wheel scrolls the page, and zooms only with Ctrl."""

    def __init__(self) -> None:
        super().__init__()
        self.setAcceptDrops(False)
        self.viewport().setAcceptDrops(False)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMinimumHeight(90)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            super().wheelEvent(event)
        else:
            event.ignore()


class ChartAxis(pg.AxisItem):
    """Its ticks are those of an exported figure."""

    def __init__(self, side: str, box: pg.ViewBox | None = None) -> None:
        self._scale, self._texts = Scale(), dict[float, str]()
        self._look: object = None
        self._text = ""
        super().__init__(side, linkView=box, maxTickLength=4)
        self.enableAutoSIPrefix(False)
        self.setStyle(tickTextOffset=3)
        if side == "bottom":  # the label of a tick at either end may reach beyond the axis
            self.setStyle(hideOverlappingLabels=_OVERHANG)

    def restyle(self, text: str, scale: Scale | None = None) -> None:
        if self._look != (look := (text, scale, theme.colours)):
            self._look, self._scale = look, scale or Scale()
            self.setPen(theme.colours.muted)
            self.setTextPen(theme.colours.muted)
            self._text = text
            self._fit_label()

    def resizeEvent(self, ev: Any = None) -> None:
        if ev is not None and self._text:
            self._fit_label()
        super().resizeEvent(ev)

    def _fit_label(self) -> None:
        """Shortened in the middle if need be, so that the unit stays."""
        size = self.size()
        room = (size.width() if self.orientation == "bottom" else size.height()) + 2 * _OVERHANG
        metrics = QFontMetricsF(self.label.font())
        text = literal(metrics.elidedText(self._text, Qt.TextElideMode.ElideMiddle, room))
        if (text, theme.colours.muted) != (self.labelText, self.labelStyle.get("color")):
            self.setLabel(text, color=theme.colours.muted)

    def tickValues(self, one: float, other: float, size: float) -> Any:
        ends, room = sorted((one, other)), _TICK_ROOM[self.orientation]
        ticks = self._scale.ticks(ends[0], ends[1], size / room)
        if self.orientation == "bottom":
            width = QFontMetricsF(self.label.font()).horizontalAdvance
            while len(ticks) > 1 and not _have_room(ticks, size / (ends[1] - ends[0]), width):
                ticks = ticks[::2]
        self._texts = dict(ticks)
        return [(1.0, list(self._texts))]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [self._texts.get(value, "") for value in values]


def _have_room(ticks: list[Tick], zoom: float, width: Callable[[str], float]) -> bool:
    """Whether no two labels touch, with `zoom` screen pixels to a unit of the axis."""
    return all(
        (right - left) * zoom >= (width(first) + width(second)) / 2 + _LABEL_GAP
        for (left, first), (right, second) in pairwise(ticks)
    )


class ColourScale(Paper):
    def __init__(self) -> None:
        super().__init__()
        self.setFixedWidth(84)
        self._bar, self._box = pg.ImageItem(axisOrder="row-major"), pg.ViewBox(enableMenu=False)
        self._box.setMouseEnabled(False, False)
        self._box.addItem(self._bar)
        self._box.setFixedWidth(12)
        self._axis, self._label = ChartAxis("right", self._box), ""
        grid = pg.GraphicsLayout()
        grid.setContentsMargins(0, 10, 0, 10)
        grid.setSpacing(0)
        grid.addItem(self._box, 0, 0)
        grid.addItem(self._axis, 0, 1)
        self.setCentralItem(grid)
        theme.changed.connect(self._restyle)
        self._restyle()

    def show_scale(self, colours: Rgb, levels: Levels, label: str) -> None:
        low, high = levels
        self._label = label
        self._bar.setImage(colours[:, None], autoLevels=False, rect=(0, low, 1, high - low))
        self._box.setRange(xRange=(0, 1), yRange=levels, padding=0)
        self._restyle()

    def _restyle(self) -> None:
        self.setBackground(theme.colours.base)
        self._axis.restyle(self._label)
