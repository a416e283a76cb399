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
from thermovision.measure.diagnostics import measurement_warnings
from thermovision.measure.fractal.scaling import frame_statistics
from thermovision.measure.fractal.threshold import split_cutting
from thermovision.measure.maps import History
from thermovision.measure.measurement import Measurement
from thermovision.measure.quality import Watch, name_frames, probe_grid
from thermovision.measure.regions import whole_frame
from thermovision.measure.registration import Registration, shift_back
from thermovision.measure.settings import MeasureSettings
from thermovision.measure.statistics import TEMPERATURES, Patch
from thermovision.measure.threads import in_order

_DEFAULTS = MeasureSettings()


def measure(
    sequence: Sequence,
    settings: MeasureSettings = _DEFAULTS,
    progress: Progress = SILENT,
    *,
    maps: bool = False,
) -> Measurement:
    """Every region's statistics in every frame; with `maps`, each pixel's response as well."""
    with naming(sequence.path):
        meter = _Meter(sequence, settings, maps)
    count = len(sequence)
    columns: dict[str, Floats] = defaultdict(lambda: np.full(count, np.nan))
    shifts, watch = np.zeros((count, 2)), Watch(count)
    faults: dict[str, Mask] = defaultdict(lambda: np.zeros(count, bool))
    history = History(sequence.times, sequence.shape) if maps else None
    passing = progress.part(0, 0.8 if maps else 1)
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
    )
    of_radiometry = (
        Diagnostic(f'In the region "{region.name}": {warning}', subject=region.name)
        for region in meter.regions
        if region.radiometry
        for warning in sequence.radiometry_warnings(region.radiometry)
    )
    unread = (f"Nothing is known of {name_frames(at)}. {fault}" for fault, at in faults.items())
    own = measurement_warnings(found, meter.regions, sequence.shape)
    return replace(found, warnings=(*unread, *of_radiometry, *own))


@dataclass(frozen=True, eq=False)
class _Reading:
    values: dict[str, float]
    probes: Image  # as recorded
    fault: str
    corrected: Image | None  # registered, and less the baseline; only kept for the maps
    shift: tuple[float, float]


class _Meter:
    """Measures any frame, from any thread."""

    def __init__(self, sequence: Sequence, settings: MeasureSettings, maps: bool) -> None:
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

    def read(self, index: int) -> _Reading:
        frames = self._frames(index)
        first = self._radiometries[0]
        recorded = frames[first]
        shift = self._registration.shift(recorded.temperature) if self._registration else (0.0, 0.0)
        for radiometry, frame in frames.items():
            frames[radiometry] = _less(shift_back(frame, *shift), self._baselines.get(radiometry))
        found = {
            patch.region.name: self._statistics(patch, frames[radiometry])
            for patch, radiometry in self._patches
        }
        if self._settings.relative_to:
            for own in found.values():
                own["difference"] = own["mean"] - found[self._settings.relative_to]["mean"]
        values = {f"{name}.{key}": x for name, own in found.items() for key, x in own.items()}
        corrected = frames[first].temperature if self._maps else None
        probes = recorded.temperature.take(self._grid)
        return _Reading(values, probes, recorded.fault, corrected, shift)

    def _frames(self, index: int) -> dict[Radiometry | None, Frame]:
        return {own: self._sequence.frame(index, own) for own in self._radiometries}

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
        if settings.relative_to is not None and settings.relative_to not in names:
            raise unknown_name(None, "region", settings.relative_to, names)
        if (settings.baseline_frame or 0) >= len(self._sequence):
            raise InputError(
                None,
                f"There is no frame {settings.baseline_frame}.",
                f"Set baseline_frame (--baseline-frame) from 0 to {len(self._sequence) - 1}.",
            )
        for region in self.regions:
            if region.radiometry and self._sequence.radiometry is None:
                raise InputError(
                    None,
                    f'The region "{region.name}" sets {", ".join(region.radiometry.given())}, '
                    "but this recording has no radiometry that can be changed.",
                    "Remove that from the region, or open the camera's radiometric files.",
                )


def _less(frame: Frame, baseline: Frame | None) -> Frame:
    if baseline is None:
        return frame
    masks = [mask for mask in (frame.clipped, baseline.clipped) if mask is not None]
    return Frame(frame.temperature - baseline.temperature, masks[0] | masks[-1] if masks else None)


def _units(settings: MeasureSettings) -> dict[str, str]:
    level = "°C" if settings.baseline_frame is None else "K"
    return (
        dict.fromkeys((*TEMPERATURES, "threshold"), level)
        | {"std": "K", "difference": "K", "hottest_x": "px", "hottest_y": "px"}
        | {"scaling_range": "octaves"}
        | {"area": "m²" if settings.pixel_size else "px²"}
    )
