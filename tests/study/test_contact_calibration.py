"""A simulated camera whose colours rise with the root of the temperature, and a thermocouple."""

import json

import numpy as np
import pytest
from PIL import Image

from tests.calibration.colour.painting import hill, paint
from thermovision.pipeline.cache import Cache
from thermovision.pipeline.runs import evaluate_run
from thermovision.study.document import Study

OFFSET = 12.0  # s: the logger's time at the first frame
SENSOR, OTHER = np.s_[116:124, 126:134], np.s_[116:124, 156:164]


def field(time):
    since = max(time - 20, 0) / 25
    return hill(23, 23 + 27 * since * np.exp(-since))


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("run")
    (folder / "frames").mkdir()
    for index in range(25):
        picture = paint(field(OFFSET + 5 * index), warp=np.sqrt)
        Image.fromarray(picture).save(folder / "frames" / f"{index}.bmp")
    rows = (f"{time},{field(time)[SENSOR].mean():.3f}" for time in range(150))
    (folder / "log.csv").write_text("\n".join(("time (s),T (°C)", *rows)), "utf-8")
    return folder


def evaluated(files, **camera):
    regions = [{"name": "a", "rect": (126, 116, 8, 8)}, {"name": "b", "rect": (156, 116, 8, 8)}]
    usual = {"path": files / "frames", "interval": 5, "regions": regions}
    run = {"camera": usual | camera, "contact": {"path": files / "log.csv", "channel": "T"}}
    study = Study.parse({"specimen": [{"name": "A", "run": [run]}]})
    return evaluate_run(study.setup(0, 0), Cache(disk=False))


@pytest.mark.parametrize("scale", [{"scale": (20, 35)}, {}])
def test_the_thermocouple_gives_another_regions_curve(files, scale):
    run = evaluated(files, calibrate_to_contact=True, **scale)
    assert not run.errors
    assert run.alignment.offset.value == pytest.approx(OFFSET, abs=0.5)
    true = [field(OFFSET + 5 * index)[OTHER].mean() for index in range(25)]
    assert run.camera.measurement.series("b").values == pytest.approx(true, abs=0.2)
    assert "calibrated_to_contact" in {warning.code for warning in run.warnings}


def test_it_must_be_said_where_the_sensor_lies(files):
    run = evaluated(files, calibrate_to_contact=True, regions=[])
    assert "where in the picture" in run.errors[0].cause


def test_the_command_line_does_the_same_and_saves_the_curve(files, run, tmp_path):
    frames, saved = (files / "frames", "--interval", 5), tmp_path / "rig.json"
    contact = "--contact", files / "log.csv", "--channel", "T", "--region", "rect:126,116,8,8"
    shown = json.loads(run("calibrate", *frames, *contact, "-o", saved, "--json").stdout)
    assert "calibrated_to_contact" in {each["code"] for each in shown["diagnostics"]}
    run("convert", files / "frames" / "6.bmp", "--calibration", saved, "-o", tmp_path / "t.npy")
    read = np.load(tmp_path / "t.npy")[0][OTHER].mean()
    assert read == pytest.approx(field(OFFSET + 30)[OTHER].mean(), abs=0.2)
