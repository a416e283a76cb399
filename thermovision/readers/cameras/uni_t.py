"""UNI-T's .bmp: a picture, then each pixel's palette index, the palette, and three readings."""

import struct
from pathlib import Path
from typing import BinaryIO

import numpy as np

from thermovision.calibration.units import CELSIUS, FAHRENHEIT
from thermovision.core.progress import Progress
from thermovision.core.radiometry import Radiometry
from thermovision.core.sequence import Frame
from thermovision.readers.cameras.binary import file_size, read_array, read_at, read_whole
from thermovision.readers.cameras.pictures import decode_picture
from thermovision.readers.contract import Reader, Recording
from thermovision.readers.faults import Damaged, unverified
from thermovision.readers.settings import CameraSettings

_PALETTE = 512  # bytes
# The unit; the maximum, minimum and centre in tenths; x and y of the minimum, maximum and centre.
_READINGS = struct.Struct("<B2h2xh5x6H")
_NOT_LINEAR = unverified(
    "This camera's scale is not linear, and it keeps only the minimum, maximum and centre "
    "temperatures. All others are interpolated, and can be off by half of the span.",
    "serious",
)


def _layout(file: BinaryIO) -> tuple[int, tuple[int, int]]:
    """Where the indices start, and their shape."""
    size, columns, rows = struct.unpack("<2xI12x2i", read_at(file, 0, 26))
    return size, (abs(rows), columns)


def _recognises(file: BinaryIO) -> bool:
    if file.read(2) != b"BM":
        return False
    start, (rows, columns) = _layout(file)
    return start > 54 and _READINGS.size <= file_size(file) - start - rows * columns - _PALETTE < 64


def _read(path: Path, settings: CameraSettings, progress: Progress) -> Recording:
    with path.open("rb") as file:
        start, (rows, columns) = _layout(file)
        trailer = read_at(file, start + rows * columns + _PALETTE, _READINGS.size)
    fahrenheit, *numbers = _READINGS.unpack(trailer)
    high, low, centre = (FAHRENHEIT if fahrenheit else CELSIUS).to_si(np.divide(numbers[:3], 10))
    spots = numbers[4::2], numbers[3::2]
    if fahrenheit > 1 or low > high:
        raise Damaged("its readings are impossible")

    def frame(_: int, changes: Radiometry) -> Frame:
        indices = read_array(path, start, (rows, columns), np.uint8)
        coldest, hottest, middle = indices[spots].tolist()
        known = {coldest: low, hottest: high}
        if coldest < middle < hottest:
            known[middle] = min(max(centre, low), high)
        places, values = zip(*sorted(known.items()), strict=True)
        celsius = np.interp(np.arange(256), places, values).astype(np.float32).take(indices)
        celsius[spots] = low, high, centre
        # If the cooler centre has the top index too, that index says only "at least so hot".
        return Frame(celsius, indices >= hottest if middle >= hottest and centre < high else None)

    return Recording(
        shape=(rows, columns),
        frame=frame,
        picture=lambda _: decode_picture(read_whole(path)),
        info={"Camera": "UNI-T"},
        warnings=(_NOT_LINEAR,),
    )


UNI_T = Reader("UNI-T .bmp", _recognises, _read)
