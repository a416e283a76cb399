"""Which of several models the same curves support best."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from thermovision.core.diagnostics import Diagnostic, about
from thermovision.core.errors import InputError, unknown_name
from thermovision.core.findings import Findings, Plot, Table, Trace, label
from thermovision.core.progress import SILENT, Progress
from thermovision.core.quantity import format_number
from thermovision.modelling.contract import Model
from thermovision.modelling.fitting import Curve, Fit, FitError, fit
from thermovision.modelling.presentation import TIME_LABEL
from thermovision.modelling.settings import BASELINE, CALIBRATION, FitSettings
from thermovision.modelling.values import in_words

CLOSE = 4.0  # a difference of Akaike's criterion that decides nothing
FEWEST_POINTS = 10  # that residuals are counted as, however smooth they are


def compare_models(
    models: Sequence[Model],
    curves: Sequence[Curve],
    settings: FitSettings = FitSettings(),  # noqa: B008
    progress: Progress = SILENT,
) -> Findings:
    """Fits each model with those of the values that it has, and ranks them by their AIC."""
    known = set().union(*map(_names, models))
    for key in *settings.values, *settings.tolerances, *(settings.free or ()), *settings.separate:
        if _name(key) not in known:
            raise unknown_name(None, "parameter", key, sorted(known - {BASELINE, CALIBRATION}))
    fits, failures = _fit_all(models, curves, settings, progress.part(0, 0.7))
    notes = ["The lowest AIC is best. It counts correlated residuals as fewer points."]
    if common := _common_points(fits, curves):
        notes.append("The models choose different windows, so all were fitted to the shared part.")
        everything = min(c.series.time[0] for c in curves), max(c.series.time[-1] for c in curves)
        settings = settings.changed(window=everything)
        fits, failures = _fit_all(models, common, settings, progress.part(0.7, 1))

    scores = _scores(fits)
    fits.sort(key=lambda each: scores[each.model])
    close = [each.model for each in fits if scores[each.model] < CLOSE]
    if len(close) > 1:
        notes.insert(0, f"The data do not decide between {in_words(close)}.")
    else:
        notes.insert(0, f"The data support {close[0]} best.")
    warnings = [warning for each in fits for warning in about(each.model, each.warnings)]
    return Findings(
        "Comparison of models",
        tables=[_ranking(fits, scores), _side_by_side(fits)],
        plots=[_residuals(fits)],
        notes=notes,
        warnings=[*failures, *_unit_clashes(models, curves, settings), *warnings],
    )


def narrowed(
    model: Model, curves: Sequence[Curve], settings: FitSettings
) -> tuple[list[Curve], FitSettings]:
    """The curves and settings without whatever is meant for the other models."""
    names = _names(model)

    def own(entries: Mapping[str, Any]) -> dict[str, Any]:
        return {key: entry for key, entry in entries.items() if _name(key) in names}

    settings = settings.changed(
        values=own(settings.values),
        tolerances=own(settings.tolerances),
        free=settings.free and [name for name in settings.free if name in names],
        separate=[name for name in settings.separate if name in names],
    )
    return [replace(c, values=own(c.values), inputs=own(c.inputs)) for c in curves], settings


def _names(model: Model) -> set[str]:
    parameters = *model.parameters, *(p for each in model.analyses for p in each.parameters)
    return {BASELINE, CALIBRATION, *(p.name for p in parameters), *(s.name for s in model.inputs)}


def _name(key: str) -> str:
    return key.partition(".")[0]


def _fit_all(
    models: Sequence[Model], curves: Sequence[Curve], settings: FitSettings, progress: Progress
) -> tuple[list[Fit], list[str]]:
    fits, failures = [], []
    for index, model in enumerate(models):
        share = progress.part(index / len(models), (index + 1) / len(models))
        own = narrowed(model, curves, settings.changed(monte_carlo=None))
        try:
            fits.append(fit(model, *own, share, analyses=False))
        except InputError as error:
            failures.append(f"{model.name} could not be fitted. {error.cause}")
    if not fits:
        raise FitError(None, " ".join(failures), "Mend that, or try other models.")
    return fits, failures


def _common_points(fits: Sequence[Fit], curves: Sequence[Curve]) -> list[Curve]:
    """The curves with only the points that every fit used; none if all used the same."""
    masks = [np.array([each.curves[index].used for each in fits]) for index in range(len(curves))]
    if all((used == used[0]).all() for used in masks):
        return []
    return [
        replace(c, series=replace(c.series, values=np.where(used.all(0), c.series.values, np.nan)))
        for c, used in zip(curves, masks, strict=True)
    ]


def _scores(fits: Sequence[Fit]) -> dict[str, float]:
    """Akaike's criterion over the lowest. The closest fit says how correlated the noise is."""

    def log_variance(each: Fit) -> float:
        rms = np.maximum([curve.rms for curve in each.curves], 1e-100)
        return float(np.average(2 * np.log(rms), weights=[c.used.sum() for c in each.curves]))

    points = max(min(fits, key=log_variance).independent_points, FEWEST_POINTS)
    scores = {each.model: points * log_variance(each) + 2 * len(each.free) for each in fits}
    return {name: score - min(scores.values()) for name, score in scores.items()}


def _ranking(fits: Sequence[Fit], scores: Mapping[str, float]) -> Table:
    rows = [
        (
            each.model,
            len(each.free),
            ", ".join(format_number(curve.rms, 3) for curve in each.curves),
            round(scores[each.model], 1),
        )
        for each in fits
    ]
    return Table("Ranking", ("Model", "Free parameters", "RMS residual", "AIC over the best"), rows)


def _side_by_side(fits: Sequence[Fit]) -> Table:
    units = {name: found.unit for each in fits for name, found in each.parameters.items()}
    rows = [
        [label(name, unit), *(each.parameters.get(name) for each in fits)]
        for name, unit in units.items()
    ]
    return Table("Results of each model", ["Quantity", *(each.model for each in fits)], rows)


def _residuals(fits: Sequence[Fit]) -> Plot:
    traces = []
    for each in fits:
        curve = each.curves[0]
        residuals = curve.measured - curve.fitted
        traces.append(Trace(each.model, curve.time[curve.used], residuals[curve.used]))
    return Plot("Residuals of each model", TIME_LABEL, "Residual", traces)


def _unit_clashes(
    models: Sequence[Model], curves: Sequence[Curve], settings: FitSettings
) -> Iterator[str]:
    given = [*settings.values, *(name for curve in curves for name in curve.values)]
    for name in dict.fromkeys(map(_name, given)):
        units = {p.unit: None for model in models for p in model.parameters if p.name == name}
        if len(units) > 1:
            text = (
                f"The models take {name} in different units ({in_words(units)}). The ranking "
                "compares the curves' shapes, but the values of some models are wrong."
            )
            yield Diagnostic(text, "units_differ", "serious", name)
