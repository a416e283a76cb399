"""`thermovision report STUDY -o OUT...`"""

from pathlib import Path

import click

from thermovision.cli.terminal import progress_bar, warn


@click.command("report")
@click.argument("study", type=click.Path(path_type=Path))
@click.option(
    "-o",
    "--output",
    "outputs",
    multiple=True,
    required=True,
    type=click.Path(path_type=Path),
    help="A .pdf, .html, .xlsx or .json file; or a folder, for each figure and series. Repeatable.",
)
@click.option(
    "--appendix/--no-appendix",
    default=None,
    help="Whether each specimen's details, the method and the files follow the evidence. "
    "If left out, as the study says.",
)
def command(study: Path, outputs: tuple[Path, ...], appendix: bool | None) -> None:
    """Run a study and write its report.

    A run that cannot be read is named and left out; the report is still written, and the exit
    status is 2.
    """
    from thermovision.cli.main import BAD_INPUT
    from thermovision.pipeline.results import run_file
    from thermovision.report.export import check_output, export

    for output in outputs:
        check_output(output, [study] if study.is_file() else [])
    with progress_bar("Running the study") as progress:
        results = run_file(study, progress.part(0, 0.7))
        export(results, outputs, progress.part(0.7, 1), appendix)
    warn(results.warnings)
    for output in outputs:
        click.echo(f"Wrote {output.absolute()}")
    for error in results.errors:
        click.echo(f"Error: {error}", err=True)
    if results.errors:
        raise SystemExit(BAD_INPUT)
