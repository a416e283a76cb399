"""A sequence's frames as files: numbers (.npy, .tif, .csv), a figure or a video.

Frames are written as they are read, so memory does not grow with the sequence.
"""

import math
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from thermovision.core.arrays import Floats, Image, Rgb
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.errors import InputError
from thermovision.core.files import replacing
from thermovision.core.picture import Picture
from thermovision.core.progress import SILENT, Progress
from thermovision.core.sequence import Frame, Sequence
from thermovision.readers.names import listed
from thermovision.readers.timeline import UNTIMED
from thermovision.report.plots import FORMATS, FigureStyle, draw, save_plots, to_pixels
from thermovision.report.thermographs import FramePictures
from thermovision.report.video import write_mp4

_UNTIMED_RATE = 10.0  # frames a second
_VIDEO_RATES = (24.0, 60.0)  # pictures a second that every player shows evenly
_MOST_REPEATS = 12  # of one frame in a video: more would only make the file slow to write
_MOST_IN_STRIP = 48
_LARGEST_VIDEO = 4096  # pixels on a side


@dataclass(frozen=True, eq=False)
class _Job:
    frames: Iterator[Image]
    shape: tuple[int, int, int]
    times: Floats | None


def write_frames(
    view: FramePictures,
    path: Path,
    frames: Collection[int] = (),
    style: FigureStyle | None = None,
    speed: float = 1.0,
    progress: Progress = SILENT,
) -> tuple[str, ...]:
    """Writes these frames, or else all, in the format of `path`'s suffix. Returns warnings.

    Several frames in a figure are a strip on one scale. A video is `speed` times as fast as real
    time. Numbers are the recorded temperatures in °C, whatever the view shows.
    """
    suffix, sequence, style = check_output(path), view.sequence, style or FigureStyle()
    check_not_input(sequence, path)
    warnings: list[str] = []
    if not frames and suffix in FORMATS and len(sequence) > 1:
        text = "No frame was chosen (--frame N), so the figure has the first."
        frames, warnings = [0], [Diagnostic(text, "first_frame_only", "note")]
    chosen = _checked(sequence, frames) or list(range(len(sequence)))
    if suffix in FORMATS:
        warnings += save_plots([strip(view, chosen, progress)], path, style)
        return (*warnings, *_Faults(sequence).of_all(chosen))
    faults = _Faults(sequence)
    with replacing(path) as draft:
        if suffix == ".mp4":
            shown, moments = video_frames(sequence, sorted(set(chosen)), speed)
            view = view.spanning(np.unique(shown).tolist(), progress.part(0, 0.1))
            pixels = _video_pictures(view, shown, style, faults, progress.part(0.1, 1))
            write_mp4(draft, pixels, moments)
        else:
            times = None if sequence.time_source == UNTIMED else sequence.times[chosen]
            images = _temperatures(chosen, faults, progress)
            _NUMBERS[suffix](draft, _Job(images, (len(chosen), *sequence.shape), times))
    return tuple(faults.warnings())


def check_output(path: Path) -> str:
    """The suffix of `path`, if frames can be written in that format."""
    suffix = path.suffix.lower()
    if suffix not in SUFFIXES:
        remedy = f"End its name with one of: {', '.join(SUFFIXES)}."
        raise InputError(path, "Frames cannot be written in this format.", remedy)
    return suffix


def check_not_input(sequence: Sequence, path: Path) -> None:
    if path.exists() and any(path.samefile(file) for file in sequence.files):
        raise InputError(path, "It is one of the sequence's own files.", "Choose another name.")


def strip(view: FramePictures, frames: Collection[int], progress: Progress) -> list[Picture]:
    """These frames as pictures on one colour scale."""
    if len(_checked(view.sequence, frames)) > _MOST_IN_STRIP:
        raise InputError(None, f"A strip holds {_MOST_IN_STRIP} frames at most.", "Choose fewer.")
    return list(map(view.spanning(frames, progress).picture, frames))


def video_frames(sequence: Sequence, frames: list[int], speed: float) -> tuple[np.ndarray, Floats]:
    """The frame that each picture of a video shows, and its time in s: these are evenly spaced.

    The rate is a whole multiple or fraction of the frames' own, so that none is held longer than
    its neighbours unless it really lasted longer.
    """
    is_timed = sequence.time_source != UNTIMED
    times = (sequence.times[frames] if is_timed else np.array(frames) / _UNTIMED_RATE) / speed
    times -= times[0]
    usual = float(np.median(np.diff(times))) if len(times) > 1 else 1.0
    usual = max(usual, times[-1] / (4 * len(times)))  # a burst must not set the pace of a long wait
    slowest, fastest = _VIDEO_RATES
    repeats = min(math.ceil(usual * slowest - 1e-6), _MOST_REPEATS)
    step = usual / max(repeats, 1) * math.ceil(1 / (usual * fastest) - 1e-3)
    moments = step * np.arange(max(round((times[-1] + usual) / step), 1))
    return np.array(frames)[np.searchsorted(times, moments + min(step, usual) / 2) - 1], moments


def _checked(sequence: Sequence, frames: Collection[int]) -> list[int]:
    for index in frames:
        if index not in range(len(sequence)):
            remedy = f"Choose a frame (--frame N) from 0 to {len(sequence) - 1}."
            raise InputError(sequence.path, f"There is no frame {index}.", remedy)
    return list(frames)


class _Faults:
    """Reads frames, and notes what a file of bare temperatures cannot show."""

    def __init__(self, sequence: Sequence) -> None:
        self._sequence = sequence
        self._blank: dict[str, list[str]] = {}  # by the reason
        self._clipped: list[str] = []

    def read(self, index: int) -> Frame:
        frame = self._sequence.frame(index)
        if np.isnan(frame.temperature).all():
            self._blank.setdefault(frame.fault, []).append(str(index))
        if frame.clipped is not None and frame.clipped.any():
            self._clipped.append(str(index))
        return frame

    def of_all(self, frames: Collection[int]) -> Iterator[Diagnostic]:
        for index in frames:
            self.read(index)
        return self.warnings()

    def warnings(self) -> Iterator[Diagnostic]:
        for fault, some in self._blank.items():
            lead = f"{fault} This leaves" if fault else "Damaged or blank, and so"
            yield Diagnostic(f"{lead} unknown throughout: frame {listed(some)}.", "blank_frames")
        if self._clipped:
            text = (
                "Some pixels are at an end of the scale or the camera's range, and may really be "
                f"beyond it: frame {listed(self._clipped)}."
            )
            yield Diagnostic(text, "clipped")


def _temperatures(frames: list[int], faults: _Faults, progress: Progress) -> Iterator[Image]:
    for done, index in enumerate(frames):
        progress.update(done / len(frames))
        yield faults.read(index).temperature


def _video_pictures(
    view: FramePictures, shown: np.ndarray, style: FigureStyle, faults: _Faults, progress: Progress
) -> Iterator[Rgb]:
    """All of one size with even sides, which leaves room for a key that only some frames need."""
    first = draw([view.picture(int(shown[0]))], style)
    spare = 0 if style.height else 1.2 * style.font_size
    size = np.array([first.height + spare, first.width]) * style.dpi / 72
    if size.max() > _LARGEST_VIDEO:
        cause = f"A video can have {_LARGEST_VIDEO} pixels on a side at most."
        raise InputError(None, cause, "Lower its resolution or its size.")
    rows, columns = 2 * np.ceil(size / 2).astype(int)
    for done, index in enumerate(shown.tolist()):
        progress.update(done / len(shown))
        if not done or index != shown[done - 1]:
            picture = view.picture(index, view.frames.corrected(faults.read(index)))
            drawn = to_pixels(draw([picture], style), style.dpi)[:rows, :columns]
            pixels = np.full((rows, columns, 3), 255, np.uint8)
            pixels[: drawn.shape[0], : drawn.shape[1]] = drawn
        yield pixels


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


_NUMBERS: dict[str, Callable[[Path, _Job], None]] = {
    ".npy": _write_npy,
    ".tif": _write_tiff,
    ".tiff": _write_tiff,
    ".csv": _write_csv,
}
NUMBER_SUFFIXES = tuple(_NUMBERS)
SUFFIXES = (*NUMBER_SUFFIXES, *FORMATS, ".mp4")
