"""Pictures to an .mp4, each shown at its own time."""

from collections.abc import Iterator
from fractions import Fraction
from importlib.util import find_spec
from itertools import chain
from pathlib import Path

import cv2
import numpy as np

from thermovision.core.arrays import Floats, Rgb
from thermovision.core.errors import InputError

_TICK = Fraction(1, 10_000)  # s, of a video's clock
_FASTEST = 240  # frames a second, where the rate is fixed


def write_mp4(path: Path, pictures: Iterator[Rgb], moments: Floats) -> None:
    """`pictures` have even sides, and `moments` are in s from the first.

    The coding is H.264. The standalone application lacks that encoder, and writes MPEG-4 part 2.
    """
    first = next(pictures)
    usual = float(np.median(np.diff(moments))) if len(moments) > 1 else 1.0
    rate = max(Fraction(1 / usual).limit_denominator(1000), Fraction(1, 1000))
    write = _by_pyav if find_spec("av") else _by_opencv
    write(path, first.shape, zip(chain([first], pictures), moments, strict=True), rate)


def _by_pyav(
    path: Path, shape: tuple[int, ...], timed: Iterator[tuple[Rgb, float]], rate: Fraction
) -> None:
    import av

    with av.open(str(path.absolute()), "w", format="mp4") as container:
        options = {"crf": "16", "preset": "veryfast", "bf": "0"}
        stream = container.add_stream("h264", min(rate, 1 / _TICK), options)
        stream.height, stream.width = shape[:2]
        stream.pix_fmt = "yuv420p"
        stream.time_base = stream.codec_context.time_base = _TICK
        tick = -1
        for picture, moment in timed:
            frame = av.VideoFrame.from_ndarray(picture, format="rgb24")
            tick = max(tick + 1, round(moment / _TICK))
            frame.pts, frame.time_base = tick, _TICK
            container.mux(stream.encode(frame))
        container.mux(stream.encode())


def _by_opencv(
    path: Path, shape: tuple[int, ...], timed: Iterator[tuple[Rgb, float]], rate: Fraction
) -> None:
    """Its rate is fixed, so a picture is repeated through a pause."""
    per_second = min(float(rate), _FASTEST)
    coding = cv2.VideoWriter.fourcc(*"mp4v")
    writer = cv2.VideoWriter(str(path.absolute()), cv2.CAP_FFMPEG, coding, per_second, shape[1::-1])
    if not writer.isOpened():
        raise InputError(None, "The video cannot be written.", "Choose another name or folder.")
    try:
        written, shown = 0, None
        for picture, moment in timed:
            while shown is not None and written < round(moment * per_second):
                writer.write(shown)
                written += 1
            shown = cv2.cvtColor(picture, cv2.COLOR_RGB2BGR)
        if shown is not None:
            writer.write(shown)
    finally:
        writer.release()
