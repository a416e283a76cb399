"""The flags of the commands that run a model, and the curves and inputs that they name."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from thermovision.cli.flags import Command, flags
from thermovision.cli.log_options import (
    heater_options,
    log_options,
    open_log,
    preparation,
    sensor_options,
    sensor_settings,
)
from thermovision.cli.terminal import warn
from thermovision.core.diagnostics import Diagnostic

if TYPE_CHECKING:
    from thermovision.calibration.heater import HeaterSettings
    from thermovision.core.findings import Plot
    from thermovision.core.series import Log, Series
    from thermovision.modelling.contract import Model, Signal
    from thermovision.modelling.fitting import Curve

Options = Mapping[str, Any]
FILE = click.Path(path_type=Path)
_ROOM = 20.0  # °C, at which a heater that is its own thermometer is taken to rest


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
window_options = flags(
    click.option(
        "--window",
        type=float,
        nargs=2,
        metavar="FROM TO",
        help="Use only these seconds of the log.",
    ),
    click.option("--json", "as_json", is_flag=True, help="Print JSON instead of tables."),
)
# All that it takes to get a measured curve out of a log.
curve_options = flags(
    window_options,
    click.option("--keep-spikes", is_flag=True, help="Use even the points that look like spikes."),
    heater_options,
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
    values, inputs, heater = read_driving(model, log, options, warnings)
    curves = []
    for channel, output in zip(channels, outputs, strict=True):
        series = _measured(log, channel, find_signal(model, "output", output), options, warnings)
        curves.append(Curve(series, values, inputs, output))
    return [*curves, *filter(None, [heater])], warnings


def read_driving(
    model: "Model", log: "Log", options: Options, warnings: list[str]
) -> tuple[dict[str, float], dict[str, "Series"], "Curve | None"]:
    """The values and inputs that the log gives, and the heater's temperature as a curve."""
    from thermovision.modelling.fitting import Curve
    from thermovision.pipeline.heating import HEATER_TEMPERATURE, is_driven

    values, inputs = _heating(model, log, options, warnings)
    inputs |= read_inputs(model, log, options, warnings)
    own = _heater_curve(model, log, options, warnings)
    if own and is_driven(model, {**values, **options["values"]}):
        return values, inputs | {HEATER_TEMPERATURE: own}, None
    return values, inputs, Curve(own, {**values, "sensor": "heater"}, inputs) if own else None


def read_inputs(
    model: "Model", log: "Log", options: Options, warnings: list[str]
) -> dict[str, "Series"]:
    """The channels that --input names, and those that bear an input's name."""
    from thermovision.pipeline.heating import logged_inputs, unit_warnings

    inputs = logged_inputs(model, log, options["inputs"], options["values"])
    for signal in model.inputs:
        name = signal.name
        # A default of 0 only leaves an effect out.
        if signal.default and name not in inputs and name not in options["values"]:
            text = (
                f"The log has no channel {name}, so it is {signal.default:g} throughout. To "
                f"change that, give --input {name}=CHANNEL or --set {name}=VALUE."
            )
            warnings.append(Diagnostic(text, "default_input", subject=name))
    warnings += unit_warnings(model, inputs)
    return inputs


def model_values(model: "Model", options: Options) -> dict[str, Any]:
    """What --set gives, without a size of the heater that serves only to spread its watts."""
    if not _heater_settings(options):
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
    series, found = to_temperature(log, channel, settings)
    warnings += found
    series, flagged = without_flagged(series, log)
    warnings += flagged
    if not options["keep_spikes"]:
        series, spikes = without_spikes(series)
        warnings += [
            Diagnostic.of(each).reworded(f"{each} To use them, give --keep-spikes.")
            for each in spikes
        ]
    return series


def _heater_settings(options: Options) -> "HeaterSettings | None":
    return preparation(options).heater


def _heater_curve(
    model: "Model", log: "Log", options: Options, warnings: list[str]
) -> "Series | None":
    """The heater's own temperature, if the flags give it."""
    settings = _heater_settings(options)
    if not settings or (settings.temperature is None and not settings.thermometer):
        return None
    from thermovision.calibration.heater import read_heater
    from thermovision.calibration.heater_thermometer import heater_thermometer
    from thermovision.calibration.sensors import SensorSettings, to_temperature
    from thermovision.modelling.values import find_signal
    from thermovision.pipeline.heating import HEATER_TEMPERATURE

    find_signal(model, "input", HEATER_TEMPERATURE)  # raises if the model cannot use it
    found: Sequence[str]
    if settings.temperature is None:
        series, found = heater_thermometer(log, settings, read_heater(log, settings), _ROOM)
    else:
        is_celsius = log[settings.temperature].unit == "°C"
        conversion = SensorSettings() if is_celsius else sensor_settings(options)
        series, found = to_temperature(log, settings.temperature, conversion)
    warnings += found
    return series


def _heating(
    model: "Model", log: "Log", options: Options, warnings: list[str]
) -> tuple[dict[str, float], dict[str, "Series"]]:
    """Start, duration and power from the heater's channels, unless --set gives them."""
    settings = _heater_settings(options)
    if not (settings and settings.gives_power):
        return {}, {}
    from thermovision.calibration.heater import START_NOT_LOGGED, read_heater
    from thermovision.core.errors import naming
    from thermovision.modelling.values import read_number
    from thermovision.pipeline.heating import HEATER_SIZES, heater_values

    heater = read_heater(log, settings)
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
