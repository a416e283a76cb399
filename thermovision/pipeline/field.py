"""A run's whole picture, as the block means that a fit takes."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from thermovision.core.blocks import BlockMeans
from thermovision.core.errors import InputError, Question, naming, unknown_name
from thermovision.core.progress import SILENT, Progress
from thermovision.core.sequence import Sequence
from thermovision.measure.blocks import block_means
from thermovision.measure.measuring import measure
from thermovision.measure.regions import parse_region
from thermovision.measure.settings import MeasureSettings
from thermovision.pipeline.cache import Cache
from thermovision.pipeline.camera import CameraResult, open_recording
from thermovision.study.camera import Camera, Thermographs
from thermovision.study.document import only


def read_blocks(
    settings: Camera, camera: CameraResult, cache: Cache, progress: Progress = SILENT
) -> BlockMeans:
    """The frames that `camera` found good, with its corrections, on the camera's own clock."""
    path, pitch = camera.origin.path, settings.pixel_pitch
    if not settings.has_frames:
        cause = "An exported curve has no pictures, so the whole picture cannot be fitted."
        raise InputError(path, cause, "Give the thermographs, or set field = false.")
    if not pitch:
        raise _no_pixel_size(path)
    regions = {region.name: region for region in settings.regions}
    if settings.field_region and settings.field_region not in regions:
        raise unknown_name(path, "region", settings.field_region, regions)
    recording = only(settings, Thermographs)

    def read() -> BlockMeans:
        sequence = open_recording(recording)
        region = regions.get(settings.field_region or "")
        with naming(path):
            return block_means(sequence, pitch, camera.measurement, region, progress)

    blocks = cache.get(("blocks", recording, settings.field_region), read, stored=True)
    if camera.gain == 1:
        return blocks
    level = np.nanmean(blocks.temperature[0])
    return replace(blocks, temperature=level + (blocks.temperature - level) / camera.gain)


def sequence_blocks(
    sequence: Sequence,
    pixel_size: object,
    shape: str | None,
    offset: float,
    progress: Progress = SILENT,
) -> tuple[BlockMeans, tuple[str, ...]]:
    """The same for a sequence outside a study, with `offset` added to its times; and warnings.

    `shape` is a region's, such as "rect:10,10,200,150".
    """
    region = parse_region(f"field={shape}") if shape else None
    settings = MeasureSettings.parse({"pixel_size": pixel_size, "regions": [region] * bool(region)})
    if not (pitch := settings.pixel_pitch):
        raise _no_pixel_size(sequence.path)
    measurement = measure(sequence, settings, progress.part(0, 0.5))
    with naming(sequence.path):
        blocks = block_means(sequence, pitch, measurement, region, progress.part(0.5, 1))
    warnings = (*settings.implausible(), *measurement.warnings)
    return replace(blocks, time=blocks.time + offset), warnings


def _no_pixel_size(path: Path) -> Question:
    cause = "To fit the whole picture, each pixel's place on the specimen must be known."
    return Question(path, cause, "Give the pixel size (pixel_size).", "pixel_size")
