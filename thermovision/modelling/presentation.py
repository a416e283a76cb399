"""Fits and models as findings, for the terminal, the window and the report."""

import math
from collections.abc import Sequence

import numpy as np

from thermovision.core.findings import Cell, Findings, Plot, Table, Trace, label
from thermovision.core.quantity import COVERAGE, format_number
from thermovision.modelling.contract import Model, Parameter
from thermovision.modelling.field_presentation import field_note
from thermovision.modelling.fitting import Fit, FittedCurve
from thermovision.modelling.settings import CALIBRATION
from thermovision.modelling.uncertainty import RECTANGULAR, SCATTER

TIME_LABEL = "Time (s)"
_FELT = 0.01  # of a result


def fit_findings(fit: Fit) -> Findings:
    """The results, how far they can be trusted, and plots of the fit and its residuals."""
    tables = [*trust_tables(fit), _budgets(fit), _trials(fit), _curves(fit.curves)]
    units = dict.fromkeys(curve.unit for curve in fit.curves)
    return Findings(
        f"Fit of {fit.model}",
        fit.parameters,
        tables=[table for table in tables if table.rows],
        plots=[plot for unit in units for plot in _plots(fit, unit)],
        notes=[interval_note(fit), *([field_note(fit.field)] if fit.field else [])],
        warnings=fit.warnings,
        labels=fit.labels,
    )


def interval_note(fit: Fit) -> str:
    """What the fit's intervals hold, in a sentence or two."""
    lead = "Each ± is an expanded uncertainty (k = 2)"
    misfit = " and the misfit" if fit.halves else ""
    if fit.assumed.keys() & fit.sources:
        return f"{lead}, with typical tolerances for the fixed values that have none stated."
    if not fit.scatter_only:
        return f"{lead}, from the scatter{misfit} and the stated tolerances."
    note = f"{lead} from the scatter{misfit} alone: no tolerances were given."
    found = fit.typical[fit.free[0]] if fit.assumed and fit.free else None
    if found and math.isfinite(found.uncertainty):
        note += f" With typical tolerances: {fit.labels[fit.free[0]].lower()} {found}."
    return note


def trust_tables(fit: Fit) -> list[Table]:
    """The intervals by what they hold, the effect of each assumed tolerance, and the misfit's."""
    results = {
        name: found
        for name, found in fit.parameters.items()
        if not _is_baseline(name) and 0 < found.uncertainty < math.inf
    }
    names = {name: _heading(fit, name) for name in results}
    intervals: list[list[Cell]] = []
    effects: list[list[Cell]] = []
    for name, found in results.items():
        budget = dict(fit.typical_budgets[name])
        stated = math.hypot(*(part for source, part in budget.items() if source not in fit.assumed))
        sizes = budget[SCATTER], stated, fit.typical[name].uncertainty
        intervals.append([names[name], found.value, *(_rounded(COVERAGE * x, 2) for x in sizes)])
        effects += [
            [names[name], fit.labels[source], _assumed(fit, source), _rounded(100 * move, 2)]
            for source, part in budget.items()
            if name in fit.free and source in fit.assumed and found.value
            if (move := RECTANGULAR * part / abs(found.value)) > _FELT and part > budget[SCATTER]
        ]
    halves: list[list[Cell]] = [
        [names[name], *(half[name] for half in fit.halves.values())] for name in results
    ]
    tables = [
        Table(
            "What the intervals hold (k = 2)",
            (
                "Quantity",
                "Value",
                "± scatter alone",
                "± with misfit and stated tolerances",
                "± with typical tolerances",
            ),
            intervals if fit.assumed else [],
        ),
        Table(
            "What the results depend on",
            ("Quantity", "Fixed value", "Typical tolerance", "Moves the result by (%)"),
            effects,
        ),
        Table(
            "The results with the weight on one part of the data",
            ("Quantity", *map(label, fit.halves)),
            halves if fit.halves else [],
        ),
    ]
    return [table for table in tables if table.rows]


def _assumed(fit: Fit, name: str) -> str:
    """A typical tolerance as a share of its value, or in SI where that is 0."""
    value = 1.0 if name == CALIBRATION else fit.values.get(name)
    width = fit.assumed[name]
    return f"± {format_number(100 * width / abs(value), 2)} %" if value else f"± {width:.2g} (SI)"


def _heading(fit: Fit, name: str) -> str:
    unit = fit.parameters[name].unit
    return fit.labels[name] + (f" ({unit})" if unit else "")


def model_findings(model: Model) -> Findings:
    """Everything that a model declares."""
    signals = ("Name", "Unit", "Meaning")
    tables = [
        _parameters("Parameters", model.parameters, model.unknowns),
        Table(
            "Inputs",
            ("Name", "Unit", "Default", "Meaning"),
            [(s.name, s.unit, _default(s.default, s.optional), s.help) for s in model.inputs],
        ),
        Table("Outputs", signals, [(s.name, s.unit, s.help) for s in model.outputs]),
        Table("Derived", signals, [(d.name, d.unit, d.help) for d in model.derived]),
        Table(
            "Analyses",
            ("Name", "Needs a curve", "Summary"),
            [(a.name, "yes" if a.needs_curve else "no", a.summary) for a in model.analyses],
        ),
        *(_parameters(f"Parameters of {each.name}", each.parameters) for each in model.analyses),
    ]
    notes = [text for text in (model.title and f"{model.title}.", model.description) if text]
    return Findings(
        f"{model.name}: {model.summary}", tables=[t for t in tables if t.rows], notes=notes
    )


def _parameters(title: str, parameters: Sequence[Parameter], unknowns: Sequence[str] = ()) -> Table:
    rows = [(p.name, p.unit, _default(p.default), _range(p), p.help) for p in parameters]
    if not unknowns:
        return Table(title, ("Name", "Unit", "Default", "Range", "Meaning"), rows)
    marked = [(*row[:3], "yes" if row[0] in unknowns else "", *row[3:]) for row in rows]
    return Table(title, ("Name", "Unit", "Default", "Fitted", "Range", "Meaning"), marked)


def _default(default: float | str | None, optional: bool = False) -> str:
    if default is None:
        return "optional" if optional else "none"
    return default if isinstance(default, str) else f"{default:g}"  # as it would be typed


def _range(parameter: Parameter) -> str:
    if parameter.file or parameter.choices:
        return ", ".join(parameter.choices) or "a file"
    low, high = parameter.bounds
    if math.isinf(high):
        return "any" if math.isinf(low) else f"≥ {low:g}"
    return f"{low:g} to {high:g}"


def _budgets(fit: Fit) -> Table:
    """With no tolerances it would only repeat the results, so it is then empty."""
    rows: list[list[Cell]] = []
    for name, budget in fit.budgets.items():
        found = fit.parameters[name]
        if len(budget) < 2 or _is_baseline(name) or not 0 < found.uncertainty < math.inf:
            continue
        for place, (source, part) in enumerate(budget):
            heading = "" if place else _heading(fit, name)
            share = round(100 * (part / found.uncertainty) ** 2, 1)
            rows.append([heading, fit.labels.get(source, label(source)), _rounded(part, 2), share])
    headings = ("Quantity", "Source", "Standard uncertainty", "Share of variance (%)")
    return Table("Uncertainty budget", headings, rows)


def _trials(fit: Fit) -> Table:
    rows: list[list[Cell]] = []
    for name, spread in fit.monte_carlo.items():
        found = fit.parameters[name]
        deviations = (_rounded(x, 2) for x in (found.uncertainty, spread.deviation))
        if found.uncertainty and not _is_baseline(name):
            rows.append([_heading(fit, name), *deviations, *spread.interval])
    headings = ("Quantity", "Standard uncertainty", "From the trials", "95 % from", "to")
    return Table("Monte Carlo check", headings, rows)


def _curves(curves: Sequence[FittedCurve]) -> Table:
    rows = [
        (
            name,
            curve.used.sum(),
            *curve.window,
            _rounded(curve.rms, 3),
            _difference(curve.unit),
        )
        for name, curve in zip(_names(curves), curves, strict=True)
    ]
    return Table("Curves", ("Curve", "Points", "From (s)", "To (s)", "RMS residual", "Unit"), rows)


def _plots(fit: Fit, unit: str) -> list[Plot]:
    """The fit and the residuals of those curves that are in `unit`."""
    curves, residuals, spans = [], [], set()
    for name, curve in zip(_names(fit.curves), fit.curves, strict=True):
        if curve.unit == unit:
            time, used = curve.time, curve.used
            curves.append(Trace(name, time, curve.measured, "points"))
            curves.append(Trace(f"{name}, fitted", time, curve.fitted))
            residuals.append(
                Trace(name, time[used], (curve.measured - curve.fitted)[used], "points")
            )
            spans.add(None if np.array_equal(used, np.isfinite(curve.measured)) else curve.window)
    span = spans.pop() if len(spans) == 1 else None
    measured = label("temperature" if unit == "°C" else "signal", unit)
    return [
        Plot(f"Fit of {fit.model}", TIME_LABEL, measured, curves, span=span),
        Plot("Residuals", TIME_LABEL, label("residual", _difference(unit)), residuals),
    ]


def _names(curves: Sequence[FittedCurve]) -> list[str]:
    several = len(curves) > 1
    return [f"{n}: {curve.name}" if several else curve.name for n, curve in enumerate(curves, 1)]


def _is_baseline(name: str) -> bool:
    return name.partition(".")[0] in ("baseline", "drift")


def _rounded(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")


def _difference(unit: str) -> str:
    return "K" if unit == "°C" else unit
