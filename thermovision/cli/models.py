"""`thermovision models`: what is installed, and what one model takes."""

import click

from thermovision.cli.terminal import print_findings, print_table


@click.command("models")
@click.argument("name", required=False)
def command(name: str | None) -> None:
    """List the models, or one model's parameters, units, defaults and analyses."""
    from thermovision.core.findings import Table
    from thermovision.modelling.presentation import model_findings
    from thermovision.modelling.registry import find_model, models
    from thermovision.readers.registry import readers

    if name:
        findings = model_findings(find_model(name))
        click.echo(f"{findings.title}\n")
        print_findings(findings)
        return
    found = models()
    rows = [
        (model.name, model.summary, ", ".join(analysis.name for analysis in model.analyses))
        for _, model in sorted(found.loaded.items())
    ]
    print_table(Table("Models", ("Name", "Summary", "Analyses"), rows))
    if broken := found.broken | readers().broken:
        print_table(Table("Plugins that failed to load", ("Plugin", "Error"), [*broken.items()]))
