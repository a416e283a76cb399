"""A run's frames as the window shows them: opened and decoded in the background."""

from PySide6.QtCore import QObject, Signal

from thermovision.core.errors import InputError
from thermovision.core.progress import Progress
from thermovision.core.sequence import Frame, Sequence
from thermovision.gui.state.jobs import Jobs
from thermovision.readers.settings import CameraSettings
from thermovision.study.camera import Thermographs
from thermovision.study.document import only


class FrameCache(QObject):
    """`index` is the frame asked for, and `frame` the last one decoded, number `frame_index`.

    Frames with no times are numbered, so that they can be seen before the interval is known.
    """

    opened = Signal()  # `sequence` or `error` changed
    moved = Signal()  # `index` changed
    decoded = Signal()  # `frame` changed

    def __init__(self, jobs: Jobs, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._jobs = jobs
        self._opening, self._decoding = object(), object()
        self._source: tuple[object, CameraSettings] | None = None
        self.sequence: Sequence | None = None
        self.error: InputError | None = None  # why there is no sequence, or no frame
        self.frame: Frame | None = None
        self.index = self.frame_index = 0
        self._decoded_from: Sequence | None = None
        self._awaits_frames = False
        jobs.changed.connect(self._drop_if_cancelled)

    @property
    def is_opening(self) -> bool:
        return self._jobs.is_busy(self._opening)

    @property
    def current_frame(self) -> Frame | None:
        """To take numbers from: `frame`, unless it was read with settings that have changed."""
        return self.frame if self._decoded_from is self.sequence and not self.is_opening else None

    def open(self, recording: Thermographs | None) -> None:
        """The old frames stay in view while the same files are read with new settings."""
        paths = recording.path if recording else None
        source = (paths, only(recording, CameraSettings)) if recording and paths else None
        old, self._source = self._source, source
        if source == old and (self.sequence or self.error or self.is_opening):
            return
        self._awaits_frames = False
        self._jobs.cancel(self._opening)
        if not (source and old and source[0] == old[0]):
            self._show(None)
        if not (source and paths):
            return

        def work(progress: Progress) -> Sequence:
            from thermovision.readers.sequences import open_sequence

            return open_sequence(paths, source[1], progress, timed=False)

        self._jobs.start(self._opening, work, self._show, self._refuse, "Opening the thermographs")
        self._awaits_frames = True

    def seek(self, index: int) -> None:
        index = max(0, min(index, len(self.sequence) - 1 if self.sequence else index))
        if index != self.index:
            self.index = index
            self._jobs.give_way()
            self.moved.emit()
            self._decode()

    def _drop_if_cancelled(self) -> None:
        if self._awaits_frames and not self.is_opening:
            self._show(None)

    def _show(self, sequence: Sequence | None, error: InputError | None = None) -> None:
        self._awaits_frames = False
        self._jobs.cancel(self._decoding)
        if not (sequence and self.sequence and sequence.shape == self.sequence.shape):
            self.frame = None
        self.sequence, self.error = sequence, error
        if sequence:
            self.index = min(self.index, len(sequence) - 1)
        self.opened.emit()
        if self.frame is None:
            self.decoded.emit()
        self._decode()

    def _refuse(self, error: InputError) -> None:
        self._show(None, error)

    def _decode(self) -> None:
        """One frame at a time, skipping to the latest, so that scrubbing never falls behind."""
        sequence, index = self.sequence, self.index
        if sequence is None or self._jobs.is_busy(self._decoding):
            return

        def deliver(frame: Frame | None, error: InputError | None = None) -> None:
            self.frame, self.frame_index, self.error = frame, index, error
            self._decoded_from = sequence
            if self.index != index:
                self._decode()
            self.decoded.emit()

        self._jobs.start(
            self._decoding, lambda _: sequence.frame(index), deliver, lambda e: deliver(None, e)
        )
