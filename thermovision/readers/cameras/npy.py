"""NumPy's .npy: a grid or a stack of grids, or 8-bit pictures. Never pickled objects."""

import math
from dataclasses import replace
from functools import partial
from pathlib import Path

from numpy.lib import format as npy

from thermovision.core.progress import Progress
from thermovision.readers.cameras.binary import file_size, read_slice
from thermovision.readers.cameras.stacks import StoredArray, read_stack
from thermovision.readers.contract import Reader, Recording
from thermovision.readers.faults import Damaged, cut_off
from thermovision.readers.settings import CameraSettings


def _read(path: Path, settings: CameraSettings, progress: Progress) -> Recording:
    with path.open("rb") as file:
        old = npy.read_magic(file) == (1, 0)
        header = npy.read_array_header_1_0 if old else npy.read_array_header_2_0
        stated, fortran, dtype = header(file)
        start, size = file.tell(), file_size(file)
    shape = stated
    if dtype.kind in "iuf" and math.prod(stated) * dtype.itemsize > size - start:
        whole = (size - start) // (math.prod(stated[1:]) * dtype.itemsize)
        if fortran or len(stated) < 3 or settings.time_axis == "last" or not whole:
            raise Damaged("it ends too soon")
        shape = (whole, *stated[1:])
    read = partial(read_slice, path, start, shape, dtype, "F" if fortran else "C")
    recording = read_stack(StoredArray("", shape, dtype, read), settings, False)
    if shape == stated:
        return recording
    if recording.count != shape[0]:
        raise Damaged("it ends too soon")
    return replace(recording, warnings=cut_off(shape[0], stated[0]) + recording.warnings)


NPY = Reader("NumPy .npy", lambda file: file.read(6) == npy.MAGIC_PREFIX, _read)
