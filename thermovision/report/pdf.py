"""The report as a PDF. The template is fed JSON, so that users' text is never markup."""

import json
from importlib.resources import files
from typing import Any

import typst

from thermovision.report.drawing.marks import font_folder
from thermovision.report.typeset import Typeset


def pdf(report: Typeset) -> bytes:
    return _compile(report, format="pdf")


def page_pictures(report: Typeset, ppi: float) -> list[bytes]:
    """Each page as a PNG, for a preview."""
    pages = _compile(report, format="png", ppi=ppi)
    return pages if isinstance(pages, list) else [pages]


def _compile(report: Typeset, **options: Any) -> Any:
    """In memory, so that a full or read-only temporary folder does not matter."""
    template = (files("thermovision.report") / "report.typ").read_bytes()
    inputs = {"report": json.dumps(report)}
    fonts: list[Any] = [font_folder()]
    return typst.compile(template, font_paths=fonts, sys_inputs=inputs, **options)
