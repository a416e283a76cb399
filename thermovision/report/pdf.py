"""The report as a PDF. The template is fed JSON, so that users' text is never markup."""

import json
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import matplotlib as mpl
import typst

from thermovision.report.typeset import Typeset


def pdf(report: Typeset) -> bytes:
    return _compile(report, format="pdf")


def page_pictures(report: Typeset, ppi: float) -> list[bytes]:
    """Each page as a PNG, for a preview."""
    pages = _compile(report, format="png", ppi=ppi)
    return pages if isinstance(pages, list) else [pages]


def _compile(report: Typeset, **options: Any) -> Any:
    sources = {
        "report.typ": (files("thermovision.report") / "report.typ").read_bytes(),
        "report.json": json.dumps(report.content).encode(),
        **report.figures,
    }
    fonts = Path(mpl.get_data_path(), "fonts", "ttf")  # DejaVu Sans, which the figures use
    with TemporaryDirectory() as folder:
        for name, content in sources.items():
            Path(folder, name).write_bytes(content)
        return typst.compile(str(Path(folder, "report.typ")), font_paths=[str(fonts)], **options)
