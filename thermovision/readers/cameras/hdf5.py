"""HDF5, which MATLAB's -v7.3 and netCDF-4 are too. Data kept in other files is never followed."""

import math
from collections.abc import Iterator
from functools import lru_cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from thermovision.core.progress import Progress
from thermovision.readers.cameras.binary import file_version
from thermovision.readers.cameras.stacks import MAX_ARRAYS, Index, StoredArray, choose_stack
from thermovision.readers.contract import Reader, Recording
from thermovision.readers.faults import Damaged, Unsupported, check_size
from thermovision.readers.settings import CameraSettings

if TYPE_CHECKING:
    import h5py

_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_BLOCK_BYTES = 64 * 2**20
_MAX_DEPTH = 16


def is_hdf5(file: BinaryIO) -> bool:
    head = file.read(2048 + len(_SIGNATURE))
    return any(head.startswith(_SIGNATURE, offset) for offset in (0, 512, 1024, 2048))


def hdf5_arrays(path: Path, matlab: bool = False) -> list[StoredArray]:
    """Every array of numbers in the file. MATLAB's have MATLAB's names and order of axes."""
    arrays = []
    with _open(path) as file:
        for name, dataset in _datasets(file, "", matlab, set()):
            if dataset.dtype.kind not in "iuf" or not dataset.shape or not dataset.size:
                continue
            notes = dataset.attrs
            if _text(notes.get("MATLAB_class")) in ("char", "logical") or "MATLAB_empty" in notes:
                continue
            unit = next(
                (_text(notes[key]) for key in notes if key.lower() in ("unit", "units")), ""
            )
            is_packed = "scale_factor" in notes or "add_offset" in notes
            dtype = np.dtype(float) if is_packed else dataset.dtype
            shape = dataset.shape[::-1] if matlab else dataset.shape
            read = partial(_read_slice, path, dataset.name, dataset.chunks, dataset.shape, matlab)
            arrays.append(StoredArray(name, shape, dtype, read, unit))
    return arrays


def _open(path: Path) -> "h5py.File":
    import h5py

    return h5py.File(path, "r", locking=False)


def _datasets(
    item: Any, name: str, matlab: bool, seen: set[Any], depth: int = 0
) -> Iterator[tuple[str, "h5py.Dataset"]]:
    import h5py

    place = h5py.h5o.get_info(item.id).addr
    if place in seen or depth > _MAX_DEPTH:
        return
    seen.add(place)
    if len(seen) > MAX_ARRAYS:
        raise Unsupported(None, f"It has over {MAX_ARRAYS:,} parts.", "Save the frames alone.")
    if isinstance(item, h5py.Group):
        for key in item:
            if isinstance(item.get(key, getlink=True), h5py.HardLink) and not key.startswith("#"):
                inner = f"{name}{'.' if matlab else '/'}{key}" if name else key
                yield from _datasets(item[key], inner, matlab, seen, depth + 1)
    elif not isinstance(item, h5py.Dataset) or item.external or item.is_virtual:
        return
    elif matlab and h5py.check_ref_dtype(item.dtype) and item.size <= MAX_ARRAYS:
        for number, cell in enumerate(item[()].ravel(), 1):
            yield from _datasets(item.file[cell], f"{name}{{{number}}}", matlab, seen, depth + 1)
    else:
        yield name, item


def _text(value: Any) -> str:
    first = np.ravel(value)[0] if np.size(value) else ""
    return first.decode(errors="replace") if isinstance(first, bytes) else str(first or "")


def _read_slice(
    path: Path,
    name: str,
    chunks: tuple[int, ...] | None,
    shape: tuple[int, ...],
    transposed: bool,
    index: Index,
) -> NDArray:
    """Where a frame is stored mixed with its neighbours, these are read with it and kept."""
    index = index[::-1] if transposed else index
    size = 8 * math.prod(n for n, part in zip(shape, index, strict=True) if isinstance(part, slice))
    check_size(4 * math.prod(chunks or ()))
    spans, within = [], []
    for axis, part in enumerate(index):
        if isinstance(part, slice):
            spans.append((0, shape[axis]))
            within.append(part)
            continue
        mixed = chunks[axis] if chunks else shape[axis] if axis else 1
        step = max(1, min(mixed, _BLOCK_BYTES // size))
        spans.append((part - part % step, part - part % step + step))
        within.append(part % step)  # type: ignore[arg-type]
    values = _block(path, file_version(path), name, tuple(spans))[tuple(within)]
    return values.T if transposed else values


@lru_cache(2)
def _block(path: Path, version: object, name: str, spans: tuple[tuple[int, int], ...]) -> NDArray:
    with _open(path) as file:
        dataset = file[name]
        try:
            values = dataset[tuple(slice(*span) for span in spans)]
        except OSError as error:
            raise Damaged("its data cannot be unpacked, or needs a filter plugin") from error
        notes = dataset.attrs
        # The CF conventions' marks and packing, as netCDF files have them.
        is_packed = "scale_factor" in notes or "add_offset" in notes
        for key in ("_FillValue", "missing_value"):
            if key in notes and (is_packed or values.dtype.kind == "f"):
                values = np.where(np.isin(values, notes[key]), np.nan, values)
        if not is_packed:
            return values
        return values * np.float64(notes.get("scale_factor", 1)) + notes.get("add_offset", 0.0)


def _read(path: Path, settings: CameraSettings, progress: Progress) -> Recording:
    return choose_stack(hdf5_arrays(path), settings, time_last=False)


HDF5 = Reader("HDF5", is_hdf5, _read)
