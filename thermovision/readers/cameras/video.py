"""Video and GIF, with each frame's own time."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from threading import Lock, local
from typing import TYPE_CHECKING, BinaryIO

import numpy as np

from thermovision.core.arrays import Rgb
from thermovision.core.progress import Progress
from thermovision.readers.contract import Reader, Recording
from thermovision.readers.faults import Damaged, Unsupported, check_count, check_shape
from thermovision.readers.settings import CameraSettings

if TYPE_CHECKING:
    from av import VideoFrame
    from av.container import InputContainer

_SIGNATURES = (  # offset, bytes, FFmpeg's name of the container
    (0, (b"GIF87a", b"GIF89a"), "gif"),
    (0, (b"\x30\x26\xb2\x75\x8e\x66\xcf\x11",), "asf"),
    (0, (b"\x1a\x45\xdf\xa3",), "matroska"),
    (4, (b"ftyp", b"moov", b"mdat\0", b"wide\0", b"free\0"), "mov"),
    (8, (b"AVI ",), "avi"),
)
_KEPT_BYTES = 64 * 2**20  # of decoded frames, for threads that ask slightly out of order
_KEPT_FRAMES = 128
_THREAD = local()


@dataclass(frozen=True)
class _Index:
    path: Path
    container: str
    shape: tuple[int, int]
    stamps: list[int]  # in the stream's ticks, in the order shown
    keys: list[int]  # the frames at which decoding can start
    counted: bool  # decoded frames carry no true stamp, so they are counted from the first


def _container(file: BinaryIO) -> str | None:
    head = file.read(16)
    return next((name for at, marks, name in _SIGNATURES if head.startswith(marks, at)), None)


def _open(path: Path, container: str) -> "InputContainer":
    import av

    # Naming the container keeps FFmpeg from following a playlist that poses as a video.
    return av.open(str(path.absolute()), "r", format=container, metadata_errors="ignore")


def _read(path: Path, settings: CameraSettings, progress: Progress) -> Recording:
    with path.open("rb") as file:
        kind = _container(file) or ""
    with _open(path, kind) as container:
        if not container.streams.video:
            raise Damaged("it holds no video")
        stream = container.streams.video[0]
        if stream.codec_context is None:
            raise Unsupported(None, "Its video codec is not known.", "Save it as H.264 in an .mp4.")
        shape = check_shape(stream.height, stream.width)
        counted = kind == "gif" or (kind == "avi" and bool(stream.has_b_frames))
        packets, whole = _packets(container, counted, progress)
        stamps = sorted(packets)
        keys = [0] if counted else [i for i, t in enumerate(stamps) if packets[t] or i == 0]
        times = (np.array(stamps, float) - min(stamps, default=0)) * float(stream.time_base or 0)
        info = {"Codec": stream.codec_context.name}
    index = _Index(path, kind, shape, stamps, keys, counted)
    cut = () if whole else (f"It is cut off or damaged. {len(stamps)} frames were kept.",)
    return Recording(
        shape=shape,
        count=len(stamps),
        # A folder may hold thousands of one-frame GIFs, which must not each keep their frame.
        picture=_Player(index).picture if len(stamps) > 1 else lambda i: _Player(index).picture(i),
        times=times,
        time_source="the video's own frame times",
        info=info,
        warnings=cut,
    )


def _packets(
    container: "InputContainer", counted: bool, progress: Progress
) -> tuple[dict[int, bool], bool]:
    """Whether each stamp's frame is a key frame, and whether the video is whole."""
    import av

    stream = container.streams.video[0]
    packets, whole, seen = {}, True, 0
    try:
        for packet in container.demux(stream):
            stamp = packet.dts if counted or packet.pts is None else packet.pts
            if stamp is None or not packet.size:
                continue
            seen += 1
            progress.update(min((packet.pos or 0) / (container.size or 1), 1))
            check_count(seen)
            if packet.is_corrupt:
                whole = False
            elif not packet.is_discard:
                packets[stamp] = packet.is_keyframe
    except av.FFmpegError:
        whole = False
    # An AVI counts the frames that it skips, too.
    reached = max(packets, default=0) + 1 if container.format.name == "avi" else seen
    return packets, whole and reached >= stream.frames


class _Player:
    """One decoder for all threads. It keeps its last frames, and seeks only if that is quicker."""

    def __init__(self, index: _Index) -> None:
        self._index = index
        self._room = max(2, min(_KEPT_FRAMES, _KEPT_BYTES // (3 * index.shape[0] * index.shape[1])))
        self._lock = Lock()
        self._kept: dict[int, VideoFrame] = {}
        self._frames: Iterator[tuple[int, VideoFrame]] | None = None
        self._next = 0

    def picture(self, number: int) -> Rgb:
        frame = self._kept.get(number)
        if frame is None:
            with self._lock:
                frame = self._kept.get(number) or self._decode(number)
        return _rgb(frame)

    def _decode(self, number: int) -> "VideoFrame":
        keys = self._index.keys
        key = keys[bisect_right(keys, number) - 1]
        if self._frames is None or number < self._next or key > self._next + self._room // 2:
            self._frames, self._next = _decoded(self._index, key), key
        for found, frame in self._frames:
            self._kept[found], self._next = frame, found + 1
            if len(self._kept) > self._room:
                del self._kept[next(iter(self._kept))]
            if found >= number:
                break
        if self._next >= len(self._index.stamps) or self._next <= number:
            self._frames = None  # which closes the file
        if number not in self._kept:
            raise Damaged(f"frame {number} cannot be decoded")
        return self._kept[number]


def _decoded(index: _Index, key: int) -> Iterator[tuple[int, "VideoFrame"]]:
    """The frames from a key frame on, each with its number. Damaged ones are skipped."""
    import av

    with _open(index.path, index.container) as container:
        stream = container.streams.video[0]
        if key:
            container.seek(index.stamps[key], stream=stream)
        number = -1
        for packet in container.demux(stream):
            if packet.pts is None:
                packet.pts = packet.dts
            try:
                frames = packet.decode()
            except av.FFmpegError:
                if index.counted:  # the count is lost
                    return
                continue
            for frame in frames:
                assert isinstance(frame, av.VideoFrame)
                stamp = frame.pts or 0
                number = number + 1 if index.counted else bisect_right(index.stamps, stamp) - 1
                if not frame.is_corrupt and (index.counted or index.stamps[number] == stamp):
                    yield number, frame


def _rgb(frame: "VideoFrame") -> Rgb:
    from av.video.reformatter import Interpolation, VideoReformatter

    if not hasattr(_THREAD, "converter"):  # slow to set up, and not to be shared between threads
        _THREAD.converter = VideoReformatter()
    # FFmpeg's quick way makes every colour a level too dark, which would be a bias in kelvin.
    exact = Interpolation.BILINEAR | Interpolation.ACCURATE_RND | Interpolation.FULL_CHR_H_INT
    converted = _THREAD.converter.reformat(frame, format="rgb24", interpolation=exact, threads=1)
    return np.ascontiguousarray(converted.to_ndarray())


VIDEO = Reader("Video (MP4, MOV, AVI, WMV, MKV, GIF)", lambda f: _container(f) is not None, _read)
