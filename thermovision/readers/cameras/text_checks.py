"""Whether a table of numbers is one picture: not several, and with no axis along an edge."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from thermovision.core.diagnostics import Diagnostic
from thermovision.core.errors import Question
from thermovision.readers.cameras.grids import DETECTORS
from thermovision.readers.cameras.text_layout import Grid
from thermovision.readers.faults import UNUSED_PART, Damaged

EDGES = ("first row", "last row", "first column", "last column")


def stacked_shape(grid: Grid, given: tuple[int, int] | None) -> tuple[int, int] | None:
    """The frames' shape, where they follow one another with no line between. Asks if they may."""
    rows, columns = grid.shape
    if given:
        if given[0] > rows:
            raise Damaged(f"it has {rows} of its {given[0]} rows")
        return given
    if tuple(sorted(grid.shape)) in DETECTORS or columns < 8 or rows == columns:
        return None
    heights = sorted(r for r, c in DETECTORS if c == columns > 16 and not rows % r and rows > c)
    periods = (
        h
        for h in range(max(8, columns // 8), min(rows // 2, 1100) + 1)
        if not rows % h and _recurs(grid, h)
    )
    heights = heights or list(islice(periods, 1))
    if not heights:
        return None
    sizes = [f"{columns}x{height}" for height in (*heights, rows)]
    cause = f"It may hold {rows // heights[0]} frames of {sizes[0]} pixels, or one of {sizes[-1]}."
    remedy = f"Give the size of a frame: frame_size (--frame-size {sizes[0]})."
    raise Question(None, cause, remedy, "frame_size", sizes)


@np.errstate(all="ignore")
def _recurs(grid: Grid, height: int) -> bool:
    """Whether rows this far apart are much more alike than nearer ones, but for their level."""
    return all(_recurs_at(grid, start, height) for start in {0, len(grid.rows) - 2 * height})


def _recurs_at(grid: Grid, start: int, height: int) -> bool:
    first, half, whole = (
        np.nan_to_num(grid.values(slice(lag, lag + height, height // 6)), posinf=0, neginf=0)
        for lag in (start, start + height // 2, start + height)
    )
    near, far = (np.std(other - first, axis=1).mean() for other in (half, whole))
    return bool(far < 0.4 * near and near > 0.01)


@np.errstate(all="ignore")
def odd_edges(grid: Grid) -> Iterator[tuple[str, bool]]:
    """Each outer row or column that is quite unlike its neighbours, and whether it is an axis."""
    if min(grid.shape) < 6:
        return
    across = grid.sample().T
    sides = grid.values(slice(4)), grid.values(slice(-1, -5, -1)), across[:4], across[:-5:-1]
    for edge, side in zip(EDGES, sides, strict=True):
        lines = np.nan_to_num(side[:, 1:], posinf=0, neginf=0)  # a corner belongs to neither axis
        jump, *inner = np.median(np.abs(np.diff(lines, axis=0)), axis=1)
        steps = np.diff(lines[0])
        is_axis = bool(steps[0] and np.allclose(steps, steps[0], rtol=0.05))
        if jump > 10 * max(inner) + (0 if is_axis else 3) and np.isfinite(side[0, 1:]).any():
            yield edge, is_axis
        elif is_axis and np.ptp(steps) < 1e-6 and np.diff(lines[1]).std() > 0.05:
            yield edge, False


def extra_cells(grid: Grid) -> Iterator[Diagnostic]:
    """A warning if the table seems to hold more than a picture, as a spreadsheet's means."""
    rows, columns = grid.shape
    sizes = [(r, c) for r, c in DETECTORS if 0 <= rows - r <= 2 and 0 <= columns - c <= 2]
    empty = np.flatnonzero(np.isnan(grid.sample()).all(axis=0))
    if grid.shape in DETECTORS:
        return
    if sizes:
        text = f"Its {columns} × {rows} cells are a row or column more than a usual camera's."
    elif empty.size and not grid.rows[0].split(";")[empty[0]].strip():
        text = f"Its column {empty[0] + 1} is empty."
    else:
        return
    remedy = "If the table holds more than one picture's pixels, such as means, delete the rest."
    yield Diagnostic(f"{text} {remedy}", UNUSED_PART, setting="camera.frame_size")


def edge_warning(edge: str, is_axis: bool) -> Diagnostic:
    if is_axis:
        text = f"Its {edge} runs in even steps, and was left out as positions or times."
    else:
        text = f"Its {edge} is quite unlike the rest, and may not be pixels. Keep regions off it."
    return Diagnostic(text, UNUSED_PART, setting="camera.frame_size")
