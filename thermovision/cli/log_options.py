"""The flags of every command that reads a log."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from thermovision.cli.flags import Command, flags, settings_among
from thermovision.cli.terminal import progress_bar, warn
from thermovision.core.errors import InputError

if TYPE_CHECKING:
    from thermovision.calibration.sensors import SensorSettings
    from thermovision.core.series import Log
    from thermovision.readers.logs.settings import LogSettings
    from thermovision.readers.preparation.settings import Preparation

_OF_CHANNELS = ("unit", "factor", "offset")


def _pairs(flag: str, metavar: str, help: str) -> Callable[[Command], Command]:
    """A flag that is repeated with NAME=TEXT, and gives a dict, or None if it is not given."""

    def parse(_context: click.Context, _option: click.Parameter, words: Sequence[str]) -> Any:
        pairs = [[part.strip() for part in word.rsplit("=", 1)] for word in words]
        for word, pair in zip(words, pairs, strict=True):
            if len(pair) < 2 or not all(pair) or ("LOW:HIGH" in metavar and ":" not in pair[1]):
                raise click.BadParameter(f'"{word}" is not of the form {metavar}.')
        return dict(pairs) or None

    return click.option(flag, metavar=metavar, multiple=True, callback=parse, help=help)


reading_options = flags(
    click.option("--time", metavar="COLUMN", help="The time column: a name, or a number from 1."),
    click.option(
        "--time-unit", metavar="us|ms|s|min|h|d", help="The unit of times that are plain numbers."
    ),
    click.option(
        "--interval", type=float, metavar="SECONDS", help="Time between rows, if there is no time."
    ),
    click.option("--date-order", metavar="dmy|mdy|ymd", help="The order of day, month and year."),
    click.option("--encoding", metavar="NAME", help="The text's encoding, such as cp1250."),
    click.option("--separator", metavar="MARK", help="Between columns: , ; | tab or space."),
    click.option("--decimal", metavar="MARK", help="The decimal mark: a point or a comma."),
    click.option("--sheet", metavar="NAME", help="A workbook's sheet, or a TDMS file's group."),
    click.option("--segment", type=int, metavar="NUMBER", help="Which, if the time starts again."),
    click.option("--time-zone", metavar="ZONE", help="Of the clock: UTC, +02:00, Europe/Prague."),
    _pairs("--unit-of", "CHANNEL=UNIT", "A channel's unit, in place of the file's."),
    _pairs("--factor-of", "CHANNEL=NUMBER", "What a channel's numbers are multiplied by."),
    _pairs("--offset-of", "CHANNEL=NUMBER", "What is then added to them."),
    _pairs("--range-of", "CHANNEL=LOW:HIGH", "A channel's readings outside it are left out."),
)
log_options = flags(
    reading_options,
    click.option("--heating", type=int, metavar="NUMBER", help="Which of several heatings."),
    click.option(
        "--zero",
        multiple=True,
        metavar="CHANNEL",
        help="Repeated: make these read like the first before the heating. Once: make it read 0.",
    ),
    click.option(
        "--zero-window", type=float, nargs=2, metavar="FROM TO", help="Zero over these seconds."
    ),
    _pairs(
        "--flow",
        "KEY=VALUE",
        "Add mass_flow, specific_heat and heat. The keys are channel, inlet, outlet, meter, "
        "glycol, density, specific_heat, density_table and specific_heat_table.",
    ),
    click.option(
        "--sun",
        type=float,
        nargs=4,
        metavar="LATITUDE LONGITUDE TILT AZIMUTH",
        help="Add incidence, the sun's angle on that plane. All in degrees; south is 180.",
    ),
    _pairs("--keep", "CHANNEL=LOW:HIGH", "Only the rows in this range; either end may be empty."),
    click.option("--average", metavar="SECONDS", help="Means over this time, in place of rows."),
)
heater_options = flags(
    click.option("--heater-current", metavar="CHANNEL", help="The heater's logged current."),
    click.option("--heater-voltage", metavar="CHANNEL", help="The heater's logged voltage."),
    click.option("--heater-power", metavar="CHANNEL", help="The heater's logged power."),
    click.option("--heater-resistance", metavar="OHMS", help="With only current or voltage."),
    click.option("--heater-temperature", metavar="CHANNEL", help="The heater's own temperature."),
    click.option(
        "--heater-thermometer",
        metavar="KIND",
        help="Take that from its current and voltage: nickel, copper, platinum, resistance or "
        "forward_voltage.",
    ),
    click.option("--heater-temperature-coefficient", metavar="1/K", help="Of its resistance."),
    click.option("--heater-voltage-coefficient", metavar="V/K", help="Of its forward voltage."),
)
sensor_options = flags(
    click.option(
        "--sensor",
        metavar="NAME",
        help="What turns the channel into °C: a thermocouple (B, E, J, K, N, R, S, T), Pt100, "
        "Pt1000, Ni100, Ni1000, Cu50, Cu100 or NTC; none keeps the channel as it is.",
    ),
    click.option(
        "--cold-junction",
        metavar="CELSIUS|CHANNEL",
        help="A thermocouple's cold junction: its temperature, or the channel that logs it.",
    ),
    click.option("--channel-unit", metavar="UNIT", help="The channel's unit, if the log has none."),
    click.option(
        "--nominal-resistance",
        type=float,
        metavar="OHMS",
        help="A metal sensor's resistance at 0 °C, or an NTC's at 25 °C.",
    ),
    click.option("--beta", type=float, metavar="KELVIN", help="An NTC's B constant."),
    click.option(
        "--steinhart-hart", type=float, nargs=3, metavar="A B C", help="An NTC's coefficients."
    ),
)


def log_settings(options: Mapping[str, Any]) -> "LogSettings":
    from thermovision.readers.logs.settings import LogSettings

    channels = _limits(options.get("range_of"))
    for key in _OF_CHANNELS:
        for name, text in (options.get(f"{key}_of") or {}).items():
            channels.setdefault(name, {})[key] = text if key == "unit" else text.replace(",", ".")
    return settings_among({**options, "channels": channels or None}, LogSettings)


def preparation(options: Mapping[str, Any]) -> "Preparation":
    """The steps that the flags ask for, with the heater's channels."""
    from thermovision.readers.preparation.settings import Preparation, Sun

    heater = {
        key.removeprefix("heater_"): value
        for key, value in options.items()
        if key.startswith("heater_") and value is not None
    }
    tables = {
        "heater": heater,
        "sun": dict(zip(Sun.model_fields, options.get("sun") or (), strict=False)),
        "keep": _limits(options.get("keep")),
    }
    given = {key: table or None for key, table in tables.items()}
    return settings_among({**options, **given}, Preparation)


def _limits(typed: Mapping[str, str] | None) -> dict[str, dict[str, str]]:
    return {
        name: {end: n for end, n in zip(("min", "max"), text.split(":", 1), strict=True) if n}
        for name, text in (typed or {}).items()
    }


def sensor_settings(options: Mapping[str, Any]) -> "SensorSettings":
    from thermovision.calibration.sensors import SensorSettings

    return settings_among(options, SensorSettings)


def open_log(path: Path, options: Mapping[str, Any]) -> "Log":
    """The log, read and prepared as the flags say."""
    from thermovision.readers.logs.reading import read_log
    from thermovision.readers.preparation.steps import prepare

    settings, steps = log_settings(options), preparation(options)
    try:
        with progress_bar("Reading") as progress:
            log = read_log(path, settings, progress)
    except InputError:
        _refuse_recording(path)
        raise
    return prepare(log, steps)


def read_from_options(path: Path, options: Mapping[str, Any]) -> "Log":
    """Opens the log, and prints its warnings."""
    log = open_log(path, options)
    warn(log.warnings)
    return log


def _refuse_recording(path: Path) -> None:
    from thermovision.readers.sequences import is_recording

    if path.is_file() and is_recording(path):
        remedy = "Measure it first (thermovision measure FILE), which gives a log."
        raise InputError(path, "It is a thermograph, not a log.", remedy)
