"""What one cell holds, and a column of cells as numbers."""

import re
import unicodedata
from collections.abc import Iterable
from enum import Enum, auto
from functools import lru_cache

import numpy as np

from thermovision.calibration.units import CELSIUS, FAHRENHEIT, Unit, find_unit
from thermovision.core.arrays import Floats
from thermovision.core.errors import Question
from thermovision.readers.logs.clock import is_stamp
from thermovision.readers.logs.sheet import Column, Texts


class Kind(Enum):
    BLANK = auto()
    NUMBER = auto()  # or a mark that stands for one
    STAMP = auto()
    TEXT = auto()


_NUMBER = re.compile(
    r"([-+]?) *((?:\d{1,3}(?:[ '’]\d{3})+(?!\d)|\d|[.,]\d)[\d.,]*)(e[-+]?\d+)? *(\D.{0,11})?",
    re.IGNORECASE | re.ASCII,
)
_MARK = re.compile(
    r"[-+<>]* ?(nan|n/?a|null|none|inf(inity)?|(over|under) ?(load|range|flow)?|ovl?d?|ovf|o\.?l"
    r"|open|burn ?out|err(or)?|fault|no ?data|1[.,]#\w+|#[\w/]+[!?]?|[-+*?#–—]+(\.-+)?)\.?",
    re.IGNORECASE,
)
_GROUPED = {mark: re.compile(rf"[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}
_UNGROUPED = str.maketrans("", "", " '’")
_OTHER = {".": ",", ",": "."}


def tidy(cell: str) -> str:
    """Without padding, typographic minus signs and spaces, or full-width digits."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).replace("−", "-").replace("–", "-")
    return cell.strip().removeprefix("=").strip("\"' ")


@lru_cache(maxsize=4096)
def kind_of(cell: str) -> Kind:
    cell = tidy(cell)
    if not cell:
        return Kind.BLANK
    if is_stamp(cell):
        return Kind.STAMP
    return Kind.NUMBER if _split(cell) or is_mark(cell) else Kind.TEXT


def is_mark(cell: str) -> bool:
    """Whether it is a logger's or a spreadsheet's word for a missing reading."""
    return _MARK.fullmatch(cell) is not None


def proven_marks(cells: Iterable[str]) -> set[str]:
    """The marks that are decimal in some cell, since they cannot be grouping thousands there."""
    proven = set()
    for parts in filter(None, map(_split, cells)):
        digits, exponent = parts[1], parts[2]
        mark = max(".,", key=digits.rfind)
        if digits.count(mark) == 1 and (exponent or not _GROUPED[mark].fullmatch(digits)):
            proven.add(mark)
    return proven


def read_numbers(
    number: int, name: str, unit: str, cells: Texts, usual: set[str], given: str | None
) -> Column:
    """A column from its cells. `usual` holds the decimal marks proven in the whole table."""
    import pandas as pd

    codes, distinct = pd.factorize(cells)
    texts = np.array([tidy(cell) for cell in distinct], dtype=object)
    parts = [_split(text) for text in texts]
    numbers = [text for text, found in zip(texts, parts, strict=True) if found]
    mark = given or _decimal_mark(numbers, usual, find_unit(unit), name or f"column {number}")
    values = np.array([_value(found, mark) if found else np.nan for found in parts])

    suffixes = np.array([found[3] if found else "" for found in parts], dtype=object)
    values, unit = in_one_unit(values, suffixes, unit)
    texts[~np.isnan(values)] = ""
    return Column(number, name, unit, values[codes], texts[codes] if texts.any() else None)


def in_one_unit(values: Floats, spelt: Texts, unit: str) -> tuple[Floats, str]:
    """Meters that change range write a unit with each reading. NaN if it is another quantity's."""
    distinct = [text for text in dict.fromkeys(spelt) if text]
    unit = unit or next(iter(distinct), "")
    wanted, values = find_unit(unit), values.copy()
    for text in distinct:
        own, rows = find_unit(text), spelt == text
        if own is None and text == unit:
            continue
        if own is None or wanted is None or own.si != wanted.si:
            values[rows] = np.nan
        elif own != wanted:
            values[rows] = own.to_si(values[rows]) / wanted.factor + wanted.zero
    return values, unit


def check_grouping(column: Column) -> None:
    """Asks about 998, 999, 1.000, 1.001: thousands that were read as decimals."""
    values = column.values
    if not (values >= 100).any() or not (values < 10).any():
        return
    small, large = values[values < 100], values[values >= 100]
    before, after = np.maximum(values[:-1], values[1:]), np.minimum(values[:-1], values[1:])
    crossing = (before >= 500) & (before < 1000) & (after >= 1) & (after < 2)
    if crossing.any() and (large % 1 == 0).all() and (small % 1 != 0).any():
        raise ask_decimal(column.label, f"{after[crossing][0]:.3f}")


def ask_decimal(label: str, cell: str) -> Question:
    cause = f'The mark in {cell}, in "{label}", may be a decimal mark or may group thousands.'
    return Question(None, cause, "Give the decimal mark (--decimal MARK).", "decimal", ".,")


def _split(cell: str) -> tuple[str, str, str, str] | None:
    """A number's sign, digits with their marks, exponent and unit."""
    found = _NUMBER.fullmatch(cell)
    if not found or (found[4] and not find_unit(found[4])):
        return None
    return found[1], found[2].translate(_UNGROUPED), found[3] or "", found[4] or ""


def _decimal_mark(numbers: list[str], usual: set[str], unit: Unit | None, label: str) -> str:
    proven = proven_marks(numbers)
    if len(proven) == 1:
        return proven.pop()
    if proven:  # some cells were typed with the other mark
        return max(".,", key=lambda mark: sum(mark in text for text in numbers))
    marked = [text for text in numbers if "." in text or "," in text]
    if not marked:
        return "."
    mark = max(".,", key=lambda mark: sum(mark in text for text in marked))
    if any(text.count(mark) > 1 for text in marked):
        return _OTHER[mark]
    if mark in usual or (mark == "." and not usual):
        return mark
    bounded = unit in (CELSIUS, FAHRENHEIT) or (unit is not None and unit.si == "%")
    if bounded and any(int(re.sub(r"\D", "", text)) > 5000 for text in marked):
        return mark  # too hot, or too many per cent, to be thousands
    if usual and len(marked) < len(numbers):
        return _OTHER[mark]
    raise ask_decimal(label, marked[0])


def _value(parts: tuple[str, str, str, str], mark: str) -> float:
    sign, digits, exponent, _ = parts
    whole, _, fraction = digits.partition(mark)
    if _GROUPED[_OTHER[mark]].fullmatch(whole):
        whole = whole.replace(_OTHER[mark], "")
    try:
        return float(f"{sign}{whole}.{fraction}{exponent}")
    except ValueError:
        return np.nan
