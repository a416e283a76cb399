"""`thermovision example FOLDER`"""

from pathlib import Path

import click

from thermovision.cli.terminal import progress_bar


@click.command("example")
@click.argument("folder", type=click.Path(path_type=Path))
def command(folder: Path) -> None:
    """Write a simulated study, FOLDER/study.toml."""
    from thermovision.study.example import write_example

    with progress_bar("Simulating") as progress:
        click.echo(write_example(folder, progress=progress))
