"""Delimited text as a sheet: its header, its footer, and its body, which pandas reads."""

import io
import re
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from thermovision.core.arrays import Mask
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.errors import InputError, Question
from thermovision.core.progress import Progress
from thermovision.readers.logs.cells import (
    Kind,
    check_grouping,
    kind_of,
    proven_marks,
    read_numbers,
    tidy,
)
from thermovision.readers.logs.head import HEAD_SIZE, SEPARATORS, Head, find_head, split_line
from thermovision.readers.logs.headings import names_date, names_time
from thermovision.readers.logs.layout import (
    Row,
    TableLayout,
    find_headings,
    gave_headings,
)
from thermovision.readers.logs.settings import LogSettings
from thermovision.readers.logs.sheet import Column, Indices, LogSheet, check_table, left_out

_FOOTER_LINES = 50
_CHUNK_CELLS = 1 << 19  # few enough to stay in the processor's cache
_CHECK_NAMES = "Check that each name stands over its own column."
_BLANKS = ["", "NaN", "nan", "NAN", "NA", "N/A", "#N/A"]


def read_delimited(text: str, settings: LogSettings, progress: Progress) -> LogSheet:
    """`text` has \\n for line ends."""
    head = find_head(text, settings)
    if head is None:
        remedy = "Check that it is the logger's export, and its separator (--separator MARK)."
        raise InputError(None, "It holds no table of readings.", remedy)
    warnings: list[str] = []
    headings = _headings(head, warnings)
    first = head.layout.first
    body, footer = _without_footer(text.split("\n", first)[-1], head, warnings)
    above = []
    for number, (line, row) in enumerate(zip(head.lines, _above(head), strict=False), 1):
        if not gave_headings(row, headings):
            above.append((number, row))
        elif head.layout.width > 1 and f"\n{line}\n" in body:
            again = first + body.count("\n", 0, body.index(f"\n{line}\n")) + 2
            text = f"Its header comes again in line {again}, as when a logger is started anew."
            warnings.append(Diagnostic(text, "header_repeated", "note"))
            body = body.replace(f"\n{line}\n", "\n\n")
    sheet = read_body(body, head, headings, settings.decimal, warnings, progress)
    below = enumerate(footer, first + body.count("\n") + 2) if any(footer) else []
    return replace(sheet, outside=[(n, row) for n, row in (*above, *below) if "".join(row).strip()])


def _above(head: Head) -> list[Row]:
    """The rows above the readings."""
    if head.separator == "space":
        return [_regroup(line, head.layout) for line in head.lines[: head.layout.first]]
    return head.rows[: head.layout.first]


def _headings(head: Head, warnings: list[str]) -> list[tuple[str, str]]:
    layout = head.layout
    headings = find_headings(_above(head), layout.kinds)
    readings = [cell for row in head.rows[layout.first :] for cell in row]
    if head.separator == "space" and headings and len(headings) != layout.width:
        text = "Its header cannot be matched to its columns, so no units are known."
        warnings.append(Diagnostic(text, "header_mismatch", "serious", setting="contact.channels"))
        headings = []
    if Kind.NUMBER in layout.kinds[len(headings) :] and headings:
        cause = f"Its header names {len(headings)} columns, but its rows have {len(layout.kinds)}."
        if head.separator == "," and not any("." in c and c.count(".") < 2 for c in readings):
            remedy = "If decimal commas split its numbers, save it with semicolons between columns."
            raise InputError(None, cause, remedy)
        text = f"{cause} {_CHECK_NAMES}"
        warnings.append(Diagnostic(text, "header_mismatch", "serious"))
    stems = [re.sub(r"\d", "", name) for name, _ in headings]
    longest = max(map(len, head.rows[layout.first :]))
    if longest < len(headings) and stems[-1] in filter(None, stems[:longest]):
        text = (
            f"Its header names {len(headings)} columns, but its rows have {longest}. {_CHECK_NAMES}"
        )
        warnings.append(Diagnostic(text, "header_mismatch", "serious"))
    if head.separator == "," and not headings and layout.width > 2 and "." not in "".join(readings):
        text = (
            "It has no header and no decimal point. Check that its commas are not decimal commas."
        )
        warnings.append(Diagnostic(text, "decimal_commas"))
    return headings


def _regroup(line: str, layout: TableLayout) -> Row:
    """A header's cells, where spaces part the columns and also the words of a name."""
    words, aligned = split_line(line, "space"), re.split(r"\s{2,}", line.strip())
    if len(aligned) == layout.width < len(words) and '"' not in line:
        return aligned
    cells: Row = []
    for word in words[1:] if words[:1] in (["#"], ["%"]) and len(words) > layout.width else words:
        if cells and word.startswith(("(", "[")) and cells[-1][-1:] not in ")]":
            cells[-1] += f" {word}"
        else:
            cells.append(word)
    lacks_one = layout.kinds.count(Kind.STAMP) == 2 and len(cells) == layout.width - 1
    if lacks_one and sum(names_date(cell) or names_time(cell) for cell in cells) < 2:
        cells.insert(layout.kinds.index(Kind.STAMP), "Date")
    return cells


def _without_footer(body: str, head: Head, warnings: list[str]) -> tuple[str, list[Row]]:
    """The readings and the rows below them, less a last line that was cut off while written."""
    lines = body[-HEAD_SIZE:].rsplit("\n", _FOOTER_LINES)
    rows = [split_line(line, head.separator) for line in lines]
    is_table = [
        head.layout.holds_readings(row)
        or set(map(kind_of, row)) == {Kind.NUMBER}
        or head.layout.goes_on(row)
        for row in rows
    ]
    last = max((index for index, is_in in enumerate(is_table) if is_in), default=len(rows) - 1)
    if last == len(rows) - 1 and _is_cut(rows[last], rows[1:last][-20:]):
        warnings.append(Diagnostic("The last line is cut off, and is left out.", "cut_off"))
        rows[last], last = [], last - 1
    footer = lines[last + 1 :]
    return body[: len(body) - sum(len(line) + 1 for line in footer)], rows[last + 1 :]


def _is_cut(row: Row, before: list[Row]) -> bool:
    def ending(cells: Row) -> str:
        return re.sub(r"\d", "0", re.sub(r"^[-+\d]*", "", "".join(cells[-1:]).strip()))

    if len(before) < 3:
        return False
    if len(row) < min(map(len, before)):
        return True
    usual = {ending(cells) for cells in before}
    return len(usual) == 1 and row[-1] != "" and len(ending(row)) < len(usual.pop()) > 2


def read_body(
    body: str,
    head: Head,
    headings: list[tuple[str, str]],
    decimal: str | None,
    warnings: list[str],
    progress: Progress,
) -> LogSheet:
    """The columns of `body`, whose lines are like the readings in `head`."""
    import pandas as pd

    layout = head.layout
    width = max(layout.width, len(headings))
    data = body.encode(errors="replace")
    count = 1 + int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord("\n")))
    check_table(count, width)
    sample = [row for row in head.rows[layout.first :] if layout.holds_readings(row)]
    usual = proven_marks(tidy(cell) for row in sample for cell in row)
    if not usual and head.separator == ";" and any("," in "".join(row) for row in sample):
        usual = {","}  # which is why it has semicolons
    mark = decimal or ("," if usual == {","} else ".")
    plain = [i for i, kind in enumerate(layout.kinds) if kind is Kind.NUMBER]
    table = _parse(data, head.separator, mark, width, [*plain, width], progress)
    lines = layout.first + 1 + np.arange(len(table[0]))
    if len(lines) < count - 1:
        text = "Quotation marks join some lines into one. Check that no row is lost."
        warnings.append(Diagnostic(text, "lines_joined"))

    keep = _whole_rows(table, body, head, lines, warnings)
    columns = []
    for index in range(width):
        progress.check()
        name, unit = headings[index] if index < len(headings) else ("", "")
        cells = table[index] if keep.all() else table[index][keep]
        if cells.dtype.kind in "fiu":
            column = Column(index + 1, name, unit, cells.astype(float, copy=False))
        elif layout.kinds[index : index + 1] == (Kind.STAMP,):
            column = Column(index + 1, name, unit, np.full(len(cells), np.nan), cells)
        else:
            texts = pd.Series(cells).fillna("").astype(str).to_numpy(dtype=object)
            column = read_numbers(index + 1, name, unit, texts, usual, decimal)
        if not decimal and head.separator != ",":
            check_grouping(column)
        columns.append(column)
    info = {"separator": head.separator, "decimal mark": mark}
    return LogSheet(columns, lines[keep], info, warnings)


def _parse(
    data: bytes, separator: str, mark: str, width: int, plain: list[int], progress: Progress
) -> list[NDArray]:
    """One column more than `width`, which catches rows that are too long. Words are objects."""
    import pandas as pd

    columns = range(width + 1)
    header = SEPARATORS[separator].join(map(str, columns))
    stream, chunks = io.BytesIO(f"{header}\n".encode() + data), []
    try:
        with pd.read_csv(
            stream,
            sep=r"\s+" if separator == "space" else SEPARATORS[separator],
            decimal=mark,
            usecols=columns,
            dtype={str(index): object for index in columns if index not in plain},
            na_values={str(index): _BLANKS for index in plain},
            keep_default_na=False,
            index_col=False,
            skip_blank_lines=False,
            skipinitialspace=separator != "tab" and b" " in data[:HEAD_SIZE],
            low_memory=False,
            chunksize=_CHUNK_CELLS // len(columns),
        ) as reader:
            for chunk in reader:
                progress.update(min(stream.tell() / (len(data) + 1), 1))
                chunks.append([cells.to_numpy() for _, cells in chunk.items()])
    except (ValueError, OverflowError) as error:
        cause = "Its rows cannot be split into columns; a quotation mark may be left open."
        remedy = "Mend the file, or give its separator (--separator MARK)."
        raise Question(None, cause, remedy, "separator", SEPARATORS) from error
    kinds = {index: {chunk[index].dtype.kind in "fiu" for chunk in chunks} for index in plain}
    alike = [index for index in plain if len(kinds[index]) == 1]
    if alike != plain:  # numbers in some chunks and words in others: all are needed as text
        chunks.clear()
        return _parse(data, separator, mark, width, alike, progress)
    return [np.concatenate(pieces) for pieces in zip(*chunks, strict=True)]


def _whole_rows(
    table: list[NDArray], body: str, head: Head, lines: Indices, warnings: list[str]
) -> Mask:
    """Leaves out empty lines, and those whose cells cannot be matched to the columns."""
    import pandas as pd

    extra = table[-1]
    broken = pd.notna(extra)
    broken[broken] = [kind_of(str(cell)) in (Kind.NUMBER, Kind.STAMP) for cell in extra[broken]]
    empty = np.zeros(len(lines), dtype=bool)

    numbers = [i for i, kind in enumerate(head.layout.kinds) if kind is Kind.NUMBER]
    last = numbers[-1]
    suspects = np.flatnonzero(pd.isna(table[last]))
    if head.separator != "space":
        suspects = suspects[pd.isna(table[numbers[0]][suspects])]
    texts = body.split("\n") if suspects.size else []
    if len(texts) - len(lines) in (0, 1) and len(table) > 2:
        empty[suspects] = [not texts[row].strip(' \t;,|"') for row in suspects]
        if head.separator == "space":  # where a missing cell moves the rest one column left
            broken[suspects] = [0 < len(texts[row].split()) <= last for row in suspects]
    if broken.any():
        warnings.append(left_out("too many or too few cells", lines[broken]))
    return ~(broken | empty)
