"""The report as a PDF. The template is fed JSON, so that users' text is never markup."""

import json
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import typst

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
    matplotlib = find_spec("matplotlib")  # has the figures' font; importing it is slow
    assert matplotlib
    fonts = Path(str(matplotlib.origin)).with_name("mpl-data") / "fonts" / "ttf"
    inputs = {"report": json.dumps(report)}
    return typst.compile(template, font_paths=[str(fonts)], sys_inputs=inputs, **options)
