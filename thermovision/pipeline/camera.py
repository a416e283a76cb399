"""A run's camera side: all that is wanted from its frames, gathered in one pass."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime

import numpy as np

from thermovision.core.arrays import Floats
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.errors import InputError, unknown_name
from thermovision.core.findings import Findings
from thermovision.core.progress import SILENT, Progress
from thermovision.core.quantity import Quantity
from thermovision.core.sequence import Frame, Sequence
from thermovision.measure.background import drift_range, find_background, sample_frames
from thermovision.measure.corrections import CorrectedFrames
from thermovision.measure.face import Face, find_face
from thermovision.measure.fractal import FractalSettings
from thermovision.measure.fractal.findings import box_count_findings
from thermovision.measure.measurement import Measurement
from thermovision.measure.measuring import measure
from thermovision.measure.peaks import PeakMaps
from thermovision.measure.regions import Region, whole_frame
from thermovision.measure.settings import MeasureSettings
from thermovision.pipeline.cache import Cache
from thermovision.pipeline.exported_curve import read_exported_curve
from thermovision.pipeline.provenance import Origin, origin
from thermovision.readers.logs.settings import LogSettings
from thermovision.readers.sequences import open_sequence
from thermovision.readers.settings import CameraSettings
from thermovision.study.camera import Camera, Thermographs
from thermovision.study.document import only

_MAP_BLOCKS = 160  # along a map's longer side: as many as a report's figure shows
_RINGS = 6
_RINGS_REACH = 0.9  # of the face's radius: the rim mixes with the background
_PROPOSED = "proposed background"
_HARMLESS_DRIFT = 0.02  # of the region's change
_LEVELS = "mean", "min", "max", "median"


@dataclass(frozen=True, eq=False)
class CameraResult:
    origin: Origin
    info: Mapping[str, str]
    time_source: str
    start: datetime | None
    measurement: Measurement = field(repr=False)
    regions: tuple[str, ...]  # the user's; the measurement also has `rings` and a background
    warnings: tuple[str, ...]
    emissivity: float | None = None  # the setting in force, where the file has one
    calibration: Findings | None = field(default=None, repr=False)
    gain_uncertainty: float = 0.0
    gain: float = 1.0  # by which the measurement's changes have been divided
    face: Face | None = None
    rings: tuple[str, ...] = ()  # of the face, from its centre outwards
    radii: Mapping[str, float] = field(default_factory=dict)  # rms, as shares of the face's radius
    hottest_index: int = 0
    hottest: Frame | None = field(default=None, repr=False)  # None for an exported curve
    fractal: Findings | None = field(default=None, repr=False)  # of the hottest frame

    def maps(self) -> PeakMaps | None:
        """The measurement's, at the frames' own size."""
        maps = self.measurement.maps
        return maps.enlarged(self.hottest.temperature.shape) if maps and self.hottest else None

    def with_gain(self, gain: Quantity) -> "CameraResult":
        """A copy whose temperature changes are divided by `gain`, as uncertain as that is."""
        columns = dict(self.measurement.columns)
        for region in self.measurement.regions:
            resting = self.measurement.series(region).known().values[:1].sum()
            for name in columns.keys() & {f"{region}.{each}" for each in _LEVELS}:
                columns[name] = resting + (columns[name] - resting) / gain.value
        return replace(
            self,
            measurement=replace(self.measurement, columns=columns),
            gain=gain.value,
            gain_uncertainty=gain.uncertainty / gain.value,
        )

    def main_region(self, camera: Camera) -> str:
        if not self.hottest:  # the regions of a study's other runs are not this one's
            return self.regions[0]
        if camera.region and camera.region not in self.regions:
            raise unknown_name(self.origin.path, "region", camera.region, self.regions)
        return camera.region or self.regions[0]


def open_recording(recording: Thermographs, progress: Progress = SILENT) -> Sequence:
    if not recording.path:
        raise InputError(None, "No thermographs are named.", "Give their path.")
    return open_sequence(recording.path, only(recording, CameraSettings), progress)


def read_camera(camera: Camera, cache: Cache, progress: Progress = SILENT) -> CameraResult:
    if camera.channel is not None:
        table = "exported_curve", camera.path, camera.channel, only(camera, LogSettings)
        return cache.get(table, lambda: _read_curve(camera, progress))
    recording = only(camera, Thermographs)
    if camera.statistic == "median":
        recording = recording.changed(median=True)
    elif camera.statistic == "dimension" and not recording.fractal:
        recording = recording.changed(fractal=FractalSettings())
    key = "camera_result", recording, camera.face
    return cache.get(key, lambda: _read(recording, camera.face, progress), stored=True)


def _read_curve(camera: Camera, progress: Progress) -> CameraResult:
    log, measurement = read_exported_curve(camera, progress)
    return CameraResult(
        origin=origin(log.path, [log.path]),
        info={"format": "exported curve", **log.info},
        time_source="the table's time column",
        start=log.start,
        measurement=measurement,
        regions=measurement.regions,
        warnings=measurement.warnings,
    )


def _read(recording: Thermographs, face: Face | None, progress: Progress) -> CameraResult:
    sequence = open_recording(recording, progress.part(0, 0.05))
    regions = recording.regions or (whole_frame(sequence.shape),)
    samples, taken = sample_frames(sequence), {region.name for region in regions}
    face = face or _find_face(samples)
    rings = _rings(face, taken) if face else ()
    is_free = not (recording.background or _PROPOSED in taken)
    proposed = find_background(samples, _PROPOSED) if is_free else None
    own = (*rings, proposed) if proposed else rings
    settings = only(recording, MeasureSettings).changed(regions=regions + own)
    block = math.ceil(max(sequence.shape) / _MAP_BLOCKS)
    measurement = measure(sequence, settings, progress.part(0.05, 0.95), maps=True, block=block)
    means = measurement.series(regions[0].name).values
    hottest_index = int(np.argmax(np.nan_to_num(means, nan=-np.inf)))
    hottest = sequence.frame(hottest_index)
    hidden = {region.name for region in own}
    warnings = [*sequence.warnings, *measurement.warnings]
    warnings = [each for each in warnings if Diagnostic.of(each).subject not in hidden]
    if proposed:
        warnings += _drift_warnings(measurement.series(_PROPOSED).values, means)
    return CameraResult(
        origin=origin(sequence.path, sequence.files, progress),
        info=dict(sequence.info),
        time_source=sequence.time_source,
        start=sequence.start,
        emissivity=sequence.radiometry.emissivity if sequence.radiometry else None,
        calibration=sequence.calibration,
        gain_uncertainty=sequence.gain_uncertainty,
        measurement=measurement,
        regions=tuple(region.name for region in regions),
        face=face,
        rings=tuple(ring.name for ring in rings),
        radii=_radii(regions + rings, face, sequence.shape) if face else {},
        hottest_index=hottest_index,
        hottest=hottest,
        fractal=_fractal(CorrectedFrames(sequence, settings).corrected(hottest), settings),
        warnings=tuple(warnings),
    )


def _drift_warnings(background: Floats, means: Floats) -> list[Diagnostic]:
    drift, known = drift_range(background), means[np.isfinite(means)]
    if not known.size or drift <= _HARMLESS_DRIFT * np.ptp(known):
        return []
    text = (
        f"The picture's background changes by {drift:.2g} K while the region changes by "
        f"{np.ptp(known):.2g} K, as a camera's warm-up and shutter steps make it. If the "
        'background was steady, set background = "auto" to subtract that.'
    )
    return [Diagnostic(text, "camera_drift", setting="camera.background")]


def _find_face(samples: list[Frame]) -> Face | None:
    first, *later = (frame.temperature for frame in samples)
    return find_face(np.fmax.reduce(later) - first) if later else None


def _rings(face: Face, taken: set[str]) -> tuple[Region, ...]:
    x, y, radius = face
    edges = np.linspace(0, _RINGS_REACH * radius, _RINGS + 1).tolist()
    rings = tuple(
        Region(name=f"face ring {number}", ring=(x, y, edges[number - 1], edges[number]))
        for number in range(1, _RINGS + 1)
    )
    return tuple(ring for ring in rings if ring.name not in taken)


def _radii(regions: tuple[Region, ...], face: Face, shape: tuple[int, int]) -> dict[str, float]:
    """A parabolic profile's mean over a region is its value at the region's rms radius."""
    x, y, radius = face
    radii = {}
    for region in regions:
        rows, columns = np.nonzero(region.mask(shape))
        squares = ((columns - x) ** 2 + (rows - y) ** 2) / radius**2
        if region.isotherm is None and squares.size and squares.max() <= 1:
            radii[region.name] = math.sqrt(squares.mean())
    return radii


def _fractal(frame: Frame, settings: MeasureSettings) -> Findings | None:
    """Counted as in the first region's series, if there is one, and else in the whole frame."""
    region = settings.regions[0] if settings.fractal else None
    try:
        return box_count_findings(frame.temperature, settings.fractal or FractalSettings(), region)
    except InputError:  # a flat or tiny picture has no dimension, but its curve still serves
        return None
