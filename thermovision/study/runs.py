"""One run, from its files to its fits. What cannot be done is named, and the rest goes on."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field

from thermovision.core.arrays import Image
from thermovision.core.errors import InputError, unknown_name
from thermovision.core.progress import SILENT, Progress
from thermovision.core.quantity import Quantity
from thermovision.core.series import Series
from thermovision.measure.agreement import Agreement, compare
from thermovision.measure.alignment import Alignment, align
from thermovision.modelling.fitting import Fit
from thermovision.modelling.values import in_words
from thermovision.study.cache import Cache
from thermovision.study.diffusivity_map import diffusivity_map
from thermovision.study.document import Setup
from thermovision.study.footage import Footage, read_footage
from thermovision.study.problems import FILM, FIT_NAMES, SENSORS, Problem, pose
from thermovision.study.readings import Readings, take_readings

_NO_FILM = " with no film in the model"
_MISFIT = "a shape that the model lacks"


@dataclass(eq=False)
class RunResult:
    """Filled in step by step by `evaluate_run` and the comparison, and not changed after."""

    setup: Setup = field(repr=False)
    footage: Footage | None = field(default=None, repr=False)
    readings: Readings | None = field(default=None, repr=False)
    alignment: Alignment | None = None
    agreements: list[Agreement] = field(default_factory=list)  # the main pair first
    problems: dict[str, Problem] = field(default_factory=dict, repr=False)
    fits: dict[str, Fit] = field(default_factory=dict, repr=False)  # apparent; keys of FIT_NAMES
    film_fits: dict[str, Fit] = field(default_factory=dict, repr=False)  # by sensor
    diffusivity: Image | None = field(default=None, repr=False)  # apparent, pixel by pixel
    warnings: list[str] = field(default_factory=list)
    errors: list[InputError] = field(default_factory=list)

    @property
    def main_fit(self) -> Fit | None:
        return next((self.fits[sensor] for sensor in SENSORS if sensor in self.fits), None)

    def camera_series(self, region: str | None = None, statistic: str = "mean") -> Series | None:
        """A region's series (the main one's by default), on the logger's clock if aligned."""
        if not self.footage:
            return None
        region = region or self.footage.main_region(self.setup.camera)
        series = self.footage.measurement.series(region, statistic)
        return self.alignment.moved(series) if self.alignment else series

    def add_film_fit(self, sensor: str, fit: Fit) -> None:
        """It takes over from the apparent fits, which lack the film's shape by design."""
        self.film_fits[sensor] = fit
        self.warnings = [
            text for text in self.warnings if not (_NO_FILM in text and _MISFIT in text)
        ]
        self.warnings += [f"{FIT_NAMES[sensor]} with the film: {text}" for text in fit.warnings]

    @contextmanager
    def attempt(self, step: str = "", *, essential: bool = True) -> Iterator[None]:
        """Note an input error instead of raising it: as an error, or as a warning."""
        try:
            yield
        except InputError as error:
            if not essential:
                self.warnings.append(f"{step}: {error}" if step else str(error))
            elif str(error) not in map(str, self.errors):
                # Without its traceback, which would keep every frame alive.
                self.errors.append(error.with_traceback(None))


def evaluate_run(setup: Setup, cache: Cache, progress: Progress = SILENT) -> RunResult:
    run = RunResult(setup)
    if not setup.camera.path and not setup.contact.path:
        run.warnings.append("It has neither thermographs nor a log.")
    progress.update(0, f"Reading {setup.title}")
    if setup.contact.path:
        with run.attempt():
            run.readings = take_readings(setup.contact, cache, progress.part(0, 0.05))
            run.warnings += run.readings.warnings
    if setup.camera.path:
        with run.attempt():
            footage = read_footage(setup.camera, cache, progress.part(0.05, 0.6))
            footage.main_region(setup.camera)
            run.footage = footage
            run.warnings += footage.warnings
            _overlay(run, footage, cache)
    if setup.model.name:
        _fit(run, cache, progress.part(0.6, 1))
    run.warnings = list(dict.fromkeys(run.warnings))
    return run


def _overlay(run: RunResult, footage: Footage, cache: Cache) -> None:
    camera, readings = run.setup.camera, run.readings
    contact = readings.temperature if readings else None
    clocks = _clock_offset(footage, readings)
    drift = None if camera.clock_drift is None else Quantity(camera.clock_drift)
    main = footage.main_region(camera)
    if camera.offset is not None:
        run.alignment = Alignment(Quantity(camera.offset, 0.0, "s"), drift, "the study")
    elif contact:
        with run.attempt(essential=False):
            task = footage.measurement.series(main), contact, clocks, camera.clock_drift
            run.alignment = cache.get(("alignment", task), lambda: align(*task))
    elif clocks is not None:
        run.alignment = Alignment(Quantity(clocks, 1.0, "s"), drift, "the clocks")
    if not (run.alignment and readings):
        return
    run.warnings += run.alignment.warnings
    for region, sensor in _pairs(main, readings):
        if region not in footage.regions:
            raise unknown_name(footage.origin.path, "region", region, footage.regions)
        with run.attempt(f'Region "{region}"', essential=False):
            series = run.alignment.moved(footage.measurement.series(region))
            own = next((r.emissivity for r in camera.regions if r.name == region), None)
            doubts = footage.gain_uncertainty, run.alignment.offset.uncertainty
            run.agreements.append(
                compare(series, sensor, region, own or footage.emissivity, *doubts)
            )


def _pairs(main: str, readings: Readings) -> list[tuple[str, Series]]:
    first: Mapping[str, Series] = {main: readings.temperature} if readings.temperature else {}
    further = [
        (region, sensor)
        for region, sensor in readings.pairs.items()
        if region not in first or first[region].name != sensor.name
    ]
    return [*first.items(), *further]


def _clock_offset(footage: Footage, readings: Readings | None) -> float | None:
    camera, logger = footage.start, readings.log.start if readings else None
    if camera is None or logger is None:
        return None
    if camera.tzinfo is None or logger.tzinfo is None:  # a clock with no zone shows local time
        camera, logger = camera.replace(tzinfo=None), logger.replace(tzinfo=None)
    return (camera - logger).total_seconds()


def _fit(run: RunResult, cache: Cache, progress: Progress) -> None:
    setup = run.setup
    with run.attempt():
        run.problems = pose(setup, run.readings, run.footage, run.alignment)
    if any(name.startswith(FILM) for name in setup.model.values):
        run.warnings.append("Values named film_… are not used. Give the specimen a film instead.")
    if lacking := _lacking_heater(run):
        run.problems = {}
        run.warnings.append(
            f"The camera's curve is not fitted: no log tells the heater's {in_words(lacking)}. "
            "Give what is missing in the run's model.values."
        )
    for step, (kind, problem) in enumerate(run.problems.items()):
        if not problem.free and (setup.film or setup.model.free):
            continue  # the study gives the block, and only its films are to be found
        share = step / len(run.problems)
        progress.update(share, f"Fitting {setup.title}")
        with run.attempt(FIT_NAMES[kind], essential=not run.fits):
            like = run.main_fit
            posed = problem.starting_at(like) if like else problem
            found = posed.solve(cache, progress.part(share, share), analyses=like is None)
            run.fits[kind] = found
            name = FIT_NAMES[kind] + _NO_FILM * bool(setup.film)
            said_already = kind == "both" and any(
                run.fits[s].warnings for s in run.fits if s != kind
            )
            repeated = [text for text in found.warnings if _MISFIT in text][1:]  # ring after ring
            doubts = [] if said_already else found.warnings
            run.warnings += [f"{name}: {text}" for text in doubts if text not in repeated]
    if run.footage and "camera" in run.fits:
        with run.attempt("Diffusivity map", essential=False):
            task = run.footage, run.problems["camera"], run.fits["camera"], run.alignment
            run.diffusivity = diffusivity_map(*task)


def _lacking_heater(run: RunResult) -> list[str]:
    """What the study's heater log would have told a camera that has none."""
    problem = run.problems.get("camera")
    if not problem or run.readings or not run.setup.contact.heater:
        return []
    known = {*problem.settings.values, *problem.curves[0].values, *problem.free}
    needed = [each.name for each in problem.model.parameters if each.default is None]
    return [name for name in ("power", "duration") if name in needed and name not in known]
