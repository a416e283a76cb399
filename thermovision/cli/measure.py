"""`thermovision measure`: a sequence to a table of each region's numbers in time."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from thermovision.cli.camera_options import camera_options, open_from_options
from thermovision.cli.fractal_options import (
    REGION_HELP,
    fractal_options,
    fractal_settings,
    read_threshold,
)
from thermovision.cli.terminal import print_csv, progress_bar, warn
from thermovision.core.errors import unknown_name

if TYPE_CHECKING:
    from thermovision.core.sequence import Sequence
    from thermovision.measure.settings import MeasureSettings

_THRESHOLD = re.compile(r"otsu|[-+]?(\d+\.?|\.\d)\d*(e[-+]?\d+)?", re.IGNORECASE)


class _Measure(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """Left alone, click would take a path for --fractal's value, and −5 for an option."""
        words: list[str] = []
        for word in args:
            if words[-1:] == ["--fractal=otsu"] and _THRESHOLD.fullmatch(word):
                words[-1] = f"--fractal={word}"
            else:
                words.append("--fractal=otsu" if word == "--fractal" else word)
        return super().parse_args(ctx, words)


@click.command("measure", cls=_Measure)
@click.argument("paths", metavar="SEQUENCE", nargs=-1, required=True, type=Path)
@click.option("--region", "regions", multiple=True, metavar="NAME=SHAPE", help=REGION_HELP)
@click.option("--median", is_flag=True, help="Add each region's median, which is slow.")
@click.option("--pixel-size", metavar="METRES", help="Gives areas in m².")
@click.option("--baseline-frame", type=int, metavar="N", help="Measure ΔT since this frame.")
@click.option(
    "--relative-to", metavar="NAME", help="Add each mean's difference from this region's."
)
@click.option(
    "--background",
    metavar="NAME",
    help="Subtract the change of this steady region, which is the camera's drift; auto finds one.",
)
@click.option(
    "--follow", multiple=True, metavar="NAME", help="Let this region follow a moving target."
)
@click.option("--registration", is_flag=True, help="Stabilise the image.")
@click.option(
    "--known-temperature",
    type=(str, float, int),
    multiple=True,
    metavar="NAME CELSIUS FRAME",
    help="Give this region the emissivity at which it reads CELSIUS in that frame.",
)
@click.option(
    "--notes", is_flag=True, help="Add columns with the frames that fits drop, and the units."
)
@click.option(
    "--fractal",
    "threshold",
    callback=read_threshold,
    metavar="[THRESHOLD]",
    help="Count boxes, on the pixels from THRESHOLD °C up; from Otsu's threshold if left out.",
)
@fractal_options
@camera_options
def command(paths: tuple[Path, ...], regions: tuple[str, ...], **options: Any) -> None:
    """Measure regions in every frame, as CSV.

    SEQUENCE is a file, a folder or several files. With no --region, the whole picture is measured
    as `frame`. The last column, `flag`, is 0 for a good frame, 1 frozen, 2 spike, 3 blank and
    4 saturated.
    """
    from thermovision.measure.measuring import measure
    from thermovision.measure.regions import parse_region
    from thermovision.measure.settings import MeasureSettings

    options |= {"regions": tuple(map(parse_region, regions)), "fractal": fractal_settings(options)}
    settings = MeasureSettings.parse({key: options[key] for key in MeasureSettings.model_fields})
    settings = settings.following(options["follow"])
    sequence = open_from_options(paths, options)
    for name, celsius, frame in options["known_temperature"]:
        settings = _with_emissivity(sequence, settings, name, celsius, frame)
    with progress_bar("Measuring") as progress:
        measurement = measure(sequence, settings, progress)
    print_csv(measurement.exported() if options["notes"] else measurement.table())
    click.echo(" ".join(measurement.unit_notes()), err=True)
    warn(measurement.warnings)


def _with_emissivity(
    sequence: "Sequence", settings: "MeasureSettings", name: str, celsius: float, frame: int
) -> "MeasureSettings":
    from thermovision.measure.emissivity import find_emissivity
    from thermovision.measure.regions import whole_frame

    regions = {each.name: each for each in settings.regions or [whole_frame(sequence.shape)]}
    if name not in regions:
        raise unknown_name(None, "region", name, regions)
    findings = find_emissivity(sequence, regions[name], celsius, frame)
    found = findings.quantities["emissivity"]
    click.echo(f"{findings.title}: {found}. {findings.notes[0]}", err=True)
    warn(findings.warnings)
    regions[name] = regions[name].changed(emissivity=found.value)
    return settings.changed(regions=tuple(regions.values()))
