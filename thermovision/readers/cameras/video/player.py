"""Any frame of a video, from a decoder that can only go forward from a key frame."""

import io
from abc import ABC, abstractmethod
from bisect import bisect_right
from collections.abc import Iterator
from pathlib import Path
from threading import Lock
from typing import Any

import numpy as np
from numpy.typing import NDArray

from thermovision.core.arrays import Floats, Rgb
from thermovision.core.diagnostics import Diagnostic
from thermovision.readers.faults import Damaged

_KEPT_BYTES = 64 * 2**20  # of decoded frames, for threads that ask slightly out of order
_KEPT_FRAMES = 128
_KEYS_TRIED = 3  # with intra refresh, a picture is whole only some frames after its key frame


class Clip(ABC):
    """One video, as a library has indexed it. A frame is whatever that library decodes."""

    shape: tuple[int, int]
    codec: str
    times: Floats  # s, in the order shown
    keys: list[int]  # the frames at which decoding can start
    is_whole: bool
    has_counts: bool  # grey of more than 8 bits
    has_words = False  # raw 16-bit pixels, which an AVI calls colours even if they are counts
    warnings: tuple[str, ...] = ()

    @abstractmethod
    def decoded(self, key: int) -> Iterator[tuple[int, Any]]:
        """The frames from a key frame on, each with its number. Damaged ones are skipped."""

    @abstractmethod
    def picture(self, frame: Any) -> Rgb: ...

    @abstractmethod
    def counts(self, frame: Any) -> NDArray: ...


def unplaced_gaps(times: Floats, delay: int) -> tuple[Diagnostic, ...]:
    """A warning if an AVI lacks frames, and shows each `delay` frames after it is stored."""
    steps = np.diff(times)
    if not delay or np.allclose(steps, steps[:1], rtol=0.1):
        return ()
    text = (
        "It lacks some frames, and an AVI of this kind does not say exactly which. Each gap may "
        f"lie up to {delay} frame{'s' * (delay > 1)} later."
    )
    return (Diagnostic(text, "frame_times"),)


class Player:
    """One decoder for all threads. It keeps its last frames, and seeks only if that is quicker."""

    def __init__(self, clip: Clip) -> None:
        self._clip = clip
        self._room = max(2, min(_KEPT_FRAMES, _KEPT_BYTES // (3 * clip.shape[0] * clip.shape[1])))
        self._lock = Lock()
        self._kept: dict[int, Any] = {}
        self._frames: Iterator[tuple[int, Any]] | None = None
        self._next = 0

    def frame(self, number: int) -> Any:
        frame = self._kept.get(number)
        if frame is not None:
            return frame
        with self._lock:
            keys = self._clip.keys
            place = bisect_right(keys, number)
            for tried, key in enumerate(reversed(keys[max(place - _KEYS_TRIED, 0) : place])):
                if number not in self._kept:
                    self._decode(number, key, afresh=tried > 0)
            if number not in self._kept:
                raise Damaged(f"frame {number} cannot be decoded")
            return self._kept[number]

    def _decode(self, number: int, key: int, afresh: bool) -> None:
        is_near = self._next <= number and key <= self._next + self._room // 2
        if afresh or self._frames is None or not is_near:
            self._frames, self._next = self._clip.decoded(key), key
        for found, frame in self._frames:
            self._kept[found], self._next = frame, found + 1
            if len(self._kept) > self._room:
                del self._kept[next(iter(self._kept))]
            if found >= number:
                break
        if self._next >= len(self._clip.times) or self._next <= number:
            self._frames = None


class BorrowedFile(io.BufferedIOBase):
    """A file that is open only during each read, so that Windows lets its folder be renamed."""

    def __init__(self, path: Path) -> None:
        self._path, self._position, self.size = path, 0, path.stat().st_size

    def read(self, size: int | None = -1) -> bytes:
        try:
            with self._path.open("rb", buffering=0) as file:
                file.seek(self._position)
                data = file.read(-1 if size is None else size)
        except (OSError, OverflowError):  # no error may pass through the decoder, which then ends
            return b""
        self._position += len(data)
        return data

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        origins = {io.SEEK_SET: 0, io.SEEK_CUR: self._position, io.SEEK_END: self.size}
        if whence not in origins or not 0 <= origins[whence] + offset < 2**62:
            return -1
        self._position = origins[whence] + offset
        return self._position

    def tell(self) -> int:
        return self._position

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True
