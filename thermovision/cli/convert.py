"""`thermovision convert`"""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import click

from thermovision.cli.camera_options import camera_options, open_from_options
from thermovision.cli.flags import flags
from thermovision.cli.fractal_options import REGION_HELP
from thermovision.cli.terminal import progress_bar, warn
from thermovision.core.errors import InputError

_PATH = click.Path(path_type=Path)
_RANGE: dict[str, Any] = {"type": float, "nargs": 2, "metavar": "LOW HIGH"}
_figure_options = flags(
    click.option("--paint", metavar="NAME|FILE", help="The palette of a figure or video."),
    click.option(
        "--range",
        "limits",
        **_RANGE,
        help="The °C (or K of ΔT) at its ends. The coldest and hottest pixel if left out.",
    ),
    click.option("--baseline-frame", type=int, metavar="N", help="Show ΔT since this frame."),
    click.option("--show-unit", type=click.Choice(["C", "K", "F"]), help="The colour bar's unit."),
    click.option("--isotherm", **_RANGE, help="Highlight these °C (or K of ΔT)."),
    click.option("--markers", is_flag=True, help="Mark the hottest and the coldest pixel."),
    click.option("--rotate", type=int, metavar="90|180|270", help="Degrees clockwise."),
    click.option("--flip", type=click.Choice(["horizontal", "vertical"]), help="After rotating."),
    click.option("--region", "regions", multiple=True, metavar="NAME=SHAPE", help=REGION_HELP),
    click.option("--pixel-size", metavar="METRES", help="Adds a length bar."),
    click.option("--width", metavar="LENGTH", help='Of the figure; "85 mm" if left out.'),
    click.option("--height", metavar="LENGTH", help="To suit the picture if left out."),
    click.option("--dpi", type=int, metavar="N", help="Of a .png or .mp4; 300 if left out."),
    click.option("--font-size", type=float, metavar="POINTS", help="8 if left out."),
    click.option(
        "--speed",
        type=click.FloatRange(1e-3, 1e6),
        default=1.0,
        metavar="FACTOR",
        help="How many times faster than real time an .mp4 plays.",
    ),
)


@click.command("convert")
@click.argument("paths", metavar="SEQUENCE...", nargs=-1, required=True, type=_PATH)
@click.option(
    "-o", "--output", required=True, type=_PATH, help=".npy, .tif, .csv; .png, .svg, .pdf; .mp4."
)
@click.option(
    "--frame",
    "frames",
    type=int,
    multiple=True,
    metavar="N",
    help="Only this frame, counted from 0. Several make a figure a strip on one scale.",
)
@_figure_options
@camera_options
def command(paths: tuple[Path, ...], output: Path, frames: tuple[int, ...], **options: Any) -> None:
    """Write a sequence's temperatures, or draw them as a figure or a video.

    A SEQUENCE is a file, a folder or several files. Numbers are °C, as float32 frames × rows ×
    columns, and NaN where unknown.
    """
    from thermovision.measure.regions import parse_region
    from thermovision.measure.settings import MeasureSettings
    from thermovision.report.frames import NUMBER_SUFFIXES, check_output, write_frames
    from thermovision.report.plots import FigureStyle
    from thermovision.report.thermographs import FramePictures
    from thermovision.study.display import Display

    if check_output(output) in NUMBER_SUFFIXES:
        _refuse_figure_options(output, options)
    options["regions"] = tuple(map(parse_region, options["regions"]))
    settings = MeasureSettings.parse(_given(options, "regions", "pixel_size", "baseline_frame"))
    style = FigureStyle.parse(_given(options, "width", "height", "dpi", "font_size"))
    display = Display().changed(**_display_keys(options))
    sequence = open_from_options(paths, options, timed=False)
    for region in settings.regions:
        region.mask(sequence.shape)  # refuses one that lies outside the picture
    with progress_bar("Writing") as progress:
        view = FramePictures(sequence, settings, display)
        warnings = write_frames(view, output, frames, style, options["speed"], progress)
    warn(warnings)


def _given(options: Mapping[str, Any], *keys: str) -> dict[str, Any]:
    return {key: options[key] for key in keys if options[key] is not None}


def _refuse_figure_options(output: Path, options: Mapping[str, Any]) -> None:
    """These would seem to change the numbers, and would not."""
    for key in _given(options, "baseline_frame", "show_unit", "rotate", "flip"):
        cause = f"Numbers are written as recorded: --{key.replace('_', '-')} changes only figures."
        raise InputError(output, cause, "Leave it out, or write a .png, .svg, .pdf or .mp4.")


def _display_keys(options: Mapping[str, Any]) -> dict[str, Any]:
    if (limits := options["limits"]) and not -math.inf < limits[0] < limits[1] < math.inf:
        remedy = "Give the low temperature first, then a higher one (--range LOW HIGH)."
        raise InputError(None, "The range of the colours does not rise.", remedy)
    mode = "" if options["baseline_frame"] is None else "delta_"
    return {
        "palette": options["paint"] or options["palette"],
        "unit": options["show_unit"],
        f"{mode}levels": limits,
        f"{mode}isotherm": options["isotherm"],
        "markers": options["markers"],
        "rotation": options["rotate"],
        **{f"flip_{way}": options["flip"] == way for way in ("horizontal", "vertical")},
    }
