"""A sequence's frames as files: numbers (.npy, .tif, .csv) or pictures (.png, .mp4).

Frames are written as they are read, so memory does not grow with the sequence.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain
from pathlib import Path

import numpy as np

from thermovision.calibration.palettes import palette
from thermovision.core.arrays import Floats, Image, Rgb
from thermovision.core.errors import InputError
from thermovision.core.files import replacing
from thermovision.core.progress import SILENT, Progress
from thermovision.core.sequence import Sequence
from thermovision.readers.names import listed
from thermovision.readers.timeline import UNTIMED
from thermovision.report.painting import Painter

_TICK = Fraction(1, 10_000)  # s, of a video's clock
_UNTIMED_RATE = 10.0  # frames a second


@dataclass(frozen=True)
class Look:
    """How pictures are painted."""

    palette: str | Path = "iron"
    limits: tuple[float, float] | None = None  # °C; the coldest and hottest pixel if None
    speed: float = 1.0  # of a video, against real time

    def __post_init__(self) -> None:
        if self.limits and not -np.inf < self.limits[0] < self.limits[1] < np.inf:
            remedy = "Give the low temperature first, then a higher one (--range LOW HIGH)."
            raise InputError(None, "The range of the colours does not rise.", remedy)


@dataclass(frozen=True, eq=False)
class _Job:
    frames: Iterator[Image]
    shape: tuple[int, int, int]
    times: Floats | None


_PLAIN = Look()


def write_frames(
    sequence: Sequence,
    path: Path,
    frame: int | None = None,
    look: Look = _PLAIN,
    progress: Progress = SILENT,
) -> tuple[str, ...]:
    """Writes every frame, or the one given, in the format of `path`'s suffix. Returns warnings."""
    suffix = check_output(path)
    if path.exists() and any(path.samefile(file) for file in sequence.files):
        raise InputError(path, "It is one of the sequence's own files.", "Choose another name.")
    if frame is not None and frame not in range(len(sequence)):
        remedy = f"Choose a frame (--frame N) from 0 to {len(sequence) - 1}."
        raise InputError(sequence.path, f"There is no frame {frame}.", remedy)
    warnings = []
    if frame is None and suffix == ".png" and len(sequence) > 1:
        frame = 0
        warnings.append("A PNG holds one frame, so it has the first. Choose another with --frame.")
    chosen = range(len(sequence)) if frame is None else range(frame, frame + 1)
    times = None if sequence.time_source == UNTIMED else sequence.times[chosen]
    with replacing(path) as draft:
        if suffix in _PICTURES and look.limits is None:
            limits = _extremes(_frames(sequence, chosen, [], progress.part(0, 0.3)))
            look, progress = Look(look.palette, limits, look.speed), progress.part(0.3, 1)
        frames = _frames(sequence, chosen, warnings, progress)
        job = _Job(frames, (len(chosen), *sequence.shape), times)
        if suffix in _PICTURES:
            _PICTURES[suffix](draft, _painted(job, look, len(sequence) > 1), _moments(job, look))
        else:
            _NUMBERS[suffix](draft, job)
        for _ in frames:  # lets them finish, and so add their warnings
            pass
    return tuple(warnings)


def check_output(path: Path) -> str:
    """The suffix of `path`, if frames can be written in that format."""
    suffix = path.suffix.lower()
    if suffix not in SUFFIXES:
        remedy = f"End its name with one of: {', '.join(SUFFIXES)}."
        raise InputError(path, "Frames cannot be written in this format.", remedy)
    return suffix


def _frames(
    sequence: Sequence, chosen: range, warnings: list[str], progress: Progress
) -> Iterator[Image]:
    """Adds to `warnings`, at the end, what a file of bare temperatures cannot show."""
    blank: dict[str, list[str]] = {}  # by the reason
    clipped = []
    for done, index in enumerate(chosen):
        progress.update(done / len(chosen))
        frame = sequence.frame(index)
        if np.isnan(frame.temperature).all():
            blank.setdefault(frame.fault, []).append(str(index))
        if frame.clipped is not None and frame.clipped.any():
            clipped.append(str(index))
        yield frame.temperature
    for fault, some in blank.items():
        lead = f"{fault} This leaves" if fault else "Damaged or blank, and so"
        warnings.append(f"{lead} unknown throughout: frame {listed(some)}.")
    if clipped:
        warnings.append(
            f"Some pixels are at an end of the scale or the camera's range, and may really be "
            f"beyond it: frame {listed(clipped)}."
        )


def _write_npy(path: Path, job: _Job) -> None:
    with path.open("wb") as file:
        header = {"descr": "<f4", "fortran_order": False, "shape": job.shape}
        np.lib.format.write_array_header_1_0(file, header)
        for frame in job.frames:
            file.write(np.ascontiguousarray(frame, "<f4").data)


def _write_tiff(path: Path, job: _Job) -> None:
    import tifffile

    times = {} if job.times is None else {"times": job.times.tolist()}
    tifffile.imwrite(
        path,
        job.frames,
        shape=job.shape,
        dtype=np.float32,
        photometric="minisblack",
        bigtiff=4 * np.prod(job.shape, dtype=float) > 2**31,
        metadata={"unit": "°C", **times},
    )


def _write_csv(path: Path, job: _Job) -> None:
    """One frame is a bare grid. Each of several has a comment line above it."""
    row = ",".join(job.shape[2] * ["%.3f"]) + "\n"
    with path.open("w", encoding="utf-8", newline="") as file:
        for index, frame in enumerate(job.frames):
            if job.shape[0] > 1:
                time = "" if job.times is None else f", time {job.times[index]:.10g} s"
                file.write(f"# frame {index}{time}, °C\n")
            file.writelines(row % tuple(values) for values in frame.tolist())


def _extremes(frames: Iterator[Image]) -> tuple[float, float]:
    low, high = np.nan, np.nan
    for frame in frames:
        low = np.fmin(low, np.fmin.reduce(frame, axis=None))
        high = np.fmax(high, np.fmax.reduce(frame, axis=None))
    return (float(low), float(high)) if low < high else (np.nan_to_num(low), np.nan_to_num(low) + 1)


def _painted(job: _Job, look: Look, captioned: bool) -> Iterator[Rgb]:
    assert look.limits
    painter = Painter(job.shape[1:], palette(look.palette), look.limits)
    for index, frame in enumerate(job.frames):
        caption = f"{job.times[index]:.2f} s" if captioned and job.times is not None else ""
        yield painter.paint(frame, caption)


def _moments(job: _Job, look: Look) -> Floats:
    """When a video shows each frame."""
    if job.times is None:
        return np.arange(job.shape[0], dtype=float) / (_UNTIMED_RATE * look.speed)
    return (job.times - job.times[0]) / look.speed


def _write_png(path: Path, pictures: Iterator[Rgb], moments: Floats) -> None:
    import imageio.v3

    imageio.v3.imwrite(path, next(pictures), plugin="pillow")


def _write_mp4(path: Path, pictures: Iterator[Rgb], moments: Floats) -> None:
    import av

    first = next(pictures)
    usual = float(np.median(np.diff(moments))) if len(moments) > 1 else 1.0
    rate = max(Fraction(1 / usual).limit_denominator(1000), Fraction(1, 1000))
    with av.open(str(path.absolute()), "w", format="mp4") as container:
        options = {"crf": "16", "preset": "veryfast", "bf": "0"}
        stream = container.add_stream("h264", min(rate, 1 / _TICK), options)
        stream.height, stream.width = first.shape[:2]
        stream.pix_fmt = "yuv420p"
        stream.time_base = stream.codec_context.time_base = _TICK
        tick = -1
        for picture, moment in zip(chain([first], pictures), moments, strict=True):
            frame = av.VideoFrame.from_ndarray(picture, format="rgb24")
            tick = max(tick + 1, round(moment / _TICK))
            frame.pts, frame.time_base = tick, _TICK
            container.mux(stream.encode(frame))
        container.mux(stream.encode())


_NUMBERS: dict[str, Callable[[Path, _Job], None]] = {
    ".npy": _write_npy,
    ".tif": _write_tiff,
    ".tiff": _write_tiff,
    ".csv": _write_csv,
}
_PICTURES = {".png": _write_png, ".mp4": _write_mp4}
SUFFIXES = (*_NUMBERS, *_PICTURES)
