"""A run's frames as the window shows them: opened and decoded in the background."""

from functools import partial

import numpy as np
from PySide6.QtCore import QObject, Signal

from thermovision.core.errors import InputError
from thermovision.core.picture import Levels, Picture
from thermovision.core.progress import Progress
from thermovision.core.sequence import Frame, Sequence
from thermovision.gui.state.jobs import Jobs
from thermovision.measure.corrections import CorrectedFrames
from thermovision.measure.settings import MeasureSettings
from thermovision.readers.settings import CameraSettings
from thermovision.study.camera import Thermographs
from thermovision.study.document import only

_SURVEYED = 9  # frames


class FrameCache(QObject):
    """`index` is the frame asked for, and `frame` the last one decoded, number `frame_index`.

    `corrected` is that frame as it is measured: stabilised, and in ΔT mode less the baseline.
    Frames with no times are numbered, so that they can be seen before the interval is known.
    """

    opened = Signal()  # `sequence` or `error` changed
    moved = Signal()  # `index` changed
    decoded = Signal()  # `frame` changed
    surveyed = Signal(int)  # `levels` were found; the number of the warmest frame seen

    def __init__(self, jobs: Jobs, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._jobs = jobs
        self._opening, self._decoding, self._surveying = object(), object(), object()
        self._source: tuple[object, CameraSettings] | None = None
        self.sequence: Sequence | None = None
        self.error: InputError | None = None  # why there is no sequence, or no frame
        self.frame: Frame | None = None
        self.corrected: Frame | None = None
        self.levels: Levels | None = None  # that suit the whole run, after `survey`
        self.still: Picture | None = None  # the map of these frames that was last shown
        self.index = self.frame_index = 0
        self._settings = MeasureSettings()
        self.frames: CorrectedFrames | None = None
        self._decoded_from: CorrectedFrames | None = None
        self._is_surveyed = False
        self._awaits_frames = False
        jobs.changed.connect(self._drop_if_cancelled)

    @property
    def is_opening(self) -> bool:
        return self._jobs.is_busy(self._opening)

    @property
    def current_frame(self) -> Frame | None:
        """To take numbers from: `frame`, unless it was read with settings that have changed."""
        is_same = self._decoded_from and self._decoded_from.sequence is self.sequence
        return self.frame if is_same and not self.is_opening else None

    @property
    def current_corrected(self) -> Frame | None:
        """Likewise for `corrected`."""
        return self.corrected if self._decoded_from is self.frames and not self.is_opening else None

    def open(self, recording: Thermographs | None) -> None:
        """The old frames stay in view while the same files are read with new settings."""
        paths = recording.path if recording and getattr(recording, "has_frames", True) else None
        self._correct(recording or MeasureSettings())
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

    def survey(self) -> None:
        """Find `levels` from a few frames, unless that has been done or begun."""

        def done(found: tuple[Levels, int] | InputError) -> None:
            self._is_surveyed = True
            if isinstance(found, tuple):
                self.levels = found[0]
                self.surveyed.emit(found[1])

        if self.frames and not (self._is_surveyed or self._jobs.is_busy(self._surveying)):
            self._jobs.start(self._surveying, partial(_survey, self.frames), done, done)

    def _correct(self, settings: MeasureSettings) -> None:
        old, self._settings = self._settings, settings
        if (old.baseline_frame, old.registration) != (
            settings.baseline_frame,
            settings.registration,
        ):
            self._renew_frames()
            self._decode()

    def _renew_frames(self) -> None:
        self._jobs.cancel(self._decoding)
        self._jobs.cancel(self._surveying)
        self.frames = CorrectedFrames(self.sequence, self._settings) if self.sequence else None
        self.levels, self.still, self._is_surveyed = None, None, False

    def _drop_if_cancelled(self) -> None:
        if self._awaits_frames and not self.is_opening:
            self._show(None)

    def _show(self, sequence: Sequence | None, error: InputError | None = None) -> None:
        self._awaits_frames = False
        if not (sequence and self.sequence and sequence.shape == self.sequence.shape):
            self.frame = self.corrected = None
        self.sequence, self.error = sequence, error
        self._renew_frames()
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
        frames, index = self.frames, self.index
        if frames is None or self._jobs.is_busy(self._decoding):
            return

        def read(_: Progress) -> tuple[Frame, Frame]:
            frame = frames.sequence.frame(index)
            return frame, frames.corrected(frame)

        def deliver(
            both: tuple[Frame | None, Frame | None], error: InputError | None = None
        ) -> None:
            self.frame, self.corrected = both
            self.frame_index, self.error, self._decoded_from = index, error, frames
            if self.index != index:
                self._decode()
            self.decoded.emit()

        self._jobs.start(self._decoding, read, deliver, partial(deliver, (None, None)))


def _survey(frames: CorrectedFrames, progress: Progress) -> tuple[Levels, int]:
    """Levels that span a few frames from first to last, and the warmest of those."""
    from thermovision.report.painting import usual_levels

    ends = {}
    for index in np.unique(
        np.linspace(0, len(frames.sequence) - 1, _SURVEYED).astype(int)
    ).tolist():
        progress.check()
        image = frames.frame(index).temperature
        if np.isfinite(image).any() and (
            index != frames.baseline_frame or len(frames.sequence) == 1
        ):
            ends[index] = usual_levels(image)
    lows, highs = zip(*(ends.values() or [(0.0, 1.0)]), strict=True)
    low = min(*lows, np.inf if frames.baseline_frame is None else 0.0)
    return (low, max(highs)), max(ends, key=lambda index: ends[index][1], default=0)
