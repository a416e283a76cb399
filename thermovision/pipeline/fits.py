"""A run's own fits, which have no film in the model."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from thermovision.core.arrays import Image
from thermovision.core.diagnostics import Diagnostic, about
from thermovision.core.progress import Progress
from thermovision.measure.alignment import Alignment
from thermovision.modelling.diagnosis import MISFIT
from thermovision.modelling.fitting import Fit
from thermovision.modelling.values import in_words
from thermovision.pipeline.cache import Cache
from thermovision.pipeline.camera import CameraResult
from thermovision.pipeline.contact import ContactResult
from thermovision.pipeline.diffusivity_map import diffusivity_map
from thermovision.pipeline.faults import Faults
from thermovision.pipeline.problems import FILM, FIT_NAMES, SENSORS, Problem, pose
from thermovision.study.document import Setup


@dataclass(frozen=True, eq=False)
class RunFits:
    problems: Mapping[str, Problem] = field(default_factory=dict)  # by the keys of FIT_NAMES
    fits: Mapping[str, Fit] = field(default_factory=dict)  # likewise
    diffusivity: Image | None = None  # apparent, pixel by pixel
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
        problems = pose(setup, contact, camera, alignment)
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
        if not problem.free and (setup.film or setup.model.free):
            continue  # the study gives the block, and only its films are to be found
        share = step / len(problems)
        progress.update(share, f"Fitting {setup.title}")
        with faults.attempt(FIT_NAMES[kind], essential=not fits):
            like = main_fit(fits)
            posed = problem.starting_at(like) if like else problem
            found = posed.solve(cache, progress.part(share, share), analyses=like is None)
            if kind != "both" or not any(fit.warnings for fit in fits.values()):
                name = FIT_NAMES[kind] + " with no film in the model" * bool(setup.film)
                faults.warnings += about(name, _with_one_misfit(found))
            fits[kind] = found
    diffusivity = None
    if camera and "camera" in fits:
        with faults.attempt("Diffusivity map", essential=False):
            diffusivity = diffusivity_map(camera, problems["camera"], fits["camera"], alignment)
    return RunFits(problems, fits, diffusivity, faults)


def main_fit(fits: Mapping[str, Fit]) -> Fit | None:
    """The fit to the most trusted sensor that has one."""
    return next((fits[sensor] for sensor in SENSORS if sensor in fits), None)


def _with_one_misfit(fit: Fit) -> list[str]:
    """The fit's warnings, but the misfit only once: each ring of a face would repeat it."""
    repeated = [each for each in fit.warnings if Diagnostic.of(each).code == MISFIT][1:]
    return [each for each in fit.warnings if each not in repeated]


def _lacking_heater(setup: Setup, problem: Problem | None) -> list[str]:
    """What the study's heater log would have told a camera that has none."""
    if not (problem and setup.contact.heater):
        return []
    known = {*problem.settings.values, *problem.curves[0].values, *problem.free}
    needed = [each.name for each in problem.model.parameters if each.default is None]
    return [name for name in ("power", "duration") if name in needed and name not in known]
