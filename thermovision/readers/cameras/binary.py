"""Small tools for binary files."""

import math
import os
from pathlib import Path
from typing import BinaryIO, Literal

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


def read_slice(
    path: Path,
    offset: int,
    shape: tuple[int, ...],
    dtype: np.dtype,
    order: Literal["C", "F"],
    index: tuple[int | slice, ...],
) -> NDArray:
    """Part of an array that the file holds as plain bytes. A slice takes its whole axis."""
    if order == "F":
        return read_slice(path, offset, shape[::-1], dtype, "C", index[::-1]).T
    if isinstance(index[0], int) and all(isinstance(part, slice) for part in index[1:]):
        step = math.prod(shape[1:]) * dtype.itemsize
        return read_array(path, offset + index[0] * step, shape[1:], dtype)
    return np.array(np.memmap(path, dtype, "r", offset, shape)[index])


def file_version(path: Path) -> tuple[int, ...]:
    """What changes when the file does, as a key to what is remembered of it."""
    status = path.stat()
    return status.st_mtime_ns, status.st_ctime_ns, status.st_ino, status.st_size


def read_whole(path: Path) -> bytes:
    with path.open("rb", buffering=0) as file:
        check_size(file_size(file))
        return file.read()


def text_field(data: bytes) -> str:
    """A camera's NUL-ended text, without the bytes that are not printable ASCII."""
    return bytes(byte for byte in data.partition(b"\0")[0] if 32 <= byte < 127).decode().strip()
