"""Specimen against specimen: pooled properties, each film's own, and their ranking."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from thermovision.core.progress import Progress
from thermovision.core.quantity import Quantity
from thermovision.modelling.fitting import Fit
from thermovision.modelling.uncertainty import RECTANGULAR
from thermovision.pipeline.assessment import Assessment
from thermovision.pipeline.cache import Cache
from thermovision.pipeline.cell import CellEffect, cell_effect
from thermovision.pipeline.estimates import Estimate
from thermovision.pipeline.faults import Faults
from thermovision.pipeline.films import RESISTANCE, Block, capacity_effect, fit_film, resistances
from thermovision.pipeline.pooling import Repeat, Tolerances, odd_runs, pool
from thermovision.pipeline.problems import FIT_NAMES, SENSORS, declares
from thermovision.pipeline.ranking import Ranking, rank
from thermovision.pipeline.runs import RunResult
from thermovision.study.cell import Cell
from thermovision.study.document import Film, Study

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
    capacity_effect: float | None  # % of resistance for 1 % of its heat capacity; None if fitted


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
    """Each specimen's result, with its runs' film fits, and the ranking."""
    tolerances = Tolerances(study)
    counted = [run for run in runs if not run.setup.excluded]
    repeats = {sensor: _repeats(counted, sensor) for sensor in SENSORS}
    apparent = {sensor: pool(repeats[sensor], tolerances) for sensor in SENSORS}
    blocks = _blocks(repeats, study.reference_name)
    runs, filmed = _fit_films(runs, blocks, cache, progress)
    counted = [run for run in runs if not run.setup.excluded]
    films: dict[str, dict[str, Estimate]] = {}
    for sensor, fitted in filmed.items():
        for name, estimate in resistances(fitted, blocks[sensor], tolerances).items():
            films.setdefault(name, {})[sensor] = estimate
    odd: dict[tuple[int, int], str] = {}
    for sensor in reversed(SENSORS):  # the more trusted has the last word
        odd |= odd_runs(repeats[sensor]) | odd_runs(filmed.get(sensor, {}))
    runs = [r.with_warnings(odd[r.setup.place]) if r.setup.place in odd else r for r in runs]
    specimens = tuple(
        _specimen(study, index, runs, apparent, films.get(specimen.name))
        for index, specimen in enumerate(study.specimen)
    )
    ranking = _ranking(study, apparent, films)
    return Comparison(specimens, ranking, tuple(_doubts(study, specimens, ranking, counted)))


def _repeats(runs: Sequence[RunResult], sensor: str) -> Repeats:
    repeats: Repeats = {}
    for run in runs:
        if sensor in run.fits:
            tolerances = run.problems[sensor].settings.tolerances
            repeat = Repeat(run.setup, sensor, run.fits[sensor], tolerances)
            repeats.setdefault(run.setup.specimen, []).append(repeat)
    return repeats


def _blocks(repeats: Mapping[str, Repeats], reference: str | None) -> dict[str, Block]:
    """For each sensor the reference as that sensor saw it, so that its errors cancel, if it did."""
    seen = {s: Block(repeats[s][reference]) for s in SENSORS if reference in repeats[s]}
    seen = {sensor: block for sensor, block in seen.items() if block.is_determined()}
    return {sensor: seen.get(sensor) or next(iter(seen.values()), Block(())) for sensor in SENSORS}


def _fit_films(
    runs: Sequence[RunResult], blocks: Mapping[str, Block], cache: Cache, progress: Progress
) -> tuple[list[RunResult], dict[str, Repeats]]:
    filmed: dict[str, Repeats] = {}
    fits: list[dict[str, Fit]] = [{} for _ in runs]
    faults = [Faults() for _ in runs]
    for sensor, block in blocks.items():
        for step, run in enumerate(runs):
            problem = run.problems.get(sensor)
            if not (problem and run.setup.film and declares(problem.model, RESISTANCE)):
                continue
            if not block.repeats and set(problem.free) & set(problem.model.unknowns):
                continue  # with no reference, the study must give the block's values
            share = (SENSORS.index(sensor) + step / len(runs)) / len(SENSORS)
            progress.update(share, f"Fitting the film of {run.setup.title}")
            with faults[step].attempt(f"{FIT_NAMES[sensor]} with the film", essential=False):
                repeat = fit_film(
                    run.setup, sensor, problem, block, cache, progress.part(share, share)
                )
                fits[step][sensor] = repeat.fit
                if not run.setup.excluded:
                    filmed.setdefault(sensor, {}).setdefault(run.setup.specimen, []).append(repeat)
    together = zip(runs, fits, faults, strict=True)
    return [r.with_film_fits(f).with_warnings(*e.warnings) for r, f, e in together], filmed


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
        _film(study.cell, own_runs, specimen.film, film) if specimen.film and film else None,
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


def _film(
    cell: Cell, runs: Sequence[RunResult], film: Film, by_sensor: Mapping[str, Estimate]
) -> FilmResult:
    sensor, estimate = next(iter(by_sensor.items()))
    resistance = estimate.quantity()
    conductivity = Quantity(math.inf, math.inf, "W/(m·K)")
    if resistance.value > 0:
        tolerance = runs[0].setup.model.tolerances.get("film_thickness", 0.0)
        shares = resistance.uncertainty / resistance.value, tolerance / RECTANGULAR / film.thickness
        value = film.thickness / resistance.value
        conductivity = replace(conductivity, value=value, uncertainty=value * math.hypot(*shares))
    quantities = {sensor: each.quantity() for sensor, each in by_sensor.items()}
    fits = [r.film_fits[sensor] for r in runs if sensor in r.film_fits and not r.setup.excluded]
    effects = cell_effect(cell, estimate), capacity_effect(fits)
    return FilmResult(sensor, resistance, conductivity, estimate.budget(), quantities, *effects)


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
    }
    return rank("conductivity", conductivities, False) if len(conductivities) > 1 else None


def _doubts(
    study: Study,
    specimens: Sequence[SpecimenResult],
    ranking: Ranking | None,
    runs: Sequence[RunResult],
) -> list[str]:
    doubts = []
    missing = [
        s.name for s, r in zip(study.specimen, specimens, strict=True) if s.film and not r.film
    ]
    if missing and any(run.setup.model.name for run in runs):
        doubts.append(
            f"No film resistance was found for {', '.join(missing)}. It needs runs of the film, a "
            "model that has one (pulse.stack or step.stack), and a fitted reference specimen or "
            "else the block's values."
        )
    if ranking and ranking.quantity == RESISTANCE:
        unranked = [s.name for s in study.specimen if not s.film and s.name != study.reference_name]
        if unranked:
            doubts.append(f"No film is described for {', '.join(unranked)}, so it is not ranked.")
    fitted = [run.setup.specimen for run in runs if run.fits or run.film_fits]
    if ranking and len(fitted) == len(set(fitted)):
        doubts.append(
            "No specimen has repeated runs, so the uncertainties cannot include what changes "
            "from one mounting to the next. Run each specimen three times."
        )
    elif ranking and fitted.count(study.reference_name or "") == 1:
        doubts.append(
            "The reference has one run, so the uncertainties of its own properties cannot "
            "include what changes from one mounting to the next. Run it three times."
        )
    return doubts
