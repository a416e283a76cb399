"""The comparison of the specimens, and the report's pages as they will be printed."""

from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPixmap
from PySide6.QtWidgets import QLabel, QWidget

from thermovision.core.asides import without_flags
from thermovision.core.progress import Progress
from thermovision.gui.state.session import Session
from thermovision.gui.steps.page import SessionPanel, Work
from thermovision.gui.widgets.cover import Cover
from thermovision.gui.widgets.findings import BlocksView
from thermovision.gui.widgets.forms import SettingsForm
from thermovision.gui.widgets.parts import Fold, discard, fill, scrolling
from thermovision.gui.widgets.theme import GAP, MARGIN, named
from thermovision.report.blocks import Block, Heading, Headline, for_readers
from thermovision.study.cell import Cell
from thermovision.study.report import ReportSettings

if TYPE_CHECKING:
    from thermovision.pipeline.results import Results

_PPI = 100


class ResultsPage(SessionPanel):
    """Runs the study while it is in view. Numbers from before an edit are veiled."""

    def __init__(
        self, session: Session, content: QWidget, *beneath: QWidget, above: QWidget | None = None
    ) -> None:
        super().__init__(session)
        self.cover = Cover(content)
        self._drawing = self.task(self._show, self.cover, text="Drawing the report")
        layout = fill(self, *filter(None, [above]), self.cover, *beneath)
        layout.setContentsMargins(MARGIN, GAP, MARGIN, GAP)
        layout.setStretchFactor(self.cover, 1)
        session.results_changed.connect(self._follow_results)

    def refresh(self) -> None:
        self.session.compare()
        self._follow_results()

    def _work(self, results: "Results") -> Work:
        raise NotImplementedError

    def _show(self, drawn: Any) -> None:
        raise NotImplementedError

    def _current_results(self) -> "Results | None":
        return self.session.results

    def _follow_results(self) -> None:
        session, results = self.session, self._current_results()
        if results is None:
            self._drawing.drop()
            self.cover.wait(lambda: session.is_busy, session.compare)
        elif results.is_empty:
            first = next(iter(results.errors), "Add a run with thermographs or a log.")
            self.cover.say(without_flags(f"There is nothing to report yet.\n{first}"))
        elif self.isVisible():
            self._drawing.run(results, self._work(results))

    def _forget_old_files(self) -> None:
        """The whole study is shown, whichever run is in view."""


class ComparisonPage(ResultsPage):
    def __init__(self, session: Session) -> None:
        self.blocks = BlocksView("Comparison")
        self.cell = SettingsForm(Cell)
        self.cell.setMaximumWidth(420)
        self._cell_fold = Fold("Solar cell behind the films", self.cell)
        super().__init__(session, self.blocks, self._cell_fold)
        self.cell.edited.connect(self._edit_cell)

    def refresh(self) -> None:
        study = self.session.study
        self.cell.show_settings(study.cell)
        self._cell_fold.setVisible(any(specimen.film for specimen in study.specimen))
        super().refresh()

    def _work(self, results: "Results") -> Work:
        return lambda _: _comparison(results)

    def _show(self, drawn: list[Block]) -> None:
        self.blocks.show_blocks(drawn)

    def _edit_cell(self, key: str, value: float | None) -> None:
        self.session.apply(
            "Change the cell", lambda study: study.changed(cell=study.cell.changed(**{key: value}))
        )


class PreviewPage(ResultsPage):
    def __init__(self, session: Session) -> None:
        self.pages: list[QLabel] = []
        sheet = QWidget()
        self._column = fill(sheet, margin=GAP)
        area = scrolling(sheet, "The report's pages")
        area.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAsNeeded)
        self.form = SettingsForm(ReportSettings, empty=True)
        self.form.add("appendix", "Include the appendix")
        super().__init__(session, area, above=self.form)
        self.form.edited.connect(self._edit)

    def refresh(self) -> None:
        self.form.show_settings(self.session.study.report)
        super().refresh()

    def _edit(self, key: str, value: bool) -> None:
        self.session.apply(
            "Change the report",
            lambda study: study.changed(report=study.report.changed(**{key: value})),
        )

    def _work(self, results: "Results") -> Work:
        return partial(_pages, results, self.devicePixelRatioF())

    def _show(self, drawn: list[QImage]) -> None:
        for page in self.pages:
            discard(page)
        self.pages = [named(QLabel(), f"Page {n + 1}") for n in range(len(drawn))]
        for page, image in zip(self.pages, drawn, strict=True):
            page.setPixmap(QPixmap.fromImage(image))
            self._column.addWidget(page, 0, Qt.AlignmentFlag.AlignHCenter)


def _comparison(results: "Results") -> list[Block]:
    from thermovision.report.answer import answer_section
    from thermovision.report.assumptions import assumptions_section
    from thermovision.report.films import comparison_section, properties_section
    from thermovision.report.outline import warnings_section
    from thermovision.report.runs import camera_section

    blocks = list(answer_section(results).blocks)
    sections = [warnings_section(results)] if results.warnings or results.errors else []
    sections += [comparison_section(results), properties_section(results), camera_section(results)]
    sections += [] if results.assessment else [assumptions_section(results)]
    for section in sections:
        blocks += [Heading(section.title), *section.blocks] if section.blocks else []
    return [Heading(each) if isinstance(each, Headline) else for_readers(each) for each in blocks]


def _pages(results: "Results", ratio: float, progress: Progress) -> list[QImage]:
    from thermovision.report.export import Report

    images = [QImage.fromData(png) for png in Report(results).pages(_PPI * ratio, progress)]
    for image in images:
        image.convertTo(QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(ratio)
    return images
