"""`thermovision fit-field`: a model's parameters from every pixel of a sequence."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from thermovision.cli.camera_options import camera_options, open_from_options
from thermovision.cli.fit import fit_document, fit_options, fit_settings
from thermovision.cli.fractal_options import REGION_HELP
from thermovision.cli.log_options import heater_options, open_log, sensor_options
from thermovision.cli.model_options import FILE, model_options, read_driving, window_options
from thermovision.cli.terminal import print_findings, print_json, progress_bar, warn

if TYPE_CHECKING:
    from thermovision.modelling.field import FittedField


@click.command("fit-field")
@click.argument("name", metavar="MODEL")
@click.argument("paths", metavar="SEQUENCE", nargs=-1, required=True, type=Path)
@click.option(
    "--pixel-size",
    required=True,
    multiple=True,
    metavar="METRES",
    help="On the specimen. Give it twice, for x and y, if the pixels are not square.",
)
@click.option("--log", "log_path", type=FILE, help="The log of the heater's power or temperature.")
@click.option("--time", metavar="C", help="The log's time: a name, or a column number from 1.")
@click.option("--offset", type=float, metavar="SECONDS", help="The log's time at the first frame.")
@click.option("--region", metavar="SHAPE", help=f"Fit only this. {REGION_HELP}")
@click.option("-o", "out", type=FILE, metavar="FILE.npz", help="Save the pictures as arrays.")
@model_options
@fit_options
@window_options
@heater_options
@sensor_options
@camera_options
def command(name: str, paths: tuple[Path, ...], **options: Any) -> None:
    """Fit a model to the whole picture.

    Every pixel, or block of pixels, is fitted at its own place. The picture's centre is the
    specimen's. --plot saves measured, fitted and residual pictures.
    """
    from thermovision.core.series import Series
    from thermovision.modelling.field_presentation import field_strips, profile_plot, rms_plot
    from thermovision.modelling.fitting import Curve, fit
    from thermovision.modelling.presentation import fit_findings
    from thermovision.modelling.registry import find_model
    from thermovision.pipeline.field import sequence_blocks

    model, sizes, out = find_model(name), options["pixel_size"], options["out"]
    if out and out.suffix.lower() != ".npz":
        raise click.BadParameter("Its name should end in .npz.", param_hint="-o")
    if options["log_path"] and options["offset"] is None:
        raise click.UsageError("With --log, give --offset: the log's time at the first frame.")
    settings = fit_settings(model, options)
    warnings: list[str] = []
    values, inputs, heater = dict[str, float](), dict[str, Series](), None
    if options["log_path"]:
        log = open_log(options["log_path"], options | {"interval": None})  # that is the frames'
        warnings += log.warnings
        values, inputs, heater = read_driving(model, log, options, warnings)
    sequence = open_from_options(paths, options)
    with progress_bar("Fitting") as progress:
        size, offset = sizes[0] if len(sizes) == 1 else sizes, options["offset"] or 0.0
        blocks, found = sequence_blocks(
            sequence, size, options["region"], offset, progress.part(0, 0.7)
        )
        curves = [Curve.of_field(blocks, values, inputs), *filter(None, [heater])]
        result = fit(model, curves, settings, progress.part(0.7, 1))
    assert result.field
    warn([*warnings, *found])
    if options["plot"]:
        from thermovision.report.plots import save_plots

        plots = profile_plot(result.field), rms_plot(result.field)
        warn(save_plots([*field_strips(result.field), *plots], options["plot"]))
    if out:
        _save(result.field, out)
    if options["as_json"]:
        warn(result.warnings)
        print_json(fit_document(result, [*sequence.warnings, *warnings, *found]))
    else:
        print_findings(fit_findings(result))


def _save(field: "FittedField", path: Path) -> None:
    import io

    import numpy as np

    from thermovision.core.files import write_bytes

    names, stream = ("time", "x", "y", "measured", "fitted", "residual"), io.BytesIO()
    np.savez(stream, **{name: getattr(field, name) for name in names})
    write_bytes(path, stream.getvalue())
