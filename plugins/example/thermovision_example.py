"""An example plugin for Thermovision, with one model and one reader."""

import struct
from pathlib import Path
from typing import BinaryIO

import numpy as np

from thermovision import Derived, Floats, Frame, Model, Parameter, Reader, Recording


def heated_block(
    time: Floats, capacity: float, conductance: float, power: float, start: float
) -> Floats:
    elapsed = np.maximum(time - start, 0)
    return -power / conductance * np.expm1(-elapsed * conductance / capacity)


BLOCK = Model(
    "example.block",
    "A heated metal block that loses heat to the room",
    heated_block,
    parameters=[
        Parameter("capacity", "J/K", "Heat capacity of the block", typical=50.0),
        Parameter("conductance", "W/K", "From the block to the room", typical=0.5),
        Parameter("power", "W", "Power of the heater", typical=5.0),
        Parameter("start", "s", "When the heater comes on", default=0.0, bounds=(-np.inf, np.inf)),
    ],
    unknowns=["capacity", "conductance"],
    derived=[Derived("time_constant", "s", "C/G", lambda v: v["capacity"] / v["conductance"])],
    title="Heated metal block",
    description="T = P/G (1 − exp(−G t/C)). The block is at one temperature throughout.",
)

# A made-up format: this header, then frames of 16-bit hundredths of a kelvin, row by row.
MARK = b"CENTIK"
HEADER = struct.Struct("<6sHHd")  # the mark, rows, columns, seconds between frames


def recognises(file: BinaryIO) -> bool:
    return file.read(len(MARK)) == MARK


def read(path: Path, _settings: object, _progress: object) -> Recording:
    with path.open("rb") as file:
        _, rows, columns, interval = HEADER.unpack(file.read(HEADER.size))
    pixels = rows * columns
    count = (path.stat().st_size - HEADER.size) // (2 * pixels)

    def frame(index: int, _radiometry: object) -> Frame:
        counts = np.fromfile(path, "<u2", pixels, offset=HEADER.size + 2 * pixels * index)
        return Frame((counts / 100 - 273.15).astype(np.float32).reshape(rows, columns))

    times = np.arange(count, dtype=float) * interval
    return Recording(shape=(rows, columns), count=count, frame=frame, times=times)


MODELS = [BLOCK]
READERS = [Reader("Centikelvin example", recognises, read)]
