"""Where the table lies among a file's first rows, and what its columns are called."""

import re
from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

from thermovision.calibration.units import find_unit, names_unit
from thermovision.readers.logs.cells import Kind, kind_of
from thermovision.readers.logs.headings import names_counter, names_flag, names_time, split_heading

Row = list[str]
_VALUES = (Kind.NUMBER, Kind.STAMP)
_HEADER_ROWS = 4  # TOA5 has names, units and processing; others add a row or so


@dataclass(frozen=True)
class Layout:
    kinds: tuple[Kind, ...]  # of the cells in the commonest row of readings
    first: int  # the index of the first row of readings
    width: int

    def holds_readings(self, row: Row) -> bool:
        return _holds_readings(row, self.kinds)


def find_layout(rows: list[Row]) -> Layout | None:
    """None if there are no numbers."""
    weights: dict[tuple[Kind, ...], float] = defaultdict(float)
    patterns = [_kinds(row) for row in rows]
    for kinds in patterns:
        if Kind.NUMBER in kinds:
            weights[kinds] += sum(kind in _VALUES for kind in kinds) / (1 + kinds.count(Kind.TEXT))
    if not weights:
        return None
    kinds = max(weights, key=lambda kinds: weights[kinds])
    first = patterns.index(kinds)
    for index in reversed(range(first)):
        if _holds_readings(rows[index], kinds):
            first = index
        elif _is_heading(rows[index], kinds):
            break
        elif index == first - 1 and len(kinds) > 1 and patterns[index][1:] == kinds[1:]:
            first = index  # readings whose time is spoilt, which a warning will name
    # A channel may start late, but a lone long row is two lines run together.
    widths = sorted(map(len, filter(None, patterns[first:])))
    return Layout(kinds, first, max(len(kinds), widths[len(widths) * 9 // 10 - 1]))


def find_headings(above: list[Row], kinds: tuple[Kind, ...]) -> list[tuple[str, str]]:
    """Each column's name and unit, from the rows above the readings; none if it has no header."""
    block = [row for row in above if _is_heading(row, kinds) or _is_units(row)][-_HEADER_ROWS:]
    names, units = (block[-1] if block else []), []
    for upper, lower in pairwise(block):
        over_numbers = [c for c, kind in zip(lower, kinds, strict=False) if kind is Kind.NUMBER]
        has_units = _is_units(lower) or (len(over_numbers) > 2 and _is_units(over_numbers))
        if has_units and _is_heading(upper, kinds):
            names, units = upper, lower
            break
    if not units and _is_units(names) and max(map(len, names)) > 1 and not names[0].isalpha():
        names, units = [""] * len(names), names
    headings = [split_heading(name) for name in names[: len(_kinds(names))] or names]
    if headings:  # a header that is written as a comment
        headings[0] = re.sub(r"^(#|%|//)\s*(?=\w)", "", headings[0][0]), headings[0][1]
    for index, unit in enumerate(units[: len(headings)]):
        stated = unit.strip().strip("()[]")
        if names_unit(stated):  # the row's own label, under which a last row may name the column
            if block[-1] is not units and index < len(block[-1]):
                headings[index] = split_heading(block[-1][index])
        elif stated.strip("-") not in ("", "TS") and (find_unit(stated) or not headings[index][1]):
            headings[index] = headings[index][0], stated
    return headings if units else _with_declared_units(headings, above, kinds)


def _with_declared_units(
    headings: list[tuple[str, str]], above: list[Row], kinds: tuple[Kind, ...]
) -> list[tuple[str, str]]:
    """From a line among the settings: "Unit:" and one unit for all channels, or one for each."""
    for row in above:
        cells = [cell.strip() for cell in (row if len(row) > 1 else re.split("[:=]", "".join(row)))]
        label, *spelt = [cell for cell in cells if cell] or [""]
        units = [find_unit(cell) for cell in spelt]
        if not (names_unit(label) and units and all(unit and unit.si != "s" for unit in units)):
            continue
        declared = list(headings) or [("", "")] * len(kinds)
        for index, (name, unit) in enumerate(declared[: len(kinds)]):
            is_other = not index or names_time(name) or names_counter(name) or names_flag(name)
            if kinds[index] is Kind.NUMBER and not unit and not is_other:
                own = spelt[0] if len(spelt) == 1 else "".join(cells[index : index + 1])
                declared[index] = name, own
        return declared
    return headings


def _kinds(row: Row) -> tuple[Kind, ...]:
    kinds = [kind_of(cell) for cell in row]
    while kinds and kinds[-1] is Kind.BLANK:
        kinds.pop()
    return tuple(kinds)


def _holds_readings(row: Row, kinds: tuple[Kind, ...]) -> bool:
    pairs = [(cell, usual) for cell, usual in zip(row, kinds, strict=False) if usual in _VALUES]
    if not pairs:
        return False
    if Kind.STAMP in kinds:
        return any(usual is kind_of(cell) is Kind.STAMP for cell, usual in pairs)
    words = sum(kind_of(cell) is Kind.TEXT for cell, _ in pairs)
    if kind_of(pairs[0][0]) is Kind.NUMBER and re.search(r"\d", pairs[0][0]):
        return words <= len(pairs) / 2 and 2 * len(row) > len(kinds)
    fractions = _count_fractions([cell for cell, _ in pairs])
    return Kind.TEXT not in _kinds(row)[:1] + kinds[:1] and fractions > len(pairs) / 2


def _is_heading(row: Row, kinds: tuple[Kind, ...]) -> bool:
    """Whether it names at least half of the columns, unlike a title or a line of dashes."""
    named = sum(bool(re.search(r"[^\s\-=_:*]", cell)) for cell in row)
    needed = sum(kind in _VALUES for kind in kinds)
    is_setting = bool(row) and row[0].rstrip().endswith(":") and not row[-1].endswith(":")
    if not named or is_setting or (2 * _count_fractions(row) >= named and not names_time(row[0])):
        return False
    return 2 * named >= needed and (named > 1 or needed == 1 or _has_corner(row))


def _count_fractions(row: Row) -> int:
    """Channels may be called 101 and 102, but not 21.5."""
    return sum(bool(re.fullmatch(r"\s*-?\d+[.,]\d+\s*", cell)) for cell in row)


def _has_corner(row: Row) -> bool:
    return len(row) == 2 and not row[0].strip() and bool(row[1].strip())


def _is_units(row: Row) -> bool:
    cells = [cell.strip() for cell in row if cell.strip(" -")]
    units = sum(bool(find_unit(cell) or re.fullmatch(r"[(\[].*[)\]]", cell)) for cell in cells)
    return "TS" in cells or (2 * units >= len(cells) > 0 and not any("(" in c[1:] for c in cells))
