"""Simulated targets whose path, temperature and camera drift are known."""

import numpy as np
import pytest

from tests.measure.frames import stack
from thermovision.core.errors import InputError
from thermovision.measure.measuring import measure
from thermovision.measure.regions import Region
from thermovision.measure.settings import MeasureSettings

Y, X = np.mgrid[:90, :120]


def noisy(frames):
    return stack(np.array(frames) + np.random.default_rng(0).normal(0, 0.03, np.shape(frames)))


def three_discs(x, y, rise):
    """The middle disc is the target, and its neighbours look just like it."""
    discs = [np.hypot(X - x - 4 * side, Y - y - 17 * side) < 6 for side in (-1, 0, 1)]
    return 22 + rise * (discs[1] + 1.2 * discs[0] + 0.8 * discs[2])


def spot(x, y, **more):
    return Region(name="spot", circle=(x, y, 3), **more)


def test_a_region_follows_jumps_and_a_target_that_warms_past_its_surroundings():
    path = np.array([(40, 45), (41, 45), (52, 30), (60, 46), (62, 47), (75, 55), (70, 40)])
    rises = np.array([-4, -3, -2, -1, 1, 2, 3])
    frames = noisy([three_discs(*place, rise) for place, rise in zip(path, rises, strict=True)])
    found = measure(frames, MeasureSettings(regions=[spot(40, 45, follow=True)]))
    shifts = np.column_stack([found.columns[f"spot.shift_{axis}"] for axis in "xy"])
    assert shifts == pytest.approx(path - path[0], abs=1)
    assert found.columns["spot.mean"] == pytest.approx(22 + rises, abs=0.03)
    assert not found.warnings


def test_a_frame_without_the_target_is_left_out_and_named():
    frames = noisy([three_discs(40 + index, 45, 0 if index == 2 else 3) for index in range(5)])
    settings = MeasureSettings(regions=[spot(40, 45)], baseline_frame=0).following(["spot"])
    found = measure(frames, settings)
    assert found.columns["spot.mean"] == pytest.approx([0, 0, np.nan, 0, 0], abs=0.03, nan_ok=True)
    assert any(each.code == "target_lost" and "frame 2" in each for each in found.warnings)


TIME = np.arange(60)
RISE = 3 * np.sin(np.pi * TIME / 80) ** 2
DRIFT = -0.5 * np.expm1(-TIME / 20) + 0.1 * (TIME // 15 % 2)  # warm-up and shutter steps


def drifting(heated):
    return noisy([22 + drift + rise * heated for rise, drift in zip(RISE, DRIFT, strict=True)])


@pytest.mark.parametrize("background", ["wall", "auto"])
def test_a_background_takes_the_cameras_drift_out(background):
    regions = [spot(60, 45), Region(name="wall", rect=(0, 0, 15, 15))]
    frames = drifting(np.hypot(X - 60, Y - 45) < 25)
    found = measure(frames, MeasureSettings(regions=regions, background=background))
    assert found.columns["spot.mean"] == pytest.approx(22 + RISE, abs=0.025)
    name = "wall" if background == "wall" else "background"
    assert found.columns[f"{name}.drift"] == pytest.approx(DRIFT, abs=0.02)


def test_no_background_is_found_where_the_whole_picture_warms():
    frames = drifting(1 - np.hypot(X - 60, Y - 45) / 100)
    with pytest.raises(InputError, match="No part of the picture"):
        measure(frames, MeasureSettings(background="auto"))
