"""What each run still needs from the user, found without measuring a frame."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from thermovision.core.errors import InputError, Question
from thermovision.core.progress import SILENT, Progress
from thermovision.modelling.contract import Parameter
from thermovision.modelling.registry import find_model
from thermovision.modelling.values import in_words
from thermovision.pipeline.cache import Cache
from thermovision.pipeline.camera import open_recording, read_camera
from thermovision.pipeline.contact import ContactResult, read_contact
from thermovision.pipeline.model_context import ModelContext, in_a_sentence
from thermovision.readers.logs.reading import read_log
from thermovision.readers.logs.settings import LogSettings
from thermovision.readers.settings import CameraSettings
from thermovision.study.camera import Camera
from thermovision.study.document import Setup, Study, only

Topic = Literal["files", "calibration", "regions", "log", "model"]
TABLE_SUFFIXES = (".csv", ".txt", ".tsv", ".dat", ".irp", ".xlsx", ".xls")  # of exported curves


@dataclass(frozen=True)
class Need:
    topic: Topic
    name: str  # a few words that follow "Needs"
    advice: str
    setting: str = ""  # the study's key that meets it
    of_specimen: bool = False  # and so of all its runs alike


def run_needs(
    study: Study, setup: Setup, cache: Cache, progress: Progress = SILENT
) -> tuple[Need, ...]:
    """In the order in which they are best met. An excluded run needs nothing."""
    progress.check()
    return () if setup.excluded else tuple(_needs(study, setup, cache, progress))


def _needs(study: Study, setup: Setup, cache: Cache, progress: Progress) -> Iterator[Need]:
    camera, contact = setup.camera, setup.contact
    if not camera.path and not contact.path:
        yield Need(
            "files", "files", "Choose this run's thermographs, its log, or both.", "camera.path"
        )
        return
    if study.reference not in (None, setup.specimen) and not setup.film:
        advice = f"Type the thickness of the film on “{setup.specimen}”."
        yield Need("files", "thickness", advice, "film.thickness", of_specimen=True)
    if camera.path and not camera.has_frames:
        try:
            read_camera(camera, cache, progress)
        except InputError as error:
            yield Need("files", "a column", _brief(error), "camera.channel")
    elif camera.path:
        key = "needs", camera.path, camera.calibrate_to_contact, only(camera, CameraSettings)
        yield from cache.get(key, lambda: list(_camera_needs(setup, progress)))
        if camera.field and not camera.pixel_size:
            advice = "Type the size of a pixel on the specimen, to fit the whole picture."
            yield Need("regions", "a pixel size", advice, "camera.pixel_size")
        elif not (camera.regions or camera.field) and (contact.path or setup.model.name):
            advice = "Draw a region where the contact sensor lies, or where the curve is wanted."
            yield Need("regions", "a region", advice)
    readings = None
    if contact.path:
        try:
            readings = read_contact(contact, cache, progress)
        except Question as question:
            yield _asked("log", question)
        except InputError as error:
            yield Need("log" if contact.path.exists() else "files", "a readable log", _brief(error))
    if setup.model.name:
        yield from _model_needs(setup, setup.model.name, readings)


def _camera_needs(setup: Setup, progress: Progress) -> Iterator[Need]:
    try:
        open_recording(setup.camera, progress)
    except Question as question:
        if question.setting == "scale" and setup.camera.calibrate_to_contact:
            return
        if question.setting == "scale":
            advice = "Type the temperatures at the two ends of the colour bar."
            yield Need("calibration", "a range", advice, "camera.scale")
        elif question.setting == "interval":
            advice = "The frames carry no times. Type the frame interval."
            yield Need("calibration", "an interval", advice, "camera.interval")
        else:
            yield _asked("calibration", question)
    except InputError as error:
        paths = setup.camera.path if isinstance(setup.camera.path, tuple) else [setup.camera.path]
        there = all(path and path.exists() for path in paths)
        if _is_table(setup.camera, progress):
            advice = "The camera's file is a table. Choose the column that holds its curve."
            yield Need("files", "a column", advice, "camera.channel")
        else:
            yield Need("calibration" if there else "files", "readable frames", _brief(error))


def _is_table(camera: Camera, progress: Progress) -> bool:
    """Whether its file reads as a log, or would once a question is answered."""
    if not (isinstance(camera.path, Path) and camera.path.suffix.lower() in TABLE_SUFFIXES):
        return False
    try:
        read_log(camera.path, only(camera, LogSettings), progress)
    except InputError as error:
        return isinstance(error, Question)
    return True


def _model_needs(setup: Setup, name: str, readings: ContactResult | None) -> Iterator[Need]:
    try:
        model = find_model(name)
    except InputError as error:
        yield Need("model", "a model", _brief(error))
        return
    lacking = ModelContext(
        model, setup.model, setup.contact, setup.camera, setup, None, readings
    ).lacking
    inputs = {signal.name for signal in model.inputs} if setup.contact.path else set()
    if values := [each for each in lacking if each.name not in inputs]:
        yield Need(
            "model", "values", f"Type the {_listed(values)}.", f"model.values.{values[0].name}"
        )
    elif lacking:
        advice = f"Choose the log's channel, or type a constant, for the {_listed(lacking)}."
        yield Need("model", "inputs", advice, f"model.inputs.{lacking[0].name}")


def _listed(parameters: list[Parameter]) -> str:
    return in_words(in_a_sentence(each.quantity.label) for each in parameters)


def _brief(error: InputError) -> str:
    """An error in one line, with its file's name in place of the whole path."""
    return f"{_file(error)}{error.cause} {error.remedy}"


def _asked(topic: Topic, question: Question) -> Need:
    remedy = "Choose one of the answers offered." if question.choices else question.remedy
    setting = f"{'contact' if topic == 'log' else 'camera'}.{question.setting}"
    return Need(topic, "an answer", f"{_file(question)}{question.cause} {remedy}", setting)


def _file(error: InputError) -> str:
    return f"{Path(error.source).name}: " if error.source else ""
