"""`thermovision [PATH...]`"""

from pathlib import Path

import click


@click.command("window")
@click.argument("paths", nargs=-1, type=click.Path(path_type=Path))
def command(paths: tuple[Path, ...]) -> None:
    """Open the window, on a study or on recordings (the default)."""
    from thermovision.core.errors import naming
    from thermovision.gui.system import check_system

    for path in paths:
        with naming(path):
            path.stat()
    check_system()

    from thermovision.gui.shell.application import run

    raise SystemExit(run(paths))
