"""What a report is made of. Each format draws the same sections; all their text is plain."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from thermovision.core.asides import without_flags
from thermovision.core.findings import Findings, Plot, Table, label
from thermovision.core.picture import Picture
from thermovision.core.quantity import Quantity

# Units in which a table's numbers are easier to read than in SI.
_READABLE = {"m²·K/W": (1e3, "10⁻³ m²·K/W"), "m²/s": (1e6, "mm²/s")}


class Headline(str):
    """A paragraph that gives the answer, and is set larger."""


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]
    alert: bool = False


@dataclass(frozen=True)
class Listing:
    text: str


@dataclass(frozen=True, eq=False)
class Strip:
    """Pictures in one row of the page's width, on one colour scale."""

    pictures: Sequence[Picture]

    @property
    def title(self) -> str:
        return self.pictures[0].title


Figure = Plot | Picture
Block = str | Heading | Bullets | Listing | Table | Figure | Strip


@dataclass(frozen=True, eq=False)
class Section:
    title: str
    blocks: Sequence[Block]
    in_appendix: bool = False

    def layout(self) -> Iterator[Block | list[Figure]]:
        """The blocks, with neighbouring figures gathered so that they can stand side by side."""
        for are_figures, blocks in groupby(self.blocks, lambda block: isinstance(block, Figure)):
            if are_figures:
                yield [block for block in blocks if isinstance(block, Figure)]
            else:
                yield from blocks


def drawable(figure: Figure | Strip) -> Figure | list[Picture]:
    return list(figure.pictures) if isinstance(figure, Strip) else figure


def from_findings(findings: Findings, heading: str | None = None) -> list[Block]:
    """Its warnings are left to the report's list of all warnings."""
    title, findings = Heading(heading or findings.title), in_readable_units(findings)
    tables = (
        replace(t, title="") if t.title == findings.title else t for t in findings.all_tables()
    )
    return [title, *findings.notes, *tables, *findings.plots]


def for_readers(block: Block) -> Block:
    """The block without flags in its warnings, since its reader has no command line."""
    if isinstance(block, Bullets):
        return replace(block, items=[without_flags(item) for item in block.items])
    return block


def in_readable_units(findings: Findings) -> Findings:
    quantities = {key: readable(each) or each for key, each in findings.quantities.items()}
    return replace(findings, quantities=quantities)


def readable(quantity: Quantity | None) -> Quantity | None:
    if quantity is None:
        return None
    factor, unit = readable_unit(quantity.unit)
    return Quantity(factor * quantity.value, factor * quantity.uncertainty, unit)


def readable_unit(unit: str) -> tuple[float, str]:
    return _READABLE.get(unit, (1.0, unit))


def heading(name: str, unit: str) -> str:
    """The heading for a column of `readable` quantities."""
    return label(name, readable_unit(unit)[1])


def shortened(text: str, room: int) -> str:
    """Cut in the middle, since names often differ only at their ends."""
    return text if len(text) <= room else f"{text[: room // 2]}…{text[-((room - 1) // 2) :]}"
