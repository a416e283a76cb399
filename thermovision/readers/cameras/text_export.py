"""Temperatures as text: the grids that cameras' programs export, one or several to a file."""

import re
from functools import lru_cache
from pathlib import Path
from typing import BinaryIO

import numpy as np

from thermovision.core.arrays import Floats
from thermovision.core.errors import Question
from thermovision.core.progress import Progress
from thermovision.readers.cameras.binary import read_whole
from thermovision.readers.cameras.grids import grid_frames, unit_doubts
from thermovision.readers.cameras.text_layout import WIDE, Grid, find_grids
from thermovision.readers.contract import Reader, Recording
from thermovision.readers.faults import Damaged, Unsupported, cut_off
from thermovision.readers.settings import CameraSettings
from thermovision.readers.text import decode

_SAMPLE = 2**17  # bytes: several rows of the widest picture
_UNITS = {  # the last C is Cyrillic
    "C": r"[°º˚] ?[CС]|℃|(?i:deg\.? ?C\b|celsi|цельси)|摂氏|摄氏|[(\[]C[)\]]",
    "F": r"[°º˚] ?F|℉|(?i:deg\.? ?F\b|fahrenheit|фаренгейт)|華氏|华氏|[(\[]F[)\]]",
    "K": r"(?i:kelvin|кельвин)|(?<![A-Za-z\\/_-])[KК](?![\w:\\/-])",
    "counts": r"(?i:^units?\W.*(counts?|raw|signal))",
    "radiance": r"(?i:^units?\W.*radiance)",
}
_DATE = re.compile(r"\d[-:/]\d")
_TIME = re.compile(r"\btime\W+?(-?\d+(?:\.\d*)?(?:e[-+]?\d+)?) s\b", re.IGNORECASE)


def _recognises(file: BinaryIO) -> bool:
    grids = find_grids(decode(file.read(_SAMPLE), None))
    rows, columns = grids[0].shape if grids else (0, 0)
    if rows < 2 or (columns < WIDE and rows > 8 * columns):  # no picture is so slim
        return False
    if grids[0].numbered or (columns >= WIDE and not _DATE.search(grids[0].rows[1])):
        return True
    from thermovision.readers.logs.reading import is_log

    return not is_log(file.name)


def _read(path: Path, settings: CameraSettings, progress: Progress) -> Recording:
    grids = _grids(path)
    if not grids:
        raise Damaged("its rows are not all of one length")
    shape, (unit, doubts) = grids[0].shape, _unit(grids[0].above, settings.temperature_unit)
    cut = grids[-1].ragged or len(grids[-1].rows) < shape[0]
    whole = grids[:-1] if cut else grids
    if not whole or any(grid.ragged or grid.shape != shape for grid in whole):
        raise Damaged("its rows are not all of one length, or its frames of one size")
    _check_stated_size(grids[0])
    if unit == "radiance":
        raise Unsupported(None, "It holds radiance.", "Export it again, as temperatures.")
    if unit is None:
        doubts = unit_doubts(grids[0].values(slice(None, None, max(shape[0] // 8, 1))), settings)
    stamps = [_TIME.search(" ".join(grid.above)) for grid in whole]
    return Recording(
        shape=shape,
        count=len(whole),
        frame=grid_frames(lambda index: _values(path, index), settings, unit),
        times=np.array([float(s[1]) if s else np.nan for s in stamps]) if any(stamps) else None,
        info={"Unit of the numbers": unit or "not named"},
        warnings=cut_off(len(whole), len(grids)) + doubts,
    )


def _values(path: Path, index: int) -> Floats:
    return _grids(path)[index].values()


def _grids(path: Path) -> list[Grid]:
    status = path.stat()
    return _remembered(path, status.st_mtime_ns, status.st_size)


@lru_cache(2)
def _remembered(path: Path, *version: int) -> list[Grid]:
    """A file of many frames is not split up again for each one."""
    return find_grids(decode(read_whole(path), path))


def _unit(lines: list[str], given: str | None) -> tuple[str | None, tuple[str, ...]]:
    """The unit to use, and a warning if the one `given` is not the file's."""
    # A line such as "Unit: °F" outranks one such as "Reflected temperature: 20 °C".
    found = _units([line for line in lines if not re.search(r"\d", line)]) or _units(lines)
    if given and found and given not in found:
        return given, (f"The file's unit seems to be {found[0]}, but {given} was used, as set.",)
    if len(found) > 1 and not given:
        cause = f"Its header names several units: {', '.join(found)}."
        remedy = "Give that of the grid: temperature_unit (--temperature-unit C, F or K)."
        raise Question(None, cause, remedy, "temperature_unit", "CFK")
    return given or next(iter(found), None), ()


def _units(lines: list[str]) -> list[str]:
    text = "\n".join(lines)
    return [unit for unit, words in _UNITS.items() if re.search(words, text, re.MULTILINE)]


def _check_stated_size(grid: Grid) -> None:
    """Optris puts the width and the height above the grid."""
    rows, columns = grid.shape
    size = re.fullmatch(rf"{columns}[,;\t ]+(\d+)[,;\t ]*", grid.above[-1]) if grid.above else None
    if size and int(size[1]) != rows:
        raise Damaged(f"it has {rows} of its {size[1]} rows")


TEXT_EXPORT = Reader("Text or CSV export", _recognises, _read)
