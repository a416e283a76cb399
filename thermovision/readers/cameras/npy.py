"""NumPy's .npy: a grid or a stack of grids, or 8-bit RGB pictures. Never pickled objects."""

import math
from pathlib import Path

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from thermovision.core.errors import InputError
from thermovision.core.progress import Progress
from thermovision.readers.cameras.binary import file_size, read_array
from thermovision.readers.cameras.grids import grid_frames, unit_warnings
from thermovision.readers.contract import Reader, Recording
from thermovision.readers.faults import Damaged, check_shape, cut_off
from thermovision.readers.settings import CameraSettings


def _read(path: Path, settings: CameraSettings, progress: Progress) -> Recording:
    with path.open("rb") as file:
        old = npy.read_magic(file) == (1, 0)
        header = npy.read_array_header_1_0 if old else npy.read_array_header_2_0
        whole, fortran, dtype = header(file)
        start, size = file.tell(), file_size(file)
    if len(whole) > 2 and whole[-1] == 1:  # one channel, as image libraries keep it
        whole = whole[:-1]
    rgb = dtype == np.uint8 and len(whole) > 2 and whole[-1] == 3
    shape = whole[-3:] if rgb else whole[-2:]
    if dtype.kind not in "iuf" or len(shape) < 2 or len(whole) > len(shape) + 1:
        cause = f"It holds an array of {dtype} with the shape {whole}, which is no thermograph."
        raise InputError(None, cause, "Save numbers as rows × columns, or frames × rows × columns.")
    rows, columns = check_shape(*shape[:2])
    stated, step = math.prod(whole) // math.prod(shape), math.prod(shape) * dtype.itemsize
    count = min(stated, (size - start) // step)
    if count < (stated if fortran else 1):
        raise Damaged("it ends too soon")

    def read(index: int) -> NDArray:
        if not fortran:
            return read_array(path, start + index * step, shape, dtype)
        scattered = np.memmap(path, dtype, "r", start, (stated, *shape), "F")
        return np.array(scattered[index], order="C")

    return Recording(
        shape=(rows, columns),
        count=count,
        frame=None if rgb else grid_frames(read, settings),
        picture=read if rgb else None,
        warnings=cut_off(count, stated) + unit_warnings(read(0), settings),
    )


NPY = Reader("NumPy .npy", lambda file: file.read(6) == npy.MAGIC_PREFIX, _read)
