"""From files and folders to the files of one sequence, in order, without the strays."""

import os
import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from pathlib import Path

from thermovision.core.diagnostics import Diagnostic
from thermovision.core.errors import InputError, Question, naming
from thermovision.core.progress import Progress
from thermovision.readers.contract import Recording
from thermovision.readers.faults import (
    UNREADABLE_FRAME,
    Unsupported,
    check_count,
    check_shape,
    parsing,
)
from thermovision.readers.names import listed, natural_key, pattern
from thermovision.readers.registry import find_reader, readers
from thermovision.readers.settings import CameraSettings

Paths = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]
_NOT_THERMAL = re.compile(r"(?<![a-z])(dc|dsc|vis|visible|visual|vl|rgb|photo|foto|thumb)(?![a-z])")


@dataclass(frozen=True, eq=False)
class CameraFile:
    path: Path
    format: str
    recording: Recording


@dataclass(frozen=True, eq=False)
class Selection:
    source: Path  # the file or folder that messages name
    files: list[CameraFile]
    warnings: list[str]


def select_files(paths: Paths, settings: CameraSettings, progress: Progress) -> Selection:
    """Reads each file's header, and keeps the files that are the frames of one sequence."""
    given = [Path(paths)] if isinstance(paths, str | os.PathLike) else [*map(Path, paths)]
    if not given:
        raise InputError(None, "No file was given.", "Give a file, a folder or several files.")
    source = given[0] if len(given) == 1 else given[0].parent
    candidates = sorted({file for path in given for file in files_in(path)}, key=natural_key)
    with naming(source):
        check_count(len(candidates))
    opened, errors = [], []
    for done, path in enumerate(candidates):
        part = progress.part(done / len(candidates), (done + 1) / len(candidates))
        part.update(0)
        try:
            opened += _open(path, settings, part)
        except InputError as error:
            errors.append(error)
    files = _one_series(opened, by_name=any(map(Path.is_dir, given))) if opened else []
    # The photos beside a camera's unreadable thermographs are not the sequence.
    refusals = [error for error in errors if isinstance(error, Unsupported | Question)]
    if errors and len(refusals) >= len(files):
        raise (refusals or errors)[0]
    if not files:
        raise _nothing_to_read(source)
    with naming(source):
        check_count(sum(file.recording.count for file in files))
    return Selection(source, files, _left_out(candidates, files, errors))


def files_in(path: Path) -> list[Path]:
    """The file itself, or a folder's files but for the hidden ones."""
    with naming(path):
        if not path.is_dir():
            path.stat()
            return [path] if path.is_file() else []
        with os.scandir(path) as entries:
            return [path / e.name for e in entries if e.is_file() and not e.name.startswith(".")]


def _open(path: Path, settings: CameraSettings, progress: Progress) -> list[CameraFile]:
    with parsing(path):
        reader = find_reader(path)
        if reader is None:
            return []
        recording = reader.read(path, settings, progress)
        check_shape(*recording.shape)
        if recording.count < 1:
            raise ValueError("it has no whole frame")
        return [CameraFile(path, reader.name, recording)]


def _one_series(files: list[CameraFile], by_name: bool) -> list[CameraFile]:
    """Files of one format and size; a folder's pictures, which may be photos, of one name too."""
    alike = _likeliest(_grouped(files, lambda file: (file.format, file.recording.shape)))
    if alike[0].recording.frame or not by_name:
        return alike
    repeated = len({file.path.stem for file in alike}) < len(alike)
    groups = _grouped(alike, lambda file: pattern(file.path.name if repeated else file.path.stem))
    chosen = _likeliest(groups)
    return chosen if len(chosen) > max(1, len(alike) / 3) else alike


def _grouped(
    files: list[CameraFile], key: Callable[[CameraFile], Hashable]
) -> list[list[CameraFile]]:
    groups = defaultdict(list)
    for file in files:
        groups[key(file)].append(file)
    return list(groups.values())


def _likeliest(groups: list[list[CameraFile]]) -> list[CameraFile]:
    """Cameras save a photo or an export beside each frame, so the largest group need not be it."""
    sizes = [sum(file.recording.count for file in group) for group in groups]
    most = max(sizes)

    def merit(place: int) -> tuple[int, ...]:
        first, size = groups[place][0], sizes[place]
        rows, columns = first.recording.shape
        return (
            size >= most / 2,
            first.recording.radiometry is not None,
            len(groups[place]) > 1,  # and not the one file that they were converted to
            first.recording.frame is not None,
            not _NOT_THERMAL.search(first.path.stem.casefold()),
            size >= 0.8 * most,
            -rows * columns,
            size,
        )

    return groups[max(range(len(groups)), key=merit)]


def _left_out(
    candidates: list[Path], files: list[CameraFile], errors: list[InputError]
) -> list[str]:
    failed = {Path(error.source or ""): error for error in errors}
    kept = {file.path for file in files}
    strays = [path.name for path in candidates if path not in kept and path not in failed]
    warnings: list[str] = []
    if strays:
        # One of each kind comes first, so that a hundred photos do not hide a log.
        kinds = {pattern(name): name for name in reversed(strays)}
        strays = list(dict.fromkeys([*reversed(kinds.values()), *strays]))
        text = f"Left out, as not frames of this sequence: {listed(strays)}."
        warnings.append(Diagnostic(text, "stray_files", setting="camera.path"))
    if failed:
        names = [path.name for path in failed]
        text = f"Left out, as unreadable: {listed(names)}. {names[0]}: {errors[0].cause}"
        warnings.append(Diagnostic(text, UNREADABLE_FRAME))
    return warnings


def _nothing_to_read(source: Path) -> InputError:
    from thermovision.readers.logs.reading import is_log

    broken = "".join(f" The plugin {name} failed: {why}." for name, why in readers().broken.items())
    remedy = f"The formats that open are: {', '.join(readers().loaded)}.{broken}"
    if source.is_dir():
        return InputError(source, "No file directly in this folder is a thermograph.", remedy)
    if source.stat().st_size == 0:
        return InputError(source, "The file is empty.", "Copy it from the camera again.")
    if is_log(source):
        remedy = "Open it as a log (thermovision log FILE), or choose the camera's files."
        return InputError(source, "It is a table of readings, not a thermograph.", remedy)
    return InputError(source, "It is not a thermograph in a known format.", remedy)
