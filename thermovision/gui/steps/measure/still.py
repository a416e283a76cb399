"""A map, or any still picture, with the run's regions and the charts that go with them."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from thermovision.core.picture import Picture
from thermovision.gui.state.session import Session
from thermovision.gui.steps.measure.charts import HistogramChart, ProfileChart
from thermovision.gui.steps.measure.regions import RegionList
from thermovision.gui.steps.page import SessionPanel, split, tabs
from thermovision.gui.viewer.still_viewer import StillViewer
from thermovision.gui.widgets.parts import fill, scrolling
from thermovision.gui.widgets.theme import GAP


class StillView(SessionPanel):
    """`charts` come first among the tabs beneath the picture. The Fractals page offers it too."""

    pixel_clicked = Signal(int, int)  # x and y in the stored picture

    def __init__(self, session: Session, charts: dict[str, QWidget] | None = None) -> None:
        super().__init__(session)
        self.viewer = StillViewer(session)
        self.regions = RegionList(self.viewer)
        self.histogram, self.profile = HistogramChart(self.viewer), ProfileChart(self.viewer)
        own = {
            "Regions": scrolling(self.regions),
            "Histogram": self.histogram,
            "Line profile": self.profile,
        }
        self.tabs = tabs("Charts", (charts or {}) | own)
        fill(self, split(self.viewer, self.tabs, 0.6)).setContentsMargins(0, 0, 0, GAP)
        self.viewer.canvas.clicked.connect(self.pixel_clicked)

    def show_picture(self, picture: Picture | None) -> None:
        self.session.frame_cache.still = picture
        self.viewer.show_picture(picture)

    def refresh(self) -> None:
        self.regions.refresh()
        self.viewer.paint()
