"""Results go to standard output; progress and warnings go to standard error."""

import json
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import click

from thermovision.core.delimited import write_rows
from thermovision.core.progress import Progress

if TYPE_CHECKING:
    from thermovision.core.findings import Findings, Table


def warn(warnings: Iterable[str]) -> None:
    for warning in dict.fromkeys(warnings):
        click.echo(f"Warning: {warning}", err=True)


def print_csv(columns: Mapping[str, Iterable[object]]) -> None:
    write_rows(sys.stdout, [columns])
    write_rows(sys.stdout, zip(*columns.values(), strict=True))


def print_json(document: Any) -> None:
    click.echo(json.dumps(document, indent=2, ensure_ascii=False, allow_nan=False))


def print_table(table: "Table") -> None:
    import rich.box
    import rich.console
    import rich.table

    from thermovision.core.findings import cell_text

    grid = rich.table.Table(title=table.title, title_justify="left", box=rich.box.SIMPLE_HEAD)
    for heading in table.headings:
        grid.add_column(heading, overflow="fold")
    for row in table.rows:
        grid.add_row(*map(cell_text, row))
    # A pipe gets whole lines, for grep.
    width = None if sys.stdout.isatty() else 240
    rich.console.Console(markup=False, emoji=False, highlight=False, width=width).print(grid)


def print_findings(findings: "Findings") -> None:
    for table in findings.all_tables():
        print_table(table)
    for note in findings.notes:
        click.echo(note)
    warn(findings.warnings)


@contextmanager
def progress_bar(text: str) -> Iterator[Progress]:
    """A progress that draws a bar, if there is a terminal to draw it on."""
    if not sys.stderr.isatty():
        yield Progress()
        return
    import rich.console
    import rich.progress as bars

    columns = bars.TextColumn("{task.description}", markup=False), bars.BarColumn()
    console = rich.console.Console(stderr=True)
    with bars.Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(text, total=1.0)
        yield Progress(lambda done, now: bar.update(task, completed=done, description=now or text))
