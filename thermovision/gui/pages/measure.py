"""The viewer, the regions, and their curves."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QSplitter, QWidget

from thermovision.core.findings import label
from thermovision.gui.pages.curves import regions_plot
from thermovision.gui.pages.regions import RegionList
from thermovision.gui.pages.timeline import TimeChart
from thermovision.gui.preferences import keep_sizes
from thermovision.gui.session import Session
from thermovision.gui.theme import GAP, MARGIN
from thermovision.gui.viewer.viewer import Viewer
from thermovision.gui.widgets.fields import ChoiceField
from thermovision.gui.widgets.parts import scrolling

_SIDE = 290


class MeasurePage(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.viewer, self.chart = Viewer(session), TimeChart(session)
        self.regions = RegionList(session, self.viewer.canvas)
        self.statistic = ChoiceField(name="Statistic on the chart")
        self.statistic.setFixedWidth(130)
        self.chart.add_control(self.statistic)
        both = QSplitter(Qt.Orientation.Vertical, handleWidth=GAP)
        both.addWidget(self.viewer)
        both.addWidget(self.chart)
        both.setCollapsible(0, False)
        both.setSizes([3600, 2000])
        keep_sizes(both, "measure")
        side = scrolling(self.regions, "Regions")
        side.setFixedWidth(_SIDE)
        row = QHBoxLayout(self, spacing=MARGIN)
        row.setContentsMargins(MARGIN, GAP, MARGIN, GAP)
        row.addWidget(both, 1)
        row.addWidget(side)

        self.statistic.edited.connect(self._show_curves)
        session.changed.connect(self._show_regions)
        session.run_changed.connect(self._show_curves)
        session.reel.opened.connect(self._show_regions)
        session.reel.decoded.connect(self._show_values)

    def showEvent(self, event: QShowEvent) -> None:
        self._show_regions()
        self._show_curves()

    def _show_regions(self) -> None:
        if self.isVisible():
            sequence = self._session.reel.sequence
            self.chart.setVisible(sequence is not None and len(sequence) > 1)
            self.regions.refresh()
            self.viewer.paint_frame()

    def _show_values(self) -> None:
        if self.isVisible():
            self.regions.show_values()

    def _show_curves(self) -> None:
        if not self.isVisible():
            return
        run = self._session.run
        if run and run.footage:
            names = (column.rpartition(".")[2] for column in run.footage.measurement.columns)
            self.statistic.set_choices({name: label(name) for name in names})
        self.chart.show_plot(run and regions_plot(run, self.statistic.value()))
        self.statistic.setVisible(self.chart.figure is not None)
        self.regions.show_values()
