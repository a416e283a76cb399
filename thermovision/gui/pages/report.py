"""The comparison of the specimens, and the report's pages as they will be printed."""

from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPixmap, QShowEvent
from PySide6.QtWidgets import QLabel, QVBoxLayout, QWidget

from thermovision.core.progress import Progress
from thermovision.gui.dialogs import without_flags
from thermovision.gui.session import Session
from thermovision.gui.theme import GAP, MARGIN, text_label
from thermovision.gui.widgets.findings import BlocksView, alerts
from thermovision.gui.widgets.forms import SettingsForm
from thermovision.gui.widgets.parts import Fold, discard, fill, scrolling
from thermovision.report.blocks import Block, Bullets, Heading
from thermovision.study.document import Cell

if TYPE_CHECKING:
    from thermovision.study.pipeline import Results

_PPI = 100


class _ResultsPage(QWidget):
    """Runs the study while it is in view, and builds its content in the background."""

    def __init__(self, session: Session, content: QWidget, *above: QWidget) -> None:
        super().__init__()
        self._session, self._content = session, content
        self.shown: Results | None = None
        self._empty = text_label(role="hint", wrap=True)
        self._empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        layout = fill(self, *above, content, self._empty)
        layout.setContentsMargins(MARGIN, GAP, MARGIN, GAP)
        layout.setStretchFactor(content, 1)
        layout.setStretchFactor(self._empty, 1)
        session.changed.connect(self._refresh)
        session.results_changed.connect(self._follow_results)
        session.jobs.changed.connect(self._explain)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _build(self, results: "Results", progress: Progress) -> Any:
        raise NotImplementedError

    def _show(self, built: Any) -> None:
        raise NotImplementedError

    def _refresh(self) -> None:
        if self.isVisible():
            self._session.compare()
            self._follow_results()

    def _follow_results(self) -> None:
        """Numbers from before an edit are never left on show."""
        jobs, results = self._session.jobs, self._session.results
        if results is not self.shown:
            self.shown = None
        self._content.setVisible(self.shown is not None)
        self._empty.setVisible(self.shown is None)

        def done(built: Any) -> None:
            self._show(built)
            self.shown = results
            self._follow_results()

        if results is None:
            jobs.cancel(self)
        elif self.isVisible() and not (self.shown or results.is_empty or jobs.is_busy(self)):
            jobs.start(self, lambda p: self._build(results, p), done, text="Drawing the report")
        self._explain()

    def _explain(self) -> None:
        if not self._empty.isVisible():
            return
        jobs, results = self._session.jobs, self._session.results
        if jobs.is_busy("results") or jobs.is_busy(self):
            self._empty.setText("Working through every run…")
        elif results and results.is_empty:
            first = next(iter(results.errors), "Add a run with thermographs or a log.")
            self._empty.setText(without_flags(f"There is nothing to report yet.\n{first}"))
        else:
            self._empty.setText("The study has not been run. Press F5 to run it.")


class ComparisonPage(_ResultsPage):
    def __init__(self, session: Session) -> None:
        self.blocks = BlocksView("Comparison")
        self.cell = SettingsForm(Cell)
        self.cell.setMaximumWidth(420)
        self._cell_fold = Fold("The solar cell that the films are judged for", self.cell)
        super().__init__(session, self.blocks, self._cell_fold)
        self.cell.edited.connect(self._edit_cell)

    def _refresh(self) -> None:
        study = self._session.study
        self.cell.show_settings(study.cell)
        self._cell_fold.setVisible(any(specimen.film for specimen in study.specimen))
        super()._refresh()

    def _build(self, results: "Results", progress: Progress) -> list[Block]:
        from thermovision.report.answer import answer_section
        from thermovision.report.films import budgets_section, films_section
        from thermovision.report.runs import camera_section

        answer = answer_section(results)
        blocks = [*alerts([without_flags(error) for error in results.errors])]
        blocks += [Heading(answer.title), *answer.blocks]
        if results.warnings:
            blocks += [Heading("Warnings"), Bullets([*map(without_flags, results.warnings)])]
        for section in (films_section(results), camera_section(results), budgets_section(results)):
            blocks += [Heading(section.title), *section.blocks] if section.blocks else []
        return blocks

    def _show(self, built: list[Block]) -> None:
        self.blocks.show_blocks(built)

    def _edit_cell(self, key: str, value: float | None) -> None:
        self._session.apply(
            "Change the cell", lambda study: study.changed(cell=study.cell.changed(**{key: value}))
        )


class PreviewPage(_ResultsPage):
    def __init__(self, session: Session) -> None:
        self.pages: list[QLabel] = []
        sheet = QWidget()
        self._column = QVBoxLayout(sheet, spacing=MARGIN)
        self._ratio = 1.0
        area = scrolling(sheet, "The report's pages")
        area.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAsNeeded)
        super().__init__(session, area)

    def _refresh(self) -> None:
        self._ratio = self.devicePixelRatioF()
        super()._refresh()

    def _build(self, results: "Results", progress: Progress) -> list[QImage]:
        from thermovision.report.export import Report

        images = [
            QImage.fromData(png) for png in Report(results).pages(_PPI * self._ratio, progress)
        ]
        for image in images:
            image.convertTo(QImage.Format.Format_RGB32)
            image.setDevicePixelRatio(self._ratio)
        return images

    def _show(self, built: list[QImage]) -> None:
        for page in self.pages:
            discard(page)
        self.pages = [QLabel(accessibleName=f"Page {n + 1}") for n in range(len(built))]
        for page, image in zip(self.pages, built, strict=True):
            page.setPixmap(QPixmap.fromImage(image))
            self._column.addWidget(page, 0, Qt.AlignmentFlag.AlignHCenter)
