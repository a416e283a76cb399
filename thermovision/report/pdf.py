"""The report as a PDF. The template is fed JSON, so that users' text is never markup."""

import json
from importlib.resources import files
from typing import Any

import numpy as np
import typst

from thermovision.pipeline.cache import Cache
from thermovision.report.drawing.marks import font_folder
from thermovision.report.typeset import Typeset


def pdf(report: Typeset) -> bytes:
    """The file's bytes. They are kept, so that the same pages are not typeset again."""
    key = "pdf", _template(), json.dumps(report)
    kept = Cache().get(
        key, lambda: np.frombuffer(_compile(report, format="pdf"), np.uint8), stored=True
    )
    return kept.tobytes()


def page_pictures(report: Typeset, ppi: float) -> list[bytes]:
    """Each page as a PNG, for a preview."""
    pages = _compile(report, format="png", ppi=ppi)
    return pages if isinstance(pages, list) else [pages]


def _compile(report: Typeset, **options: Any) -> Any:
    """In memory, so that a full or read-only temporary folder does not matter."""
    inputs = {"report": json.dumps(report)}
    fonts: list[Any] = [font_folder()]
    return typst.compile(_template(), font_paths=fonts, sys_inputs=inputs, **options)


def _template() -> bytes:
    return (files("thermovision.report") / "report.typ").read_bytes()
