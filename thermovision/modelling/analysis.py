"""Running a model's analyses: the methods that are not a full-curve fit."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from thermovision.core.errors import InputError, unknown_name
from thermovision.core.findings import Findings, label
from thermovision.core.progress import SILENT, Progress
from thermovision.core.quantity import Quantity
from thermovision.core.series import Series
from thermovision.modelling.calling import calling
from thermovision.modelling.contract import Analysis, Case, Model, Values
from thermovision.modelling.preparation import Curve, prepare
from thermovision.modelling.settings import FitSettings
from thermovision.modelling.values import known_inputs, known_values


def analyse(
    model: Model,
    name: str,
    values: Values,
    curve: Series | None = None,
    inputs: Mapping[str, Series] = {},
    films: Mapping[str, Quantity] = {},
    *,
    window: tuple[float, float] | None = None,
    output: str = "",
    progress: Progress = SILENT,
) -> Findings:
    """`curve` is as measured: its baseline is taken from before the heating starts."""
    analysis = find_analysis(model, name)
    if curve is not None:
        settings = FitSettings.parse({"window": window})
        measured = Curve(curve, values, inputs, output)
        case = prepare(model, measured, settings, analysis.parameters).case()
    elif analysis.needs_curve:
        cause = f'The analysis "{name}" needs a measured curve.'
        raise InputError(model.name, cause, "Give a log and its channel (LOG --channel C).")
    else:
        known = known_values(model, values, analysis.parameters)
        case = Case(known, inputs=known_inputs(model, np.zeros(1), values, inputs))
    return _run(model, analysis, replace(case, films=films, progress=progress))


def find_analysis(model: Model, name: str) -> Analysis:
    for analysis in model.analyses:
        if analysis.name == name:
            return analysis
    if not model.analyses:
        raise InputError(model.name, "This model has no analyses.", "Fit or simulate it instead.")
    raise unknown_name(model.name, "analysis", name, (each.name for each in model.analyses))


def analysis_values(model: Model, values: Values) -> dict[str, Any]:
    """Those of a fit's `values` that are meant for the analyses beside it, checked."""
    extra = [p for each in model.analyses if each.needs_curve for p in each.parameters]
    names = {p.name for p in extra} - {p.name for p in model.parameters}
    given = {name: value for name, value in values.items() if name in names}
    return {name: x for name, x in known_values(model, given, extra).items() if name in names}


def beside_fit(model: Model, analysis: Analysis, case: Case) -> Findings:
    """An analysis that does not suit the curve says so in a note, and leaves the fit standing."""
    try:
        return _run(model, analysis, case)
    except InputError as error:
        return Findings(label(analysis.name), notes=[f"Left out. {error.cause}"])


def _run(model: Model, analysis: Analysis, case: Case) -> Findings:
    with calling(model, analysis.parameters) as heard:
        findings = analysis.function(case)
        return replace(findings, warnings=tuple(dict.fromkeys((*findings.warnings, *heard))))
