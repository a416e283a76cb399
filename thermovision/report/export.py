"""Writing a study's results, in the format that each file's name asks for."""

import io
import json
import os
import re
from collections.abc import Iterable, Iterator
from functools import cached_property
from html import escape
from itertools import zip_longest
from os import PathLike
from pathlib import Path
from typing import Any

from thermovision.core.delimited import write_rows
from thermovision.core.errors import InputError, naming
from thermovision.core.files import check_writable, write_bytes
from thermovision.core.findings import Plot
from thermovision.core.progress import SILENT, Progress
from thermovision.pipeline.results import Results
from thermovision.report.answer import answer, answer_table
from thermovision.report.blocks import Figure, Section, Strip, drawable
from thermovision.report.data import long_table, to_json
from thermovision.report.outline import outline
from thermovision.report.page import page
from thermovision.report.pdf import page_pictures, pdf
from thermovision.report.plots import FULL_WIDTH, render
from thermovision.report.runs import pictures
from thermovision.report.typeset import Typeset, typeset
from thermovision.study.storage import study_paths

FORMATS = (".pdf", ".html", ".xlsx", ".json")


class Report:
    """One study's report. Its figures are drawn once, however many formats are written."""

    def __init__(self, results: Results, appendix: bool | None = None) -> None:
        """`appendix` overrides the study's `report.appendix`."""
        self._results = results
        self._appendix = results.study.report.appendix if appendix is None else appendix
        self._typeset: Typeset | None = None
        self.warnings, self.errors = results.warnings, results.errors

    def __repr__(self) -> str:
        return "\n".join(answer(self._results))

    def _repr_html_(self) -> str:
        table = answer_table(self._results)
        paragraphs = "".join(f"<p>{escape(text)}</p>" for text in answer(self._results))
        return paragraphs + (table._repr_html_() if table else "")

    def to_json(self) -> dict[str, Any]:
        """What a .json report holds."""
        return to_json(self._results)

    @cached_property
    def sections(self) -> list[Section]:
        return outline(self._results, self._appendix)

    def save(self, path: str | PathLike[str], progress: Progress = SILENT) -> None:
        """A path with no suffix is a folder, for each figure (PNG, SVG) and its series (CSV)."""
        path = Path(path)
        check_output(path, study_paths(self._results.study))
        if path.suffix and not path.is_dir():
            write_bytes(path, self._content(path.suffix.lower(), progress))
            return
        with naming(path):
            path.mkdir(exist_ok=True)
        for name, content in self._files(progress):
            write_bytes(path / name, content)

    def pages(self, ppi: float, progress: Progress = SILENT) -> list[bytes]:
        """The PDF's pages as PNG files."""
        return page_pictures(self._drawn(progress), ppi)

    def _drawn(self, progress: Progress) -> Typeset:
        if self._typeset is None:
            self._typeset = typeset(self._results.study.title, self.sections, progress)
        return self._typeset

    def _content(self, suffix: str, progress: Progress) -> bytes:
        match suffix:
            case ".pdf":
                return pdf(self._drawn(progress))
            case ".html":
                return page(self._drawn(progress)).encode()
            case ".xlsx":
                from thermovision.report.workbook import workbook

                first, *rest = self.sections
                numbers = Section("Results", [long_table(self._results)])
                return workbook(self._results.study.title, [first, numbers, *rest])
        return json.dumps(self.to_json(), indent=1, ensure_ascii=False).encode()

    def _files(self, progress: Progress) -> Iterator[tuple[str, bytes]]:
        figures = [
            (s, block)
            for s in self.sections
            for block in s.blocks
            if isinstance(block, Figure | Strip)
        ]
        for number, (section, figure) in enumerate(figures, start=1):
            progress.update(number / len(figures), "Saving the figures")
            name = f"{number:03}-{_slug(section.title)}-{_slug(figure.title)}"
            for kind in ("png", "svg"):
                yield f"{name}.{kind}", render(drawable(figure), kind, FULL_WIDTH)
            if isinstance(figure, Plot):
                yield (
                    f"{name}.csv",
                    _csv((str(name), cells) for name, *cells in figure.columns()).encode(
                        "utf-8-sig"
                    ),
                )
        for number, run in enumerate(self._results.runs, start=1):
            if run.camera:
                name = f"run-{number:02}-{_slug(run.setup.title)}"
                columns = run.camera.measurement.exported(run.camera.regions)
                yield f"{name}.csv", _csv(columns.items()).encode("utf-8-sig")
                for picture in pictures(run, self._results.study.display):
                    progress.check()
                    yield f"{name}-{_slug(picture.title)}.png", render(picture, "png", FULL_WIDTH)


def check_output(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Refuse a bad output before the long work, not after it."""
    if any(_is_same(path, one) for one in inputs):
        cause = "The study reads it, and the report would spoil it."
        raise InputError(path, cause, "Choose another name for the report.")
    if path.suffix and path.suffix.lower() not in FORMATS and not path.is_dir():
        remedy = f"End its name in {', '.join(FORMATS)}, or name a folder for figures and series."
        raise InputError(path, f"A report cannot be written as {path.suffix}.", remedy)
    if path.suffix.lower() in FORMATS and path.is_dir():
        raise InputError(path, "It is a folder.", "Choose another name for the report.")
    if not path.suffix and path.is_file():
        raise InputError(path, "It is a file, not a folder.", "Choose another name for the report.")
    check_writable(path)
    if not os.access(path if path.is_dir() else path.parent, os.W_OK):
        raise InputError(path, "Its folder is read-only.", "Choose another folder.")


def export(
    results: Results,
    paths: Iterable[Path],
    progress: Progress = SILENT,
    appendix: bool | None = None,
) -> None:
    report, paths = Report(results, appendix), list(paths)
    for path in paths:
        check_output(path, study_paths(results.study))
    for step, path in enumerate(paths):
        report.save(path, progress.part(step / len(paths), (step + 1) / len(paths)))


def _is_same(path: Path, other: Path) -> bool:
    try:
        return path.samefile(other)
    except (OSError, ValueError):
        return False


def _csv(columns: Iterable[tuple[str, Iterable[object]]]) -> str:
    stream, named = io.StringIO(), list(columns)
    write_rows(stream, [[name for name, _ in named], *zip_longest(*(cells for _, cells in named))])
    return stream.getvalue()


def _slug(text: str) -> str:
    return re.sub(r"\W+", "-", text.casefold()).strip("-")[:40]
