import json

import pytest
from PIL import Image

from tests.calibration.colour.painting import hill, paint


@pytest.fixture
def folder(tmp_path):
    frames = tmp_path / "měření"
    frames.mkdir()
    for number, high in enumerate((35, 35, 60)):
        Image.fromarray(paint(hill(), (20, high))).save(frames / f"IR{number}.png")
    return frames


def test_with_no_scale_it_shows_its_guess_and_saves_nothing(run, folder):
    result = run("calibrate", folder, "-o", folder / "c.json")
    assert result.exit_code == 2
    assert "290,31,13,180" in result.stderr
    assert "--scale 20 35" in result.stderr
    assert not (folder / "c.json").exists()


def test_it_states_its_resolution_and_saves(run, folder, tmp_path):
    shown = run("calibrate", folder / "IR0.png", "--scale", 20, 35, "-o", tmp_path / "c.json")
    assert "Pixel uncertainty" in shown.stdout
    again = run("calibrate", folder / "IR1.png", "--calibration", tmp_path / "c.json", "--json")
    resolution = json.loads(again.stdout)["quantities"]["resolution"]
    assert resolution["value"] == pytest.approx(15 / 255)


def test_guessed_scales_are_a_file_to_check_and_pass_back(run, folder, tmp_path):
    table = tmp_path / "scales.csv"
    assert "labels of the colour bar change" in run("calibrate", folder, "--scale", 20, 35).stderr
    assert run("calibrate", folder, "--guess-scales", table).exit_code == 0
    assert table.read_text() == "frame,low,high\n0,20,35\n2,20,60\n"
    assert "labels" not in run("calibrate", folder, "--scales", table).stderr
