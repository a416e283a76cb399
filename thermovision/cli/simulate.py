"""`thermovision simulate`: a model's outputs as CSV."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from thermovision.cli.log_options import log_options, read_from_options
from thermovision.cli.model_options import FILE, model_options, read_inputs, save_plots
from thermovision.cli.terminal import print_csv, warn

if TYPE_CHECKING:
    from thermovision.core.arrays import Floats

MOST_TIMES = 10_000_000


@click.command("simulate")
@click.argument("name", metavar="MODEL")
@click.option(
    "--times", type=float, nargs=3, metavar="START STOP STEP", help="In seconds; STOP is included."
)
@click.option(
    "--inputs", "path", type=FILE, metavar="LOG", help="A log with the inputs, and their times."
)
@model_options
@click.option("--sensitivity", is_flag=True, help="Add p · ∂output/∂p for each unknown p.")
@click.option("--free", multiple=True, metavar="NAME", help="An unknown for --sensitivity.")
@click.option("--output", default="", metavar="NAME", help="The output for --sensitivity.")
@log_options
def command(
    name: str, times: tuple[float, float, float] | None, path: Path | None, **options: Any
) -> None:
    """Run a model, and print its outputs as CSV."""
    from thermovision.core.findings import Plot, Trace, label
    from thermovision.modelling.presentation import TIME_LABEL
    from thermovision.modelling.registry import find_model
    from thermovision.modelling.sensitivity import sensitivities
    from thermovision.modelling.simulation import simulate

    model, values = find_model(name), options["values"]
    warnings: list[str] = []
    if path:
        log = read_from_options(path, options)
        time = _steps(*times) if times else log.time
        inputs = read_inputs(model, log, options, warnings)
    elif times and not options["inputs"]:
        time, inputs = _steps(*times), {}
    else:
        raise click.UsageError("Give --times START STOP STEP, or --inputs LOG for logged inputs.")

    simulation = simulate(model, time, values, inputs)
    columns = {"time": time} | {key: series.values for key, series in simulation.outputs.items()}
    plots = [
        Plot(label(key), TIME_LABEL, label(key, series.unit), [Trace(name, time, series.values)])
        for key, series in simulation.outputs.items()
    ]
    warnings += simulation.warnings
    if options["sensitivity"] or options["free"]:
        output = options["output"] or model.outputs[0].name
        findings = sensitivities(model, time, values, inputs, options["free"], output)
        columns |= {f"{output}.{trace.label}": trace.y for trace in findings.plots[0].traces}
        plots += findings.plots
        warnings += findings.warnings
    save_plots(plots, options["plot"])
    warn(warnings)
    print_csv(columns)


def _steps(start: float, stop: float, step: float) -> "Floats":
    import numpy as np

    if not (0 < step < math.inf and 0 <= (stop - start) / step < MOST_TIMES):
        raise click.BadParameter(
            f"STOP must not lie before START, and STEP must be positive and give at most "
            f"{MOST_TIMES:,} times.",
            param_hint="--times",
        )
    steps = math.floor((stop - start) / step + 1e-6)  # rounding must not lose STOP
    return start + step * np.arange(steps + 1)
