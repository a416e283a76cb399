"""Opening a file, a folder or several files as one sequence."""

import collections.abc
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from thermovision.calibration.radiometry import overlaid
from thermovision.core.arrays import Image, Rgb
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.errors import InputError, Question, naming
from thermovision.core.findings import Findings
from thermovision.core.progress import SILENT, Progress
from thermovision.core.radiometry import Radiometry
from thermovision.core.sequence import Sequence
from thermovision.readers.colours import Pictures, colour_sequence
from thermovision.readers.description import describe_frames
from thermovision.readers.faults import Damaged
from thermovision.readers.frames import FrameFiles, RadiometricSequence, probes
from thermovision.readers.names import listed
from thermovision.readers.plausibility import implausible_scene, unused_settings, unusual_settings
from thermovision.readers.registry import find_reader
from thermovision.readers.selection import Paths, Selection, files_in, select_files
from thermovision.readers.settings import CameraSettings, named
from thermovision.readers.timeline import Timeline, find_timeline, untimed

_DEFAULTS = CameraSettings.parse({})


def open_sequence(
    paths: Paths,
    settings: CameraSettings = _DEFAULTS,
    progress: Progress = SILENT,
    *,
    timed: bool = True,
) -> Sequence:
    """The frames in `paths`, which are decoded only when asked for.

    A file that holds both temperatures and a picture is read by its colours only if `settings`
    give a scale. Frames with no times are a `Question`, or are numbered if `timed` is false.
    """
    selection = select_files(paths, settings, progress.part(0, 0.6))
    with naming(selection.source):
        line, question = _timeline(selection, settings)
        # The scale is asked for first, since a preview needs no times.
        sequence = _assemble(selection, line, settings, progress.part(0.6, 1))
        if question and timed:
            raise question
    return sequence


def open_pictures(paths: Paths) -> collections.abc.Sequence[Rgb]:
    """The false-colour pictures as they are, in the sequence's order."""
    selection = select_files(paths, _DEFAULTS, SILENT)
    if selection.files[0].recording.picture is None:
        cause = "It holds temperatures, and no false-colour picture."
        raise InputError(selection.source, cause, "Open it as it is: it needs no calibration.")
    return Pictures(FrameFiles(_timeline(selection, _DEFAULTS)[0].files))


def describe(
    paths: Paths, settings: CameraSettings = _DEFAULTS, progress: Progress = SILENT
) -> Findings:
    """What the files are. Whatever `open_sequence` would ask for is a note here."""
    selection = select_files(paths, settings, progress)
    line, question = _timeline(selection, settings)
    questions = [question] if question else []
    try:
        with naming(selection.source):
            sequence = _assemble(selection, line, settings, SILENT)
    except Question as unsettled:
        sequence = None
        questions.insert(0, unsettled)
    facts = _common(selection, line)
    return replace(
        describe_frames(selection.source, line, facts["info"], sequence),
        notes=[f"{asked.cause} {asked.remedy}" for asked in questions],
        warnings=sequence.warnings if sequence else facts["warnings"],
    )


def is_recording(path: Path) -> bool:
    """Whether a reader recognises the file, or any file directly in the folder."""
    try:
        with naming(path):
            return any(find_reader(file) for file in files_in(path))
    except InputError:
        return False


def _timeline(selection: Selection, settings: CameraSettings) -> tuple[Timeline, Question | None]:
    try:
        return find_timeline(selection.files, settings), None
    except Question as question:
        return untimed(selection.files), question


def _assemble(
    selection: Selection, line: Timeline, settings: CameraSettings, progress: Progress
) -> Sequence:
    # Once it has freed a block this large, glibc keeps smaller ones instead of taking fresh pages
    # for every frame, which more than doubles the speed of decoding.
    np.empty(24 * 2**20, np.uint8)
    first = line.files[0].recording
    common = _common(selection, line)
    if first.frame is None or (first.picture and settings.has_scale):
        return colour_sequence(FrameFiles(line.files), common, settings, progress)
    return _radiometric(FrameFiles(line.files), common, settings)


def _common(selection: Selection, line: Timeline) -> dict[str, Any]:
    """The fields that both kinds of sequence share."""
    first = line.files[0]
    return {
        "path": selection.source,
        "times": line.times,
        "time_source": line.source,
        "files": tuple(file.path for file in line.files),
        "start": line.start,
        "info": {"Format": first.format, **first.recording.info},
        "warnings": [*selection.warnings, *_files_warnings(selection), *line.warnings],
    }


def _files_warnings(selection: Selection) -> list[str]:
    """Each warning once, naming its files unless all have it."""
    names: dict[str, list[str]] = {}
    for file in selection.files:
        for warning in file.recording.warnings:
            names.setdefault(warning, []).append(file.path.name)
    everywhere = len(selection.files)
    return [
        warning
        if len(files) == everywhere
        else Diagnostic.of(warning).reworded(f"{listed(files)}: {warning}")
        for warning, files in names.items()
    ]


def _radiometric(frames: FrameFiles, common: dict[str, Any], settings: CameraSettings) -> Sequence:
    stored = list(dict.fromkeys(file.recording.radiometry for file in frames.files))
    own = stored[0]
    usable = own.model_dump(exclude_none=True) if own else {}
    changes = Radiometry(**{key: getattr(settings, key) for key in usable})
    used = [overlaid(radiometry, changes) for radiometry in stored if radiometry]
    unusual = list(
        dict.fromkeys(warning for each in used for warning in unusual_settings(each, changes))
    )[:8]
    warnings = [
        *common.pop("warnings"),
        *unusual,
        *frames.unverified(changes),
        *unused_settings(settings, own),
    ]
    if len({each.emissivity for each in used}) > 1:
        text = f"The files differ in {named('emissivity')}, and each keeps its own."
        warnings.append(Diagnostic(text, "mixed_emissivity", setting="camera.emissivity"))
    if settings.has_scale:
        text = "The file holds temperatures, so the scale was not used."
        warnings.append(Diagnostic(text, "unused_setting", setting="camera.scale"))
    warnings += implausible_scene(_first_known(frames, changes, unusual))
    return RadiometricSequence(
        **common | {"info": common["info"] | {"Temperatures": "from the file's own data"}},
        shape=frames.files[0].recording.shape,
        warnings=tuple(warnings),
        radiometry=used[0] if used else None,
        frames=frames,
        changes=changes,
    )


def _first_known(frames: FrameFiles, changes: Radiometry, unusual: list[str]) -> Image:
    """The first frame tried that has any temperature. Refuses a sequence with none."""
    damage = None
    for index in probes(len(frames)):
        try:
            if not np.isnan(temperature := frames.frame(index, changes).temperature).all():
                return temperature
        except Damaged as error:
            damage = error
    if damage:
        raise damage
    remedy = "Check that the frames are not blank."
    if frames.files[0].recording.radiometry:
        suspects = f"{named('emissivity')} and {named('reflected_temperature')}"
        remedy = f"Check {suspects}; if they are right, the frames or their constants are damaged."
    raise InputError(None, "No pixel has a possible temperature.", " ".join(unusual) or remedy)
