"""`thermovision info`"""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from thermovision.cli.camera_options import camera_options, camera_settings
from thermovision.cli.log_options import log_settings, reading_options
from thermovision.cli.terminal import print_findings, print_json, progress_bar
from thermovision.core.errors import InputError, Question
from thermovision.core.progress import Progress

if TYPE_CHECKING:
    from thermovision.core.findings import Findings


@click.command("info")
@click.argument(
    "paths", metavar="PATH...", nargs=-1, required=True, type=click.Path(path_type=Path)
)
@click.option("--json", "as_json", is_flag=True, help="Print JSON instead of tables.")
@camera_options
@reading_options
def command(paths: tuple[Path, ...], as_json: bool, **options: Any) -> None:
    """Say what a file is: a camera's frames and times, a log's channels or a study's runs."""
    with progress_bar("Opening") as progress:
        findings = _describe(paths, options, progress)
    if as_json:
        print_json(findings.to_json())
    else:
        print_findings(findings)


def _describe(paths: tuple[Path, ...], options: dict[str, Any], progress: Progress) -> "Findings":
    from thermovision.readers.description import describe_log
    from thermovision.readers.logs.reading import is_log, read_log
    from thermovision.readers.sequences import describe, is_recording

    path = paths[0]
    if len(paths) == 1 and not is_recording(path):
        if path.suffix.lower() == ".toml" or (path / "study.toml").is_file():
            return _describe_study(path)
        try:
            return describe_log(read_log(path, log_settings(options), progress))
        except InputError as error:
            if is_log(path) or (isinstance(error, Question) and error.setting != "encoding"):
                raise
    return describe(paths, camera_settings(options), progress)


def _describe_study(path: Path) -> "Findings":
    from thermovision.core.findings import Findings, Table
    from thermovision.study.storage import load_study

    study = load_study(path)
    folder = (path if path.is_dir() else path.parent).absolute()

    def shown(paths: Path | tuple[Path, ...] | None) -> str:
        return ", ".join(
            str(each.relative_to(folder) if each.is_relative_to(folder) else each)
            + ("" if each.exists() else " (missing)")
            for each in ([paths] if isinstance(paths, Path) else paths or ())
        )

    specimens = [
        (each.name, each.film.thickness if each.film else None, str(len(each.run)))
        for each in study.specimen
    ]
    runs = [
        (
            run.specimen,
            run.name + " (excluded)" * run.excluded,
            shown(run.camera.path),
            shown(run.contact.path),
        )
        for run in study.setups()
    ]
    tables = [
        Table(path.name, ("Property", "Value"), [("Format", "Study"), ("Title", study.title)]),
        Table("Specimens", ("Name", "Film (m)", "Runs"), specimens),
        Table("Runs", ("Specimen", "Run", "Sequence", "Log"), runs),
    ]
    return Findings(path.name, tables=tables)


# Logs and cameras both have --interval, and one flag serves the two.
command.params = list({option.name: option for option in command.params}.values())
