"""`thermovision map`: a per-pixel method over a whole sequence."""

from pathlib import Path
from typing import Any

import click

from thermovision.cli.camera_options import camera_options, open_from_options
from thermovision.cli.fractal_options import REGION_HELP
from thermovision.cli.model_options import pairs_option
from thermovision.cli.terminal import print_findings, print_json, progress_bar, warn


def _list_methods(context: click.Context, _option: click.Parameter, is_asked: bool) -> None:
    if not is_asked:
        return
    from thermovision.maps.mapping import map_methods

    formatter, found = context.make_formatter(), map_methods()
    for method in found.loaded.values():
        with formatter.section(f"{method.name}: {method.title}"):
            formatter.write_text(method.summary)
            if rows := [(each.name, method.describe(each)) for each in method.parameters]:
                formatter.write_dl(rows)
    click.echo(formatter.getvalue(), nl=False)
    warn(f"The plugin {origin} is broken: {error}" for origin, error in found.broken.items())
    context.exit()


@click.command("map")
@click.option(
    "--methods",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_list_methods,
    help="List the methods and their parameters.",
)
@click.argument("paths", metavar="SEQUENCE...", nargs=-1, required=True, type=Path)
@click.argument("method_name", metavar="METHOD")
@pairs_option("--set", "values", "NAME=VALUE", "One of the method's parameters.")
@click.option(
    "-o",
    "--output",
    "outputs",
    multiple=True,
    type=Path,
    help="Numbers as .npz or .tif, or a figure as .png, .svg or .pdf.",
)
@click.option("--region", "regions", multiple=True, metavar="NAME=SHAPE", help=REGION_HELP)
@click.option("--pixel-size", metavar="METRES", help="Draws a length bar.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON instead of tables.")
@camera_options
def command(
    paths: tuple[Path, ...], method_name: str, outputs: tuple[Path, ...], **options: Any
) -> None:
    """Map a property of every pixel's history, to find bubbles, gaps and shunts.

    METHOD is lock_in, phase, tsr, pca, thickness, peak or a plugin's. The command prints the values
    that were used and each region's mean. With several regions, the last is taken as sound, and the
    others get their contrast-to-noise ratio against it.
    """
    from thermovision.maps.mapping import find_method, map_sequence, method_values
    from thermovision.measure.regions import parse_region
    from thermovision.measure.settings import MeasureSettings
    from thermovision.report.maps import check_map_output, map_findings, map_json, save_maps

    method = find_method(method_name)
    values = method_values(method, options["values"])
    regions = tuple(map(parse_region, options["regions"]))
    settings = MeasureSettings.parse({"regions": regions, "pixel_size": options["pixel_size"]})
    for output in outputs:
        check_map_output(output)
    sequence = open_from_options(paths, options)
    with progress_bar("Mapping") as progress:
        result = map_sequence(sequence, method, values, progress)
    findings = map_findings(method, result, regions)
    for output in outputs:
        warn(save_maps(result, settings, output))
    if options["as_json"]:
        warn(findings.warnings)
        print_json(map_json(method, result, regions))
    else:
        print_findings(findings)
