"""Dimensions against theory."""

import numpy as np
import pytest

from tests.measure import shapes
from tests.measure.frames import stack
from thermovision.measure.fractal import FractalSettings, split
from thermovision.measure.fractal.scaling import LEAST_OCTAVES, analyse
from thermovision.measure.measuring import measure
from thermovision.measure.settings import MeasureSettings

Y, X = np.mgrid[:200, :260]
RADIUS = np.hypot(X - 120, Y - 95)


def scalings(image, **settings):
    settings = FractalSettings(**settings)
    return analyse(split(image.astype(np.float32), settings), settings)[1]


def test_every_shape_is_within_two_percent_and_most_within_their_uncertainty():
    errors, covered = {}, []
    for family, name, mask in shapes.catalogue():
        found, theory = scalings(shapes.placed(mask, 21, 5, 3, 9))[0], shapes.THEORY[family]
        errors[family, name] = found.dimension / theory - 1
        covered.append(abs(found.dimension - theory) < 2 * found.uncertainty)
    assert {shape: error for shape, error in errors.items() if not abs(error) < 0.02} == {}
    assert np.mean(covered) > 0.85


@pytest.mark.parametrize("shape", [(129, 129), (120, 160)])
def test_a_filled_picture_is_a_plane(shape):
    bright, dark, border = scalings(np.ones(shape))
    assert bright.dimension == pytest.approx(2, abs=0.002)
    assert bright.measure == pytest.approx(shape[0] * shape[1], rel=0.005)
    assert np.isnan([dark.dimension, border.dimension]).all()


def test_where_a_shape_lies_makes_no_difference():
    triangle = shapes.tiled(shapes.TRIANGLE, 7)
    places = [(0, 0, 0, 0), (1, 1, 0, 0), (5, 5, 300, 0), (21, 21, 64, 500)]
    found = {scalings(shapes.placed(triangle, *place))[0].dimension for place in places}
    assert list(found) == [pytest.approx(1.585, rel=0.01)]


def test_a_disc_has_an_area_and_a_border():
    bright, _, border = scalings(RADIUS < 70)
    assert (bright.dimension, border.dimension) == pytest.approx((2, 1), rel=0.02)


def test_the_gap_between_two_spots_is_not_taken_for_roughness():
    bright, _, border = scalings((RADIUS < 30) | (np.hypot(X - 220, Y - 40) < 35))
    assert (bright.dimension, border.dimension) == pytest.approx((2, 1), abs=0.05)


def test_the_plain_method_reproduces_imagej():
    """With ImageJ's sizes, a filled 129×129 square is known to read 1.79."""
    sizes = (2, 3, 4, 6, 8, 12, 16, 32, 64)
    found = scalings(np.ones((129, 129)), method="plain", box_sizes=sizes)[0]
    assert found.dimension == pytest.approx(1.79, abs=0.005)


def test_the_plain_method_is_exact_on_a_shape_that_fits_its_grid():
    found = scalings(shapes.tiled(shapes.TRIANGLE, 7), method="plain")[0]
    assert (found.dimension, found.measure) == pytest.approx((np.log2(3), 3**7))


def test_a_chosen_range_picks_out_one_of_two_laws():
    mesh = (X % 24 == 0) | (Y % 24 == 0)  # lines from near, a plane from afar
    near = scalings(mesh, method="plain", box_sizes=(1, 2, 3, 24, 48), box_range=(1, 3))[0]
    afar = scalings(mesh, box_range=(26, 100))[0]
    assert (near.dimension, afar.dimension) == pytest.approx((1, 2), abs=0.07)
    assert afar.fitted == (27, 91)


def test_a_long_stroke_is_a_line_though_it_is_several_pixels_thick():
    assert scalings(np.pad(np.ones((6, 500), bool), 9))[0].dimension == pytest.approx(1, abs=0.02)


def test_scattered_dust_has_no_scaling_range():
    dust = np.random.default_rng(0).random(X.shape) < 0.002
    assert scalings(dust)[0].octaves < LEAST_OCTAVES
    assert scalings((X == 5) & (Y == 5))[0].dimension == 0


def test_the_bright_set_does_not_flip_as_it_grows_past_half_the_frame():
    radii = np.array([30, 60, 85, 94])
    images = [np.where(radius > RADIUS, 40, 20) for radius in radii]
    found = measure(stack(images), MeasureSettings(fractal=FractalSettings()))
    assert found.series("frame", "measure").values == pytest.approx(np.pi * radii**2, rel=0.02)
    assert found.series("frame", "threshold").values.tolist() == [30] * 4


def test_an_empty_bright_set_is_missing_and_warned_of():
    images = [20 + 0 * X, np.where(RADIUS < 50, 40, 20)]
    found = measure(stack(images), MeasureSettings(fractal=FractalSettings(threshold=30)))
    assert found.columns["frame.dimension"] == pytest.approx([np.nan, 2], abs=0.01, nan_ok=True)
    assert "no scaling range in frame 0" in found.warnings[0]


def test_stray_pixels_do_not_turn_a_spot_into_a_fractal():
    image = RADIUS < 20
    for stray in ((3, 250), (190, 8), (30, 30), (185, 215)):
        image[stray] = True
        assert scalings(image)[0].dimension == pytest.approx(2, abs=0.03)


def test_a_line_thickens_into_a_strip_with_no_jump_and_says_so():
    across = np.abs(0.94 * (Y - 100) - 0.34 * (X - 130))
    found = [
        scalings((across < half) & (np.abs(X - 130) < 110))[0] for half in np.arange(1, 9, 0.1)
    ]
    dimensions = np.array([each.dimension for each in found])
    assert dimensions[[0, -1]] == pytest.approx([1, 2], abs=0.03)
    assert np.abs(np.diff(dimensions)).max() < 0.08
    assert all(min(each.dimension - 1, 2 - each.dimension) < 2 * each.uncertainty for each in found)


def test_cantor_dust_is_not_taken_for_many_small_areas():
    dust = shapes.placed(shapes.tiled([[1, 0, 1], [0, 0, 0], [1, 0, 1]], 5), 4, 4, 4, 4)
    assert scalings(dust)[0].dimension == pytest.approx(np.log(4) / np.log(3), rel=0.02)


@pytest.mark.parametrize("shape", [(9, 17), (129, 129), (300, 641), (700, 70)])
def test_the_plain_slope_is_the_straight_line_through_one_grids_counts(shape):
    bright = shapes.rough_surface(0.5, 704)[: shape[0], : shape[1]]
    bright = bright > np.median(bright)
    sizes = 2 ** np.arange(1, (max(shape) // 2).bit_length())
    counts = [len(np.unique(np.argwhere(bright) // size, axis=0)) for size in sizes]
    found = measure(stack([20 + bright]), MeasureSettings(fractal=FractalSettings()))
    slope = np.polyfit(np.log(sizes), np.log(counts), 1)[0]
    assert found.columns["frame.plain_dimension"][0] == pytest.approx(-slope)
