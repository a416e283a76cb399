import numpy as np
import pytest

from tests.gui.driving import choose, fill_in, pick_from_menu
from thermovision.gui.steps.study.details import DetailsPage
from thermovision.study.document import Study
from thermovision.study.storage import parse_study, study_text


@pytest.fixture
def panel(bench):
    own = {"model": {"tolerances": {"film_heat_capacity": 5.0}}}
    specimens = [
        {"name": "Bare", "run": [{}]},
        {"name": "EVA", "film": {"thickness": 4e-4}, "run": [{}, own]},
    ]
    return bench.show(DetailsPage, Study.parse({"reference": "Bare", "specimen": specimens}))


def tolerances(bench, name):
    return [setup.model.tolerances.get(name) for setup in bench.session.study.setups()]


@pytest.mark.parametrize(("text", "stored"), [("0,1", 1e5), ("50 kJ/(m3 K)", 5e4), ("5%", "5 %")])
def test_a_films_tolerance_is_in_the_unit_of_its_value(bench, panel, tmp_path, text, stored):
    fill_in(panel, "Volumetric heat capacity: EVA", "2")
    fill_in(panel, "Tolerance of heat capacity: EVA", text)
    study = bench.session.study
    assert study.specimen[1].film.heat_capacity == 2e6
    assert tolerances(bench, "film_heat_capacity") == [None, stored, stored]
    assert parse_study(study_text(study, tmp_path), tmp_path / "study.toml") == study


def test_a_handbook_value_comes_with_a_tolerance_and_ties_no_films_together(bench, panel):
    pick_from_menu(panel, "Handbook value: EVA", "PMMA")
    film = bench.session.study.specimen[1].film
    assert (film.heat_capacity, film.material) == (1180 * 1500, None)
    assert panel.specimens.rows[1]["tolerances.film_heat_capacity"].text() == "20 %"


def test_mountings_materials_and_optics_reach_the_study(bench, panel):
    fill_in(panel, "Mounting", "2")
    panel.more_fold.toggle()
    for name, text in (
        ("Shared material", "EVA"),
        ("Solar absorptance", "0,9"),
        ("Emissivity", "0.85"),
    ):
        fill_in(panel, f"{name}: EVA", text)
    bare, coated = bench.session.study.specimen
    assert bare.run[0].mounting == 2
    assert (coated.film.material, coated.film.absorptance, coated.film.emissivity) == (
        "EVA",
        0.9,
        0.85,
    )


def test_an_exported_table_serves_as_the_camera(bench, tmp_path):
    rows = "".join(f"{t},{20 + t},{30 + t}\n" for t in range(20))
    (tmp_path / "curve.csv").write_text("Time (s),Spot (°C),Box (°C)\n" + rows, encoding="utf-8")
    panel = bench.run(DetailsPage, camera={"path": tmp_path / "curve.csv"})
    assert bench.session.checklist.needs[0, 0][0].setting == "camera.channel"
    choose(panel, "Exported column", "Box")
    bench.settle()
    assert bench.session.run.camera_series().values == pytest.approx(30 + np.arange(20))
    assert bench.session.checklist.needs == {(0, 0): ()}
