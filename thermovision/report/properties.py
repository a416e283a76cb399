"""The answer of a study that compares no films: what was fitted, worked out, or only measured."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from thermovision.core.findings import Findings, label
from thermovision.core.quantity import COVERAGE, Quantity, format_number
from thermovision.core.units import QuantityType
from thermovision.modelling.contract import Model
from thermovision.modelling.fitting import Fit
from thermovision.modelling.registry import find_model
from thermovision.modelling.values import quantity_type
from thermovision.pipeline.comparison import SpecimenResult
from thermovision.pipeline.results import Results
from thermovision.pipeline.runs import RunResult
from thermovision.report.blocks import Headline
from thermovision.report.wording import (
    SENSOR_NAMES,
    counted,
    in_sentence,
    listed,
    percent,
    sentences,
    two_digits,
)

_MOST_IN_HEADLINE = 3


def own_result(results: Results) -> list[str]:
    """The headline, and then paragraphs."""
    if results.runs and all(run.setup.excluded for run in results.runs):
        return [Headline("Every run is excluded, so this report gives only each run's results.")]
    fitted = [specimen for specimen in results.specimens if specimen.apparent]
    paragraphs = _fitted(results, fitted) if fitted else []
    paragraphs += [text for each in results.analyses for text in _analysis(each)]
    measured = [r for r in results.runs if (r.camera or r.contact) and not r.setup.excluded]
    if measured and not fitted:
        if any(run.setup.model.name for run in measured):
            paragraphs.insert(0, "The model could not be fitted, so only the curves are given.")
        else:
            paragraphs += [_measured(measured[0]), "No model was fitted."]
    first, *rest = list(filter(None, paragraphs)) or ["Nothing could be read."]
    return [Headline(first), *rest]


def main_parameters(results: Results) -> dict[str, QuantityType]:
    """What was fitted or derived, by name: transport properties first, and nuisances last."""
    fits = (fit for run in results.runs for fit in run.fits.values())
    models = [find_model(name) for name in dict.fromkeys(fit.model for fit in fits)]
    units = {
        name: quantity.unit
        for specimen in results.specimens
        for found in specimen.apparent.values()
        for name, quantity in found.items()
    }
    nuisances = {name for model in models for name in model.nuisances}
    names = sorted(units, key=lambda name: (name in nuisances, not _is_transport(name)))
    return {name: declared(models, name, units[name]) for name in names}


def declared(models: Iterable[Model], name: str, unit: str) -> QuantityType:
    """A result's plain name and handy unit."""
    kinds = (quantity_type(model, name) for model in models)
    return next((k for k in kinds if k and k.unit == unit), QuantityType(label(name), unit))


def shown(kind: QuantityType, quantity: Quantity | None) -> Quantity | None:
    """`quantity` in the handy unit of its kind."""
    if quantity is None:
        return None
    factor = kind.shown(1) - kind.shown(0)
    return Quantity(kind.shown(quantity.value), factor * quantity.uncertainty, kind.display_unit)


def column_heading(kind: QuantityType) -> str:
    return kind.label + (f" ({kind.display_unit})" if kind.display_unit else "")


def _is_transport(name: str) -> bool:
    return name.endswith(("conductivity", "diffusivity"))


def _fitted(results: Results, specimens: list[SpecimenResult]) -> list[str]:
    kinds = main_parameters(results)
    first = specimens[0]
    sensor, found = next(iter(first.apparent.items()))
    names = [name for name in kinds if name in found]
    if not names:
        return []
    if len(specimens) == 1:
        leading = [name for name in names if _is_transport(name)] or names
        values = [_named(kinds[name], found[name]) for name in leading[:_MOST_IN_HEADLINE]]
        headline = f"“{first.name}”: {listed(values)}."
    else:
        kind = kinds[names[0]]
        values = [
            f"{_value(kind, own[names[0]])} for “{specimen.name}”"
            for specimen in specimens
            if names[0] in (own := next(iter(specimen.apparent.values())))
        ]
        more = [f"{len(values) - _MOST_IN_HEADLINE} more"] * (len(values) > _MOST_IN_HEADLINE)
        headline = f"{kind.label}: {listed([*values[:_MOST_IN_HEADLINE], *more])}."
    runs = [run for each in specimens for run in each.runs if not run.setup.excluded]
    fits = [run.fits[sensor] for run in runs if sensor in run.fits]
    basis = sentences(
        _basis(fits, sensor) if fits else "",
        "The model has no film in it." * any(run.setup.film for run in runs),
        _interval(kinds[names[0]], found[names[0]], first.budgets[sensor][names[0]]),
    )
    return [headline, basis]


def _value(kind: QuantityType, quantity: Quantity) -> str:
    is_known = math.isfinite(quantity.uncertainty)
    return str(shown(kind, quantity)) if is_known else "not determined by these data"


def _named(kind: QuantityType, quantity: Quantity) -> str:
    return f"{in_sentence(kind.label)} {_value(kind, quantity)}"


def _basis(fits: list[Fit], sensor: str) -> str:
    model, curve = find_model(fits[0].model), fits[0].curves[0]
    source = f"“{curve.name}”" if sensor == "contact" else f"the {SENSOR_NAMES[sensor]}"
    rms = math.sqrt(np.mean([fit.curves[0].rms ** 2 for fit in fits]))
    span = np.mean([np.ptp(c.measured[c.used]) for c in (fit.curves[0] for fit in fits)])
    unit = f" {curve.unit}".replace("°C", "K").rstrip()
    return (
        f"The model “{model.title or model.name}” was fitted to {source} in "
        f"{counted(len(fits), 'run')}. It leaves residuals of {two_digits(rms)}{unit} rms on a "
        f"change of {two_digits(span)}{unit}."
    )


def _interval(kind: QuantityType, total: Quantity, budget: Iterable[tuple[str, float]]) -> str:
    if not 0 < total.uncertainty < math.inf:
        return ""
    shares = [(source, (size / total.uncertainty) ** 2) for source, size in budget]
    parts = [f"{s.replace('_', ' ')} ({percent(share)})" for s, share in shares[:3] if share > 0.1]
    return sentences(
        f"Each ± is an expanded uncertainty (k = {COVERAGE:g}).",
        f"The variance of the {in_sentence(kind.label)} comes mostly from {listed(parts)}."
        * bool(parts),
    )


def _analysis(findings: Findings) -> list[str]:
    values = [
        f"{in_sentence(findings.label(key))} {_rounded(quantity)}"
        for key, quantity in list(findings.quantities.items())[:_MOST_IN_HEADLINE]
    ]
    lead = f"{findings.title}: {listed(values) or 'see Analyses'}."
    return [lead, *findings.notes[:1]]


def _rounded(quantity: Quantity) -> Quantity:
    """To three digits, if it claims no uncertainty."""
    rounded = replace(quantity, value=float(f"{quantity.value:.3g}"))
    return quantity if quantity.uncertainty else rounded


def _measured(run: RunResult) -> str:
    series = run.camera_series() or (run.contact.temperature if run.contact else None)
    if series is None or not len((series := series.known()).time):
        return ""
    name = run.camera.main_region(run.setup.camera) if run.camera else series.name
    subject = f"In “{run.setup.specimen}”, {'the mean of ' * bool(run.camera)}“{name}”"
    first, low, high = (
        f"{format_number(value, 3)} {series.unit}".rstrip()
        for value in (series.values[0], series.values.min(), series.values.max())
    )
    if len(series.time) == 1:
        return f"{subject} is {first}."
    span = format_number(series.time[-1] - series.time[0], 3)
    return f"{subject} lies between {low} and {high} over {span} s."
