"""The sequence whose temperatures are read from false-colour pictures."""

import collections.abc
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from thermovision.core.arrays import Image, Rgb
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.progress import Progress
from thermovision.core.radiometry import Radiometry
from thermovision.core.sequence import Frame, Sequence
from thermovision.readers.faults import Damaged
from thermovision.readers.frames import DAMAGED, FrameFiles, probes
from thermovision.readers.plausibility import unused_settings
from thermovision.readers.settings import CameraSettings

if TYPE_CHECKING:
    from thermovision.calibration.colour.calibrate import Calibration


class Pictures(collections.abc.Sequence[Rgb]):
    """The files' pictures, decoded when asked for. A damaged one is replaced by a good one."""

    def __init__(self, frames: FrameFiles) -> None:
        self._frames = frames
        self._good = _first_good(frames)
        self.shape = self._good.shape[0], self._good.shape[1]

    def __len__(self) -> int:
        return len(self._frames)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return [self[i] for i in range(len(self))[index]]
        picture = self.get(index)
        return self._good if picture is None else picture

    def get(self, index: int) -> Rgb | None:
        """None for a damaged picture."""
        try:
            picture = self._frames.picture(index)
        except Damaged:
            return None
        return picture if picture.shape == self._good.shape else None


def _first_good(frames: FrameFiles) -> Rgb:
    *others, last = probes(len(frames))
    for index in others:
        try:
            return frames.picture(index)
        except Damaged:
            continue
    return frames.picture(last)


@dataclass(frozen=True, eq=False, kw_only=True)
class ColourSequence(Sequence):
    frames: FrameFiles = field(repr=False)
    pictures: Pictures = field(repr=False)
    colours: "Calibration" = field(repr=False)

    def frame(self, index: int, radiometry: Radiometry | None = None) -> Frame:
        picture = self.pictures.get(index)
        if picture is None:
            return Frame.unknown(self.shape, DAMAGED)
        return self.colours.frame(picture, range(len(self))[index])

    def uncertainty(self, index: int) -> Image | None:
        picture = self.pictures.get(index)
        if picture is None:
            return None
        return self.colours.uncertainty(picture, range(len(self))[index])

    def picture(self, index: int) -> Rgb | None:
        return self.pictures.get(index)

    def photo(self, index: int) -> Rgb | None:
        return self.frames.photo(index)


def colour_sequence(
    frames: FrameFiles, common: dict[str, Any], settings: CameraSettings, progress: Progress
) -> Sequence:
    from thermovision.calibration.colour.calibrate import calibrate

    pictures = Pictures(frames)
    if settings.scales == "stored":
        settings = settings.changed(scales=frames.stored_scales(), scale_unit=None)
    colours = calibrate(pictures, common["times"], settings, common["path"], progress)
    warnings = [*common.pop("warnings"), *colours.warnings, *unused_settings(settings, None)]
    if frames.files[0].recording.frame:
        text = (
            "A scale was given, so temperatures were read from the picture's colours. The file "
            "also holds measured temperatures: leave the scale out to use them."
        )
        warnings.append(Diagnostic(text, "radiometric_data_unused", setting="camera.scale"))
    return ColourSequence(
        **common | {"info": common["info"] | {"Temperatures": "from the picture's colours"}},
        shape=pictures.shape,
        warnings=tuple(warnings),
        calibration=colours.findings,
        gain_uncertainty=colours.gain_uncertainty,
        frames=frames,
        pictures=pictures,
        colours=colours,
    )
