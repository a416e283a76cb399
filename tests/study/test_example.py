"""The simulator against closed forms, and the examples that it writes."""

import json

import numpy as np
import pytest

from thermovision.pipeline.results import run_file
from thermovision.study.example import EXAMPLES, Campaign
from thermovision.study.example.faults import usual
from thermovision.study.example.finite_volumes import Cylinder, Joint, Plane, Slab
from thermovision.study.example.rig import simulate_campaign

PMMA = Slab(0.015, 0.2, 1.7e6)
STEP = np.array([0.0]), np.array([1.0])


def test_a_heater_between_thick_blocks_rises_as_the_root_of_time():
    rig = Cylinder([PMMA, Plane("heater"), PMMA], "heater", 0.015, 0.0)
    time = np.array([1.0, 10.0, 100.0])
    exact = np.sqrt(time / np.pi / (PMMA.conductivity * PMMA.heat_capacity))
    assert rig.mean(rig.heated("heater", time, *STEP)) == pytest.approx(exact, rel=2e-3)


def test_joints_and_layers_add_up_in_the_steady_state():
    rig = Cylinder([PMMA, Joint(4e-3), Plane("heater")], "heater", 0.015, 0.0)
    assert rig.heated("heater", np.array([1e6]), *STEP) == pytest.approx(0.015 / 0.2 + 4e-3, 1e-4)


def test_a_copper_disc_follows_the_air_as_a_lumped_body():
    rig = Cylinder([Slab(2e-3, 400, 3.4e6), Plane("top")], "top", 0.01, 10.0, thermostat=False)
    lag, time = 3.4e6 / 10 / (2 / 2e-3 + 2 / 0.01), np.linspace(0, 900, 7)
    drifting = rig.mean(rig.in_drifting_air("top", time, 1e-3))
    assert drifting == pytest.approx(1e-3 * (time - lag), abs=1e-3)
    turn = 2 * np.pi / 900
    swing = np.sin(turn * time - np.arctan(turn * lag)) / np.hypot(1, turn * lag)
    assert rig.mean(rig.in_swinging_air("top", time, 900, 1.0)) == pytest.approx(swing, abs=1e-3)


@pytest.mark.parametrize("remounted", [False, True])
def test_a_lagging_sensor_keeps_its_lag_until_it_is_remounted(remounted):
    campaign = Campaign(films={}, faults=usual("sensor_lag"), remounted=remounted, contact_noise=0)
    (specimen,) = simulate_campaign(campaign, np.random.default_rng(0))
    assert len({run.truth["lag"] for run in specimen.runs}) == (3 if remounted else 1)
    run = specimen.runs[0]
    sensed = run.thermocouple + run.truth["lag"] * np.gradient(run.thermocouple)
    assert sensed == pytest.approx(run.face[:, 0], abs=1e-3)


def test_the_flash_example_gives_its_own_diffusivity(tmp_path):
    results = run_file(EXAMPLES["curve"](tmp_path))
    true = json.loads((tmp_path / "truth.json").read_bytes())["diffusivity"]
    found = results.specimens[0].apparent["contact"]["diffusivity"]
    assert found.value == pytest.approx(true, rel=0.01)


@pytest.mark.parametrize("job", ["recording", "collector"])
def test_the_other_examples_run_and_say_that_they_are_simulated(run, tmp_path, job):
    assert run("example", tmp_path, "--job", job).exit_code == 0
    results = run_file(tmp_path / "study.toml")
    assert not results.errors
    assert "simulated" in results.study.title
