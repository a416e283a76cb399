"""What a camera plugin provides: a `Reader`, which turns one file into a `Recording`.

The host does the rest: folders, order, times, colour calibration, limits and messages.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import BinaryIO

from thermovision.core.arrays import Floats, Rgb
from thermovision.core.progress import Progress
from thermovision.core.radiometry import Radiometry
from thermovision.core.sequence import Frame
from thermovision.readers.settings import CameraSettings


@dataclass(frozen=True, eq=False, kw_only=True)
class Recording:
    """One file's frames. It has `frame`, `picture` or both; each takes an index in this file.

    Thousands are held at once, so the functions read the file when they are called and keep no
    pixels. Any thread may call them, and several at once.
    """

    shape: tuple[int, int]  # rows, columns
    count: int = 1
    frame: Callable[[int, Radiometry], Frame] | None = None  # given the changes to `radiometry`
    picture: Callable[[int], Rgb] | None = None  # false colours
    scale: Callable[[], tuple[float, float] | None] | None = None  # °C at the ends of those
    photo: Callable[[int], Rgb | None] | None = None  # visible light
    start: datetime | None = None  # the camera's clock at the first frame
    times: Floats | None = None  # s from any one moment
    time_source: str = "the frames' own stamps"
    radiometry: Radiometry | None = None  # the file's value of each setting that can be changed
    unverified: Callable[[Radiometry], tuple[str, ...]] | None = None  # warnings about changes
    info: Mapping[str, str] = field(default_factory=dict)  # "Camera", "Lens", ...
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Reader:
    """A file format. Any error in `read`, other than an `InputError`, is reported as damage."""

    name: str
    recognises: Callable[[BinaryIO], bool]  # quick, by content; the file is at its start
    read: Callable[[Path, CameraSettings, Progress], Recording]
