import math

import cv2
import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from tests.gui.driving import choose, drag, fill_in, press, until
from thermovision.core.picture import Picture
from thermovision.gui.steps.measure.fractals import FractalPanel

CARPET = math.log(8) / math.log(3)


def carpet():
    shape = np.ones((1, 1))
    for _ in range(5):
        shape = np.kron(shape, [[1, 1, 1], [1, 0, 1], [1, 1, 1]])
    return shape


@pytest.fixture
def camera(tmp_path):
    """A Sierpinski carpet 10 K above its holes, both warming."""
    frames = [20 + 10 * carpet() + 0.1 * step for step in range(4)]
    np.save(tmp_path / "frames.npy", np.array(frames, np.float32))
    return {"path": tmp_path / "frames.npy", "interval": 1}


def dimension(bench):
    bench.settle()
    return bench.panel.counted.findings.quantities["dimension"].value


def test_the_slider_moves_the_mask_at_once_and_is_one_edit(bench, camera):
    panel = bench.run(FractalPanel, camera=camera)
    assert dimension(bench) == pytest.approx(CARPET, rel=0.02)
    assert np.array_equal(panel.canvas.overlay.sets.bright, carpet())
    panel.slider.setSliderDown(True)
    for step in (90, 40, 0):
        panel.slider.setValue(step)
    until(lambda: bool(panel.canvas.overlay.sets.bright.all()))
    assert (panel.counted, bench.session.camera.fractal) == (None, None)
    panel.slider.setSliderDown(False)
    assert dimension(bench) == pytest.approx(2, abs=0.01)
    assert bench.session.history.count() == 1
    QTest.keyClick(panel.slider, Qt.Key.Key_End)
    until(lambda: bench.session.camera.fractal.threshold == 30)


def test_the_fitted_sizes_are_dragged_and_a_band_replaces_the_threshold(bench, camera):
    panel = bench.run(
        FractalPanel, camera=camera | {"fractal": {"threshold": 25, "box_range": (3, 60)}}
    )
    drag(panel.counts.box, (panel.counts.span.getRegion()[1], 2), (math.log10(27), 2))
    assert bench.session.camera.fractal.box_range == pytest.approx((3, 27), abs=1)
    press(panel, "How boxes are counted")
    bench.settle()
    fill_in(panel, "Band instead, from", "15")
    fill_in(panel, "Band instead, to", "25")
    choose(panel, "Boxes drawn", "None")
    bench.settle()
    assert np.array_equal(panel.canvas.overlay.sets.dark, carpet())


def test_the_dimension_is_followed_in_time_and_offered_to_the_fit(bench, camera):
    panel = bench.run(FractalPanel, camera=camera)
    panel.tabs.setCurrentIndex(3)
    press(panel, "Fit the model to the dimension")
    bench.settle()
    assert bench.session.camera.statistic == "dimension"
    assert panel.series.view.blocks[0].traces[0].y == pytest.approx([CARPET] * 4, rel=0.02)
    press(panel, "Count every frame")
    assert (bench.session.camera.fractal, bench.session.camera.statistic) == (None, "mean")


def test_a_plain_picture_is_counted_in_grey_levels(bench, tmp_path):
    cv2.imwrite(tmp_path / "carpet.png", np.dstack([255 * carpet()] * 3).astype(np.uint8))
    panel = bench.run(FractalPanel, camera={"path": tmp_path / "carpet.png"})
    press(panel, "Count its grey levels instead")
    bench.settle()
    fill_in(panel, "Threshold", "100")
    assert dimension(bench) == pytest.approx(CARPET, rel=0.02)
    assert bench.session.camera.fractal is None


def test_frames_read_with_old_settings_are_not_counted_after_a_cancel(bench, camera):
    panel = bench.run(FractalPanel, camera=camera)
    bench.session.edit("", "camera", temperature_unit="F")
    assert bench.session.frame_cache.current_frame is None
    bench.session.jobs.cancel_all()
    assert (bench.session.frame_cache.frame, panel.counted) == (None, None)
    assert dimension(bench) == pytest.approx(CARPET, rel=0.02)
    assert bench.session.frame_cache.frame.temperature.max() == pytest.approx(
        (30 - 32) / 1.8, abs=1e-4
    )


@pytest.mark.parametrize("where", ["The whole frame", "corner"])
@pytest.mark.parametrize("baseline_frame", [None, 0])
def test_the_series_is_counted_in_the_region_and_at_the_threshold_shown(
    bench, tmp_path, where, baseline_frame
):
    """A line is warm in the corner at first; a wide area warms elsewhere, and then overtakes it."""
    frames = np.full((3, 120, 160), 20, np.float32)
    frames[1:, 30, 5:75] = 30
    frames[1:, 60:, 80:] = np.reshape([30, 90], (2, 1, 1))
    np.save(tmp_path / "a.npy", frames)
    regions = [
        {"name": "other", "rect": (90, 70, 50, 40)},
        {"name": "corner", "rect": (0, 0, 80, 60)},
    ]
    camera = {
        "path": tmp_path / "a.npy",
        "interval": 1,
        "regions": regions,
        "baseline_frame": baseline_frame,
    }
    panel = bench.run(FractalPanel, camera=camera)
    bench.session.frame_cache.seek(1)
    choose(panel, "Count in", where)
    shown = dimension(bench)
    press(panel, "Count every frame")
    panel.tabs.setCurrentIndex(3)
    bench.settle()
    plot = panel.series.view.blocks[0]
    assert plot.title.endswith("from 25 °C up" if baseline_frame is None else "from 5 K up")
    assert plot.traces[0].y == pytest.approx([np.nan, shown, shown], nan_ok=True)
    assert shown == pytest.approx(1 if where == "corner" else 2, abs=0.1)
    assert panel.plain.text().endswith(f"{plot.traces[1].y[1]:.4g}")


def test_a_map_is_counted_in_its_own_unit(bench, camera):
    panel = bench.run(FractalPanel, camera=camera)
    bench.session.frame_cache.still = Picture("Lag", np.float32(np.eye(243)), "", unit="rad")
    panel.refresh()
    choose(panel, "Picture", "Map: Lag")
    fill_in(panel, "Threshold", "0.5")
    assert dimension(bench) == pytest.approx(1, abs=0.02)
    assert panel.counted.findings.quantities["threshold"].unit == "rad"
    assert bench.session.camera.fractal is None


def test_the_drawn_law_meets_its_points_and_no_warning_denies_its_range(bench, tmp_path):
    """A disc, whose counts bend away from a straight line."""
    y, x = np.indices((96, 96))
    np.save(tmp_path / "disc.npy", np.float32(20 + 10 * (np.hypot(x - 48, y - 48) < 14)))
    panel = bench.run(FractalPanel, camera={"path": tmp_path / "disc.npy"})
    assert dimension(bench) == pytest.approx(2, abs=0.05)
    points, law = (
        next(trace for trace in panel.counts.figure.traces if trace.style == style)
        for style in ("points", "line")
    )
    fitted = (points.x >= law.x[0]) & (points.x <= law.x[-1])
    drawn = np.exp(np.interp(np.log(points.x[fitted]), np.log(law.x), np.log(law.y)))
    assert drawn == pytest.approx(points.y[fitted], rel=0.03)
    assert panel.counted.findings.quantities["scaling_range"].value > 1
    assert "no_scaling_range" not in [each.code for each in panel.warnings.label.items]


def test_a_line_that_thickens_in_time_shows_no_jump(bench, tmp_path):
    y, x = np.indices((200, 260))
    across = np.abs(0.94 * (y - 100) - 0.34 * (x - 130))
    strips = [(across < half) & (np.abs(x - 130) < 110) for half in np.arange(1, 9, 0.1)]
    np.save(tmp_path / "a.npy", 20 + 10 * np.float32(strips))
    panel = bench.run(FractalPanel, camera={"path": tmp_path / "a.npy", "interval": 1})
    press(panel, "Count every frame")
    panel.tabs.setCurrentIndex(3)
    bench.settle()
    drawn = panel.series.view.blocks[0].traces[0].y
    assert drawn[[0, -1]] == pytest.approx([1, 2], abs=0.03)
    assert np.abs(np.diff(drawn)).max() < 0.08
