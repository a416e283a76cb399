"""The flags of the commands that run a model, and the curves and inputs that they name."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from thermovision.cli.flags import Command, flags
from thermovision.cli.log_options import (
    log_options,
    open_log,
    sensor_options,
    sensor_settings,
)
from thermovision.cli.terminal import warn

if TYPE_CHECKING:
    from thermovision.core.findings import Plot
    from thermovision.core.series import Log, Series
    from thermovision.modelling.contract import Model, Signal
    from thermovision.modelling.fitting import Curve

Options = Mapping[str, Any]
FILE = click.Path(path_type=Path)


def pairs_option(flag: str, name: str, metavar: str, help: str) -> Callable[[Command], Command]:
    """A flag that is repeated with NAME=TEXT, and gives a dict."""

    def parse(_context: click.Context, _option: click.Parameter, words: Sequence[str]) -> Options:
        pairs = {}
        for word in words:
            key, _, text = (part.strip() for part in word.partition("="))
            if not key or not text:
                raise click.BadParameter(f'"{word}" is not of the form {metavar}.')
            pairs[key] = text
        return pairs

    return click.option(flag, name, metavar=metavar, multiple=True, callback=parse, help=help)


model_options = flags(
    pairs_option("--set", "values", "NAME=VALUE", "A parameter or a constant input, in SI and °C."),
    pairs_option("--input", "inputs", "NAME=CHANNEL", "The log's channel for an input."),
    click.option("--plot", type=FILE, metavar="FILE", help="Save the plots: .png, .svg or .pdf."),
)
# All that it takes to get a measured curve out of a log.
curve_options = flags(
    click.option(
        "--window",
        type=float,
        nargs=2,
        metavar="FROM TO",
        help="Use only these seconds of the log.",
    ),
    click.option("--json", "as_json", is_flag=True, help="Print JSON instead of tables."),
    click.option("--keep-spikes", is_flag=True, help="Use even the points that look like spikes."),
    click.option("--heater-current", metavar="CHANNEL", help="The heater's logged current."),
    click.option("--heater-voltage", metavar="CHANNEL", help="The heater's logged voltage."),
    click.option("--heater-power", metavar="CHANNEL", help="The heater's logged power."),
    click.option(
        "--heater-resistance", type=float, metavar="OHMS", help="With only current or voltage."
    ),
    sensor_options,
    log_options,
)


def read_curves(
    model: "Model", path: Path, channels: Sequence[str], outputs: Sequence[str], options: Options
) -> tuple[list["Curve"], list[str]]:
    """A curve for each channel, with the log's inputs and what its heater did; and warnings."""
    from thermovision.modelling.fitting import Curve
    from thermovision.modelling.values import find_signal

    log = open_log(path, options)
    warnings = list(log.warnings)
    channels = channels or [_only_channel(log)]
    if len(outputs) <= 1:
        outputs = list(outputs or [""]) * len(channels)
    if len(outputs) != len(channels):
        raise click.UsageError("Give --output once, or once for each --channel.")
    values, inputs = _heating(model, log, options, warnings)
    inputs |= read_inputs(model, log, options, warnings)
    curves = []
    for channel, output in zip(channels, outputs, strict=True):
        series = _measured(log, channel, find_signal(model, "output", output), options, warnings)
        curves.append(Curve(series, values, inputs, output))
    return curves, warnings


def read_inputs(
    model: "Model", log: "Log", options: Options, warnings: list[str]
) -> dict[str, "Series"]:
    """The channels that --input names, and those that bear an input's name."""
    from thermovision.modelling.values import find_signal

    inputs = {name: log[channel] for name, channel in options["inputs"].items()}
    namesakes = {channel.name.casefold().replace(" ", "_"): channel for channel in log.channels}
    for signal in model.inputs:
        name, channel = signal.name, namesakes.get(signal.name)
        if name in inputs or name in options["values"]:
            continue
        # A channel called "heater" in watts is not the fraction that a model means by it.
        if channel and (not signal.optional or channel.unit in ("", signal.unit)):
            inputs[name] = channel
        elif signal.default:  # a default of 0 only leaves an effect out
            warnings.append(
                f"The log has no channel {name}, so it is {signal.default:g} throughout. To "
                f"change that, give --input {name}=CHANNEL or --set {name}=VALUE."
            )
    for name, channel in inputs.items():
        unit = find_signal(model, "input", name).unit
        if channel.unit and channel.unit != unit:
            wanted = f"in {unit}" if unit else "a plain number"
            warnings.append(f'"{channel.name}" is in {channel.unit}, but {name} must be {wanted}.')
    return inputs


def model_values(model: "Model", options: Options) -> dict[str, Any]:
    """What --set gives, without a size of the heater that serves only to spread its watts."""
    if not _heater_options(options):
        return dict(options["values"])
    from thermovision.pipeline.heating import HEATER_SIZES

    spare = set(HEATER_SIZES.values()) - {parameter.name for parameter in model.parameters}
    return {name: value for name, value in options["values"].items() if name not in spare}


def save_plots(plots: Sequence["Plot"], path: Path | None) -> None:
    if path and not plots:
        warn([f"There is nothing to plot, so {path} was not written."])
    elif path:
        from thermovision.report.plots import save_plots

        save_plots(plots, path)


def _only_channel(log: "Log") -> str:
    from thermovision.core.errors import InputError

    if len(log.columns) == 1:
        return str(*log.columns)
    names = ", ".join(f"{channel.name} ({number})" for number, channel in log.columns.items())
    raise InputError(log.path, "It has several channels.", f"Choose one with --channel: {names}.")


def _measured(
    log: "Log", channel: str, output: "Signal", options: Options, warnings: list[str]
) -> "Series":
    from thermovision.calibration.sensors import AS_LOGGED, to_temperature
    from thermovision.measure.measurement import without_flagged
    from thermovision.measure.quality import without_spikes

    series, settings = log[channel], sensor_settings(options)
    is_output = series.name == output.name and not series.unit  # as `simulate` writes it
    if not settings.sensor and (is_output or output.unit not in ("K", "°C")):
        settings = settings.changed(sensor=AS_LOGGED)
    series, doubts = to_temperature(log, channel, settings)
    warnings += doubts
    series, flagged = without_flagged(series, log)
    warnings += flagged
    if not options["keep_spikes"]:
        series, spikes = without_spikes(series)
        warnings += [f"{warning} To use them, give --keep-spikes." for warning in spikes]
    return series


def _heater_options(options: Options) -> dict[str, Any]:
    given = {key: value for key, value in options.items() if value is not None}
    return {key.removeprefix("heater_"): given[key] for key in given if key.startswith("heater_")}


def _heating(
    model: "Model", log: "Log", options: Options, warnings: list[str]
) -> tuple[dict[str, float], dict[str, "Series"]]:
    """Start, duration and power from the heater's channels, unless --set gives them."""
    if not (given := _heater_options(options)):
        return {}, {}
    from thermovision.calibration.heater import START_NOT_LOGGED, HeaterSettings, read_heater
    from thermovision.core.diagnostics import Diagnostic
    from thermovision.core.errors import naming
    from thermovision.modelling.values import read_number
    from thermovision.pipeline.heating import HEATER_SIZES, heater_values

    heater = read_heater(log, HeaterSettings.parse(given))
    typed = options["values"]
    warnings += [
        each
        for each in heater.warnings
        if "start" not in typed or Diagnostic.of(each).code != START_NOT_LOGGED
    ]
    names = {*HEATER_SIZES.values(), "start"} & typed.keys()
    numbers = {name: read_number(model, name, typed[name]) for name in names}
    with naming(log.path):
        values, inputs = heater_values(heater, model, numbers)
    if "start" in typed or "duration" in typed:
        inputs = {}  # the logged power would replace them
    return {name: value for name, value in values.items() if name not in typed}, inputs
