"""Frames as they are measured: stabilised, and in ΔT mode less the baseline frame."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from thermovision.core.arrays import Mask
from thermovision.core.errors import InputError
from thermovision.core.radiometry import Radiometry
from thermovision.core.sequence import Frame, Sequence
from thermovision.measure.registration import Registration, shift_back
from thermovision.measure.settings import MeasureSettings


@dataclass(frozen=True, eq=False)
class _Difference(Frame):
    parts: tuple[Frame, Frame] = field(kw_only=True)

    @property
    def too_hot(self) -> Mask:
        return self.parts[0].too_hot | self.parts[1].too_hot


def difference(frame: Frame, baseline: Frame | None) -> Frame:
    """`frame` less `baseline`, in K. A pixel is clipped if it is so in either."""
    if baseline is None:
        return frame
    masks = [mask for mask in (frame.clipped, baseline.clipped) if mask is not None]
    clipped = masks[0] | masks[-1] if masks else None
    return _Difference(frame.temperature - baseline.temperature, clipped, parts=(frame, baseline))


def lowered(frame: Frame, kelvin: float) -> Frame:
    """`frame` less a drift of the camera."""
    return replace(frame, temperature=frame.temperature - np.float32(kelvin)) if kelvin else frame


def check_baseline(sequence: Sequence, baseline_frame: int | None) -> None:
    if (baseline_frame or 0) >= len(sequence):
        remedy = f"Give ΔT a baseline frame (--baseline-frame N) from 0 to {len(sequence) - 1}."
        raise InputError(None, f"There is no frame {baseline_frame}.", remedy)


class CorrectedFrames:
    """A sequence's frames as `measure` sees them with these settings. Any thread may ask."""

    def __init__(self, sequence: Sequence, settings: MeasureSettings) -> None:
        self.sequence = sequence
        self.baseline_frame, self.is_stabilised = settings.baseline_frame, settings.registration

    def frame(self, index: int, radiometry: Radiometry | None = None) -> Frame:
        return self.corrected(self.sequence.frame(index, radiometry), radiometry)

    def corrected(self, recorded: Frame, radiometry: Radiometry | None = None) -> Frame:
        """`radiometry` is what the frame was read with, if not with the sequence's own."""
        if self.is_stabilised:
            recorded = shift_back(recorded, *self._registration.shift(recorded.temperature))
        if self.baseline_frame is None:
            return recorded
        own = radiometry and self.sequence.frame(self.baseline_frame, radiometry)
        return difference(recorded, own or self._reference)

    @cached_property
    def _reference(self) -> Frame:
        check_baseline(self.sequence, self.baseline_frame)
        return self.sequence.frame(self.baseline_frame or 0)

    @cached_property
    def _registration(self) -> Registration:
        return Registration(self._reference.temperature)
