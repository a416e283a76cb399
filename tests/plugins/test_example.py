"""The example plugin, dropped as a file into the plugin folder of a fresh process."""

import json
import os
import shutil
import struct
import subprocess
import sys
import tomllib
from pathlib import Path
from runpy import run_path

import numpy as np
import pytest

from thermovision.modelling.checking import check_model

EXAMPLE = Path(__file__).parents[2] / "plugins" / "example"
MODULE = EXAMPLE / "thermovision_example.py"


@pytest.fixture
def thermovision(tmp_path):
    (tmp_path / "plugins").mkdir()
    shutil.copy(MODULE, tmp_path / "plugins")

    def run(line):
        words = [sys.executable, "-m", "thermovision", *line.split()]
        environment = os.environ | {"THERMOVISION_HOME": str(tmp_path)}
        return subprocess.check_output(words, cwd=tmp_path, env=environment, encoding="utf-8")

    return run


def test_its_model_is_fitted(thermovision, tmp_path):
    time = np.arange(0, 600.0, 5)
    rows = np.c_[time, 20 + 5 / 0.4 * (1 - np.exp(-time / 200))]
    np.savetxt(tmp_path / "block.csv", rows, "%.4f", ",", header="time,block", comments="")
    printed = thermovision("fit example.block block.csv --channel block --set power=5 --json")
    assert json.loads(printed)["parameters"]["capacity"]["value"] == pytest.approx(80, rel=1e-3)


def test_its_format_is_read(thermovision, tmp_path):
    counts = 29315 + 100 * np.arange(24, dtype="<u2").reshape(2, 3, 4)
    (tmp_path / "clip.ck").write_bytes(
        struct.pack("<6sHHd", b"CENTIK", 3, 4, 0.5) + counts.tobytes()
    )
    thermovision("convert clip.ck -o clip.npy")
    assert np.load(tmp_path / "clip.npy") == pytest.approx(20 + np.arange(24).reshape(2, 3, 4))


def test_its_entry_points_name_sound_plugins():
    module = run_path(str(MODULE))
    project = tomllib.loads((EXAMPLE / "pyproject.toml").read_text())["project"]
    for group in "models", "readers":
        (target,) = project["entry-points"][f"thermovision.{group}"].values()
        assert target == f"{MODULE.stem}:{group.upper()}"
        assert len(module[group.upper()]) == 1
    assert check_model(module["BLOCK"]) == []
