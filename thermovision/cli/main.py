"""The `thermovision` command: finds the subcommand, and turns bad input into one message."""

import atexit
import gc
import io
import os
import sys
from importlib import import_module
from typing import Any

import click

from thermovision.core.errors import InputError
from thermovision.core.version import __version__

# Each is the function `command` of the module with its name. Those modules import only click until
# they run, which keeps `--help` quick.
COMMANDS = (
    "window", "example", "info", "convert", "calibrate", "measure", "fractal", "map", "log",
    "models", "simulate", "fit", "fit-field", "analyse", "plan", "report",
)  # fmt: skip
BAD_INPUT = 2
# At Python's 700, collecting takes a tenth of a report's time.
_OBJECTS_BETWEEN_COLLECTIONS = 50_000


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        return import_module(f"thermovision.cli.{cmd_name.replace('-', '_')}").command

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if not args or _is_path(args[0]):
            args = ["window", *args]
        return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            click.echo(f"Error: {error}", err=True)
            ctx.exit(BAD_INPUT)


def _is_path(word: str) -> bool:
    if word in COMMANDS or word.startswith("-"):
        return False
    return not word.isalpha() or os.access(word, os.F_OK)


@click.group(
    cls=_Commands,
    subcommand_metavar="[PATH...] | COMMAND [ARGS]...",
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, prog_name="thermovision", message="%(prog)s %(version)s")
def cli() -> None:
    """From thermographs and a thermocouple log to thermal properties and a film report.

    With no command it opens the window, on a study or on recordings. Units are SI, except that
    temperatures are °C.
    """


def use_one_thread_for_algebra() -> None:
    """Acts only before numpy is imported.

    Our matrices are small and the frames have threads of their own. The library's threads would
    only wait for each other, which on a busy machine makes a fit several times slower.
    """
    for name in ("OPENBLAS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(name, "1")


def main() -> None:
    use_one_thread_for_algebra()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # or Python would search every library for cycles as it leaves
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    cli(prog_name="thermovision")
