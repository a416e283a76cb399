"""A JPEG file's header: its segments, and the EXIF tags that say when and by what it was taken.

Pillow reads these too, but takes ten times as long, which a folder of thousands would feel.
"""

import re
import struct
from contextlib import suppress
from datetime import datetime
from functools import lru_cache
from typing import BinaryIO, NamedTuple

from thermovision.readers.cameras.binary import read_at, text_field

START = b"\xff\xd8\xff"
END = b"\xff\xd9"
APP1 = 0xE1
SIZE_MARKERS = frozenset(range(0xC0, 0xD0)) - {0xC4, 0xC8, 0xCC}
_MAX_SEGMENTS = 4096
_SUB_DIRECTORY = 0x8769
_TAGS = {
    0x010F: "Make",
    0x0110: "Model",
    0x0132: "DateTime",
    0x9003: "DateTimeOriginal",
    0x9011: "OffsetTimeOriginal",
    0x9291: "SubsecTimeOriginal",
}
_CLOCK = re.compile(r"(\d{4})\D(\d\d)\D(\d\d)\D(\d\d:\d\d:\d\d)")


class Segment(NamedTuple):
    marker: int
    offset: int  # of its payload
    size: int
    start: bytes  # the payload's first bytes


@lru_cache(1)  # each maker's reader asks in turn about one open file
def segments(file: BinaryIO) -> list[Segment]:
    """The segments up to the one with the picture's size; none if the file is no JPEG."""
    file.seek(0)
    if file.read(3) != START:
        return []
    found, offset = [], 2
    for _ in range(_MAX_SEGMENTS):
        file.seek(offset)
        head = file.read(12)
        if len(head) < 12:
            break
        if head[0] != 0xFF or head[1] in (0, 0xFF):  # padding between segments
            offset += 1
            continue
        length = 256 * head[2] + head[3]
        found.append(Segment(head[1], offset + 4, max(length - 2, 0), head[4:]))
        if head[1] in SIZE_MARKERS:
            break
        offset += 2 + length
    return found


def joined(file: BinaryIO, header: list[Segment], marker: int) -> bytes:
    """The payloads of every segment of one kind."""
    return b"".join(read_at(file, s.offset, s.size) for s in header if s.marker == marker)


def jpeg_exif(file: BinaryIO, header: list[Segment]) -> dict[str, str]:
    for segment in header:
        if segment.marker == APP1 and segment.start.startswith(b"Exif\0"):
            file.seek(segment.offset)
            return exif_tags(file.read(segment.size)[6:])
    return {}


def exif_tags(data: bytes) -> dict[str, str]:
    """The tags of use here, by name. A damaged block gives those before the damage."""
    order = "<" if data.startswith(b"II") else ">"
    tags = {}
    with suppress(struct.error):
        (directory,) = struct.unpack_from(order + "I", data, 4)
        for _ in range(2):  # the main directory, then the one that it points to
            (count,) = struct.unpack_from(order + "H", data, directory)
            entries = data[directory + 2 : directory + 2 + 12 * count]
            for tag, _, size, inline in struct.iter_unpack(order + "HHI4s", entries):
                (offset,) = struct.unpack(order + "I", inline)
                if tag == _SUB_DIRECTORY:
                    directory = offset
                elif tag in _TAGS:
                    value = inline[:size] if size <= 4 else data[offset : offset + min(size, 64)]
                    tags[_TAGS[tag]] = text_field(value)
    return tags


def exif_clock(tags: dict[str, str]) -> datetime | None:
    clock = _CLOCK.match(tags.get("DateTimeOriginal") or tags.get("DateTime", ""))
    if not clock:
        return None
    fraction, zone = tags.get("SubsecTimeOriginal", ""), tags.get("OffsetTimeOriginal", "")
    text = "{}-{}-{}T{}".format(*clock.groups()) + (f".{fraction}" if fraction.isdigit() else "")
    try:
        return datetime.fromisoformat(text + (zone if re.fullmatch(r"[-+]\d\d:\d\d", zone) else ""))
    except ValueError:  # a clock that was never set
        return None


def exif_camera(tags: dict[str, str]) -> dict[str, str]:
    maker, model = tags.get("Make", ""), tags.get("Model", "")
    camera = model if maker.partition(" ")[0] in model else f"{maker} {model}".strip()
    return {"Camera": camera} if camera else {}
