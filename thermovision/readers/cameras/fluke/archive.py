"""The zip .is2 of later Fluke cameras, whose settings are protocol-buffer messages.

`ImageProperties.json` repeats some of them, but wrongly in some files, so it is not read.
"""

import struct
from collections import defaultdict
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any, BinaryIO
from zipfile import BadZipFile, ZipFile

import numpy as np

from thermovision.calibration.radiometry import EnergyCurve
from thermovision.core.arrays import Rgb
from thermovision.core.progress import Progress
from thermovision.readers.cameras.binary import text_field
from thermovision.readers.cameras.counts import Counts
from thermovision.readers.cameras.fluke.container import EXPORT
from thermovision.readers.cameras.fluke.energy import (
    Detector,
    fluke_frames,
    fluke_radiometry,
    unverified_window,
)
from thermovision.readers.cameras.pictures import decode_picture
from thermovision.readers.contract import Recording
from thermovision.readers.faults import Damaged, Unsupported, check_size, unverified
from thermovision.readers.settings import CameraSettings

Message = defaultdict[int, list[Any]]  # each field's values, by its number
_COUNTS = "Images/Main/IR.data"
_SIGNS = (".gpbenc", "Images/Main/", "Thumbnails/")
_MAX_MESSAGE = 2**20


def is_archive(file: BinaryIO) -> bool:
    head = file.read(4096)
    if not head.startswith(b"PK\3\4"):
        return False
    try:
        with ZipFile(file) as archive:
            return any(name.endswith(".gpbenc") for name in archive.namelist())
    except BadZipFile:  # cut off: an OpenDocument file has thumbnails too, but after `mimetype`
        return b"mimetype" not in head and any(sign.encode() in head for sign in _SIGNS)


def read_archive(path: Path, settings: CameraSettings, progress: Progress) -> Recording:
    with ZipFile(path) as archive:
        names = archive.namelist()
        if _COUNTS not in names:
            cause = "It is from one of Fluke's newest cameras, whose files cannot be read."
            raise Unsupported(None, cause, EXPORT)
        check_size(archive.getinfo(_COUNTS).file_size)
        image = _message(_member(archive, "Images/Main/IRImageInfo.gpbenc"))
        ranges = _message(_member(archive, "CalibrationData.gpbenc"))[3]
        about = _member(archive, "CameraInfo.gpbenc") if "CameraInfo.gpbenc" in names else b""
    shape = image[5][0] // 2 - 1, image[4][0] // 2  # zigzag-coded; the first row is a header
    own, warnings = fluke_radiometry(
        image[10][0], _first(image, 11, 0.0), _first(image, 12, 1.0), settings
    )
    if len(ranges) > 1:
        warnings += (
            unverified(
                "It has several measuring ranges, and the first was used. That choice is "
                "unverified: compare the temperatures with SmartView."
            ),
        )
    camera = _message(about)
    return Recording(
        shape=shape,
        frame=fluke_frames(lambda: _counts(path, shape), _detector(_message(ranges[0])), own),
        photo=lambda _: _photo(path),
        start=_clock(_message(_first(image, 3, b""))),
        radiometry=own,
        unverified=unverified_window,
        info={
            "Camera": text_field(_first(camera, 22, b"Fluke")),
            "Serial number": text_field(_first(camera, 23, b"")),
        },
        warnings=warnings,
    )


def _detector(measuring_range: Message) -> Detector:
    segments = (
        tuple(float(_first(segment, field, 0.0)) for field in (1, 5, 4, 3))
        for segment in map(_message, measuring_range[9])
    )
    used = sorted(segment for segment in segments if max(map(abs, segment[1:])) > 1e-6)
    limits = tuple(float(_first(measuring_range, field, 0.0)) for field in (5, 6))
    return Detector(EnergyCurve(tuple(used)), limits, capped=True)


def _clock(stamp: Message) -> datetime | None:
    milliseconds, day, month, year = (_first(stamp, field, 0) // 2 for field in (1, 2, 3, 4))
    with suppress(ValueError, OverflowError):
        return datetime(year, month, day) + timedelta(milliseconds=milliseconds)
    return None


def _counts(path: Path, shape: tuple[int, int]) -> Counts:
    rows, columns = shape
    with ZipFile(path) as archive:
        data = _member(archive, _COUNTS, 2 * (rows + 1) * columns)
    return np.frombuffer(data, "<u2").reshape(rows + 1, columns)[1:]


def _photo(path: Path) -> Rgb | None:
    with ZipFile(path) as archive:
        members = archive.infolist()
        photos = [m for m in members if Path(m.filename).match("Images/Main/*.jpg")]
        if not photos:
            return None
        largest = max(photos, key=lambda member: member.file_size)
        return decode_picture(_member(archive, largest.filename, 32 * _MAX_MESSAGE))


def _member(archive: ZipFile, name: str, most: int = _MAX_MESSAGE) -> bytes:
    with archive.open(name) as member:
        data = member.read(most + 1)
    if len(data) > most:
        raise Damaged(f"{name} is too large")
    return data


def _first(message: Message, field: int, default: Any) -> Any:
    return message[field][0] if message[field] else default


def _message(data: bytes) -> Message:
    message: Message = defaultdict(list)
    at = 0
    while at < len(data):
        key, at = _varint(data, at)
        value: Any
        match key & 7:
            case 0:
                value, at = _varint(data, at)
            case 1:
                value, at = struct.unpack_from("<d", data, at)[0], at + 8
            case 2:
                size, at = _varint(data, at)
                value, at = data[at : at + size], at + size
            case 5:
                value, at = struct.unpack_from("<f", data, at)[0], at + 4
            case _:
                raise Damaged("its settings cannot be decoded")
        message[key >> 3].append(value)
    return message


def _varint(data: bytes, at: int) -> tuple[int, int]:
    value = 0
    for place, byte in enumerate(data[at : at + 10]):
        value |= (byte & 0x7F) << 7 * place
        if byte < 0x80:
            return value, at + place + 1
    raise Damaged("its settings cannot be decoded")
