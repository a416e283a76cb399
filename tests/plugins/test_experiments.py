"""Real experiments from other labs, each from its files as they are, by a study file alone.

The expected values are their owners' results and handbook values: see docs/validation.md.
"""

import shutil
from pathlib import Path

import pytest

from thermovision.pipeline.results import run_file, run_study
from thermovision.report.field import field_section
from thermovision.study.storage import load_study


@pytest.fixture
def study(samples, tmp_path):
    """The study of this name, beside copies of a sample's workbooks."""

    def copied(name, sample):
        for file in (samples / "experiments" / sample).glob("*.xlsx"):
            shutil.copyfile(file, tmp_path / file.name)
        return Path(shutil.copy(Path(__file__).parent / "experiments" / name, tmp_path))

    return copied


def conductivity(results):
    assert not results.errors
    return results.specimens[0].apparent["contact"]["conductivity"]


def codes(results):
    return [each.code for each in results.warnings]


def test_the_pouch_cell_gives_its_owners_values_from_the_whole_picture(samples):
    results = run_file(samples / "experiments/pouch-cell/study.toml")
    found, fit = results.specimens[0].apparent["camera"], results.runs[0].fits["camera"]
    assert found["in_plane_conductivity"].value == pytest.approx(25.8, rel=0.1)
    assert found["back_loss"].value == pytest.approx(17, rel=0.15)
    assert abs(found["conductivity"].value - 0.485) < 2 * found["conductivity"].uncertainty
    assert fit.field.rms < 0.15
    hanging = results.warnings[0]
    assert (hanging.code, hanging.severity) == ("hangs_on_value", "serious")
    assert hanging.setting == "model.tolerances.contact_resistance"
    assert fit.budgets["conductivity"][0][0] == "contact_resistance"
    assert field_section(results).blocks


def test_steel_sheets_read_their_handbook_conductivity_in_every_run(study):
    results = run_file(study("steel.toml", "hot-disk-slabs"))
    assert 14 < conductivity(results).value < 16
    assert all(14 < run.main_fit.values["conductivity"] < 16 for run in results.runs)
    assert "sensor_and_backing" not in codes(results)


def test_steel_sheets_taken_for_a_thick_sample_get_a_serious_warning(study):
    path = study("steel.toml", "hot-disk-slabs")
    path.write_text(path.read_text("utf-8").replace('thickness = "287 µm", ', ""), "utf-8")
    results = run_file(path)
    assert conductivity(results).value < 14 / 5
    assert ("misfit", "serious") in [(each.code, each.severity) for each in results.warnings]


def test_glass_sheets_warn_of_the_sensor_and_the_backing(study):
    path = study("glass.toml", "hot-disk-slabs")
    results = run_file(path)
    found = conductivity(results)
    assert codes(results)[0] == "sensor_and_backing"
    assert abs(found.value - 1.1) < 2 * found.uncertainty

    plain = load_study(path)
    usual = {"heater_capacity": 130, "backing_conductivity": 0.033, "backing_heat_capacity": 4e4}
    results = run_study(plain.changed(model=plain.model.changed(values=plain.model.values | usual)))
    assert "sensor_and_backing" not in codes(results)
    assert abs(conductivity(results).value - 1.1) < abs(found.value - 1.1) / 2


def test_the_batterys_five_logs_give_the_owners_conductivity(study):
    results = run_file(study("battery.toml", "battery-steady"))
    assert len([run for run in results.runs if run.main_fit]) == 5
    assert conductivity(results).value == pytest.approx(1.57, rel=0.03)
    assert "serious" not in [each.severity for each in results.warnings]
