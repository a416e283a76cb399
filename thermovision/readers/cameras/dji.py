"""DJI's radiometric JPEG. The kind "iirp" holds apparent temperatures and a table for the air.

The layout was worked out from files; DJI publishes none. Other kinds are refused.
"""

import struct
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import BinaryIO

import numpy as np

from thermovision.calibration.radiometry import overlaid
from thermovision.core.arrays import ZERO_CELSIUS, Floats
from thermovision.core.progress import Progress
from thermovision.core.radiometry import Radiometry
from thermovision.core.sequence import Frame
from thermovision.readers.cameras import jpeg
from thermovision.readers.cameras.counts import EVERY_COUNT, CountTable
from thermovision.readers.cameras.pictures import read_picture
from thermovision.readers.contract import Reader, Recording
from thermovision.readers.faults import Damaged, Unsupported, unverified
from thermovision.readers.plausibility import stored_radiometry
from thermovision.readers.settings import CameraSettings

_COUNTS, _SETTINGS, _AIR = 0xE3, 0xE4, 0xE5  # the segments that hold them
_IIRP = b"\xff\xd2\xd1\xffiirp"
_UNTAGGED = ("MAVIC2-ENTERPRISE-ADVANCED", 224)  # its model, and the size of its settings
_SHAPES = {2 * rows * columns: (rows, columns) for rows, columns in ((512, 640), (1024, 1280))}
_CLEAR = 16384  # a transmission of 1
_WITH_AIR_TEMPERATURE = 8176  # bytes of table; with the others, the air is as the surroundings
_OBJECTS = np.arange(-25.0, 201, 25)  # °C of the table's rows
_RUNS = (
    (0.25, 1.2, 20),
    (1.3, 2, 8),
    (2.2, 4, 10),
    (4.5, 8, 8),
    (9, 14, 6),
    (16, 30, 8),
    (35, 50, 4),
)
_DISTANCES = np.concatenate([np.linspace(*run) for run in _RUNS])  # m of its columns
_BLANK_TABLE = 0.831, 5.0  # the transmission that serves for it, and at which distance


def _recognises(file: BinaryIO) -> bool:
    header = jpeg.segments(file)
    has_counts = any(segment.marker == _COUNTS for segment in header)
    return has_counts and jpeg.jpeg_exif(file, header).get("Make", "").startswith("DJI")


def _read(path: Path, settings: CameraSettings, progress: Progress) -> Recording:
    picture = read_picture(path, settings, progress)
    with path.open("rb") as file:
        header = jpeg.segments(file)
        block, air = (jpeg.joined(file, header, marker) for marker in (_SETTINGS, _AIR))
        is_untagged = (jpeg.jpeg_exif(file, header).get("Model"), len(block)) == _UNTAGGED
    if not block.startswith(_IIRP) and not (is_untagged and not block.startswith(_IIRP[:4])):
        if settings.has_scale:
            return picture
        raise Unsupported(
            None,
            "It is a kind of DJI radiometric JPEG that only DJI's own software can read.",
            "Export it as a float TIFF or a CSV file with a tool built on the DJI Thermal SDK, and "
            "open that.",
        )
    shape = _SHAPES.get(sum(segment.size for segment in header if segment.marker == _COUNTS))
    if shape is None:
        raise Damaged("its counts are of no known size")
    keys = "air_temperature", "object_distance", "emissivity", "humidity", "reflected_temperature"
    numbers = struct.unpack_from("<5f", block, 32 if block.startswith(_IIRP) else 0)
    stored = dict(zip(keys, numbers, strict=True))
    humidity, is_blank = stored.pop("humidity"), _transmissions(air) is None
    if len(air) != _WITH_AIR_TEMPERATURE:
        del stored["air_temperature"]
    own, warnings = stored_radiometry(**stored)

    def frame(_: int, changes: Radiometry) -> Frame:
        with path.open("rb") as file:
            counts, table = (jpeg.joined(file, header, marker) for marker in (_COUNTS, _AIR))
        return _table(table, overlaid(own, changes)).frame(
            np.frombuffer(counts, "<u2").reshape(shape)
        )

    def untested(changes: Radiometry) -> tuple[str, ...]:
        distance = overlaid(own, changes).object_distance or 0
        cases = {
            "a humidity far from 50 %": not abs(humidity - 0.5) < 0.15,
            "a changed reflected temperature": changes.reflected_temperature is not None,
            "a distance over 25 m": distance > 25,
            "this camera at a distance other than 5 m": is_blank and distance != _BLANK_TABLE[1],
        }
        named = " or ".join(case for case, holds in cases.items() if holds)
        text = f"DJI's conversion is unverified for {named}, and may be some kelvin off."
        return (unverified(f"{text} Compare one temperature with DJI's own."),) if named else ()

    note = (
        "DJI's conversion was worked out from files. It is good to 0.5 K, and to 1 K above 100 °C."
    )
    return replace(
        picture,
        shape=shape,
        frame=frame,
        radiometry=own,
        unverified=untested,
        warnings=(*warnings, unverified(note, "note")),
    )


def _transmissions(data: bytes) -> Floats | None:
    """The air's, by `_OBJECTS` and `_DISTANCES`. None if the camera left its table blank."""
    words = np.frombuffer(data, "<u2", len(data) // 2)
    starts = np.flatnonzero(words == _CLEAR)
    if not len(starts):
        return None
    first = 128 if 128 in starts and not {64, 88} & set(starts[starts < 128]) else 0
    length = next((n for n in (64, 88) if {first, first + n, first + 2 * n} <= set(starts)), 0)
    if not length:
        raise Damaged("its table for the air has an unknown layout")
    rows = words[first : first + length * len(_OBJECTS)].reshape(len(_OBJECTS), length)
    return rows[:, : len(_DISTANCES)] / _CLEAR


@lru_cache(16)
@np.errstate(all="ignore")
def _table(air_table: bytes, settings: Radiometry) -> CountTable:
    """T⁴ = (K₀⁴ − (1 − τ) T_air⁴ − τ (1 − ε) T_reflected⁴) / (ε τ), where τ depends on T."""
    emissivity, distance = settings.emissivity or 1.0, settings.object_distance or 0.0
    reflected = (settings.reflected_temperature or 0.0) + ZERO_CELSIUS
    air = reflected if settings.air_temperature is None else settings.air_temperature + ZERO_CELSIUS
    table = _transmissions(air_table)
    if table is None:  # a band's absorption grows as the root of the path
        by_object = np.full(len(_OBJECTS), _BLANK_TABLE[0] ** np.sqrt(distance / _BLANK_TABLE[1]))
    else:
        by_object = np.array([np.interp(distance, _DISTANCES, row) for row in table])
    kelvin = apparent = EVERY_COUNT / 64
    for _ in range(2):
        passed = np.interp(kelvin - ZERO_CELSIUS, _OBJECTS, by_object)
        stray = (1 - passed) * air**4 + passed * (1 - emissivity) * reflected**4
        kelvin = ((apparent**4 - stray) / (emissivity * passed)) ** 0.25
    return CountTable.of(kelvin - ZERO_CELSIUS, EVERY_COUNT > 0)


DJI = Reader("DJI radiometric JPEG", _recognises, _read)
