import json
import threading
import tracemalloc

import cv2
import numpy as np
import pytest

from tests.measure.frames import scene, stack
from thermovision.core.errors import InputError
from thermovision.core.progress import Cancelled, Progress
from thermovision.core.radiometry import Radiometry
from thermovision.measure.measuring import measure
from thermovision.measure.regions import parse_region
from thermovision.measure.settings import MeasureSettings
from thermovision.readers.sequences import open_sequence


def settings(*regions, **more):
    return MeasureSettings(regions=tuple(map(parse_region, regions)), **more)


def test_statistics_agree_with_numpy():
    images = scene(300 + np.arange(30), noise=0.5).astype(np.float32)
    images[:, 9, 14] += 20
    inside = parse_region("a=circle:15,10,6").mask(images.shape[1:])
    found = measure(stack(images), settings("a=circle:15,10,6", median=True, pixel_size=0.002))
    for name in ("mean", "min", "max", "median", "std"):
        expected = getattr(np, name)(images[:, inside].astype(float), axis=1)
        assert found.columns[f"a.{name}"] == pytest.approx(expected, abs=1e-4)
    assert found.columns["a.area"] == pytest.approx(inside.sum() * 4e-6)
    assert set(found.columns["a.hottest_x"]) == {14}
    assert set(found.columns["a.hottest_y"]) == {9}
    assert found.series("a", "area").unit == "m²"
    assert not found.warnings


def test_an_overlay_changes_neither_mean_nor_maximum_and_its_share_is_shown():
    images = scene([30, 30, 30])
    images[1, 4] = images[2, :20] = np.nan
    found = measure(stack(images))
    assert found.columns["frame.mean"] == pytest.approx(30)
    assert found.columns["frame.max"] == pytest.approx(30)
    assert found.columns["frame.unknown"] == pytest.approx([0, 1 / 24, 20 / 24])
    assert np.isnan(found.series("frame").values).tolist() == [False, False, True]
    assert "mostly unknown in frame 2" in found.warnings[0]


def test_clipped_pixels_are_counted_and_kept_from_the_series():
    images, clipped = scene([30, 31, 32, 33]), np.zeros((4, 24, 32), bool)
    clipped[1, 0, :5] = clipped[2, :3] = clipped[3] = True
    found = measure(stack(images, clipped=clipped), settings("a=rect:0,0,10,10", "b=point:9,20"))
    assert found.columns["a.clipped"] == pytest.approx([0, 0.05, 0.3, 1])
    assert found.columns["a.mean"] == pytest.approx([30, 31, 32, 33])
    assert found.series("a").values == pytest.approx([30, 31, np.nan, np.nan], nan_ok=True)
    assert found.series("b").values == pytest.approx([30, 31, 32, np.nan], nan_ok=True)
    assert found.flags == ("", "", "", "saturated")
    assert any('"a" is clipped' in text and "frames 1–3" in text for text in found.warnings)


def test_an_isotherm_follows_its_pixels():
    images = scene([20, 20, 20])
    images[1, :2, :3], images[2, :4, :5] = 35, 38
    found = measure(stack(images), settings("hot=isotherm:30,40"))
    assert found.columns["hot.area"].tolist() == [0, 6, 20]
    assert found.columns["hot.mean"] == pytest.approx([np.nan, 35, 38], nan_ok=True)
    assert not any(found.flags)


def test_differences_from_a_baseline_frame_and_from_another_region():
    images = scene([20, 21, 23]) + np.arange(32)
    rise = measure(stack(images), settings(baseline_frame=1)).series("frame", "max")
    assert (rise.values.tolist(), rise.unit) == ([-1, 0, 2], "K")
    found = measure(stack(images), settings("a=point:9,0", "b=point:2,0", relative_to="b"))
    assert found.series("a", "difference").values.tolist() == [7, 7, 7]


def test_a_region_has_its_own_radiometry():
    own = parse_region("own=point:1,1").changed(emissivity=0.5)
    both = MeasureSettings(regions=(parse_region("plain=point:1,1"), own))
    found = measure(stack(scene([30]), radiometry=Radiometry()), both)
    assert (found.columns["plain.mean"][0], found.columns["own.mean"][0]) == (30, 60)
    with pytest.raises(InputError, match='"own" sets emissivity'):
        measure(stack(scene([30])), both)


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        (settings("a=circle:99,99,3"), "simulated: The region"),
        (settings(baseline_frame=2), "from 0 to 1"),
        (settings(relative_to="frames"), 'Did you mean "frame"'),
    ],
)
def test_settings_that_do_not_suit_the_sequence(wrong, message):
    with pytest.raises(InputError, match=message):
        measure(stack(scene([20, 21])), wrong)


def test_a_region_cut_by_the_edge_is_warned_of():
    (warning,) = measure(stack(scene([20])), settings("a=circle:30,10,8")).warnings
    assert "reaches beyond the picture" in warning


def test_registration_undoes_shake_while_the_scene_warms():
    shifts = np.array([[0, 0], [1.5, -0.7], [-6.2, 4.4], [0.3, 0.2]])
    y, x = np.mgrid[:90, :120]
    images = []
    for warmth, (right, down) in enumerate(shifts, 1):
        radius = np.hypot(x - 60 - right, y - 45 - down)
        images.append(20 + warmth * (1 + np.tanh((25 - radius) / 2)))
    images = images + scene([0] * 4, 0.03, x.shape)
    images[:, 44:47, 20:100] = np.nan  # an overlay, which stays where it is
    found = measure(stack(images), settings("rim=rect:58,19,5,3", registration=True))
    assert found.shifts == pytest.approx(shifts, abs=0.15)
    assert found.columns["rim.mean"] == pytest.approx([21, 22, 23, 24], abs=0.15)
    assert list(found.table())[-3:] == ["shift_x", "shift_y", "flag"]


def test_registration_says_when_there_is_nothing_to_follow():
    found = measure(stack(scene([20, 21], 0.1, (60, 80))), settings(registration=True))
    assert "nothing to follow in frame 1" in found.warnings[0]
    assert found.columns["frame.mean"] == pytest.approx([20, 21], abs=0.01)


def test_cancelling_leaves_no_thread():
    progress = Progress(lambda done, text: progress.cancel())
    with pytest.raises(Cancelled):
        measure(stack(scene(np.arange(50))), progress=progress)
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("measure")]


def test_no_frame_is_kept():
    frames = np.broadcast_to(
        cv2.resize(scene([20], 1)[0], (320, 240)).astype("f4"), (200, 240, 320)
    )
    held = []
    tracemalloc.start()
    try:
        measure(stack(frames), progress=Progress(lambda *_: held.append(_traced())))
    finally:
        tracemalloc.stop()
    assert held[-1] < 10 * frames[0].nbytes


def _traced():
    return tracemalloc.get_traced_memory()[0]


def test_real_spot_heating_agrees_with_exiftool_and_raises_no_flag(samples):
    entries = json.loads((samples / "cameras/manifest.json").read_text(encoding="utf-8"))
    folder = "spot-heating-locked-scale"
    means = [entry["reference"]["mean"] for entry in entries if entry["file"].startswith(folder)]
    found = measure(open_sequence(samples / "cameras" / folder))
    assert found.series("frame").values == pytest.approx(means, abs=0.02)
    assert found.time[-1] == pytest.approx(119.196)


def test_frames_that_are_unknown_outside_the_specimen_are_kept():
    images = np.full((5, 20, 20), np.nan)
    images[:, 5:12, 5:12] = 20 + np.arange(5)[:, None, None]
    images[3, 5:10] = np.nan
    found = measure(stack(images))
    assert found.series("frame").values == pytest.approx([20, 21, 22, np.nan, 24], nan_ok=True)
    assert [each.code for each in found.warnings] == ["unknown_pixels", "masked_region"]
