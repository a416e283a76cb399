"""`info` on simulated files."""

import json

import numpy as np
import pytest

from tests.readers import writers
from tests.readers.writers import NOON, fff, flir_counts, saved, scene
from thermovision.cli import convert
from thermovision.readers.settings import CameraSettings


def facts(run, *words):
    return dict(json.loads(run("info", *words, "--json").stdout)["tables"][0]["rows"])


def test_a_recording(run, tmp_path):
    counts = flir_counts(np.full((12, 16), 30.0))
    path = saved(tmp_path / "a.seq", fff(counts) + fff(counts, NOON + 2.5))
    expected = {
        "Camera": "Simulated",
        "Size": "16 × 12",
        "Frames": "2",
        "Start": "2024-03-05 14:00:00+02:00",
        "Times from": "the frames' own stamps",
        "Duration (s)": "2.5",
        "Emissivity": 1,
        "First frame (°C)": "30.00 to 30.00, mean 30.00",
    }
    assert expected.items() <= facts(run, path).items()


def test_pictures_say_what_they_still_need(run, tmp_path):
    for n in range(2):
        writers.picture(tmp_path / f"IR{n}.png")
    result = run("info", tmp_path)
    assert result.exit_code == 0
    assert all(words in result.stdout for words in ("16 × 12", "--scale", "--interval"))
    assert facts(run, tmp_path, "--interval", 3)["Duration (s)"] == "3"


def test_a_log(run, tmp_path):
    path = saved(tmp_path / "a.csv", "time (s);plate (°C)\n0;20,5\n2;21,5\n4;23\n".encode())
    tables = json.loads(run("info", path, "--json").stdout)["tables"]
    assert ["Duration (s)", "4"] in tables[0]["rows"]
    assert tables[1]["rows"] == [["2", "plate", "°C", "3", 20.5, 23]]


@pytest.mark.parametrize("data", [b"", bytes(range(256)), b"FFF\0", writers.ti25(scene())[:-9]])
def test_a_bad_file_is_named(run, tmp_path, data):
    result = run("info", saved(tmp_path / "bad.is2", data))
    assert (result.exit_code, result.stdout) == (2, "")
    assert "bad.is2" in result.stderr


def test_every_camera_setting_has_a_flag():
    assert set(CameraSettings.model_fields) <= {option.name for option in convert.command.params}


def test_a_study(run, tmp_path):
    text = '[[specimen]]\nname = "Bare"\n[[specimen.run]]\ncontact.path = "log.csv"\n'
    path = saved(tmp_path / "study.toml", text.encode())
    assert facts(run, path)["Format"] == facts(run, tmp_path)["Format"] == "Study"
    _, specimens, runs = json.loads(run("info", path, "--json").stdout)["tables"]
    assert specimens["rows"] == [["Bare", None, "1"]]
    assert runs["rows"] == [["Bare", "Run 1", "", "log.csv (missing)"]]


def test_a_file_of_the_other_kind_is_named_as_such(run, tmp_path):
    log = saved(tmp_path / "a.csv", b"time,T\n0,20.5\n1,21.5\n")
    assert "table of readings" in run("convert", log, "-o", tmp_path / "a.npy").stderr
    assert "thermograph" in run("log", saved(tmp_path / "a.is2", writers.ti25(scene()))).stderr
