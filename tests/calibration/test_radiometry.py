"""Expected values are from the laws themselves."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import constants

from thermovision.calibration.radiometry import LONG_WAVE, Atmosphere, EnergyCurve, overlaid, sight
from thermovision.core.radiometry import Radiometry

CELSIUS = np.array([-40.0, 0, 20, 100, 600])
SEGMENTS = EnergyCurve(((-20.0, 0.0, 8.0, 1000.0), (0.0, 0.05, 8.0, 1000.0)))


def test_the_long_wave_curve_is_planck_s_law_at_ten_micrometres():
    quantum = constants.h * constants.c / 10e-6
    expected = 1 / np.expm1(quantum / (constants.k * (CELSIUS + 273.15)))
    assert_allclose(LONG_WAVE.signal(CELSIUS), expected, rtol=1e-5)


def test_each_segment_serves_its_own_range_and_the_outer_ones_extend():
    assert_allclose(SEGMENTS.signal([-40, 100]), [680, 2300])


@pytest.mark.parametrize("curve", [LONG_WAVE, SEGMENTS])
def test_curves_invert_and_an_impossible_signal_is_unknown(curve):
    assert_allclose(curve.celsius(curve.signal(CELSIUS)), CELSIUS, atol=1e-9)
    assert np.isnan(curve.celsius(np.array([-1e4, np.nan]))).all()


def test_a_scene_all_at_one_temperature_looks_black():
    """Kirchhoff's law: whatever a layer takes away, it gives back."""
    settings = Radiometry(
        emissivity=0.4, object_distance=50, window_transmission=0.6, reflected_temperature=35
    )
    assert_allclose(sight(LONG_WAVE, settings, Atmosphere()).signal(35), LONG_WAVE.signal(35))


def test_air_passes_less_when_it_is_longer_or_wetter():
    air = Atmosphere().transmission
    assert air(0, 20, 0.5) == pytest.approx(1)
    assert 1 > air(10, 20, 0.5) > air(100, 20, 0.5) > air(100, 20, 0.9) > 0.8


def test_only_what_is_set_is_laid_over():
    own = Radiometry(emissivity=0.9, reflected_temperature=20)
    changed = overlaid(own, Radiometry(reflected_temperature=0))
    assert changed == Radiometry(emissivity=0.9, reflected_temperature=0)
