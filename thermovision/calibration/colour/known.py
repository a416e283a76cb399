"""Points of known temperature: ticks on the bar, and reference pixels in the scene."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from thermovision.calibration.colour.boxes import grown, slices
from thermovision.calibration.colour.equalising import BINS, position_density
from thermovision.calibration.colour.scales import to_celsius
from thermovision.calibration.colour.scene import sampled_positions
from thermovision.calibration.colour.settings import ColourSettings, Reference
from thermovision.calibration.colour.survey import Legend, spread_indices
from thermovision.core.arrays import Floats
from thermovision.core.errors import InputError
from thermovision.core.sequence import Frame

_MOST_FRAMES = 60  # of one reference's series
_AROUND = 6  # pixels to look round a reference that lies under a crosshair
_QUANTILES = (np.arange(16) + 0.5) / 16
_PIXEL_NOISE, _SERIES_NOISE = 0.01, 0.003  # shares of the span
_MOST_CLIPPED = 0.05  # of an area

PointSource = Literal["tick", "pixel", "series", "print"]


@dataclass(frozen=True, eq=False)
class KnownPoint:
    name: str
    source: PointSource
    frame: int
    positions: Floats  # along the bar, of the pixels whose mean it is; none if unknown or clipped
    temperature: float  # °C
    noise: float = 0.0  # its standard uncertainty, as a share of the span
    density: Floats = field(default_factory=lambda: np.ones(BINS))  # of its frame's positions

    @property
    def position(self) -> float:
        return float(self.positions.mean())


def tick_points(settings: ColourSettings, legend: Legend | None) -> list[KnownPoint]:
    """Ticks hold for the first frame's scale."""
    if not settings.ticks:
        return []
    if legend is None:
        remedy = "Give its box (--colorbar X,Y,W,H), or leave the ticks out."
        raise InputError(None, "There are ticks, but no colour bar was found.", remedy)
    pixels, labels = np.transpose(sorted(settings.ticks))
    first, last = legend.bar.start, legend.bar.start + legend.bar.length - 1
    remedy = "Give each tick as its row in the picture (column, on a flat bar), then its label."
    if pixels[0] < first - 3 or pixels[-1] > last + 3:
        raise InputError(None, f"A tick is off the bar, which spans {first} to {last}.", remedy)
    positions = ((pixels - first) / (last - first)).clip(0, 1)
    if legend.hot_first:
        positions = 1 - positions
    if (np.diff(labels) * np.diff(positions) <= 0).any():
        raise InputError(None, "The ticks' labels do not rise towards the hot end.", remedy)
    celsius = to_celsius(labels, settings.scale_unit)
    return [
        KnownPoint(f"Tick at {pixel:g}", "tick", 0, np.array([position]), temperature)
        for pixel, position, temperature in zip(pixels, positions, celsius, strict=True)
    ]


def reference_points(
    reference: Reference, times: Floats, positions_in: Callable[[int], Frame]
) -> Iterator[KnownPoint]:
    """`positions_in(index)` is a frame that holds positions along the bar for temperatures."""
    name = f"{'Area at' if reference.area else 'Pixel'} {reference.x}, {reference.y}"
    for index, temperature in _readings(reference, times):
        frame = positions_in(index)
        rows, columns = frame.temperature.shape
        if reference.x >= columns or reference.y >= rows:
            cause = f"The reference point {reference.x}, {reference.y} is outside the picture."
            raise InputError(None, cause, f"The picture is {columns} × {rows} pixels.")
        if reference.area:
            positions, spread = _area_positions(frame, reference), 0.0
        else:
            positions, spread = pixel_position(frame, reference.x, reference.y)
        source: PointSource = "series" if reference.series else "pixel"
        noise = math.hypot(_SERIES_NOISE if reference.series else _PIXEL_NOISE, spread)
        density = position_density(sampled_positions(frame))
        yield KnownPoint(name, source, index, positions, temperature, noise, density)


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


def pixel_position(frame: Frame, x: int, y: int) -> tuple[Floats, float]:
    """A pixel's position on the bar (none if unknown or clipped), and its neighbours' spread."""
    for reach in (0, _AROUND):
        window = slices(grown((x, y, 1, 1), reach))
        known = np.isfinite(frame.temperature[window])
        if known.any():
            if frame.clipped is not None and frame.clipped[window][known].mean() >= 0.5:
                break
            spread = np.nanstd(frame.temperature[slices(grown((x, y, 1, 1), max(reach, 1)))])
            return np.array([np.median(frame.temperature[window][known])], float), float(spread)
    return np.zeros(0), 0.0


def _area_positions(frame: Frame, reference: Reference) -> Floats:
    """Quantiles of the area's positions; none if it is unknown or partly clipped."""
    inside = np.zeros(frame.temperature.shape, bool)
    for box in reference.area:
        inside[slices(box)] = True
    inside &= np.isfinite(frame.temperature)
    if not inside.any() or (
        frame.clipped is not None and frame.clipped[inside].mean() > _MOST_CLIPPED
    ):
        return np.zeros(0)
    return np.quantile(frame.temperature[inside].astype(float), _QUANTILES)


def point_columns(points: Sequence[KnownPoint]) -> tuple[list[int], Floats, Floats]:
    """Frames, positions and temperatures."""
    positions, temperatures = np.transpose([(p.position, p.temperature) for p in points])
    return [point.frame for point in points], positions, temperatures
