"""Testo .bmt: a preview picture, then an XML tree of items, then the items' bytes in its order."""

import re
import struct
from collections.abc import Iterator
from datetime import timedelta
from functools import lru_cache
from pathlib import Path
from typing import BinaryIO
from xml.etree import ElementTree

import numpy as np

from thermovision.calibration.radiometry import LONG_WAVE, overlaid, sight
from thermovision.core.arrays import ZERO_CELSIUS
from thermovision.core.progress import Progress
from thermovision.core.radiometry import Radiometry
from thermovision.core.sequence import Frame
from thermovision.readers.cameras import jpeg
from thermovision.readers.cameras.binary import file_size, read_array, read_at, read_whole
from thermovision.readers.cameras.counts import EVERY_COUNT, CountTable
from thermovision.readers.cameras.pictures import decode_picture
from thermovision.readers.contract import Reader, Recording
from thermovision.readers.epoch import EPOCH
from thermovision.readers.faults import Damaged, Unsupported, unverified
from thermovision.readers.plausibility import stored_radiometry
from thermovision.readers.settings import CameraSettings

_HEADER = re.compile(rb'<ToFo .{0,200}?<xml size="(\d{1,6})".{0,200}?</ToFo>', re.DOTALL)
_PREVIEW = 2**20  # the most bytes that a JPEG preview takes
_CELSIUS = EVERY_COUNT * 1102 / 65535 - 101  # the scale of Testo's own sample reader
_SIGN_BIT = 2**15


def _recognises(file: BinaryIO) -> bool:
    head = file.read(6)
    if head.startswith(b"BM"):
        file.seek(int.from_bytes(head[2:], "little"))
        return b"<ToFo " in file.read(16)
    if not head.startswith(jpeg.START):
        return False
    # A plain JPEG ends with its end mark. So may a .bmt, if its photo comes last.
    ends_as_jpeg = read_at(file, file_size(file) - 2, 2) == jpeg.END
    if ends_as_jpeg and not str(file.name).casefold().endswith(".bmt"):
        return False
    file.seek(0)
    return b"<ToFo " in file.read(_PREVIEW)


def _read(path: Path, settings: CameraSettings, progress: Progress) -> Recording:
    data = read_whole(path)
    places = _places(data)

    def item(name: str) -> bytes:
        return data[places[name]] if name in places else b""

    if "Images/Ir" not in places or item("Images/Ir")[:4] != b"\2\0\0\0":
        cause = "It is from a Testo camera whose layout cannot be read."
        raise Unsupported(None, cause, "Export its temperatures from IRSoft, and save them as CSV.")
    shape = struct.unpack_from("<2i", item("Images/Ir"), 4)
    if len(item("Images/Ir")) != 24 + 2 * shape[0] * shape[1]:
        raise Damaged("its infrared picture is not of the stated size")
    own, warnings = stored_radiometry(
        emissivity=_float(item("Environment/EmissivityValue"), 1.0),
        reflected_temperature=_celsius(item("Environment/ReflectedTemperature"), 20.0),
    )
    low = _celsius(item("ActiveMeasRange/DisplayBottom"), -np.inf)
    high = _celsius(item("ActiveMeasRange/DisplayTop"), np.inf)
    if np.frombuffer(item("Images/Ir"), "<u2", offset=24).max(initial=0) >= _SIGN_BIT:
        warnings += (
            unverified("Testo temperatures above 450 °C are unverified: compare one with IRSoft."),
        )
    counts, photo = places["Images/Ir"].start + 24, places.get("Images/Vis")
    seconds = int.from_bytes(item("FileInfo/DateTime"), "little")

    def frame(_: int, changes: Radiometry) -> Frame:
        return _table(own, changes, low, high).frame(read_array(path, counts, shape, "<u2"))

    return Recording(
        shape=shape,
        frame=frame,
        photo=lambda _: decode_picture(read_whole(path)[photo][4:]) if photo else None,
        start=EPOCH + timedelta(seconds=seconds) if 0 < seconds < 2**33 else None,
        radiometry=own,
        unverified=_unverified,
        info={"Camera": item("DeviceInfo/DeviceName")[4:].decode("ascii", "ignore")},
        warnings=warnings,
    )


def _unverified(changes: Radiometry) -> tuple[str, ...]:
    if changes.emissivity is None and changes.reflected_temperature is None:
        return ()
    return (
        unverified(
            "Testo's own curve is not known, so changed settings were applied with Planck's law "
            "at 10 µm. That is unverified: compare one temperature with IRSoft."
        ),
    )


def _places(data: bytes) -> dict[str, slice]:
    """Where each item's bytes are, by its path in the tree."""
    header = _HEADER.search(data)
    if header is None or b"big" in header[0]:
        raise Damaged("its list of contents cannot be read")
    offset = header.end() + int(header[1]) + 1
    # As bare text, it cannot declare entities that would expand.
    tree = ElementTree.fromstring(b"<all>" + data[header.end() : offset - 1] + b"</all>")
    places = {}
    for name, size in _items(tree[0]):
        places[name] = slice(offset, offset + size)
        offset += size
    if offset != len(data):
        raise Damaged("its parts do not add up to its size")
    return places


def _items(group: ElementTree.Element, prefix: str = "") -> Iterator[tuple[str, int]]:
    for child in group:
        name = prefix + child.attrib["name"]
        if child.tag == "item":
            yield name, int(child.attrib["size"])
        else:
            yield from _items(child, f"{name}/")


def _float(item: bytes, default: float) -> float:
    return struct.unpack("<f", item)[0] if item else default


def _celsius(item: bytes, default: float) -> float:
    return round(_float(item, default + ZERO_CELSIUS) - ZERO_CELSIUS, 3)


@lru_cache(32)
def _table(own: Radiometry, changes: Radiometry, low: float, high: float) -> CountTable:
    """The camera has applied its own settings, so they are undone before others are applied."""
    measured = sight(LONG_WAVE, own).signal(_CELSIUS)
    celsius = sight(LONG_WAVE, overlaid(own, changes)).celsius(measured)
    return CountTable.of(celsius, (low < _CELSIUS) & (high > _CELSIUS))


TESTO = Reader("Testo .bmt", _recognises, _read)
