"""Short ways to open simulated files."""

from thermovision.core.progress import SILENT
from thermovision.core.radiometry import Radiometry
from thermovision.readers.frames import FrameFiles, probes
from thermovision.readers.selection import select_files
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
    frames = FrameFiles(find_timeline(select_files(path, settings, SILENT).files, settings).files)
    recording = frames.files[0].recording
    for index in probes(len(frames)):
        if recording.frame:
            assert frames.frame(index, Radiometry()).temperature.shape == recording.shape
        if recording.picture:
            assert frames.picture(index).shape[2:] == (3,)
        frames.photo(index)
    return len(frames)
