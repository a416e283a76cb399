"""Expected values are the simulations' own truth."""

import json
import shutil

import numpy as np
import pytest

from thermovision.core.errors import InputError
from thermovision.core.progress import Cancelled, Progress
from thermovision.core.series import Series
from thermovision.modelling.registry import find_model
from thermovision.modelling.simulation import simulate
from thermovision.pipeline import camera as camera_stage
from thermovision.pipeline.cache import Cache
from thermovision.pipeline.estimates import SCATTER
from thermovision.pipeline.results import run_study
from thermovision.study.example import Campaign, write_example
from thermovision.study.storage import load_study


def truth_of(study):
    return json.loads(study.with_name("truth.json").read_text(encoding="utf-8"))


def assert_true(results, truth):
    assert not results.errors
    for specimen in results.specimens:
        expected = truth["specimens"][specimen.name]
        if specimen.is_reference:
            for sensor, within in (("contact", 0.005), ("camera", 0.02)):
                for name in ("conductivity", "specific_heat"):
                    found = specimen.apparent[sensor][name].value
                    assert found == pytest.approx(truth[name], rel=within)
        else:
            found = specimen.film.resistance.value
            assert found == pytest.approx(expected["film_resistance"], rel=0.03)
        for run, true in zip(specimen.runs, expected["runs"], strict=True):
            assert run.alignment.offset.value == pytest.approx(true["offset"], abs=0.5)
            assert run.agreements[0].bias.value == pytest.approx(true["bias"], abs=0.03)
    assert all(pair.significant for pair in results.ranking.pairs)


def with_runs(study, change):
    """`change(run, place)` gives each run anew."""
    specimens = [
        specimen.changed(run=[change(run, (i, j)) for j, run in enumerate(specimen.run)])
        for i, specimen in enumerate(study.specimen)
    ]
    return study.changed(specimen=specimens, panel=None)


def logs_only(study):
    return with_runs(study, lambda run, _: run.changed(camera=None))


def test_the_example_gives_its_truth(example, example_results):
    assert_true(example_results, truth_of(example))
    order = ["Clear EVA", "White backsheet", "Silicone gel"]
    assert list(example_results.ranking.values) == order
    assert list(example_results.panel.films) == order
    assert example_results.warnings == ()


def test_the_film_campaign_gives_its_truth(samples):
    path = samples / "film-campaign" / "study.toml"
    study, truth = load_study(path), truth_of(path)
    results = run_study(study.changed(model=study.model.changed(assume="exact")))
    assert_true(results, truth)
    assert list(results.ranking.values) == ["Clear", "Blue-white", "Černá matná"]
    # As it is, the study does not say that its rig is ideal.
    for name, found in run_study(logs_only(study)).ranking.values.items():
        assert abs(found.value - truth["specimens"][name]["film_resistance"]) < found.uncertainty


def test_the_camera_alone_gives_the_surface_loss_and_a_map(example, example_results):
    run, truth = example_results.runs[0], truth_of(example)
    assert run.camera.face == pytest.approx((140, 118, 96), abs=1)
    loss = run.fits["profile"].parameters["surface_loss"]
    assert loss.value == pytest.approx(truth["surface_loss"], rel=0.05)
    diffusivity = truth["conductivity"] / truth["specific_heat"] / truth["density"]
    assert np.nanmedian(run.diffusivity()[100:136, 122:158]) == pytest.approx(diffusivity, rel=0.04)
    assert np.isnan(run.diffusivity()[5, 5])


def test_tolerances_reach_a_film_through_the_reference_too(example):
    # A rig that rises 1 % more has 1 % more resistance and 1 % less heat capacity everywhere, so
    # those two effects differ by 1 %. The heater's area acts as the gain does.
    # The distance does the same to the reference as to the film's runs, and so nearly cancels.
    study = logs_only(load_study(example))
    tolerances = {"calibration": 0.01, "radius": 0.01 * 0.015, "distance": 3e-5}
    tolerances["film_heat_capacity"] = 0.01 * study.specimen[1].film.heat_capacity
    results = run_study(study.changed(model=study.model.changed(tolerances=tolerances)))
    film = results.specimens[1].film
    shares = {source: size * 3**0.5 / film.resistance.value for source, size in film.budget}
    gain = shares["contact calibration"]
    assert shares["film_heat_capacity"] - gain == pytest.approx(0.01, rel=0.02)
    assert shares["power"] == pytest.approx(2 * gain, rel=0.02)
    block = dict(results.specimens[0].budgets["contact"]["conductivity"])
    assert block["distance"] * 3**0.5 / 0.193 > 2e-3 > 10 * shares["distance"]


def test_a_films_heat_capacity_is_fitted_where_it_is_not_given(example):
    study = logs_only(load_study(example))
    bare, *_, gel = study.specimen
    unknown = gel.changed(film=gel.film.changed(heat_capacity=None))
    specimen = run_study(study.changed(specimen=[bare, unknown])).specimens[1]
    true = truth_of(example)["specimens"][gel.name]["film_resistance"]
    for found, expected in (
        (specimen.film.resistance, true),
        (specimen.runs[0].film_fits["contact"].parameters["film_heat_capacity"], 1.5e6),
    ):
        assert abs(found.value - expected) < 3 * found.uncertainty < np.inf
    # The two make up for each other, so freeing one must cost the other.
    given = run_study(study.changed(specimen=[bare, gel])).specimens[1]
    scatter = [dict(each.film.budget)[SCATTER] for each in (given, specimen)]
    assert scatter[1] > 2 * scatter[0]


def test_changing_only_the_model_reads_no_frame_again(example, example_results, monkeypatch):
    monkeypatch.setattr(camera_stage, "open_sequence", lambda *_: pytest.fail("read the frames"))
    study = load_study(example).changed(panel=None)
    model = study.model.changed(values=study.model.values | {"density": 2 * 1182.0})
    results = run_study(study.changed(model=model), Cache())
    before, after = (r.specimens[0].apparent["camera"] for r in (example_results, results))
    assert after["specific_heat"].value == pytest.approx(before["specific_heat"].value / 2, 1e-3)


def test_a_changed_frame_is_read_again(example, tmp_path):
    study = load_study(shutil.copytree(example.parent, tmp_path / "copy"))
    camera, cache = study.setup(0, 0).camera, Cache()
    before = camera_stage.read_camera(camera, cache)
    shutil.copy(camera.path / "IR020.jpg", camera.path / "IR002.jpg")
    assert camera_stage.read_camera(camera, cache).origin.sha256 != before.origin.sha256


def test_an_unreadable_run_is_named_and_the_rest_go_on(example, tmp_path):
    def lose_one(run, place):
        return run.changed(contact={"path": tmp_path / "gone.csv"}) if place == (1, 0) else run

    results = run_study(with_runs(logs_only(load_study(example)), lose_one))
    (error,) = results.errors
    assert "Clear EVA, Run 1" in error
    assert "gone.csv" in error
    assert len(results.ranking.values) == 3


def test_a_spike_in_the_log_and_a_varying_heater_do_not_sway_the_fit(example, tmp_path):
    study = logs_only(load_study(example)).changed(contact={"heater": {"power": "P"}})
    time = np.arange(600.0)
    heater = Series(time, 1.0 * (abs(time - 60) < 10) + 0.4 * (abs(time - 200) < 30))
    rig = {**study.model.values, "conductivity": 0.3, "specific_heat": 1100, "surface_loss": 6}
    values = rig | {"power": 1 / (np.pi * 0.015**2), "duration": 1}
    rise = simulate(find_model("pulse.stack"), time, values, {"heater": heater}).outputs["rise"]
    logged = 21 + rise.values + 30 * (time == 300) + np.random.default_rng(0).normal(0, 2e-3, 600)
    table = np.column_stack([time, heater.values, logged])
    header = "t (s),P (W),T (degC)"
    np.savetxt(tmp_path / "log.csv", table, "%.4f", ",", header=header, comments="")
    only_run = {"name": "Bare PMMA", "run": [{"contact": {"path": tmp_path / "log.csv"}}]}
    results = run_study(study.changed(specimen=[only_run]))
    assert results.specimens[0].apparent["contact"]["conductivity"].value == pytest.approx(
        0.3, 0.005
    )
    assert any("first at 300 s" in warning for warning in results.warnings)


def test_an_odd_run_is_pointed_out_and_counts_until_it_is_excluded(example):
    study = logs_only(load_study(example))
    clear, white = study.specimen[1:3]
    true = truth_of(example)["specimens"][clear.name]["film_resistance"]

    def with_stranger(exclude):
        runs = [*clear.run, white.run[0].changed(exclude=exclude)]
        specimens = [study.specimen[0], clear.changed(run=runs), *study.specimen[2:]]
        return run_study(study.changed(specimen=specimens))

    counted, excluded = with_stranger(False), with_stranger(True)
    (odd,) = (warning for warning in counted.warnings if warning.code == "odd_run")
    assert "Clear EVA, Run 3" in odd
    assert "contact" in counted.specimens[1].runs[2].film_fits
    assert not excluded.specimens[1].runs[2].film_fits
    assert any("Run 3: Excluded" in warning for warning in excluded.warnings)
    assert excluded.specimens[1].film.resistance.value == pytest.approx(true, rel=0.03)


def test_cameras_alone_find_the_start_and_the_films(example, example_results):
    truth = truth_of(example)
    fluxes = [[run["flux"] for run in each["runs"]] for each in truth["specimens"].values()]
    duration = example_results.runs[0].contact.heater.duration

    def without_log(run, place):
        values = {"power": fluxes[place[0]][place[1]], "duration": duration}
        return run.changed(contact=None, model={"values": values})

    results = run_study(with_runs(load_study(example), without_log).changed(contact=None))
    assert not results.errors
    found = results.specimens[0].apparent["camera"]["conductivity"]
    assert found.value == pytest.approx(truth["conductivity"], abs=2 * found.uncertainty)
    assert results.specimens[3].film.sensor == "camera"


def test_a_camera_that_lacks_its_log_still_gives_its_curve(example, example_results):
    study = with_runs(
        load_study(example),
        lambda run, place: run.changed(contact=None) if place == (0, 0) else run,
    )
    results = run_study(study)
    assert not results.errors
    assert len(results.runs[0].camera_series().time) == 36
    assert "power" in results.runs[0].warnings[0]


def test_a_typed_offset_and_further_pairs_are_used(example):
    study = load_study(example)
    regions = [*study.camera.regions, {"name": "rim", "circle": [220, 118, 6]}]
    run = study.specimen[0].run[0]
    run = run.changed(
        camera=run.camera.changed(offset=20.0, regions=regions),
        contact=run.contact.changed(pairs={"rim": "Thermocouple"}),
    )
    alone = study.changed(specimen=[study.specimen[0].changed(run=[run])], panel=None, model=None)
    (result,) = run_study(alone).runs
    assert result.camera_series().time[0] == 20.0
    centre, rim = result.agreements
    assert (centre.region, rim.region) == ("centre", "rim")
    assert rim.bias.value < centre.bias.value


def test_a_model_with_no_film_ranks_by_the_relative_method(example):
    study = logs_only(load_study(example))
    values = {name: study.model.values[name] for name in ("distance", "density", "radius")}
    model = {"name": "pulse.plane", "values": values}
    results = run_study(study.changed(model=model))
    assert not results.errors
    assert results.ranking.quantity == "conductivity"
    assert list(results.ranking.values)[-1] == "Silicone gel"
    assert any("No film resistance" in each for each in results.warnings)


def test_cancel_stops_the_study(example):
    progress = Progress(lambda *_: progress.cancel())
    with pytest.raises(Cancelled):
        run_study(load_study(example), progress=progress)


def test_the_example_overwrites_nothing(example):
    with pytest.raises(InputError, match="already holds"):
        write_example(example.parent, Campaign(repeats=1, frames=10))
