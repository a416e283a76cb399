"""`thermovision fit`: a model's parameters from one logged curve or several."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from thermovision.cli.flags import flags
from thermovision.cli.model_options import (
    FILE,
    Options,
    curve_options,
    model_options,
    model_values,
    pairs_option,
    read_curves,
    save_plots,
)
from thermovision.cli.terminal import print_findings, print_json, progress_bar, warn
from thermovision.core.diagnostics import about, warnings_json

if TYPE_CHECKING:
    from thermovision.modelling.contract import Model
    from thermovision.modelling.fitting import Fit
    from thermovision.modelling.settings import FitSettings

fit_options = flags(
    click.option(
        "--free", multiple=True, metavar="NAME", help="Fit these, not the usual unknowns."
    ),
    click.option(
        "--separate", multiple=True, metavar="NAME", help="Fit this for each curve apart."
    ),
    pairs_option(
        "--tolerance",
        "tolerances",
        "NAME=HALF_WIDTH",
        "Of a fixed value, in its unit or as in 2%. The name calibration means the measured rise.",
    ),
    click.option(
        "--assume",
        type=click.Choice(["exact", "typical"]),
        help="For the fixed values without a tolerance; exact if left out.",
    ),
    click.option(
        "--loss", type=click.Choice(["squares", "huber", "cauchy"]), help="The last two are robust."
    ),
    click.option("--drift", is_flag=True, help="Give the baseline a slope."),
    click.option(
        "--monte-carlo", type=int, metavar="TRIALS", help="Check the uncertainty by trials."
    ),
)


@click.command("fit")
@click.argument("name", metavar="MODEL")
@click.argument("paths", metavar="LOG...", type=FILE, nargs=-1, required=True)
@click.option("--channel", multiple=True, metavar="C", help="A name, or a column number from 1.")
@click.option("--output", multiple=True, metavar="NAME", help="The model's output that it is.")
@model_options
@fit_options
@click.option("--compare", multiple=True, metavar="MODEL", help="Rank it against another model.")
@curve_options
def command(name: str, paths: tuple[Path, ...], **options: Any) -> None:
    """Fit a model to logged curves.

    Each channel of each log is a curve, and all are fitted together. They are counted from 1, log
    by log, and --set distance.2=0.01 gives the second its own value.
    """
    from thermovision.modelling.comparison import compare_models, narrowed
    from thermovision.modelling.fitting import fit
    from thermovision.modelling.presentation import fit_findings
    from thermovision.modelling.registry import find_model

    model = find_model(name)
    rivals = [find_model(other) for other in dict.fromkeys(options["compare"]) if other != name]
    curves, warnings = [], list[str]()
    for path in paths:
        found, own = read_curves(model, path, options["channel"], options["output"], options)
        curves += found
        warnings += about(str(path), own) if len(paths) > 1 else own
    warn(warnings)
    settings = fit_settings(model, options)
    comparison = None
    with progress_bar("Fitting") as progress:
        if rivals:
            comparison = compare_models([model, *rivals], curves, settings, progress)
            curves, settings = narrowed(model, curves, settings)
        result = fit(model, curves, settings, progress)

    every = [fit_findings(result), *result.analyses, *([comparison] if comparison else [])]
    save_plots([plot for findings in every for plot in findings.plots], options["plot"])
    if options["as_json"]:
        warn(result.warnings)
        extra = {"comparison": comparison.to_json()} if comparison else {}
        print_json(fit_document(result, warnings) | extra)
    else:
        for findings in every:
            if not findings.all_tables():
                click.echo(findings.title)
            print_findings(findings)
            click.echo()


def fit_settings(model: "Model", options: Options) -> "FitSettings":
    """What `fit_options` and --set ask for."""
    from thermovision.modelling.settings import FitSettings

    values = model_values(model, options)
    given = {
        key: options[key]
        for key in ("window", "loss", "drift", "monte_carlo", "assume")
        if options[key]
    }
    for key in "free", "separate":
        if options[key]:
            given[key] = [name.strip() for names in options[key] for name in names.split(",")]
    return FitSettings.parse({**given, "values": values, "tolerances": options["tolerances"]})


def fit_document(result: "Fit", warnings: Sequence[str]) -> dict[str, Any]:
    """A fit as JSON, with the `warnings` of its files."""
    import math
    from dataclasses import asdict

    document = {
        "model": result.model,
        "parameters": {name: found.to_json() for name, found in result.parameters.items()},
        "scatter_only": result.scatter_only,
        "with_typical_tolerances": {name: x.to_json() for name, x in result.typical.items()},
        "budgets": {
            name: {source: part if math.isfinite(part) else None for source, part in budget}
            for name, budget in result.budgets.items()
        },
        "curves": [
            {"name": c.name, "points": int(c.used.sum()), "window": c.window, "rms": c.rms}
            for c in result.curves
        ],
        "analyses": [findings.to_json() for findings in result.analyses],
        **warnings_json((*warnings, *result.warnings)),
    }
    if field := result.field:
        document["field"] = {"block": field.block, "times": len(field.time), "rms": field.rms}
    if result.monte_carlo:
        document["monte_carlo"] = {name: asdict(x) for name, x in result.monte_carlo.items()}
    return document
