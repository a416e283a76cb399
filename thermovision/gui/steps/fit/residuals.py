"""The fit over its curves, with its window to drag and its residuals."""

from typing import TYPE_CHECKING

from thermovision.core.findings import Plot
from thermovision.gui.state.session import Session
from thermovision.gui.steps.chart import ChartPage
from thermovision.gui.steps.curves import overlay_plot, residuals_plot
from thermovision.gui.steps.timeline import TimeChart
from thermovision.gui.widgets.fields import NumbersField
from thermovision.gui.widgets.parts import SETTING, button
from thermovision.gui.widgets.theme import text_label

if TYPE_CHECKING:
    from thermovision.pipeline.runs import RunResult


class FitWindowPage(ChartPage):
    def __init__(self, session: Session) -> None:
        self.ends = NumbersField(("from", "to"), "s")
        self.ends.setAccessibleName("Fit window")
        self.ends.setProperty(SETTING, "window")
        self.ends.setFixedWidth(220)
        self._automatic = button("Automatic", lambda: self._set_window(None))
        hint = text_label("Drag either edge of the band to set the fit window.", "hint")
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
