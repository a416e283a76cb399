"""Finding a study's files again after they were moved."""

from pathlib import Path

from thermovision.core.errors import InputError
from thermovision.study.document import Study
from thermovision.study.storage import map_paths, study_paths


def missing_paths(study: Study) -> list[Path]:
    return [path for path in dict.fromkeys(study_paths(study)) if not _exists(path)]


def relocate(study: Study, folder: Path) -> Study:
    """The study with its missing files sought in `folder`, which takes the place of one old folder.

    Runs' files often have the same names, so each keeps its whole route from that folder.
    """
    missing = missing_paths(study)
    olds = dict.fromkeys(old for path in missing for old in (*reversed(path.parents), path))
    moves = [
        {
            path: new
            for path in missing
            if path.is_relative_to(old) and _exists(new := folder / path.relative_to(old))
            if path != old or path.name == folder.name
        }
        for old in olds
    ]
    best = max(moves, key=len, default={})
    if not best:
        raise InputError(
            folder, "The missing files are not in it.", "Choose the folder they are in."
        )
    rivals = [move for move in moves if len(move) == len(best) and move != best]
    if any(set(rival.values()) & set(best.values()) for rival in rivals):
        cause = "Its files could be those of several runs."
        raise InputError(folder, cause, "Choose the folder above it, or each run's files.")
    return map_paths(study, lambda path: best.get(path, path))


def _exists(path: Path) -> bool:
    try:
        return path.exists()
    except OSError:  # a drive that does not answer
        return False
