"""Short ways to open simulated files."""

from thermovision.core.progress import SILENT
from thermovision.core.radiometry import Radiometry
from thermovision.readers.frames import Reel, probes
from thermovision.readers.gathering import gather
from thermovision.readers.sequences import open_sequence
from thermovision.readers.settings import CameraSettings
from thermovision.readers.timeline import find_timeline

GREY = {"palette": "grey", "scale": (0, 51)}  # what `writers.grey` paints


def opened(paths, **settings):
    return open_sequence(paths, CameraSettings.parse(settings))


def warned(sequence):
    return " ".join(sequence.warnings)


def read_through(path):
    """Asks a file for all that it holds, short of a colour calibration. Returns its frame count."""
    settings = CameraSettings(interval=1, kelvin_per_count=0.04)
    reel = Reel(find_timeline(gather(path, settings, SILENT).files, settings).files)
    recording = reel.files[0].recording
    for index in probes(len(reel)):
        if recording.frame:
            assert reel.frame(index, Radiometry()).temperature.shape == recording.shape
        if recording.picture:
            assert reel.picture(index).shape[2:] == (3,)
        reel.photo(index)
    return len(reel)
