"""The cylinder, against its Bessel series and finite volumes."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import erfc, erfcx, j0, j1, jn_zeros

from tests.plugins.rigs import CYLINDER, CYLINDERS, PMMA, PULSE, cylinder_errors, long_cylinder
from tests.plugins.trials import curve

TIME = np.arange(0, 1201.0, 5)


def bessel_series(time, biot, place):
    """Hřebenová's (31), corrected, for 1 W/m² in the PMMA cylinder at r = place · R."""
    brackets = zip([0, *jn_zeros(1, 59)], jn_zeros(0, 60), strict=True)
    roots = np.array([brentq(lambda z: z * j1(z) - biot * j0(z), *ends) for ends in brackets])
    depth = np.sqrt(0.193 / 1450 / 1182 * time)[:, None]
    x, v = 6.1e-3 / (2 * depth), roots * depth / 0.015
    axial = np.exp(-2 * x * v) * erfc(x - v) - np.exp(-x * x - v * v) * erfcx(x + v)
    radial = j0(roots * place) / (roots * (roots**2 + biot**2) * j0(roots))
    return 0.015 * biot / (2 * 0.193) * axial @ radial


def test_the_check_values_of_the_series():
    rise = curve("step.cylinder", [100, 400, 1200], CYLINDER | {"power": 1})
    assert rise == pytest.approx([1.1546e-3, 7.4889e-3, 1.6877e-2], rel=1e-4)


@pytest.mark.parametrize("place", [0, 0.7, 1])
@pytest.mark.parametrize("biot", [1e-4, 0.7, 20, 500])
def test_the_series_at_any_biot_number_and_radius(biot, place):
    rig = {"power": 1, "surface_loss": biot * 0.193 / 0.015, "sensor_radius": place * 0.015}
    expected = bessel_series(TIME[1:], biot, place)
    rise = curve("step.cylinder", TIME[1:], CYLINDER | rig)
    assert rise == pytest.approx(expected, abs=1e-4 * expected.max())


def test_without_loss_it_is_a_plane_source():
    rise = curve("pulse.cylinder", TIME, CYLINDER | PULSE | {"surface_loss": 0})
    assert rise == pytest.approx(curve("pulse.plane", TIME, PMMA | PULSE), abs=1e-5)


@pytest.mark.parametrize("duration", [20, math.inf])
def test_it_agrees_with_finite_volumes(duration):
    values = CYLINDER | PULSE | {"duration": duration, "sensor_width": 0.01}
    expected = long_cylinder(TIME, values)
    assert curve("step.cylinder", TIME, values) == pytest.approx(expected, abs=5e-4 * max(expected))


@pytest.mark.parametrize("material", CYLINDERS)
def test_a_fit_to_finite_volumes_needs_no_first_guess(material):
    assert cylinder_errors(material) == pytest.approx([0, 0], abs=0.01)
