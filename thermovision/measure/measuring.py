"""One pass over a sequence, on every core and in constant memory."""

import math
from collections import defaultdict
from contextlib import closing
from dataclasses import dataclass, replace

import numpy as np

from thermovision.core.arrays import Floats, Image, Mask
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.errors import InputError, naming, unknown_name
from thermovision.core.progress import SILENT, Progress
from thermovision.core.radiometry import Radiometry
from thermovision.core.sequence import Frame, Sequence
from thermovision.measure.background import AUTO, find_background, sample_frames
from thermovision.measure.corrections import check_baseline, difference, lowered
from thermovision.measure.diagnostics import measurement_warnings
from thermovision.measure.fractal.scaling import frame_statistics
from thermovision.measure.fractal.threshold import split_cutting
from thermovision.measure.measurement import Measurement
from thermovision.measure.peaks import PeakFinder
from thermovision.measure.quality import Watch, name_frames, probe_grid
from thermovision.measure.regions import whole_frame
from thermovision.measure.registration import Registration, shift_back
from thermovision.measure.settings import MeasureSettings
from thermovision.measure.statistics import TEMPERATURES, Patch
from thermovision.measure.threads import in_order
from thermovision.measure.tracking import Track, track_regions

_DEFAULTS = MeasureSettings()


def measure(
    sequence: Sequence,
    settings: MeasureSettings = _DEFAULTS,
    progress: Progress = SILENT,
    *,
    maps: bool = False,
    block: int = 1,
) -> Measurement:
    """Every region's statistics in every frame.

    With `maps`, the response of each square of `block` × `block` pixels as well.
    """
    with naming(sequence.path):
        following = [region for region in settings.regions if region.follow]
        tracked = 0.5 if following else 0.0
        tracks = track_regions(sequence, following, progress.part(0, tracked))
        meter = _Meter(sequence, _with_background(sequence, settings), tracks, maps)
    count = len(sequence)
    columns: dict[str, Floats] = defaultdict(lambda: np.full(count, np.nan))
    shifts, watch = np.zeros((count, 2)), Watch(count)
    faults: dict[str, Mask] = defaultdict(lambda: np.zeros(count, bool))
    history = PeakFinder(sequence.times, sequence.shape, block) if maps else None
    passing = progress.part(tracked, 0.8 if maps else 1)
    with closing(in_order(meter.read, count)) as readings:
        for index, reading in enumerate(readings):
            for name, value in reading.values.items():
                columns[name][index] = value
            shifts[index] = reading.shift
            watch.add(index, reading.probes)
            if reading.fault:
                faults[reading.fault][index] = True
            if history and reading.corrected is not None:
                history.add(index, reading.corrected)
            passing.update((index + 1) / count, "Measuring")

    names = tuple(region.name for region in meter.regions)
    fixed = [region.name for region in meter.regions if not region.isotherm]
    flags = watch.flags(
        np.reshape([columns[f"{name}.mean"] for name in fixed], (-1, count)),
        np.array([columns[f"{name}.clipped"] for name in names]),
    )
    found = Measurement(
        time=sequence.times,
        regions=names,
        columns=dict(columns),
        flags=flags,
        units=_units(settings),
        shifts=shifts if settings.registration else None,
        maps=history.maps(flags, watch.level, progress.part(0.8, 1)) if history else None,
        baseline_frame=settings.baseline_frame,
    )
    of_radiometry = (
        Diagnostic(f'In the region "{region.name}": {warning}', subject=region.name)
        for region in meter.regions
        if region.radiometry
        for warning in sequence.radiometry_warnings(region.radiometry)
    )
    unread = (
        Diagnostic.of(fault).reworded(f"Nothing is known of {name_frames(at)}. {fault}")
        for fault, at in faults.items()
    )
    own = measurement_warnings(found, meter.regions, sequence.shape)
    lost = (_lost_target(name, track) for name, track in tracks.items() if track.lost.any())
    return replace(found, warnings=(*unread, *of_radiometry, *own, *lost))


def _with_background(sequence: Sequence, settings: MeasureSettings) -> MeasureSettings:
    """`settings` with a region for the background, if that is to be found."""
    regions = settings.regions or (whole_frame(sequence.shape),)
    names = {region.name for region in regions}
    if settings.background != AUTO or AUTO in names:
        return settings
    name = "background" if "background" not in names else AUTO
    if not (found := find_background(sample_frames(sequence), name)):
        cause = "No part of the picture stays at one temperature."
        raise InputError(None, cause, "Draw a background region, or leave the background out.")
    return settings.changed(regions=(*regions, found), background=name)


def _lost_target(region: str, track: Track) -> Diagnostic:
    text = (
        f'The region "{region}" lost its target in {name_frames(track.lost)}, which are left out. '
        "Check in the viewer that it is on the right target after them."
    )
    return Diagnostic(text, "target_lost", subject=region, setting="camera.regions")


@dataclass(frozen=True, eq=False)
class _FrameValues:
    values: dict[str, float]
    probes: Image  # as recorded
    fault: str
    corrected: Image | None  # registered, and less the baseline; only kept for the maps
    shift: tuple[float, float]
    drift: float  # K, by the background


class _Meter:
    """Measures any frame, from any thread."""

    def __init__(
        self, sequence: Sequence, settings: MeasureSettings, tracks: dict[str, Track], maps: bool
    ) -> None:
        self._tracks = tracks
        self.regions = settings.regions or (whole_frame(sequence.shape),)
        self._sequence, self._settings, self._maps = sequence, settings, maps
        self._grid = probe_grid(sequence.shape)
        self._check()
        self._patches = [(Patch(r, sequence.shape), r.radiometry) for r in self.regions]
        self._radiometries = list(dict.fromkeys(radiometry for _, radiometry in self._patches))
        reference = settings.baseline_frame
        self._baselines = {} if reference is None else self._frames(reference)
        self._registration = (
            Registration(sequence[reference or 0]) if settings.registration else None
        )
        self._background = next(
            (each for each in self._patches if each[0].region.name == settings.background), None
        )
        self._resting = 0.0
        if self._background:
            drifts = (self.read(index).drift for index in range(reference or 0, len(sequence)))
            self._resting = next(filter(math.isfinite, drifts), math.nan)

    def read(self, index: int) -> _FrameValues:
        raw = self._frames(index)
        first = self._radiometries[0]
        recorded = raw[first]
        shift = self._registration.shift(recorded.temperature) if self._registration else (0.0, 0.0)
        frames = {
            own: difference(shift_back(frame, *shift), self._baselines.get(own))
            for own, frame in raw.items()
        }
        drift = 0.0
        if self._background:
            patch, own = self._background
            drift = patch.cut(frames[own]).statistics["mean"] - self._resting
            frames = {own: lowered(frame, drift) for own, frame in frames.items()}
        found = {
            patch.region.name: self._followed(patch, lowered(raw[own], drift), own, index)
            if patch.region.follow
            else self._statistics(patch, frames[own])
            for patch, own in self._patches
        }
        if self._background:
            found[self._background[0].region.name]["drift"] = drift
        if self._settings.relative_to:
            for each in found.values():
                each["difference"] = each["mean"] - found[self._settings.relative_to]["mean"]
        values = {f"{name}.{key}": x for name, own in found.items() for key, x in own.items()}
        corrected = frames[first].temperature if self._maps else None
        probes = recorded.temperature.take(self._grid)
        return _FrameValues(values, probes, recorded.fault, corrected, shift, drift)

    def _frames(self, index: int) -> dict[Radiometry | None, Frame]:
        return {own: self._sequence.frame(index, own) for own in self._radiometries}

    def _followed(
        self, patch: Patch, frame: Frame, own: Radiometry | None, index: int
    ) -> dict[str, float]:
        track = self._tracks[patch.region.name]
        x, y = track.shifts[index]
        if baseline := self._baselines.get(own):
            baseline = shift_back(baseline, *track.shifts[self._settings.baseline_frame])
        frame = lowered(frame, math.nan) if track.lost[index] else shift_back(frame, x, y)
        found = self._statistics(patch, difference(frame, baseline))
        found["hottest_x"] += x
        found["hottest_y"] += y
        return found | {"shift_x": x, "shift_y": y}

    def _statistics(self, patch: Patch, frame: Frame) -> dict[str, float]:
        cutting = patch.cut(frame)
        found = cutting.statistics
        found["area"] *= math.prod(self._settings.pixel_pitch or ())
        if self._settings.median:
            found["median"] = cutting.median()
        if fractal := self._settings.fractal:
            found |= frame_statistics(split_cutting(cutting, fractal), fractal)
        return found

    def _check(self) -> None:
        settings, names = self._settings, [region.name for region in self.regions]
        for name in (settings.relative_to, settings.background):
            if name is not None and name not in names:
                raise unknown_name(None, "region", name, names)
        check_baseline(self._sequence, settings.baseline_frame)
        for region in self.regions:
            if region.radiometry and self._sequence.radiometry is None:
                raise InputError(
                    None,
                    f'The region "{region.name}" sets {", ".join(region.radiometry.given())}, '
                    "but this recording has no radiometry that can be changed.",
                    "Remove that from the region, or open the camera's radiometric files.",
                )


def _units(settings: MeasureSettings) -> dict[str, str]:
    level = "°C" if settings.baseline_frame is None else "K"
    return (
        dict.fromkeys((*TEMPERATURES, "threshold"), level)
        | dict.fromkeys(("std", "difference", "drift"), "K")
        | dict.fromkeys(("hottest_x", "hottest_y", "shift_x", "shift_y"), "px")
        | {"scaling_range": "octaves"}
        | {"area": "m²" if settings.pixel_size else "px²"}
    )
