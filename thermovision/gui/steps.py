"""The path from files to a report: its steps, and the pages of each."""

from dataclasses import dataclass
from importlib import import_module

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from thermovision.gui.session import Session


@dataclass(frozen=True)
class Page:
    title: str
    view: str  # "module:Class" within this package; it is built with the session
    topic: str = ""  # of the needs that are met on it


@dataclass(frozen=True)
class Step:
    title: str
    advice: str  # for when nothing is missing
    pages: tuple[Page, ...]


STEPS = (
    Step(
        "Study",
        "Check the specimens, their films and each run's files.",
        (Page("Details", "pages.details:DetailsPage", "files"),),
    ),
    Step(
        "Calibrate",
        "Check that the temperatures are those that the camera showed.",
        (Page("Calibration", "panels.calibration:CalibrationPanel", "calibration"),),
    ),
    Step(
        "Measure",
        "Pick a shape and drag on the picture to measure a region.",
        (
            Page("Regions", "pages.measure:MeasurePage", "regions"),
            Page("Fractals", "panels.fractals:FractalPanel"),
            Page("Lit panel", "panels.lit_panel:LitPanel"),
        ),
    ),
    Step(
        "Compare",
        "Check that the camera's curve lies on the contact sensor's.",
        (
            Page("Log", "panels.log_import:LogPanel", "log"),
            Page("Overlay", "pages.chart:OverlayPage"),
            Page("Agreement and maps", "panels.agreement:AgreementPanel"),
        ),
    ),
    Step(
        "Fit",
        "Check that the model follows the measured curve.",
        (
            Page("Model", "panels.model:ModelPanel", "model"),
            Page("Fit window and residuals", "pages.chart:FitWindowPage"),
            Page("Analyses", "panels.analyses:AnalysesPanel"),
        ),
    ),
    Step(
        "Report",
        "Read the answer and its warnings, then export the report.",
        (
            Page("Comparison", "pages.report:ComparisonPage"),
            Page("Preview", "pages.report:PreviewPage"),
        ),
    ),
)
Stop = tuple[int, int]  # a step, and one of its pages
STOPS: dict[str, Stop] = {
    page.topic: (step, number)
    for step, each in enumerate(STEPS)
    for number, page in enumerate(each.pages)
    if page.topic
}


class LazyPage(QWidget):
    """Imports and builds its view when first shown, which keeps the window's start quick."""

    def __init__(self, page: Page, session: Session) -> None:
        super().__init__()
        self._page, self._session = page, session
        self.view: QWidget | None = None
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)

    def showEvent(self, event: QShowEvent) -> None:
        if self.view is None:
            module, _, name = self._page.view.partition(":")
            self.view = getattr(import_module(f"{__package__}.{module}"), name)(self._session)
            self._column.addWidget(self.view)
