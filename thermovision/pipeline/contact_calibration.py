"""Taking the curve from colour to temperature from the contact sensor (Hřebenová 2010)."""

import numpy as np

from thermovision.calibration.colour.settings import Box, Reference
from thermovision.core.arrays import Floats, Mask
from thermovision.core.errors import InputError, Question
from thermovision.core.progress import SILENT, Progress
from thermovision.core.series import Series
from thermovision.measure.alignment import Alignment
from thermovision.pipeline.cache import Cache
from thermovision.pipeline.camera import CameraResult, read_camera
from thermovision.pipeline.contact import ContactResult
from thermovision.pipeline.overlay import overlay_sensors
from thermovision.study.camera import Camera

_ANY_SCALE = 0.0, 100.0  # serves to align the clocks, which needs only the curve's shape
_ROUNDS = 3
_SETTLED = 0.05  # of a frame interval
_FEWEST_FRAMES = 5
_SETTING = "calibrate_to_contact"


def calibrated_to_contact(
    camera: Camera, contact: ContactResult | None, cache: Cache, progress: Progress = SILENT
) -> Camera:
    """`camera` with the sensor as a reference over its main region, and a curve fitted to that.

    Unchanged unless it asks for this. A bent curve shifts the clocks' alignment, and that the
    curve, so the two are found in turn.
    """
    if not camera.calibrate_to_contact:
        return camera
    if not (contact and contact.temperature):
        cause = "There is no contact temperature to calibrate the colours against."
        raise InputError(None, cause, f"Give the log and its channel, or turn off {_SETTING}.")
    found = _first_reading(camera, cache, progress.part(0, 0.5))
    area, times = _sensed_area(camera, found), found.measurement.time
    calibrated, offset = camera, np.inf
    for _ in range(_ROUNDS):
        alignment = overlay_sensors(camera, found, contact, cache).alignment
        if alignment is None:
            cause = "The frames cannot be aligned with the log, to calibrate against it."
            raise InputError(found.origin.path, cause, "Give the logger's time at the first frame.")
        if abs(alignment.offset.value - offset) < _SETTLED * np.ptp(times) / len(times):
            break
        offset = alignment.offset.value
        reference = _reference(area, times, contact.temperature.known(), alignment)
        calibrated = camera.changed(references=(*camera.references, reference), curve="auto")
        found = read_camera(calibrated, cache, progress.part(0.5, 1))
    return calibrated


def _first_reading(camera: Camera, cache: Cache, progress: Progress) -> CameraResult:
    try:
        found = read_camera(camera, cache, progress)
    except Question as question:
        if question.setting != "scale":
            raise
        found = read_camera(camera.changed(scale=_ANY_SCALE), cache, progress)
    if found.calibration is None:
        cause = "It holds temperatures, so it has no colours to calibrate."
        remedy = f"Turn off {_SETTING}. To scale it to the thermocouple, use gain_from_contact."
        raise InputError(found.origin.path, cause, remedy)
    return found


def _sensed_area(camera: Camera, found: CameraResult) -> Mask:
    name = found.main_region(camera)
    region = next((each for each in camera.regions if each.name == name), None)
    if region is None or region.isotherm is not None or found.hottest is None:
        cause = "It is not known where in the picture the contact sensor lies."
        raise InputError(found.origin.path, cause, "Draw a small region there, as the main one.")
    rows, columns = found.hottest.temperature.shape
    return region.mask((rows, columns))


def _reference(area: Mask, times: Floats, sensor: Series, alignment: Alignment) -> Reference:
    logged = alignment.logger_time(times)
    shared = (logged >= sensor.time[0]) & (logged <= sensor.time[-1])
    if shared.sum() < _FEWEST_FRAMES:
        cause = f"The log covers fewer than {_FEWEST_FRAMES} frames, too few to calibrate against."
        raise InputError(None, cause, "Check the logger's time at the first frame.")
    series = np.column_stack([times[shared], sensor.at(logged[shared])])
    y, x = np.argwhere(area).mean(axis=0).round().astype(int).tolist()
    series = series[np.isfinite(series[:, 1])]
    return Reference.parse({"x": x, "y": y, "series": series.tolist(), "area": _row_boxes(area)})


def _row_boxes(area: Mask) -> list[Box]:
    """Each run of pixels along a row, as a box."""
    edges = np.argwhere(np.diff(area, prepend=False, append=False, axis=1)).reshape(-1, 4).tolist()
    return [(start, row, stop - start, 1) for row, start, _, stop in edges]
