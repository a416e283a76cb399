"""FLIR's FFF block: a directory of records, of which one holds counts and one the settings."""

import struct
from collections.abc import Callable
from datetime import datetime, timedelta, timezone
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from thermovision.calibration.radiometry import Atmosphere, PlanckCurve, overlaid, sight
from thermovision.core.arrays import ZERO_CELSIUS, Rgb
from thermovision.core.radiometry import Radiometry
from thermovision.core.sequence import Frame
from thermovision.readers.cameras.binary import text_field
from thermovision.readers.cameras.counts import EVERY_COUNT, Counts, CountTable
from thermovision.readers.cameras.pictures import decode_counts, decode_picture
from thermovision.readers.faults import Damaged, check_shape
from thermovision.readers.plausibility import stored_radiometry

MARK = b"FFF\0"
COUNTS, PHOTO, SETTINGS = 0x01, 0x0E, 0x20
_PIXELS = 0x20  # where they start in their record
_SCALE = 0x338
_CLOCK = 0x384
_MAX_RECORDS = 1024

Fetch = Callable[[int, int], bytes]  # offset, size


class Record(NamedTuple):
    coding: int
    offset: int
    size: int


class Constants(NamedTuple):
    """All of the settings record that temperatures depend on. Temperatures are K."""

    conditions: tuple[float, ...]  # as `radiometry` unpacks them
    planck: tuple[float, ...]  # R1, B, F, O, R2
    atmosphere: tuple[float, ...]
    limits: tuple[float, ...]  # the range's top and bottom, then where the detector saturates


class FrameBlock:
    """The block that starts at `offset` of the `limit` bytes that `fetch` reads from."""

    def __init__(self, fetch: Fetch, offset: int, limit: int) -> None:
        self._fetch = fetch
        head = fetch(offset, 32)
        order = byte_order(head)
        if order is None:
            raise Damaged("a frame has no header")
        directory, count = struct.unpack_from(order + "II", head, 0x18)
        if not 0 < count <= _MAX_RECORDS:
            raise Damaged("a frame has no directory")
        entries = struct.iter_unpack(order + "HH8xII12x", fetch(offset + directory, 32 * count))
        self.records: dict[int, Record] = {}
        self.end = offset + max(directory + 32 * count, 32)
        for kind, coding, start, size in entries:
            if kind:
                start += offset
                self.records.setdefault(kind, Record(coding, start, min(size, limit - start)))
                self.end = max(self.end, start + size)
        self.cut = self.end > limit  # which may have cost it no more than padding

    def shape(self) -> tuple[int, int]:
        head = self._read(COUNTS, 0, 6)
        columns, rows = struct.unpack_from(_record_order(head) + "HH", head, 2)
        return check_shape(rows, columns)

    def clock(self) -> datetime | None:
        if SETTINGS in self.records and self.records[SETTINGS].size < _CLOCK + 10:
            return None
        data = self._read(SETTINGS, 0, _CLOCK + 10)
        seconds, fraction, west = struct.unpack_from(_record_order(data) + "IIh", data, _CLOCK)
        if seconds == 0 == fraction & 0xFFFF:
            return None
        zone = timezone(timedelta(minutes=-west if abs(west) <= 14 * 60 else 0))
        return datetime.fromtimestamp(seconds, zone) + timedelta(milliseconds=fraction & 0xFFFF)

    def camera(self) -> dict[str, str]:
        model = text_field(self._read(SETTINGS, 0xD4, 32)).strip("*")
        return {"Camera": model} if model else {}

    def constants(self) -> Constants:
        data = self._read(SETTINGS, 0, 0x310)

        def at(offset: int, layout: str) -> tuple[float, ...]:
            return struct.unpack_from(_record_order(data) + layout, data, offset)

        planck = at(0x58, "3f") + at(0x308, "if")
        return Constants(at(0x20, "6f4xf"), planck, at(0x70, "5f"), at(0x90, "2f16x2f"))

    def frame(self, changes: Radiometry) -> Frame:
        return _table(self.constants(), changes).frame(self._counts())

    def scale(self) -> tuple[float, float] | None:
        """°C at the ends of the colours of the camera's own picture."""
        data = self._read(SETTINGS, 0, _SCALE + 8)
        middle, span = struct.unpack_from(_record_order(data) + "2i", data, _SCALE)
        ends = middle + np.array([-0.5, 0.5]) * span
        celsius = _table(self.constants(), Radiometry()).celsius
        low, high = np.interp(ends, EVERY_COUNT, celsius, np.nan, np.nan).tolist()
        return (low, high) if low < high else None

    def photo(self) -> Rgb | None:
        if PHOTO not in self.records:
            return None
        return decode_picture(self._read(PHOTO, _PIXELS, self.records[PHOTO].size - _PIXELS))

    def _counts(self) -> Counts:
        rows, columns = self.shape()
        order = _record_order(self._read(COUNTS, 0, 2))
        coding, _, size = self.records[COUNTS]
        if coding in (1, 2):
            data = self._read(COUNTS, _PIXELS, 2 * rows * columns)
            return np.frombuffer(data, order + "u2").reshape(rows, columns)
        data = self._read(COUNTS, _PIXELS, size - _PIXELS)
        if data.startswith(b"\x89PNG"):
            counts = decode_counts(data)
            if counts.dtype != np.uint16:
                raise Damaged("its counts are not 16-bit")
            # FLIR puts the record's own byte order into the PNG, whose order is big-endian.
            return counts.byteswap() if order == "<" else counts
        return _decode_jpeg_ls(data, rows, columns)

    def _read(self, kind: int, start: int, size: int) -> bytes:
        record = self.records.get(kind)
        if record is None or not 0 <= size <= record.size - start:
            raise Damaged("a frame lacks part of its counts or settings")
        return self._fetch(record.offset + start, size)


def byte_order(head: bytes) -> str | None:
    """The order in which a block's header has a known version; None if it is no header."""
    if len(head) >= 32 and head.startswith(MARK):
        for order in "<>":
            if 100 <= struct.unpack_from(order + "I", head, 0x14)[0] < 200:
                return order
    return None


def radiometry(constants: Constants) -> tuple[Radiometry, tuple[str, ...]]:
    emissivity, distance, reflected, air, window, transmission, humidity = constants.conditions
    return stored_radiometry(
        emissivity=emissivity,
        reflected_temperature=round(reflected - ZERO_CELSIUS, 3),
        object_distance=distance,
        air_temperature=round(air - ZERO_CELSIUS, 3),
        humidity=humidity / 100 if 2 < humidity <= 100 else humidity,  # some store per cent
        window_temperature=round(window - ZERO_CELSIUS, 3),
        window_transmission=transmission,
    )


def _record_order(record: bytes) -> str:
    """A record has its own byte order, in which it starts with the number 2."""
    return ">" if record.startswith(b"\0\2") else "<"


@lru_cache(32)
def _table(constants: Constants, changes: Radiometry) -> CountTable:
    r1, b, f, offset, r2 = constants.planck
    if not (r1 > 0 and r2 > 0 and b > 0):
        raise Damaged("its Planck constants R1, R2 and B are not all positive")
    curve = PlanckCurve(r1 / r2, b, f, offset)
    settings = overlaid(radiometry(constants)[0], changes)
    celsius = sight(curve, settings, Atmosphere(*constants.atmosphere)).celsius(EVERY_COUNT)
    top, bottom, hottest, coldest = constants.limits
    if not coldest <= bottom < top <= hottest:
        coldest, hottest = 0, np.inf
    low, high = curve.signal([coldest - ZERO_CELSIUS, min(hottest, 1e4) - ZERO_CELSIUS])
    return CountTable.of(celsius, (low < EVERY_COUNT) & (high > EVERY_COUNT))


def _decode_jpeg_ls(data: bytes, rows: int, columns: int) -> Counts:
    from imagecodecs import jpegls_decode

    # The decoder trusts the size in its own header.
    expected = struct.pack(">BHHB", 16, rows, columns, 1)  # bits, size, channels
    if not data.startswith(b"\xff\xd8\xff\xf7") or data[6:12] != expected:
        raise Damaged("its counts are in an unknown coding")
    if b"\xff\xd9" not in data:
        raise Damaged("it ends in the middle of a frame")
    return jpegls_decode(data)
