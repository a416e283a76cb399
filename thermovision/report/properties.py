"""The answer of a study that compares no films: what was fitted, worked out, or only measured."""

import math
from collections.abc import Iterable
from dataclasses import replace
from itertools import product

import numpy as np

from thermovision.core.findings import Findings, label
from thermovision.core.quantity import COVERAGE, Quantity, format_number
from thermovision.core.units import QuantityType
from thermovision.maps.mapping import contrast_to_noise
from thermovision.modelling.fitting import Fit
from thermovision.modelling.registry import find_model
from thermovision.modelling.trust import interval_note
from thermovision.modelling.values import quantity_type
from thermovision.pipeline.comparison import Budget, SpecimenResult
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
_CLEAR_CONTRAST = 3.0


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
            paragraphs += [_mapped(measured), _measured(measured[0])]
            paragraphs += ["No model was fitted."] * (not any(run.maps for run in measured))
    first, *rest = list(filter(None, paragraphs)) or ["Nothing could be read."]
    return [Headline(first), *rest]


def main_parameters(results: Results) -> dict[str, QuantityType]:
    """What was fitted or derived, by name: transport properties first, and nuisances last."""
    fits = (fit for run in results.runs for fit in run.fits.values())
    models = [find_model(name) for name in dict.fromkeys(fit.model for fit in fits)]
    labels = plain_names(results)
    units = {
        name: quantity.unit
        for specimen in results.specimens
        for found in specimen.apparent.values()
        for name, quantity in found.items()
    }
    nuisances = {name for model in models for name in model.nuisances}
    leading = _leading(results, units)
    names = sorted(units, key=lambda name: (name in nuisances, name not in leading))
    kinds = {name: QuantityType(labels.get(name) or label(name), units[name]) for name in names}
    for name, model in product(names, reversed(models)):
        if (declared := quantity_type(model, name)) and declared.unit == units[name]:
            kinds[name] = declared
    return kinds


def plain_names(results: Results) -> dict[str, str]:
    """Of the fits' results and their sources of error, by key."""
    fits = (fit for run in results.runs for fit in run.fits.values())
    return {key: text for fit in fits for key, text in fit.labels.items()}


def shown(kind: QuantityType, quantity: Quantity | None) -> Quantity | None:
    """`quantity` in the handy unit of its kind."""
    if quantity is None:
        return None
    factor = kind.shown(1) - kind.shown(0)
    return Quantity(kind.shown(quantity.value), factor * quantity.uncertainty, kind.display_unit)


def column_heading(kind: QuantityType) -> str:
    return kind.label + (f" ({kind.display_unit})" if kind.display_unit else "")


def _leading(results: Results, names: Iterable[str]) -> list[str]:
    """The conductivities, and a diffusivity that was fitted and not derived."""
    free = {name for run in results.runs for fit in run.fits.values() for name in fit.free}
    return [
        name
        for name in names
        if name.endswith("conductivity") or (name.endswith("diffusivity") and name in free)
    ]


def _fitted(results: Results, specimens: list[SpecimenResult]) -> list[str]:
    kinds = main_parameters(results)
    first = specimens[0]
    sensor, found = next(iter(first.apparent.items()))
    names = [name for name in kinds if name in found]
    if not names:
        return []
    if len(specimens) == 1:
        leading = _leading(results, names) or names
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
        _contents(fits, kinds[names[0]], names[0], found[names[0]]) if fits else "",
        _sources(results, kinds[names[0]], found[names[0]], first.budgets[sensor][names[0]]),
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
    source += "'s whole picture" * bool(fits[0].field)
    rms = math.sqrt(np.mean([fit.curves[0].rms ** 2 for fit in fits]))
    span = np.mean([np.ptp(c.measured[c.used]) for c in (fit.curves[0] for fit in fits)])
    unit = f" {curve.unit}".replace("°C", "K").rstrip()
    return (
        f"The model “{model.title or model.name}” was fitted to {source} in "
        f"{counted(len(fits), 'run')}. It leaves residuals of {two_digits(rms)}{unit} rms on a "
        f"change of {two_digits(float(span))}{unit}."
    )


def _contents(fits: list[Fit], kind: QuantityType, name: str, found: Quantity) -> str:
    """What the intervals hold. One from scatter alone stands beside that with tolerances."""
    first = fits[0]
    if not first.scatter_only:
        return interval_note(first)
    text = f"Each ± is an expanded uncertainty (k = {COVERAGE:g}) from the curves' scatter alone."
    if first.assumed and name in first.typical:
        added = first.typical[name].uncertainty ** 2 - first.parameters[name].uncertainty ** 2
        if 0 < added < math.inf:
            wider = replace(found, uncertainty=math.sqrt(found.uncertainty**2 + added))
            text += f" Typical tolerances would make it {_named(kind, wider)}."
    return text


def _sources(results: Results, kind: QuantityType, total: Quantity, budget: Budget) -> str:
    if len(budget) < 2 or not 0 < total.uncertainty < math.inf:
        return ""
    names = plain_names(results)
    parts = [
        f"{in_sentence(names.get(source) or label(source))} ({percent(share)})"
        for source, size in budget[:3]
        if (share := (size / total.uncertainty) ** 2) > 0.1
    ]
    text = f"The variance of the {in_sentence(kind.label)} comes mostly from {listed(parts)}."
    return text * bool(parts)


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


def _mapped(runs: list[RunResult]) -> str:
    """The map and the region that stand out most from the last region, which is taken as sound."""
    found = [
        (
            abs(contrast_to_noise(each.image, region, sound)),
            region.name,
            sound.name,
            method.title,
            each.label,
        )
        for run in runs
        for method, result in run.maps
        for each in result.maps.values()
        for region, sound in product(run.setup.camera.regions[:-1], run.setup.camera.regions[-1:])
        if region.name != run.setup.camera.background
    ]
    found = [each for each in found if math.isfinite(each[0])]
    if not found:
        methods = dict.fromkeys(in_sentence(m.title) for run in runs for m, _ in run.maps)
        return f"The recording is mapped by {listed(list(methods))}." * bool(methods)
    ratio, region, sound, method, name = max(found)
    verb = "stands out" if ratio >= _CLEAR_CONTRAST else "does not stand out"
    return (
        f"“{region}” {verb} from “{sound}”: its best contrast-to-noise ratio is "
        f"{two_digits(ratio)}, in the map “{name}” ({in_sentence(method)})."
    )


def _measured(run: RunResult) -> str:
    series = run.camera_series() or (run.contact.temperature if run.contact else None)
    if series is None:
        return ""
    if not len((series := series.known()).time):
        return f"“{run.setup.specimen}” has no usable reading. The warnings say why."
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
