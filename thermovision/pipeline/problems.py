"""What is fitted in a run: each sensor's curve, with the values that hold for it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from thermovision.calibration.sensors import THERMOCOUPLES
from thermovision.core.blocks import BlockMeans
from thermovision.core.errors import naming
from thermovision.core.progress import Progress
from thermovision.core.series import Series
from thermovision.measure.alignment import Alignment
from thermovision.modelling.contract import Model, Values
from thermovision.modelling.fitting import Curve, Fit, fit
from thermovision.modelling.preparation import onset
from thermovision.modelling.registry import find_model
from thermovision.modelling.settings import CALIBRATION, FitSettings
from thermovision.modelling.tolerances import RECTANGULAR, TYPICAL_GAIN, half_width
from thermovision.pipeline.cache import Cache
from thermovision.pipeline.camera import CameraResult
from thermovision.pipeline.contact import ContactResult
from thermovision.pipeline.heating import (
    HEATER_SIZES,
    HEATER_TEMPERATURE,
    away_from,
    heater_values,
    is_driven,
    logged_inputs,
    switches,
    takes,
    with_heater_size,
)
from thermovision.study.contact import Contact
from thermovision.study.document import Setup, only

SENSORS = ("contact", "camera")  # the more trusted first
FIT_NAMES = {
    "contact": "Contact fit",
    "camera": "Camera fit",
    "both": "Joint fit",
    "profile": "Radial profile fit",
}
HEATER = "heater"
DELAY = "heater_delay"
FILM = "film_"  # begins the name of each of a film's parameters
_CLASS_1 = 0.004  # a good thermocouple's relative tolerance (IEC 60584), unless the study has one
_TYPICAL_CAMERA_GAIN = 0.05  # as an emissivity from a table leaves it
_SEEN_AT_HEATER = "contact_resistance", "heater_capacity"


@dataclass(frozen=True, eq=False)
class Problem:
    model: Model
    curves: tuple[Curve, ...]
    settings: FitSettings
    typical_gain: float = TYPICAL_GAIN  # the tolerance of the measured rise, if none is stated

    def solve(self, cache: Cache, progress: Progress, *, analyses: bool) -> Fit:
        named = self.settings.values
        files = [
            Path(str(named[p.name])) for p in self.model.parameters if p.file and p.name in named
        ]
        return cache.get(
            (
                "fit",
                self.model.name,
                self.curves,
                self.settings,
                self.typical_gain,
                files,
                analyses,
            ),
            lambda: fit(
                self.model,
                self.curves,
                self.settings,
                progress,
                analyses=analyses,
                typical_gain=self.typical_gain,
            ),
            stored=True,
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


def logs_power(setup: Setup) -> bool:
    """Whether the study takes the heater's power and timing from a log."""
    return bool(setup.contact.heater and setup.contact.heater.gives_power)


def run_problems(
    setup: Setup,
    readings: ContactResult | None,
    camera_result: CameraResult | None,
    alignment: Alignment | None,
    blocks: BlockMeans | None = None,
) -> dict[str, Problem]:
    """Every fit that the run's data allow, under the keys of `FIT_NAMES`.

    With `blocks`, the camera's fit is of the whole picture. `HEATER` holds the curve of the
    heater's own temperature, which is fitted only together with a sensor's.
    """
    assert setup.model.name
    model = find_model(setup.model.name)
    values, inputs = _known(setup, model, readings)
    shared = Problem(model, (), only(setup.model, FitSettings)).changed(
        values=_without_film(values),
        tolerances=_tolerances(setup, model, values, bool(readings and readings.heater)),
        assume=setup.model.assume,
    )
    if setup.model.free:
        shared = shared.changed(free=[n for n in setup.model.free if not n.startswith(FILM)])
    problems = {}
    if readings and readings.temperature:
        curve = Curve(readings.temperature, setup.contact.values, inputs)
        problems["contact"] = _with_sensor_error(replace(shared, curves=(curve,)), setup.contact)
    if camera_result:
        seen = _CameraCurves(setup, model, camera_result, alignment, values, inputs)
        curve = (
            seen.picture(blocks) if blocks else seen.region(camera_result.main_region(setup.camera))
        )
        camera = replace(shared, curves=(curve,), typical_gain=_TYPICAL_CAMERA_GAIN)
        camera = _with_camera_errors(camera, camera_result, alignment)
        if HEATER_TEMPERATURE in inputs:
            camera = camera if alignment else _with_free_delay(camera)
        elif not _knows_start(setup, readings, alignment):
            camera = _on_its_own_clock(camera)
        problems["camera"] = camera
        if setup.camera.statistic == "mean" and not blocks:
            problems |= _further_problems(problems, seen)
    own = readings.heater_temperature if readings else None
    if own and HEATER_TEMPERATURE not in inputs and takes(model, HEATER_TEMPERATURE):
        if readings and readings.heater:
            own = own.where(away_from(own.time, *switches(readings.heater)))
        problems[HEATER] = replace(shared, curves=(Curve(own, {"sensor": "heater"}, inputs),))
        problems |= {} if setup.film else _with_heater_curve(problems, alignment)
    return problems


@dataclass(frozen=True, eq=False)
class _CameraCurves:
    """What the camera saw, on the logger's clock if that is known."""

    setup: Setup
    model: Model
    result: CameraResult
    alignment: Alignment | None
    values: Values
    inputs: Mapping[str, Series]

    def region(self, name: str) -> Curve:
        series = self.result.measurement.series(name, self.setup.camera.statistic)
        own = _place(self.model, self.values, self.result.radii.get(name))
        moved = self.alignment.moved(series) if self.alignment else series
        return Curve(moved, own | self.setup.camera.values, self._inputs)

    def picture(self, blocks: BlockMeans) -> Curve:
        if self.alignment:
            blocks = replace(blocks, time=self.alignment.logger_time(blocks.time))
        return Curve.of_field(blocks, self.setup.camera.values, self._inputs)

    @property
    def _inputs(self) -> Mapping[str, Series]:
        """On another clock only the heater's temperature serves, since its delay can be fitted."""
        return {n: x for n, x in self.inputs.items() if self.alignment or n == HEATER_TEMPERATURE}


def _further_problems(problems: Mapping[str, Problem], seen: _CameraCurves) -> dict[str, Problem]:
    """Both sensors together, and the rings of the face. Their intervals hold no tolerances."""
    camera, result, further = problems["camera"], seen.result, {}
    if seen.alignment and (contact := problems.get("contact")):
        further["both"] = replace(contact, curves=contact.curves + camera.curves)
    # A film distorts the profile, so only a bare specimen's says what the surface loses.
    if not seen.setup.film and declares(seen.model, "sensor_radius"):
        rings = [seen.region(ring) for ring in result.rings if ring in result.radii]
        usable = tuple(ring for ring in rings if len(ring.series.known().time) > 10)
        if len(usable) > 1:
            further["profile"] = replace(camera, curves=usable)
    return {
        kind: problem.changed(assume="exact", tolerances=None) for kind, problem in further.items()
    }


def _with_heater_curve(
    problems: Mapping[str, Problem], alignment: Alignment | None
) -> dict[str, Problem]:
    """The most trusted sensor's fit with the heater's curve; with no sensor, that curve alone."""
    heater = problems[HEATER]
    sensor = "contact" if "contact" in problems or not alignment else "camera"
    main = problems.get(sensor, replace(heater, curves=()))
    both = replace(main, curves=main.curves + heater.curves)
    if main.settings.free is not None:
        return {sensor: both}
    # The heater's temperature shows these directly, and they would otherwise bias the rest.
    unstated = [
        n for n in _SEEN_AT_HEATER if declares(main.model, n) and n not in main.settings.values
    ]
    return {sensor: both.changed(free=(*both.free, *unstated))}


def _tolerances(setup: Setup, model: Model, values: Values, has_watts: bool) -> dict[str, float]:
    """The study's, each in its value's unit."""
    every = setup.model.values | setup.contact.values | setup.camera.values | dict(values)
    tolerances = {
        name: half_width(model, name, tolerance, every)
        for name, tolerance in _without_film(setup.model.tolerances).items()
    }
    return with_heater_size(tolerances, model, every) if has_watts else tolerances


def _knows_start(setup: Setup, readings: ContactResult | None, alignment: Alignment | None) -> bool:
    """Whether the heater's start is known on the clock that the camera's curve is on."""
    if "start" in setup.camera.values:
        return True
    given = "start" in setup.model.values
    if alignment:
        return given or readings is not None or not logs_power(setup)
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
        inputs = logged_inputs(model, readings.log, setup.model.inputs, [*values, "heater"])
    if (
        readings
        and readings.heater_temperature
        and not readings.heater
        and is_driven(model, values)
    ):
        inputs[HEATER_TEMPERATURE] = readings.heater_temperature
    if readings and readings.heater:
        with naming(readings.log.path):
            logged, varying = heater_values(readings.heater, model, values)
        values, inputs = values | logged, inputs | varying
    for size in HEATER_SIZES.values():  # it may be there only to spread the heater's watts
        if logs_power(setup) and not declares(model, size):
            values.pop(size, None)
    return values, inputs


def _place(model: Model, values: Values, share: float | None) -> dict[str, float | str]:
    """Where on the face a region lies, for a model that can use it."""
    place: dict[str, float | str] = {"sensor_depth": 0.0} if declares(model, "sensor_depth") else {}
    if share is None or "radius" not in values or not declares(model, "sensor_radius"):
        return place
    return place | {"sensor_radius": share * values["radius"], "sensor_width": 0.0}


def _with_sensor_error(problem: Problem, contact: Contact) -> Problem:
    if contact.sensor not in THERMOCOUPLES:
        return problem
    return problem.changed(tolerances={CALIBRATION: _CLASS_1} | problem.settings.tolerances)


def _with_camera_errors(
    problem: Problem, camera_result: CameraResult, alignment: Alignment | None
) -> Problem:
    """The camera's colour scale and its offset are uncertain too."""
    errors = {CALIBRATION: camera_result.gain_uncertainty}
    moment = DELAY if HEATER_TEMPERATURE in problem.curves[0].inputs else "start"
    if alignment and declares(problem.model, moment) and moment not in problem.free:
        errors[moment] = alignment.offset.uncertainty
    tolerances = dict(problem.settings.tolerances)
    for name, error in errors.items():
        if error:
            tolerances[name] = math.hypot(float(tolerances.get(name, 0.0)), RECTANGULAR * error)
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


def _with_free_delay(problem: Problem) -> Problem:
    """The same for a model that the heater's temperature drives."""
    curve = problem.curves[0]
    if DELAY in {*problem.settings.values, *curve.values}:
        return problem
    first = onset(curve.series) - onset(curve.inputs[HEATER_TEMPERATURE])
    return problem.changed(
        free=(*problem.free, DELAY), values=problem.settings.values | {DELAY: first}
    )
