"""TIFF, single or stacked: temperatures, counts, or 8-bit false colours."""

import json
import logging
import math
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from thermovision.calibration.units import find_unit, temperature_units
from thermovision.core.arrays import Floats, Rgb
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.errors import InputError, unknown_name
from thermovision.core.progress import Progress
from thermovision.readers.cameras.binary import read_array
from thermovision.readers.cameras.grids import grid_frames, unit_key, unit_warnings
from thermovision.readers.cameras.jpeg import exif_camera, exif_clock
from thermovision.readers.cameras.pictures import STRETCHED, is_display_stretch
from thermovision.readers.contract import Reader, Recording
from thermovision.readers.faults import (
    UNUSED_PART,
    Damaged,
    Unsupported,
    check_count,
    check_shape,
    check_size,
    cut_off,
)
from thermovision.readers.settings import CameraSettings, named

if TYPE_CHECKING:
    from tifffile import TiffFile, TiffPage

_WHITE_IS_0, _BLACK_IS_0, _RGB, _PALETTE, _CMYK, _YCBCR = 0, 1, 2, 3, 5, 6  # photometric kinds
_JPEG = (6, 7)  # compressions

logging.getLogger("tifffile").setLevel(logging.CRITICAL)  # damage is ours to report


def _recognises(file: BinaryIO) -> bool:
    return file.read(4) in (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")


def _read(path: Path, settings: CameraSettings, progress: Progress) -> Recording:
    from tifffile import TiffFile

    with TiffFile(path) as tiff:
        first = tiff.pages.first
        shape = _check(first)
        notes = _notes(tiff)
        read, stated, stamps = _frames(path, tiff, notes, progress)
        read, stated, stamps, warnings = _one_channel(read, stated, stamps, notes, settings)
        is_counts = settings.kelvin_per_count and first.ndim == 2
        picture = None
        if first.dtype == np.uint8 and not is_counts:
            colours = _colour_table(first)
            if colours is not None and is_display_stretch(colours):
                colours, warnings = None, (*warnings, STRETCHED)
            picture = _pictures(first, read, colours)
        is_float = np.dtype(first.dtype).kind == "f"
        if is_float and "GDAL_NODATA" in first.tags:
            read = partial(_without_mark, read, first.nodata)
    tags, unit = stamps[0], unit_key(str(notes.get("vunit", notes.get("unit"))))
    unit = unit if is_float else None  # ImageJ's whole numbers need its calibration
    if is_float and not unit:
        warnings += unit_warnings(read(0), settings)
        if "F" in temperature_units([first.description[:2000]]) and not settings.temperature_unit:
            text = f"It was read as °C, but mentions °F. If so, set {named('temperature_unit')}."
            warnings += (Diagnostic(text, "assumed_unit", setting="camera.temperature_unit"),)
    if notes.get("finterval") and not _imagej_seconds(notes):
        text = f'Its frame interval is in "{notes["tunit"]}", an unknown unit, and was not used.'
        warnings += (Diagnostic(text, UNUSED_PART, setting="camera.interval"),)
    return Recording(
        shape=shape,
        count=len(stamps),
        frame=None if picture else grid_frames(read, settings, unit),
        picture=picture,
        start=exif_clock(tags),
        times=_times(notes, stamps),
        time_source="the TIFF's own tags",
        info=exif_camera(tags),
        warnings=cut_off(len(stamps), stated) + warnings,
    )


def _without_mark(read: Callable[[int], NDArray], mark: float, index: int) -> NDArray:
    values = read(index)
    return np.where(values == mark, np.nan, values)


def _one_channel(
    read: Callable[[int], NDArray],
    stated: int,
    stamps: list[dict[str, str]],
    notes: dict[str, Any],
    settings: CameraSettings,
) -> tuple[Callable[[int], NDArray], int, list[dict[str, str]], tuple[str, ...]]:
    """Of a stack in which several channels or slices take turns, the one that `variable` names."""
    turns = int(notes.get("channels", 1))
    if int(notes.get("frames", 1)) > 1:  # without frames, ImageJ's slices are the frames
        turns *= int(notes.get("slices", 1))
    elif len(notes.get("shape", ())) == 4 and read(0).ndim == 2:
        turns = int(notes["shape"][1])
    if not 1 < turns < len(stamps):  # tifffile calls the frames of a plain stack channels
        return read, stated, stamps, ()
    names = [str(number + 1) for number in range(turns)]
    if settings.variable and settings.variable not in names:
        raise unknown_name(None, "channel", settings.variable, names)
    chosen = int(settings.variable or 1) - 1
    text = f"It has {turns} channels, and the first was read. For another, set {named('variable')}."
    warning = Diagnostic(text, UNUSED_PART, setting="camera.variable")
    kept = stamps[chosen::turns]
    warnings = () if settings.variable else (warning,)
    return lambda index: read(index * turns + chosen), stated // turns, kept, warnings


def _imagej_seconds(notes: dict[str, Any]) -> float | None:
    """Seconds in the unit of ImageJ's interval. It writes µ as an escape."""
    unit = find_unit(re.sub(r"(?i)\\u00b5|\\u03bc", "u", str(notes.get("tunit", "s"))))
    return unit.factor if unit and unit.si == "s" else None


def _check(page: "TiffPage") -> tuple[int, int]:
    shape = check_shape(int(page.imagelength), int(page.imagewidth))
    check_size(max(page.nbytes, 8 * page.tilelength * page.tilewidth, *page.databytecounts))
    numbers = page.dtype is not None and page.dtype.kind in "iuf"
    if not numbers or (page.axes not in ("YX", "SYX") and page.dtype != np.uint8):
        cause = "Its pixels are neither single numbers nor 8-bit colours."
        raise InputError(None, cause, "Export it as float or 16-bit grey, or as 8-bit RGB.")
    return shape


def _notes(tiff: "TiffFile") -> dict[str, Any]:
    """The description that ImageJ, OME, tifffile or `thermovision convert` wrote."""
    text = tiff.pages.first.description
    if text.startswith("ImageJ="):
        return dict(line.split("=", 1) for line in text.splitlines() if "=" in line)
    if tiff.is_ome and tiff.pages.first.ndim == 2:
        return _ome_notes(dict(re.findall(r'(\w+)="([^"]*)"', text[:5000])[::-1]))
    try:
        return dict(json.loads(text))
    except (ValueError, TypeError):
        return {}


def _ome_notes(fields: dict[str, str]) -> dict[str, Any]:
    """OME's fields under ImageJ's names."""
    order, channels = fields.get("DimensionOrder", "XYC"), int(fields.get("SizeC", 1))
    before = order[2:].partition("C")[0]
    if channels > 1 and any(fields.get(f"Size{axis}", "1") != "1" for axis in before):
        raise Unsupported(None, "Its channels follow one another.", "Save one channel to a file.")
    interval, unit = fields.get("TimeIncrement", 0), fields.get("TimeIncrementUnit", "s")
    return {"channels": channels, "finterval": interval, "tunit": unit}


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
    if interval := float(notes.get("finterval", 0)) * (_imagej_seconds(notes) or 0):
        return np.arange(len(stamps), dtype=float) * interval
    if stamps[0] == stamps[-1]:
        return None
    clocks = [clock.replace(tzinfo=None) for clock in map(exif_clock, stamps) if clock]
    if len(clocks) < len(stamps):
        return None
    return np.array([(clock - clocks[0]).total_seconds() for clock in clocks])


def _page(path: Path, offset: int) -> NDArray:
    """In its stored order, whatever orientation it asks for; colours come last."""
    from tifffile import TiffFile, TiffPage

    with TiffFile(path) as tiff:
        tiff.filehandle.seek(offset)
        page = TiffPage(tiff, 0)
        pixels = page.asarray(maxworkers=1)
        return np.moveaxis(pixels, 0, 2) if page.axes == "SYX" and pixels.itemsize == 1 else pixels


def _colour_table(page: "TiffPage") -> Rgb | None:
    table = page.colormap if page.photometric == _PALETTE else None
    return None if table is None else (table.T >> (8 if table.max() > 255 else 0)).astype(np.uint8)


def _pictures(
    page: "TiffPage", read: Callable[[int], NDArray], colours: Rgb | None
) -> Callable[[int], Rgb]:
    """True colours from frames that are coded as `page` is."""
    kind: int = page.photometric
    if kind == _YCBCR and page.compression in _JPEG:  # whose decoder gives RGB
        kind = _RGB
    is_thinned = kind == _YCBCR and page.subsampling not in (None, (1, 1))
    if kind not in (_WHITE_IS_0, _BLACK_IS_0, _RGB, _PALETTE, _CMYK, _YCBCR) or is_thinned:
        raise Unsupported(None, "Its colours are coded in an unusual way.", "Save it as 8-bit RGB.")

    def picture(index: int) -> Rgb:
        from PIL import Image

        pixels = read(index)
        if kind in (_CMYK, _YCBCR):
            mode = "CMYK" if kind == _CMYK else "YCbCr"
            coded = pixels[..., : 4 if kind == _CMYK else 3].tobytes()
            return np.asarray(Image.frombytes(mode, pixels.shape[1::-1], coded).convert("RGB"))
        if pixels.ndim == 3 and pixels.shape[2] > 2:
            return np.ascontiguousarray(pixels[..., :3])
        grey = pixels if pixels.ndim == 2 else pixels[..., 0]
        if colours is not None:
            return colours[grey]
        return np.dstack(3 * [255 - grey if kind == _WHITE_IS_0 else grey])

    return picture


TIFF = Reader("TIFF", _recognises, _read)
