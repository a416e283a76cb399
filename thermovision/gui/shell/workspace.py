"""An open study: its tree, the steps, the page in view, and the guide beneath."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QSplitter,
    QStackedWidget,
    QTabBar,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from thermovision.gui.shell.guide import Guide
from thermovision.gui.shell.steps import STEPS, STOPS, LazyPage, Stop
from thermovision.gui.shell.tree import StudyTree
from thermovision.gui.state.preferences import keep_sizes
from thermovision.gui.state.session import Session
from thermovision.gui.widgets.theme import GAP, MARGIN, named, styled, text_label
from thermovision.study.editing import Reach

_SIDEBAR = 250
_REACHES = {Reach.STUDY: "All runs", Reach.SPECIMEN: "This specimen", Reach.RUN: "This run"}


class Workspace(QSplitter):
    def __init__(self, session: Session, adders: list[QAction]) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self._session = session
        self._is_fresh = False  # the study has just opened, and the user has not turned a page
        self.sidebar = StudyTree(session, adders)
        self.guide = Guide(session)
        self.steps = styled(named(QTabBar(drawBase=False, expanding=False), "Steps"), "steps")
        self._stack = QStackedWidget()
        self._tabs = [QTabWidget(tabBarAutoHide=True) for _ in STEPS]
        for number, (step, tabs) in enumerate(zip(STEPS, self._tabs, strict=True), start=1):
            self.steps.addTab(f"{number}  {step.title}")
            self._stack.addWidget(tabs)
            tabs.tabBar().setAccessibleName(f"Pages of {step.title}")
            for page in step.pages:
                tabs.addTab(LazyPage(page, session), page.title)
            tabs.currentChanged.connect(self._arrive)
        self.reach = named(QComboBox(), "Edits apply to")
        self.reach.addItems(list(_REACHES.values()))
        self.reach.setToolTip("The runs that a change of calibration, regions, log or model is for")
        self._reach_label = text_label("Edits apply to", "hint")
        self._lay_out()

        self.steps.currentChanged.connect(self._arrive)
        self.guide.leads.connect(self.go)
        self.guide.leads.connect(lambda: self.steps.setFocus())
        self.reach.activated.connect(lambda index: session.set_reach(Reach(index)))
        session.frame_cache.opened.connect(self._skip_empty_viewer)
        session.reach_changed.connect(self._show_reach)
        session.changed.connect(self._show_reach)
        self._show_reach()

    @property
    def view(self) -> QWidget | None:
        page = self._tabs[self.steps.currentIndex()].currentWidget()
        assert isinstance(page, LazyPage)
        return page.view

    def go(self, stop: Stop) -> None:
        self._tabs[stop[0]].setCurrentIndex(stop[1])
        self.steps.setCurrentIndex(stop[0])

    def begin(self) -> None:
        """A campaign that was just put together starts at its details, all else at its data."""
        session = self._session
        is_draft = session.path is None and len(list(session.study.setups())) != 1
        topic = "regions" if session.camera.path else "log" if session.contact.path else "files"
        self.go(STOPS["files" if is_draft else topic])
        self._is_fresh = not is_draft

    def _skip_empty_viewer(self) -> None:
        """Pictures that have no scale yet can be seen only where they are given one."""
        if self._is_fresh and getattr(self._session.frame_cache.error, "setting", "") == "scale":
            self.go(STOPS["calibration"])
        self._is_fresh = False

    def _lay_out(self) -> None:
        head = QHBoxLayout()
        head.setContentsMargins(GAP, GAP, MARGIN, GAP)
        head.setSpacing(GAP)
        head.addWidget(self.steps, 1)
        head.addWidget(self._reach_label)
        head.addWidget(self.reach)
        main = QWidget()
        column = QVBoxLayout(main)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addLayout(head)
        column.addWidget(self._stack, 1)
        column.addWidget(self.guide)
        self.addWidget(self.sidebar)
        self.addWidget(main)
        styled(self, "divided").setHandleWidth(1)
        self.setCollapsible(1, False)
        self.setStretchFactor(1, 1)
        self.setSizes([_SIDEBAR, 4 * _SIDEBAR])
        keep_sizes(self, "sidebar")

    def _arrive(self) -> None:
        step, self._is_fresh = self.steps.currentIndex(), False
        self._stack.setCurrentIndex(step)
        self.guide.arrive((step, self._tabs[step].currentIndex()))

    def _show_reach(self) -> None:
        several = sum(len(specimen.run) for specimen in self._session.study.specimen) > 1
        self.reach.setCurrentIndex(self._session.reach)
        self.reach.setVisible(several)
        self._reach_label.setVisible(several)
