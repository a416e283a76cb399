"""FLIR's files: one FFF block inside a JPEG, or blocks back to back in .fff, .seq and .csq."""

from array import array
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import BinaryIO

import numpy as np

from thermovision.core.arrays import Rgb
from thermovision.core.errors import InputError
from thermovision.core.progress import Progress
from thermovision.core.radiometry import Radiometry
from thermovision.core.sequence import Frame
from thermovision.readers.cameras import fff, jpeg
from thermovision.readers.cameras.binary import file_size, read_at, read_whole
from thermovision.readers.cameras.pictures import decode_picture
from thermovision.readers.contract import Reader, Recording
from thermovision.readers.faults import Damaged, check_count
from thermovision.readers.settings import CameraSettings

Spans = list[tuple[int, int]]  # the offset and size of each part of a block
_SEARCH = 2**16  # bytes at a time


def _recording(path: Path, first: fff.Block, offsets: "array[int]", spans: Spans) -> Recording:
    @contextmanager
    def opened(index: int) -> Iterator[fff.Block]:
        with path.open("rb", buffering=0) as file:
            yield fff.Block(_fetcher(file, spans), offsets[index])

    def frame(index: int, changes: Radiometry) -> Frame:
        with opened(index) as block:
            return block.frame(changes)

    def photo(index: int) -> Rgb | None:
        with opened(index) as block:
            return block.photo()

    radiometry, warnings = fff.radiometry(first.constants())
    return Recording(
        shape=first.shape(),
        count=len(offsets),
        frame=frame,
        photo=photo,
        start=first.clock(),
        radiometry=radiometry,
        info=first.camera(),
        warnings=warnings,
    )


def _fetcher(file: BinaryIO, spans: Spans) -> fff.Fetch:
    """Reads from the spans as if they were joined; with none, from the whole file."""
    if not spans:
        return partial(read_at, file)

    def fetch(offset: int, size: int) -> bytes:
        pieces = []
        for start, length in spans:
            if size and offset < length:
                pieces.append(read_at(file, start + offset, min(size, length - offset)))
                size -= len(pieces[-1])
            offset = max(offset - length, 0)
        if size:
            raise Damaged("its radiometric data end too soon")
        return b"".join(pieces)

    return fetch


def _spans(file: BinaryIO) -> Spans:
    """Where a JPEG's segments hold the block, in the order of their part numbers."""
    parts = [s for s in jpeg.segments(file) if s.marker == jpeg.APP1 and s.start[:5] == b"FLIR\0"]
    parts.sort(key=lambda part: part.start[6])
    return [(part.offset + 8, part.size - 8) for part in parts if part.size > 8]


def _is_radiometric_jpeg(file: BinaryIO) -> bool:
    """Some FLIR pictures have a block with settings but no counts; they are plain pictures."""
    spans = _spans(file)
    try:
        return bool(spans) and fff.COUNTS in fff.Block(_fetcher(file, spans)).records
    except Damaged:
        return True


def _read_jpeg(path: Path, settings: CameraSettings, progress: Progress) -> Recording:
    with path.open("rb") as file:
        spans = _spans(file)
        recording = _recording(path, fff.Block(_fetcher(file, spans)), array("q", [0]), spans)
        if recording.start is None:
            clock = jpeg.exif_clock(jpeg.jpeg_exif(file, list(jpeg.segments(file))))
            recording = replace(recording, start=clock, time_source="the EXIF stamps")
    return replace(recording, picture=lambda _: decode_picture(read_whole(path)))


def _read_blocks(path: Path, settings: CameraSettings, progress: Progress) -> Recording:
    """Walks from directory to directory, so no pixel is read, nor mistaken for a header."""
    offsets, stamps, losses = array("q"), array("d"), []
    with path.open("rb", buffering=0) as file:
        fetch, size = _fetcher(file, []), file_size(file)
        offset, shape, fault = 0, None, None
        while offset < size:
            progress.update(offset / size)
            try:
                block = fff.Block(fetch, offset)
                if block.end > size:
                    raise Damaged("it ends in the middle of a frame")
                if fff.COUNTS in block.records:
                    block.constants()
                    shape = shape or block.shape()
                    clock = block.clock()
                    offsets.append(offset)
                    stamps.append(clock.timestamp() if clock else np.nan)
                offset = block.end
            except InputError as error:
                fault = fault or error
                resumed = _next_header(file, offset + 1, size, progress)
                if any(fetch(offset, min(resumed - offset, _SEARCH))):  # zeros are padding
                    losses.append(len(offsets))
                offset = resumed
            check_count(len(offsets))
        if not offsets:
            raise fault or Damaged("it has no frame")
        recording = _recording(path, fff.Block(fetch, offsets[0]), offsets, [])
    times = np.round(np.array(stamps) - stamps[0], 3)
    return replace(
        recording,
        times=None if np.isnan(stamps).all() else times,
        warnings=recording.warnings + _losses(losses, len(offsets)),
    )


def _next_header(file: BinaryIO, offset: int, size: int, progress: Progress) -> int:
    while offset < size:
        progress.update(offset / size)
        chunk = read_at(file, offset, min(_SEARCH, size - offset))
        found = -1
        while (found := chunk.find(fff.MARK, found + 1)) >= 0:
            if fff.byte_order(chunk[found : found + 32]):
                return offset + found
        offset += _SEARCH - 32
    return size


def _losses(places: list[int], count: int) -> tuple[str, ...]:
    warnings = []
    if inner := sorted(set(places) - {count}):
        where = ", ".join(map(str, inner[:10]))
        warnings.append(f"Damaged parts were left out ({len(inner)}), before frame {where}.")
    if count in places:
        warnings.append(f"It is cut off in frame {count}. The {count} before that were kept.")
    return tuple(warnings)


FLIR_JPEG = Reader("FLIR radiometric JPEG", _is_radiometric_jpeg, _read_jpeg)
FLIR_BLOCKS = Reader("FLIR .fff, .seq, .csq", lambda file: file.read(4) == fff.MARK, _read_blocks)
