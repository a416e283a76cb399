"""What is fitted in a run: each sensor's curve, with the values that hold for it."""

import math
from dataclasses import dataclass, replace
from typing import Any

from thermovision.calibration.sensors import THERMOCOUPLES
from thermovision.core.errors import naming
from thermovision.core.progress import Progress
from thermovision.core.series import Series
from thermovision.measure.alignment import Alignment
from thermovision.modelling.contract import Model, Values
from thermovision.modelling.fitting import Curve, Fit, fit
from thermovision.modelling.registry import find_model
from thermovision.modelling.settings import CALIBRATION, FitSettings
from thermovision.modelling.uncertainty import RECTANGULAR
from thermovision.pipeline.cache import Cache
from thermovision.pipeline.camera import CameraResult
from thermovision.pipeline.contact import ContactResult
from thermovision.pipeline.heating import HEATER_SIZES, heater_values, with_heater_size
from thermovision.study.contact import Contact
from thermovision.study.document import Setup, only

SENSORS = ("contact", "camera")  # the more trusted first
FIT_NAMES = {
    "contact": "Contact fit",
    "camera": "Camera fit",
    "both": "Joint fit",
    "profile": "Radial profile fit",
}
FILM = "film_"  # begins the name of each of a film's parameters
_CLASS_1 = 0.004  # a good thermocouple's relative tolerance (IEC 60584), unless the study has one


@dataclass(frozen=True, eq=False)
class Problem:
    model: Model
    curves: tuple[Curve, ...]
    settings: FitSettings

    def solve(self, cache: Cache, progress: Progress, *, analyses: bool) -> Fit:
        return cache.get(
            ("fit", self.model.name, self.curves, self.settings, analyses),
            lambda: fit(self.model, self.curves, self.settings, progress, analyses=analyses),
        )

    def starting_at(self, other: Fit) -> "Problem":
        starts = {name: other.values[name] for name in self.free if name in other.free}
        return self.changed(values=self.settings.values | starts, free=self.free)

    @property
    def free(self) -> tuple[str, ...]:
        if self.settings.free is not None:
            return self.settings.free
        given = {*self.settings.values, *self.curves[0].values}
        return tuple(name for name in self.model.unknowns if name not in given)

    def changed(self, **settings: object) -> "Problem":
        return replace(self, settings=self.settings.changed(**settings))


def declares(model: Model, name: str) -> bool:
    return any(parameter.name == name for parameter in model.parameters)


def pose(
    setup: Setup,
    readings: ContactResult | None,
    camera_result: CameraResult | None,
    alignment: Alignment | None,
) -> dict[str, Problem]:
    """Every fit that the run's data allow, under the keys of `FIT_NAMES`."""
    assert setup.model.name
    model = find_model(setup.model.name)
    values, inputs = _known(setup, model, readings)
    tolerances = dict(setup.model.tolerances)
    if readings and readings.heater:
        tolerances = with_heater_size(tolerances, model, setup.model.values | values)
    shared = Problem(model, (), only(setup.model, FitSettings)).changed(
        values=_without_film(values), tolerances=_without_film(tolerances)
    )
    if setup.model.free:
        shared = shared.changed(free=[n for n in setup.model.free if not n.startswith(FILM)])
    problems = {}
    if readings and readings.temperature:
        curve = Curve(readings.temperature, setup.contact.values, inputs)
        problems["contact"] = _with_sensor_error(replace(shared, curves=(curve,)), setup.contact)
    if camera_result is None:
        return problems

    def seen(region: str) -> Curve:
        series = camera_result.measurement.series(region, setup.camera.statistic)
        own = _place(model, values, camera_result.radii.get(region)) | setup.camera.values
        if alignment:
            return Curve(alignment.moved(series), own, inputs)
        return Curve(series, own)

    camera = replace(shared, curves=(seen(camera_result.main_region(setup.camera)),))
    camera = _with_camera_errors(camera, camera_result, alignment)
    if not _knows_start(setup, readings, alignment):
        camera = _on_its_own_clock(camera)
    problems["camera"] = camera
    if setup.camera.statistic != "mean":
        return problems
    if alignment and "contact" in problems:
        contact = problems["contact"]
        problems["both"] = replace(contact, curves=contact.curves + camera.curves)
    # A film distorts the profile, so only a bare specimen's says what the surface loses.
    if camera_result.rings and not setup.film and declares(model, "sensor_radius"):
        rings = [seen(ring) for ring in camera_result.rings if ring in camera_result.radii]
        usable = tuple(ring for ring in rings if len(ring.series.known().time) > 10)
        if len(usable) > 1:
            problems["profile"] = replace(camera, curves=usable)
    return problems


def _knows_start(setup: Setup, readings: ContactResult | None, alignment: Alignment | None) -> bool:
    """Whether the heater's start is known on the clock that the camera's curve is on."""
    if "start" in setup.camera.values:
        return True
    given = "start" in setup.model.values
    if alignment:
        return given or readings is not None or not setup.contact.heater
    return given and not (setup.contact.path or setup.start_is_the_loggers)


def _without_film(values: Values) -> dict[str, Any]:
    """Apparent properties are those of the model with no film in it."""
    return {name: value for name, value in values.items() if not name.startswith(FILM)}


def _known(
    setup: Setup, model: Model, readings: ContactResult | None
) -> tuple[dict[str, float | str], dict[str, Series]]:
    values = dict(setup.model.values)
    inputs: dict[str, Series] = {}
    if readings:
        inputs = {name: readings.log[channel] for name, channel in setup.model.inputs.items()}
    if readings and readings.heater:
        with naming(readings.log.path):
            logged, varying = heater_values(readings.heater, model, values)
        values, inputs = values | logged, inputs | varying
    for size in HEATER_SIZES.values():  # it may be there only to spread the heater's watts
        if setup.contact.heater and not declares(model, size):
            values.pop(size, None)
    return values, inputs


def _place(model: Model, values: Values, share: float | None) -> dict[str, float | str]:
    """Where on the face a region lies, for a model that can use it."""
    if share is None or "radius" not in values or not declares(model, "sensor_radius"):
        return {}
    return {"sensor_radius": share * values["radius"], "sensor_width": 0.0}


def _with_sensor_error(problem: Problem, contact: Contact) -> Problem:
    if contact.sensor not in THERMOCOUPLES:
        return problem
    return problem.changed(tolerances={CALIBRATION: _CLASS_1} | problem.settings.tolerances)


def _with_camera_errors(
    problem: Problem, camera_result: CameraResult, alignment: Alignment | None
) -> Problem:
    """The camera's colour scale and its offset are uncertain too."""
    errors = {CALIBRATION: camera_result.gain_uncertainty}
    if alignment and declares(problem.model, "start") and "start" not in problem.free:
        errors["start"] = alignment.offset.uncertainty
    tolerances = dict(problem.settings.tolerances)
    for name, error in errors.items():
        if error:
            tolerances[name] = math.hypot(tolerances.get(name, 0.0), RECTANGULAR * error)
    return problem.changed(tolerances=tolerances)


def _on_its_own_clock(problem: Problem) -> Problem:
    """With no offset, the moment that the heater started is one more unknown."""
    if not (declares(problem.model, "start") and declares(problem.model, "power")):
        return problem
    settings = problem.settings
    return problem.changed(
        free=tuple(dict.fromkeys((*problem.free, "start"))),
        values={name: value for name, value in settings.values.items() if name != "start"},
        tolerances={name: size for name, size in settings.tolerances.items() if name != "start"},
    )
