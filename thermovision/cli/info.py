"""`thermovision info`"""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from thermovision.cli.camera_options import camera_options, camera_settings
from thermovision.cli.log_options import log_options, log_settings
from thermovision.cli.terminal import print_findings, print_json, progress_bar
from thermovision.core.errors import InputError, Question

if TYPE_CHECKING:
    from thermovision.core.findings import Findings


@click.command("info")
@click.argument(
    "paths", metavar="PATH...", nargs=-1, required=True, type=click.Path(path_type=Path)
)
@click.option("--json", "as_json", is_flag=True, help="Print JSON instead of tables.")
@camera_options
@log_options
def command(paths: tuple[Path, ...], as_json: bool, **options: Any) -> None:
    """Say what a file is: its camera, size, frames and times, or a log's channels."""
    findings = _describe(paths, options)
    if as_json:
        print_json(findings.to_json())
    else:
        print_findings(findings)


def _describe(paths: tuple[Path, ...], options: dict[str, Any]) -> "Findings":
    from thermovision.readers.description import describe_log
    from thermovision.readers.logs.reading import is_log, read_log
    from thermovision.readers.sequences import describe, is_recording

    if len(paths) == 1 and not is_recording(paths[0]):
        try:
            return describe_log(read_log(paths[0], log_settings(options)))
        except InputError as error:
            if is_log(paths[0]) or (isinstance(error, Question) and error.setting != "encoding"):
                raise
    with progress_bar("Opening") as progress:
        return describe(paths, camera_settings(options), progress)


# Logs and cameras both have --interval, and one flag serves the two.
command.params = list({option.name: option for option in command.params}.values())
