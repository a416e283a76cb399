import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import erf, erfc, exp1, j1, y1

from tests.plugins.trials import curve, fitted, noisy, recovered
from thermovision import InputError, Series

PMMA = {"conductivity": 0.193, "specific_heat": 1450, "density": 1182}
CAPACITY = 1450 * 1182
A = 0.193 / CAPACITY
TIME = np.arange(-20, 600.0, 0.5)


def wire(time, radius=3e-4):
    """The exact line source of 2 W/m."""
    return 2 / (4 * np.pi * 0.193) * exp1(radius**2 / (4 * A * np.maximum(time, 1e-9)))


def test_hot_wire_rises_by_q_over_four_pi_lambda_in_an_e_fold():
    rise = curve("step.hot_wire", [10, 10 * np.e], {"conductivity": 0.5, "power": 3})
    assert rise[1] - rise[0] == pytest.approx(3 / (4 * np.pi * 0.5))


@pytest.mark.parametrize("cooling", [0, wire(TIME - 300)], ids=["heating", "unannounced cooling"])
def test_hot_wire_finds_the_straight_stretch(cooling):
    result = fitted("step.hot_wire", noisy(TIME, wire(TIME) - cooling, baseline=21), {"power": 2})
    assert result.parameters["conductivity"].value == pytest.approx(0.193, rel=0.01)


def test_hot_wire_stops_before_a_cold_wall_is_felt():
    time = TIME[TIME > 0]
    rise = wire(time) - wire(time, radius=0.015)
    steepest = np.gradient(rise, np.log(time)).max()  # no stretch can do better than this
    result = fitted("step.hot_wire", noisy(time, rise), {"power": 2})
    assert result.parameters["conductivity"].value == pytest.approx(
        2 / (4 * np.pi * steepest), rel=0.01
    )


@pytest.mark.parametrize("start", [0, 50])
def test_hot_wire_notices_a_start_that_was_not_given(start):
    result = fitted("step.hot_wire", noisy(TIME, wire(TIME - 50)), {"power": 2, "start": start})
    assert any("level until about 50 s" in text for text in result.warnings) == (start == 0)


def test_hot_wire_follows_a_logged_heater():
    heater = Series(np.array([0, 50.0, 400]), np.array([0, 1.0, 0]))
    series = noisy(TIME, wire(TIME - 50) - wire(TIME - 400))
    result = fitted("step.hot_wire", series, {"power": 2}, {"heater": heater})
    assert result.parameters["conductivity"].value == pytest.approx(0.193, rel=0.01)


def test_hot_wire_fits_the_cooling_phase():
    series = noisy(TIME, wire(TIME) - wire(TIME - 200), baseline=21)
    result = fitted("step.hot_wire", series, {"power": 2, "duration": 200}, window=(230, 600))
    assert not result.warnings
    assert result.parameters["conductivity"].value == pytest.approx(0.193, rel=0.01)


def test_hot_wire_refuses_a_falling_curve():
    with pytest.raises(InputError):
        fitted("step.hot_wire", noisy(TIME, -wire(TIME)), {"power": 2})


def test_a_weightless_needle_is_the_cylinder_source_of_carslaw_and_jaeger():
    fourier = A * 30 / 1e-3**2
    integral, _ = quad(
        lambda u: -np.expm1(-fourier * u**2) / (u**3 * (j1(u) ** 2 + y1(u) ** 2)), 0, np.inf
    )
    values = {"power": 1, "radius": 1e-3, "probe_capacity": 0, "contact_resistance": 2e-3}
    expected = 2 * integral / (np.pi**3 * 0.193) + 2e-3 / (2 * np.pi * 1e-3)
    assert curve("step.needle", 30, PMMA | values) == pytest.approx(expected, rel=1e-5)


def test_a_needle_first_warms_by_its_own_capacity():
    values = {"power": 2, "radius": 1e-3, "probe_capacity": 8, "contact_resistance": 2e-3}
    assert curve("step.needle", 1e-3, PMMA | values) == pytest.approx(2e-3 / 8, rel=1e-3)


def test_hot_plate_is_the_plane_source_at_no_distance():
    values = {"effusivity": np.sqrt(0.193 * CAPACITY), "power": 100}
    assert curve("step.hot_plate", 50, values) == pytest.approx(
        100 * np.sqrt(A * 50 / np.pi) / 0.193
    )


@pytest.mark.parametrize("time", [0.1, 20, 400, 1e5])
def test_hot_disk_agrees_with_its_hankel_integral(time):
    tau = np.sqrt(A * time) / 0.006
    deficit, _ = quad(lambda u: (j1(u) / u) ** 2 * erfc(u * tau), 0, 6 / tau, limit=500)
    expected = (4 / (3 * np.pi) - deficit) / (np.pi * 0.006 * 0.193)
    assert curve("step.hot_disk", time, PMMA | {"power": 1, "radius": 0.006}) == pytest.approx(
        expected
    )


def test_finite_line_is_the_time_integral_of_its_instant_source():
    def instant(t):
        spread = np.exp(-(0.002**2) / (4 * A * t)) / (4 * np.pi * 0.193 * t)
        return spread * erf(0.02 / (4 * np.sqrt(A * t)))

    values = PMMA | {"power": 1, "distance": 0.002, "length": 0.02}
    assert curve("step.finite_line", 900, values) == pytest.approx(quad(instant, 0, 900)[0])
    pulse = curve("pulse.finite_line", 900, values | {"duration": 30})
    assert pulse == pytest.approx(quad(instant, 870, 900)[0])


def test_ring_is_a_point_at_its_radius():
    expected = erfc(0.005 / np.sqrt(4 * A * 100)) / (4 * np.pi * 0.193 * 0.005)
    assert curve("step.ring", 100, PMMA | {"power": 1, "radius": 0.005}) == pytest.approx(expected)


def test_a_long_coil_is_a_line_at_its_radius():
    values = PMMA | {"power": 0.2, "radius": 0.005, "length": 0.1, "turns": 100}
    assert curve("step.coil", 200, values) == pytest.approx(wire(200, radius=0.005))


@pytest.mark.parametrize(
    ("name", "known"),
    [
        ("step.hot_disk", {"power": 0.2, "radius": 0.01}),
        ("step.finite_line", {"power": 20, "distance": 0.004, "length": 0.03}),
        ("pulse.ring", {"power": 1, "radius": 0.008, "duration": 20}),
        ("step.coil", {"power": 1, "radius": 0.008, "length": 0.04, "turns": 12}),
    ],
)
def test_probes_are_fitted_with_no_first_guess(name, known):
    hidden = {"conductivity": 1.1, "specific_heat": 800}
    assert recovered(name, TIME, known | {"density": 2500}, hidden) == pytest.approx(
        hidden, rel=0.01
    )


def test_needle_is_fitted_with_no_first_guess():
    known = {"power": 10, "radius": 1.5e-3, "specific_heat": 900, "density": 1800}
    hidden = {"conductivity": 1.4, "probe_capacity": 20, "contact_resistance": 4e-3}
    assert recovered("step.needle", TIME, known, hidden) == pytest.approx(hidden, rel=0.01)


def test_hot_plate_is_fitted_with_no_first_guess():
    hidden = {"effusivity": 40}
    assert recovered("step.hot_plate", TIME, {"power": 20}, hidden) == pytest.approx(
        hidden, rel=0.01
    )


@pytest.mark.parametrize("radius", [3e-4, 1e-3])
@pytest.mark.parametrize("window", [None, (100, 600)])
def test_hot_wire_states_what_is_left_of_the_bend(radius, window):
    series = noisy(TIME, wire(TIME, radius), baseline=21)
    result = fitted("step.hot_wire", series, {"power": 2}, window=window)
    error = result.parameters["conductivity"].value - 0.193
    assert 0 < error < 0.01 * 0.193
    assert dict(result.budgets["conductivity"])["window"] == pytest.approx(error, rel=0.3, abs=1e-4)


def test_hot_wire_warns_of_a_record_that_is_too_short_for_its_probe():
    result = fitted("step.hot_wire", noisy(TIME, wire(TIME, 3e-3)), {"power": 2})
    assert any("still bent" in text and "high" in text for text in result.warnings)


def test_hot_wire_meets_the_line_source_once_it_knows_the_distance():
    values = PMMA | {"power": 2, "distance": 3e-4}
    assert curve("step.hot_wire", 5000, values) == pytest.approx(wire(5000), rel=1e-4)
