"""MATLAB's .mat, of every version: arrays, cell arrays and structures.

Versions 5 to 7 are walked here, since SciPy's reader loads a whole variable to give one frame, and
ends the process on some damaged files.
"""

import math
import struct
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache, partial
from pathlib import Path
from threading import Lock
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from thermovision.core.errors import InputError
from thermovision.core.progress import Progress
from thermovision.readers.cameras.binary import file_size, file_version, read_at, read_slice
from thermovision.readers.cameras.hdf5 import hdf5_arrays
from thermovision.readers.cameras.stacks import MAX_ARRAYS, Index, StoredArray, choose_stack
from thermovision.readers.contract import Reader, Recording
from thermovision.readers.faults import Damaged, check_size
from thermovision.readers.settings import CameraSettings

_HEADER = 128  # bytes
_VERSIONS = {b"\0\1IM": "<", b"\1\0MI": ">", b"\0\2IM": "hdf5"}
_MATRIX, _COMPRESSED = 14, 15
_STORED = {
    1: "i1",
    2: "u1",
    3: "i2",
    4: "u2",
    5: "i4",
    6: "u4",
    7: "f4",
    9: "f8",
    12: "i8",
    13: "u8",
}
_CELL, _STRUCTURE = 1, 2
_CLASSES = dict(enumerate(("f8", "f4", "i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8"), 6))
_COMPLEX_OR_LOGICAL = 0x0A00
_MAX_VARIABLE = 2**31  # bytes, which is the format's own limit
_PIECE = 2**20
_UNPACKING = Lock()


@dataclass(frozen=True)
class _Variable:
    """Where a variable lies in its file."""

    path: Path
    order: str
    offset: int
    packed_size: int | None  # None if it is not compressed


class _Stream:
    """A variable's bytes from its first tag on, unpacked as far as they are read."""

    def __init__(self, file: BinaryIO, variable: _Variable) -> None:
        self.variable, self.position = variable, 0
        self._file, self._unpacked, self._fed = file, 0, 0
        self._inflater = zlib.decompressobj()

    def read(self, size: int) -> bytes:
        start, self.position = self.position, self.position + size
        if self.variable.packed_size is None:
            return read_at(self._file, self.variable.offset + start, size)
        check_size(size)
        while self._unpacked < start:
            self._inflate(min(_PIECE, start - self._unpacked))
        pieces = []
        while self._unpacked < self.position:
            pieces.append(self._inflate(self.position - self._unpacked))
        return b"".join(pieces)

    def tag(self) -> tuple[int, int, int]:
        """The next element's type and size, and the position of the one after it."""
        (kind,) = struct.unpack(self.variable.order + "I", self.read(4))
        if kind >> 16:  # a small element shares its 8 bytes with its tag
            return kind & 0xFFFF, kind >> 16, self.position + 4
        (size,) = struct.unpack(self.variable.order + "I", self.read(4))
        return kind, size, self.position + size + -size % 8

    def element(self) -> bytes:
        _, size, end = self.tag()
        data, self.position = self.read(size), end
        return data

    def integers(self) -> list[int]:
        return np.frombuffer(self.element(), self.variable.order + "u4")[:32].tolist()

    def check_end(self) -> None:
        """Unpacks what is left, at whose end zlib compares its checksum."""
        while not self._inflater.eof:
            self._inflate(_PIECE, may_end=True)

    def _inflate(self, most: int, may_end: bool = False) -> bytes:
        packed = self._inflater.unconsumed_tail
        if not packed:
            size = min(2**14, (self.variable.packed_size or 0) - self._fed)
            packed = read_at(self._file, self.variable.offset + self._fed, size)
            self._fed += size
        data = self._inflater.decompress(packed, most)
        if not data and (not may_end if self._inflater.eof else not packed):
            raise Damaged("it ends too soon")
        self._unpacked += len(data)
        return data


def _version(file: BinaryIO) -> str | None:
    head = file.read(_HEADER)
    if head[124:] in _VERSIONS and head[:4].isascii() and all(head[:4]):
        return _VERSIONS[head[124:]]
    if not str(file.name).lower().endswith(".mat"):  # version 4 has no signature
        return None
    headers = (struct.unpack_from(order + "5i", head) for order in "<>")
    return (
        "4" if any(0 <= h[0] < 1053 and h[3] in (0, 1) and 0 < h[4] < 99 for h in headers) else None
    )


def _read(path: Path, settings: CameraSettings, progress: Progress) -> Recording:
    with path.open("rb") as file:
        version = _version(file)
        if version == "hdf5":
            arrays = hdf5_arrays(path, matlab=True)
        elif version == "4":
            arrays = list(_version_4_arrays(file, path))
        else:
            arrays = _version_5_arrays(file, path, version or "<", progress)
    return choose_stack(arrays, settings, time_last=True)


def _version_4_arrays(file: BinaryIO, path: Path) -> Iterator[StoredArray]:
    offset = 0
    for _ in range(MAX_ARRAYS):
        if offset >= file_size(file):
            return
        head = read_at(file, offset, 20)
        order = "<" if struct.unpack_from("<I", head)[0] < 1000 else ">"
        kind, rows, columns, imaginary, length = struct.unpack(order + "5I", head)
        name = read_at(file, offset + 20, length).rstrip(b"\0").decode("latin-1")
        dtype = np.dtype(order + ("f8", "f4", "i4", "i2", "u2", "u1")[kind // 10 % 10])
        start, shape = offset + 20 + length, (rows, columns)
        offset = start + rows * columns * dtype.itemsize * (1 + imaginary)
        if kind % 10 == 0 and not imaginary:
            yield StoredArray(
                name, shape, dtype, partial(read_slice, path, start, shape, dtype, "F")
            )


def _version_5_arrays(
    file: BinaryIO, path: Path, order: str, progress: Progress
) -> list[StoredArray]:
    arrays: list[StoredArray] = []
    offset, end = _HEADER, file_size(file)
    while offset + 8 <= end:
        progress.update(offset / end)
        kind, size = struct.unpack(order + "2I", read_at(file, offset, 8))
        if kind not in (_MATRIX, _COMPRESSED) or offset + 8 + size > end:
            raise Damaged("it ends too soon")
        is_packed = kind == _COMPRESSED
        variable = _Variable(path, order, offset + 8 * is_packed, size if is_packed else None)
        for array in _arrays(_Stream(file, variable), None):
            arrays.append(array)
            _check_parts(len(arrays))
        offset += 8 + size
    return arrays


def _arrays(stream: _Stream, name: str | None) -> Iterator[StoredArray]:
    """The arrays of real numbers in the matrix at the stream's position, which it then skips."""
    kind, size, end = stream.tag()
    if kind != _MATRIX:
        raise Damaged("a variable is not where it should be")
    flags = stream.integers()[0] if size else 0
    array_class = flags & 0xFF
    if array_class in (_CELL, _STRUCTURE, *_CLASSES):
        shape, own_name = tuple(stream.integers()), stream.element().decode("latin-1")
        name = name or own_name
        if array_class not in _CLASSES:
            for part in _part_names(stream, name, math.prod(shape), array_class == _CELL):
                yield from _arrays(stream, part)
        elif name and all(shape) and not flags & _COMPLEX_OR_LOGICAL:
            # MATLAB stores whole numbers in the smallest type that holds them.
            kind, size, _ = stream.tag()
            stored = np.dtype(stream.variable.order + _STORED[kind])
            if size != math.prod(shape) * stored.itemsize:
                raise Damaged(f"{name} is not of its stated size")
            dtype = np.dtype(_CLASSES[array_class])
            read = partial(_values, stream.variable, stream.position, shape, stored, dtype)
            yield StoredArray(name, shape, dtype, read)
    stream.position = max(end, stream.position)


def _part_names(stream: _Stream, name: str, count: int, is_cell: bool) -> list[str]:
    """As MATLAB writes them: cells{2}, structure.field, structures(2).field."""
    _check_parts(count)
    if is_cell:
        return [f"{name}{{{number + 1}}}" for number in range(count)]
    length, text = stream.integers()[0] or 1, stream.element().decode("latin-1")
    _check_parts(max(count, 1) * len(text) // length)
    fields = [text[at : at + length].partition("\0")[0] for at in range(0, len(text), length)]
    owners = [name] if count == 1 else [f"{name}({number + 1})" for number in range(count)]
    return [f"{owner}.{field}" for owner in owners for field in fields]


def _check_parts(count: int) -> None:
    if count > MAX_ARRAYS:
        raise InputError(None, f"It has over {MAX_ARRAYS:,} parts.", "Save the frames alone.")


def _values(
    variable: _Variable,
    start: int,
    shape: tuple[int, ...],
    stored: np.dtype,
    dtype: np.dtype,
    index: Index,
) -> NDArray:
    if variable.packed_size is None:
        values = read_slice(variable.path, variable.offset + start, shape, stored, "F", index)
    else:
        with _UNPACKING:  # so that several threads do not each unpack a copy
            data = _unpacked(variable, file_version(variable.path))
        values = np.frombuffer(data, stored, math.prod(shape), start).reshape(shape, order="F")[
            index
        ]
    return values.astype(dtype)


@lru_cache(1)
def _unpacked(variable: _Variable, version: object) -> NDArray[np.uint8]:
    with variable.path.open("rb") as file:
        stream = _Stream(file, variable)
        size = stream.tag()[1] + 8
        if size > _MAX_VARIABLE:
            raise InputError(None, "A variable in it is over 2 GB.", "Save it with -v7.3.")
        data = np.empty(size, np.uint8)
        for start in range(8, size, _PIECE):
            piece = stream.read(min(_PIECE, size - start))
            data[start : start + len(piece)] = np.frombuffer(piece, np.uint8)
        stream.check_end()
    return data


MATLAB = Reader("MATLAB .mat", lambda file: _version(file) is not None, _read)
