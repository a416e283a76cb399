"""Tables and plots of a year, by month or over the values of one parameter."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from thermovision import (
    Analysis,
    Case,
    Findings,
    Floats,
    InputError,
    Parameter,
    Plot,
    Series,
    Table,
    Trace,
)
from thermovision_models.collector.weather import SITE
from thermovision_models.common.parameters import ANY_SIGN

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")

Columns = Mapping[str, Floats]  # by heading


def monthly_table(columns: Columns) -> Table:
    rows = [(month, *row) for month, *row in zip(MONTHS, *columns.values(), strict=True)]
    totals = ("Year", *(column.sum() for column in columns.values()))
    return Table("Month by month", ("Month", *columns), [*rows, totals])


def monthly_plot(columns: Columns) -> Plot:
    traces = [Trace(name, np.arange(12.0), column, "bars") for name, column in columns.items()]
    return Plot("Month by month", "Month", "Energy (kWh)", traces, categories=MONTHS)


def sweep(yields: Callable[[Case], Floats], declared: Sequence[Parameter]) -> Analysis:
    """The analysis that varies one of `declared`. `yields` gives a year's heat and electricity."""
    variable = {each.name: each for each in (*declared, *SITE) if not each.file}
    parameters = (
        Parameter(
            "vary",
            "",
            "The parameter to vary",
            "tilt",
            choices=tuple(variable),
            label="Parameter to vary",
        ),
        Parameter(
            "low",
            "",
            "Its first value; a choice needs none",
            bounds=ANY_SIGN,
            typical=0,
            label="From",
        ),
        Parameter("high", "", "Its last value", bounds=ANY_SIGN, typical=90, label="To"),
        Parameter("steps", "", "How many values", 7, bounds=(2, 200), label="Number of values"),
    )

    def run(case: Case) -> Findings:
        varied = variable[case.values["vary"]]
        settings, label = _settings(varied, case), varied.quantity.label
        present = yields(case)
        found = np.empty((len(settings), 2))
        for index, setting in enumerate(settings):
            case.progress.update(index / len(settings), f"Varying {varied.name}")
            found[index] = yields(_with(case, varied.name, setting))
        shares = 100 * (found / np.where(present, present, np.nan) - 1)
        heading = f"{label} ({varied.unit})" if varied.unit else label
        headings = ("Heat (kWh)", "Electricity (kWh)", "Heat change (%)", "Electricity change (%)")
        rows = [(each, *a, *b) for each, a, b in zip(settings, found, shares, strict=True)]
        title = f"Yearly yield against {label[0].lower()}{label[1:]}"
        x = np.arange(float(len(settings))) if varied.choices else np.array(settings)
        traces = [
            Trace(name, x, column, "bars" if varied.choices else "line")
            for name, column in zip(("Heat", "Electricity"), found.T, strict=True)
        ]
        return Findings(
            title,
            tables=[Table(title, (heading, *headings), rows)],
            plots=[Plot(title, heading, "Energy a year (kWh)", traces, categories=varied.choices)],
            notes=[
                f"Changes are from the design as given, which yields {present[0]:.4g} kWh of heat "
                f"and {present[1]:.4g} kWh of electricity a year."
            ],
        )

    summary = "The yearly yield over the values of one parameter"
    return Analysis("sweep", summary, run, parameters=(*SITE, *parameters), needs_curve=False)


def _settings(varied: Parameter, case: Case) -> Sequence[float | str]:
    if varied.choices:
        return varied.choices
    ends = case.values["low"], case.values["high"]
    if not varied.bounds[0] <= min(ends) <= max(ends) <= varied.bounds[1]:
        cause = f"{varied.name} cannot go from {ends[0]:g} to {ends[1]:g}."
        remedy = f"Keep low and high within {varied.bounds[0]:g} to {varied.bounds[1]:g}."
        raise InputError(None, cause, remedy)
    return np.linspace(*ends, round(case.values["steps"])).tolist()


def _with(case: Case, name: str, setting: float | str) -> Case:
    if name in case.inputs:
        constant = Series(np.zeros(1), np.array([setting]))
        return replace(case, inputs={**case.inputs, name: constant})
    return replace(case, values={**case.values, name: setting})
