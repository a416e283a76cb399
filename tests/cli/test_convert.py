"""Files that `convert` writes, read back by the libraries that users would read them with."""

import re
from base64 import b64decode
from io import BytesIO
from xml.etree import ElementTree

import av
import numpy as np
import pytest
import tifffile
from numpy.testing import assert_allclose
from PIL import Image

from tests.readers import writers
from tests.readers.opening import opened
from tests.readers.writers import NOON, fff, flir_counts, saved, scene
from thermovision.core.errors import Question

TIMES = [0, 0.5, 1, 3]
STACK = np.stack([scene(20 + time) for time in TIMES])


@pytest.fixture
def seq(tmp_path):
    blocks = (fff(flir_counts(scene(20 + time)), NOON + time) for time in TIMES)
    return saved(tmp_path / "a.seq", b"".join(blocks))


@pytest.mark.parametrize(
    ("suffix", "load"),
    [
        (".npy", np.load),
        (".tif", tifffile.imread),
        (
            ".csv",
            lambda path: np.loadtxt(path, "f4", delimiter=",", encoding="utf-8").reshape(4, 12, 16),
        ),
    ],
)
def test_numbers(run, seq, suffix, load):
    output = seq.with_suffix(suffix)
    result = run("convert", seq, "-o", output)
    assert (result.exit_code, result.stderr) == (0, "Times are from the frames' own stamps.\n")
    assert load(output).dtype == np.float32
    assert_allclose(load(output), STACK, atol=0.005)
    assert_allclose(list(opened(output, interval=1)), STACK, atol=0.005)
    if suffix != ".npy":
        assert opened(output).times.tolist() == TIMES


@pytest.mark.parametrize("suffix", [".npy", ".tif", ".csv", ".png", ".mp4"])
def test_frames_with_no_times_convert_and_gain_none(run, tmp_path, suffix):
    np.save(tmp_path / "in.npy", STACK)
    assert run("convert", tmp_path / "in.npy", "-o", tmp_path / f"out{suffix}").exit_code == 0
    if suffix in (".tif", ".csv"):
        with pytest.raises(Question, match="interval"):
            opened(tmp_path / f"out{suffix}")


def svg_parts(path):
    """The texts, the pictures with their widths, and the widths of the black bars."""
    root = ElementTree.parse(path).getroot()
    pictures = [
        (
            np.asarray(Image.open(BytesIO(b64decode(link.partition(",")[2])))),
            float(each.get("width")),
        )
        for each in root.iterfind(".//{*}image")
        for link in [each.get("{http://www.w3.org/1999/xlink}href")]
    ]
    solid = [each for each in root.iterfind(".//{*}rect") if each.get("fill-opacity") == "1"]
    bars = [float(each.get("width")) for each in solid if each.get("fill") == "#000000"]
    return [each.text for each in root.iterfind(".//{*}text")], pictures, bars


def test_a_figure_has_the_frame_round_ticks_a_true_length_bar_and_the_time(run, seq):
    output = seq.with_suffix(".svg")
    options = "--paint", "grey", "--range", 0, 51, "--pixel-size", "2 mm"
    region = "--region", "<$a$>=circle:8,6,3"
    assert run("convert", seq, "-o", output, "--frame", 3, *options, *region).exit_code == 0
    texts, ((pixels, width), _), (bar,) = svg_parts(output)
    step = len(pixels) // 12
    assert_allclose(pixels[::step, ::step], writers.grey(STACK[3]), atol=1.5)
    assert set(texts) == {
        "<$a$>",
        "t = 3 s",
        "5 mm",
        "Temperature (°C)",
        *map(str, range(0, 51, 10)),
    }
    assert bar / width == pytest.approx(5 / (16 * 2), rel=1e-3)


def test_a_strip_is_on_one_scale_and_can_show_turned_differences(run, seq):
    output = seq.with_suffix(".svg")
    options = "--baseline-frame", 0, "--paint", "grey", "--rotate", 90, "--show-unit", "F"
    run("convert", seq, "-o", output, "--frame", 0, "--frame", 2, "--frame", 3, *options)
    texts, pictures, _ = svg_parts(output)
    assert [pixels.mean() for pixels, _ in pictures[:3]] == pytest.approx([0, 85, 255], abs=1.5)
    assert pictures[0][0].shape[0] / pictures[0][0].shape[1] == 16 / 12
    assert {"t = 0 s", "t = 1 s", "t = 3 s", "ΔT (°F)"} < set(texts)
    assert max(float(text) for text in texts if text.isdecimal()) in (4, 5)  # of 3 K = 5.4 °F


def test_a_png_and_a_pdf_have_the_size_asked_for(run, seq):
    size = "--frame", 1, "--width", "4 in", "--height", "3 in", "--dpi", 150
    for suffix in (".png", ".pdf"):
        assert run("convert", seq, "-o", seq.with_suffix(suffix), *size).exit_code == 0
    with Image.open(seq.with_suffix(".png")) as image:
        assert (image.size, round(image.info["dpi"][0])) == ((600, 450), 150)
    assert re.search(rb"MediaBox \[ 0 0 288(\.0+\d*)? 216", seq.with_suffix(".pdf").read_bytes())


def test_a_video_has_an_even_rate_and_holds_each_frame_for_its_true_time(run, seq):
    options = "--speed", 2, "--paint", "grey", "--range", 19, 27, "--dpi", 60
    assert run("convert", seq, "-o", seq.with_suffix(".mp4"), *options).exit_code == 0
    with av.open(str(seq.with_suffix(".mp4"))) as video:
        frames = list(video.decode(video=0))
        times = np.array([frame.time for frame in frames])
        greys = [np.median(frame.to_ndarray(format="gray")[15:30, 5:20]) for frame in frames]
    assert np.diff(times) == pytest.approx(1 / 24, abs=2e-4)
    assert 2 * times[1:][np.abs(np.diff(greys)) > 5] == pytest.approx(TIMES[1:], abs=1e-3)


def test_camera_options_reach_the_frames(run, tmp_path):
    path, output = writers.picture(tmp_path / "a.png"), tmp_path / "a.npy"
    options = "--scale", 32, 123.8, "--scale-unit", "F", "--palette", "grey", "--overlay", "0,0,2,3"
    assert run("convert", path, "-o", output, *options).exit_code == 0
    assert np.isnan(np.load(output)[0, :3, :2]).all()
    assert_allclose(np.load(output)[0, 5:], scene()[5:], atol=0.15)


def test_blank_frames_are_named(run, seq):
    saved(seq, seq.read_bytes() + fff(np.zeros((12, 16), int), NOON + 4))
    assert (
        "unknown throughout: frame 4" in run("convert", seq, "-o", seq.with_suffix(".npy")).stderr
    )


@pytest.mark.parametrize(
    ("output", "options", "cause"),
    [
        ("old.doc", [], "this format"),
        ("old.npy", ["--frame", 4], "no frame 4"),
        ("old.png", ["--range", 5, 5], "does not rise"),
        ("old.svg", ["--width", 85], "85 mm"),
        ("old.svg", ["--region", "a=circle:90,90,2"], "holds no pixel"),
        ("old.npy", ["--rotate", 90], "only figures"),
        ("old.mp4", ["--paint", "irn"], "iron"),
        ("old.npy", ["--emissivity", 2], "emissivity"),
        ("old.npy", ["--colorbar", "1,2,3"], "X,Y,W,H"),
    ],
)
def test_bad_input_loses_nothing(run, seq, output, options, cause):
    old = saved(seq.with_name(output), b"old")
    result = run("convert", seq, "-o", old, *options)
    assert (result.exit_code, old.read_bytes()) == (2, b"old")
    assert cause in result.stderr
    assert sorted(seq.parent.iterdir()) == [seq, old]


def test_the_input_is_never_overwritten(run, tmp_path):
    np.save(tmp_path / "a.npy", STACK)
    assert "own files" in run("convert", tmp_path / "a.npy", "-o", tmp_path / "a.npy").stderr
