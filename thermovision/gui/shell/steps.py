"""The path from files to a report: its steps, and the pages of each."""

from dataclasses import KW_ONLY, dataclass
from importlib import import_module
from typing import Literal

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from thermovision.gui.state.session import Session
from thermovision.gui.state.workflows import Feature, features
from thermovision.readers.logs.settings import LogSettings
from thermovision.readers.settings import CameraSettings
from thermovision.study.camera import Camera, Thermographs
from thermovision.study.contact import Contact
from thermovision.study.document import Film, Modelling, Run, Study

# What a page's edits are for: the runs that the user chose, the one in view, or no run.
Scope = Literal["chosen", "run", "study"]


@dataclass(frozen=True)
class Page:
    title: str
    view: str  # "module:Class" within gui.steps; it is built with the session
    advice: str  # for when nothing is missing
    topic: str = ""  # of the needs that are met on it
    _: KW_ONLY
    is_aside: bool = False  # the guide leads past it
    needs: tuple[Feature, ...] = ()  # it is shown where the task or the study has all of these
    settings: tuple[str, ...] = ()  # the study's keys and tables that are edited on it
    scope: Scope = "chosen"
    manual: str = "window"  # the manual's page about it

    @property
    def module(self) -> str:
        return f"thermovision.gui.steps.{self.view.partition(':')[0]}"


@dataclass(frozen=True)
class GuidedStep:
    title: str
    pages: tuple[Page, ...]


_FRAMES = [f"camera.{key}" for key in CameraSettings.model_fields]
_EXPORTED_TABLE = [f"camera.{key}" for key in LogSettings.model_fields if key != "interval"]
STEPS = (
    GuidedStep("Study", (
        Page("Details", "study.details:DetailsPage",
             "Name the study, and check any specimens and their files.", "files",
             settings=("", "camera.path", "camera.channel", *_EXPORTED_TABLE,
                       "model.tolerances.film_thickness", "model.tolerances.film_heat_capacity"),
             scope="study"),
        Page("Plan", "study.plan:PlanPage",
             "Optional: the uncertainty to expect of planned runs, and what would narrow it.",
             "plan", is_aside=True, needs=("films",), scope="study", manual="good-experiment"),
    )),
    GuidedStep("Calibrate", (
        Page("Calibration", "calibrate.panel:CalibrationPanel",
             "Check that the temperatures are those that the camera showed.", "calibration",
             needs=("frames",), settings=(*_FRAMES, "camera.calibrate_to_contact"),
             manual="calibration"),
    )),
    GuidedStep("Measure", (
        Page("Regions", "measure.page:MeasurePage",
             "Choose a shape and drag on the image to measure a region.", "regions",
             needs=("frames",), settings=("camera",), manual="viewer"),
        Page("Maps", "measure.maps:MapsPanel",
             "Optional: find bubbles, gaps and shunts from every pixel's history.", is_aside=True,
             needs=("frames",), settings=("camera.maps",), scope="run", manual="maps"),
        Page("Fractals", "measure.fractals:FractalPanel",
             "Optional: the box-counting dimension of the warm area.", is_aside=True,
             needs=("frames",), settings=("camera.fractal",), manual="fractals"),
        Page("Lit panel", "measure.lit_panel:LitPanel",
             "Optional: compare films on one thermograph of a lit panel.", is_aside=True,
             needs=("panel",), settings=("panel",), scope="study"),
    )),
    GuidedStep("Compare", (
        Page("Log", "compare.log:LogPanel",
             "Check the curves of the contact sensor and the heater.", "log",
             needs=("log",), settings=("contact",), manual="logs"),
        Page("Overlay", "compare.overlay:OverlayPage",
             "Check that the camera's curve rises with the contact sensor's, or with the heating.",
             needs=("camera", "log"), settings=("camera.offset",), scope="run"),
        Page("Agreement", "compare.agreement:AgreementPanel",
             "See how well the camera and the contact sensor agree.", is_aside=True,
             needs=("camera", "model"),
             settings=("contact.pairs", "camera.clock_drift", "camera.face", "camera.region",
                       "camera.gain_from_contact")),
    )),
    GuidedStep("Fit", (
        Page("Model", "fit.panel:ModelPanel",
             "Check that the model follows the measured curve.", "model", needs=("model",),
             settings=("model", "camera.values", "contact.values", "camera.field"),
             manual="fitting"),
        Page("Fit window and residuals", "fit.residuals:FitWindowPage",
             "The residuals of a good fit scatter about zero, with no pattern.", is_aside=True,
             needs=("model",), settings=("model.window",), manual="fitting"),
        Page("Whole picture", "fit.field:FieldPage",
             "The residual picture of a good fit shows only noise, at every time.", "field",
             is_aside=True, needs=("field",), settings=("camera.field_region",), manual="fitting"),
        Page("Analyses", "fit.analyses:AnalysesPanel",
             "Quick methods, efficiency curves, yields and sweeps.", "analyses", is_aside=True,
             needs=("analyses",), settings=("analysis",), scope="study", manual="collector"),
    )),
    GuidedStep("Report", (
        Page("Results", "report.pages:ComparisonPage",
             "Read the results and their warnings, then export the report.",
             settings=("cell",), scope="study", manual="comparison"),
        Page("Assumptions", "report.assumptions:AssumptionsPage",
             "Optional: state what you know of the rig, in place of typical values.",
             is_aside=True, needs=("films",), scope="study", manual="comparison"),
        Page("Charts", "report.charts:ChartsPage",
             "Optional: put any runs and sensors on one chart, for the report.", is_aside=True,
             needs=("runs",), settings=("report.chart",), scope="study"),
        Page("Preview", "report.pages:PreviewPage",
             "These are the pages of the PDF.", is_aside=True, scope="study", manual="report"),
    )),
)  # fmt: skip
Stop = tuple[int, int]  # a step, and one of its pages
PAGES = {(i, j): page for i, step in enumerate(STEPS) for j, page in enumerate(step.pages)}
STOPS = {page.topic: stop for stop, page in PAGES.items() if page.topic}
_TABLES = (("", Study), ("", Run), ("camera.", Thermographs), ("contact.", Contact),
           ("camera.", Camera), ("model.", Modelling), ("film.", Film))  # fmt: skip


def shown_stops(session: Session) -> list[Stop]:
    """The pages that the task and the open study call for, in order."""
    present = features(session.study, session.workflow)
    return [stop for stop, page in PAGES.items() if present.issuperset(page.needs)]


def step_titles(stops: list[Stop]) -> dict[int, str]:
    """The title of each step among `stops`. A later one with one page left takes its name."""
    titles = {}
    for index, step in enumerate(STEPS):
        if pages := [PAGES[stop] for stop in stops if stop[0] == index]:
            is_reduced = index and len(pages) == 1 < len(step.pages)
            titles[index] = pages[0].title if is_reduced else step.title
    return titles


def full_key(setting: str) -> str:
    """A setting with its table: "scale" gives "camera.scale", "radius" "model.values.radius"."""
    first = setting.partition(".")[0]
    tables = (table for table, kind in _TABLES if first in kind.model_fields)
    return ("" if first == "film" else next(tables, "model.values.")) + setting


def stop_of(setting: str) -> Stop:
    """The page on which a setting is edited: the one that names most of its key."""
    key = f"{full_key(setting)}."
    claims = [(each, stop) for stop, page in PAGES.items() for each in page.settings]
    return max(
        (len(each), stop) for each, stop in claims if not each or key.startswith(f"{each}.")
    )[1]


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
