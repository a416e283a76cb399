"""The path from files to a report: its steps, and the pages of each."""

from dataclasses import dataclass
from importlib import import_module

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from thermovision.gui.state.session import Session


@dataclass(frozen=True)
class Page:
    title: str
    view: str  # "module:Class" within gui.steps; it is built with the session
    advice: str  # for when nothing is missing
    topic: str = ""  # of the needs that are met on it
    is_aside: bool = False  # the guide leads past it

    @property
    def module(self) -> str:
        return f"thermovision.gui.steps.{self.view.partition(':')[0]}"


@dataclass(frozen=True)
class Step:
    title: str
    pages: tuple[Page, ...]


STEPS = (
    Step("Study", (
        Page("Details", "study.details:DetailsPage",
             "Check the specimens, their films and each run's files.", "files"),
    )),
    Step("Calibrate", (
        Page("Calibration", "calibrate.panel:CalibrationPanel",
             "Check that the temperatures are those that the camera showed.", "calibration"),
    )),
    Step("Measure", (
        Page("Regions", "measure.page:MeasurePage",
             "Pick a shape and drag on the picture to measure a region.", "regions"),
        Page("Fractals", "measure.fractals:FractalPanel",
             "Optional: the box-counting dimension of the warm area.", is_aside=True),
        Page("Lit panel", "measure.lit_panel:LitPanel",
             "Optional: compare films on one thermograph of a lit panel.", is_aside=True),
    )),
    Step("Compare", (
        Page("Log", "compare.log:LogPanel",
             "Check the contact sensor's curve, and the heater's.", "log"),
        Page("Overlay", "compare.overlay:OverlayPage",
             "Check that the camera's curve rises together with the contact sensor's."),
        Page("Agreement and maps", "compare.agreement:AgreementPanel",
             "See how far the camera and the contact sensor agree.", is_aside=True),
    )),
    Step("Fit", (
        Page("Model", "fit.panel:ModelPanel",
             "Check that the model follows the measured curve.", "model"),
        Page("Fit window and residuals", "fit.residuals:FitWindowPage",
             "The residuals of a good fit scatter about zero, with no shape.", is_aside=True),
        Page("Analyses", "fit.analyses:AnalysesPanel",
             "Optional: a model's quick methods, yields and sweeps.", is_aside=True),
    )),
    Step("Report", (
        Page("Comparison", "report.pages:ComparisonPage",
             "Read the answer and its warnings, then export the report."),
        Page("Preview", "report.pages:PreviewPage",
             "These are the pages of the PDF.", is_aside=True),
    )),
)  # fmt: skip
Stop = tuple[int, int]  # a step, and one of its pages
PAGES = {(i, j): page for i, step in enumerate(STEPS) for j, page in enumerate(step.pages)}
STOPS = {page.topic: stop for stop, page in PAGES.items() if page.topic}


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
            name = self._page.view.partition(":")[2]
            self.view = getattr(import_module(self._page.module), name)(self._session)
            self._column.addWidget(self.view)
            self.view.show()
