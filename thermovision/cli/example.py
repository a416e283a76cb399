"""`thermovision example FOLDER`"""

from pathlib import Path

import click

from thermovision.cli.terminal import progress_bar


@click.command("example")
@click.argument("folder", type=click.Path(path_type=Path))
@click.option(
    "--job",
    type=click.Choice(["films", "recording", "curve", "collector"]),
    default="films",
    show_default=True,
    help="Compare films, look at a recording, fit a curve, or rate a collector.",
)
def command(folder: Path, job: str) -> None:
    """Write a simulated study, FOLDER/study.toml."""
    from thermovision.study.example import EXAMPLES

    with progress_bar("Simulating") as progress:
        click.echo(EXAMPLES[job](folder, progress=progress))
