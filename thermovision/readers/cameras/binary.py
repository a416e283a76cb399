"""Small tools for binary files."""

import math
import os
from pathlib import Path
from typing import BinaryIO

import numpy as np
from numpy.typing import DTypeLike, NDArray

from thermovision.readers.faults import Damaged, check_size


def file_size(file: BinaryIO) -> int:
    return os.fstat(file.fileno()).st_size


def read_at(file: BinaryIO, offset: int, size: int) -> bytes:
    """Exactly `size` bytes."""
    if size > 2**16 and offset + size <= file_size(file):
        check_size(size)
    elif not 0 <= size <= 2**16:
        raise Damaged("it ends too soon")
    file.seek(offset)
    data = file.read(size)
    if len(data) < size:
        raise Damaged("it ends too soon")
    return data


def read_array(path: Path, offset: int, shape: tuple[int, ...], dtype: DTypeLike) -> NDArray:
    with path.open("rb", buffering=0) as file:
        data = read_at(file, offset, math.prod(shape) * np.dtype(dtype).itemsize)
    return np.frombuffer(data, dtype).reshape(shape)


def read_whole(path: Path) -> bytes:
    with path.open("rb", buffering=0) as file:
        check_size(file_size(file))
        return file.read()


def text_field(data: bytes) -> str:
    """A camera's NUL-ended text, without the bytes that are not printable ASCII."""
    return bytes(byte for byte in data.partition(b"\0")[0] if 32 <= byte < 127).decode().strip()
