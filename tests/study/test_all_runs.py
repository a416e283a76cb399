"""The fit of all runs. Expected values are the truth of a finite-volume rig, or dense algebra."""

import json
from dataclasses import replace

import numpy as np
import pytest

import thermovision
from thermovision.pipeline import films
from thermovision.pipeline.cache import Cache
from thermovision.pipeline.joint.gaussian import Block, Cause, LinearSystem, Unknown
from thermovision.pipeline.planning import Conditions, plan
from thermovision.pipeline.results import run_study
from thermovision.study.document import Film, Study
from thermovision.study.example import Campaign, write_example
from thermovision.study.example.faults import NOISY, QUIET, without
from thermovision.study.storage import load_study

CLEAR = Film(thickness=4e-4, heat_capacity=1.9e6), 0.34
BLACK = Film(thickness=5e-4, heat_capacity=2e6), 0.14
# One campaign cannot test a 95 % interval against the widest errors: benchmarks/campaigns.py does.
LEFT_OUT = "film_thickness", "film_capacity", "droop"
RIG = Campaign(
    films={"Clear": CLEAR, "Twin": CLEAR, "Black": BLACK},
    faults=without(QUIET, LEFT_OUT),
    repeats=2,
    frames=117,
    pulse=(50, 28),
)


def simulated(folder, **changes):
    path = write_example(folder, replace(RIG, **changes), frames=None)
    truth = json.loads(path.with_name("truth.json").read_text(encoding="utf-8"))["specimens"]
    return load_study(path), {name: each["film_resistance"] for name, each in truth.items()}


def assert_covered(results, truth):
    for name, found in results.ranking.values.items():
        assert abs(found.value - truth[name]) < 2 * found.uncertainty


def codes(results):
    return {warning.code for warning in results.warnings}


@pytest.fixture(scope="module")
def quiet(tmp_path_factory):
    study, truth = simulated(tmp_path_factory.mktemp("quiet"))
    return study, truth, run_study(study)


def random_blocks(random, spread):
    """Twenty blocks, with two unknowns in common and three of their own; and the same, dense."""
    common = [Unknown(Cause("common", "rig"), "", term) for term in range(2)]
    own = Cause("own", "run", latitude=10.0)
    blocks, design, data = [], np.zeros((200, 62)), np.zeros(200)
    for index in range(20):
        rows = slice(10 * index, 10 * index + 10)
        columns = random.normal(size=(5, 10))
        data[rows] = [1, -1, *random.normal(0, spread, 3)] @ columns + random.normal(0, 0.1, 10)
        design[rows, [0, 1, *range(2 + 3 * index, 5 + 3 * index)]] = columns.T
        unknowns = [*common, *(Unknown(own, str(index), term) for term in range(3))]
        blocks.append(Block.of(dict(zip(unknowns, columns, strict=True)), data[rows], 0.1))
    return LinearSystem(blocks), common, own, design, data


def test_eliminating_by_blocks_agrees_with_dense_algebra():
    system, common, own, design, data = random_blocks(np.random.default_rng(0), 0.3)

    def dense(scale):
        prior = np.diag([1.0, 1.0, *[scale**2] * 60])
        of_data = design @ prior @ design.T + 0.01 * np.eye(200)
        gain = prior @ design.T @ np.linalg.inv(of_data)
        evidence = -(data @ np.linalg.solve(of_data, data) + np.linalg.slogdet(of_data)[1]) / 2
        return gain, prior - gain @ design @ prior, evidence - (np.log(scale) / 10) ** 2 / 2

    (gain, covariance, evidence), found = dense(0.5), system.solve({own: 0.5})
    slopes = [{unknown: 1.0} for unknown in common]
    by_cause, noise = found.errors(slopes)
    assert list(found.mean.values()) == pytest.approx(gain @ data)
    assert found.covariance(slopes) == pytest.approx(covariance[:2, :2])
    assert noise == pytest.approx(0.01 * gain[:2] @ gain[:2].T)
    assert noise + sum(by_cause.values()) == pytest.approx(covariance[:2, :2])
    gained = found.evidence() - system.solve({own: 0.1}).evidence()
    assert gained == pytest.approx(evidence - dense(0.1)[2])


@pytest.mark.parametrize("spread", [0.1, 5.0])
def test_the_data_give_the_size_of_a_cause(spread):
    system, _, own, _, _ = random_blocks(np.random.default_rng(1), spread)
    assert system.learn({}, rounds=30).scales[own] == pytest.approx(spread, rel=0.25)


def test_a_quiet_rig_gives_intervals_that_hold(quiet):
    _, truth, results = quiet
    assert_covered(results, truth)
    assert not results.ranking.pair("Clear", "Twin").significant
    assert results.ranking.pair("Clear", "Black").significant
    assert "one_mounting" in codes(results)
    assert not codes(results) & {"air_swing", "air_drift", "hum", "warm_start", "odd_run"}
    assert sum(each.share for each in results.assessment.assumptions) == pytest.approx(1)


def test_a_noisy_rigs_faults_are_named(tmp_path):
    study, truth = simulated(tmp_path, faults=without(NOISY, [*LEFT_OUT, "air_drift"]), repeats=3)
    results = run_study(study)
    assert_covered(results, truth)
    assert {"air_swing", "hum", "warm_start"} <= codes(results)


def test_the_heaters_temperature_narrows_the_interval_as_forecast(quiet, tmp_path):
    before = quiet[2].assessment
    study, truth = simulated(tmp_path, heater_temperature=True)
    results = run_study(study)
    assert_covered(results, truth)
    assert "wild_points" not in codes(results)
    assert before.steps[0].code == "heater_temperature"
    assert results.assessment.interval == pytest.approx(before.steps[0].interval, rel=0.35)
    assert results.assessment.interval < 0.7 * before.interval


def test_a_plan_foresees_the_interval(quiet):
    study, _, results = quiet
    foreseen = plan(study, Conditions(noise=0.003, rise=3.0, air="closed"))
    planned = study.specimen[1].film.thickness / 0.25  # the resistance that a plan assumes
    found = 2 * results.ranking.values["Clear"].uncertainty
    assert foreseen.interval * planned == pytest.approx(found, rel=0.25)


def test_several_thicknesses_part_a_film_from_its_joints(tmp_path):
    sheets = {f"{mm} mm": (CLEAR[0].changed(thickness=mm / 1e3), 0.3) for mm in (0.2, 1.6)}
    study, truth = simulated(tmp_path, films=sheets, faults={"joints": 4e-4})
    bare, *filmed = study.specimen
    named = [each.changed(film=each.film.changed(material="EVA")) for each in filmed]
    apart, together = (
        run_study(study.changed(specimen=[bare, *each])).ranking.values["0.2 mm"]
        for each in (filmed, named)
    )
    assert together.value == pytest.approx(truth["0.2 mm"], rel=0.2)
    assert abs(apart.value - truth["0.2 mm"]) > 2 * abs(together.value - truth["0.2 mm"])


def test_stated_tolerances_replace_typical_ones(quiet):
    study, _, results = quiet
    tolerances = {"film_heat_capacity": "3 %", "film_thickness": "5 µm", "distance": 0}
    stated = run_study(study.changed(model=study.model.changed(tolerances=tolerances))).assessment
    found = {each.name: each for each in stated.assumptions}
    assert found["film_heat_capacity"].source == "stated"
    assert found["film_heat_capacity"].size.endswith("± 3 %")
    assert "distance" not in found
    assert found["sensor_lag"].source == "typical"
    assert stated.interval < results.assessment.interval


def test_a_film_in_the_wrong_unit_is_named_and_spoils_no_other(quiet):
    study, truth, _ = quiet
    *sound, black = study.specimen
    wrong = black.changed(film=black.film.changed(thickness=0.5))
    results = run_study(study.changed(specimen=[*sound, wrong]))
    assert any(each.setting == "film.thickness" and "0.5 mm" in each for each in results.warnings)
    assert set(results.ranking.values) == {"Clear", "Twin"}
    assert_covered(results, truth)


def test_a_tolerance_in_the_wrong_unit_is_named(quiet):
    study = quiet[0].changed(model=quiet[0].model.changed(tolerances={"distance": 0.05}))
    results = run_study(study.changed(specimen=study.specimen[:1]))
    (warning,) = (each for each in results.warnings if each.code == "implausible_value")
    assert warning.setting == "model.tolerances.distance"
    assert '"0.05 mm"' in warning


def test_an_unchanged_study_is_not_fitted_again(quiet, monkeypatch):
    study, _, results = quiet
    monkeypatch.setattr(films, "fit_together", lambda *_: pytest.fail("fitted again"))
    again = run_study(study, Cache())
    assert again.ranking == results.ranking
    assert again.assessment == results.assessment


def test_a_small_specimen_has_room_for_its_sensor():
    values = {"radius": 0.002, "distance": 0.001, "backing": 0.002}
    small = Study.parse({"model": {"values": values}})
    assert 0 < plan(small, Conditions(length=60, interval=0.1, runs=1)).interval < np.inf


def test_plan_from_the_command_line(run):
    open_air, boxed = (
        json.loads(run("plan", "--runs", 2, "--set", "distance=6 mm", "--json", *more).stdout)
        for more in ([], ["--air", "closed", "--heater-temperature"])
    )
    assert (
        boxed["quantities"]["interval"]["value"] < open_air["quantities"]["interval"]["value"] / 2
    )
    assert run("plan", "--set", "distanse=1").exit_code == 2
    with pytest.raises(thermovision.InputError, match="rows"):
        thermovision.plan(length=5)


@pytest.mark.parametrize(("spread", "expected"), [(0.0, 0.2), (1.5, 1.0)])
def test_a_cause_that_the_data_cannot_see_follows_its_leader(spread, expected):
    leader = Cause("loss", "run", latitude=1.5)
    unseen = Cause("loss", "specimen", latitude=0.5, leader=leader)
    blocks = [
        Block.of(
            {Unknown(leader, str(run)): np.ones(9), Unknown(unseen, "A"): np.zeros(9)},
            np.full(9, spread * (-1) ** run),
            noise=0.01,
        )
        for run in range(12)
    ]
    scales = LinearSystem(blocks).learn({}, rounds=30).scales
    assert scales[unseen] == pytest.approx(expected, rel=0.15)
