"""What the window has open: the study, its history, the run in view, and what was computed."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from thermovision.core.errors import InputError
from thermovision.core.progress import Progress
from thermovision.gui.state.checklist import Checklist
from thermovision.gui.state.frame_cache import FrameCache
from thermovision.gui.state.jobs import Jobs
from thermovision.gui.state.workflows import EVERYTHING, Workflow, likely_workflow
from thermovision.pipeline.cache import Cache
from thermovision.study.camera import Camera
from thermovision.study.contact import Contact
from thermovision.study.document import Modelling, Setup, Study
from thermovision.study.editing import Place, Reach, TableName, change_settings

if TYPE_CHECKING:
    from thermovision.pipeline.results import Results
    from thermovision.pipeline.runs import RunResult

_SETTLING = 120  # ms after the last edit, before the work that it calls for


class Session(QObject):
    """Views read it, listen to it and edit through it. It keeps `frame_cache` and `run` up to date.

    With no run in view, `setup` is None, and `camera`, `contact` and `model` are the study's.
    """

    changed = Signal()  # the study, or which run is in view
    opened = Signal()  # another study took the place of the last
    reach_changed = Signal()
    workflow_changed = Signal()
    edited = Signal(object)  # the Study as it was before a new edit
    returned = Signal(object)  # the `page` of an edit that was undone or redone
    run_changed = Signal()
    results_changed = Signal()
    message = Signal(str)  # for the status bar
    exported = Signal(object)  # the Path that was written
    failed = Signal(object)  # an InputError, for a dialog

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.jobs = Jobs(self)
        self.jobs.failed.connect(self.failed)
        self.history = QUndoStack(self)
        self.frame_cache = FrameCache(self.jobs, self)  # the frames of the run in view
        self.checklist = Checklist(self.jobs, self)
        self.cache = Cache()
        self.study = Study()
        self.is_open = False
        self.path: Path | None = None
        self.place: Place = ()  # of the run in view
        self.setup: Setup | None = None
        self.workflow = EVERYTHING
        self.reach = Reach.STUDY
        self.page = (0, 0)  # the one in view, which each edit remembers
        self.run: RunResult | None = None  # of the run in view; see `run_is_current`
        self.results: Results | None = None  # of the study as it is, after `compare`
        self._settling = QTimer(self, singleShot=True, interval=_SETTLING)
        self._settling.timeout.connect(self._catch_up)

    @property
    def camera(self) -> Camera:
        return (self.setup or self.study).camera

    @property
    def contact(self) -> Contact:
        return (self.setup or self.study).contact

    @property
    def model(self) -> Modelling:
        return (self.setup or self.study).model

    @property
    def run_is_current(self) -> bool:
        """False while `run` is still from before the last edit."""
        return self.run is not None and self.run.setup == self.setup

    @property
    def is_busy(self) -> bool:
        return self._settling.isActive() or bool(self.jobs.active)

    def open(
        self, study: Study | None, path: Path | None = None, workflow: Workflow | None = None
    ) -> None:
        """None closes the one that is open. With no `workflow`, the study's content decides it."""
        self.jobs.cancel_all()
        self.history.clear()
        self.cache, self.path, self.setup = Cache(), path, None
        self.is_open = study is not None
        self.workflow = workflow or likely_workflow(study or Study())
        self.frame_cache.open(None)
        self.frame_cache.seek(0)
        self.set_reach(Reach.STUDY)
        self._show(study or Study(), ())
        self.opened.emit()

    def select(self, place: Place) -> None:
        if place != self.place:
            self._show(self.study, place)

    def set_workflow(self, workflow: Workflow) -> None:
        self.workflow = workflow
        self.workflow_changed.emit()

    def set_reach(self, reach: Reach) -> None:
        self.reach = reach
        self.reach_changed.emit()

    def edit(self, text: str, table: TableName, /, **changes: Any) -> bool:
        """Change settings of the run in view and the others within `reach`: `change_settings`."""
        return self.apply(
            text, lambda study: change_settings(study, self.place, self.reach, table, changes)
        )

    def apply(self, text: str, change: Callable[[Study], Study], view: Place | None = None) -> bool:
        """Any edit, as one step to undo called `text`. A refused one is reported, and is False."""
        try:
            study = change(self.study)
        except InputError as error:
            self.failed.emit(error)
            self.changed.emit()  # so that fields show the value that stays
            return False
        if study != (before := self.study):
            self.history.push(_Edit(self, text, study, self.place if view is None else view))
            self.edited.emit(before)
        return True

    def evaluate(self) -> None:
        """Bring `run` up to date. It happens by itself after each edit."""
        setup, cache = self.setup, self.cache
        if setup is None:
            return
        self._open_frames()  # in case that was cancelled

        def work(progress: Progress) -> "RunResult":
            from thermovision.pipeline.runs import evaluate_run

            return evaluate_run(setup, cache, progress)

        self.jobs.start("run", work, self._set_run, text=f"Reading {setup.title}")

    def compare(self) -> None:
        """Bring `results` up to date, for a view that shows them."""
        study, cache = self.study, self.cache
        if self.results or self.jobs.is_busy("results"):
            return

        def work(progress: Progress) -> "Results":
            from thermovision.pipeline.results import run_study

            return run_study(study, cache, progress)

        self.jobs.start("results", work, self._set_results, text="Running the study")

    def reload(self) -> None:
        """Read the files again, which may have changed."""
        self.setup = None
        self.frame_cache.open(None)
        self._set_results(None)
        self._show(self.study, self.place)

    def cancel(self) -> None:
        self._settling.stop()
        self.jobs.cancel_all()

    def close(self) -> None:
        self._settling.stop()
        self.jobs.close()

    def _show(self, study: Study, place: Place) -> None:
        places = [(i, j) for i, each in enumerate(study.specimen) for j in range(len(each.run))]
        earlier = [each for each in places if each <= place]
        place = earlier[-1] if earlier else places[0] if places else ()
        old, old_study = self.setup, self.study
        self.study, self.place = study, place
        self.setup = setup = study.setup(*place) if place else None
        self.checklist.forget(study, setup)
        if study is not old_study:
            self.jobs.cancel("results")
            self._set_results(None)
        if setup is None or setup != old:
            self.jobs.cancel("run")
            self._open_frames()
            if not (setup and old and _files(setup) == _files(old)):
                self._set_run(None)
        self._settling.start()
        self.changed.emit()

    def _open_frames(self) -> None:
        """With the run's own settings once it has them: a calibration may come from its log."""
        camera = self.run.camera_settings if self.run and self.run_is_current else self.camera
        self.frame_cache.open(camera if self.setup and camera.has_frames else None)

    def _catch_up(self) -> None:
        if self.frame_cache.is_opening:  # the picture comes first, as all three read the same files
            self._settling.start()
            return
        self.checklist.check(self.study, self.setup, self.cache)
        if not (self.run_is_current or self.jobs.is_busy("run")):
            self.evaluate()

    def _set_run(self, run: "RunResult | None") -> None:
        self.run = run
        if run and self.camera.calibrate_to_contact:
            self._open_frames()
        self.run_changed.emit()

    def _set_results(self, results: "Results | None") -> None:
        if results is not self.results:
            self.results = results
            self.results_changed.emit()


def _files(setup: Setup) -> object:
    return setup.place, setup.camera.path, setup.contact.path


class _Edit(QUndoCommand):
    """Undoing and redoing also return to the run and the page that were edited."""

    def __init__(self, session: Session, text: str, study: Study, view: Place) -> None:
        super().__init__(text.replace("&", "&&"))  # or the menu would underline the next letter
        self._session, self._page, self._is_new = session, session.page, True
        self._before, self._after = (session.study, session.place), (study, view)

    def redo(self) -> None:
        self._session._show(*self._after)
        if not self._is_new:
            self._session.returned.emit(self._page)

    def undo(self) -> None:
        self._is_new = False
        self._session._show(*self._before)
        self._session.returned.emit(self._page)
