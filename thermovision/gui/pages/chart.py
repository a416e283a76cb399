"""Camera, contact, heater and fit on one chart: for aligning them, and for the fit's window."""

from typing import TYPE_CHECKING

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from thermovision.core.findings import Plot
from thermovision.gui.pages.curves import difference_plot, overlay_plot, residuals_plot
from thermovision.gui.pages.timeline import TimeChart
from thermovision.gui.panels.base import Panel, split
from thermovision.gui.session import Session
from thermovision.gui.theme import GAP, MARGIN, text_label, theme
from thermovision.gui.widgets.cover import Cover
from thermovision.gui.widgets.drawing import stroke
from thermovision.gui.widgets.fields import NumberField, NumbersField
from thermovision.gui.widgets.parts import button, fill, row
from thermovision.gui.widgets.plots import PlotView

if TYPE_CHECKING:
    from thermovision.study.runs import RunResult

_AXIS_WIDTH = 62  # of both plots, so that their times line up


class _ChartPage(Panel):
    def __init__(self, session: Session, chart: TimeChart, *controls: QWidget | None) -> None:
        super().__init__(session)
        self.chart, self.beneath = chart, PlotView()
        self._controls = row(*controls)
        self._drawn: RunResult | None = None
        self.cover = Cover(split(chart, self.beneath, 0.64))
        layout = fill(self, self._controls, self.cover)
        layout.setContentsMargins(MARGIN, GAP, MARGIN, GAP)
        layout.setSpacing(0)
        layout.setStretch(1, 1)
        for plot in (chart, self.beneath):
            plot.box.parentItem().getItem(0, 0).setWidth(_AXIS_WIDTH)
        self.beneath.box.setMouseEnabled(x=False)
        chart.box.sigXRangeChanged.connect(self._match_times)

    def refresh(self) -> None:
        run = self.current_run(self.cover) if self.session.setup else None
        if run and run is not self._drawn:
            self._drawn = run
            for view, plot in zip((self.chart, self.beneath), self._plots(run), strict=True):
                view.show_plot(plot)
            self.beneath.setVisible(self.beneath.figure is not None)
            self._match_times()
        if run and self.chart.figure:
            self.cover.lift()
        elif run or not self.session.setup:
            self.cover.say("Curves appear here once the run's thermographs or log can be read.")
        self._show_settings()

    def _plots(self, run: "RunResult") -> tuple[Plot | None, Plot | None]:
        raise NotImplementedError

    def _show_settings(self) -> None:
        raise NotImplementedError

    def _match_times(self) -> None:
        self.beneath.box.setXRange(*self.chart.box.viewRange()[0], padding=0)


class OverlayPage(_ChartPage):
    """A grip on the camera's curve shifts it in time."""

    def __init__(self, session: Session) -> None:
        self.offset = NumberField("s", "The logger's time at the first frame")
        self.offset.setFixedWidth(110)
        self._automatic = button("Find it from the signals", lambda: self._set_offset(None))
        hint = text_label("Drag the ring on the camera's curve to shift it.", "hint")
        name = text_label("First frame at")
        super().__init__(
            session, TimeChart(session), name, self.offset, self._automatic, None, hint
        )
        self.grip = pg.TargetItem(size=16, symbol="o", brush=(0, 0, 0, 1), hoverBrush=(0, 0, 0, 1))
        self.grip.setCursor(Qt.CursorShape.SizeHorCursor)
        self.grip.setZValue(10)
        self._ghost = pg.PlotCurveItem(connect="finite")
        self._home = (0.0, 0.0)
        for item in (self.grip, self._ghost):
            self.chart.box.addItem(item, ignoreBounds=True)
        self.grip.sigPositionChanged.connect(self._drag)
        self.grip.sigPositionChangeFinished.connect(self._drop)
        self.offset.edited.connect(self._set_offset)
        theme.changed.connect(self._show_settings)

    def _plots(self, run: "RunResult") -> tuple[Plot | None, Plot | None]:
        return overlay_plot(run, window=False), difference_plot(run)

    def _show_settings(self) -> None:
        session, run = self.session, self.session.run
        camera = run.camera_series() if run and run.readings else None
        camera = camera.known() if camera else None
        can_shift = camera is not None and len(camera.time) > 1
        self._controls.setVisible(can_shift)
        self.grip.setVisible(can_shift and session.run_is_current)
        self._ghost.hide()
        self.offset.set_value(session.camera.offset)
        self.offset.suggest(run.alignment.offset.value if run and run.alignment else None)
        self._automatic.setEnabled(session.camera.offset is not None)
        if camera and can_shift and session.run_is_current:
            halfway = int(
                np.argmax(camera.values >= (camera.values.min() + camera.values.max()) / 2)
            )
            self._home = float(camera.time[halfway]), float(camera.values[halfway])
            self._ghost.setData(camera.time, camera.values, pen=pg.mkPen(theme.colours.text))
            self.grip.setPen(stroke(theme.colours.text, width=2))
            self.grip.setHoverPen(stroke(theme.colours.accent, width=3))
            self.grip.setPos(self._home)

    def _drag(self) -> None:
        if self.grip.moving:
            self.grip.setPos(self.grip.pos().x(), self._home[1])
            self._ghost.setPos(self.grip.pos().x() - self._home[0], 0)
            self._ghost.show()

    def _drop(self) -> None:
        run = self.session.run
        before = run.alignment.offset.value if run and run.alignment else 0.0
        self._set_offset(round(before + self.grip.pos().x() - self._home[0], 3))

    def _set_offset(self, offset: float | None) -> None:
        self.session.edit("Shift the camera", "camera", offset=offset)


class FitWindowPage(_ChartPage):
    def __init__(self, session: Session) -> None:
        self.ends = NumbersField(("from", "to"), "s")
        self.ends.setAccessibleName("Fit window")
        self.ends.setFixedWidth(220)
        self._automatic = button("Leave it to the model", lambda: self._set_window(None))
        hint = text_label("Drag either edge of the band to set what is fitted.", "hint")
        chart, name = TimeChart(session, draggable=True), text_label("Fit window")
        super().__init__(session, chart, name, self.ends, self._automatic, None, hint)
        chart.span_dragged.connect(lambda ends: self._set_window(tuple(round(e, 3) for e in ends)))
        self.ends.edited.connect(self._set_window)

    def _plots(self, run: "RunResult") -> tuple[Plot | None, Plot | None]:
        return overlay_plot(run, window=True), residuals_plot(run)

    def _show_settings(self) -> None:
        self.ends.set_value(self.session.model.window)
        self._automatic.setEnabled(self.session.model.window is not None)

    def _set_window(self, window: tuple[float, ...] | None) -> None:
        self.session.edit("Set the fit window", "model", window=window)
