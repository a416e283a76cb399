"""What each run of the open study still needs, worked out in the background."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from thermovision.core.progress import Progress
from thermovision.gui.state.jobs import Jobs
from thermovision.pipeline.cache import Cache
from thermovision.study.document import Setup, Study
from thermovision.study.editing import Place

if TYPE_CHECKING:
    from thermovision.pipeline.needs import Need


class Checklist(QObject):
    changed = Signal()

    def __init__(self, jobs: Jobs, parent: QObject) -> None:
        super().__init__(parent)
        self._jobs = jobs
        self._setups: dict[Place, Setup] = {}
        self.needs: dict[
            Place, tuple[Need, ...]
        ] = {}  # without the runs that have not been checked yet

    def forget(self, study: Study, in_view: Setup | None) -> None:
        """The needs of runs that changed. The one in view keeps its own until it is checked."""
        self._jobs.cancel(self)
        old, self._setups = self._setups, {setup.place: setup for setup in study.setups()}
        self.needs = {
            place: self.needs[place]
            for place, setup in self._setups.items()
            if place in self.needs and (setup == in_view or setup == old[place])
        }

    def check(self, study: Study, in_view: Setup | None, cache: Cache) -> None:
        self._start(study, sorted(self._setups.values(), key=lambda s: s != in_view), cache)

    def _start(self, study: Study, setups: list[Setup], cache: Cache) -> None:
        def work(progress: Progress) -> tuple["Need", ...]:
            from thermovision.pipeline.needs import run_needs

            return run_needs(study, setups[0], cache, progress)

        def note(needs: tuple["Need", ...]) -> None:
            self.needs[setups[0].place] = needs
            self._start(study, setups[1:], cache)
            self.changed.emit()

        if setups:
            self._jobs.start(self, work, note)
