"""Opening, saving and closing the study, so that no work is lost on the way."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from thermovision.core.errors import InputError
from thermovision.core.files import is_read_only
from thermovision.core.folders import data_folder
from thermovision.core.progress import Progress
from thermovision.gui.shell.recovery import Recovery, abandoned, file_digest
from thermovision.gui.state.preferences import note_recent
from thermovision.gui.state.session import Session
from thermovision.gui.state.workflows import FILMS, RATING, Workflow
from thermovision.gui.widgets.dialogs import CANCEL, ask, choose_file, choose_folder, choose_output
from thermovision.study.document import Modelling, Request, Study
from thermovision.study.relocation import missing_paths, relocate
from thermovision.study.storage import common_folder, load_study, save_study

if TYPE_CHECKING:
    from thermovision.study.proposal import Proposal

STUDY_FILE = "study.toml"
_KINDS = {".toml": "Study"}
_JOB = "document"


class Documents(QObject):
    def __init__(self, session: Session, window: QWidget) -> None:
        super().__init__(window)
        self._session, self._window = session, window
        self.recovery = Recovery(session)

    def new(self) -> None:
        if self.may_close():
            self._show(Study())

    def new_plan(self, workflow: Workflow) -> None:
        """A film comparison that has no runs yet."""
        if self.may_close():
            study = Study(title="Planned experiment", model=Modelling(name=workflow.model))
            self._show(study, workflow=workflow)

    def new_design(self, workflow: Workflow) -> None:
        """A collector that is rated from its design, with no measurement."""
        if self.may_close():
            rating = Request(model="collector.pvt", name="efficiency_curve")
            self._show(Study(title="Collector design", analysis=(rating,)), workflow=workflow)

    def close(self) -> None:
        if self.may_close():
            self._session.open(None)

    def choose_study(self) -> None:
        if path := choose_file(self._window, "Open a study", _KINDS):
            self.open_study(path)

    def open_paths(self, paths: Sequence[Path], workflow: Workflow | None = None) -> None:
        """Whatever was dropped or named: a study, or recordings and logs to make runs of."""
        for path in paths:
            if path.suffix.lower() == ".toml" or (
                len(paths) == 1 and file_digest(path / STUDY_FILE)
            ):
                self.open_study(path / STUDY_FILE if path.is_dir() else path)
                return
        self.add_paths(paths, workflow)

    def open_study(self, path: Path, workflow: Workflow | None = None) -> None:
        path = path.absolute()
        if not self.may_close():
            return
        try:
            study = load_study(path)
        except InputError as error:
            self._session.failed.emit(error)
            return
        self._show(study, path, workflow)
        note_recent(path)
        self.find_moved_data()

    def open_example(self, workflow: Workflow = FILMS) -> None:
        folder = data_folder() / "examples" / workflow.name

        def work(progress: Progress) -> Path:
            from thermovision.study.example import EXAMPLES

            path = folder / STUDY_FILE
            return path if path.is_file() else EXAMPLES[workflow.name](folder, progress=progress)

        show = partial(self.open_study, workflow=workflow)
        self._session.jobs.start(_JOB, work, show, text="Simulating the example")

    def add_paths(self, paths: Sequence[Path], workflow: Workflow | None = None) -> None:
        def work(progress: Progress) -> "Proposal":
            from thermovision.study.proposal import propose

            return propose(paths, progress)

        if paths:
            confirm = partial(self._confirm, workflow)
            self._session.jobs.start(_JOB, work, confirm, text="Reading the files")

    def save(self) -> bool:
        path = self._session.path
        if path is None:
            return self.save_as()
        if is_read_only(path):
            question, details = f"{path.name} is read-only.", "Save your changes as a copy."
            answer = ask(self._window, question, details, "Save as…", CANCEL)
            return answer != CANCEL and self.save_as()
        if file_digest(path) not in (None, self.recovery.digest):
            question = f"{path.name} has been changed by another window or program."
            details = "Replacing it loses those changes."
            answer = ask(self._window, question, details, "Save as…", "Replace it", CANCEL)
            if answer != "Replace it":
                return answer != CANCEL and self.save_as()
        return self._write(path)

    def save_as(self) -> bool:
        usual = self._session.path or common_folder(self._session.study) / STUDY_FILE
        path = choose_output(self._window, "Save the study", usual, _KINDS)
        return path is not None and self._write(path)

    def may_close(self) -> bool:
        if any(isinstance(job.key, Path) for job in self._session.jobs.active):
            question, details = "An export is still being written.", "Continuing cancels it."
            if ask(self._window, question, details, "Cancel the export", "Wait") == "Wait":
                return False
        if self._session.history.isClean():
            return True
        question = f"Save the changes to “{self._session.study.title}”?"
        details = "Unsaved changes will be lost."
        answer = ask(self._window, question, details, "Save", "Don't save", CANCEL)
        return self.save() if answer == "Save" else answer != CANCEL

    def offer_recovery(self) -> bool:
        """Whether some work was restored."""
        for unsaved in abandoned():
            question = f"Restore the unsaved work on “{unsaved.study.title}”?"
            details = f"Thermovision stopped before it was saved.\n{unsaved.path or ''}".strip()
            if file_digest(unsaved.path) not in (None, unsaved.digest):
                details += "\n\nThat file has changed since. Saving will ask before replacing it."
            answer = ask(self._window, question, details, "Restore", "Discard", "Not now")
            if answer == "Discard":
                unsaved.copy.unlink(missing_ok=True)
            elif answer == "Restore":
                self._show(unsaved.study, unsaved.path)
                self.recovery.digest = unsaved.digest
                self._session.history.resetClean()
                self.recovery.take_over(unsaved)
                return True
        return False

    def find_moved_data(self) -> bool:
        """Whether any was missing."""
        asked = False
        while missing := missing_paths(self._session.study):
            asked = True
            more = f"\nand {len(missing) - 1} more" if len(missing) > 1 else ""
            question = "Some of this study's files were not found."
            details = f"{missing[0]}{more}\n\nIf they were moved, locate their folder."
            if ask(self._window, question, details, "Locate…", "Not now") == "Not now":
                break
            folder = choose_folder(self._window, "Choose the folder that now holds the data")
            if not (folder and self._relocate(folder)):
                break
        return asked

    def _relocate(self, folder: Path) -> bool:
        return self._session.apply("Locate moved data", lambda study: relocate(study, folder))

    def _show(
        self, study: Study, path: Path | None = None, workflow: Workflow | None = None
    ) -> None:
        self.recovery.digest = file_digest(path)
        self._session.open(study, path, workflow)

    def _write(self, path: Path) -> bool:
        session = self._session
        try:
            save_study(session.study, path, session.path)
        except InputError as error:
            session.failed.emit(error)
            return False
        session.path, self.recovery.digest = path, file_digest(path)
        note_recent(path)
        session.history.setClean()
        session.changed.emit()
        session.message.emit(f"Saved {path}")
        return True

    def _confirm(self, workflow: Workflow | None, proposal: "Proposal") -> None:
        from thermovision.gui.shell.proposal import ProposalDialog

        session = self._session
        if len(proposal.runs) == 1 and not session.study.specimen:
            self._adopt(proposal, session.study if session.is_open else None, workflow)
            return
        if len(proposal.runs) == 1 and self._complete_run(proposal):
            return
        dialog = ProposalDialog(proposal, session.study, self._window)
        if dialog.exec() and (dialog.joins or self.may_close()):
            self._adopt(dialog.proposal(), session.study if dialog.joins else None, workflow)
        dialog.deleteLater()

    def _complete_run(self, proposal: "Proposal") -> bool:
        """A log or a sequence goes to the run in view, if that is what the run lacks."""
        session, run = self._session, proposal.runs[0]
        if not session.setup or (run.camera and session.camera.path):
            return False
        if run.log and session.contact.path:
            return False
        if run.camera:
            session.edit("Choose thermographs", "camera", path=run.camera)
        if run.log:
            session.edit("Choose a log", "contact", path=run.log)
        session.message.emit(f"Added to {session.setup.title}.")
        return True

    def _adopt(self, proposal: "Proposal", into: Study | None, workflow: Workflow | None) -> None:
        from thermovision.study.proposal import adopt

        session = self._session
        if into and into.specimen:
            proposal = replace(proposal, reference=None)

        def show(study: Study) -> None:
            if into is None:
                if workflow and any(run.log for run in proposal.runs):
                    # The proposal takes any heater for the film rig's; the task knows better.
                    model = (FILMS if study.reference and not workflow.model else workflow).model
                    study = study.changed(model=study.model.changed(name=model))
                self._show(study, workflow=workflow)
                if len(proposal.runs) > 1:  # merely looking at one recording is not unsaved work
                    session.history.resetClean()
            elif into is not session.study:  # it was edited meanwhile
                self._adopt(proposal, session.study, workflow)
            else:
                old = {setup.place for setup in into.setups()}
                first = next(setup.place for setup in study.setups() if setup.place not in old)
                session.apply("Add runs", lambda _: study, first)

        def work(progress: Progress) -> Study:
            is_collector = into is None and workflow is RATING  # whose watts are no heater's
            return adopt(into or Study(), proposal, progress, heated=not is_collector)

        session.jobs.start(_JOB, work, show, text="Reading")
