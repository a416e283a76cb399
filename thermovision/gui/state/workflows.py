"""The tasks that the start page offers, and the topics that each one's pages are about."""

from dataclasses import dataclass
from typing import Literal, get_args

from thermovision.study.document import Study

Feature = Literal["runs", "camera", "frames", "log", "model", "films", "panel", "analyses", "field"]
_COLLECTOR = "collector."  # begins the name of each collector model


@dataclass(frozen=True)
class Workflow:
    name: str  # also of its example
    title: str
    summary: str
    features: frozenset[Feature]  # whose pages it shows, whatever the study holds
    model: str | None = None  # that its logs are fitted with, to begin with


FILMS = Workflow(
    "films",
    "Compare films",
    "Rank films by thermal resistance, against a bare specimen.",
    frozenset({"films", "model"}),
    "pulse.stack",
)
RECORDING = Workflow(
    "recording",
    "Look at a recording",
    "Read temperatures, measure regions and export figures.",
    frozenset({"camera", "frames"}),
)
CURVE = Workflow(
    "curve",
    "Fit a curve",
    "Find conductivity or diffusivity from a logger's file.",
    frozenset({"log", "model"}),
)
RATING = Workflow(
    "collector",
    "Rate a collector",
    "Efficiency and yearly yield, from a design or a test log.",
    frozenset({"analyses"}),
    "collector.iso9806",
)
EVERYTHING = Workflow("all", "All steps", "", frozenset(get_args(Feature)))
WORKFLOWS = (FILMS, RECORDING, CURVE, RATING)


def features(study: Study, workflow: Workflow = EVERYTHING) -> set[Feature]:
    """Those of `workflow` and those that the study uses, so that no setting in use is hidden."""
    return set(workflow.features) | _used(study)


def likely_workflow(study: Study) -> Workflow:
    """The task that a study is for, judged by what it holds."""
    used = _used(study)
    models = [study.model.name or "", *(request.model for request in study.analysis)]
    if study.reference_name:
        return FILMS
    if any(name.startswith(_COLLECTOR) for name in models):
        return RATING
    if "camera" in used and "model" not in used:
        return RECORDING
    if any(name.endswith(".stack") for name in models) and "films" in used:
        return FILMS
    return CURVE if "model" in used else EVERYTHING


def _used(study: Study) -> set[Feature]:
    scopes = [study, *study.specimen, *(run for each in study.specimen for run in each.run)]
    has_log = any(scope.contact.path for scope in scopes)
    has_frames = any(setup.camera.has_frames for setup in study.setups())
    has_model = has_log or any(scope.model.name for scope in scopes)
    found: dict[Feature, object] = {
        "runs": any(specimen.run for specimen in study.specimen),
        "camera": any(scope.camera.path for scope in scopes),
        "frames": has_frames,
        "field": any(scope.camera.field for scope in scopes),
        "log": has_log,
        "model": has_model,
        "films": len(study.specimen) > 1 or any(specimen.film for specimen in study.specimen),
        "panel": study.panel or has_frames,
        "analyses": has_model or study.analysis,
    }
    return {feature for feature, is_used in found.items() if is_used}
