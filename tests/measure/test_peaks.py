"""Each column rises as H (t/τ)² exp(2 − 2t/τ): a peak of H at τ, first half of it at 0.38062 τ."""

import numpy as np
import pytest

from tests.measure.frames import scene, stack
from thermovision.measure.measuring import measure

START, HEIGHT, DELAY = 20, np.linspace(4, 1, 6), np.linspace(15, 40, 6)


def recording(frames, noise):
    interval = 200 / frames
    since = np.maximum(interval * np.arange(frames) - START, 0)[:, None, None] / DELAY
    images = scene([22] * frames, noise, (40, 7))
    images[..., :6] += HEIGHT * since**2 * np.exp(2 - 2 * since)
    return images, interval


@pytest.mark.parametrize(
    ("frames", "noise", "within"), [(100, 0, 0.01), (1000, 0, 0.01), (200, 0.1, 0.05)]
)
def test_maps_agree_with_the_formula(frames, noise, within):
    maps = measure(stack(*recording(frames, noise)), maps=True).maps
    assert maps.peak_rise[:, :6].mean(axis=0) == pytest.approx(HEIGHT, rel=within)
    assert maps.peak_time[:, :6].mean(axis=0) - START == pytest.approx(DELAY, rel=within)
    assert maps.half_time[:, :6].mean(axis=0) - START == pytest.approx(0.38062 * DELAY, rel=within)
    assert np.isnan(maps.half_time[:, 6]).all()  # the column that never warms


def test_spikes_and_passing_overlays_do_not_spoil_the_maps():
    images, interval = recording(400, 0.02)
    images[300] += 30
    images[100:104, 0] = images[:, 1] = np.nan
    maps = measure(stack(images, interval), maps=True).maps
    assert maps.peak_rise[0, :6] == pytest.approx(HEIGHT, rel=0.03)
    assert np.isnan(maps.peak_rise[1]).all()


@pytest.mark.parametrize("frames", [1, 2, 3, 4])
def test_a_few_level_frames_have_no_times(frames):
    assert np.isnan(measure(stack(scene([20] * frames)), maps=True).maps.peak_time).all()


def test_blocks_give_the_mean_rise_of_their_pixels():
    """Each column rises by its number; the last block has only one."""
    step = np.clip(np.arange(40.0) - 10, 0, 10)[:, None, None] / 10
    images = np.float32(20 + step * np.arange(1, 6) * np.ones((4, 1)))
    maps = measure(stack(images), maps=True, block=2).maps.enlarged((4, 5))
    assert maps.peak_rise == pytest.approx(np.tile([1.5, 1.5, 3.5, 3.5, 5], (4, 1)), rel=0.02)
