"""The flags of every command that opens a sequence."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from thermovision.cli.flags import Command, flags, settings_among
from thermovision.cli.terminal import progress_bar, warn

if TYPE_CHECKING:
    from thermovision.core.sequence import Sequence
    from thermovision.readers.settings import CameraSettings


class _Numbers(click.ParamType):
    """Numbers with commas between them, as many as the name in the help has parts."""

    def __init__(self, name: str, keys: tuple[str, ...] = ()) -> None:
        self.name, self._keys = name, keys

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            numbers = [float(part) for part in value.split(",")]
        except ValueError:
            numbers = []
        if not self.name.partition("[")[0].count(",") < len(numbers) <= self.name.count(",") + 1:
            self.fail(f"{value!r} is not {self.name}.", param, ctx)
        return dict(zip(self._keys, numbers, strict=False)) if self._keys else numbers


def _number(flag: str, metavar: str, text: str) -> Callable[[Command], Command]:
    return click.option(flag, type=float, metavar=metavar, help=text)


def _choice(flag: str, choices: str, text: str) -> Callable[[Command], Command]:
    return click.option(flag, type=click.Choice(choices.split("|")), help=text)


_BOX = _Numbers("X,Y,W,H")
_FILE = click.Path(path_type=Path)
camera_options = flags(
    _number("--interval", "SECONDS", "Time between frames, where the files have no times."),
    _choice("--time-source", "stamps|names|interval", "Take the frames' times from this alone."),
    click.option(
        "--scale", type=float, nargs=2, metavar="LOW HIGH", help="The colour bar's end labels."
    ),
    click.option(
        "--scales", type=_FILE, help="A changing scale: a CSV file of frame, low, high; or stored."
    ),
    _choice("--scale-unit", "C|F|K", "The unit of the scale's labels and ticks."),
    click.option("--colorbar", type=_BOX, help="The colour bar. Found by itself if left out."),
    _choice("--hot-end", "top|bottom|left|right", "The colour bar's hot end."),
    click.option("--palette", metavar="NAME|FILE", help="For pictures with no colour bar."),
    _choice("--curve", "linear|radiance|auto", "What the bar is linear in; auto fits the curve."),
    _choice("--contrast", "linear|equalised", "How the camera spread its colours, if known."),
    click.option(
        "--tick",
        "ticks",
        type=_Numbers("PIXEL,LABEL"),
        multiple=True,
        help="A mark on the bar: its row (column, on a flat bar) and its label. Repeatable.",
    ),
    click.option(
        "--reference",
        "references",
        type=_Numbers("X,Y,CELSIUS[,FRAME]", ("x", "y", "temperature", "frame")),
        multiple=True,
        help="A pixel of known temperature. Repeatable.",
    ),
    click.option(
        "--overlay",
        "overlays",
        type=_BOX,
        multiple=True,
        help="A box to treat as unknown, such as a logo. Repeatable.",
    ),
    click.option("--calibration", type=_FILE, help="A saved colour calibration."),
    _number("--emissivity", "E", "From 0 to 1. This and the next six replace the file's own."),
    _number("--reflected-temperature", "CELSIUS", "Of what the surface reflects."),
    _number("--object-distance", "METRES", "From the camera to the surface."),
    _number("--air-temperature", "CELSIUS", "Of the air between them."),
    _number("--humidity", "SHARE", "The air's relative humidity, from 0 to 1."),
    _number("--window-temperature", "CELSIUS", "Of a window in front of the lens."),
    _number("--window-transmission", "SHARE", "Of that window, from 0 to 1."),
    _choice("--temperature-unit", "C|F|K", "The unit of a grid of numbers that names none."),
    _number("--kelvin-per-count", "K", "The step of a 16-bit picture's counts, such as 0.04."),
    _number("--count-zero", "CELSIUS", "What a count of 0 stands for. Absolute zero if left out."),
    click.option("--variable", metavar="NAME", help="The frames' array in a MATLAB or HDF5 file."),
    click.option("--frame-size", metavar="WxH", help="In a log with one frame to a row, as 32x24."),
    _choice("--time-axis", "first|last", "The axis of a stack that is time."),
)


def camera_settings(options: Mapping[str, Any]) -> "CameraSettings":
    from thermovision.readers.settings import CameraSettings

    return settings_among(options, CameraSettings)


def open_from_options(
    paths: Path | Iterable[Path], options: Mapping[str, Any], *, timed: bool = True
) -> "Sequence":
    """Opens the sequence, and prints its warnings and where its times came from."""
    from thermovision.readers.sequences import open_sequence

    settings = camera_settings(options)
    with progress_bar("Opening") as progress:
        sequence = open_sequence(paths, settings, progress, timed=timed)
    warn(sequence.warnings)
    if len(sequence) > 1:
        click.echo(f"Times are from {sequence.time_source}.", err=True)
    return sequence
