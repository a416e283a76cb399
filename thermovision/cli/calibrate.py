"""`thermovision calibrate`: see and save how false colours become temperatures."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from thermovision.cli.camera_options import camera_options, camera_settings
from thermovision.cli.terminal import print_findings, print_json, progress_bar, warn

if TYPE_CHECKING:
    from thermovision.calibration.colour.settings import Box
    from thermovision.core.arrays import Rgb

_FILE = click.Path(path_type=Path)


@click.command()
@click.argument("sequence", nargs=-1, required=True, type=_FILE)
@click.option("-o", "--output", type=_FILE, help="Save the calibration, for --calibration.")
@click.option(
    "--guess-scales",
    "draft",
    type=_FILE,
    help="Only read every frame's labels into this CSV file. Check it, then pass it as --scales.",
)
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@camera_options
def command(
    sequence: tuple[Path, ...],
    output: Path | None,
    draft: Path | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Show how a false-colour SEQUENCE is read, and save that.

    With no scale, it says where the colour bar is and what its labels seem to read.
    """
    import numpy as np

    from thermovision.calibration.colour.calibrate import calibrate
    from thermovision.core.errors import naming
    from thermovision.readers.sequences import open_pictures

    settings, pictures = camera_settings(options), open_pictures(sequence)
    with naming(sequence[0]):
        if draft:
            _draft_scales(pictures, settings.colorbar, draft)
            return
        if not settings.has_scale:
            _show_guess(pictures[0], settings.colorbar)
    with progress_bar("Calibrating") as progress:
        times = np.arange(float(len(pictures)))  # only a logged series needs the true ones
        calibration = calibrate(pictures, times, settings, sequence[0], progress)
    if output:
        calibration.save(output)
    if as_json:
        print_json(calibration.findings.to_json())
        warn(calibration.warnings)
    else:
        print_findings(calibration.findings)


def _show_guess(picture: "Rgb", box: "Box | None") -> None:
    from thermovision.calibration.colour.bar import locate_bar
    from thermovision.calibration.colour.scales import guess_scale

    if bar := locate_bar(picture, box):
        click.echo("The colour bar is at {},{},{},{}.".format(*bar.box), err=True)
        if guess := guess_scale(picture, bar.box):
            text = "Its labels seem to read {0:g} and {1:g}. If they do, add: --scale {0:g} {1:g}"
            click.echo(text.format(*guess), err=True)


def _draft_scales(pictures: "Sequence[Rgb]", box: "Box | None", path: Path) -> None:
    from thermovision.calibration.colour.scales import guess_scales, write_scales

    with progress_bar("Reading the labels") as progress:
        rows = guess_scales(pictures, box, progress)
    write_scales(path, rows)
    click.echo(f"Check {path} against the pictures, then pass it as --scales.", err=True)
    if unread := [str(frame) for frame, low, _ in rows if low is None]:
        warn([f"Some labels could not be read. Fill in these frames: {', '.join(unread)}."])
