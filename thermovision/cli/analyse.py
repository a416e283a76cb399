"""`thermovision analyse`: one of a model's methods that is not a full-curve fit."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from thermovision.cli.log_options import read_from_options
from thermovision.cli.model_options import (
    FILE,
    curve_options,
    model_options,
    model_values,
    read_curves,
    read_inputs,
    save_plots,
)
from thermovision.cli.terminal import print_findings, print_json, progress_bar, warn


@click.command("analyse")
@click.argument("model_name", metavar="MODEL")
@click.argument("name")
@click.argument("path", metavar="[LOG]", type=FILE, required=False)
@click.option("--channel", metavar="C", help="A name, or a column number from 1.")
@click.option("--output", default="", metavar="NAME", help="The model's output that it is.")
@model_options
@curve_options
def command(model_name: str, name: str, path: Path | None, **options: Any) -> None:
    """Run a model's analysis: a quick estimate, or a table.

    "thermovision models MODEL" lists the analyses, and says which need a curve.
    """
    from thermovision.modelling.analysis import analyse, find_analysis
    from thermovision.modelling.registry import find_model

    model, channel, output = find_model(model_name), options["channel"], options["output"]
    values, series, inputs = model_values(model, options), None, {}
    warnings: list[str] = []
    if path and (channel or find_analysis(model, name).needs_curve):
        (curve, *_), warnings = read_curves(
            model, path, [channel] if channel else [], [output], options
        )
        values, series, inputs = {**curve.values, **values}, curve.series, dict(curve.inputs)
    elif path:
        inputs = read_inputs(model, read_from_options(path, options), options, warnings)
    elif options["inputs"]:
        raise click.UsageError("--input names a channel of a log, so give the LOG.")

    with progress_bar("Analysing") as progress:
        window = options["window"]
        findings = analyse(
            model, name, values, series, inputs, window=window, output=output, progress=progress
        )
    findings = replace(findings, warnings=(*warnings, *findings.warnings))
    save_plots(findings.plots, options["plot"])
    if options["as_json"]:
        warn(findings.warnings)
        print_json(findings.to_json())
    else:
        print_findings(findings)
