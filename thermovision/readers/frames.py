"""Several files' frames under one numbering, and the sequence of those that hold temperatures."""

from bisect import bisect_right
from dataclasses import dataclass, field
from itertools import accumulate

import numpy as np

from thermovision.calibration.colour.settings import ScaleRow
from thermovision.calibration.radiometry import overlaid
from thermovision.core.arrays import Rgb
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.errors import InputError
from thermovision.core.radiometry import Radiometry
from thermovision.core.sequence import Frame, Sequence
from thermovision.readers.faults import UNREADABLE_FRAME, Damaged, parsing
from thermovision.readers.plausibility import fixed, unusual_settings
from thermovision.readers.selection import CameraFile

DAMAGED = Diagnostic(
    "The file is damaged there. Copy it from the camera again if you can.", UNREADABLE_FRAME
)


class FrameFiles:
    """Several files' frames under one numbering."""

    def __init__(self, files: list[CameraFile]) -> None:
        self.files = files
        self._starts = [0, *accumulate(file.recording.count for file in files)]

    def __len__(self) -> int:
        return self._starts[-1]

    def frame(self, index: int, changes: Radiometry) -> Frame:
        file, within = self._locate(index)
        assert file.recording.frame
        with parsing(file.path):
            frame = file.recording.frame(within, changes)
            if frame.temperature.shape != file.recording.shape:
                raise Damaged("a frame is not of the stated size")
        if frame.temperature.dtype != np.float32:
            return Frame(frame.temperature.astype(np.float32), frame.clipped)
        return frame

    def picture(self, index: int) -> Rgb:
        file, within = self._locate(index)
        assert file.recording.picture
        with parsing(file.path):
            return file.recording.picture(within)

    def photo(self, index: int) -> Rgb | None:
        file, within = self._locate(index)
        try:
            with parsing(file.path):
                return file.recording.photo(within) if file.recording.photo else None
        except Damaged:
            return None

    def stored_scales(self) -> tuple[ScaleRow, ...]:
        """The scale that each file says its picture was painted on."""
        rows = []
        for first, file in zip(self._starts, self.files, strict=False):
            with parsing(file.path):
                scale = file.recording.scale() if file.recording.scale else None
            if scale is None:
                remedy = "Give the scale (--scale LOW HIGH), or a table of them (--scales FILE)."
                raise InputError(file.path, "It stores no scale for its colours.", remedy)
            rows.append((first, *scale))
        return tuple(rows)

    def unverified(self, changes: Radiometry) -> tuple[str, ...]:
        """The format's warnings about these changes to its radiometry."""
        warn = self.files[0].recording.unverified
        return warn(changes) if warn else ()

    def _locate(self, index: int) -> tuple[CameraFile, int]:
        index = range(len(self))[index]
        place = bisect_right(self._starts, index) - 1
        return self.files[place], index - self._starts[place]


def probes(count: int) -> list[int]:
    """The few frames by which a whole sequence is judged when it is opened."""
    return sorted({0, min(1, count - 1), count // 2, count - 1})


@dataclass(frozen=True, eq=False, kw_only=True)
class RadiometricSequence(Sequence):
    frames: FrameFiles = field(repr=False)
    changes: Radiometry  # the user's, to each file's own settings

    def frame(self, index: int, radiometry: Radiometry | None = None) -> Frame:
        changes = self.changes
        if radiometry is not None:
            if unused := fixed(radiometry, self.radiometry):
                cause = f"These files do not allow a change of {unused}."
                raise InputError(self.path, cause, "Remove that from the region.")
            changes = overlaid(changes, radiometry)
        try:
            return self.frames.frame(index, changes)
        except Damaged:
            return Frame.unknown(self.shape, DAMAGED)

    def radiometry_warnings(self, radiometry: Radiometry) -> tuple[str, ...]:
        found = (*unusual_settings(radiometry, radiometry), *self.frames.unverified(radiometry))
        return tuple(warning for warning in found if warning not in self.warnings)

    def photo(self, index: int) -> Rgb | None:
        return self.frames.photo(index)
