"""The films' own resistances, from one fit of all the runs that a sensor saw."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from thermovision.core.progress import Progress
from thermovision.modelling.fitting import Curve
from thermovision.modelling.tolerances import half_width
from thermovision.pipeline.cache import Cache
from thermovision.pipeline.estimates import Estimate, OfOneRun, error
from thermovision.pipeline.heating import switches
from thermovision.pipeline.joint.assessing import JointFit, fit_together
from thermovision.pipeline.joint.observation import GAIN, HEATER
from thermovision.pipeline.joint.observation import RESISTANCE as RESISTANCE
from thermovision.pipeline.joint.tolerances import Measured
from thermovision.pipeline.problems import FILM, SENSORS, Problem, declares
from thermovision.pipeline.runs import RunResult
from thermovision.study.document import Setup, Study

THICKNESS, CAPACITY = "film_thickness", "film_heat_capacity"
_TYPICAL_CONDUCTIVITY, _TYPICAL_CAPACITY = 0.25, 1.8e6  # of a polymer film, to start from


def fit_films(
    study: Study,
    runs: Sequence[RunResult],
    sensor: str,
    cache: Cache,
    progress: Progress,
    *,
    forecast: bool,
) -> JointFit | None:
    """None if the sensor saw no film, or if nothing tells the properties of the block."""
    films = [run for run in runs if run.setup.film and _is_usable(run, sensor)]
    bare = [run for run in runs if run.setup.specimen == study.reference_name]
    bare = [run for run in bare if not _is_undetermined(run)]
    # The reference as this sensor saw it, if it did, so that the sensor's errors cancel.
    seen_by = next((s for s in (sensor, *SENSORS) if any(_is_usable(r, s) for r in bare)), sensor)
    chosen = [(run, seen_by) for run in bare if _is_usable(run, seen_by)]
    block = _medians([run.fits[seen_by].values for run, _ in chosen if seen_by in run.fits])
    if not chosen:
        films = [run for run in films if not _lacks_a_reference(run.problems[sensor])]
    if not films:
        return None
    block = _medians([run.fits[sensor].values for run in films if sensor in run.fits]) | block
    curves = [
        curve
        for run, kind in (*chosen, *((run, sensor) for run in films))
        for curve in _measured(study, run, kind, block)
    ]
    heaters = (
        unlogged_heaters(curves) if declares(films[0].problems[sensor].model, "sensor") else []
    )
    return cache.get(
        ("all runs", curves, forecast),
        lambda: fit_together(curves, heaters, forecast, progress),
        stored=True,
    )


def resistances(fit: JointFit, runs: Sequence[RunResult]) -> dict[str, Estimate]:
    """By specimen, with the errors that they share, so that those cancel in a difference."""
    numbers = fit.resistances.tolist()
    for each in fit.errors:
        variances, directions = np.linalg.eigh(each.covariance)
        for sizes in (directions * np.sqrt(np.maximum(variances, 0))).T:
            if sizes.any():
                cause = error(OfOneRun(each.source) if each.of_one_run else each.source)
                numbers = [
                    x + size * cause for x, size in zip(numbers, sizes.tolist(), strict=True)
                ]
    fitted = [run.setup.specimen for run in runs if run_name(run.setup) in fit.runs]
    freedom = len(fitted) - len(set(fitted)) or np.inf
    return {
        name: Estimate(number, "m²·K/W", freedom, fitted.count(name))
        for name, number in zip(fit.films, numbers, strict=True)
    }


def run_name(setup: Setup) -> str:
    """Its key in `JointFit.runs`."""
    return "{}.{}".format(*setup.place)


def described(
    study: Study, setup: Setup, problem: Problem, kind: str, starts: Mapping[str, float]
) -> Measured:
    """A run's first curve with its film. `starts` has the block's free values."""
    curve, film, settings = problem.curves[0], setup.film, problem.settings
    free = {name: starts[name] for name in problem.free if name not in curve.values}
    values, tolerances = dict(settings.values), dict(settings.tolerances)
    if film:
        values |= {THICKNESS: film.thickness, "film_sides": film.sides}
        free[RESISTANCE] = film.thickness / _TYPICAL_CONDUCTIVITY
        if film.heat_capacity is not None:
            values[CAPACITY] = film.heat_capacity
        elif settings.assume == "exact":
            free[CAPACITY] = _TYPICAL_CAPACITY
        typical = {CAPACITY: _TYPICAL_CAPACITY} | free | values
        tolerances |= {
            name: half_width(problem.model, name, size, typical)
            for name, size in setup.model.tolerances.items()
            if name.startswith(FILM)
        }
    specimen = study.specimen[setup.place[0]]
    own = {name for scope in (specimen, *specimen.run) for name in scope.model.tolerances}
    own |= {name for name in tolerances if name.startswith(FILM)}
    owners = {
        "material": f"material {film.material}" if film and film.material else setup.specimen,
        "specimen": setup.specimen,
        "mounting": f"{setup.place[0]} {setup.mounting}",
        "run": run_name(setup),
    }
    settings = settings.changed(name=problem.model.name, values=values, tolerances=tolerances)
    stated = tuple(sorted(setup.model.tolerances))
    return Measured(owners, kind, curve, settings, free, stated, tuple(sorted(own)))


def at_the_heater(sensor: Measured, curve: Curve) -> Measured:
    """The heater's own temperature in the same run. It has a calibration of its own."""
    tolerances = {name: x for name, x in sensor.settings.tolerances.items() if name != GAIN}
    return replace(
        sensor,
        kind=HEATER,
        curve=replace(curve, values={**sensor.curve.values, "sensor": HEATER}),
        settings=sensor.settings.changed(tolerances=tolerances),
        stated=tuple(name for name in sensor.stated if name != GAIN),
    )


def unlogged_heaters(curves: Sequence[Measured]) -> list[Measured]:
    """For a forecast: the heater's curve in one run of each specimen, if none has it yet."""
    if any(each.kind != "contact" or "heater_temperature" in each.curve.inputs for each in curves):
        return []
    one_each = {each.owners["specimen"]: each for each in curves}
    return [at_the_heater(each, each.curve) for each in one_each.values()]


def _measured(
    study: Study, run: RunResult, sensor: str, block: Mapping[str, float]
) -> Iterator[Measured]:
    problem, fit = run.problems[sensor], run.fits.get(sensor)
    own = [p.name for p in problem.model.parameters if p.shared_by == "run" or p.name == "start"]
    starts = {**block, **{name: fit.values[name] for name in own if fit}}
    measured = described(study, run.setup, problem, sensor, starts)
    if run.contact and (heater := run.contact.heater) and "start" not in measured.starts:
        moments, row = switches(heater)
        measured = replace(measured, row=row, switches=moments)
    yield measured
    if (
        sensor == "contact"
        and HEATER in run.problems
        and measured.curve.values.get("sensor") != HEATER
    ):
        yield at_the_heater(measured, run.problems[HEATER].curves[0])


def _is_usable(run: RunResult, sensor: str) -> bool:
    """A run that could not be fitted alone, or a film in the wrong unit, would spoil the rest."""
    problem, film = run.problems.get(sensor), run.setup.film
    if run.setup.excluded or not problem or not declares(problem.model, RESISTANCE):
        return False
    if problem.curves[0].field or (film and any(film.implausible())):
        return False
    return sensor in run.fits or not problem.free


def _is_undetermined(run: RunResult) -> bool:
    """Whether its curve cannot tell the free values apart at all, as with no logged power."""
    return bool(run.main_fit and np.isinf(run.main_fit.covariance.diagonal()).any())


def _lacks_a_reference(problem: Problem) -> bool:
    return bool(set(problem.free) & set(problem.model.unknowns))


def _medians(fitted: Sequence[Mapping[str, object]]) -> dict[str, float]:
    numbers: dict[str, list[float]] = {}
    for values in fitted:
        for name, value in values.items():
            if isinstance(value, float):
                numbers.setdefault(name, []).append(value)
    return {name: float(np.median(each)) for name, each in numbers.items()}
