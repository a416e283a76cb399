"""Video and GIF, with each frame's own time: false colours, or the counts of 16-bit grey.

PyAV decodes them. The standalone application may not hold PyAV, and takes OpenCV's decoder.
"""

from importlib.util import find_spec
from pathlib import Path
from typing import BinaryIO

from numpy.typing import NDArray

from thermovision.core.arrays import Rgb
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.progress import Progress
from thermovision.readers.cameras.grids import grid_frames
from thermovision.readers.cameras.video.player import Clip, Player
from thermovision.readers.contract import Reader, Recording
from thermovision.readers.faults import CUT_OFF, unverified
from thermovision.readers.settings import CameraSettings

_SIGNATURES = (  # offset, bytes, FFmpeg's name of the container
    (0, (b"GIF87a", b"GIF89a"), "gif"),
    (0, (b"\x30\x26\xb2\x75\x8e\x66\xcf\x11",), "asf"),
    (0, (b"\x1a\x45\xdf\xa3",), "matroska"),
    (4, (b"ftyp", b"moov", b"mdat\0", b"wide\0", b"free\0"), "mov"),
    (8, (b"AVI ",), "avi"),
)
_LOSSLESS = ("ffv1", "rawvideo", "png", "ffvhuff", "jpegls", "tiff")


def _container(file: BinaryIO) -> str | None:
    head = file.read(16)
    return next((name for at, marks, name in _SIGNATURES if head.startswith(marks, at)), None)


def _open_clip(path: Path, container: str, progress: Progress) -> Clip:
    if find_spec("av"):
        from thermovision.readers.cameras.video.pyav import PyAvClip

        return PyAvClip(path, container, progress)
    from thermovision.readers.cameras.video.opencv import OpenCvClip

    return OpenCvClip(path, progress)


def _read(path: Path, settings: CameraSettings, progress: Progress) -> Recording:
    with path.open("rb") as file:
        container = _container(file) or ""
    clip = _open_clip(path, container, progress)
    count, shared = len(clip.times), Player(clip)

    def player() -> Player:
        # A folder may hold thousands of one-frame GIFs, which must not each keep their frame.
        return shared if count > 1 else Player(clip)

    def picture(index: int) -> Rgb:
        return clip.picture(player().frame(index))

    def counts(index: int) -> NDArray:
        return clip.counts(player().frame(index))

    warnings = list(clip.warnings)
    if not clip.is_whole:
        warnings.append(Diagnostic(f"It is cut off or damaged. {count} frames were kept.", CUT_OFF))
    is_deep = clip.has_counts or (clip.has_words and settings.kelvin_per_count)
    has_counts = is_deep and not settings.has_scale
    if has_counts and clip.codec not in _LOSSLESS:
        text = f"Its codec, {clip.codec}, may have changed the counts. Check one temperature."
        warnings.append(unverified(text))
    return Recording(
        shape=clip.shape,
        count=count,
        frame=grid_frames(counts, settings) if has_counts else None,
        picture=picture,
        times=clip.times,
        time_source="the video's own frame times",
        info={"Codec": clip.codec},
        warnings=tuple(warnings),
    )


VIDEO = Reader("Video (MP4, MOV, AVI, WMV, MKV, GIF)", lambda f: _container(f) is not None, _read)
