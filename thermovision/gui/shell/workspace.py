"""An open study: its tree, the steps, the page in view, and the guide beneath."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QApplication,
    QHBoxLayout,
    QSizePolicy,
    QSplitter,
    QStackedWidget,
    QTabBar,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from thermovision.core.diagnostics import Diagnostic
from thermovision.core.errors import Question
from thermovision.gui.shell.guide import Guide
from thermovision.gui.shell.reach import ReachChoice, ShortfallNotice
from thermovision.gui.shell.steps import (
    PAGES,
    STEPS,
    STOPS,
    LazyPage,
    Stop,
    full_key,
    shown_stops,
    step_titles,
    stop_of,
)
from thermovision.gui.shell.tree import StudyTree
from thermovision.gui.state.preferences import keep_sizes
from thermovision.gui.state.session import Session
from thermovision.gui.state.workflows import EVERYTHING, FILMS, WORKFLOWS
from thermovision.gui.widgets.fields import ChoiceField
from thermovision.gui.widgets.locating import focus_field
from thermovision.gui.widgets.parts import column, row
from thermovision.gui.widgets.theme import GAP, MARGIN, named, styled, text_label
from thermovision.gui.widgets.warnings import links

_SIDEBAR = 250
_SEEKING = 50  # ms between looks for a field, while its page is still being filled
_LOOKS = 6  # once the work is done, for the page to show what came of it


class Workspace(QSplitter):
    def __init__(self, session: Session, adders: list[QAction]) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self._session = session
        self._is_fresh = False  # the study has just opened, and the user has not turned a page
        self._has_just_opened = False  # and nothing was edited or selected since
        self._sought = ""  # the setting whose field is to get the keyboard
        self._looks_left = 0
        self._seeking = QTimer(self, singleShot=True, interval=_SEEKING)
        self.sidebar = StudyTree(session, adders)
        self.task = ChoiceField({each: each.title for each in (*WORKFLOWS, EVERYTHING)}, "Task")
        self.task.setToolTip("Only the steps that the task and the study need are shown")
        self.guide = Guide(session)
        self.steps = styled(named(QTabBar(drawBase=False, expanding=False), "Steps"), "steps")
        self._stack = QStackedWidget()
        self._tabs = [QTabWidget() for _ in STEPS]
        for step, tabs in zip(STEPS, self._tabs, strict=True):
            self.steps.addTab(step.title)
            self._stack.addWidget(tabs)
            tabs.tabBar().setAccessibleName(f"Pages of {step.title}")
            for page in step.pages:
                tabs.addTab(LazyPage(page, session), page.title)
            tabs.currentChanged.connect(self._arrive)
        self.reach = ReachChoice(session)
        self.shortfall = ShortfallNotice(session, self.reach)
        self._stops: list[Stop] = []
        self._lay_out()

        self.steps.currentChanged.connect(self._arrive)
        self.guide.leads.connect(self._follow_guide)
        self.task.edited.connect(session.set_workflow)
        self._seeking.timeout.connect(self._seek)
        links.followed.connect(self.reveal)
        session.frame_cache.opened.connect(self._skip_empty_viewer)
        session.checklist.changed.connect(self._place_keyboard)
        session.returned.connect(self._return)
        session.changed.connect(self._show_steps)
        session.changed.connect(self._note_use)
        session.workflow_changed.connect(self._show_steps)
        self._show_steps()
        self._arrive()

    @property
    def stop(self) -> Stop:
        step = self.steps.currentIndex()
        return step, self._tabs[step].currentIndex()

    @property
    def view(self) -> QWidget | None:
        page = self._tabs[self.steps.currentIndex()].currentWidget()
        assert isinstance(page, LazyPage)
        return page.view

    def go(self, stop: Stop) -> None:
        if stop not in self._stops:
            self._session.set_workflow(EVERYTHING)
        self._tabs[stop[0]].setCurrentIndex(stop[1])
        self.steps.setCurrentIndex(stop[0])

    def reveal(self, warning: Diagnostic) -> None:
        """Show the run that a warning is about, with the keyboard in the field that mends it."""
        session = self._session
        names = [name for part in warning.subject.split(": ") for name in part.split("; ")]
        meant = [s.place for s in session.study.setups() if {s.title, s.specimen} & {*names}]
        if meant and session.place not in meant:
            session.select(meant[0])
        self._follow_guide(stop_of(warning.setting), warning.setting)

    def begin(self) -> None:
        """A campaign that was just put together starts at its details, all else at its data."""
        session = self._session
        is_draft = session.path is None and len(list(session.study.setups())) != 1
        if session.study.analysis and not session.setup:
            topic = "analyses"
        elif session.workflow is FILMS and not session.setup:
            topic = "plan"
        elif is_draft or not (session.camera.path or session.contact.path):
            topic = "files"
        else:
            topic = (
                "regions"
                if session.camera.has_frames
                else "log"
                if session.contact.path
                else "model"
            )
        for step, page in reversed(self._stops):  # not where the last study was left
            self._tabs[step].setCurrentIndex(page)
        self.go(STOPS[topic] if STOPS[topic] in self._stops else STOPS["files"])
        self._is_fresh, self._has_just_opened = not is_draft, True

    def _skip_empty_viewer(self) -> None:
        """Frames that wait for an answer can be seen only where it is asked for."""
        if self._is_fresh and isinstance(self._session.frame_cache.error, Question):
            self.go(STOPS["calibration"])
        self._is_fresh = False

    def _follow_guide(self, stop: Stop, setting: str) -> None:
        self.go(stop)
        self.steps.setFocus()
        if setting:
            self._sought, self._looks_left = full_key(setting), _LOOKS
            self._seeking.start()

    def _note_use(self) -> None:
        self._has_just_opened = False

    def _place_keyboard(self) -> None:
        """A keyboard with no place, as after an answer, goes to what the guide asks for next."""
        focused = QApplication.focusWidget()
        is_idle = focused is None or (self._has_just_opened and focused is self.sidebar.tree)
        if is_idle and self.isActiveWindow() and self.guide.setting:
            self._has_just_opened = False
            self._follow_guide(self.stop, self.guide.setting)
        elif focused is None and self.isActiveWindow():
            self.guide.button.setFocus()

    def _seek(self) -> None:
        """Until the field is found, the page is complete, or the user moves the keyboard on."""
        if not (self.view and self.window().focusWidget() is self.steps) or focus_field(
            self.view, self._sought
        ):
            return
        self._looks_left = _LOOKS if self._session.is_busy else self._looks_left - 1
        if self._looks_left > 0:
            self._seeking.start()

    def _return(self, stop: Stop) -> None:
        if stop in self._stops:
            self.go(stop)

    def _lay_out(self) -> None:
        head = QHBoxLayout()
        head.setContentsMargins(GAP, GAP, MARGIN, GAP)
        head.setSpacing(GAP)
        head.addWidget(self.steps, 1)
        head.addWidget(self.reach)
        main = QWidget()
        parts = QVBoxLayout(main)
        parts.setContentsMargins(0, 0, 0, 0)
        parts.setSpacing(0)
        parts.addLayout(head)
        parts.addWidget(self._stack, 1)
        parts.addWidget(self.shortfall)
        parts.addWidget(self.guide)
        task = row(text_label("Task", "heading"), self.task)
        task.setContentsMargins(MARGIN, GAP + 2, GAP, 0)
        self.task.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.addWidget(column(task, self.sidebar))
        self.addWidget(main)
        styled(self, "divided").setHandleWidth(1)
        self.setCollapsible(1, False)
        self.setStretchFactor(1, 1)
        self.setSizes([_SIDEBAR, 4 * _SIDEBAR])
        keep_sizes(self, "sidebar")

    def _show_steps(self) -> None:
        self.task.set_value(self._session.workflow)
        stops = shown_stops(self._session)
        if stops == self._stops:
            return
        self._stops, titles = stops, step_titles(stops)
        if self.stop not in stops:
            self.go(stops[0])
        for index, tabs in enumerate(self._tabs):
            pages = [page for step, page in stops if step == index]
            _show_tab(self.steps, index, bool(pages))
            for page in range(tabs.count()):
                _show_tab(tabs.tabBar(), page, page in pages or not pages)
            if pages and (tabs.currentIndex() not in pages or index != self.stop[0]):
                tabs.setCurrentIndex(pages[0])
            tabs.tabBar().setVisible(len(pages) > 1)
            # Or it hands the keyboard to its hidden bar, and Tab gets no further.
            tabs.setFocusPolicy(Qt.FocusPolicy.TabFocus if pages[1:] else Qt.FocusPolicy.NoFocus)
        for number, (index, title) in enumerate(titles.items(), start=1):
            self.steps.setTabText(index, f"{number}  {title}")
        self.guide.arrive(self.stop)

    def _arrive(self) -> None:
        self._is_fresh = False
        self._seeking.stop()
        self._session.page = stop = self.stop
        self._stack.setCurrentIndex(stop[0])
        self.reach.set_scope(PAGES[stop].scope)
        self.guide.arrive(stop)


def _show_tab(bar: QTabBar, index: int, visible: bool) -> None:
    if bar.isTabVisible(index) != visible:  # a call that changes nothing makes Qt skip its layout
        bar.setTabVisible(index, visible)
