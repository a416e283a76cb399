"""Sections as plain data with their figures drawn: what the PDF and the page both lay out."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from thermovision.core.findings import Table, cell_text
from thermovision.core.progress import Progress
from thermovision.core.version import __version__
from thermovision.report.blocks import (
    Block,
    Bullets,
    Figure,
    Heading,
    Headline,
    Listing,
    Section,
    Strip,
    drawable,
)
from thermovision.report.plots import FULL_WIDTH, HALF_WIDTH, render

Typeset = dict[str, Any]  # fit for JSON, with each figure as the text of its SVG


def typeset(title: str, sections: Sequence[Section], progress: Progress) -> Typeset:
    content = []
    for done, section in enumerate(sections):
        progress.update(done / len(sections), "Drawing the figures")
        blocks = [_plain(block) for block in section.layout() if block != ""]
        content.append({"title": section.title, "appendix": section.in_appendix, "blocks": blocks})
    byline = f"Thermovision {__version__} · {date.today().isoformat()}"
    return {"title": " ".join(title.split()), "byline": byline, "sections": content}


def _drawn(row: Sequence[Figure | Strip]) -> dict[str, Any]:
    width = FULL_WIDTH if len(row) == 1 else HALF_WIDTH
    figures = [
        {"svg": render(drawable(each), "svg", width).decode(), "title": each.title} for each in row
    ]
    return {"kind": "figures", "wide": len(row) == 1, "figures": figures}


def _plain(block: Block | list[Figure]) -> dict[str, Any]:
    match block:
        case list():
            return _drawn(block)
        case Strip():
            return _drawn([block])
        case Table():
            return _table(block)
        case Heading(text):
            return {"kind": "heading", "text": text}
        case Bullets(items, alert):
            return {"kind": "bullets", "items": list(items), "alert": alert}
        case Listing(text):
            return {"kind": "listing", "text": text}
    kind = "headline" if isinstance(block, Headline) else "paragraph"
    return {"kind": kind, "text": " ".join(str(block).split())}


def _table(table: Table) -> dict[str, Any]:
    width = len(table.headings)
    rows = [[*row, *[None] * width][:width] for row in table.rows]
    numeric = [not any(isinstance(row[i], str) for row in rows) for i in range(width)]
    headings = [text.replace(" (", "\n(", 1) for text in table.headings]  # unit beneath
    texts = [[cell_text(cell) for cell in row] for row in rows]
    widest = (
        max(len(line) for text in column for line in text.split("\n"))
        for column in zip(headings, *texts, strict=True)
    )
    return {
        "kind": "table",
        "title": table.title,
        "headings": headings,
        "numeric": numeric,
        "rows": texts,
        "characters": sum(widest),  # across the table
    }
