"""Studies that lack something, or mix runs of several kinds. The truth is the example's own."""

import math
from types import SimpleNamespace

import numpy as np
import pytest

from tests.study.test_pipeline import logs_only, truth_of, with_runs
from thermovision.core.quantity import Quantity
from thermovision.modelling.uncertainty import SCATTER
from thermovision.pipeline.pooling import Repeat, Tolerances, pool
from thermovision.pipeline.results import run_study
from thermovision.study.document import Study
from thermovision.study.storage import load_study, parse_study


def repeat(specimen, value, film=None, **budget):
    found = {"k": Quantity(value, math.hypot(*budget.values()))}
    fit = SimpleNamespace(parameters=found, free=("k",), budgets={"k": tuple(budget.items())})
    return Repeat(
        SimpleNamespace(specimen=specimen, film=film),
        "contact",
        fit,
        SimpleNamespace(parameters=()),
    )


def test_the_misfit_of_filmed_specimens_does_not_make_the_reference_seem_surer():
    random, held = np.random.default_rng(0), []
    for _ in range(300):
        # All scatter alike, but the fits that lack their film expect ten times as much.
        specimens = {
            name: [repeat(name, value, name != "bare", **{SCATTER: expected}) for value in values]
            for name, expected, values in zip(
                ["bare", "a", "b", "c"], [1, 10, 10, 10], random.normal(size=(4, 3)), strict=True
            )
        }
        found = pool(specimens, Tolerances(Study()))["bare"]["k"].quantity()
        held.append(abs(found.value) < 2 * found.uncertainty)
    assert np.mean(held) > 0.93


def test_one_specimens_own_tolerance_leaves_the_others_sharing_theirs():
    odd = {"name": "c", "model": {"tolerances": {"distance": 1e-4}}}
    study = Study.parse({"specimen": [{"name": "a"}, {"name": "b"}, odd]})
    specimens = {name: [repeat(name, 5.0, distance=1.0)] for name in "abc"}
    a, b, c = (found["k"].number for found in pool(specimens, Tolerances(study)).values())
    assert (a - b).std_dev == pytest.approx(0, abs=1e-6)
    assert (a - c).std_dev == pytest.approx(math.sqrt(2))


@pytest.mark.parametrize("has_offset", [False, True])
def test_a_lone_camera_does_not_take_the_loggers_start_for_its_own(
    example, example_results, has_offset
):
    study, truth, first = load_study(example), truth_of(example), example_results.runs[0]
    bare, logged = study.specimen[0], first.fits["contact"].values
    lone = bare.run[0].changed(contact=None)
    values = {name: logged[name] for name in ("power", "duration")}
    if has_offset:  # so the curve is on the logger's clock, but no log says when the heater started
        lone = lone.changed(camera=lone.camera.changed(offset=first.alignment.offset.value))
    else:
        values["start"] = logged["start"]
    model = study.model.changed(values=study.model.values | values)
    specimen = bare.changed(run=[lone, bare.run[1]])
    run = run_study(study.changed(specimen=[specimen], model=model, panel=None)).runs[0]
    assert "start" in run.fits["camera"].free
    assert run.fits["camera"].values["conductivity"] == pytest.approx(truth["conductivity"], 0.05)


def test_a_camera_without_its_heater_log_is_explained_once(example):
    study = with_runs(load_study(example), lambda run, _: run.changed(contact=None))
    for run in run_study(study).runs:
        (warning,) = run.warnings
        assert "model.values" in warning


def test_freeing_the_films_resistance_leaves_the_apparent_fit_without_a_film(example):
    study = logs_only(load_study(example))
    model = study.model.changed(free=[*study.model.free, "film_resistance"])
    plain, freed = (run_study(s).specimens[1] for s in (study, study.changed(model=model)))
    assert freed.apparent == plain.apparent
    assert freed.film.resistance == plain.film.resistance


@pytest.mark.parametrize("free", [None, ["film_resistance"]])
def test_a_known_block_needs_no_reference(example, free):
    study, truth = logs_only(load_study(example)), truth_of(example)
    block = {name: truth[name] for name in ("conductivity", "specific_heat", "surface_loss")}
    model = study.model.changed(values=study.model.values | block, free=free)
    results = run_study(study.changed(model=model, reference=None, specimen=study.specimen[1:]))
    assert not results.errors
    for specimen in results.specimens:
        true = truth["specimens"][specimen.name]["film_resistance"]
        assert specimen.film.resistance.value == pytest.approx(true, rel=0.03)


def test_a_film_among_the_values_is_not_dropped_silently(example):
    study = logs_only(load_study(example))
    model = study.model.changed(values=study.model.values | {"film_thickness": 4e-4})
    (warning,) = run_study(study.changed(model=model, specimen=study.specimen[:1])).warnings
    assert "film_… are not used" in warning


def test_the_format_may_be_typed_as_text(tmp_path):
    assert parse_study('format = "1"\ntitle = "A"', tmp_path / "study.toml").title == "A"
