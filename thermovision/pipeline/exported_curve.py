"""A region's curve that the camera's own program exported, read in place of its frames."""

from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import numpy as np

from thermovision.calibration.sensors import SensorSettings, to_temperature
from thermovision.core.errors import InputError, naming
from thermovision.core.progress import Progress
from thermovision.core.series import Log
from thermovision.measure.measurement import Measurement
from thermovision.measure.quality import without_spikes
from thermovision.readers.logs.reading import read_log
from thermovision.readers.logs.settings import LogSettings
from thermovision.study.camera import Camera
from thermovision.study.document import only


def read_exported_curve(camera: Camera, progress: Progress) -> tuple[Log, Measurement]:
    """The log from its first row on, and its channel as the mean of a region of that name."""
    assert camera.channel is not None
    if not isinstance(camera.path, Path):
        cause = "A camera's channel is read from one table, but several files are named."
        raise InputError(None, cause, "Give one path, or leave the channel out.")
    log = read_log(camera.path, only(camera, LogSettings), progress)
    with naming(log.path):
        series, warnings = to_temperature(log, camera.channel, SensorSettings())
    series, spikes = without_spikes(series)
    nothing = np.zeros(len(series.time))
    statistics = {"mean": series.values, "unknown": nothing, "clipped": nothing}
    first = float(series.time[0])
    measurement = Measurement(
        time=series.time - first,
        regions=(series.name,),
        columns={f"{series.name}.{name}": column for name, column in statistics.items()},
        flags=("",) * len(series.time),
        warnings=(*log.warnings, *warnings, *spikes),
        units={"mean": "°C"},
    )
    return replace(log, start=log.start and log.start + timedelta(seconds=first)), measurement
