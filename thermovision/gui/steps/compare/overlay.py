"""Camera, contact sensor and heater on one chart, for aligning them."""

from typing import TYPE_CHECKING

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt

from thermovision.core.findings import Plot
from thermovision.gui.state.session import Session
from thermovision.gui.steps.chart import ChartPage
from thermovision.gui.steps.curves import camera_curve, difference_plot, overlay_plot
from thermovision.gui.steps.timeline import TimeChart
from thermovision.gui.widgets.drawing import stroke
from thermovision.gui.widgets.fields import NumberField
from thermovision.gui.widgets.parts import SETTING, button
from thermovision.gui.widgets.theme import text_label, theme

if TYPE_CHECKING:
    from thermovision.pipeline.runs import RunResult


class OverlayPage(ChartPage):
    """A grip on the camera's curve shifts it in time."""

    def __init__(self, session: Session) -> None:
        self.offset = NumberField("s", "The logger's time at the first frame")
        self.offset.setFixedWidth(110)
        self.offset.setProperty(SETTING, "offset")
        self._automatic = button("Align automatically", lambda: self._set_offset(None))
        hint = text_label("Drag the ring on the camera's curve to shift it.", "hint")
        name = text_label("Logger time at first frame")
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
        camera = camera_curve(run) if run and run.contact else None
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
