"""The flags of every command that reads a log."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from thermovision.cli.flags import flags, settings_among
from thermovision.cli.terminal import progress_bar, warn
from thermovision.core.errors import InputError

if TYPE_CHECKING:
    from thermovision.calibration.sensors import SensorSettings
    from thermovision.core.series import Log
    from thermovision.readers.logs.settings import LogSettings

log_options = flags(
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

    return settings_among(options, LogSettings)


def sensor_settings(options: Mapping[str, Any]) -> "SensorSettings":
    from thermovision.calibration.sensors import SensorSettings

    return settings_among(options, SensorSettings)


def read_from_options(path: Path, options: Mapping[str, Any]) -> "Log":
    """Reads the log, and prints its warnings."""
    from thermovision.readers.logs.reading import read_log

    settings = log_settings(options)
    try:
        with progress_bar("Reading") as progress:
            log = read_log(path, settings, progress)
    except InputError:
        _refuse_recording(path)
        raise
    warn(log.warnings)
    return log


def _refuse_recording(path: Path) -> None:
    from thermovision.readers.sequences import is_recording

    if path.is_file() and is_recording(path):
        remedy = "Measure it first (thermovision measure FILE), which gives a log."
        raise InputError(path, "It is a thermograph, not a log.", remedy)
