"""`thermovision fractal`: box counting of one picture or thermograph."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from thermovision.cli.camera_options import camera_options, camera_settings, open_from_options
from thermovision.cli.fractal_options import (
    REGION_HELP,
    fractal_options,
    fractal_settings,
    read_threshold,
)
from thermovision.cli.terminal import print_csv, print_findings, print_json, progress_bar, warn
from thermovision.core.errors import InputError, Question, naming

if TYPE_CHECKING:
    from thermovision.core.arrays import Image


@click.command("fractal")
@click.argument("path", metavar="IMAGE", type=Path)
@click.option(
    "--threshold",
    default="otsu",
    callback=read_threshold,
    metavar="LEVEL",
    help="Where the bright set begins: °C, or a picture's grey level. Otsu's if left out.",
)
@fractal_options
@click.option("--region", metavar="NAME=SHAPE", help=REGION_HELP)
@click.option("--frame", type=click.IntRange(min=0), default=0, metavar="N", help="Counted from 0.")
@click.option("--spectrum", "as_spectrum", is_flag=True, help="Print all 256 thresholds, as CSV.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@camera_options
def command(
    path: Path, region: str | None, frame: int, as_spectrum: bool, as_json: bool, **options: Any
) -> None:
    """The box-counting dimension of a picture's bright set, and its kin.

    A thermograph is counted in °C. Any other picture is counted in grey levels, and needs no scale.
    """
    from thermovision.measure.fractal import FractalSettings, fractal_findings, spectrum
    from thermovision.measure.regions import parse_region

    if as_spectrum and as_json:
        raise click.UsageError("Give --spectrum or --json, not both.")
    settings = fractal_settings(options) or FractalSettings()
    part = parse_region(region) if region else None
    with naming(path):
        image, unit = _open(path, frame, options)
        with progress_bar("Counting boxes") as progress:
            if as_spectrum:
                table = spectrum(image, settings, part, progress).table()
            else:
                findings = fractal_findings(image, settings, part, progress, unit=unit)
    if as_spectrum:
        print_csv(table)
    elif as_json:
        document = findings.to_json()
        print_json(
            {key: found["value"] for key, found in document["quantities"].items()} | document
        )
        warn(findings.warnings)
    else:
        print_findings(findings)


def _open(path: Path, frame: int, options: dict[str, Any]) -> tuple["Image", str]:
    """The frame and its unit: temperatures if the file has them, or else its grey levels."""
    from thermovision.readers.sequences import open_pictures, open_sequence

    try:
        return _pick(open_from_options(path, options, timed=False), frame), "°C"
    except Question as question:
        camera = camera_settings(options)
        if camera.given() or question.setting not in ("scale", "kelvin_per_count"):
            raise
        if question.setting == "scale":
            return _brightness(_pick(open_pictures(path), frame)), ""
    counts = camera.changed(kelvin_per_count=1, count_zero=0)
    return _pick(open_sequence(path, counts, timed=False), frame), ""


def _pick(frames: Any, index: int) -> Any:
    if index >= len(frames):
        remedy = f"Give --frame from 0 to {len(frames) - 1}."
        raise InputError(None, f"There is no frame {index}.", remedy)
    return frames[index]


def _brightness(picture: Any) -> "Image":
    import cv2

    grey = cv2.cvtColor(picture, cv2.COLOR_RGB2GRAY)
    if not grey.any():
        raise InputError(
            None, "It is wholly black.", "Draw the shape brighter than its background."
        )
    if cv2.absdiff(picture[..., 0], picture[..., 2]).mean() > 2:
        warn(
            [
                "The picture is in colour and has no scale, so its brightness was counted. If it "
                "is a thermograph, give scale (--scale LOW HIGH) to count its temperatures."
            ]
        )
    return grey.astype("float32")
