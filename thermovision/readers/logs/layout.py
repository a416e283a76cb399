"""Where the table lies among a file's first rows, and what its columns are called."""

import re
from collections import defaultdict
from dataclasses import dataclass
from itertools import accumulate, pairwise

from thermovision.calibration.units import find_unit, names_unit
from thermovision.readers.logs.cells import Kind, kind_of
from thermovision.readers.logs.headings import (
    date_part,
    names_counter,
    names_flag,
    names_time,
    split_heading,
    split_headings,
    suits,
)

Row = list[str]
_VALUES = (Kind.NUMBER, Kind.STAMP)
_HEADER_ROWS = 8  # a recorder gives each channel a number, a tag, a unit, a kind and more


@dataclass(frozen=True)
class TableLayout:
    kinds: tuple[Kind, ...]  # of the cells in the commonest row of readings
    first: int  # the index of the first row of readings
    width: int

    def holds_readings(self, row: Row) -> bool:
        return _holds_readings(row, self.kinds)

    def goes_on(self, row: Row) -> bool:
        """Whether a run's times and readings go on in it, after the run beside it has ended."""
        kinds = _kinds(row)
        values = [kind for kind in kinds if kind is not Kind.BLANK]
        return (
            len(values) > 1
            and kinds[0] is Kind.BLANK
            and Kind.TEXT not in kinds
            and (Kind.NUMBER in values and len(kinds) <= self.width)
        )


def find_layout(rows: list[Row]) -> TableLayout | None:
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
        if _is_stamped_heading(rows[index], kinds) and not any(
            Kind.STAMP not in patterns[above] and _is_heading(rows[above], kinds)
            for above in range(index)
        ):
            break
        if _holds_readings(rows[index], kinds):
            first = index
        elif _is_heading(rows[index], kinds) and rows[index] not in rows[:index]:
            break
        elif index == first - 1 and len(kinds) > 1 and patterns[index][1:] == kinds[1:]:
            first = index  # readings whose time is spoilt, which a warning will name
    # A channel may start late, but a lone long row is two lines run together.
    widths = sorted(map(len, filter(None, patterns[first:])))
    return TableLayout(kinds, first, max(len(kinds), widths[len(widths) * 9 // 10 - 1]))


def find_headings(above: list[Row], kinds: tuple[Kind, ...]) -> list[tuple[str, str]]:
    """Each column's name and unit, from the rows above the readings; none if it has no header."""
    block = [row for row in above if _is_heading(row, kinds) or _is_units(row)][-_HEADER_ROWS:]
    names, units = (block[-1] if block else []), []
    for place, (upper, lower) in reversed(list(enumerate(pairwise(block)))):
        over_numbers = _over_numbers(lower, kinds)
        has_units = _is_units(lower) or (len(over_numbers) > 2 and _is_units(over_numbers))
        if has_units and _is_heading(upper, kinds) and place >= len(block) - 4:
            fuller = [row for row in block[:place] if all(_over_numbers(row, kinds))]
            is_patchy = "" in _over_numbers(upper, kinds)[1:] and fuller
            names, units = (fuller[-1] if is_patchy else upper), lower
    if not units and len(block) > 1 and _is_units(block[-2]) and len(block[-2]) >= len(kinds) > 1:
        units = block[-2]  # above the names
    are_units = _is_units(names) and len({date_part(name) for name in names} - {None}) < 3
    if not units and are_units and max(map(len, names)) > 1 and not names[0].isalpha():
        names, units = [""] * len(names), names
    names = [
        name * (kind_of(name) is not Kind.STAMP) for name in names[: len(_kinds(names))] or names
    ]
    headings = _completed(split_headings(names), [r for r in block if r is not units], kinds)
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


def gave_headings(row: Row, headings: list[tuple[str, str]]) -> bool:
    """Whether names or units of half the columns were taken from that row."""
    pairs = zip((split_heading(cell)[0] for cell in row), headings, strict=False)
    given = sum(
        bool(own) and (own in name or own.strip("()[]") == unit) for own, (name, unit) in pairs
    )
    return 2 * given >= len(headings) >= max(len(_kinds(row)), 1)


def _over_numbers(row: Row, kinds: tuple[Kind, ...]) -> Row:
    padded = [*row, *[""] * len(kinds)]
    return [cell.strip() for cell, kind in zip(padded, kinds, strict=False) if kind is Kind.NUMBER]


def _or_left(left: str, cell: str) -> str:
    return cell or left


def _completed(
    headings: list[tuple[str, str]], block: list[Row], kinds: tuple[Kind, ...]
) -> list[tuple[str, str]]:
    """With what the header's other rows add: a name where none is, or what tells two apart."""
    names = [name for name, _ in headings]
    # The cells of a row as wide as the table stand over its columns; a merged one spans several.
    rows = [[c.strip() for c in row] for row in block if len(row) >= len(headings) > 1]
    spanning = [list(accumulate(row, _or_left)) for row in rows]
    completed = list(headings)
    for index, name in enumerate(names[: len(kinds)]):
        twins = [other for other, each in enumerate(names) if each == name]
        if not name.strip("-"):
            own = [row[index] for row in rows if re.search(r"[^\W\d]", row[index])]
            other, unit = split_heading(own[-1]) if own else ("", "")
            if kinds[index] is Kind.NUMBER and (names_time(other) or len(own) == 1):
                completed[index] = other, headings[index][1] or unit
        elif len(twins) > 1 and kinds[index] is Kind.NUMBER and not names_time(name):
            apart = [r for r in spanning if len({r[i] for i in twins} - {""}) == len(twins)]
            if apart and not all(find_unit(apart[-1][i]) or name in apart[-1][i] for i in twins):
                own_place = next((n for n, row in enumerate(rows) if name in row[index]), 0)
                parts = apart[-1][index], name
                is_above = spanning.index(apart[-1]) < own_place
                completed[index] = " ".join(parts[:: 1 if is_above else -1]), headings[index][1]
    return completed


def _with_declared_units(
    headings: list[tuple[str, str]], above: list[Row], kinds: tuple[Kind, ...]
) -> list[tuple[str, str]]:
    """From a line among the settings: "Unit:" and one unit for all channels, or one for each."""
    fields = [re.split("[:=]", cell) for row in above for cell in row if re.search("[:=].", cell)]
    for row in [*above, *fields]:
        cells = [cell.strip() for cell in row]
        label, *spelt = [cell for cell in cells if cell] or [""]
        units = [find_unit(cell) for cell in spelt]
        if not (names_unit(label) and units and all(unit and unit.si != "s" for unit in units)):
            continue
        declared = list(headings) or [("", "")] * len(kinds)
        for index, (name, unit) in enumerate(declared[: len(kinds)]):
            is_other = not index or names_time(name) or names_counter(name) or names_flag(name)
            if kinds[index] is Kind.NUMBER and not unit and not is_other:
                own = spelt[0] if len(spelt) == 1 else "".join(cells[index : index + 1])
                declared[index] = name, own * (len(spelt) > 1 or suits(name, own))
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


def _is_stamped_heading(row: Row, kinds: tuple[Kind, ...]) -> bool:
    """Whether it has the time of day, as every line of its file has, and words for numbers."""
    words = {kind_of(cell) for cell in _over_numbers(row, kinds)}
    return Kind.STAMP in kinds and len(_kinds(row)) == len(kinds) and words == {Kind.TEXT}


def _is_heading(row: Row, kinds: tuple[Kind, ...]) -> bool:
    """Whether it names at least half of the columns, unlike a title or a line of dashes."""
    named = sum(bool(re.search(r"[^\s\-=_:*]", cell)) for cell in row)
    needed = sum(kind in _VALUES for kind in kinds)
    is_setting = (
        bool(row)
        and row[0].rstrip().endswith(":")
        and not any(cell.endswith(":") for cell in (*row[1:2], row[-1]))
    )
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
