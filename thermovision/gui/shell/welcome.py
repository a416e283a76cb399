"""The start page: the four tasks with their examples, and recent studies."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon, QShowEvent
from PySide6.QtWidgets import QFrame, QGridLayout, QLabel, QVBoxLayout, QWidget

from thermovision.gui.shell.documents import Documents
from thermovision.gui.state.preferences import recent_studies
from thermovision.gui.state.workflows import CURVE, FILMS, RATING, RECORDING, Workflow
from thermovision.gui.widgets.dialogs import choose_files, choose_folder
from thermovision.gui.widgets.icons import PROGRAM_ICON
from thermovision.gui.widgets.parts import button, column, discard, fill, row, scrolling
from thermovision.gui.widgets.theme import GAP, MARGIN, named, styled, text_label

_WIDTH = 860
_MOST_RECENT = 4


class Welcome(QWidget):
    def __init__(self, documents: Documents) -> None:
        super().__init__()
        self._documents = documents
        logo = QLabel()
        logo.setPixmap(QIcon(str(PROGRAM_ICON)).pixmap(52, 52))
        purpose = "Choose a task, or drop a folder, files or a study anywhere on this window."
        words = column(text_label("Thermovision", "title"), text_label(purpose, "hint"))
        words.layout().setSpacing(0)  # type: ignore[union-attr]
        head = row(logo, words, None, button("Open a study…", documents.choose_study))
        head.setContentsMargins(0, 0, 0, MARGIN)
        tasks = self._tasks()
        self._recent = QWidget()
        self._recent_column = fill(self._recent)
        self._recent_column.setSpacing(0)
        self._recent_column.setContentsMargins(0, MARGIN, 0, 0)
        sheet = column(None, head, tasks, self._recent, None)
        sheet.setFixedWidth(_WIDTH)
        fill(self, scrolling(row(None, sheet, None, margin=MARGIN), "Start page"))

    def showEvent(self, event: QShowEvent) -> None:
        for old in self._recent.findChildren(QWidget):
            discard(old)
        paths = recent_studies()[:_MOST_RECENT]
        if paths:
            self._recent_column.addWidget(text_label("Recent studies", "heading"))
        for path in paths:
            text = self.fontMetrics().elidedText(str(path), Qt.TextElideMode.ElideLeft, _WIDTH - 60)
            link = button(text, partial(self._documents.open_study, path), "link")
            self._recent_column.addWidget(named(link, text, str(path)))

    def _tasks(self) -> QWidget:
        folder, files = self._choose_folder, self._choose_files
        starts: dict[Workflow, dict[str, Callable[[Workflow], object]]] = {
            FILMS: {"Open a folder of runs…": folder, "Plan runs": self._documents.new_plan},
            RECORDING: {"Open files…": files, "Open a folder…": folder},
            CURVE: {"Open a log…": files},
            RATING: {"New design": self._documents.new_design, "Open a test log…": files},
        }
        tasks = QWidget()
        grid = QGridLayout(tasks)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(MARGIN)
        for number, (workflow, ways) in enumerate(starts.items()):
            grid.addWidget(self._card(workflow, ways), *divmod(number, 2))
            grid.setColumnStretch(number % 2, 1)
        return tasks

    def _card(self, workflow: Workflow, ways: dict[str, Callable[[Workflow], object]]) -> QFrame:
        buttons = [button(text, partial(start, workflow)) for text, start in ways.items()]
        styled(buttons[0], "primary")
        example = button("Example", partial(self._documents.open_example, workflow), "link")
        named(example, f"Example: {workflow.title}", "Open a simulated example")
        card = styled(QFrame(), "card")
        layout = QVBoxLayout(card)
        layout.setContentsMargins(*[MARGIN + GAP // 2] * 4)
        layout.addWidget(text_label(workflow.title, "subtitle"))
        layout.addWidget(text_label(workflow.summary, "hint", wrap=True), 1)
        layout.addSpacing(GAP)
        layout.addWidget(row(*buttons, None, example))
        return card

    def _choose_folder(self, workflow: Workflow) -> None:
        if folder := choose_folder(self, workflow.title):
            self._documents.open_paths([folder], workflow)

    def _choose_files(self, workflow: Workflow) -> None:
        self._documents.open_paths(choose_files(self, workflow.title), workflow)
