import numpy as np
import pytest
from skimage.filters import threshold_otsu

from tests.measure import shapes
from thermovision.core.errors import InputError
from thermovision.measure.fractal import (
    FractalSettings,
    fractal_findings,
    local_dimension,
    spectrum,
    split,
    texture,
)
from thermovision.measure.regions import parse_region

DEFAULTS = FractalSettings()
Y, X = np.mgrid[:150, :200]
CONE = (100 - np.hypot(X - 100, Y - 75)).astype(np.float32)


def test_otsus_threshold_agrees_with_scikit_image():
    rng = np.random.default_rng(0)
    image = (rng.normal(22, 2, (400, 500)) + 8 * (np.arange(500) > 350)).astype(np.float32)
    assert split(image, DEFAULTS).threshold == pytest.approx(threshold_otsu(image), abs=0.15)


def test_a_lone_bright_pixel_in_a_large_picture_is_not_missed():
    image = np.zeros((400, 500), np.float32)
    image[7, 8] = 1
    assert split(image, DEFAULTS).bright.sum() == 1


def test_a_band_within_a_region_leaves_out_unknown_pixels():
    image = CONE.copy()
    image[75] = np.nan
    sets = split(image, FractalSettings(band=(50, 70)), parse_region("a=rect:100,0,100,150"))
    inside = (X >= 100) & (Y != 75)
    assert np.array_equal(sets.bright, inside & (CONE >= 50) & (CONE <= 70))
    assert np.array_equal(sets.bright | sets.dark, inside)


@pytest.mark.parametrize("method", ["sliding", "plain"])
def test_the_spectrum_agrees_with_one_threshold_at_a_time(method):
    image = shapes.rough_surface(0.6, 64)
    every = spectrum(image, FractalSettings(method=method))
    for level in (40, 128, 230):
        one = FractalSettings(method=method, threshold=every.thresholds[level])
        found = fractal_findings(image, one).quantities
        for name, column in every.table().items():
            assert column[level] == pytest.approx(found[name].value)


@pytest.mark.parametrize("hurst", [0.4, 0.7])
@pytest.mark.parametrize("estimate", [texture.differential, texture.haar, texture.fourier])
def test_a_brownian_surface_has_dimension_three_less_h(estimate, hurst):
    image = shapes.rough_surface(hurst)
    inside = np.ones(image.shape, bool)
    inside[100:102, 90:110] = False
    assert estimate(image, inside).dimension().value == pytest.approx(3 - hurst, abs=0.1)


def test_lacunarity_of_random_pixels_is_binomial():
    bright, sizes = np.random.default_rng(0).random((300, 300)) < 0.2, np.array([1, 2, 4])
    found = texture.lacunarity(bright, np.ones_like(bright), sizes)
    assert found == pytest.approx(1 + 0.8 / (0.2 * sizes**2), rel=0.02)


def test_the_local_dimension_tells_a_line_from_an_area():
    image = ((X < 70) | (X == 150)).astype(np.float32)
    found = local_dimension(split(image, DEFAULTS))
    assert found[75, [0, 30, 150]] == pytest.approx([2, 2, 1], abs=0.01)
    assert np.isnan(found[75, 110])


def test_findings_hold_the_plots_and_the_fitted_range():
    found = fractal_findings(CONE, FractalSettings(threshold=40, box_range=(2, 32)))
    titles = ["Box counts", "Local slope", "Spectrum", "Lacunarity", "Roughness"]
    assert [plot.title for plot in found.plots] == titles
    assert found.plots[0].span == (2, 32)
    assert found.quantities["measure"].value == pytest.approx(np.pi * 60**2, rel=0.01)
    assert not found.warnings


@pytest.mark.parametrize("shape", [(1, 1), (1, 50), (3, 2), (17, 17)])
@pytest.mark.parametrize("method", ["sliding", "plain"])
def test_tiny_uniform_pictures_give_warnings(shape, method):
    found = fractal_findings(np.ones(shape, np.float32), FractalSettings(method=method))
    assert "No pixel is dark" in found.warnings[0]


def test_a_picture_with_no_known_pixel_is_an_error():
    with pytest.raises(InputError, match="No known pixel"):
        fractal_findings(CONE * np.nan, DEFAULTS)


@pytest.mark.parametrize("image", [CONE > 40, shapes.tiled(shapes.TRIANGLE, 7)])
def test_the_drawn_curves_pass_through_their_counts(image):
    traces = fractal_findings(np.pad(image, 9).astype(np.float32), DEFAULTS).plots[0].traces
    points, curve = (each for each in traces if each.group == "Bright")
    assert curve.y == pytest.approx(points.y[np.isin(points.x, curve.x)], rel=0.03)


def test_a_short_scaling_range_is_not_called_none():
    found = fractal_findings(CONE, FractalSettings(threshold=86))
    (warning,) = found.warnings
    assert warning.code == "short_scaling_range"
    assert f"{found.quantities['scaling_range'].value:.1f} octaves" in warning
