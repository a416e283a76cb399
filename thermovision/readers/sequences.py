"""Opening a file, a folder or several files as one sequence."""

import collections.abc
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from thermovision.calibration.radiometry import overlaid
from thermovision.core.arrays import Rgb
from thermovision.core.errors import InputError, Question, naming
from thermovision.core.findings import Findings
from thermovision.core.progress import SILENT, Progress
from thermovision.core.radiometry import Radiometry
from thermovision.core.sequence import Sequence
from thermovision.readers.description import describe_frames
from thermovision.readers.faults import Damaged
from thermovision.readers.frames import ColourSequence, Pictures, RadiometricSequence, Reel, probes
from thermovision.readers.gathering import Gathered, Paths, files_in, gather, listed
from thermovision.readers.plausibility import doubts, fixed
from thermovision.readers.registry import find_reader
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
    gathered = gather(paths, settings, progress.part(0, 0.6))
    with naming(gathered.source):
        line, question = _timeline(gathered, settings)
        # The scale is asked for first, since a preview needs no times.
        sequence = _assemble(gathered, line, settings, progress.part(0.6, 1))
        if question and timed:
            raise question
    return sequence


def open_pictures(paths: Paths) -> collections.abc.Sequence[Rgb]:
    """The false-colour pictures as they are, in the sequence's order."""
    gathered = gather(paths, _DEFAULTS, SILENT)
    if gathered.files[0].recording.picture is None:
        cause = "It holds temperatures, and no false-colour picture."
        raise InputError(gathered.source, cause, "Open it as it is: it needs no calibration.")
    return Pictures(Reel(_timeline(gathered, _DEFAULTS)[0].files))


def describe(
    paths: Paths, settings: CameraSettings = _DEFAULTS, progress: Progress = SILENT
) -> Findings:
    """What the files are. Whatever `open_sequence` would ask for is a note here."""
    gathered = gather(paths, settings, progress)
    line, question = _timeline(gathered, settings)
    questions = [question] if question else []
    try:
        with naming(gathered.source):
            sequence = _assemble(gathered, line, settings, SILENT)
    except Question as unsettled:
        sequence = None
        questions.insert(0, unsettled)
    facts = _common(gathered, line)
    return replace(
        describe_frames(gathered.source, line, facts["info"], sequence),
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


def _timeline(gathered: Gathered, settings: CameraSettings) -> tuple[Timeline, Question | None]:
    try:
        return find_timeline(gathered.files, settings), None
    except Question as question:
        return untimed(gathered.files), question


def _assemble(
    gathered: Gathered, line: Timeline, settings: CameraSettings, progress: Progress
) -> Sequence:
    # Once it has freed a block this large, glibc keeps smaller ones instead of taking fresh pages
    # for every frame, which more than doubles the speed of decoding.
    np.empty(24 * 2**20, np.uint8)
    first = line.files[0].recording
    common = _common(gathered, line)
    if first.frame is None or (first.picture and settings.has_scale):
        return _by_colour(Reel(line.files), common, settings, progress)
    return _radiometric(Reel(line.files), common, settings)


def _common(gathered: Gathered, line: Timeline) -> dict[str, Any]:
    """The fields that both kinds of sequence share."""
    first = line.files[0]
    return {
        "path": gathered.source,
        "times": line.times,
        "time_source": line.source,
        "files": tuple(file.path for file in line.files),
        "start": line.start,
        "info": {"Format": first.format, **first.recording.info},
        "warnings": [*gathered.warnings, *_files_warnings(gathered), *line.warnings],
    }


def _files_warnings(gathered: Gathered) -> list[str]:
    """Each warning once, naming its files unless all have it."""
    names: dict[str, list[str]] = {}
    for file in gathered.files:
        for warning in file.recording.warnings:
            names.setdefault(warning, []).append(file.path.name)
    everywhere = len(gathered.files)
    return [w if len(n) == everywhere else f"{listed(n)}: {w}" for w, n in names.items()]


def _by_colour(
    reel: Reel, common: dict[str, Any], settings: CameraSettings, progress: Progress
) -> Sequence:
    from thermovision.calibration.colour.calibrate import calibrate

    pictures = Pictures(reel)
    if settings.scales == "stored":
        settings = settings.changed(scales=reel.stored_scales(), scale_unit=None)
    colours = calibrate(pictures, common["times"], settings, common["path"], progress)
    warnings = [*common.pop("warnings"), *colours.warnings, *_unused(settings, None)]
    if reel.files[0].recording.frame:
        warnings.append(
            "A scale was given, so temperatures were read from the picture's colours. The file "
            "also holds measured temperatures: leave the scale out to use them."
        )
    return ColourSequence(
        **common | {"info": common["info"] | {"Temperatures": "from the picture's colours"}},
        shape=pictures.shape,
        warnings=tuple(warnings),
        calibration=colours.findings,
        gain_uncertainty=colours.gain_uncertainty,
        reel=reel,
        pictures=pictures,
        colours=colours,
    )


def _radiometric(reel: Reel, common: dict[str, Any], settings: CameraSettings) -> Sequence:
    stored = list(dict.fromkeys(file.recording.radiometry for file in reel.files))
    own = stored[0]
    usable = own.model_dump(exclude_none=True) if own else {}
    changes = Radiometry(**{key: getattr(settings, key) for key in usable})
    used = [overlaid(radiometry, changes) for radiometry in stored if radiometry]
    doubtful = list(dict.fromkeys(doubt for each in used for doubt in doubts(each, changes)))[:8]
    warnings = [
        *common.pop("warnings"),
        *doubtful,
        *reel.unverified(changes),
        *_unused(settings, own),
    ]
    if len({each.emissivity for each in used}) > 1:
        warnings.append(f"The files differ in {named('emissivity')}, and each keeps its own.")
    if settings.has_scale:
        warnings.append("The file holds temperatures, so the scale was not used.")
    _check_frames(reel, changes, doubtful)
    return RadiometricSequence(
        **common | {"info": common["info"] | {"Temperatures": "from the file's own data"}},
        shape=reel.files[0].recording.shape,
        warnings=tuple(warnings),
        radiometry=used[0] if used else None,
        reel=reel,
        changes=changes,
    )


def _unused(settings: CameraSettings, own: Radiometry | None) -> list[str]:
    unused = fixed(settings, own)
    return [f"Not used, as these frames do not allow a change of it: {unused}."] if unused else []


def _check_frames(reel: Reel, changes: Radiometry, doubtful: list[str]) -> None:
    """Refuses a sequence in which no frame that is tried has any temperature."""
    damage = None
    for index in probes(len(reel)):
        try:
            if not np.isnan(reel.frame(index, changes).temperature).all():
                return
        except Damaged as error:
            damage = error
    if damage:
        raise damage
    remedy = "Check that the frames are not blank."
    if reel.files[0].recording.radiometry:
        suspects = f"{named('emissivity')} and {named('reflected_temperature')}"
        remedy = f"Check {suspects}; if they are right, the frames or their constants are damaged."
    raise InputError(None, "No pixel has a possible temperature.", " ".join(doubtful) or remedy)
