"""Videos written by FFmpeg, in which each frame's grey level says which frame it is."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image

from tests.readers import writers
from tests.readers.opening import GREY, opened, warned
from tests.readers.writers import saved, scene
from thermovision.core.errors import InputError, Question
from thermovision.readers.cameras import video
from thermovision.readers.sequences import open_pictures

TICKS = [tick for tick in range(42) if tick not in (4, 5)]
KINDS = [
    ("a.mp4", "libx264", {"bf": "2", "b_strategy": "0"}),
    ("a.mov", "mpeg4", {"bf": "2"}),
    ("a.mkv", "ffv1", {}),
    ("a.avi", "mjpeg", {}),
    ("a.avi", "mpeg4", {}),
    ("a.wmv", "wmv2", {}),
]


def number(picture):
    return round(picture.mean() / 5 - 5)


@pytest.mark.parametrize(("name", "codec", "options"), KINDS)
def test_a_clip_that_lacks_frames_keeps_true_times(tmp_path, name, codec, options):
    sequence = opened(writers.video(tmp_path / name, TICKS, codec, options=options), **GREY)
    assert_allclose(sequence.times, np.array(TICKS) / 10, atol=1e-6)
    assert_allclose([frame.mean() for frame in sequence], 5 + np.arange(40), atol=0.3)
    assert "cut off" not in warned(sequence)


@pytest.mark.parametrize(
    ("name", "codec", "options"),
    [*KINDS, ("a.avi", "libx264", {"bf": "2", "b_strategy": "0"}), ("a.avi", "mpeg4", {"bf": "2"})],
)
def test_any_frame_in_any_order(tmp_path, monkeypatch, name, codec, options):
    monkeypatch.setattr(video, "_KEPT_FRAMES", 2)
    pictures = open_pictures(writers.video(tmp_path / name, range(40), codec, options=options))
    order = np.random.default_rng(0).permutation(40).tolist()
    assert [number(pictures[index]) for index in order] == order


def test_threads_slightly_out_of_order_share_one_pass(tmp_path, monkeypatch):
    passes, decoded = [], video._decoded
    monkeypatch.setattr(video, "_decoded", lambda *args: passes.append(1) or decoded(*args))
    pictures = open_pictures(writers.video(tmp_path / "a.mp4", range(40)))
    order = [index ^ 3 for index in range(40)]
    with ThreadPoolExecutor(4) as pool:
        assert [number(picture) for picture in pool.map(pictures.__getitem__, order)] == order
    assert len(passes) == 1


def test_a_gif_has_its_own_delays(tmp_path):
    first, *rest = (Image.fromarray(writers.grey(scene(level))) for level in (10, 20, 30))
    first.save(tmp_path / "a.gif", save_all=True, append_images=rest, duration=[100, 700, 50])
    assert_allclose(opened(tmp_path / "a.gif", **GREY).times, [0, 0.1, 0.8])
    assert_array_equal(open_pictures(tmp_path / "a.gif")[2], writers.grey(scene(30)))


def test_a_plain_video_named_seq_asks_for_the_scale(tmp_path):
    with pytest.raises(Question) as asked:
        opened(writers.video(tmp_path / "a.seq", range(3), container="mp4"))
    assert asked.value.setting == "scale"


@pytest.mark.parametrize(("name", "flags"), [("a.avi", None), ("a.mp4", "faststart")])
def test_a_cut_off_video_keeps_its_good_frames(tmp_path, name, flags):
    path = writers.video(tmp_path / name, range(40), "mjpeg", movflags=flags)
    data = path.read_bytes()
    sequence = opened(saved(path, data[: data.rindex(b"\xff\xd8") - 50]), **GREY)
    assert_allclose([frame.mean() for frame in sequence], 5 + np.arange(38), atol=0.3)
    assert "cut off" in warned(sequence)


def test_an_unknown_codec_is_named(tmp_path):
    path = writers.video(tmp_path / "a.avi", range(3), "mjpeg")
    with pytest.raises(InputError, match="codec is not known"):
        opened(saved(path, path.read_bytes().replace(b"MJPG", b"ZZZZ")))
