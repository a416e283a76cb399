"""FLIR's files: one FFF block inside a JPEG, or blocks back to back in .fff, .seq and .csq."""

import os
from array import array
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import BinaryIO

import numpy as np

from thermovision.core.arrays import Rgb
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.errors import InputError
from thermovision.core.progress import Progress
from thermovision.core.radiometry import Radiometry
from thermovision.core.sequence import Frame
from thermovision.readers.cameras import fff, jpeg
from thermovision.readers.cameras.binary import file_size, read_at, read_whole
from thermovision.readers.cameras.pictures import decode_picture
from thermovision.readers.contract import Reader, Recording
from thermovision.readers.faults import Damaged, check_count, cut_off, parsing
from thermovision.readers.settings import CameraSettings, named

Spans = list[tuple[int, int]]  # the offset and size of each part of a block
_AHEAD = 32  # blocks
_SEARCH = 2**16  # bytes at a time
_CHANGED = Diagnostic(
    f"Its frames differ in {named('emissivity')}. Unless you set it, each keeps its own.",
    "mixed_emissivity",
    setting="camera.emissivity",
)


def _recording(
    path: Path, first: fff.FrameBlock, offsets: Sequence[int], spans: Spans
) -> Recording:
    @contextmanager
    def opened(index: int) -> Iterator[fff.FrameBlock]:
        with path.open("rb", buffering=0) as file:
            yield _block(file, offsets[index], spans)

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


def _block(file: BinaryIO, offset: int, spans: Spans) -> fff.FrameBlock:
    """The block at `offset` of the spans, as if they were joined; with none, of the whole file."""
    if not spans:
        return fff.FrameBlock(partial(read_at, file), offset, file_size(file))
    return fff.FrameBlock(_joined(file, spans), offset, sum(size for _, size in spans))


def _joined(file: BinaryIO, spans: Spans) -> fff.Fetch:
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
        return bool(spans) and fff.COUNTS in _block(file, 0, spans).records
    except Damaged:
        return True


def _read_jpeg(path: Path, settings: CameraSettings, progress: Progress) -> Recording:
    with path.open("rb") as file:
        spans = _spans(file)
        recording = _recording(path, _block(file, 0, spans), [0], spans)
        if recording.start is None:
            clock = jpeg.exif_clock(jpeg.jpeg_exif(file, jpeg.segments(file)))
            recording = replace(recording, start=clock, time_source="the EXIF stamps")

    def scale() -> tuple[float, float] | None:
        with path.open("rb") as file:
            return _block(file, 0, spans).scale()

    return replace(recording, picture=lambda _: decode_picture(read_whole(path)), scale=scale)


def _read_blocks(path: Path, settings: CameraSettings, progress: Progress) -> Recording:
    """Walks from directory to directory, so no pixel is read, nor mistaken for a header."""
    offsets, stamps, losses = array("q"), array("d"), []
    with path.open("rb", buffering=0) as file:
        offset, size, fault = 0, file_size(file), None
        while offset < size:
            progress.update(offset / size)
            try:
                with parsing(path):
                    block = _block(file, offset, [])
                    if fff.COUNTS in block.records or block.cut:
                        stamps.append(_stamp(block))
                        offsets.append(offset)
                _prefetch(file, block.end + _AHEAD * (block.end - offset))
                offset = block.end
            except InputError as error:
                fault = fault or error
                resumed = _next_header(file, offset + 1, size, progress)
                if any(read_at(file, offset, min(resumed - offset, _SEARCH))):  # else padding
                    losses.append(len(offsets))
                offset = resumed
            check_count(len(offsets))
        if not offsets:
            raise fault or Damaged("it has no frame")
        recording = _recording(path, _block(file, offsets[0], []), offsets, [])
        ends = (_block(file, offsets[index], []).constants() for index in (0, -1))
        changed = (
            (_CHANGED,) if len({fff.radiometry(end)[0].emissivity for end in ends}) > 1 else ()
        )
    times = np.round(np.array(stamps) - stamps[0], 3)
    return replace(
        recording,
        times=None if np.isnan(stamps).all() else times,
        warnings=recording.warnings + changed + _losses(losses, len(offsets)),
    )


def _prefetch(file: BinaryIO, offset: int) -> None:
    """Has the disk fetch the likely place of a later header, so that the walk need not wait."""
    if hasattr(os, "posix_fadvise"):
        os.posix_fadvise(file.fileno(), max(offset - 4096, 0), 8192, os.POSIX_FADV_WILLNEED)


def _stamp(block: fff.FrameBlock) -> float:
    """A frame's time in seconds, or NaN. Raises `Damaged` if the frame is not all there."""
    if block.cut:
        block.frame(Radiometry())
    clock = block.clock()
    return clock.timestamp() if clock else np.nan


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
    """`places` are the numbers that the lost frames would have had."""
    warnings = cut_off(count, count + (count in places))
    if inner := sorted(set(places) - {count}):
        where = ", ".join(map(str, inner[:10]))
        warnings += (
            Diagnostic(
                f"Damaged parts were left out ({len(inner)}), before frame {where}.",
                "damaged_parts",
            ),
        )
    return warnings


FLIR_JPEG = Reader("FLIR radiometric JPEG", _is_radiometric_jpeg, _read_jpeg)
FLIR_BLOCKS = Reader("FLIR .fff, .seq, .csq", lambda file: file.read(4) == fff.MARK, _read_blocks)
