"""The viewer, the regions, and their curves."""

from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QSplitter

from thermovision.core.asides import sentences
from thermovision.gui.state.preferences import keep_sizes
from thermovision.gui.state.session import Session
from thermovision.gui.steps.curves import regions_plot, statistic_name
from thermovision.gui.steps.measure.charts import HistogramChart, ProfileChart, ProfileInTime
from thermovision.gui.steps.measure.regions import RegionList
from thermovision.gui.steps.page import SessionPanel, tabs
from thermovision.gui.steps.timeline import TimeChart
from thermovision.gui.viewer.viewer import Viewer
from thermovision.gui.widgets.cover import Cover
from thermovision.gui.widgets.fields import ChoiceField
from thermovision.gui.widgets.parts import scrolling
from thermovision.gui.widgets.theme import GAP, MARGIN

_SIDE = 50  # widths of a digit: the regions' table has seven columns
_IN_TIME = (0, 3)  # the tabs that need several frames


class MeasurePage(SessionPanel):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._drawn: tuple[Any, ...] = ()
        self.viewer, self.chart = Viewer(session), TimeChart(session, rescalable=True)
        self.regions = RegionList(self.viewer)
        self.statistic = ChoiceField(name="Statistic on the chart")
        self.statistic.setFixedWidth(150)
        self.chart.add_control(self.statistic)
        self.cover = Cover(self.chart)
        self.histogram, self.profile = HistogramChart(self.viewer), ProfileChart(self.viewer)
        self.profile_in_time = ProfileInTime(self.viewer)
        charts = {
            "Against time": self.cover,
            "Histogram": self.histogram,
            "Line profile": self.profile,
            "Profile against time": self.profile_in_time,
        }
        self.tabs = tabs("Charts", charts)
        both = QSplitter(Qt.Orientation.Vertical, handleWidth=GAP)
        both.addWidget(self.viewer)
        both.addWidget(self.tabs)
        both.setCollapsible(0, False)
        both.setSizes([3500, 2300])
        keep_sizes(both, "measure")
        side = scrolling(self.regions, "Regions")
        side.setFixedWidth(_SIDE * self.fontMetrics().horizontalAdvance("0"))
        row = QHBoxLayout(self)
        row.setSpacing(MARGIN)
        row.setContentsMargins(MARGIN, GAP, MARGIN, GAP)
        row.addWidget(both, 1)
        row.addWidget(side)

        self.statistic.edited.connect(self.refresh)
        self.follow(session.frame_cache.opened)

    def refresh(self) -> None:
        run, sequence = self.session.run, self.session.frame_cache.sequence
        self.regions.refresh()
        self.viewer.paint()
        in_time = sequence is None or len(sequence) > 1
        if not self.session.frame_cache.is_opening and in_time != self.tabs.isTabVisible(0):
            for index in _IN_TIME:
                self.tabs.setTabVisible(index, in_time)
            if in_time:  # a single picture had put the histogram in its place
                self.tabs.setCurrentIndex(0)
        self.tabs.setVisible(bool(self.session.camera.path))
        if not self.current_run(self.cover) or run is None:
            return
        if not run.camera:
            self.cover.say(sentences(run.errors[-1]) if run.errors else "")
            return
        self.cover.lift()
        names = (column.rpartition(".")[2] for column in run.camera.measurement.columns)
        self.statistic.set_choices({name: statistic_name(name) for name in names})
        display = self.session.study.display
        if self._drawn != (drawn := (run, self.statistic.value(), display.unit)):
            self._drawn = drawn
            self.chart.show_plot(regions_plot(run, self.statistic.value(), display))
