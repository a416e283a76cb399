"""Videos written by FFmpeg, in which each frame's grey level says which frame it is."""

from concurrent.futures import ThreadPoolExecutor

import av
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image

from tests.readers import writers
from tests.readers.opening import GREY, opened, warned
from tests.readers.writers import saved, scene
from thermovision.core.errors import InputError, Question
from thermovision.readers.cameras import video
from thermovision.readers.cameras.video import player
from thermovision.readers.cameras.video.opencv import OpenCvClip
from thermovision.readers.cameras.video.pyav import PyAvClip
from thermovision.readers.sequences import open_pictures
from thermovision.report import video as writing

TICKS = [tick for tick in range(42) if tick not in (4, 5)]
KINDS = [
    ("a.mp4", "libx264", {"bf": "2", "b_strategy": "0"}),
    ("a.mov", "mpeg4", {"bf": "2"}),
    ("a.mkv", "ffv1", {}),
    ("a.avi", "mjpeg", {}),
    ("a.avi", "mpeg4", {}),
    ("a.wmv", "wmv2", {}),
    ("a.avi", "libx264", {"bf": "2", "b_strategy": "0"}),
    ("a.avi", "mpeg4", {"bf": "2"}),
]


@pytest.fixture(autouse=True, params=["PyAV", "OpenCV"])
def decoder(request, monkeypatch):
    if request.param == "OpenCV":
        for module in (video, writing):
            monkeypatch.setattr(module, "find_spec", lambda name: None)
    return request.param


def number(picture):
    return round(picture.mean() / 5 - 5)


@pytest.mark.parametrize(("name", "codec", "options"), KINDS)
def test_a_clip_that_lacks_frames_keeps_true_times(tmp_path, name, codec, options):
    sequence = opened(writers.video(tmp_path / name, TICKS, codec, options=options), **GREY)
    assert_allclose(sequence.times, np.array(TICKS) / 10, atol=1e-6)
    assert_allclose([frame.mean() for frame in sequence], 5 + np.arange(40), atol=0.3)
    assert "cut off" not in warned(sequence)
    assert ("exactly which" in warned(sequence)) == (name == "a.avi" and "bf" in options)


@pytest.mark.parametrize(("name", "codec", "options"), KINDS)
def test_any_frame_in_any_order(tmp_path, monkeypatch, name, codec, options):
    monkeypatch.setattr(player, "_KEPT_FRAMES", 2)
    pictures = open_pictures(writers.video(tmp_path / name, range(40), codec, options=options))
    order = np.random.default_rng(0).permutation(40).tolist()
    assert [number(pictures[index]) for index in order] == order
    assert "lacks" not in warned(opened(tmp_path / name, **GREY))


def test_threads_slightly_out_of_order_share_one_pass(tmp_path, monkeypatch, decoder):
    clip = PyAvClip if decoder == "PyAV" else OpenCvClip
    passes, decoded = [], clip.decoded
    monkeypatch.setattr(clip, "decoded", lambda *args: passes.append(1) or decoded(*args))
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


def filmed(path, frames, codec, source, stored, options=None):
    with av.open(str(path), "w") as file:
        stream = file.add_stream(codec, 10, options or {})
        (stream.height, stream.width), stream.pix_fmt = frames[0].shape[:2], stored
        for frame in frames:
            file.mux(stream.encode(av.VideoFrame.from_ndarray(frame, source)))
        file.mux(stream.encode())
    return path


def test_every_frame_of_an_intra_refresh_clip_can_be_sought(tmp_path, monkeypatch):
    monkeypatch.setattr(player, "_KEPT_FRAMES", 2)
    moving = [writers.grey(np.roll(scene(20, (48, 160)), 3 * n, 1)) for n in range(48)]
    options = {"x264-params": "intra-refresh=1:keyint=12", "bf": "0"}
    path = filmed(tmp_path / "a.mp4", moving, "libx264", "rgb24", "yuv420p", options)
    in_order, backwards = list(open_pictures(path)), list(reversed(open_pictures(path)))
    assert_array_equal(backwards[::-1], in_order)
    assert np.abs(np.array(in_order, float) - moving).mean() < 2


@pytest.mark.parametrize(("name", "codec"), [("a.mkv", "ffv1"), ("a.avi", "ffv1")])
def test_16_bit_grey_holds_counts(tmp_path, name, codec):
    celsius = np.array([scene(20 + n, (12, 18)) for n in range(3)])
    counts = np.round((celsius + 273.15) * 100).astype(np.uint16)
    path = filmed(tmp_path / name, counts, codec, "gray16le", "gray16le")
    with pytest.raises(Question, match="kelvin_per_count"):
        opened(path)
    sequence = opened(path, kelvin_per_count=0.01)
    assert_allclose(list(sequence), celsius, atol=0.006)
    assert sequence.warnings == ()


@pytest.mark.parametrize(("codec", "stored"), [("png", "gray16be"), ("ffv1", "gray12le")])
def test_other_deep_grey_is_never_cut_to_8_bits(tmp_path, decoder, codec, stored):
    counts = np.round((scene() + 273.15) * 10).astype(np.uint16)
    path = filmed(tmp_path / "a.avi", [counts], codec, stored, stored)
    if decoder == "PyAV":
        assert_allclose(opened(path, kelvin_per_count=0.1)[0], scene(), atol=0.051)
    else:
        with pytest.raises(InputError, match="TIFF stack"):
            opened(path, kelvin_per_count=0.1)


@pytest.mark.parametrize("decoder", ["PyAV"], indirect=True)
def test_an_avi_of_raw_words_holds_counts_if_the_user_says_so(tmp_path):
    counts = np.round((scene() + 273.15) * 100).astype(np.uint16)
    path = filmed(tmp_path / "a.avi", [counts], "rawvideo", "gray16le", "gray16le")
    assert_allclose(opened(path, kelvin_per_count=0.01)[0], scene(), atol=0.006)


def test_a_written_video_shows_each_picture_at_its_time(tmp_path):
    moments = np.array([0, 0.5, 1, 1.5, 3, 3.5])
    pictures = (writers.grey(np.full((48, 64), 5.0 + n)) for n in range(6))
    writing.write_mp4(tmp_path / "měření.mp4", pictures, moments)
    with av.open(str(tmp_path / "měření.mp4")) as file:
        shown = [(frame.time, frame.to_ndarray(format="rgb24").mean()) for frame in file.decode()]
    times, levels = np.transpose(shown)
    assert_allclose(times[np.diff(levels, prepend=0) > 2], moments)
