"""A video through OpenCV, which must decode every frame to list them."""

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

from thermovision.core.arrays import Rgb
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.progress import Progress
from thermovision.readers.cameras.binary import read_at
from thermovision.readers.cameras.video.player import BorrowedFile, Clip, unplaced_gaps
from thermovision.readers.faults import Unsupported, check_count, check_shape

_SEEK_EVERY = 32  # frames
_GREY_16 = b"Y1\0\x10"
_DEEP_GREY = re.compile(rb"Y1\0[\x09-\x10]|[\x09-\x10]\x001Y")  # by depth, in either byte order
_CODECS = {"mpng": "png"}  # FFmpeg's names for their four letters
_DARK = Diagnostic(
    "The standalone application decodes video up to 1.5 levels of 255 too dark, which is 0.6 % of "
    "a grey scale. A colour bar in the picture darkens alike.",
    "video_colours",
    "note",
)

os.environ.setdefault("OPENCV_FFMPEG_LOGLEVEL", "-8")  # damage is ours to report


class OpenCvClip(Clip):
    def __init__(self, path: Path, progress: Progress) -> None:
        self._path, self.has_counts = path, False
        capture = self._open()
        sides = cv2.CAP_PROP_FRAME_HEIGHT, cv2.CAP_PROP_FRAME_WIDTH
        self.shape = check_shape(*(int(capture.get(side)) for side in sides))
        codec = _letters(capture, cv2.CAP_PROP_FOURCC).decode("latin-1").lower()
        self.codec = _CODECS.get(codec, codec.strip("\0 "))
        pixels = _letters(capture, cv2.CAP_PROP_CODEC_PIXEL_FORMAT)
        self.has_counts = pixels == _GREY_16
        if _DEEP_GREY.fullmatch(pixels) and not self.has_counts:
            cause = "The standalone application would cut this kind of grey video to 8 bits."
            raise Unsupported(None, cause, "Save it as a TIFF stack, or as FFV1 in 16-bit grey.")
        stated, rate = capture.get(cv2.CAP_PROP_FRAME_COUNT), capture.get(cv2.CAP_PROP_FPS)
        self._stamps: list[float] = []  # ms
        while capture.grab():
            self._stamps.append(capture.get(cv2.CAP_PROP_POS_MSEC))
            progress.update(min(len(self._stamps) / max(stated, 1), 1))
            check_count(len(self._stamps))
        times, step = np.array(self._stamps) / 1000, 1 / rate if rate > 0 else 0
        for number in range(1, len(times)):
            if not self._stamps[number]:  # an AVI's last frames have no stamp
                times[number] = times[number - 1] + step
        reached = max(len(times), np.ptp(times) * rate + 1 if len(times) else 0)
        self.is_whole = reached > stated - 1.5 and not _ends_early(path)
        kept = len(times) - (not self.is_whole)  # the last may be only part of a picture
        self.times = times[:kept] - times[:1].sum()
        self.keys = [n for n in range(0, kept, _SEEK_EVERY) if n == 0 or self._stamps[n]]
        self.warnings = unplaced_gaps(self.times, delay=self._stamps[1:].count(0))
        self.warnings += () if self.has_counts or self.codec == "gif" else (_DARK,)

    def decoded(self, key: int) -> Iterator[tuple[int, NDArray]]:
        capture = self._open()
        if key and not self._seek(capture, key):
            capture = self._open()
            for _ in range(key):
                capture.grab()
        for number in range(key, len(self.times)):
            found, frame = capture.read()
            if not found or capture.get(cv2.CAP_PROP_POS_MSEC) != self._stamps[number]:
                return
            yield number, frame

    def picture(self, frame: NDArray) -> Rgb:
        if self.has_counts:
            return np.dstack(3 * [np.round(frame / 257).astype(np.uint8)])
        return np.asarray(cv2.cvtColor(frame, cv2.COLOR_BGR2RGB), np.uint8)

    def counts(self, frame: NDArray) -> NDArray:
        return frame

    def _open(self) -> cv2.VideoCapture:
        """Never call its `release`, which frees the file without Python's lock, and crashes."""
        options = [cv2.CAP_PROP_CONVERT_RGB, 0] if self.has_counts else []
        file: Any = BorrowedFile(self._path)
        capture = cv2.VideoCapture(file, cv2.CAP_FFMPEG, options)
        if not capture.isOpened():
            cause = "It is damaged, or its video codec is not known."
            raise Unsupported(None, cause, "Save it as H.264 in an .mp4.")
        capture.set(cv2.CAP_PROP_ORIENTATION_AUTO, 0)
        return capture

    def _seek(self, capture: cv2.VideoCapture, key: int) -> bool:
        """Whether it now stands before `key`. OpenCV seeks by the nominal rate, and may miss."""
        wanted = self._stamps[key - 1]
        capture.set(cv2.CAP_PROP_POS_MSEC, self._stamps[key - _SEEK_EVERY // 2] - self._stamps[0])
        while capture.grab():
            if (stamp := capture.get(cv2.CAP_PROP_POS_MSEC)) >= wanted:
                return stamp == wanted
        return False


def _ends_early(path: Path) -> bool:
    """Whether an AVI's or MP4's outermost parts state more bytes than there are."""
    offset, size = 0, path.stat().st_size
    with path.open("rb") as file:
        while offset + 16 <= size:
            head = read_at(file, offset, 16)
            if head.startswith(b"RIFF"):
                length = 8 + int.from_bytes(head[4:8], "little")
            elif head[4:8].isalpha():
                length = int.from_bytes(head[8:] if head.startswith(b"\0\0\0\1") else head[:4])
            else:
                break
            offset += max(length, 8) if length else size - offset
    return offset > size


def _letters(capture: cv2.VideoCapture, code: int) -> bytes:
    return (int(capture.get(code)) % 2**32).to_bytes(4, "little")
