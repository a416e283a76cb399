"""A real collector field, from its logger's file to its coefficients, by a study file alone."""

import shutil
from pathlib import Path

import numpy as np
import pytest

import thermovision as tv
from thermovision.pipeline.cache import Cache
from thermovision.pipeline.runs import evaluate_run
from thermovision.study.storage import load_study

AREA = 515.66  # m²


@pytest.fixture
def setup(samples, tmp_path):
    for file in (samples / "experiments/graz-field").glob("*.csv"):
        shutil.copyfile(file, tmp_path / file.name)
    return load_study(Path(shutil.copy(Path(__file__).with_name("graz.toml"), tmp_path))).setup(
        0, 0
    )


def test_a_month_in_graz_gives_the_certificates_coefficients(setup):
    run = evaluate_run(setup, Cache(disk=False))
    found = run.main_fit.parameters
    assert not run.errors
    assert found["eta0"].value == pytest.approx(0.745, abs=0.03)
    assert found["a1"].value == pytest.approx(2.067, abs=0.4)
    assert abs(found["eta0"].value - 0.745) < 2 * found["eta0"].uncertainty
    assert found["a5"].value == pytest.approx(7313, rel=0.15)
    assert run.main_fit.curves[0].rms / AREA < 12


def simulated(**inputs):
    time = np.arange(100) * 1800.0
    steady = {"irradiance": 800, "air_temperature": 20, "inlet_temperature": 20, "flow": 100}
    series = {name: tv.Series(time, each + 0 * time) for name, each in (steady | inputs).items()}
    values = {"gross_area": 1000, "eta0": 0.75, "a1": 0, "a5": 8000}
    return tv.simulate("collector.iso9806", time, values, inputs=series)["heat"].values


def test_means_lose_the_heat_that_their_rate_of_warming_stores():
    assert simulated(temperature_rate=0.005) == pytest.approx(1000 * (600 - 40))


def test_one_impossible_reading_is_left_out_and_many_are_refused():
    with pytest.warns(tv.DataWarning, match="left out: 1 of 100"):
        assert simulated(diffuse=-99.0 * (np.arange(100) == 7)) == pytest.approx(600e3)
    with pytest.raises(tv.InputError, match="cannot be 293"):
        simulated(air_temperature=293)


def test_oblique_sun_with_no_modifier_is_warned_of():
    with pytest.warns(tv.DataWarning, match="b0 is 0"):
        simulated(incidence=50)
