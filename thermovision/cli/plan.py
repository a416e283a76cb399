"""`thermovision plan`: the interval that a film comparison would give, before measuring."""

from pathlib import Path
from typing import Any

import click


@click.command("plan")
@click.argument("study", type=click.Path(path_type=Path), required=False)
@click.option("--set", "values", multiple=True, metavar="K=V", help="A value of the model.")
@click.option("--runs", type=int, help="Of each specimen that has none in the study. Default: 3.")
@click.option("--length", metavar="SECONDS", help="Of each record. Default: 700.")
@click.option("--interval", metavar="SECONDS", help="Between the log's rows. Default: 1.")
@click.option("--noise", metavar="KELVIN", help="Of the sensor, RMS. Default: 0.005.")
@click.option("--rise", metavar="KELVIN", help="At the sensor, if no power is given. Default: 2.5.")
@click.option("--air", type=click.Choice(["open", "closed"]), help="Closed: the rig is in a box.")
@click.option("--warm", is_flag=True, help="The block does not rest fully between runs.")
@click.option("--remount", is_flag=True, help="The stack is remounted for each run.")
@click.option("--heater-temperature", is_flag=True, help="The heater's temperature is logged.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON instead of tables.")
def command(
    study: Path | None, values: tuple[str, ...], warm: bool, as_json: bool, **conditions: Any
) -> None:
    """Forecast how well a film comparison would measure, and what would improve it.

    STUDY gives the rig and the films; it needs no runs, and its files are not read. Without it,
    the forecast is for a typical film on plastic discs.
    """
    from thermovision.cli.terminal import print_findings, print_json
    from thermovision.pipeline.planning import plan_file

    if wrong := [each for each in values if "=" not in each]:
        raise click.BadParameter(f'Write "{wrong[0]}" as NAME=VALUE.', param_hint="--set")
    given = {name: value for name, value in conditions.items() if value is not None}
    findings = plan_file(
        study, dict(each.split("=", 1) for each in values), given | {"rested": not warm}
    )
    if as_json:
        print_json(findings.to_json())
    else:
        print_findings(findings)
