"""A video through PyAV, which lists the frames without decoding them."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from pathlib import Path
from threading import local

import av
import numpy as np
from av.container import InputContainer
from av.video.reformatter import Interpolation, VideoReformatter
from numpy.typing import NDArray

from thermovision.core.arrays import Floats, Rgb
from thermovision.core.progress import Progress
from thermovision.readers.cameras.video.player import BorrowedFile, Clip, unplaced_gaps
from thermovision.readers.faults import Damaged, Unsupported, check_count, check_shape

_THREAD = local()
_DEEP_GREY = re.compile(r"gray(9|1\d)[lb]e")


class PyAvClip(Clip):
    def __init__(self, path: Path, container: str, progress: Progress) -> None:
        self._path, self._container = path, container
        with self._open() as file:
            if not file.streams.video:
                raise Damaged("it holds no video")
            stream = file.streams.video[0]
            codec = stream.codec_context
            if codec is None:
                remedy = "Save it as H.264 in an .mp4."
                raise Unsupported(None, "Its video codec is not known.", remedy)
            self.shape, self.codec = check_shape(stream.height, stream.width), codec.name
            self.has_counts = _DEEP_GREY.fullmatch(codec.pix_fmt or "") is not None
            self.has_words = (codec.name, codec.pix_fmt) == ("rawvideo", "rgb555le")
            delay = codec.reorder_depth if container == "avi" else 0
            # These decoded frames carry no true stamp, so they are counted from the first.
            self._is_counted = container == "gif" or delay > 0
            is_key, self.is_whole = self._packets(file, progress)
            tick = float(stream.time_base or 0)
        self._stamps = sorted(is_key)  # in the stream's ticks
        keys = (i for i, stamp in enumerate(self._stamps) if is_key[stamp] or i == 0)
        self.keys = [0] if self._is_counted else list(keys)
        self.times = tick * _shown(np.array(self._stamps, float), delay)
        self.warnings = unplaced_gaps(self.times, delay)

    def decoded(self, key: int) -> Iterator[tuple[int, av.VideoFrame]]:
        with self._open() as file:
            stream, stamps = file.streams.video[0], self._stamps
            if key:
                file.seek(stamps[key], stream=stream)
            number = -1
            for packet in file.demux(stream):
                if packet.pts is None:
                    packet.pts = packet.dts
                try:
                    frames = packet.decode()
                except av.FFmpegError:
                    if self._is_counted:  # the count is lost
                        return
                    continue
                for frame in frames:
                    assert isinstance(frame, av.VideoFrame)
                    stamp = frame.pts or 0
                    number = number + 1 if self._is_counted else bisect_right(stamps, stamp) - 1
                    if not frame.is_corrupt and (self._is_counted or stamps[number] == stamp):
                        yield number, frame

    def picture(self, frame: av.VideoFrame) -> Rgb:
        if not hasattr(_THREAD, "converter"):  # slow to set up, and not to be shared by threads
            _THREAD.converter = VideoReformatter()
        # FFmpeg's quick way makes every colour a level too dark, which would be a bias in kelvin.
        exact = Interpolation.BILINEAR | Interpolation.ACCURATE_RND | Interpolation.FULL_CHR_H_INT
        rgb = _THREAD.converter.reformat(frame, format="rgb24", interpolation=exact, threads=1)
        return np.ascontiguousarray(rgb.to_ndarray())

    def counts(self, frame: av.VideoFrame) -> NDArray:
        plane = frame.planes[0]
        words = np.frombuffer(memoryview(plane), ">u2" if frame.format.is_big_endian else "<u2")
        rows = words.reshape(frame.height, -1)[:, : frame.width]
        return rows[::-1] if plane.line_size < 0 else rows

    def _open(self) -> InputContainer:
        # Naming the container keeps FFmpeg from following a playlist that poses as a video.
        file = BorrowedFile(self._path)
        return av.open(file, "r", self._container, metadata_errors="ignore", buffer_size=2**17)

    def _packets(self, file: InputContainer, progress: Progress) -> tuple[dict[int, bool], bool]:
        """Whether each stamp's frame is a key frame, and whether the video is whole."""
        stream, size = file.streams.video[0], self._path.stat().st_size
        is_key, is_whole, seen = {}, True, 0
        try:
            for packet in file.demux(stream):
                stamp = packet.dts if self._is_counted or packet.pts is None else packet.pts
                if stamp is None or not packet.size:
                    continue
                seen += 1
                progress.update(min((packet.pos or 0) / size, 1))
                check_count(seen)
                if packet.is_corrupt:
                    is_whole = False
                elif not packet.is_discard:
                    is_key[stamp] = packet.is_keyframe
        except av.FFmpegError:
            is_whole = False
        # An AVI counts the frames that it skips, too.
        reached = max(is_key, default=0) + 1 if self._container == "avi" else seen
        return is_key, is_whole and reached >= stream.frames


def _shown(stamps: Floats, delay: int) -> Floats:
    """When each frame is shown, from 0, if it leaves the decoder `delay` stamps after it came."""
    if delay and len(stamps) > delay + 1:
        last = stamps[-1] + np.median(np.diff(stamps)) * np.arange(1, delay + 1)
        stamps = np.concatenate([stamps[delay:], last])
    return stamps - stamps[:1].sum()
