"""A run's camera side: all that is wanted from its frames, gathered in one pass."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime

import numpy as np

from thermovision.core.arrays import Mask
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.errors import InputError, unknown_name
from thermovision.core.findings import Findings
from thermovision.core.progress import SILENT, Progress
from thermovision.core.sequence import Frame, Sequence
from thermovision.measure.face import Face, find_face
from thermovision.measure.fractal import FractalSettings, fractal_findings
from thermovision.measure.measurement import Measurement
from thermovision.measure.measuring import measure
from thermovision.measure.regions import Region, whole_frame
from thermovision.measure.settings import MeasureSettings
from thermovision.pipeline.cache import Cache
from thermovision.pipeline.provenance import Origin, origin
from thermovision.readers.sequences import open_sequence
from thermovision.readers.settings import CameraSettings
from thermovision.study.camera import Camera, Thermographs
from thermovision.study.document import only

_RINGS = 6
_RINGS_REACH = 0.9  # of the face's radius: the rim mixes with the background
_FRAMES_FOR_FACE = 4
_WEAKEST_RISE = 0.3  # of the largest


@dataclass(frozen=True, eq=False)
class CameraResult:
    origin: Origin
    info: Mapping[str, str]
    time_source: str
    start: datetime | None
    emissivity: float | None  # the setting in force, where the file has one
    calibration: Findings | None = field(repr=False)
    gain_uncertainty: float
    measurement: Measurement = field(repr=False)
    regions: tuple[str, ...]  # the user's; the measurement also has `rings`
    face: Face | None
    rings: tuple[str, ...]  # of the face, from its centre outwards
    radii: Mapping[str, float]  # each region's and ring's rms radius, as a share of the face's
    hottest_index: int
    hottest: Frame = field(repr=False)
    fractal: Findings | None = field(repr=False)  # of the hottest frame
    warnings: tuple[str, ...]

    def warmed(self) -> Mask:
        """The pixels that rose enough for their timing to be more than noise."""
        maps = self.measurement.maps
        if maps is None or not np.isfinite(maps.peak_rise).any():
            return np.zeros(self.hottest.temperature.shape, bool)
        return maps.peak_rise > _WEAKEST_RISE * np.nanpercentile(maps.peak_rise, 99)

    def main_region(self, camera: Camera) -> str:
        if camera.region and camera.region not in self.regions:
            raise unknown_name(self.origin.path, "region", camera.region, self.regions)
        return camera.region or self.regions[0]


def open_recording(recording: Thermographs, progress: Progress = SILENT) -> Sequence:
    if not recording.path:
        raise InputError(None, "No thermographs are named.", "Give their path.")
    return open_sequence(recording.path, only(recording, CameraSettings), progress)


def read_camera(camera: Camera, cache: Cache, progress: Progress = SILENT) -> CameraResult:
    recording = only(camera, Thermographs)
    if camera.statistic == "median":
        recording = recording.changed(median=True)
    elif camera.statistic == "dimension" and not recording.fractal:
        recording = recording.changed(fractal=FractalSettings())
    key = "camera_result", recording, camera.face
    return cache.get(key, lambda: _read(recording, camera.face, progress), stored=True)


def _read(recording: Thermographs, face: Face | None, progress: Progress) -> CameraResult:
    sequence = open_recording(recording, progress.part(0, 0.05))
    regions = recording.regions or (whole_frame(sequence.shape),)
    face = face or _find_face(sequence)
    rings = _rings(face, {region.name for region in regions}) if face else ()
    settings = only(recording, MeasureSettings).changed(regions=regions + rings)
    measurement = measure(sequence, settings, progress.part(0.05, 0.95), maps=True)
    means = measurement.series(regions[0].name).values
    hottest_index = int(np.argmax(np.nan_to_num(means, nan=-np.inf)))
    hottest = sequence.frame(hottest_index)
    ring_names = tuple(ring.name for ring in rings)
    warnings = [*sequence.warnings, *measurement.warnings]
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
        rings=ring_names,
        radii=_radii(regions + rings, face, sequence.shape) if face else {},
        hottest_index=hottest_index,
        hottest=hottest,
        fractal=_fractal(hottest, recording.fractal or FractalSettings()),
        warnings=tuple(each for each in warnings if Diagnostic.of(each).subject not in ring_names),
    )


def _find_face(sequence: Sequence) -> Face | None:
    later = np.unique(np.linspace(0, len(sequence) - 1, _FRAMES_FOR_FACE + 1).astype(int))[1:]
    if not len(later):
        return None
    return find_face(np.fmax.reduce([sequence[int(index)] for index in later]) - sequence[0])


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


def _fractal(frame: Frame, settings: FractalSettings) -> Findings | None:
    try:
        return fractal_findings(frame.temperature, settings)
    except InputError:  # a flat or tiny picture has no dimension, but its curve still serves
        return None
