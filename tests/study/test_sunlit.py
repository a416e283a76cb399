"""A film's optics on the sunlit cell, and on a simulated lit panel."""

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

from thermovision.pipeline.cell import cell_effect
from thermovision.pipeline.estimates import Estimate, error
from thermovision.pipeline.results import run_study
from thermovision.study.cell import Cell
from thermovision.study.document import Film, Study

EMISSIVITIES = {"A": 0.97, "B": 0.85}
LIT = {"A": 50.0, "B": 51.5}


@pytest.mark.parametrize(("absorptance", "emissivity"), [(0.91, 0.9), (0.9, 0.85), (0.8, 0.5)])
def test_the_cell_obeys_its_heat_balance(absorptance, emissivity):
    def surplus(cell, absorptance, emissivity):
        radiated = (emissivity - 0.9) * 5.670e-8 * ((cell + 273.15) ** 4 - 298.15**4)
        converted = 180 * (1 - 0.0044 * (cell - 25))
        return 1000 * absorptance - converted - 2 * (15 * (cell - 25) + radiated)

    film = Film(thickness=4e-4, absorptance=absorptance, emissivity=emissivity)
    none = Estimate(1e-12 * error("none"), "m²·K/W")
    found = cell_effect(Cell(), none, film).temperature
    true, darker, duller = (
        brentq(surplus, 25, 100, (absorptance + more, emissivity - less))
        for more, less in ((0, 0), (0.01, 0), (0, 0.02))
    )
    assert found.value == pytest.approx(true, abs=0.005)
    half_width = np.hypot(darker - true, duller - true)
    assert found.uncertainty == pytest.approx(half_width / np.sqrt(3), rel=0.01)
    assert cell_effect(Cell(), none, film, exact=True).temperature.uncertainty < 1e-6


def radiance(celsius):
    return quad(lambda um: um**-5 / np.expm1(14388 / um / (celsius + 273.15)), 8, 14)[0]


def picture(path, temperatures):
    """What a camera of 8 to 14 µm, set to an emissivity of 0.95, shows in a room at 20 °C."""

    def reading(film):
        signal = EMISSIVITIES[film] * (radiance(temperatures[film]) - radiance(20))
        return brentq(lambda shown: 0.95 * (radiance(shown) - radiance(20)) - signal, 0, 100)

    row = np.repeat([reading(film) for film in "ABAB"], 10)
    np.save(path, row + np.random.default_rng(0).normal(0, 0.03, (10, 40)))
    return path


@pytest.fixture
def panel(tmp_path):
    regions = [
        {"name": str(n), "rect": (10 * n, 0, 10, 10), "film": film} for n, film in enumerate("ABAB")
    ]
    return {"path": picture(tmp_path / "lit.npy", LIT), "regions": regions}


def test_a_panel_without_emissivities_warns_and_claims_no_difference(panel):
    results = run_study(Study(panel=panel))
    assert list(results.panel.films) == ["B", "A"]  # the wrong way round
    assert not results.panel.ranking.pairs[0].significant
    assert "no_emissivity" in {each.code for each in results.warnings}


@pytest.mark.parametrize("source", ["panel", "specimens", "unlit"])
def test_emissivities_give_the_true_temperatures(panel, tmp_path, source):
    unlit = {"path": picture(tmp_path / "unlit.npy", {"A": 45, "B": 45}), "temperature": 45}
    specimens = [
        {"name": name, "film": {"thickness": 4e-4, "emissivity": value}}
        for name, value in EMISSIVITIES.items()
    ]
    study = {
        "panel": Study(panel=panel | {"emissivities": EMISSIVITIES}),
        "specimens": Study(panel=panel, specimen=specimens),
        "unlit": Study(panel=panel | {"unlit": unlit}),
    }[source]
    found = run_study(study).panel
    assert "no_emissivity" not in {getattr(each, "code", "") for each in found.warnings}
    for name, film in found.films.items():
        assert film.temperature.value == pytest.approx(LIT[name], abs=0.05)
        assert film.emissivity == pytest.approx(EMISSIVITIES[name], abs=0.002)
    assert found.ranking.pair("A", "B").better == "A"


def test_an_unlit_panel_at_room_temperature_is_refused(panel):
    unlit = {"path": panel["path"], "temperature": 22}
    assert "10 K or more" in run_study(Study(panel=panel | {"unlit": unlit})).errors[0]
