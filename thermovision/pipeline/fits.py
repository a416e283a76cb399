"""A run's own fits, which have no film in the model."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from thermovision.core.diagnostics import Diagnostic, about
from thermovision.core.progress import Progress
from thermovision.core.series import Series
from thermovision.measure.alignment import Alignment
from thermovision.modelling.field import PLACE
from thermovision.modelling.fitting import Fit
from thermovision.modelling.values import in_words
from thermovision.pipeline.cache import Cache
from thermovision.pipeline.camera import CameraResult
from thermovision.pipeline.contact import ContactResult
from thermovision.pipeline.faults import Faults
from thermovision.pipeline.field import read_blocks
from thermovision.pipeline.heating import HEATER_TEMPERATURE, takes, unit_warnings
from thermovision.pipeline.problems import (
    FILM,
    FIT_NAMES,
    HEATER,
    SENSORS,
    Problem,
    logs_power,
    run_problems,
)
from thermovision.study.document import Setup

_SENSORS_DIFFER = 3.0  # K: as a camera and a thermocouple may at rest


@dataclass(frozen=True, eq=False)
class RunFits:
    problems: Mapping[str, Problem] = field(default_factory=dict)  # by the keys of FIT_NAMES
    fits: Mapping[str, Fit] = field(default_factory=dict)  # likewise
    faults: Faults = field(default_factory=Faults)


def fit_run(
    setup: Setup,
    contact: ContactResult | None,
    camera: CameraResult | None,
    alignment: Alignment | None,
    cache: Cache,
    progress: Progress,
) -> RunFits:
    """The fit to each sensor and to both together, as far as the run has them."""
    faults = Faults()
    problems: dict[str, Problem] = {}
    with faults.attempt():
        blocks = None
        if camera and setup.camera.field:
            blocks = read_blocks(setup.camera, camera, cache, progress.part(0, 0.5))
            progress = progress.part(0.5, 1)
        problems = run_problems(setup, contact, camera, alignment, blocks)
        faults.warnings += _input_warnings(setup, contact, problems)
    if any(name.startswith(FILM) for name in setup.model.values):
        text = "Values named film_… are not used. Give the specimen a film instead."
        faults.warnings.append(Diagnostic(text, "unused_setting", setting="model.values"))
    if not contact and (lacking := _lacking_heater(setup, problems.get("camera"))):
        problems = {}
        text = (
            f"The camera's curve is not fitted: no log tells the heater's {in_words(lacking)}. "
            "Give what is missing in the run's model.values."
        )
        faults.warnings.append(Diagnostic(text, "no_heater", setting=f"model.values.{lacking[0]}"))
    fits: dict[str, Fit] = {}
    for step, (kind, problem) in enumerate(problems.items()):
        if kind == HEATER:
            continue
        if not problem.free and (setup.film or setup.model.free):
            continue  # the study gives the block, and only its films are to be found
        share = step / len(problems)
        progress.update(share, f"Fitting {setup.title}")
        with faults.attempt(FIT_NAMES[kind], essential=not fits):
            like = main_fit(fits)
            started = problem.starting_at(like) if like else problem
            found = started.solve(cache, progress.part(share, share), analyses=like is None)
            if kind != "both" or not any(fit.warnings for fit in fits.values()):
                name = FIT_NAMES[kind] + " with no film in the model" * bool(setup.film)
                faults.warnings += about(name, found.warnings)
            fits[kind] = found
    return RunFits(problems, fits, faults)


def main_fit(fits: Mapping[str, Fit]) -> Fit | None:
    """The fit to the most trusted sensor that has one."""
    return next((fits[sensor] for sensor in SENSORS if sensor in fits), None)


def _input_warnings(
    setup: Setup, contact: ContactResult | None, problems: Mapping[str, Problem]
) -> Iterator[Diagnostic]:
    """Of what the model is given: a wrong unit, an unused heater log, a region without a place."""
    if not problems:
        return
    first = next(iter(problems.values()))
    model, curve = first.model, first.curves[0]
    yield from unit_warnings(model, curve.inputs)
    if contact and contact.heater_temperature and not takes(model, HEATER_TEMPERATURE):
        text = f"The heater's temperature is not used: the model {model.name} cannot take it."
        yield Diagnostic(text, "unused_setting", setting="contact.heater.temperature")
    if driving := curve.inputs.get(HEATER_TEMPERATURE):
        yield from _warm_heater(driving.known(), curve.series.known())
    placed = {*setup.model.values, *setup.camera.values, *first.free} & set(PLACE)
    if "camera" in problems and model.field and not (setup.camera.field or placed):
        text = (
            "The camera's curve is taken as the temperature at the specimen's centre. Fit the "
            "whole picture (field = true), or give the region's place (sensor_x, sensor_y)."
        )
        yield Diagnostic(text, "region_at_centre", setting="camera.field")


def _warm_heater(heater: Series, sensor: Series) -> Iterator[Diagnostic]:
    """A driving temperature counts from its first level, so the log has to begin at rest."""
    if not (heater.values.size and sensor.values.size and sensor.unit == "°C"):
        return
    excess = heater.values[0] - sensor.values[0]
    if excess > max(_SENSORS_DIFFER, 0.1 * np.ptp(heater.values)):
        text = (
            f"The heater's log begins {excess:.1f} K above the specimen. Its rise counts from "
            "there, so if it was already on, the results are wrong. Log from before it comes on."
        )
        yield Diagnostic(text, "heater_already_on", "serious", setting="contact.heater.temperature")


def _lacking_heater(setup: Setup, problem: Problem | None) -> list[str]:
    """What the study's heater log would have told a camera that has none."""
    if not (problem and logs_power(setup)):
        return []
    known = {*problem.settings.values, *problem.curves[0].values, *problem.free}
    needed = [each.name for each in problem.model.parameters if each.default is None]
    return [name for name in ("power", "duration") if name in needed and name not in known]
