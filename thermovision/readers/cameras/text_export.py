"""The grids of temperatures that cameras' programs export, as text or as a workbook."""

import re
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import BinaryIO

import numpy as np

from thermovision.core.arrays import ZERO_CELSIUS, Floats
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.errors import InputError, Question
from thermovision.core.progress import SILENT, Progress
from thermovision.readers.cameras.binary import file_size, file_version, read_whole
from thermovision.readers.cameras.frame_rows import RowLayout, find_row_layout, row_times
from thermovision.readers.cameras.grids import DETECTORS, grid_frames
from thermovision.readers.cameras.text_checks import (
    EDGES,
    edge_warning,
    extra_cells,
    odd_edges,
    stacked_shape,
)
from thermovision.readers.cameras.text_header import Header
from thermovision.readers.cameras.text_layout import WIDE, Grid, find_grids
from thermovision.readers.contract import Reader, Recording
from thermovision.readers.faults import UNUSED_PART, Damaged, cut_off, unverified
from thermovision.readers.names import listed
from thermovision.readers.settings import CameraSettings, named
from thermovision.readers.text import decode

_SAMPLE = 2**17  # bytes: several rows of the widest picture
_LARGEST_WORKBOOK = 2**23  # bytes: several times a picture's, and all must be read to tell
_DATE = re.compile(r"\d[-:/]\d")


def _recognises(file: BinaryIO) -> bool:
    # Loggers' code is imported late, so that a camera's own files open without it.
    from thermovision.readers.logs.reading import is_log
    from thermovision.readers.logs.workbook import WORKBOOK_STARTS, is_workbook

    start = file.read(_SAMPLE)
    if start.count(b"\n") < 8:  # whole frames in a row
        start += file.read(15 * _SAMPLE)
    if not start.startswith(WORKBOOK_STARTS):
        grids = find_grids(decode(start, None))
    elif file_size(file) < _LARGEST_WORKBOOK and is_workbook(Path(file.name)):
        grids = _grids(Path(file.name))
    else:
        return False
    if not grids:
        return False
    grid = grids[0]
    try:
        if find_row_layout(grid) or (grid.shape[1] < WIDE and stacked_shape(grid, None)):
            return True
    except Question:
        is_timed = np.all(np.diff(grid.sample()[:, 0]) > 0)
        return grid.shape[1] >= WIDE or (_is_bare(grid) and not is_timed)
    rows, columns = grid.shape
    if rows < 2 or (columns < WIDE and rows > 8 * columns):  # no picture is so slim
        return False
    if grid.marked or (columns >= WIDE and _is_bare(grid)):
        return True
    return not is_log(file.name)


def _is_bare(grid: Grid) -> bool:
    """Whether it lacks a log's headings and dates."""
    stems = {name.rstrip("0123456789") for name in grid.headings()}
    is_numbered = len(stems) == 1 and grid.shape in DETECTORS  # as R's V1, V2, ...
    return not ((stems and not is_numbered) or _DATE.search(grid.rows[len(grid.rows) // 2]))


def _read(path: Path, settings: CameraSettings, progress: Progress) -> Recording:
    grids = _grids(path)
    if not grids:
        raise Damaged("its rows are not all of one length")
    first, given = grids[0], settings.frame_shape
    header = Header(first.above[: -1 if first.headings() else None] + first.below)
    if given and given[1] != first.shape[1] and given[0] * given[1] > first.shape[1]:
        cause = f"Its rows of {first.shape[1]} numbers do not fit frames of {settings.frame_size}."
        raise InputError(None, cause, f"Correct {named('frame_size')}: columns first, then rows.")
    is_sized = header.check_size(first.shape)
    recurs = len(grids) > 1 and len(first.rows) == len(grids[1].rows) > 1
    is_picture = given[1] == first.shape[1] if given else is_sized or recurs
    if not is_picture and (layout := find_row_layout(_all_rows(path), given)):
        recording = _frames_in_rows(path, layout, header, settings)
    else:
        recording = _frames_in_grids(path, header, settings, is_sized)
    warnings = (*recording.warnings, *header.warnings(settings), *_other_sheets(path))
    if first.has_strays:
        text = "Lines of numbers that are shorter or longer than its rows were left out."
        warnings += (Diagnostic(text, UNUSED_PART),)
    unused = {"Not used": listed(header.unused())} if header.unused() else {}
    return replace(recording, info={**recording.info, **unused}, warnings=warnings)


def _other_sheets(path: Path) -> list[Diagnostic]:
    from thermovision.readers.logs.workbook import WORKBOOK_STARTS, sheet_text

    with path.open("rb") as file:
        is_text = not file.read(8).startswith(WORKBOOK_STARTS)
    try:
        if is_text or not find_grids(sheet_text(read_whole(path), 2, SILENT)[1]):
            return []
    except InputError:  # there is no second sheet
        return []
    text = "Only its first sheet was read. If the others are frames, save each as a file."
    return [Diagnostic(text, UNUSED_PART)]


def _frames_in_grids(
    path: Path, header: Header, settings: CameraSettings, is_sized: bool
) -> Recording:
    grids = _grids(path)
    table = grids[0].shape
    cut = grids[-1].ragged or len(grids[-1].rows) < table[0]
    whole = grids[:-1] if cut else grids
    if not whole or any(grid.ragged or grid.shape != table for grid in whole):
        raise Damaged("its rows are not all of one length, or its frames of one size")
    is_settled = is_sized or len(grids) > 1
    shape = (not is_settled and stacked_shape(grids[0], settings.frame_shape)) or table
    each = table[0] // shape[0]
    is_open = each == 1 and not (is_sized or settings.frame_size)
    odd = dict(odd_edges(grids[0])) if is_open else {}
    top, bottom, left, right = (int(odd.get(edge, False)) for edge in EDGES)
    inner = np.s_[top : shape[0] - bottom, left : shape[1] - right]

    def read(index: int) -> Floats:
        start = index % each * shape[0]
        return _grids(path)[index // each].values(slice(start, start + shape[0]))[inner]

    unit, warnings = header.unit(grids[0].sample()[:, inner[1]][top:], settings)
    stamps = [header.time(), *(Header(grid.above).time() for grid in whole[1:])]
    times = np.array([seconds for seconds, _ in stamps])
    count = each * len(whole)
    warnings += cut_off(count, count + (cut or table[0] % shape[0] > 0))
    warnings += tuple(extra_cells(grids[0])) if is_open and not odd else ()
    is_split = table not in DETECTORS and (len(grids) * table[0], table[1]) in DETECTORS
    if grids[0].has_gaps or is_split:
        text = f"It is unclear which blank lines part its frames. They were read as {count}."
        warnings += (Diagnostic(text, UNUSED_PART, setting="camera.frame_size"),)
    return Recording(
        shape=(shape[0] - top - bottom, shape[1] - left - right),
        count=count,
        frame=grid_frames(read, settings, unit),
        start=stamps[0][1],
        times=None if np.isnan(times).all() or each > 1 else times,
        time_source="the frames' headers",
        info={"Unit of the numbers": unit or "not named"},
        warnings=warnings + tuple(edge_warning(edge, is_axis) for edge, is_axis in odd.items()),
    )


def _frames_in_rows(
    path: Path, layout: RowLayout, header: Header, settings: CameraSettings
) -> Recording:
    grid = _all_rows(path)
    if layout.is_heimann and not settings.kelvin_per_count:
        settings = settings.changed(kelvin_per_count=0.1, count_zero=-ZERO_CELSIUS)
    unit, warnings = header.unit(grid.sample()[:, layout.pixels], settings)
    rows, columns = layout.shape
    if not settings.frame_size or grid.shape[1] > rows * columns:
        text = (
            f"Each row was read as a frame of {columns} × {rows} pixels, from column "
            f"{layout.first + 1} of {grid.shape[1]} on. The sensor may be mirrored or turned. For "
            f"another size, set {named('frame_size')}."
        )
        warnings += (unverified(text),)
    if grid.ragged:
        text = "Rows that are not whole frames were left out."
        warnings += (Diagnostic(text, UNUSED_PART),)
    times = row_times(grid, layout)
    if times and times.assumed_unit and settings.interval:
        times = None
    elif times and times.assumed_unit:
        text = f"Its times name no unit, and were taken as {times.assumed_unit}."
        remedy = f"If they are not, set {named('interval')}."
        warnings += (Diagnostic(f"{text} {remedy}", "assumed_unit", setting="camera.interval"),)

    def read(index: int) -> Floats:
        row = _all_rows(path).values(slice(index, index + 1))
        return row[0, layout.pixels].reshape(layout.shape)

    return Recording(
        shape=layout.shape,
        count=len(grid.rows),
        frame=grid_frames(read, settings, unit),
        start=times.start if times else None,
        times=times.seconds if times else None,
        time_source="the rows' own times",
        info={"Unit of the numbers": unit or "not named"},
        warnings=warnings,
    )


def _grids(path: Path) -> list[Grid]:
    return _remembered(path, file_version(path))[0]


def _all_rows(path: Path) -> Grid:
    return _remembered(path, file_version(path))[1]


@lru_cache(2)
def _remembered(path: Path, version: object) -> tuple[list[Grid], Grid]:
    """The file's grids, and all their rows as one. It is not split up again for each frame."""
    from thermovision.readers.logs.workbook import WORKBOOK_STARTS, sheet_text

    data = read_whole(path)
    is_text = not data.startswith(WORKBOOK_STARTS)
    grids = find_grids(decode(data, path) if is_text else sheet_text(data, 1, SILENT)[1])
    if len(grids) < 2:
        return grids, grids[0] if grids else Grid([])
    alike = [grid for grid in grids if grid.shape[1] == grids[0].shape[1]]
    ragged = len(alike) < len(grids) or any(grid.ragged for grid in grids)
    return grids, replace(grids[0], rows=[row for g in alike for row in g.rows], ragged=ragged)


TEXT_EXPORT = Reader("Text or CSV export", _recognises, _read)
