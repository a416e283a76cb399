"""Points of known temperature: ticks on the bar, and reference pixels in the scene."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from thermovision.calibration.colour.bar import grown, slices
from thermovision.calibration.colour.scales import to_celsius
from thermovision.calibration.colour.settings import ColourSettings, Reference
from thermovision.calibration.colour.survey import Layout, spread_indices
from thermovision.core.arrays import Floats
from thermovision.core.errors import InputError
from thermovision.core.sequence import Frame

_MOST_FRAMES = 60  # of one reference's series
_AROUND = 6  # pixels to look round a reference that lies under a crosshair


@dataclass(frozen=True)
class KnownPoint:
    name: str
    frame: int
    position: float  # along the bar; NaN if the pixel is unknown or clipped
    temperature: float


def tick_points(settings: ColourSettings, layout: Layout | None) -> list[KnownPoint]:
    """Ticks hold for the first frame's scale."""
    if not settings.ticks:
        return []
    if layout is None:
        remedy = "Give its box (--colorbar X,Y,W,H), or leave the ticks out."
        raise InputError(None, "There are ticks, but no colour bar was found.", remedy)
    pixels, labels = np.transpose(sorted(settings.ticks))
    first, last = layout.bar.start, layout.bar.start + layout.bar.length - 1
    remedy = "Give each tick as its row in the picture (column, on a flat bar), then its label."
    if pixels[0] < first - 3 or pixels[-1] > last + 3:
        raise InputError(None, f"A tick is off the bar, which spans {first} to {last}.", remedy)
    positions = ((pixels - first) / (last - first)).clip(0, 1)
    if layout.hot_first:
        positions = 1 - positions
    if (np.diff(labels) * np.diff(positions) <= 0).any():
        raise InputError(None, "The ticks' labels do not rise towards the hot end.", remedy)
    celsius = to_celsius(labels, settings.scale_unit)
    return [
        KnownPoint(f"Tick at {pixel:g}", 0, position, temperature)
        for pixel, position, temperature in zip(pixels, positions, celsius, strict=True)
    ]


def reference_points(
    reference: Reference, times: Floats, positions_in: Callable[[int], Frame]
) -> Iterator[KnownPoint]:
    """`positions_in(index)` is a frame that holds positions along the bar for temperatures."""
    name = f"Pixel {reference.x}, {reference.y}"
    for index, temperature in _readings(reference, times):
        yield KnownPoint(name, index, _position(positions_in(index), reference), temperature)


def _readings(reference: Reference, times: Floats) -> list[tuple[int, float]]:
    if reference.temperature is not None:
        if reference.frame >= len(times):
            cause = f"A reference point is in frame {reference.frame}, which does not exist."
            raise InputError(None, cause, f"Frames count from 0 to {len(times) - 1}.")
        return [(reference.frame, reference.temperature)]
    time, values = np.transpose(sorted(reference.series))
    covered = np.flatnonzero((times >= time[0]) & (times <= time[-1]))
    if not len(covered):
        cause = "A reference's series covers none of the frames."
        raise InputError(None, cause, "Give its times in seconds from the first frame.")
    chosen = covered[spread_indices(len(covered), _MOST_FRAMES)]
    return list(zip(chosen.tolist(), np.interp(times[chosen], time, values), strict=True))


def _position(frame: Frame, reference: Reference) -> float:
    rows, columns = frame.temperature.shape
    if reference.x >= columns or reference.y >= rows:
        cause = f"The reference point {reference.x}, {reference.y} is outside the picture."
        raise InputError(None, cause, f"The picture is {columns} × {rows} pixels.")
    for reach in (0, _AROUND):
        window = slices(grown((reference.x, reference.y, 1, 1), reach))
        known = np.isfinite(frame.temperature[window])
        if known.any():
            clipped = frame.clipped is not None and frame.clipped[window][known].mean() >= 0.5
            return np.nan if clipped else float(np.median(frame.temperature[window][known]))
    return np.nan
