import numpy as np
import pytest

from tests.measure.frames import scene, stack
from thermovision.core.sequence import Frame
from thermovision.measure.measuring import measure
from thermovision.measure.quality import find_spikes, name_frames
from thermovision.readers.sequences import open_sequence
from thermovision.readers.settings import CameraSettings

TIME = np.arange(100.0)
SINCE = np.maximum(TIME - 30, 0)
HONEST = {
    "quiet": 0 * TIME,
    "step": 5.0 * (TIME >= 30),
    "heating": np.sqrt(SINCE),
    "heating and cooling": np.sqrt(SINCE) - np.sqrt(np.maximum(TIME - 33, 0)),
    "flash": 30 * np.exp(-SINCE / 1.0) * (TIME >= 30),
    "flash at the start": 30 * np.exp(-TIME / 1.5),
    "narrow bell": 20 * np.exp(-((TIME - 50) ** 2) / 2),
    "wave": 3 * np.sin(TIME),
    "plateau": np.interp(TIME, [10, 30, 60, 80], [0, 5, 5, 0]),
    "coarse steps": np.round(TIME / 7) / 2,
}


def flagged(images, flag):
    return [index for index, own in enumerate(measure(stack(images)).flags) if own == flag]


@pytest.mark.parametrize("noise", [0, 0.05])
@pytest.mark.parametrize("name", HONEST)
def test_honest_curves_raise_no_flag(name, noise):
    assert not any(measure(stack(scene(20 + HONEST[name], noise))).flags)


@pytest.mark.parametrize("noise", [0, 0.05])
def test_a_freeze_and_a_spike_are_flagged_shown_and_kept_from_the_series(noise):
    images = scene(20 + 0.02 * TIME, noise)
    images[30:50] = images[30]
    images[50:] += 0.5
    images[70] += 30
    found = measure(stack(images))
    expected = dict.fromkeys(range(31, 50), "frozen") | {70: "spike"}
    assert {index: flag for index, flag in enumerate(found.flags) if flag} == expected
    assert np.flatnonzero(np.isnan(found.series("frame").values)).tolist() == list(expected)
    assert found.table()["frame.mean"][70] == pytest.approx(51.9, abs=0.01)
    assert found.table()["flag"][[30, 31, 70]].tolist() == [0, 1, 2]
    assert "frames 31–49" in found.warnings[0]


@pytest.mark.parametrize("noise", [0, 0.05])
def test_spikes_in_the_first_and_the_last_frame(noise):
    images = scene(20 + HONEST["heating"], noise)
    images[[0, -1]] += 30
    assert flagged(images, "spike") == [0, 99]


def test_a_noisy_camera_that_freezes_on_a_quiet_baseline():
    images = scene(20 + 0 * TIME, 0.05)
    images[:5], images[90:] = images[0], images[90]
    assert flagged(images, "frozen") == [1, 2, 3, 4, *range(91, 100)]


@pytest.mark.parametrize(("noise", "filling"), [(0.05, 0), (0.05, 21), (0.05, np.nan), (0, 0)])
def test_blank_frames(noise, filling):
    images = scene(20 + 0.02 * TIME, noise)
    images[[0, 40]] = filling
    assert flagged(images, "blank") == [0, 40]


def test_spikes_of_either_sign_in_a_log_with_gaps():
    values = np.sqrt(SINCE) + np.random.default_rng(0).normal(0, 0.02, 100)
    values[[10, 50, 51, 52, 80]] += [1, 20, 60, 21, -3]
    values[[11, 79]] = np.nan
    assert np.flatnonzero(find_spikes(values)).tolist() == [10, 50, 51, 52, 80]


def test_noise_and_a_flickering_last_digit_are_not_spikes():
    noise = np.random.default_rng(0).normal(0, 1, 20_000)
    assert not find_spikes(noise).any()
    assert not find_spikes(np.round(noise / 5)).any()


def test_long_lists_of_frames_are_cut_short():
    assert name_frames(np.arange(100) % 2 == 1) == "frames 1, 3, 5, 7, 9, 11, … (50 in all)"


def test_the_twelve_real_spikes(samples):
    path = samples / "series/curves/angstrom_camera_profile.csv"
    pixels = np.loadtxt(path, delimiter=",", skiprows=16, usecols=range(1, 77), encoding="utf-8")
    expected = [first + later for first in (400, 1946, 3837) for later in range(4)]  # from 1
    for curve in (pixels.mean(axis=1), pixels[:, 0], pixels[:, -1]):
        assert (np.flatnonzero(find_spikes(curve)) + 1).tolist() == expected


def test_compressed_frames_of_a_simulated_pulse_raise_no_flag(samples):
    camera = CameraSettings(interval=5, scale=(22, 28), colorbar=(288, 30, 14, 180))
    sequence = open_sequence(samples / "film-campaign/specimen0/run1/frames", camera)
    assert not any(measure(sequence).flags)


def test_a_frame_that_cannot_be_read_is_named_with_its_reason():
    good = stack(scene(20 + 0.02 * TIME))

    class Faulty(type(good)):
        def frame(self, index, radiometry=None):
            return Frame.unknown(self.shape, "It is torn.") if index == 7 else good.frame(index)

    found = measure(Faulty(**vars(good)))
    assert found.flags[7] == "blank"
    assert found.warnings[0] == "Nothing is known of frame 7. It is torn."
