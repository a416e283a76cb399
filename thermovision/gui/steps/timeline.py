"""A plot in time with the heater behind it, and a cursor that moves with the frame slider."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QShowEvent, QTransform
from PySide6.QtWidgets import QGraphicsItem, QGraphicsPathItem

from thermovision.core.arrays import Floats
from thermovision.core.findings import HEATING_HEIGHT, Plot, Trace
from thermovision.core.quantity import format_number
from thermovision.gui.state.session import Session
from thermovision.gui.widgets.drawing import stroke
from thermovision.gui.widgets.fields import ChoiceField
from thermovision.gui.widgets.plots import PlotView
from thermovision.gui.widgets.theme import theme

if TYPE_CHECKING:
    from thermovision.pipeline.runs import RunResult

_HEATER_STEPS = 2000
_TIME_SCALES = {"linear": "Linear time", "log": "Log time", "root": "√t"}


class _Cursor(pg.InfiniteLine):
    def informViewBoundsChanged(self) -> None:
        """Its place has no bearing on the chart's range, which is slow to work out."""


class TimeChart(PlotView):
    """If `rescalable`, it offers logarithmic and √t axes, which count from the start of heating."""

    def __init__(
        self, session: Session, *, draggable: bool = False, rescalable: bool = False
    ) -> None:
        rescalable = rescalable or draggable
        super().__init__(draggable=draggable, rescalable=rescalable)
        self._session = session
        self.time_scale = ChoiceField(_TIME_SCALES, "Time axis")
        self.time_scale.setFixedWidth(110)
        if rescalable:
            self.add_control(self.time_scale)
        self.time_scale.edited.connect(self.set_x_scale)
        self._times: Floats = np.empty(0)  # of the frames
        self.cursor_line = _Cursor(movable=True)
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
        self.drawn.connect(self._decorate)
        self.show_plot(None)

    def show_plot(self, plot: Plot | None) -> None:
        run = self._session.run if plot else None
        camera = run.camera_series() if run else None
        heater = run.contact.heater if run and run.contact else None
        heater = heater if run and (run.alignment or not camera) else None
        if plot and heater and not plot.surface:
            power = format_number(heater.power, 3)
            time = np.linspace(heater.watts.time[0], heater.watts.time[-1], _HEATER_STEPS)
            heating = Trace("", time, heater.watts.held(time) / np.nanmax(heater.watts.values))
            plot = replace(plot, title=f"{plot.title}; heater shaded, {power} W", heating=heating)
        if plot and run:
            plot = replace(plot, x_origin=heater.start if heater else _start_of_heating(run))
        self._times = camera.time if camera else np.empty(0)
        super().show_plot(plot)
        self._decorate()

    def showEvent(self, event: QShowEvent) -> None:
        self._follow()

    def _decorate(self) -> None:
        self.time_scale.set_value(self.plot.x_scale.kind)
        self._heater.setVisible(self.plot.heating is not None)
        if heating := self.plot.heating:
            places = self.plot.x_scale.place(heating.x)
            places, shares = (each[np.isfinite(places)] for each in (places, heating.y))
            outline = np.concatenate([places[:1], places, places[-1:]])
            self._heater.setPath(pg.arrayToQPath(outline, np.pad(shares, 1)[: len(outline)]))
        self._fit_heater()
        self._follow()
        shade = QColor(theme.colours.curve(4))
        shade.setAlpha(70)
        self._heater.setBrush(shade)
        self.cursor_line.setPen(pg.mkPen(theme.colours.muted))
        self.cursor_line.setHoverPen(stroke(theme.colours.text, width=2))
        for item in self.box.addedItems:  # so that moving the cursor does not draw them again
            item.setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)

    def _fit_heater(self) -> None:
        low, high = self.box.viewRange()[1]
        self._heater.setTransform(QTransform(1, 0, 0, HEATING_HEIGHT * (high - low), 0, low))

    def _follow(self) -> None:
        index, place = self._session.frame_cache.index, np.nan
        if len(self._times) > max(index, 1):
            place = float(self.plot.x_scale.place(self._times[index]))
        self.cursor_line.setVisible(not np.isnan(place))
        if self.isVisible() and not np.isnan(place):
            self.cursor_line.setValue(place)

    def _clicked(self, click: Any) -> None:
        if click.button() == Qt.MouseButton.LeftButton and not click.isAccepted():
            self._seek(self.box.mapSceneToView(click.scenePos()).x())

    def _seek(self, place: float) -> None:
        if len(self._times):
            time = self.plot.x_scale.value(place)
            self._session.frame_cache.seek(int(np.abs(self._times - time).argmin()))


def _start_of_heating(run: "RunResult") -> float:
    """In s: as a fit has it, or as the model is given it, or else 0."""
    starts = [fit.values.get("start") for fit in run.fits.values()]
    starts.append(run.setup.model.values.get("start"))
    return next((float(start) for start in starts if isinstance(start, int | float)), 0.0)
