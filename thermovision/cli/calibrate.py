"""`thermovision calibrate`: see and save how false colours become temperatures."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from thermovision.cli.camera_options import camera_options, camera_settings
from thermovision.cli.log_options import sensor_options, sensor_settings
from thermovision.cli.terminal import print_findings, print_json, progress_bar, warn

if TYPE_CHECKING:
    from thermovision.calibration.colour.calibration import Calibration
    from thermovision.calibration.colour.settings import Box
    from thermovision.core.arrays import Rgb
    from thermovision.core.progress import Progress
    from thermovision.readers.settings import CameraSettings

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
@click.option(
    "--contact",
    type=_FILE,
    metavar="LOG",
    help="Calibrate against this thermocouple log. The sensor lies in --region.",
)
@click.option("--channel", metavar="COLUMN", help="The log's temperature: a name, or a number.")
@sensor_options
@click.option("--region", metavar="SHAPE", help="Where the sensor lies, such as circle:X,Y,R.")
@click.option(
    "--offset",
    type=float,
    metavar="SECONDS",
    help="The logger's time at the first frame. Found from the two curves if left out.",
)
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@camera_options
def command(
    sequence: tuple[Path, ...],
    output: Path | None,
    draft: Path | None,
    contact: Path | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Show how a false-colour SEQUENCE is read, and save that.

    With no scale, it says where the colour bar is and what its labels seem to read.
    """
    from thermovision.core.errors import naming
    from thermovision.readers.sequences import open_pictures

    settings, pictures = camera_settings(options), open_pictures(sequence)
    with naming(sequence[0]):
        if draft:
            _draft_scales(pictures, settings.colorbar, draft)
            return
        if not (settings.has_scale or contact):
            _show_guess(pictures[0], settings.colorbar)
        with progress_bar("Calibrating") as progress:
            calibration = _calibration(sequence, contact, options, progress)
    if output:
        calibration.save(output)
    if as_json:
        print_json(calibration.findings.to_json())
        warn(calibration.warnings)
    else:
        print_findings(calibration.findings)


def _calibration(
    paths: tuple[Path, ...], log: Path | None, options: dict[str, Any], progress: "Progress"
) -> "Calibration":
    from thermovision.core.errors import Question
    from thermovision.readers.colours import ColourSequence
    from thermovision.readers.sequences import open_sequence

    settings = _with_contact(paths, log, options, progress) if log else camera_settings(options)
    sequence = open_sequence(paths, settings, progress, timed=False)
    if not isinstance(sequence, ColourSequence):
        cause = "Its scale is not given, so its colours were not read."
        remedy = "Give the labels at the ends of its colour bar as the scale (--scale LOW HIGH)."
        raise Question(None, cause, remedy, setting="scale")
    return sequence.colours


def _with_contact(
    paths: tuple[Path, ...], log: Path, options: dict[str, Any], progress: "Progress"
) -> "CameraSettings":
    """The camera's settings, with the logged temperature as a reference."""
    from thermovision.measure.regions import parse_region
    from thermovision.pipeline.cache import Cache
    from thermovision.pipeline.contact import read_contact
    from thermovision.pipeline.contact_calibration import calibrated_to_contact
    from thermovision.readers.settings import CameraSettings
    from thermovision.study.camera import Camera
    from thermovision.study.contact import Contact
    from thermovision.study.document import only

    if not options["region"]:
        raise click.UsageError("--contact needs --region, where the sensor lies in the picture.")
    shape, channel, cache = options["region"].rpartition("=")[2], options["channel"], Cache(False)
    camera = Camera.parse(camera_settings(options).given()).changed(
        path=paths,
        regions=[parse_region(f"sensor={shape}")],
        offset=options["offset"],
        calibrate_to_contact=True,
    )
    contact = Contact.parse(sensor_settings(options).given()).changed(path=log, channel=channel)
    logged = read_contact(contact, cache)
    warn(logged.warnings)
    return only(calibrated_to_contact(camera, logged, cache, progress), CameraSettings)


def _show_guess(picture: "Rgb", box: "Box | None") -> None:
    from thermovision.calibration.colour.bar import locate_bar
    from thermovision.calibration.colour.scales import read_scale

    if bar := locate_bar(picture, box):
        click.echo("The colour bar is at {},{},{},{}.".format(*bar.box), err=True)
        if printed := read_scale(picture, bar.box):
            flags = f"--scale {printed.low:g} {printed.high:g}"
            flags += f" --scale-unit {printed.unit}" if printed.unit in ("F", "K") else ""
            click.echo(f"Its labels seem to read {printed}. If they do, add: {flags}", err=True)
            if printed.unit is None:
                click.echo("No unit is printed. Unless it is Celsius, add --scale-unit.", err=True)


def _draft_scales(pictures: "Sequence[Rgb]", box: "Box | None", path: Path) -> None:
    from thermovision.calibration.colour.scales import guess_scales, read_scale, write_scales

    with progress_bar("Reading the labels") as progress:
        rows = guess_scales(pictures, box, progress)
    write_scales(path, rows)
    printed = read_scale(pictures[0], box)
    unit = f", with --scale-unit {printed.unit}" if printed and printed.unit in ("F", "K") else ""
    click.echo(f"Check {path} against the pictures, then pass it as --scales{unit}.", err=True)
    if unread := [str(frame) for frame, low, _ in rows if low is None]:
        warn([f"Some labels could not be read. Fill in these frames: {', '.join(unread)}."])
