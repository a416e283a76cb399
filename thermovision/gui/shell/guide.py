"""The strip beneath every page: what to do next, and the button that leads there."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QPushButton, QSizePolicy

from thermovision.gui.shell.steps import PAGES, STEPS, STOPS, Stop
from thermovision.gui.state.session import Session
from thermovision.gui.widgets.dialogs import ask
from thermovision.gui.widgets.icons import icon
from thermovision.gui.widgets.theme import GAP, MARGIN, literal, styled, text_label, theme
from thermovision.gui.widgets.wording import without_flags
from thermovision.study.editing import Place

if TYPE_CHECKING:
    from thermovision.pipeline.needs import Need

_MOST_WARNINGS = 8


class Guide(QFrame):
    leads = Signal(object)  # to a Stop
    wants_files = Signal()
    wants_export = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._stop: Stop = (0, 0)
        self._action: Callable[[], object] | None = None
        self._mark = QLabel()
        self.advice = text_label(wrap=True)
        self.advice.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.warnings = styled(QPushButton(), "link")
        self.export = QPushButton("Export as it is…")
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
            theme.changed,
        ):
            signal.connect(self._refresh)
        self._refresh()

    def arrive(self, stop: Stop) -> None:
        self._stop = stop
        self._refresh()

    def _refresh(self) -> None:
        session = self._session
        count = len(session.run.warnings) if session.run and session.run_is_current else 0
        self.warnings.setText(f"{count} warning{'s' * (count > 1)} for this run")
        self.warnings.setVisible(count > 0)
        errors = session.run.errors if session.run and session.run_is_current else []
        advice = str(errors[0]) if errors else PAGES[self._stop].advice
        onward = next(
            (s for s, page in PAGES.items() if s > self._stop and not page.is_aside), None
        )
        pressing = self._most_pressing()
        self.export.setVisible(pressing is not None and onward is None)
        if not session.setup and onward and not PAGES[self._stop].is_aside:
            advice = "Drop a folder of thermographs and logs on this window to add runs."
            self._show(advice, "Add a folder…", self.wants_files.emit)
        elif pressing:
            self._show_need(*pressing)
        elif onward:
            text = f"Next: {self._title(onward)}"
            self._show(advice, text, lambda: self.leads.emit(onward), bool(errors))
        else:
            self._show(advice, "Export the report…", self.wants_export.emit, bool(errors))

    def _title(self, stop: Stop) -> str:
        return (PAGES[stop] if stop[0] == self._stop[0] else STEPS[stop[0]]).title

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
            self.leads.emit(stop)

        if not self._is_in_view(place, need):
            title = self._session.study.setup(*place).title
            self._show(f"{title}: {need.advice}", "Show that run", go, True)
        elif stop == self._stop:
            self._show(need.advice, "", None, True)
        else:
            self._show(
                need.advice, f"Go to {self._title(stop)}", lambda: self.leads.emit(stop), True
            )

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
            shown: list[str] = [*run.warnings[:_MOST_WARNINGS]]
            shown += ["The report lists them all."] if len(run.warnings) > len(shown) else []
            ask(self, f"Warnings for {run.setup.title}", without_flags("\n\n".join(shown)), "Close")
