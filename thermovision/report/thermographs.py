"""Frames as pictures, with a study's display settings: for the viewer, exports and reports."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from thermovision.core.findings import label
from thermovision.core.picture import Levels, Picture
from thermovision.core.progress import Progress
from thermovision.core.quantity import format_number
from thermovision.core.sequence import Frame, Sequence
from thermovision.core.units import QuantityType
from thermovision.measure.corrections import CorrectedFrames, lowered
from thermovision.measure.measurement import Measurement
from thermovision.measure.settings import MeasureSettings
from thermovision.readers.timeline import UNTIMED
from thermovision.report.painting import usual_levels
from thermovision.study.display import Display


def thermograph(
    frame: Frame, settings: MeasureSettings, display: Display, levels: Levels | None = None
) -> Picture:
    """A corrected frame in the display's unit. `levels` (°C, or K of ΔT) serve if it has none."""
    is_delta, values = settings.baseline_frame is not None, frame.temperature
    quantity = display.temperature(is_delta)
    levels = (display.delta_levels if is_delta else display.levels) or levels
    bands = [display.delta_isotherm if is_delta else display.isotherm]
    bands += [region.isotherm for region in settings.regions]
    masks = [(values >= band[0]) & (values <= band[1]) for band in bands if band]
    is_clipped = display.mark_clipped and frame.clipped is not None and frame.clipped.any()
    return Picture(
        f"ΔT since frame {settings.baseline_frame}" if is_delta else "Thermograph",
        shown(values, quantity),
        label(quantity.label, quantity.display_unit),
        {region.name: region.outline() for region in settings.regions},
        frame.clipped if is_clipped else None,
        unit=quantity.display_unit,
        palette=display.palette or "",
        levels=levels and (quantity.shown(levels[0]), quantity.shown(levels[1])),
        too_hot=frame.too_hot if is_clipped else None,
        isotherm=np.logical_or.reduce(masks) if masks else None,
        markers=display.markers,
        orientation=display.orientation,
        pixel_size=settings.pixel_pitch,
    )


def shown(values: np.ndarray, quantity: QuantityType) -> np.ndarray:
    """The values in the quantity's display unit."""
    is_same = quantity.unit == quantity.display_unit
    return values if is_same else quantity.shown(values)  # type: ignore[arg-type, return-value]


def time_caption(sequence: Sequence, index: int) -> str:
    """The frame's time, as in "t = 12.5 s"; its number if it has none; "" for a lone picture."""
    if len(sequence) < 2:
        return ""
    if sequence.time_source == UNTIMED:
        return f"Frame {index}"
    step = sequence.times[-1] / (len(sequence) - 1)
    places = next((n for n in range(6) if abs(round(step, n) - step) < 0.02 * step), 6)
    time = float(sequence.times[index])
    return f"t = {f'{time:.{places}f}' if places < 6 else format_number(time)} s"


@dataclass(frozen=True, eq=False)
class FramePictures:
    """Any frame of a sequence as the viewer shows it."""

    sequence: Sequence
    settings: MeasureSettings
    display: Display
    levels: Levels | None = None  # °C, or K of ΔT, where the display has none
    measurement: Measurement | None = None  # for the camera's drift, and regions that follow
    crop: tuple[slice, slice] | None = None  # stored rows and columns

    def picture(self, index: int, corrected: Frame | None = None) -> Picture:
        """Frame `index`, which is read unless it is given."""
        frame = corrected or self.frames.frame(index)
        frame = lowered(frame, self.measurement.drift(index) if self.measurement else 0)
        picture = thermograph(frame, self.settings, self.display, self.levels)
        moves = self.measurement.moves(index) if self.measurement else {}
        outlines = {
            name: [path + moves.get(name, 0) for path in paths]
            for name, paths in picture.outlines.items()
        }
        picture = replace(picture, outlines=outlines, caption=time_caption(self.sequence, index))
        return picture.cropped(*self.crop) if self.crop else picture

    def spanning(self, indices: Collection[int], progress: Progress) -> "FramePictures":
        """The same with levels, if it has none, from the coldest to the hottest of these frames."""
        is_delta = self.settings.baseline_frame is not None
        if self.levels or (self.display.delta_levels if is_delta else self.display.levels):
            return self
        ends = []
        for done, index in enumerate(indices):
            progress.update(done / len(indices))
            values = self.frames.frame(index).temperature
            ends += [np.fmin.reduce(values, axis=None), np.fmax.reduce(values, axis=None)]
        low, high = float(np.fmin.reduce(ends)), float(np.fmax.reduce(ends))
        return replace(self, levels=(low, high) if low < high else usual_levels(np.array([ends])))

    @cached_property
    def frames(self) -> CorrectedFrames:
        return CorrectedFrames(self.sequence, self.settings)
