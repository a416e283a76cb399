"""Plots of a picture's values: their histogram, a line's profile, and that against time."""

import math
from dataclasses import replace

import numpy as np

from thermovision.core.arrays import Floats, Mask
from thermovision.core.errors import InputError
from thermovision.core.findings import Plot, Surface, Trace
from thermovision.core.picture import Picture
from thermovision.core.progress import Progress
from thermovision.core.scales import round_step
from thermovision.measure.regions import Region
from thermovision.report.painting import usual_levels
from thermovision.report.thermographs import FramePictures

OTHER_EMISSIVITY = ", at the picture's emissivity"  # in a title, where a region has its own
_MOST_BINS = 100
_MOST_FRAMES = 1200  # in a profile against time: a screen or a page shows no more


def histogram(picture: Picture, inside: Mask | None = None, name: str = "") -> Plot:
    """The number of known pixels in bins of a round width, with their edges at its multiples."""
    values = picture.image.ravel() if inside is None else picture.image[inside]
    known = values[np.isfinite(values)].astype(float)
    title = _titled(f"Histogram of {name}" if name else "Histogram", picture)
    if not known.size:
        return Plot(f"{title}: no known pixel", picture.scale_label, "Pixels", [])
    low, high = known.min(), known.max()
    width = round_step((high - low or 1) / min(max(2 * math.sqrt(known.size), 10), _MOST_BINS))
    first = math.floor(low / width)
    counts = np.bincount((np.floor(known / width) - first).astype(np.intp)).astype(float)
    centres = width * (first + 0.5 + np.arange(len(counts)))
    return Plot(title, picture.scale_label, "Pixels", [Trace(name, centres, counts, "bars")])


def line_profile(picture: Picture, line: Region) -> Plot:
    """The values along a line, against the distance from its start."""
    distance, values = line.profile(picture.image)
    factor, label = _distance_unit(picture, line)
    trace = Trace(line.name, factor * distance, values)
    return Plot(_titled(f"Profile of {line.name}", picture), label, picture.scale_label, [trace])


def profile_in_time(view: FramePictures, line: Region, times: Floats, progress: Progress) -> Plot:
    """A line's profile in each frame as a column of colours, at the frames' `times` (s).

    Flagged frames are unknown. Of a long recording, frames are taken at even steps.
    """
    line.mask(view.sequence.shape)  # refuses a line outside the picture
    frames = range(0, len(view.sequence), math.ceil(len(view.sequence) / _MOST_FRAMES))
    profiles, first = [], view.picture(0)
    distance = line.profile(first.image)[0]
    if len(distance) < 2:
        raise InputError(None, f'The line "{line.name}" is too short.', "Make it longer.")
    for done, index in enumerate(frames):
        progress.update(done / len(frames))
        picture, profile = view.picture(index), np.full(len(distance), np.nan)
        if not (view.measurement and view.measurement.flags[index]):
            moved = line.changed(line=picture.outlines[line.name][0].ravel().tolist())
            found, values = moved.profile(picture.image)
            profile = np.interp(distance, found, values, np.nan, np.nan) if len(found) else profile
        profiles.append(profile)
    image = np.array(profiles, np.float32).T
    factor, label = _distance_unit(first, line)
    levels = replace(view, levels=None).picture(0).levels or usual_levels(image)
    surface = Surface(
        first.scale_label, times[frames], factor * distance, image, levels, first.palette_name
    )
    title = f"Profile of {line.name} against time" + OTHER_EMISSIVITY * bool(line.radiometry)
    return Plot(title, "Time (s)", label, [], surface=surface)


def _titled(title: str, picture: Picture) -> str:
    return f"{title}, {picture.caption}" if picture.caption else title


def _distance_unit(picture: Picture, line: Region) -> tuple[float, str]:
    """What turns pixels along the line into the axis's unit, and that axis's label."""
    step = np.diff(line.outline()[0], axis=0)[0]
    if not (picture.pixel_size and step.any()):
        return 1.0, "Distance (px)"
    return float(
        1e3 * np.linalg.norm(step * picture.pixel_size) / np.linalg.norm(step)
    ), "Distance (mm)"
