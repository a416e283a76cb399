"""TIFF, single or stacked: temperatures, counts, or 8-bit false colours."""

import json
import logging
import math
import mmap
import struct
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO

import cv2
import numpy as np
from numpy.typing import NDArray

from thermovision.core.arrays import Floats, Rgb
from thermovision.core.errors import InputError
from thermovision.core.progress import Progress
from thermovision.readers.cameras.binary import read_array
from thermovision.readers.cameras.grids import grid_frames, unit_warnings
from thermovision.readers.cameras.jpeg import exif_camera, exif_clock
from thermovision.readers.contract import Reader, Recording
from thermovision.readers.faults import Damaged, check_count, check_shape, check_size, cut_off
from thermovision.readers.settings import CameraSettings

if TYPE_CHECKING:
    from tifffile import TiffFile, TiffPage

_PALETTE = 3  # a photometric interpretation
_IMAGEJ_SECONDS = {"ms": 1e-3, "msec": 1e-3, "min": 60.0}

logging.getLogger("tifffile").setLevel(logging.CRITICAL)  # damage is ours to report


def _recognises(file: BinaryIO) -> bool:
    return file.read(4) in (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")


def _read(path: Path, settings: CameraSettings, progress: Progress) -> Recording:
    from tifffile import TiffFile

    with TiffFile(path) as tiff:
        first = tiff.pages.first
        shape = _check(first)
        notes = _notes(tiff)
        colours = first.colormap if first.photometric == _PALETTE else None
        read, stated, stamps = _frames(path, tiff, notes, progress)
    count, tags, unit = len(stamps), stamps[0], {"°C": "C"}.get(str(notes.get("unit")))
    is_picture = first.dtype == np.uint8 and not (settings.kelvin_per_count and first.ndim == 2)
    unit_notes = (
        () if unit or np.dtype(first.dtype).kind != "f" else unit_warnings(read(0), settings)
    )
    return Recording(
        shape=shape,
        count=count,
        frame=None if is_picture else grid_frames(read, settings, unit),
        picture=(lambda index: _rgb(read(index), colours)) if is_picture else None,
        start=exif_clock(tags),
        times=_times(notes, stamps),
        time_source="the TIFF's own tags",
        info=exif_camera(tags),
        warnings=cut_off(count, stated) + unit_notes,
    )


def _check(page: "TiffPage") -> tuple[int, int]:
    shape = check_shape(int(page.imagelength), int(page.imagewidth))
    check_size(max(page.nbytes, 8 * page.tilelength * page.tilewidth, *page.databytecounts))
    numbers = page.dtype is not None and page.dtype.kind in "iuf"
    if not numbers or (page.axes not in ("YX", "SYX") and page.dtype != np.uint8):
        cause = "Its pixels are neither single numbers nor 8-bit colours."
        raise InputError(None, cause, "Export it as float or 16-bit grey, or as 8-bit RGB.")
    return shape


def _notes(tiff: "TiffFile") -> dict[str, Any]:
    """The description that ImageJ, tifffile or `thermovision convert` wrote."""
    text = tiff.pages.first.description
    if text.startswith("ImageJ="):
        return dict(line.split("=", 1) for line in text.splitlines() if "=" in line)
    try:
        return dict(json.loads(text))
    except (ValueError, TypeError):
        return {}


def _frames(
    path: Path, tiff: "TiffFile", notes: dict[str, Any], progress: Progress
) -> tuple[Callable[[int], NDArray], int, list[dict[str, str]]]:
    """How to read a frame, how many there should be, and the tags of each one that is there."""
    first, size = tiff.pages.first, tiff.filehandle.size
    shape, tags = first.shape, _tags(first)
    stated = int(notes.get("images", 0)) or math.prod(notes.get("shape", ())) // first.size
    if stated > 1 and _in_one_piece(tiff):  # beyond 4 GB, such a stack lists only its first page
        start, step = first.dataoffsets[0], first.nbytes
        dtype = np.dtype(first.dtype).newbyteorder(tiff.byteorder)
        check_count(stated)
        stamps = min(stated, (size - start) // step) * [tags]
        return lambda i: read_array(path, start + i * step, shape, dtype), stated, stamps
    offsets: list[int] = []
    stamps = []
    for listed, page in enumerate(tiff.pages, 1):
        progress.update(min(page.offset / size, 1))
        check_count(listed)
        page = page.aspage()
        if (page.shape, page.dtype) != (shape, first.dtype):  # a thumbnail, or a photo
            continue
        _check(page)
        stated = max(stated, len(offsets) + 1)
        if max(map(sum, zip(page.dataoffsets, page.databytecounts, strict=True))) <= size:
            offsets.append(page.offset)
            stamps.append(_tags(page))
    if not offsets:
        raise Damaged("it ends too soon")
    if first.axes == "SYX" and first.dtype != np.uint8:  # three or four frames, saved as colours
        n = shape[0]
        return lambda i: _page(path, offsets[i // n])[i % n], 0, n * len(offsets) * [tags]
    return lambda i: _page(path, offsets[i]), stated, stamps


def _in_one_piece(tiff: "TiffFile") -> bool:
    """Whether the frames lie back to back, which they need not once they are saved again."""
    first = tiff.pages.first
    end = first.dataoffsets[0] + first.nbytes
    if not first.is_final or first.axes != "YX" or end > tiff.filehandle.size:
        return False
    return not tiff.pages.is_multipage or tiff.pages[1].dataoffsets[0] == end


def _tags(page: "TiffPage") -> dict[str, str]:
    tags = {name: page.tags.valueof(name) for name in ("Make", "Model", "DateTime")}
    tags |= page.tags.valueof("ExifTag") or {}
    return {name: value for name, value in tags.items() if isinstance(value, str)}


def _times(notes: dict[str, Any], stamps: list[dict[str, str]]) -> Floats | None:
    if isinstance(notes.get("times"), list) and len(notes["times"]) >= len(stamps):
        return np.array(notes["times"][: len(stamps)], float)
    if interval := float(notes.get("finterval", 0)):
        unit = _IMAGEJ_SECONDS.get(notes.get("tunit", ""), 1.0)
        return np.arange(len(stamps), dtype=float) * interval * unit
    if stamps[0] == stamps[-1]:
        return None
    clocks = [clock.replace(tzinfo=None) for clock in map(exif_clock, stamps) if clock]
    if len(clocks) < len(stamps):
        return None
    return np.array([(clock - clocks[0]).total_seconds() for clock in clocks])


def _page(path: Path, offset: int) -> NDArray:
    from tifffile import TIFF, TiffFile, TiffPage

    with TiffFile(path) as tiff:
        tiff.filehandle.seek(offset)
        page = TiffPage(tiff, 0)
        if page.compression in TIFF.DECOMPRESSORS and page.predictor in (1, 2):
            pixels = page.asarray(maxworkers=1)
            return (
                np.moveaxis(pixels, 0, 2) if page.axes == "SYX" and pixels.itemsize == 1 else pixels
            )
        return _by_opencv(path, offset, tiff.byteorder, tiff.is_bigtiff)


def _by_opencv(path: Path, offset: int, order: str, big: bool) -> NDArray:
    """tifffile lacks LZW and JPEG. OpenCV has them, but takes the page that the header names."""
    with path.open("rb") as file:
        view = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_COPY)  # never written to the file
    struct.pack_into(order + ("Q" if big else "I"), view, 8 if big else 4, offset)
    pixels = cv2.imdecode(np.frombuffer(view, np.uint8), cv2.IMREAD_UNCHANGED)
    if pixels is None:
        raise Damaged("its compression cannot be decoded")
    return pixels[..., 2::-1] if pixels.ndim == 3 else pixels


def _rgb(pixels: NDArray, colours: NDArray | None) -> Rgb:
    if pixels.ndim == 3:
        return np.ascontiguousarray(
            pixels[..., :3] if pixels.shape[2] > 2 else pixels[..., [0] * 3]
        )
    if colours is None:
        return np.dstack(3 * [pixels])
    return (colours.T >> (8 if colours.max() > 255 else 0)).astype(np.uint8)[pixels]


TIFF = Reader("TIFF", _recognises, _read)
