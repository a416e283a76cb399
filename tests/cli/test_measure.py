import io

import numpy as np
import pandas as pd
import pytest

from tests.readers.writers import fff, flir_counts, saved
from thermovision.readers.logs.reading import read_log

Y, X = np.mgrid[:90, :120]


@pytest.fixture
def recording(tmp_path):
    """A disc of radius 30 that warms from −4 °C by 1 K a frame, on −10 °C."""
    path = tmp_path / "disc.npy"
    np.save(path, [np.where(np.hypot(X - 60, Y - 45) < 30, t - 4.0, -10) for t in range(6)])
    return path


def table(result):
    assert result.exit_code == 0, result.stderr
    return pd.read_csv(io.StringIO(result.stdout))


def test_the_columns_that_users_script_against(run, recording):
    found = table(run("measure", recording, "--interval", 2, "--fractal"))
    statistics = (
        "mean min max std area hottest_x hottest_y unknown clipped dimension "
        "dimension_uncertainty measure scaling_range dark_dimension border_dimension threshold"
    )
    assert list(found) == ["time", *(f"frame.{name}" for name in statistics.split()), "flag"]
    assert found["time"].tolist() == [0, 2, 4, 6, 8, 10]
    assert found["frame.dimension"].to_numpy() == pytest.approx(2, abs=0.01)


def test_the_table_reads_back_as_numbers_and_as_a_log(run, recording, tmp_path):
    regions = ["--region", "střed=circle:60,45,5", "--region", "rim=point:0,0"]
    result = run("measure", recording, "--interval", 2, *regions, "--relative-to", "rim")
    path = tmp_path / "table.csv"
    path.write_text(result.stdout, encoding="utf-8")
    numbers = np.loadtxt(path, delimiter=",", skiprows=1, encoding="utf-8")
    assert numbers[:, 1].tolist() == [-4, -3, -2, -1, 0, 1]
    assert read_log(path)["střed.difference"].values.tolist() == [6, 7, 8, 9, 10, 11]


@pytest.mark.parametrize(
    ("words", "threshold"),
    [("--fractal", -7), ("--fractal otsu", -7), ("--fractal -5.5", -5.5), ("--fractal=-6", -6)],
)
def test_the_threshold_is_optional_even_before_the_path(run, recording, words, threshold):
    found = table(run("measure", *words.split(), recording, "--interval", 1))
    assert found["frame.threshold"][0] == threshold


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--region a=circle:500,45,5", "disc.npy: The region"),
        ("--region a=blob:1", "no shape called"),
        ("--fractal 30 --band 20 40", "not both"),
        ("--fractal=warm", "neither a number"),
        ("--pixel-size 0", "pixel_size"),
        ("--box-sizes 2,x,4", "box_sizes"),
    ],
)
def test_bad_input_exits_with_a_message(run, recording, words, message):
    result = run("measure", recording, "--interval", 1, *words.split())
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_notes_follow_the_released_columns_and_say_what_was_dropped(run, tmp_path):
    frames = [np.where(5 * t > X, 155.0, 20 + t) for t in (0, 1, 4)]  # the camera stops at 150 °C
    path = saved(
        tmp_path / "a.seq", b"".join(fff(flir_counts(x), 1e9 + t) for t, x in enumerate(frames))
    )
    plain, noted = (
        run("measure", path, "--baseline-frame", 0, *more) for more in ([], ["--notes"])
    )
    assert "ΔT" in plain.stderr
    assert list(table(noted)) == [*table(plain), "frame.dropped", "notes"]
    assert table(noted)["frame.dropped"].tolist() == [0, 0, 1]
    assert (
        table(noted)["notes"][0]
        == "Units: time in s; mean, min, max, std in K; area in px²; hottest_x, hottest_y in px."
    )
    saved(tmp_path / "a.csv", noted.stdout.encode())
    assert len(read_log(tmp_path / "a.csv")["frame.mean"].values) == 3


@pytest.mark.parametrize(("celsius", "emissivity"), [(60, 0.62), (-15, 0.9), (21, 0.5)])
def test_a_known_temperature_gives_the_emissivity(run, tmp_path, celsius, emissivity):
    path = saved(tmp_path / "a.seq", fff(flir_counts(np.full((9, 12), celsius), emissivity)))
    result = run("measure", path, "--known-temperature", "frame", celsius, 0)
    assert table(result)["frame.mean"][0] == pytest.approx(celsius, abs=0.01)
    found = float(result.stderr.partition("Emissivity of frame: ")[2].split()[0])
    assert found == pytest.approx(emissivity, abs=0.01)
    assert ("too close to the reflected" in result.stderr) == (celsius == 21)
    refused = run("measure", path, "--known-temperature", "frame", 20, 0)
    assert (refused.exit_code, "No emissivity" in refused.stderr) == (2, True)
