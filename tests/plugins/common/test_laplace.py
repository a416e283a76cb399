"""Laplace inversion, against closed forms."""

import numpy as np
import pytest
from scipy.special import erfc

from thermovision_models.common.laplace import step_response


def test_the_inversion_gives_the_half_space_over_nine_decades():
    time = np.geomspace(1e-3, 1e6, 500)
    exact = erfc(0.5 / np.sqrt(time))
    assert step_response(lambda p: np.exp(-np.sqrt(p)), time) == pytest.approx(exact, abs=1e-7)


def test_a_tabulated_response_does_not_depend_on_the_other_times():
    alone, among = (
        step_response(lambda p: 1 / (1 + p), np.array(time)) for time in ([1.0], [1.0, 1e-20, 1e4])
    )
    assert alone[0] == pytest.approx(among[0], rel=1e-13)
