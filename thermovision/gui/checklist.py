"""What each run of the open study still needs, worked out in the background."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from thermovision.core.progress import Progress
from thermovision.gui.jobs import Jobs
from thermovision.study.cache import Cache
from thermovision.study.document import Setup, Study
from thermovision.study.editing import Place

if TYPE_CHECKING:
    from thermovision.study.needs import Need

Needs = dict[Place, tuple["Need", ...]]


class Checklist(QObject):
    changed = Signal()

    def __init__(self, jobs: Jobs, parent: QObject) -> None:
        super().__init__(parent)
        self._jobs = jobs
        self._runs: list[object] = []
        self.needs: Needs = {}  # without the runs that have not been checked yet

    def check(self, study: Study, first: Setup | None, cache: Cache) -> None:
        """`first`, the run in view, does not wait for the others."""
        setups = list(study.setups())
        runs: list[object] = [(setup.place, setup.camera.path) for setup in setups]
        if runs != self._runs:
            self._runs, self.needs = runs, {}
        self._start(study, [[first] if first else [], setups], cache)

    def _start(self, study: Study, batches: Sequence[list[Setup]], cache: Cache) -> None:
        def work(progress: Progress) -> Needs:
            from thermovision.study.needs import run_needs

            return {setup.place: run_needs(study, setup, cache, progress) for setup in batches[0]}

        def note(needs: Needs) -> None:
            self.needs |= needs
            if batches[1:]:
                self._start(study, batches[1:], cache)
            self.changed.emit()

        self._jobs.start(self, work, note)
