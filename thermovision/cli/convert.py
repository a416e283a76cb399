"""`thermovision convert`"""

from pathlib import Path
from typing import Any

import click

from thermovision.cli.camera_options import camera_options, open_from_options
from thermovision.cli.terminal import progress_bar, warn

_PATH = click.Path(path_type=Path)


@click.command("convert")
@click.argument("paths", metavar="SEQUENCE...", nargs=-1, required=True, type=_PATH)
@click.option("-o", "--output", required=True, type=_PATH, help=".npy, .tif, .csv, .png or .mp4.")
@click.option("--frame", type=int, metavar="N", help="Only this frame, counted from 0.")
@click.option("--paint", metavar="NAME|FILE", help="The palette of a .png or .mp4.")
@click.option(
    "--range",
    "limits",
    type=float,
    nargs=2,
    metavar="LOW HIGH",
    help="The °C at the ends of that palette. The coldest and hottest pixel if left out.",
)
@click.option(
    "--speed",
    type=click.FloatRange(1e-3, 1e6),
    default=1.0,
    metavar="FACTOR",
    help="How many times faster than real time an .mp4 plays.",
)
@camera_options
def command(
    paths: tuple[Path, ...],
    output: Path,
    frame: int | None,
    paint: str | None,
    limits: tuple[float, float] | None,
    speed: float,
    **options: Any,
) -> None:
    """Write a sequence's temperatures, or paint them.

    A SEQUENCE is a file, a folder or several files. Numbers are °C, as float32 frames × rows ×
    columns, and NaN where unknown.
    """
    from thermovision.report.frames import Look, check_output, write_frames

    check_output(output)
    look = Look(paint or options["palette"] or Look.palette, limits, speed)
    sequence = open_from_options(paths, options, timed=False)
    with progress_bar("Writing") as progress:
        warnings = write_frames(sequence, output, frame, look, progress)
    warn(warnings)
