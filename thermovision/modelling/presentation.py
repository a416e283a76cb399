"""Fits and models as findings, for the terminal, the window and the report."""

import math
from collections.abc import Sequence

import numpy as np

from thermovision.core.findings import Findings, Plot, Table, Trace, label
from thermovision.modelling.contract import Model, Parameter
from thermovision.modelling.field_presentation import field_note
from thermovision.modelling.fitting import Fit, FittedCurve
from thermovision.modelling.trust import (
    budget_table,
    in_handy_unit,
    interval_note,
    trials_table,
    trust_tables,
)

TIME_LABEL = "Time (s)"


def fit_findings(fit: Fit) -> Findings:
    """The results in handy units, how far they can be trusted, and plots of the fit."""
    tables = [*trust_tables(fit), budget_table(fit), trials_table(fit), _curves(fit.curves)]
    units = dict.fromkeys(curve.unit for curve in fit.curves)
    return Findings(
        f"Fit of the model “{fit.title}”",
        {name: in_handy_unit(found) for name, found in fit.parameters.items()},
        tables=[table for table in tables if table.rows],
        plots=[plot for unit in units for plot in _plots(fit, unit)],
        notes=[interval_note(fit), *([field_note(fit.field)] if fit.field else [])],
        warnings=fit.warnings,
        labels=fit.labels,
    )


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


def _curves(curves: Sequence[FittedCurve]) -> Table:
    rows = [
        (
            name,
            curve.used.sum(),
            *curve.window,
            float(f"{curve.rms:.3g}"),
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
        Plot("Measured and fitted", TIME_LABEL, measured, curves, span=span),
        Plot("Residuals", TIME_LABEL, label("residual", _difference(unit)), residuals),
    ]


def _names(curves: Sequence[FittedCurve]) -> list[str]:
    several = len(curves) > 1
    return [f"{n}: {curve.name}" if several else curve.name for n, curve in enumerate(curves, 1)]


def _difference(unit: str) -> str:
    return "K" if unit == "°C" else unit
