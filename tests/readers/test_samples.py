"""Real files against their vendors' exports, and the values recorded with them."""

import json
from datetime import datetime

import pytest
from numpy.testing import assert_allclose

from tests.readers.opening import opened
from thermovision.core.errors import InputError
from thermovision.readers.sequences import is_recording


@pytest.fixture(scope="module")
def cameras(samples):
    return samples / "cameras"


@pytest.fixture(scope="module")
def manifest(cameras):
    return json.loads((cameras / "manifest.json").read_text(encoding="utf-8"))


def test_every_file_gives_its_recorded_values(cameras, manifest):
    for entry in manifest:
        path, kind, expected = cameras / entry["file"], entry["format"], entry["reference"]
        if kind == "dji_rjpeg":
            with pytest.raises(InputError, match="DJI"):
                opened(path)
            continue
        sequence = opened(path, **({"kelvin_per_count": 0.04} if "uint16" in path.name else {}))
        assert (len(sequence), *sequence.shape) == (
            entry["frame_count"],
            entry["height"],
            entry["width"],
        )
        tolerance = 0.2 if kind.startswith("fluke") else 0.002
        for celsius, values in zip(sequence, entry.get("frames", [expected]), strict=True):
            found = {"min": celsius.min(), "max": celsius.max(), "mean": celsius.mean(dtype=float)}
            pairs = [(found[key], values[key]) for key in found if values[key] is not None]
            pairs += [(celsius[tuple(p["row_col"])], p["degC"]) for p in values["pixels"].values()]
            assert_allclose(*zip(*pairs, strict=True), rtol=0, atol=tolerance, err_msg=path.name)
        if entry["timestamps"] and kind not in ("tiff", "false_colour_bmp"):
            clocks = [datetime.fromisoformat(stamp) for stamp in entry["timestamps"]]
            assert abs(sequence.start - clocks[0]).total_seconds() < 1
            assert_allclose(sequence.times, [(c - clocks[0]).total_seconds() for c in clocks])


def test_fluke_agrees_with_smartview_at_every_pixel(cameras):
    paths = sorted((cameras / "fluke").glob("*.is2"))
    assert paths
    for path in paths:
        assert_allclose(opened(path)[0], opened(path.with_suffix(".txt"))[0], rtol=0, atol=0.2)


@pytest.mark.parametrize(
    ("picture", "export", "settings", "tolerance"),
    [
        ("e40bx_sunflower.jpg", "sunflower_bom.csv", {}, 0.001),
        ("sc660_iguana.jpg", "iguana_semicolon.csv", {}, 0.001),
        ("sc660_iguana.jpg", "iguana_e0.96.csv", {"emissivity": 0.96}, 0.051),
        (
            "sc660_iguana.jpg",
            "iguana_window0.7.csv",
            {"emissivity": 0.96, "window_transmission": 0.7},
            0.051,
        ),
    ],
)
def test_flir_agrees_with_its_exports(cameras, picture, export, settings, tolerance):
    ours = opened(cameras / "flir" / picture, **settings)[0]
    assert_allclose(ours, opened(cameras / "flir" / export)[0], rtol=0, atol=tolerance)


def test_a_real_folder_has_its_recorded_times(cameras):
    sequence = opened(cameras / "spot-heating-locked-scale")
    assert (len(sequence), sequence.times[-1], sequence.warnings) == (25, 119.196, ())


def test_no_real_log_is_taken_for_a_frame(samples):
    assert not [path for path in (samples / "series").rglob("*") if is_recording(path)]


def test_files_that_were_misread_give_their_right_values(samples):
    folder = samples / "misread"
    spots = {"row256_col320": (256, 320), "printed_spot_x472_y268": (268, 472)}
    for entry in json.loads((folder / "manifest.json").read_text(encoding="utf-8")):
        if entry["file"].endswith((".irb", "_R.JPG")):
            sequence, right = opened(folder / entry["file"]), entry["right"]
            found = [sequence[0].min(), sequence[0].max(), sequence[0].mean()]
            assert_allclose(found, [right["min"], right["max"], right["mean"]], rtol=0, atol=0.5)
            for key, pixel in spots.items():
                assert not right.get(key) or abs(sequence[0][pixel] - right[key]) < 0.5
            assert str(sequence.start) == right.get("time", str(sequence.start))
    cameras = folder / "cameras"
    heimann, named = (opened(cameras / f"frame_per_row.{suffix}") for suffix in ("txt", "csv"))
    assert (len(heimann), len(named), heimann.shape, named.shape) == (14, 3, (32, 32), (32, 32))
    assert_allclose([heimann.times[1], named.times[1]], [0.11, 0.125])
    assert_allclose(heimann[0].mean(), 21.48, atol=0.06)
    assert_allclose([named[0].min(), named[0].max()], [29.89, 31.24], atol=0.001)
    hti = opened(cameras / "hti_ht04d.jpg")[0]
    assert_allclose([hti.min(), hti.max(), hti.mean()], [13.3, 27.9, 17.05], atol=0.001)
    assert_allclose(opened(cameras / "irbis_times").times, [0, 0.04])
    with pytest.raises(InputError, match="degrees of phase"):
        opened(cameras / "irbis_phase.txt")
    grid = opened(folder / "logs/grid_blank_line.csv")
    assert (len(grid), grid.shape, grid.warnings) == (1, (24, 32), ())
    assert_allclose(grid[0].flat[[0, -1]], [22, 26.7], atol=0.001)
