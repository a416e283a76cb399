"""Specimen against specimen: pooled properties, each film's own, and their ranking."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from thermovision.core.diagnostics import OTHER, Diagnostic
from thermovision.core.progress import Progress
from thermovision.core.quantity import Quantity
from thermovision.modelling.tolerances import RECTANGULAR, half_width
from thermovision.modelling.values import find_number
from thermovision.pipeline.assessment import Assessment
from thermovision.pipeline.cache import Cache
from thermovision.pipeline.cautions import implausible_tolerances, too_few_repeats, without_a_result
from thermovision.pipeline.cell import CellEffect, cell_effect
from thermovision.pipeline.estimates import Estimate
from thermovision.pipeline.faults import Faults
from thermovision.pipeline.films import (
    RESISTANCE,
    THICKNESS,
    fit_films,
    resistances,
    run_name,
)
from thermovision.pipeline.joint.assessing import JointFit
from thermovision.pipeline.pooling import Repeat, Tolerances, odd_runs, pool
from thermovision.pipeline.problems import FIT_NAMES, SENSORS
from thermovision.pipeline.ranking import Ranking, rank
from thermovision.pipeline.runs import RunResult
from thermovision.study.cell import Cell
from thermovision.study.document import Study

Budget = Sequence[tuple[str, float]]
Repeats = dict[str, list[Repeat]]  # by specimen
_RELATIVE = ("conductivity", "specific_heat", "diffusivity")


@dataclass(frozen=True, eq=False)
class FilmResult:
    sensor: str  # from which it is taken: the contact sensor, if there is one
    resistance: Quantity  # of one layer
    conductivity: Quantity
    budget: Budget  # of the resistance
    by_sensor: Mapping[str, Quantity]
    cell: CellEffect


@dataclass(frozen=True, eq=False)
class SpecimenResult:
    """`apparent`, `relative` and `budgets` are by sensor and then by parameter."""

    name: str
    is_reference: bool
    runs: tuple[RunResult, ...] = field(repr=False)
    apparent: Mapping[str, Mapping[str, Quantity]]  # from the fit with no film in the model
    relative: Mapping[str, Mapping[str, Quantity]] = field(repr=False)  # to the reference, in %
    budgets: Mapping[str, Mapping[str, Budget]] = field(repr=False)
    film: FilmResult | None


@dataclass(frozen=True, eq=False)
class Comparison:
    specimens: tuple[SpecimenResult, ...]
    ranking: Ranking | None  # by film resistance, or else by apparent conductivity
    warnings: tuple[str, ...]
    assessment: Assessment | None = None  # if a film's resistance was found


def compare_specimens(
    study: Study, runs: Sequence[RunResult], cache: Cache, progress: Progress
) -> Comparison:
    """Each specimen's result, with its runs' parts in the fit of all runs, and the ranking."""
    tolerances = Tolerances(study)
    counted = [run for run in runs if not run.setup.excluded]
    repeats = {sensor: _repeats(counted, sensor) for sensor in SENSORS}
    apparent = {sensor: pool(repeats[sensor], tolerances) for sensor in SENSORS}
    fits, failures = _fit_films(study, runs, cache, progress)
    films: dict[str, dict[str, Estimate]] = {}
    for sensor, fit in fits.items():
        for name, estimate in resistances(fit, runs).items():
            films.setdefault(name, {})[sensor] = estimate
    runs = [_with_its_part(run, fits) for run in runs]
    odd: dict[tuple[int, int], Diagnostic] = {}
    for sensor in reversed(SENSORS):  # the more trusted has the last word
        odd |= odd_runs(repeats[sensor]) | odd_runs(_repeats(runs, sensor, with_film=True))
    runs = [r.with_warnings(odd[r.setup.place]) if r.setup.place in odd else r for r in runs]
    specimens = tuple(
        _specimen(study, index, runs, apparent, films.get(specimen.name))
        for index, specimen in enumerate(study.specimen)
    )
    ranking = _ranking(study, apparent, films)
    assessment = next((fit.assessment for fit in fits.values()), None)
    warnings = (
        *failures,
        *implausible_tolerances(counted),
        *(warning for fit in fits.values() for warning in fit.warnings),
        *(assessment.faults if assessment else ()),
        *without_a_result(study, films, ranking, counted),
        *(too_few_repeats(study, counted) if ranking else ()),
    )
    return Comparison(specimens, ranking, warnings, assessment)


def _repeats(runs: Sequence[RunResult], sensor: str, *, with_film: bool = False) -> Repeats:
    repeats: Repeats = {}
    for run in runs:
        if fit := (run.film_fits if with_film else run.fits).get(sensor):
            repeat = Repeat(run.setup, sensor, fit, run.problems[sensor].model)
            repeats.setdefault(run.setup.specimen, []).append(repeat)
    return repeats


def _fit_films(
    study: Study, runs: Sequence[RunResult], cache: Cache, progress: Progress
) -> tuple[dict[str, JointFit], list[str]]:
    """The fit of all runs by each sensor, and a warning for any that fails."""
    fits: dict[str, JointFit] = {}
    faults = Faults()
    for step, sensor in enumerate(SENSORS):
        progress.update(step / len(SENSORS), "Fitting all runs together")
        own = progress.part(step / len(SENSORS), (step + 1) / len(SENSORS))
        with faults.attempt(f"{FIT_NAMES[sensor]} of all runs", essential=False):
            if fit := fit_films(study, runs, sensor, cache, own, forecast=not fits):
                fits[sensor] = fit
    return fits, faults.warnings


def _with_its_part(run: RunResult, fits: Mapping[str, JointFit]) -> RunResult:
    name = run_name(run.setup)
    own = {s: fit.runs[name] for s, fit in fits.items() if name in fit.runs and s in run.problems}
    # The answer does not rest on the run's own fits, so what is doubtful in them is only noted.
    of_fits = {Diagnostic.of(each).code for fit in run.fits.values() for each in fit.warnings}
    noted = of_fits - {OTHER, "implausible_value"} if own else set()
    warnings = tuple(
        Diagnostic(each, each.code, "note", each.subject, each.setting)
        if each.code in noted
        else each
        for each in run.warnings
    )
    return replace(run, warnings=warnings).with_film_fits(own)


def _specimen(
    study: Study,
    index: int,
    runs: Sequence[RunResult],
    apparent: Mapping[str, Mapping[str, Mapping[str, Estimate]]],
    film: Mapping[str, Estimate] | None,
) -> SpecimenResult:
    specimen, reference = study.specimen[index], study.reference_name
    own = {
        sensor: found[specimen.name] for sensor, found in apparent.items() if specimen.name in found
    }
    relative = {
        sensor: _relative(estimates, apparent[sensor][reference])
        for sensor, estimates in own.items()
        if reference and reference != specimen.name and reference in apparent[sensor]
    }
    own_runs = tuple(run for run in runs if run.setup.place[0] == index)
    return SpecimenResult(
        specimen.name,
        specimen.name == reference,
        own_runs,
        {sensor: {k: e.quantity() for k, e in found.items()} for sensor, found in own.items()},
        relative,
        {sensor: {k: e.budget() for k, e in found.items()} for sensor, found in own.items()},
        _film(study.cell, own_runs, film) if film else None,
    )


def _relative(
    own: Mapping[str, Estimate], reference: Mapping[str, Estimate]
) -> dict[str, Quantity]:
    return {
        name: Estimate(
            100 * (own[name].number / reference[name].number - 1),
            "%",
            min(own[name].freedom, reference[name].freedom),
        ).quantity()
        for name in _RELATIVE
        if name in own and name in reference
    }


def _film(cell: Cell, runs: Sequence[RunResult], by_sensor: Mapping[str, Estimate]) -> FilmResult:
    sensor, estimate = next(iter(by_sensor.items()))
    run = next(run for run in runs if sensor in run.problems)
    film, resistance, exact = run.setup.film, estimate.quantity(), run.setup.model.assume == "exact"
    assert film
    conductivity = Quantity(math.inf, math.inf, "W/(m·K)")
    if resistance.value > 0:
        model = run.problems[sensor].model
        typical = 0.0 if exact else find_number(model, THICKNESS).typical_tolerance(film.thickness)
        tolerance = run.setup.model.tolerances.get(THICKNESS, typical)
        width = half_width(model, THICKNESS, tolerance, {THICKNESS: film.thickness})
        share = math.hypot(
            resistance.uncertainty / resistance.value, width / RECTANGULAR / film.thickness
        )
        value = film.thickness / resistance.value
        conductivity = replace(conductivity, value=value, uncertainty=value * share)
    quantities = {sensor: each.quantity() for sensor, each in by_sensor.items()}
    effect = cell_effect(cell, estimate, film, exact=exact)
    return FilmResult(sensor, resistance, conductivity, estimate.budget(), quantities, effect)


def _ranking(
    study: Study,
    apparent: Mapping[str, Mapping[str, Mapping[str, Estimate]]],
    films: Mapping[str, Mapping[str, Estimate]],
) -> Ranking | None:
    if films:
        best = {name: next(iter(by_sensor.values())) for name, by_sensor in films.items()}
        return rank(RESISTANCE, best, lower_is_better=True)
    # Apparent values of two sensors do not compare, so the one that saw most specimens serves.
    seen = max(apparent.values(), key=len)
    conductivities = {
        name: found["conductivity"]
        for name, found in seen.items()
        if "conductivity" in found and name != study.reference_name
        if math.isfinite(found["conductivity"].quantity().uncertainty)
    }
    return rank("conductivity", conductivities, False) if len(conductivities) > 1 else None
