"""A study's results, as a function of the study."""

from collections.abc import Callable, Generator, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from thermovision.core.diagnostics import Diagnostic, about, gravest_first, merged
from thermovision.core.errors import InputError
from thermovision.core.findings import Findings
from thermovision.core.progress import SILENT, Progress
from thermovision.modelling.analysis import analyse
from thermovision.modelling.registry import find_model
from thermovision.pipeline.assessment import Assessment
from thermovision.pipeline.cache import Cache
from thermovision.pipeline.camera import read_camera
from thermovision.pipeline.comparison import Comparison, SpecimenResult, compare_specimens
from thermovision.pipeline.panel import PanelResult, compare_panel
from thermovision.pipeline.ranking import Ranking
from thermovision.pipeline.runs import RunResult, evaluate_run
from thermovision.study.design import design_warning, request_values
from thermovision.study.document import Request, Setup, Study
from thermovision.study.storage import common_folder, load_study


@dataclass(frozen=True, eq=False)
class Results:
    study: Study = field(repr=False)
    specimens: tuple[SpecimenResult, ...] = field(repr=False)
    ranking: Ranking | None
    panel: PanelResult | None = field(repr=False)
    analyses: tuple[Findings, ...] = field(repr=False)  # those that the study asks for
    warnings: tuple[Diagnostic, ...]  # all of them, each led by the runs that it concerns
    errors: tuple[str, ...]  # what could not be read or fitted; the rest went on without it
    assessment: Assessment | None = None  # of the film comparison

    @property
    def runs(self) -> list[RunResult]:
        return [run for specimen in self.specimens for run in specimen.runs]

    @cached_property
    def folder(self) -> Path:
        """The deepest one that holds all the study's files; reports give paths from there."""
        return common_folder(self.study)

    @property
    def is_empty(self) -> bool:
        measured = any(run.camera or run.contact for run in self.runs)
        return not (measured or self.panel or self.analyses)


def run_study(
    study: Study, cache: Cache | None = None, progress: Progress = SILENT, read_ahead: bool = False
) -> Results:
    """Never raises for one bad run: see `Results.errors`.

    With `read_ahead`, the next runs' frames are read while a run is fitted.
    """
    cache = cache or Cache()
    setups = list(study.setups())
    measuring = progress.part(0, 0.8)
    with closing(_with_frames_read(setups, cache)) as read:
        runs = [
            evaluate_run(setup, cache, measuring.part(step / len(setups), (step + 1) / len(setups)))
            for step, setup in enumerate(read if read_ahead else setups)
        ]
    comparison = compare_specimens(study, runs, cache, progress.part(0.8, 0.95))
    runs = [run for specimen in comparison.specimens for run in specimen.runs]
    errors: list[str] = [
        *_by_run(runs, lambda run: [] if run.setup.excluded else map(str, run.errors))
    ]
    warnings = [*_implausible(study), *comparison.warnings, *_by_run(runs, _warnings)]
    panel, analyses = None, []
    if study.panel:
        progress.update(0.95, "Reading the panel")
        try:
            panel = compare_panel(study, cache)
            warnings += about("Panel", panel.warnings)
        except InputError as error:
            errors.append(f"Panel: {error}")
    for request in study.analysis:
        progress.update(0.97, f"Running {request.name}")
        try:
            whole = request.changed(values=request_values(study, request))
            analyses.append(_analyse(whole, comparison, cache, progress.part(0.97, 0.97)))
            found = *analyses[-1].warnings, *filter(None, [design_warning(study, request)])
            warnings += about(analyses[-1].title, found)
        except InputError as error:
            errors.append(f"Analysis {request.name}: {error}")
    progress.update(1)
    return Results(
        study,
        comparison.specimens,
        comparison.ranking,
        panel,
        tuple(analyses),
        gravest_first(warnings),
        tuple(errors),
        comparison.assessment,
    )


def run_file(path: Path, progress: Progress = SILENT) -> Results:
    """Raises where the file, or everything that it names, cannot be read."""
    results = run_study(load_study(path), progress=progress, read_ahead=True)
    if results.is_empty:
        cause = "Nothing in it could be read." if results.errors else "It has no runs."
        remedy = next(iter(results.errors), "Add a specimen, and a run with a camera or a log.")
        raise InputError(path, cause, remedy)
    return results


def _with_frames_read(setups: Sequence[Setup], cache: Cache) -> Generator[Setup, None, None]:
    """Each setup in turn, once another thread has put its frames' results in the cache."""
    quiet = Progress()

    def read(setup: Setup) -> Setup:
        if setup.camera.path and not setup.camera.calibrate_to_contact:
            with suppress(InputError):  # its run meets the error again, and reports it
                read_camera(setup.camera, cache, quiet)
        return setup

    with ThreadPoolExecutor(1) as pool:  # a second reader would only wait for the interpreter
        try:
            yield from pool.map(read, setups)
        finally:
            quiet.cancel()


def _analyse(
    request: Request, comparison: Comparison, cache: Cache, progress: Progress
) -> Findings:
    films = {each.name: each.film.resistance for each in comparison.specimens if each.film}
    model = find_model(request.model)
    files = [Path(value) for value in request.values.values() if isinstance(value, str)]
    return cache.get(
        ("analysis", request, films, files),
        lambda: analyse(model, request.name, request.values, films=films, progress=progress),
    )


def _implausible(study: Study) -> list[Diagnostic]:
    """The settings that are probably in the wrong unit."""
    by_scope = {specimen.name: specimen.implausible() for specimen in study.specimen}
    for specimen in study.specimen:
        for index, run in enumerate(specimen.run):
            by_scope[f"{specimen.name}, {specimen.run_name(index)}"] = run.implausible()
    return [*study.implausible(), *merged(by_scope)]


def _warnings(run: RunResult) -> Sequence[str]:
    if run.setup.excluded:
        return [
            Diagnostic("Excluded from the comparison by the user.", "excluded", "note"),
            *map(str, run.errors),
        ]
    return run.warnings


def _by_run(
    runs: Sequence[RunResult], messages: Callable[[RunResult], Iterable[str]]
) -> list[Diagnostic]:
    """Each kind of message once, after the names of the runs that have it."""
    by_title: dict[str, list[str]] = {}
    for run in runs:
        by_title.setdefault(run.setup.title, []).extend(messages(run))
    return merged(by_title, everyone="Every run")
