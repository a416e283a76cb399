"""The strip beneath every page: what to do next, and the button that leads there."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QPushButton, QSizePolicy

from thermovision.core.asides import sentences, without_flags
from thermovision.core.diagnostics import gravest_first
from thermovision.gui.shell.steps import PAGES, STOPS, Stop, shown_stops, step_titles
from thermovision.gui.state.session import Session
from thermovision.gui.state.workflows import CURVE, RATING
from thermovision.gui.widgets.dialogs import show_warnings
from thermovision.gui.widgets.icons import icon
from thermovision.gui.widgets.theme import GAP, MARGIN, literal, styled, text_label, theme
from thermovision.study.editing import Place

if TYPE_CHECKING:
    from thermovision.pipeline.needs import Need

_COLLECTOR_LOG = "Describe the flow under “Liquid flow”, then choose “heat” as the channel."


class Guide(QFrame):
    leads = Signal(object, str)  # to a Stop, and to the field of a setting there
    wants_files = Signal()
    wants_export = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._stop: Stop = (0, 0)
        self._action: Callable[[], object] | None = None
        self.setting = ""  # that it asks for on the page in view
        self._mark = QLabel()
        self.advice = text_label(wrap=True)
        self.advice.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.warnings = styled(QPushButton(), "link")
        self.export = QPushButton("Export anyway…")
        self.button = styled(QPushButton(), "primary")
        self.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 2 * GAP)
        row = QHBoxLayout(self)
        row.setContentsMargins(MARGIN, 2, MARGIN, 2)
        row.setSpacing(GAP)
        row.addWidget(self._mark)
        row.addWidget(self.advice, 1)
        for button in (self.warnings, self.export, self.button):
            row.addWidget(button, 0, Qt.AlignmentFlag.AlignVCenter)

        self.button.clicked.connect(lambda: self._action and self._action())
        self.export.clicked.connect(self.wants_export)
        self.warnings.clicked.connect(self._show_warnings)
        for signal in (
            session.changed,
            session.run_changed,
            session.checklist.changed,
            session.workflow_changed,
            theme.changed,
        ):
            signal.connect(self._refresh)
        self._refresh()

    def arrive(self, stop: Stop) -> None:
        self._stop = stop
        self._refresh()

    def _refresh(self) -> None:
        session = self._session
        self.setting = ""
        said = gravest_first(session.run.warnings if session.run and session.run_is_current else ())
        grave = [each for each in said if each.severity != "note"]
        count, kind = (len(grave), "warning") if grave else (len(said), "note")
        self.warnings.setText(f"{count} {kind}{'s' * (count > 1)} for this run")
        self.warnings.setVisible(count > 0)
        errors = session.run.errors if session.run and session.run_is_current else []
        advice = sentences(errors[0]) if errors else PAGES[self._stop].advice
        onward = next((stop for stop in self._path() if stop > self._stop), None)
        pressing = self._most_pressing()
        self.export.setVisible(pressing is not None and onward is None)
        lacks_data = not (session.setup or session.study.analysis or session.study.panel)
        if lacks_data and onward and not PAGES[self._stop].is_aside:
            advice = "Drop thermographs or logs on this window to add runs."
            self._show(advice, "Add a folder…", self.wants_files.emit)
        elif pressing:
            self._show_need(*pressing)
        elif session.workflow is CURVE and self._stop >= STOPS["model"] and not session.model.name:
            self._show_step("Choose a model to fit.", STOPS["model"], "model.name")
        elif onward:
            text = f"Next: {self._title(onward)}"
            self._show(advice, text, lambda: self.leads.emit(onward, ""), bool(errors))
        else:
            self._show(advice, "Export the report…", self.wants_export.emit, bool(errors))

    def _path(self) -> list[Stop]:
        """The pages that "Next" leads through. One that holds the study's results is no aside."""
        session = self._session
        used = {"analyses": session.study.analysis, "field": session.camera.field}
        stops = shown_stops(session)
        return [s for s in stops if used.get(PAGES[s].topic) or not PAGES[s].is_aside]

    def _title(self, stop: Stop) -> str:
        titles = {} if stop[0] == self._stop[0] else step_titles(shown_stops(self._session))
        return titles.get(stop[0], PAGES[stop].title)

    def _most_pressing(self) -> "tuple[Place, Need] | None":
        """One on this page, or else the earliest on the path; the run in view comes first."""
        return min(
            (
                (place, need)
                for place, needs in self._session.checklist.needs.items()
                for need in needs
            ),
            key=lambda pair: (
                STOPS[pair[1].topic] != self._stop or not self._is_in_view(*pair),
                pair[0] != self._session.place,
                STOPS[pair[1].topic],
            ),
            default=None,
        )

    def _is_in_view(self, place: Place, need: "Need") -> bool:
        return place == self._session.place or need.of_specimen

    def _show_need(self, place: Place, need: "Need") -> None:
        stop = STOPS[need.topic]

        def go() -> None:
            self._session.select(place)
            self.leads.emit(stop, need.setting)

        if not self._is_in_view(place, need):
            title = self._session.study.setup(*place).title
            self._show(f"{title}: {need.advice}", "Show that run", go, True)
        else:
            is_of_collector = self._session.workflow is RATING and need.setting == "contact.channel"
            self._show_step(_COLLECTOR_LOG if is_of_collector else need.advice, stop, need.setting)

    def _show_step(self, advice: str, stop: Stop, setting: str) -> None:
        self.setting = setting if stop == self._stop else ""
        lead = partial(self.leads.emit, stop, setting)
        if stop != self._stop:
            self._show(advice, f"Go to {self._title(stop)}", lead, True)
        else:  # a model's form is longer than the screen
            is_in_form = setting.startswith(("model.values.", "model.inputs."))
            self._show(advice, "Go to the field", lead if is_in_form else None, True)

    def _show(
        self, advice: str, text: str, action: Callable[[], object] | None, lacking: bool = False
    ) -> None:
        self._action = action
        self.advice.setText(without_flags(advice))
        self.advice.setToolTip(literal(self.advice.text()))
        self._mark.setPixmap(icon("needs", theme.colours.warning).pixmap(18, 18))
        self._mark.setVisible(lacking)
        self.button.setText(text)
        self.button.setVisible(action is not None)
        styled(self, "lacking" if lacking else "guide").update()

    def _show_warnings(self) -> None:
        if run := self._session.run:
            show_warnings(self, f"Warnings for {run.setup.title}", run.warnings)
