"""The flags that `measure` and `fractal` share."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import click

from thermovision.cli.flags import flags

if TYPE_CHECKING:
    from thermovision.measure.fractal import FractalSettings

REGION_HELP = (
    "SHAPE is point:X,Y, line:X1,Y1,X2,Y2, rect:X,Y,W,H, circle:X,Y,R, ring:X,Y,INNER,OUTER, "
    "ellipse:X,Y,RX,RY[,ANGLE], polygon:X1,Y1,X2,Y2,X3,Y3,... or isotherm:LOW,HIGH."
)
fractal_options = flags(
    click.option(
        "--band", type=float, nargs=2, metavar="LOW HIGH", help="Count this band as the bright set."
    ),
    click.option(
        "--method",
        type=click.Choice(["sliding", "plain"]),
        help="Every position of the grid (the default), or one grid and a straight line.",
    ),
    click.option("--box-sizes", metavar="A,B,C,...", help="The boxes' sizes in pixels."),
    click.option(
        "--box-range", type=int, nargs=2, metavar="FROM TO", help="Fit only these box sizes."
    ),
)


def fractal_settings(options: Mapping[str, Any]) -> "FractalSettings | None":
    """The settings among a command's options, or None if it was given none of them."""
    from thermovision.measure.fractal import FractalSettings

    values = {key: options[key] for key in FractalSettings.model_fields if options[key] is not None}
    if "box_sizes" in values:
        values["box_sizes"] = values["box_sizes"].split(",")
    return FractalSettings.parse(values) if values else None


def read_threshold(ctx: click.Context, param: click.Parameter, word: str | None) -> Any:
    """The callback of an option that takes a threshold."""
    if word is None or word.lower() == "otsu":
        return word and "otsu"
    try:
        return float(word)
    except ValueError:
        raise click.BadParameter(f"{word!r} is neither a number nor otsu.") from None
