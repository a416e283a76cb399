"""Where the grids of numbers lie in a text export, and what the lines round them say."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace

import numpy as np

from thermovision.core.arrays import Floats
from thermovision.core.errors import InputError
from thermovision.readers.cameras.grids import DETECTORS
from thermovision.readers.faults import MAX_LINES, check_shape
from thermovision.readers.text import with_cells_unwrapped, with_plain_line_ends

_GROUPED = r"\d{1,3}(?:[. \xa0']\d{3})+\.\d+"  # thousands, once commas have become points
_ROW_NAME = r"(?i:row|line|zeile|y) ?\d+"
_NUMBER = re.compile(
    rf"[-+<>]?({_GROUPED}|\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?|[-+]?(nan|inf)", re.IGNORECASE
)
_DEGREES = re.compile(r" ?[°º˚] ?[CF]|[℃℉]")
WIDE = 64  # columns: more than a logger's table has


@dataclass
class Grid:
    above: list[str]  # the lines since the grid before
    rows: list[str] = field(default_factory=list)  # cells with `;` between and decimal points
    below: list[str] = field(default_factory=list)  # for the first grid, the file's footer
    ragged: bool = False
    marked: bool = False  # as a picture: by row and column numbers, or by a frame's label
    has_gaps: bool = False  # blank lines in it may have been meant to part frames
    has_strays: bool = False  # for the first grid: rows of another length lie outside all grids

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), self.rows[0].count(";") + 1

    def values(self, rows: slice = slice(None)) -> Floats:
        """NaN where a cell is empty or not a plain number."""
        try:
            return np.loadtxt(self.rows[rows], delimiter=";", comments=None, ndmin=2)
        except ValueError:
            return np.array(
                [[to_number(cell) for cell in row.split(";")] for row in self.rows[rows]]
            )

    def sample(self) -> Floats:
        """A dozen or so rows, evenly spaced."""
        return self.values(slice(None, None, max(len(self.rows) // 12, 1)))

    def headings(self) -> list[str]:
        """The columns' names, if the line above has one for each."""
        line = self.above[-1].strip() if self.above else ""
        names = re.split(next((mark for mark in "\t;," if mark in line), r"\s+"), line.strip(";,"))
        # A counter's heading is still there when the counter has been dropped.
        if len(names) - self.shape[1] not in (0, 1) or not re.search(r"[^\W\d]", line):
            return []
        return [name.strip(' "') for name in names[-self.shape[1] :]]


def find_grids(text: str) -> list[Grid]:
    """The grids of a text, without their row and column numbers."""
    text = with_cells_unwrapped(with_plain_line_ends(text))
    lines = text.replace("−", "-").split("\n", MAX_LINES)
    if len(lines) > MAX_LINES:
        cause = f"It has more lines than the limit of {MAX_LINES:,}."
        raise InputError(None, cause, "Export one file a frame.")
    cells = _uniform(lines)
    is_row = [_is_numbers(line) for line in cells]
    widths: Counter[int] = Counter()
    for line, numbers in zip(cells, is_row, strict=True):
        widths[line.count(";") + 1] += numbers * line.count(";")
    width = max(widths, key=widths.__getitem__, default=0)
    if width < 3:
        return []
    check_shape(1, width)
    grids, inside = [Grid([])], False
    for original, line, numbers in zip(lines, cells, is_row, strict=True):
        fits = numbers and line.count(";") + 1 == width
        if inside and numbers and not fits:
            grids[-1].ragged = True
            continue
        grids[0].has_strays |= numbers and not fits and _is_readings(line)
        if inside and (not fits or _is_label(line) or _heads_again(line, grids[-1].rows)):
            grids.append(Grid([]))
        if fits:
            grids[-1].rows.append(line)
        if not fits or _is_label(line) or (not inside and _DEGREES.search(original)):
            grids[-1].above.append(original if not fits else original[:16])
        inside = fits
    if inside and _ends_short(cells[-1]):
        grids[-1].ragged = True
    elif not inside and len(grids) > 1:
        grids[0].below = grids[-1].above
    return [_trimmed(grid) for grid in _rejoined([grid for grid in grids if grid.rows])]


def _rejoined(grids: list[Grid]) -> list[Grid]:
    """Grids joined again where the blank lines between them do not part frames of one height."""
    heights = [len(grid.rows) for grid in grids]
    gaps = [0 if any(map(str.strip, grid.above)) else len(grid.above) for grid in grids[1:]]
    if not any(gaps):
        return grids
    is_spaced = max(heights) == 1  # a blank line after every row, and maybe more after a frame
    widths = {grids[0].shape[1] - labels for labels in (0, 1)}
    is_usual = any((sum(heights) - top, w) in DETECTORS for top in (0, 1) for w in widths)
    are_frames = len(set(heights[:-1])) == 1 and heights[-1] <= heights[0]
    if not is_spaced and are_frames and (heights[-1] == heights[0] or not is_usual):
        return grids
    joined, usual_gap = [grids[0]], min(filter(None, gaps))
    for grid, gap in zip(grids[1:], gaps, strict=True):
        if gap == usual_gap:
            joined[-1].rows += grid.rows
            joined[-1].ragged |= grid.ragged
            joined[-1].has_gaps = not (is_spaced or is_usual)
        else:
            joined.append(grid)
    return joined


def _ends_short(row: str) -> bool:
    """Whether the last cell has fewer decimals than all the others, as in a cut-off file."""
    *others, last = (len(cell.partition(".")[2]) for cell in row.strip("; ").split(";")[1:] or [""])
    return len(others) > 5 and len(set(others)) == 1 and last < others[0]


def _uniform(lines: list[str]) -> list[str]:
    """The lines with `;` between cells and decimal points, whatever they had."""
    sample = max(lines[:200], key=lambda line: len(re.findall(r"\d\D", line[:2000])), default="")
    if _DEGREES.search(sample):
        lines, sample = [_DEGREES.sub("", line) for line in lines], _DEGREES.sub("", sample)
    if re.search(r"\d\]+,?\s*$| -> ", sample):  # printed lists, and a serial monitor's stamps
        arrow = next((mark for mark in "\t;," if mark in sample), " ")
        lines = [re.sub(r"[\[\]]", "", line).replace(" -> ", arrow) for line in lines]
    if '"' in sample:
        lines, sample = list(map(_unquoted, lines)), _unquoted(sample)
    separator = next((mark for mark in "\t;|" if mark in sample), None)
    if separator is None and len(re.findall(r"\d +[-+]?\d", sample)) > 1:
        return [";".join(line.replace(",", ".").split()) for line in lines]
    if separator:
        return [line.replace(",", ".").replace(separator, ";") for line in lines]
    if "." not in sample and any(map(_commas_do_both, lines[:200])):
        lines = list(map(_paired, lines))
    return [line.replace(",", ";") for line in lines]


def _unquoted(line: str) -> str:
    """A comma between quotation marks is no separator."""
    parts = line.split('"')
    parts[1::2] = [part.replace(",", ".") for part in parts[1::2]]
    return "".join(parts)


def _commas_do_both(line: str) -> bool:
    """Whether 23,456,23,461 is two numbers, as FLIR Tools writes them in some languages."""
    cells = line.strip(", ").split(",")
    cells = cells[len(cells) % 2 :]  # a label
    wholes, fractions = cells[::2], cells[1::2]
    if "." in line or len(fractions) < 8 or len(set(map(len, fractions))) > 1:
        return False
    padded = any(len(cell) > 1 and cell.startswith("0") for cell in fractions)
    return padded or sum(len(cell) != len(fractions[0]) for cell in wholes) > len(wholes) / 2


def _paired(line: str) -> str:
    """With decimal points, in all but a row's number and a line of columns' numbers."""
    cells = line.rstrip(", ").split(",")
    if _counts_up(cells[1:]):
        return line
    start = len(cells[0]) + 1 if len(cells) % 2 and cells[0].isdecimal() and all(cells) else 0
    return line[:start] + re.sub(r"(?<![^,])(-?\d+),(\d+)", r"\1.\2", line[start:])


def _is_numbers(line: str) -> bool:
    cells = [cell for cell in line.strip("; ").split(";", 8)[:8] if cell.strip()]
    return 2 * sum(bool(_NUMBER.fullmatch(cell.strip())) for cell in cells) > len(cells)


def _is_readings(line: str) -> bool:
    """Whether a line of numbers is more than the picture's size, or its columns' numbers."""
    cells = line.strip("; ").split(";")
    return len(cells) > 3 and not _counts_up(cells[1:])


def _is_label(line: str) -> bool:
    """Whether the row starts with something like "Frame 2"."""
    return bool(re.match(rf"(?!{_ROW_NAME};)[^\W\d_][^;\d]*\d+;", line))


def _heads_again(line: str, rows: list[str]) -> bool:
    """Whether the line repeats the columns' numbers, above a further frame."""
    is_repeated = len(rows) > 1 and line == rows[0] != rows[1]
    return is_repeated and _counts_up(line.strip("; ").split(";")[1:])


def _trimmed(grid: Grid) -> Grid:
    rows = grid.rows
    while all(row.rstrip().endswith(";") for row in rows):
        rows = [row.rstrip()[:-1] for row in rows]
    heads = [row.partition(";")[0].strip() for row in rows]
    columns = rows[0].split(";")[1:]
    # Whole numbers that count up are no temperatures among decimals, or along both edges.
    decimals = "." in rows[-1]
    has_corner = not heads[0] and _NUMBER.fullmatch(heads[-1]) is not None
    may_be_labels = decimals or heads[0] in ("", "0", "1") or columns[:1] in (["0"], ["1"])
    numbered = may_be_labels and _counts_up(columns) and (has_corner or _counts_up(heads[1:]))
    if len(rows) > 1 and (numbered or (decimals and _counts_up(columns))):
        rows, heads = rows[1:], heads[1:]
    margin = not any(heads[1:]) and not _NUMBER.fullmatch(heads[0])
    named = all(re.fullmatch(_ROW_NAME, head) for head in heads)
    marked = numbered or named or (margin and _is_label(rows[0]))
    if marked or margin or (decimals and _counts_up(heads)):
        rows = [row.partition(";")[2] for row in rows]
    return replace(grid, rows=rows, marked=marked)


def _counts_up(cells: list[str]) -> bool:
    numbers = [cell.strip() for cell in cells]
    if not numbers or not numbers[0].isdecimal() or len(numbers[0]) > 9:
        return False
    first = int(numbers[0])
    is_usual = first < 2 or len(numbers) > 5  # a cropped picture's numbers start anywhere
    return is_usual and numbers == [str(first + i) for i in range(len(cells))]


def to_number(cell: str) -> float:
    """NaN for a cell that is no number."""
    if re.fullmatch(rf" *-?{_GROUPED} *", cell):
        whole, _, fraction = cell.rpartition(".")
        cell = re.sub(r"[^-\d]", "", whole) + "." + fraction
    try:
        return float(cell)
    except ValueError:
        return np.nan
