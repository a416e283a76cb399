import io
import json

import numpy as np
import pandas as pd
import pytest
from PIL import Image

from tests.measure import shapes

TRIANGLE = shapes.placed(shapes.tiled(shapes.TRIANGLE, 7), 21, 5, 10, 3)
GREY = np.where(TRIANGLE, 200, 30).astype(np.uint8)
PICTURES = {
    "bits.png": TRIANGLE,
    "grey.png": GREY,
    "deep.png": TRIANGLE.astype(np.uint16) * 65535,
    "ones.png": TRIANGLE.astype(np.uint8),
    "rgb.bmp": np.dstack([GREY] * 3),
    "rgba.png": np.dstack([GREY] * 3 + [np.full_like(GREY, 255)]),
    "grey.jpg": GREY,
    "grey.tif": GREY,
}


def saved(path, pixels):
    Image.fromarray(pixels).save(path)
    return path


@pytest.mark.parametrize("name", PICTURES)
def test_an_ordinary_picture_needs_no_scale(run, tmp_path, name):
    result = run("fractal", saved(tmp_path / name, PICTURES[name]), "--json")
    assert result.stderr == ""
    assert json.loads(result.stdout)["dimension"] == pytest.approx(1.585, rel=0.02)


def test_a_thermograph_is_counted_in_celsius_and_as_measure_counts_it(run, tmp_path):
    path, region = tmp_path / "frames.npy", ["--region", "a=circle:50,45,40"]
    np.save(path, [25 + shapes.rough_surface(0.7, 96, seed) / 1000 for seed in (0, 1)])
    one = json.loads(run("fractal", path, "--frame", 1, "--json", *region).stdout)
    every = run("measure", path, "--interval", 1, "--fractal", *region).stdout
    row = pd.read_csv(io.StringIO(every)).iloc[1]
    for name in ("dimension", "border_dimension", "measure", "threshold"):
        assert one[name] == pytest.approx(row[f"a.{name}"])
    assert one["quantities"]["threshold"]["unit"] == "°C"


def test_the_table_and_the_spectrum(run, tmp_path):
    path = saved(tmp_path / "grey.png", GREY)
    assert "Border dimension" in run("fractal", path).stdout
    found = pd.read_csv(io.StringIO(run("fractal", path, "--spectrum").stdout))
    assert len(found) == 256
    assert found["dimension"][[0, 1, 255]].tolist() == pytest.approx([2, 1.585, 1.585], rel=0.02)


def test_false_colours_with_no_scale_are_warned_of(run, tmp_path):
    path = saved(tmp_path / "red.png", np.dstack([GREY, GREY // 2, 0 * GREY]))
    assert "--scale LOW HIGH" in run("fractal", path).stderr


@pytest.mark.parametrize(
    ("pixels", "words", "message"),
    [(0 * GREY, [], "wholly black"), (GREY, ["--frame", 1], "no frame 1")],
)
def test_bad_input_exits_with_a_message(run, tmp_path, pixels, words, message):
    result = run("fractal", saved(tmp_path / "a.png", pixels), *words)
    assert result.exit_code == 2
    assert "a.png" in result.stderr
    assert message in result.stderr
