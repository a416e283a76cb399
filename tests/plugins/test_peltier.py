import numpy as np
import pytest
from scipy.integrate import solve_ivp

from tests.plugins.trials import curve, fitted, noisy
from thermovision import Series

PLATE = {"area": 1.6e-3, "face_capacity": 4.4, "plate_conductance": 0.48, "seebeck": 415e-6}
PLATE |= {"couples": 127, "resistance": 2.2, "temperature": 25.41}
TIME = np.arange(0, 115.1, 0.2)


@pytest.mark.parametrize(
    ("time", "hot", "cold"),
    [(10, 303.299, 294.475), (70.4, 305.984, 296.029), (115, 300.647, 300.644)],
)
def test_it_meets_the_program_of_the_thesis(time, hot, cold):
    values = PLATE | {"effusivity": 0, "hot_share": 1, "face_loss": 0.015756}
    values |= {"current": 0.3, "duration": 70.4}
    # The thesis's faces start 0.06 K either side of their mean, and that decays by itself.
    loss = 2 * 0.48 + 0.015756
    left = 0.06 * (1 - 2 * 0.48 / loss * -np.expm1(-loss * time / 4.4))
    assert 298.56 + left + curve("peltier", time, values, output="hot") == pytest.approx(
        hot, abs=2e-3
    )
    assert 298.56 - left + curve("peltier", time, values, output="cold") == pytest.approx(
        cold, abs=2e-3
    )


@pytest.fixture(scope="module")
def in_glass():
    """Both faces by finite volumes, against λ = 1 and ρc = 2e6, with 0.8 A for 60 s."""
    depth = np.r_[0, np.geomspace(2e-5, 0.05, 70)]
    conductance = 1.6e-3 / np.diff(depth)
    capacity = 2e6 * 1.6e-3 * np.convolve(np.diff(depth), [0.5, 0.5])
    capacity[0] += 4.4

    def slope(t, flat):
        rise, current = flat.reshape(2, -1), 0.8 * (t < 60)
        heat = np.diff(conductance * np.diff(rise), prepend=0, append=0)
        pumped = 415e-6 * 127 * current * (298.56 + rise[:, 0]) - 0.48 * (rise[0, 0] - rise[1, 0])
        heat[:, 0] += pumped * [1, -1] + current**2 * 2.2 / 2
        return (heat / capacity).ravel()

    start = np.zeros(2 * depth.size)
    solved = solve_ivp(slope, (0, 116), start, "LSODA", TIME, rtol=1e-7, atol=1e-7)
    return {"hot": solved.y[0], "cold": solved.y[depth.size]}


@pytest.mark.parametrize("face", ["hot", "cold"])
def test_the_loss_into_the_samples_agrees_with_finite_volumes(in_glass, face):
    values = PLATE | {"effusivity": np.sqrt(2e6), "current": 0.8, "duration": 60}
    assert curve("peltier", TIME, values, output=face) == pytest.approx(in_glass[face], abs=0.005)


def test_a_fit_gives_the_effusivity(in_glass):
    current = {"current": Series(TIME, 0.8 * (TIME < 59.9))}
    result = fitted("peltier", noisy(TIME, in_glass["hot"], 0.01, baseline=25), PLATE, current)
    assert result.parameters["effusivity"].value == pytest.approx(np.sqrt(2e6), rel=0.005)
