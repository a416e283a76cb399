"""Writing results to files: the report, a run's measurements, and its frames."""

import re
from collections.abc import Callable, Iterable
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from thermovision.core.asides import without_flags
from thermovision.core.errors import InputError
from thermovision.core.progress import Progress
from thermovision.gui.state.session import Session
from thermovision.gui.widgets.dialogs import ask, choose_folder, choose_output
from thermovision.gui.widgets.saving import write_csv
from thermovision.readers.settings import CameraSettings
from thermovision.study.document import only
from thermovision.study.storage import common_folder

_REPORTS = {".pdf": "PDF", ".html": "Web page", ".xlsx": "Workbook", ".json": "JSON"}
_GRIDS = {".tif": "TIFF of temperatures", ".npy": "NumPy array", ".csv": "CSV of temperatures"}


class Exports(QObject):
    """Each is computed from the study as it is at that moment, as the command line would."""

    def __init__(self, session: Session, window: QWidget) -> None:
        super().__init__(window)
        self._session, self._window = session, window

    def report(self) -> None:
        self._write_report(self._choose("Export the report", "report", _REPORTS))

    def figures(self) -> None:
        self._write_report(choose_folder(self._window, "Choose a folder for figures and series"))

    def measurements(self) -> None:
        camera, cache = self._session.camera, self._session.cache

        def write(path: Path, progress: Progress) -> Iterable[str]:
            from thermovision.pipeline.camera import read_camera

            found = read_camera(camera, cache, progress)
            columns = found.measurement.exported(found.regions)
            write_csv(path, [columns, *zip(*columns.values(), strict=True)])
            return ()

        self._start(self._choose("Export the measurements", self._run, {".csv": "CSV"}), write)

    def figure(self) -> None:
        """The frame in view, a strip or a video, as the viewer shows them."""
        from thermovision.gui.viewer.export import FramesDialog
        from thermovision.gui.viewer.viewer import Viewer, frame_pictures

        frame_cache, view = self._session.frame_cache, frame_pictures(self._session)
        if shown := [each for each in self._window.findChildren(Viewer) if each.isVisible()]:
            shown[0].export()
        elif view and (frame := frame_cache.current_corrected):
            dialog = FramesDialog(self._window, view.picture(frame_cache.frame_index, frame), view)
            dialog.exported.connect(self._session.exported)
            dialog.open()

    def frame(self) -> None:
        index = self._session.frame_cache.index
        self._write_frames(self._choose("Export this frame", f"{self._run} {index}", _GRIDS), index)

    def frames(self) -> None:
        self._write_frames(self._choose("Export all frames", self._run, _GRIDS), None)

    @property
    def _run(self) -> str:
        return re.sub(r"\W+", " ", self._session.setup.title).strip() if self._session.setup else ""

    def _choose(self, title: str, name: str, kinds: dict[str, str]) -> Path | None:
        session = self._session
        folder = session.path.parent if session.path else common_folder(session.study)
        return choose_output(self._window, title, folder / name, kinds)

    def _write_report(self, target: Path | None) -> None:
        study, cache = self._session.study, self._session.cache

        def write(path: Path, progress: Progress) -> Iterable[str]:
            from thermovision.pipeline.results import run_study
            from thermovision.report.export import Report, check_output

            check_output(path)
            results = run_study(study, cache, progress.part(0, 0.7))
            if results.is_empty:
                remedy = next(iter(results.errors), "Add a run with thermographs or a log.")
                raise InputError(None, "There is nothing to report yet.", remedy)
            Report(results).save(path, progress.part(0.7, 1))
            return results.errors

        self._start(target, write)

    def _write_frames(self, target: Path | None, index: int | None) -> None:
        camera, display = self._session.camera, self._session.study.display

        def write(path: Path, progress: Progress) -> Iterable[str]:
            from thermovision.readers.sequences import open_sequence
            from thermovision.report.frames import write_frames
            from thermovision.report.thermographs import FramePictures

            settings = only(camera, CameraSettings)
            sequence = open_sequence(
                camera.path or (), settings, progress.part(0, 0.1), timed=False
            )
            view = FramePictures(sequence, camera, display)
            frames = () if index is None else [index]
            return write_frames(view, path, frames, progress=progress.part(0.1, 1))

        self._start(target, write)

    def _start(self, path: Path | None, write: Callable[[Path, Progress], Iterable[str]]) -> None:
        def done(warnings: list[str]) -> None:
            self._session.exported.emit(path)
            if warnings and path:
                details = without_flags("\n\n".join(warnings[:6]))
                ask(self._window, f"{path.name} was written, but note this.", details, "Close")

        if path:
            self._session.jobs.start(
                path,
                lambda progress: list(write(path, progress)),
                done,
                text=f"Writing {path.name}",
            )
