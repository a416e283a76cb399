"""Files that `convert` writes, read back by the libraries that users would read them with."""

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


def test_a_png_has_the_palette_s_colours_and_a_bar(run, seq):
    output = seq.with_suffix(".png")
    run("convert", seq, "-o", output, "--frame", 3, "--paint", "grey", "--range", 0, 51)
    with Image.open(output) as image:
        picture = np.asarray(image, float)
    assert_allclose(picture[:360:30, :480:30], writers.grey(STACK[3]), atol=1)
    assert len(np.unique(picture[:, 500])) > 200


def test_a_video_plays_at_the_true_times(run, seq):
    assert run("convert", seq, "-o", seq.with_suffix(".mp4"), "--speed", 2).exit_code == 0
    with av.open(str(seq.with_suffix(".mp4"))) as video:
        assert [2 * frame.time for frame in video.decode(video=0)] == TIMES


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
