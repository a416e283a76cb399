"""Sections as plain data with their figures drawn: what the PDF and the page both lay out."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from thermovision.core.findings import Table, cell_text
from thermovision.core.progress import Progress
from thermovision.core.version import __version__
from thermovision.report.blocks import Block, Bullets, Figure, Heading, Listing, Section
from thermovision.report.plots import FULL_WIDTH, HALF_WIDTH, render


@dataclass(frozen=True)
class Typeset:
    content: dict[str, Any]
    figures: dict[str, bytes]  # SVG, by the file name that `content` uses


def typeset(title: str, sections: Sequence[Section], progress: Progress) -> Typeset:
    figures: dict[str, bytes] = {}
    total = sum(isinstance(block, Figure) for section in sections for block in section.blocks)

    def drawn(row: list[Figure]) -> dict[str, Any]:
        wide = len(row) == 1
        entries = []
        for figure in row:
            progress.update(len(figures) / total, "Drawing the figures")
            name = f"figure{len(figures)}.svg"
            figures[name] = render(figure, "svg", FULL_WIDTH if wide else HALF_WIDTH)
            entries.append({"file": name, "title": figure.title})
        return {"kind": "figures", "wide": wide, "figures": entries}

    content = [
        {
            "title": section.title,
            "blocks": [drawn(b) if isinstance(b, list) else _plain(b) for b in section.layout()],
        }
        for section in sections
    ]
    byline = f"Thermovision {__version__} · {date.today().isoformat()}"
    return Typeset(
        {"title": " ".join(title.split()), "byline": byline, "sections": content}, figures
    )


def _plain(block: Block) -> dict[str, Any]:
    match block:
        case Table():
            return _table(block)
        case Heading(text):
            return {"kind": "heading", "text": text}
        case Bullets(items, alert):
            return {"kind": "bullets", "items": list(items), "alert": alert}
        case Listing(text):
            return {"kind": "listing", "text": text}
    return {"kind": "paragraph", "text": " ".join(str(block).split())}


def _table(table: Table) -> dict[str, Any]:
    width = len(table.headings)
    rows = [[*row, *[None] * width][:width] for row in table.rows]
    numeric = [not any(isinstance(row[i], str) for row in rows) for i in range(width)]
    return {
        "kind": "table",
        "title": table.title,
        "headings": [text.replace(" (", "\n(", 1) for text in table.headings],  # unit beneath
        "numeric": numeric,
        "rows": [[cell_text(cell) for cell in row] for row in rows],
    }
