"""Saving a view's numbers."""

from collections.abc import Iterable
from pathlib import Path

from PySide6.QtWidgets import QWidget

from thermovision.core.delimited import write_rows
from thermovision.core.files import replacing
from thermovision.gui.widgets.files import save_as


def write_csv(path: Path, rows: Iterable[Iterable[object]]) -> None:
    """With the byte order mark, which tells Excel that the text is UTF-8."""
    with replacing(path) as draft, draft.open("w", encoding="utf-8-sig", newline="") as stream:
        write_rows(stream, rows)


def save_rows(parent: QWidget, name: str, rows: Iterable[Iterable[object]]) -> None:
    """Asks for a CSV file, and writes it in the background."""
    save_as(parent, name, {".csv": "CSV"}, lambda path: write_csv(path, rows))
