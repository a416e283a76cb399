import numpy as np
import pytest
from scipy.special import erfc

from tests.plugins.trials import curve, recovered

TIME = np.arange(-30, 1200.0, 3)
BRICK = {"conductivity": 0.7, "specific_heat": 900, "density": 1800}
A = 0.7 / (900 * 1800)
SETTING = {"jump": 30, "distance": 0.01}


def test_a_jump_follows_erfc():
    rise = curve("half_space.jump", 0.01**2 / (4 * A), SETTING | {"diffusivity": A})
    assert rise == pytest.approx(30 * 0.157299207)


def test_the_flux_through_the_surface_is_what_the_coefficient_lets_in():
    values = BRICK | SETTING | {"surface_loss": 40}
    surface, below = (
        curve("half_space.coefficient", 300, values | {"distance": h}) for h in (0, 1e-7)
    )
    assert 0.7 * (surface - below) / 1e-7 == pytest.approx(40 * (30 - surface), rel=1e-4)


def test_a_vast_coefficient_is_a_jump():
    rise = curve("half_space.coefficient", 300, BRICK | SETTING | {"surface_loss": 1e10})
    assert rise == pytest.approx(30 * erfc(0.01 / np.sqrt(4 * A * 300)))


def test_both_are_fitted_with_no_first_guess():
    hidden = {"diffusivity": A, "jump": -12}
    found = recovered("half_space.jump", TIME, {"distance": 0.01}, hidden)
    assert found == pytest.approx(hidden, rel=0.01)
    hidden = {"conductivity": 2.5, "specific_heat": 700}
    known = SETTING | {"density": 2600, "surface_loss": 60}
    assert recovered("half_space.coefficient", TIME, known, hidden) == pytest.approx(
        hidden, rel=0.01
    )
