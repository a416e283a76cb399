"""The grids of temperatures that cameras' programs export, as text or as a workbook."""

import re
from functools import lru_cache
from pathlib import Path
from typing import BinaryIO

import numpy as np

from thermovision.calibration.units import temperature_units
from thermovision.core.arrays import Floats
from thermovision.core.errors import Question
from thermovision.core.progress import SILENT, Progress
from thermovision.readers.cameras.binary import file_size, read_whole
from thermovision.readers.cameras.grids import SURELY_COUNTS, grid_frames, unit_warnings
from thermovision.readers.cameras.text_layout import WIDE, Grid, find_grids
from thermovision.readers.contract import Reader, Recording
from thermovision.readers.epoch import DAY, HOUR
from thermovision.readers.faults import Damaged, Unsupported, cut_off
from thermovision.readers.settings import CameraSettings
from thermovision.readers.text import decode

_SAMPLE = 2**17  # bytes: several rows of the widest picture
_LARGEST_WORKBOOK = 2**23  # bytes: several times a picture's, and all must be read to tell
_COLDEST_SCENE = 150.0  # K, below any camera's range
_OTHER_UNITS = {
    "counts": r"units?\W.*(count|raw|signal)",
    "radiance": r"units?\W.*radiance",
    "degrees Rankine": r"units?\W.*(rankine|\(R\))",
}
_DATE = re.compile(r"\d[-:/]\d")
_TIME = re.compile(r"\btime\W+?(-?\d+(?:\.\d*)?(?:e[-+]?\d+)?) s\b", re.IGNORECASE)
_DAY_AND_TIME = re.compile(r"\bTime = (\d+):(\d\d):(\d\d):(\d\d\.?\d*)")  # ResearchIR's


def _recognises(file: BinaryIO) -> bool:
    # Loggers' code is imported late, so that a camera's own files open without it.
    from thermovision.readers.logs.reading import is_log
    from thermovision.readers.logs.workbook import WORKBOOK_STARTS, is_workbook

    start = file.read(_SAMPLE)
    if not start.startswith(WORKBOOK_STARTS):
        grids = find_grids(decode(start, None))
    elif file_size(file) < _LARGEST_WORKBOOK and is_workbook(Path(file.name)):
        grids = _grids(Path(file.name))
    else:
        return False
    if not grids:
        return False
    grid = grids[0]
    rows, columns = grid.shape
    if rows < 2 or (columns < WIDE and rows > 8 * columns):  # no picture is so slim
        return False
    if grid.marked or (columns >= WIDE and not _DATE.search(grid.rows[1])):
        return True
    return not is_log(file.name)


def _read(path: Path, settings: CameraSettings, progress: Progress) -> Recording:
    grids = _grids(path)
    if not grids:
        raise Damaged("its rows are not all of one length")
    shape = grids[0].shape
    cut = grids[-1].ragged or len(grids[-1].rows) < shape[0]
    whole = grids[:-1] if cut else grids
    if not whole or any(grid.ragged or grid.shape != shape for grid in whole):
        raise Damaged("its rows are not all of one length, or its frames of one size")
    _check_stated_size(grids[0])
    unit, unit_notes = _unit(grids[0], settings)
    if unit in _OTHER_UNITS and unit != "counts":
        raise Unsupported(None, f"It holds {unit}.", "Export it again, in °C.")
    times = np.array([_seconds(" ".join(grid.above)) for grid in whole])
    return Recording(
        shape=shape,
        count=len(whole),
        frame=grid_frames(lambda index: _values(path, index), settings, unit),
        times=None if np.isnan(times).all() else times,
        info={"Unit of the numbers": unit or "not named"},
        warnings=cut_off(len(whole), len(grids)) + unit_notes,
    )


def _values(path: Path, index: int) -> Floats:
    return _grids(path)[index].values()


def _grids(path: Path) -> list[Grid]:
    status = path.stat()
    return _remembered(path, status.st_mtime_ns, status.st_size)


@lru_cache(2)
def _remembered(path: Path, *version: int) -> list[Grid]:
    """A file of many frames is not split up again for each one."""
    from thermovision.readers.logs.workbook import WORKBOOK_STARTS, sheet_text

    data = read_whole(path)
    is_text = not data.startswith(WORKBOOK_STARTS)
    return find_grids(decode(data, path) if is_text else sheet_text(data, 1, SILENT)[1])


def _seconds(header: str) -> float:
    if stamp := _DAY_AND_TIME.search(header):
        return float(np.dot([float(part) for part in stamp.groups()], (DAY, HOUR, 60, 1)))
    return float(stamp[1]) if (stamp := _TIME.search(header)) else np.nan


def _unit(grid: Grid, settings: CameraSettings) -> tuple[str | None, tuple[str, ...]]:
    """The unit to use, and warnings."""
    given, lines = settings.temperature_unit, grid.above + grid.below
    # A line such as "Unit: °F" outranks one such as "Reflected temperature: 20 °C".
    found = _units([line for line in lines if not re.search(r"\d", line)]) or _units(lines)
    sample = grid.values(slice(None, None, max(grid.shape[0] // 8, 1)))
    if found == ["K"] and not given and not (sample > _COLDEST_SCENE).any():
        return "C", ("Its header has a K, but its numbers are too low for kelvin. They are kept.",)
    if not found and not given:
        is_whole = "." not in grid.rows[0] and not (sample < SURELY_COUNTS).any()
        return ("counts", ()) if is_whole else (None, unit_warnings(sample, settings))
    if given and found and given not in found:
        return given, (f"The file's unit seems to be {found[0]}, but {given} was used, as set.",)
    if len(found) > 1 and not given:
        cause = f"Its header names several units: {', '.join(found)}."
        remedy = "Give that of the grid: temperature_unit (--temperature-unit C, F or K)."
        raise Question(None, cause, remedy, "temperature_unit", "CFK")
    return given or found[0], ()


def _units(lines: list[str]) -> list[str]:
    others = [
        u for u, words in _OTHER_UNITS.items() if any(re.match(words, line, re.I) for line in lines)
    ]
    return temperature_units(lines) + others


def _check_stated_size(grid: Grid) -> None:
    """Optris puts the width and the height above the grid."""
    rows, columns = grid.shape
    size = re.fullmatch(rf"{columns}[,;\t ]+(\d+)[,;\t ]*", grid.above[-1]) if grid.above else None
    if size and int(size[1]) != rows:
        raise Damaged(f"it has {rows} of its {size[1]} rows")


TEXT_EXPORT = Reader("Text or CSV export", _recognises, _read)
