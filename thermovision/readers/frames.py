"""The two kinds of sequence: files that hold temperatures, and false-colour pictures."""

import collections.abc
from bisect import bisect_right
from dataclasses import dataclass, field
from itertools import accumulate
from typing import TYPE_CHECKING, Any

import numpy as np

from thermovision.calibration.colour.settings import ScaleRow
from thermovision.calibration.radiometry import overlaid
from thermovision.core.arrays import Rgb
from thermovision.core.errors import InputError
from thermovision.core.radiometry import Radiometry
from thermovision.core.sequence import Frame, Sequence
from thermovision.readers.faults import Damaged, parsing
from thermovision.readers.gathering import CameraFile
from thermovision.readers.plausibility import doubts, fixed

if TYPE_CHECKING:
    from thermovision.calibration.colour.calibrate import Calibration

_DAMAGED = "The file is damaged there. Copy it from the camera again if you can."


class Reel:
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


class Pictures(collections.abc.Sequence[Rgb]):
    """A reel's pictures, decoded when asked for. A damaged one is replaced by a good one."""

    def __init__(self, reel: Reel) -> None:
        self._reel = reel
        self._good = _first_good(reel)
        self.shape = self._good.shape[0], self._good.shape[1]

    def __len__(self) -> int:
        return len(self._reel)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return [self[i] for i in range(len(self))[index]]
        picture = self.get(index)
        return self._good if picture is None else picture

    def get(self, index: int) -> Rgb | None:
        """None for a damaged picture."""
        try:
            picture = self._reel.picture(index)
        except Damaged:
            return None
        return picture if picture.shape == self._good.shape else None


def _first_good(reel: Reel) -> Rgb:
    *others, last = probes(len(reel))
    for index in others:
        try:
            return reel.picture(index)
        except Damaged:
            continue
    return reel.picture(last)


def probes(count: int) -> list[int]:
    """The few frames by which a whole sequence is judged when it is opened."""
    return sorted({0, min(1, count - 1), count // 2, count - 1})


@dataclass(frozen=True, eq=False, kw_only=True)
class RadiometricSequence(Sequence):
    reel: Reel = field(repr=False)
    changes: Radiometry  # the user's, to each file's own settings

    def frame(self, index: int, radiometry: Radiometry | None = None) -> Frame:
        changes = self.changes
        if radiometry is not None:
            if unused := fixed(radiometry, self.radiometry):
                cause = f"These files do not allow a change of {unused}."
                raise InputError(self.path, cause, "Remove that from the region.")
            changes = overlaid(changes, radiometry)
        try:
            return self.reel.frame(index, changes)
        except Damaged:
            return Frame.unknown(self.shape, _DAMAGED)

    def radiometry_warnings(self, radiometry: Radiometry) -> tuple[str, ...]:
        found = (*doubts(radiometry, radiometry), *self.reel.unverified(radiometry))
        return tuple(warning for warning in found if warning not in self.warnings)

    def photo(self, index: int) -> Rgb | None:
        return self.reel.photo(index)


@dataclass(frozen=True, eq=False, kw_only=True)
class ColourSequence(Sequence):
    reel: Reel = field(repr=False)
    pictures: Pictures = field(repr=False)
    colours: "Calibration" = field(repr=False)

    def frame(self, index: int, radiometry: Radiometry | None = None) -> Frame:
        picture = self.pictures.get(index)
        if picture is None:
            return Frame.unknown(self.shape, _DAMAGED)
        return self.colours.frame(picture, range(len(self))[index])

    def picture(self, index: int) -> Rgb | None:
        return self.pictures.get(index)

    def photo(self, index: int) -> Rgb | None:
        return self.reel.photo(index)
