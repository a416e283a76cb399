"""`thermovision log`"""

from pathlib import Path
from typing import Any

import click

from thermovision.cli.log_options import (
    heater_options,
    log_options,
    read_from_options,
    sensor_options,
    sensor_settings,
)
from thermovision.cli.terminal import print_csv, warn


@click.command("log")
@click.argument("file", type=click.Path(path_type=Path))
@click.option(
    "--channel",
    "keys",
    multiple=True,
    metavar="COLUMN",
    help="Only this channel: a name, or a number from 1. May be repeated.",
)
@log_options
@heater_options
@sensor_options
def command(file: Path, keys: tuple[str, ...], **options: Any) -> None:
    """Print a logger's file as clean CSV.

    The time is in seconds, and each measured channel follows in SI and °C. With --sensor, the
    channels given by --channel are turned into temperatures.
    """
    from thermovision.calibration.sensors import to_temperature
    from thermovision.core.errors import InputError

    sensor = sensor_settings(options)
    log = read_from_options(file, options)
    if sensor.given() and not keys and len(log.channels) > 1:
        names = ", ".join(channel.name for channel in log.channels)
        cause = "The sensor's settings need a channel."
        raise InputError(file, cause, f"Choose it (--channel COLUMN) from: {names}.")

    columns = {"time": log.time}
    for key in keys or map(log.key_of, log.channels):
        channel, warnings = to_temperature(log, key, sensor) if sensor.given() else (log[key], ())
        warn(warnings)
        columns[f"{channel.name} ({channel.unit})" if channel.unit else channel.name] = (
            channel.values
        )
    print_csv(columns)
