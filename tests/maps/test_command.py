"""`thermovision map`, and maps in a study, on real recordings and on the simulated bubble."""

import json

import numpy as np
import pytest
import tifffile

import thermovision
from thermovision.maps.mapping import contrast_to_noise, map_methods
from thermovision.measure.regions import parse_region
from thermovision.study.example.laminate import BUBBLE, write_recording_example

REGIONS = "bubble=circle:{},{},5".format(*BUBBLE), "sound=rect:10,10,50,76"


@pytest.fixture(scope="module")
def laminate(tmp_path_factory):
    return write_recording_example(tmp_path_factory.mktemp("laminate")).with_name("laminate.npy")


def best_frame(sequence, regions):
    return np.nanmax([contrast_to_noise(frame, *regions) for frame in sequence])


@pytest.mark.parametrize("method", ["phase", "tsr", "pca"])
def test_a_bubble_shows_under_uneven_heating_and_emissivity(laminate, method):
    sequence, regions = (
        thermovision.open_sequence(laminate, interval=0.1),
        map(parse_region, REGIONS),
    )
    regions = list(regions)
    first, *_ = thermovision.map_sequence(sequence, method).maps.values()
    assert best_frame(sequence, regions) < 3
    assert contrast_to_noise(first.image, *regions) > 20


def test_the_command_writes_numbers_and_figures(run, laminate, tmp_path):
    files = [tmp_path / f"map.{kind}" for kind in ("npz", "tif", "png", "svg", "pdf")]
    flags = [word for file in files for word in ("-o", file)]
    flags += [word for region in REGIONS for word in ("--region", region)]
    values = "--set", "diffusivity=0.16 mm2/s", "--interval", 0.1, "--json"
    done = run("map", laminate, "thickness", *values, *flags)
    assert done.exit_code == 0
    with np.load(files[0]) as arrays:
        assert list(arrays) == ["thickness", "thickness_uncertainty"]
        assert arrays["thickness"][BUBBLE[1], BUBBLE[0]] == pytest.approx(4.5e-4, rel=0.15)
        np.testing.assert_array_equal(tifffile.imread(files[1]), list(arrays.values()))
    assert all(file.stat().st_size > 1000 for file in files)
    assert json.loads(done.stdout)["values"]["heating"] == "flash"


def test_a_wrong_output_is_refused_and_the_methods_are_listed(run, laminate, tmp_path):
    done = run("map", laminate, "phase", "--interval", 0.1, "-o", tmp_path / "map.doc")
    assert (done.exit_code, ".npz" in done.stderr) == (2, True)
    assert "lock_in: Lock-in" in run("map", "--methods").stdout


def test_a_method_in_the_plugin_folder_reaches_the_study_and_its_report(
    laminate, tmp_path, monkeypatch
):
    monkeypatch.setenv("THERMOVISION_HOME", str(tmp_path))
    (tmp_path / "plugins").mkdir()
    (tmp_path / "plugins" / "level.py").write_text(
        "from thermovision import Map, MapMethod, MapResult\n"
        "def level(histories):\n"
        "    mean = histories.fit(histories.time[:, None] ** 0).coefficients[0]\n"
        "    return MapResult({'mean': Map('Mean', '°C', mean)})\n"
        "MAPS = [MapMethod('level', 'Mean level', 'The mean in time.', level)]\n",
        encoding="utf-8",
    )
    (study := tmp_path / "study.toml").write_text(
        f"[[specimen]]\nname = 'A'\n[[specimen.run]]\n[specimen.run.camera]\npath = '{laminate}'\n"
        "interval = 0.1\nregions = [{name = 'spot', point = [5, 7]}]\n"
        "maps = [{method = 'level'}, {method = 'thickness'}]\n"
    )
    map_methods.cache_clear()
    try:
        with pytest.warns(thermovision.DataWarning, match="No value is given for diffusivity"):
            report = thermovision.run_study(study)
    finally:
        map_methods.cache_clear()
    (found,) = report.to_json()["specimens"][0]["runs"][0]["maps"]
    mean = np.load(laminate)[:, 7, 5].mean()
    assert found["tables"][0]["rows"][0][2] == pytest.approx(mean, abs=0.06)
    report.save(tmp_path / "report.html")
    assert "Mean level: A, Run 1" in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.mark.filterwarnings("ignore::thermovision.DataWarning")
@pytest.mark.parametrize("start", [{}, {"start": 0}])
def test_real_holes_in_plexiglas_have_their_depths(samples, start):
    path = samples / "experiments/plexiglas-holes/sample32x32.mat"
    sequence = thermovision.open_sequence(path, interval=0.2, temperature_unit="K")
    values = {"diffusivity": 0.193 / (1182 * 1450), **start}
    found = thermovision.map_sequence(sequence, "thickness", values).maps["thickness"]
    centres = [15, 14, 15], [17, 48, 80]
    assert np.nanmin(found.image) > 0.5e-3  # nothing is thinner than the 1 mm, not even its rim
    assert found.image[centres] == pytest.approx([1e-3, 2e-3, 3e-3], abs=5e-4)
    assert np.all(
        np.abs(found.image[centres] - [1e-3, 2e-3, 3e-3]) < 3 * found.uncertainty[centres]
    )
