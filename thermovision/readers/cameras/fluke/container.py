"""The binary .is2 of the Ti55 (FlexCam) and the Ti25: a table of tags, then big-endian records."""

import struct
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path
from typing import BinaryIO

import cv2
import numpy as np

from thermovision.calibration.radiometry import EnergyCurve
from thermovision.core.arrays import Rgb
from thermovision.core.progress import Progress
from thermovision.readers.cameras.binary import file_size, read_at
from thermovision.readers.cameras.counts import Counts
from thermovision.readers.cameras.fluke import felics
from thermovision.readers.cameras.fluke.energy import (
    Detector,
    fluke_frames,
    fluke_radiometry,
    unverified_window,
)
from thermovision.readers.contract import Recording
from thermovision.readers.epoch import EPOCH
from thermovision.readers.faults import Damaged, Unsupported, check_shape, unverified
from thermovision.readers.settings import CameraSettings

EXPORT = "Export its temperatures as text from Fluke SmartView or Fluke Connect, and open that."
_CONDITIONS = 0x40
_TI55_CAMERA, _TI55_COUNTS, _TI55_PHOTO, _TI55_CURVE = 0x01, 0x10, 0x13, 0x41
_TI25_CAMERA, _TI25_PHOTO, _TI25_COUNTS, _TI25_CLOCK, _TI25_CURVE = 0x03, 0x16, 0x17, 0x42, 0x44
# The Ti55's own glow against its inner temperature. The file lacks it: this cubic was fitted to
# SmartView's exports from five cameras, which were between 18 and 37 °C inside.
_GLOW = (0.00306608, 0.626264, 38.04374, 1077.317)
_GLOW_CHECKED = (15.0, 40.0)


@dataclass(frozen=True)
class _Records:
    path: Path
    places: dict[int, tuple[int, int]]  # each tag's offset and size

    def read(self, tag: int, most: int | None = None) -> bytes:
        if tag not in self.places:
            raise Damaged(f"record {tag:#04x} is missing")
        offset, size = self.places[tag]
        with self.path.open("rb", buffering=0) as file:
            return read_at(file, offset, min(size, most or size))

    def optional(self, tag: int) -> bytes:
        return self.read(tag, 512) if tag in self.places else b""


@dataclass(frozen=True)
class _Camera:
    detector: Detector
    clock: datetime | None
    info: dict[str, str]
    warnings: tuple[str, ...] = ()


def is_container(file: BinaryIO) -> bool:
    return file.read(8) == b"\0\1\0\1\0\0\0\0"


def read_container(path: Path, settings: CameraSettings, progress: Progress) -> Recording:
    records = _index(path)
    tag = _TI55_COUNTS if _TI55_COUNTS in records.places else _TI25_COUNTS
    if tag not in records.places:
        raise Unsupported(None, "It is a Fluke file of a kind that cannot be read.", EXPORT)
    coding, rows, columns = struct.unpack(">3H", records.read(tag, 6))
    camera = _ti55(records) if tag == _TI55_COUNTS else _ti25(records)
    background, emissivity = struct.unpack(">2f", records.read(_CONDITIONS, 8))
    own, warnings = fluke_radiometry(emissivity, background, 1.0, settings)
    if tag == _TI55_COUNTS and coding == 1:
        warnings += (
            unverified("Uncompressed Ti55 files are unverified: compare one with SmartView."),
        )
    return Recording(
        shape=(rows, columns),
        frame=fluke_frames(lambda: _counts(records.read(tag), tag), camera.detector, own),
        photo=lambda _: _photo(records),
        start=camera.clock,
        radiometry=own,
        unverified=unverified_window,
        info=camera.info,
        warnings=warnings + camera.warnings,
    )


def _index(path: Path) -> _Records:
    with path.open("rb") as file:
        count = int.from_bytes(read_at(file, 8, 2))
        offset, places = 10 + 6 * count, {}
        for tag, size in struct.iter_unpack(">HI", read_at(file, 10, 6 * count)):
            if tag not in places:
                places[tag] = (offset, size)
            offset += size
        if offset > file_size(file):
            raise Damaged("it ends too soon")
    return _Records(path, places)


def _ti55(records: _Records) -> _Camera:
    data = records.read(_TI55_CURVE, 1024)
    values = struct.unpack_from(f">{len(data) // 4 - 2}f", data, 8)
    inner, count = values[12], int(values[15])
    segments = (values[16 + 5 * i : 21 + 5 * i] for i in range(count))
    curve = EnergyCurve(tuple((low, a, b, c) for low, _, a, b, c in segments))
    gain = values[0] + values[2] * inner
    glow = sum(term * inner**power for power, term in enumerate(reversed(_GLOW)))
    offset = (values[1] + values[3] * inner) * glow - 16384 * gain
    warnings: tuple[str, ...] = ()
    if not _GLOW_CHECKED[0] <= inner <= _GLOW_CHECKED[1]:
        warnings = (
            unverified(
                "The camera's inside was not between 15 and 40 °C, where the Ti55's conversion was "
                "checked. Temperatures may be off by 1 K or more: compare one with SmartView."
            ),
        )
    about = records.optional(_TI55_CAMERA)
    seconds = int.from_bytes(about[2:6])
    clock = EPOCH + timedelta(seconds=seconds) if seconds else None
    info = _names(about[18:], "utf-16-le")
    return _Camera(Detector(curve, values[13:15], gain, offset), clock, info, warnings)


def _ti25(records: _Records) -> _Camera:
    data = records.read(_TI25_CURVE, 1024)
    *limits, count = struct.unpack_from(">2fH", data, 32)
    segments = (struct.unpack_from(">2h3f", data, 42 + 16 * i) for i in range(count))
    curve = EnergyCurve(tuple((low / 8, a, b, c) for low, _, a, b, c in segments))
    warnings: tuple[str, ...] = ()
    if len({segment[1:] for segment in curve.segments}) > 1:
        warnings = (
            unverified(
                "Ti25 curves of unlike segments are unverified: compare one with SmartView."
            ),
        )
    clock = None
    with suppress(struct.error, ValueError):
        *day, milliseconds = struct.unpack_from(">HBBI", records.optional(_TI25_CLOCK), 58)
        clock = datetime(*day) + timedelta(milliseconds=milliseconds)
    info = _names(records.optional(_TI25_CAMERA)[22:], "utf-16-be")
    return _Camera(Detector(curve, tuple(limits)), clock, info, warnings)


def _names(data: bytes, encoding: str) -> dict[str, str]:
    texts = data.decode(encoding, "ignore").split("\0") + 2 * [""]
    maker, model, lens = ("".join(filter(str.isprintable, text)) for text in texts[:3])
    return {"Camera": f"{maker} {model}".strip(), "Lens": lens}


def _counts(record: bytes, tag: int) -> Counts:
    coding, rows, columns = struct.unpack_from(">3H", record)
    check_shape(rows, columns)
    if coding == 1 or tag == _TI25_COUNTS:
        return np.frombuffer(record, ">u2", rows * columns, 12).reshape(rows, columns)
    first, second = struct.unpack_from(">2I", record, 12)
    high = felics.decode(record[20 : 20 + first], rows, columns)
    low = felics.decode(record[20 + first : 20 + first + second], rows, columns)
    return (high.astype(np.uint16) << 8 | low).astype(np.uint16)


def _photo(records: _Records) -> Rgb | None:
    if _TI55_PHOTO in records.places:
        data = records.read(_TI55_PHOTO)
        (rows, columns), start = struct.unpack_from(">2H", data, 12), 20
    elif _TI25_PHOTO in records.places:
        data = records.read(_TI25_PHOTO)
        rows, columns = struct.unpack_from(">2H", data, 2)
        start = len(data) - 2 * rows * columns
    else:
        return None
    packed = np.frombuffer(data, ">u2", rows * columns, start).astype("<u2").view(np.uint8)
    return np.asarray(cv2.cvtColor(packed.reshape(rows, columns, 2), cv2.COLOR_BGR5652RGB))
