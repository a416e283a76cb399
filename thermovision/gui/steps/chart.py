"""A page with a run's curves above, and their differences beneath."""

from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from thermovision.core.findings import Plot
from thermovision.gui.state.session import Session
from thermovision.gui.steps.page import SessionPanel, split
from thermovision.gui.steps.timeline import TimeChart
from thermovision.gui.widgets.cover import Cover
from thermovision.gui.widgets.parts import fill, row
from thermovision.gui.widgets.plots import PlotView
from thermovision.gui.widgets.theme import GAP, MARGIN

if TYPE_CHECKING:
    from thermovision.pipeline.runs import RunResult

_AXIS_WIDTH = 62  # of both plots, so that their times line up


class ChartPage(SessionPanel):
    def __init__(self, session: Session, chart: TimeChart, *controls: QWidget | None) -> None:
        super().__init__(session)
        self.chart, self.beneath = chart, PlotView(rescalable=False)
        self._controls = row(*controls)
        self._drawn: RunResult | None = None
        self._lower: Plot | None = None
        self.cover = Cover(split(chart, self.beneath, 0.64))
        layout = fill(self, self._controls, self.cover)
        layout.setContentsMargins(MARGIN, GAP, MARGIN, GAP)
        layout.setSpacing(0)
        layout.setStretch(1, 1)
        for plot in (chart, self.beneath):
            plot.box.parentItem().getItem(0, 0).setWidth(_AXIS_WIDTH)
        self.beneath.box.setMouseEnabled(x=False)
        chart.box.sigXRangeChanged.connect(self._match_times)
        chart.drawn.connect(self._show_beneath)

    def refresh(self) -> None:
        run = self.current_run(self.cover) if self.session.setup else None
        if run and run is not self._drawn:
            self._drawn = run
            upper, self._lower = self._plots(run)
            self.chart.show_plot(upper)
            self._show_beneath()
        if run and self.chart.figure:
            self.cover.lift()
        elif run or not self.session.setup:
            self.cover.say("Curves appear here once the run's thermographs or log can be read.")
        self._show_settings()

    def _plots(self, run: "RunResult") -> tuple[Plot | None, Plot | None]:
        raise NotImplementedError

    def _show_settings(self) -> None:
        raise NotImplementedError

    def _show_beneath(self) -> None:
        """On the upper chart's time axis."""
        axis = {key: getattr(self.chart.plot, key) for key in ("log_x", "root_x", "x_origin")}
        self.beneath.show_plot(self._lower and replace(self._lower, **axis))
        self.beneath.setVisible(self._lower is not None)
        self._match_times()

    def _match_times(self) -> None:
        self.beneath.box.setXRange(*self.chart.box.viewRange()[0], padding=0)
