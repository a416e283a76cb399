"""The viewer, the regions, and their curves."""

from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QSplitter

from thermovision.core.findings import label
from thermovision.gui.state.preferences import keep_sizes
from thermovision.gui.state.session import Session
from thermovision.gui.steps.curves import regions_plot
from thermovision.gui.steps.measure.regions import RegionList
from thermovision.gui.steps.page import Panel
from thermovision.gui.steps.timeline import TimeChart
from thermovision.gui.viewer.viewer import Viewer
from thermovision.gui.widgets.cover import Cover
from thermovision.gui.widgets.fields import ChoiceField
from thermovision.gui.widgets.parts import scrolling
from thermovision.gui.widgets.theme import GAP, MARGIN
from thermovision.gui.widgets.wording import sentences

_SIDE = 290


class MeasurePage(Panel):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._drawn: tuple[Any, ...] = ()
        self.viewer, self.chart = Viewer(session), TimeChart(session)
        self.regions = RegionList(session, self.viewer.canvas)
        self.statistic = ChoiceField(name="Statistic on the chart")
        self.statistic.setFixedWidth(130)
        self.chart.add_control(self.statistic)
        self.cover = Cover(self.chart)
        both = QSplitter(Qt.Orientation.Vertical, handleWidth=GAP)
        both.addWidget(self.viewer)
        both.addWidget(self.cover)
        both.setCollapsible(0, False)
        both.setSizes([3600, 2000])
        keep_sizes(both, "measure")
        side = scrolling(self.regions, "Regions")
        side.setFixedWidth(_SIDE)
        row = QHBoxLayout(self)
        row.setSpacing(MARGIN)
        row.setContentsMargins(MARGIN, GAP, MARGIN, GAP)
        row.addWidget(both, 1)
        row.addWidget(side)

        self.statistic.edited.connect(self.refresh)
        session.frame_cache.decoded.connect(self._show_values)
        self.follow(session.frame_cache.opened)

    def refresh(self) -> None:
        run, sequence = self.session.run, self.session.frame_cache.sequence
        self.regions.refresh()
        self.viewer.paint_frame()
        self.cover.setVisible(sequence is not None and len(sequence) > 1)
        if not self.current_run(self.cover) or run is None:
            return
        if not run.camera:
            self.cover.say(sentences(run.errors[-1]) if run.errors else "")
            return
        self.cover.lift()
        names = (column.rpartition(".")[2] for column in run.camera.measurement.columns)
        self.statistic.set_choices({name: label(name) for name in names})
        if self._drawn != (run, self.statistic.value()):
            self._drawn = run, self.statistic.value()
            self.chart.show_plot(regions_plot(*self._drawn))

    def _show_values(self) -> None:
        if self.isVisible():
            self.regions.show_values()
