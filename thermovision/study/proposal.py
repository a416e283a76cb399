"""From dropped files and folders to specimens and runs, for the user to confirm.

Only what the files themselves show is filled in: never a scale, a length or a film.
"""

import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from thermovision.calibration.heater import HeaterSettings, read_heater
from thermovision.core.errors import InputError, naming
from thermovision.core.progress import SILENT, Progress
from thermovision.readers.faults import parsing
from thermovision.readers.logs.reading import is_log, read_log
from thermovision.readers.names import natural_key, pattern
from thermovision.readers.preparation.heatings import repeats
from thermovision.readers.registry import find_reader
from thermovision.readers.selection import files_in
from thermovision.readers.settings import CameraSettings
from thermovision.study.document import Run, Study
from thermovision.study.editing import add_run, add_specimen
from thermovision.study.repeats import split_run

CameraFiles = Path | tuple[Path, ...]  # a file, a folder, or the frames that were picked from one
Spans = list[tuple[float, float]]

_MODEL = "pulse.stack"
_LEAST_HEATER_VOLTS = 0.1  # more than any thermocouple gives
_NOT_LOGS = (".json", ".toml", ".md", ".pdf", ".html", ".ini", ".py")
_BARE = re.compile(r"(?<![a-z])(bare|ref|reference|blank|control|uncoated|no.?film)(?![a-z])", re.I)
_ZEROTH = re.compile(r"\D+0+")
_NUMBERED = re.compile(r"(.*?)[\s_-]*((?:run|rep|repeat|test|trial)[\s_-]*|(?<=[\s_-])|^)\d+", re.I)
_OF_SPECIMENS = ("specimen", "sample", "film")


@dataclass(frozen=True)
class ProposedRun:
    specimen: str
    camera: CameraFiles | None
    log: Path | None


@dataclass(frozen=True)
class Proposal:
    folder: Path  # the deepest that holds everything
    runs: tuple[ProposedRun, ...]
    reference: str | None = None  # the specimen whose name says that it has no film
    left_out: tuple[Path, ...] = ()  # lone pictures among sequences


def propose(paths: Sequence[Path], progress: Progress = SILENT) -> Proposal:
    paths = [Path(os.path.normpath(path.absolute())) for path in paths]
    folder = Path(os.path.commonpath([p if p.is_dir() else p.parent for p in paths]))
    sequences: dict[Path, CameraFiles] = {}
    logs, stills = [], []
    for holder, files, whole in _holders(paths):
        progress.update(0, f"Looking in {holder.name}")
        clips, frames, found = _sort_out(files, progress)
        logs += found
        sequences |= {clip: clip for clip in clips}
        if len(frames) > 1:
            sequences[holder] = holder if whole and not clips else tuple(frames)
        else:
            stills += frames
    if not sequences:
        sequences, stills = {still: still for still in stills}, []
    if not sequences and not logs:
        remedy = "Choose a study, a camera's or a logger's files, or a folder that holds them."
        source = paths[0] if len(paths) == 1 else folder
        raise InputError(source, "No thermograph or log was found there.", remedy)

    pairs = _pair(list(sequences), logs, folder)
    lone = [log for log in logs if log not in pairs.values()]
    names = _specimens(list(sequences), folder) | _specimens(lone, folder)
    runs = [
        ProposedRun(names[key], sequences.get(key), pairs.get(key) if key in sequences else key)
        for key in sorted(names, key=lambda key: [natural_key(Path(part)) for part in key.parts])
    ]
    return Proposal(folder, tuple(runs), _likely_reference(names.values()), tuple(stills))


def adopt(
    study: Study, proposal: Proposal, progress: Progress = SILENT, *, heated: bool = True
) -> Study:
    """`study` with the proposed runs, each under the specimen of its name.

    Unless the runs are `heated`, no heater is sought in their logs.
    """
    seeks_heater = heated and not study.contact.heater
    logs = [run.log for run in proposal.runs if run.log] if seeks_heater else []
    heaters: dict[Path, HeaterSettings | None] = {}
    spans: dict[Path | None, Spans] = {}
    for done, log in enumerate(logs):
        progress.update(done / len(logs), f"Reading {log.name}")
        heaters[log], spans[log] = _heater(log)
    is_new, kinds = not study.specimen, set(heaters.values())
    if is_new and len(kinds) == 1 and None not in kinds:
        study, heaters = study.changed(contact=study.contact.changed(heater=next(iter(kinds)))), {}
    for run in proposal.runs:
        if run.specimen not in (names := [specimen.name for specimen in study.specimen]):
            study = add_specimen(study, run.specimen)
            names.append(run.specimen)
        heater = heaters.get(run.log) if run.log else None
        added = Run().changed(
            camera=_table(path=run.camera), contact=_table(path=run.log, heater=heater)
        )
        study = add_run(study, names.index(run.specimen), added)
        if spans.get(run.log) and not run.camera:
            specimen = names.index(run.specimen)
            place = specimen, len(study.specimen[specimen].run) - 1
            study = split_run(study, place, spans[run.log])
    if is_new and "title" not in study.given():
        alone = len(study.specimen) == 1
        study = study.changed(
            title=study.specimen[0].name if alone else proposal.folder.name or None
        )
    if is_new and not study.model.name and (any(kinds) or (logs and len(study.specimen) > 1)):
        study = study.changed(model=study.model.changed(name=_MODEL))
    return study.changed(reference=study.reference or proposal.reference)


def _table(**settings: object) -> dict[str, object] | None:
    return {key: value for key, value in settings.items() if value} or None


def _holders(paths: Sequence[Path]) -> Iterator[tuple[Path, list[Path], bool]]:
    """Each folder with its files, and whether those are all that it has."""
    picked: dict[Path, list[Path]] = {}
    for path in paths:
        if not path.is_dir():
            picked.setdefault(path.parent, []).extend(files_in(path))
            continue
        for holder, folders, _ in os.walk(path):
            folders[:] = [name for name in folders if not name.startswith((".", "__"))]
            yield Path(holder), files_in(Path(holder)), True
    yield from ((holder, files, False) for holder, files in picked.items())


def _sort_out(files: list[Path], progress: Progress) -> tuple[list[Path], list[Path], list[Path]]:
    """Files of many frames, files of one, and logs. Names that differ only in digits are alike."""
    kinds: dict[object, str] = {}
    found: dict[str, list[Path]] = {"clip": [], "frame": [], "log": [], "": []}
    for file in sorted(files, key=natural_key):
        progress.check()
        key = pattern(file.name)
        kinds[key] = kinds.get(key) or _kind(file, progress)
        found[kinds[key]].append(file)
    return found["clip"], found["frame"], found["log"]


def _kind(file: Path, progress: Progress) -> str:
    try:
        with naming(file):
            reader = find_reader(file)
    except InputError:
        return ""
    if reader is None:
        return "log" if file.suffix.lower() not in _NOT_LOGS and is_log(file) else ""
    try:
        with parsing(file):
            return (
                "clip"
                if reader.read(file, CameraSettings.parse({}), progress).count > 1
                else "frame"
            )
    except InputError:  # opening the run will say what is wrong with it
        return "frame"


def _pair(sequences: list[Path], logs: list[Path], root: Path) -> dict[Path, Path]:
    """Each sequence's log: the one that is named like it, in the nearest folder that has both."""
    pairs: dict[Path, Path] = {}
    folders = {folder for log in logs for folder in log.parents if folder.is_relative_to(root)}
    for folder in sorted(folders, key=lambda folder: -len(folder.parts)):
        seen, logged = _words(sequences, folder), _words(logs, folder)
        by_name = _distinctly_named(logged, seen)
        for name, sequence in _distinctly_named(seen, logged).items():
            if name in by_name and sequence not in pairs and by_name[name] not in pairs.values():
                pairs[sequence] = by_name[name]
    return pairs


def _words(paths: list[Path], folder: Path) -> dict[Path, tuple[str, ...]]:
    return {
        path: tuple(
            word.lstrip("0") or "0"
            for word in re.findall(r"\d+|[^\W\d_]+", " ".join(_parts(path, folder)).casefold())
        )
        for path in paths
        if path.is_relative_to(folder)
    }


def _distinctly_named(
    ours: dict[Path, tuple[str, ...]], theirs: dict[Path, tuple[str, ...]]
) -> dict[tuple[str, ...], Path]:
    """By their words, less those such as "frames" that all of ours have and none of theirs."""
    foreign = {word for words in theirs.values() for word in words}
    names = {
        path: tuple(w for w in words if w in foreign or not all(w in o for o in ours.values()))
        for path, words in ours.items()
    }
    counts = Counter(names.values())
    return {name: path for path, name in names.items() if counts[name] == 1}


def _parts(path: Path, folder: Path) -> tuple[str, ...]:
    return (path if path.is_dir() else path.with_suffix("")).relative_to(folder).parts


def _specimens(paths: list[Path], root: Path) -> dict[Path, str]:
    """Each run's specimen: the folder above the run's, or else its name without its number."""
    routes = {path: _parts(path, root) for path in paths}
    names = {}
    for path, route in routes.items():
        telling = [
            part
            for part in route
            if re.search(r"\d", part) or not all(part in other for other in routes.values())
        ]
        if len(paths) == 1 and path.is_file() and path.parent == root:
            names[path] = path.stem
        elif len(telling) > 1:
            names[path] = telling[0]
        else:
            names[path] = _unnumbered("".join(telling)) or root.name or "Specimen"
    return names


def _unnumbered(name: str) -> str:
    numbered = _NUMBERED.fullmatch(name)
    return numbered[1] if numbered and numbered[1].casefold() not in _OF_SPECIMENS else name


def _likely_reference(specimens: Iterable[str]) -> str | None:
    names = set(specimens)
    bare = [name for name in names if _BARE.search(name)] or [*filter(_ZEROTH.fullmatch, names)]
    return bare[0] if len(bare) == 1 < len(names) else None


def _heater(path: Path) -> tuple[HeaterSettings | None, Spans]:
    """The heater's channels, where their units leave no doubt, and its repeats if it has some."""
    try:
        log = read_log(path)
        live = [each for each in log.channels if np.any(np.abs(each.values) > 0)]
        watts = [log.key_of(each) for each in live if each.unit == "W"]
        amperes = [log.key_of(each) for each in live if each.unit == "A"]
        volts = [
            log.key_of(each)
            for each in live
            if each.unit == "V" and np.nanmax(np.abs(each.values)) > _LEAST_HEATER_VOLTS
        ]
        if len(watts) == 1:
            heater = HeaterSettings(power=watts[0])
        elif len(amperes) == len(volts) == 1:
            heater = HeaterSettings(current=amperes[0], voltage=volts[0])
        else:
            return None, []
        return heater, repeats(read_heater(log, heater))
    except InputError:  # the run will show what its log needs
        return None, []
