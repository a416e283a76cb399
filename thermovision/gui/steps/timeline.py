"""A plot in time with the heater behind it, and a cursor that moves with the frame slider."""

from dataclasses import replace
from typing import Any, cast

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QShowEvent, QTransform
from PySide6.QtWidgets import QBoxLayout, QGraphicsItem, QGraphicsPathItem, QWidget

from thermovision.core.arrays import Floats
from thermovision.core.findings import Plot
from thermovision.core.quantity import format_number
from thermovision.gui.state.session import Session
from thermovision.gui.widgets.drawing import stroke
from thermovision.gui.widgets.plots import PlotView
from thermovision.gui.widgets.theme import theme

_HEATER_HEIGHT = 0.3  # of the plot's, at its greatest power
_HEATER_STEPS = 2000


class TimeChart(PlotView):
    def __init__(self, session: Session, *, draggable: bool = False) -> None:
        super().__init__(draggable=draggable)
        self._session = session
        self._times: Floats = np.empty(0)  # of the frames
        self.cursor_line = pg.InfiniteLine(movable=True)
        self.cursor_line.setCursor(Qt.CursorShape.SizeHorCursor)
        self.cursor_line.setZValue(5)
        self._heater = QGraphicsPathItem()
        self._heater.setPen(pg.mkPen(None))
        for item in (self.cursor_line, self._heater):
            self.box.addItem(item, ignoreBounds=True)
        self.cursor_line.sigDragged.connect(lambda line: self._seek(line.value()))
        self.cursor_line.sigPositionChangeFinished.connect(self._follow)
        self.box.scene().sigMouseClicked.connect(self._clicked)
        self.box.sigYRangeChanged.connect(self._fit_heater)
        session.frame_cache.moved.connect(self._follow)
        theme.changed.connect(self._restyle)
        self.show_plot(None)

    def show_plot(self, plot: Plot | None) -> None:
        run = self._session.run if plot else None
        camera = run.camera_series() if run else None
        heater = run.contact.heater if run and run.contact else None
        heater = heater if run and (run.alignment or not camera) else None
        if plot and heater:
            power = format_number(heater.power, 3)
            plot = replace(plot, title=f"{plot.title}; shaded, the heater at {power} W")
            time = np.linspace(heater.watts.time[0], heater.watts.time[-1], _HEATER_STEPS)
            share = heater.watts.held(time) / np.nanmax(heater.watts.values)
            self._heater.setPath(
                pg.arrayToQPath(time[[0, *range(len(time)), -1]], np.pad(share, 1))
            )
        super().show_plot(plot)
        self._heater.setVisible(heater is not None)
        self._times = camera.time if camera else np.empty(0)
        self.cursor_line.setVisible(len(self._times) > 1)
        self._restyle()
        self._fit_heater()
        self._follow()

    def add_control(self, control: QWidget) -> None:
        """Beside the title."""
        head = self._title.parentWidget()
        assert head
        cast(QBoxLayout, head.layout()).insertWidget(1, control)

    def showEvent(self, event: QShowEvent) -> None:
        self._follow()

    def _restyle(self) -> None:
        shade = QColor(theme.colours.curve(4))
        shade.setAlpha(70)
        self._heater.setBrush(shade)
        self.cursor_line.setPen(pg.mkPen(theme.colours.muted))
        self.cursor_line.setHoverPen(stroke(theme.colours.text, width=2))
        for item in self.box.addedItems:  # so that moving the cursor does not draw them again
            item.setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)

    def _fit_heater(self) -> None:
        low, high = self.box.viewRange()[1]
        self._heater.setTransform(QTransform(1, 0, 0, _HEATER_HEIGHT * (high - low), 0, low))

    def _follow(self) -> None:
        if self.isVisible() and self._session.frame_cache.index < len(self._times):
            self.cursor_line.setValue(self._times[self._session.frame_cache.index])

    def _clicked(self, click: Any) -> None:
        if click.button() == Qt.MouseButton.LeftButton and not click.isAccepted():
            self._seek(self.box.mapSceneToView(click.scenePos()).x())

    def _seek(self, time: float) -> None:
        if len(self._times):
            self._session.frame_cache.seek(int(np.abs(self._times - time).argmin()))
