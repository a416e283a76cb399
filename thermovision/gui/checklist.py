"""What each run of the open study still needs, kept up to date in the background."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from thermovision.core.progress import Progress
from thermovision.gui.session import Session
from thermovision.study.document import Setup
from thermovision.study.editing import Place

if TYPE_CHECKING:
    from thermovision.study.needs import Need

Needs = dict[Place, tuple["Need", ...]]


class Checklist(QObject):
    """The run in view is checked at once, and the others when it has been evaluated."""

    changed = Signal()

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self._session = session
        self._layout: list[object] = []
        self.needs: Needs = {}  # without the runs that have not been checked yet
        session.changed.connect(self._follow)
        session.run_changed.connect(self._check_all)
        self._follow()

    def _follow(self) -> None:
        session = self._session
        layout: list[object] = [(s.place, s.camera.path) for s in session.study.setups()]
        if layout != self._layout:
            self._layout, self.needs = layout, {}
            self.changed.emit()
        session.jobs.cancel("all needs")
        self._check("needs", [session.setup] if session.setup else [])
        self._check_all()

    def _check_all(self) -> None:
        if self._session.run_is_current:
            self._check("all needs", list(self._session.study.setups()))

    def _check(self, key: str, setups: list[Setup]) -> None:
        study, cache = self._session.study, self._session.cache

        def work(progress: Progress) -> Needs:
            from thermovision.study.needs import run_needs

            return {setup.place: run_needs(study, setup, cache, progress) for setup in setups}

        self._session.jobs.start(key, work, self._note)

    def _note(self, needs: Needs) -> None:
        self.needs |= needs
        self.changed.emit()
