import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.special import j1, jn_zeros

from tests.plugins.trials import analysed, curve, fitted, found, noisy, recovered
from thermovision import InputError, Series
from thermovision.modelling.registry import find_model
from thermovision.modelling.simulation import simulate

TIME = np.arange(0, 1500.0, 2)
N = np.arange(1, 201)
_BESSEL = jn_zeros(0, N.size)
# The roots and weights of the series for a body's centre.
SERIES = {
    "plate": ((N - 0.5) * np.pi, 2 * (-1.0) ** (N + 1) / ((N - 0.5) * np.pi)),
    "cylinder": (_BESSEL, 2 / (_BESSEL * j1(_BESSEL))),
    "sphere": (N * np.pi, 2 * (-1.0) ** (N + 1)),
}

# Gáll, Mészáros and Tkáč, table I, with its heat capacities per volume as ρ times c.
AIR = {"surface_loss": 10, "air_temperature": 20}
COPPER = AIR | {"resistivity": 1.75e-8, "temperature_coefficient": 3.929273e-3}
COPPER |= {"density": 8960, "specific_heat": 3431680 / 8960, "section": 1e-6, "perimeter": 5e-3}
SILICON = AIR | {"resistivity": 1e-3, "temperature_coefficient": -3.69e-2}
SILICON |= {
    "density": 2330,
    "specific_heat": 1641010 / 2330,
    "section": 2.4336e-2,
    "perimeter": 0.624,
}


@pytest.mark.parametrize("shape", SERIES)
def test_regime_one_leaves_out_the_irregular_start(shape):
    roots, weights = SERIES[shape]
    centre = 30 * np.exp(-np.outer(TIME[1:], roots**2) * 1.5e-7 / 0.01**2) @ weights
    body = {"shape": shape, "size": 0.01}
    result = fitted("lumped.cooling", noisy(TIME[1:], centre, baseline=20), body)
    expected = {"diffusivity": 1.5e-7, "baseline": 20}
    assert found(result.parameters, expected) == pytest.approx(expected, rel=0.005)


def test_a_body_that_warms_gives_its_coefficient():
    series = noisy(TIME, -15 * np.exp(-TIME / 400), baseline=22)
    result = fitted("lumped.cooling", series, {"capacity": 4800})
    expected = {"surface_loss": 12, "amplitude": -15}
    assert found(result.parameters, expected) == pytest.approx(expected, rel=1e-3)
    assert "diffusivity" not in result.parameters


@pytest.mark.parametrize(("shape", "divisor"), [("plate", 2), ("cylinder", 4), ("sphere", 6)])
@pytest.mark.parametrize("hold", [1500, 1100])
def test_regime_two_finds_the_steady_lag(shape, divisor, hold):
    roots, weights = SERIES[shape]
    rates = roots**2 * 4e-7 / 0.01**2

    def lag(elapsed):
        return 0.02 * -np.expm1(-np.outer(np.maximum(elapsed, 0), rates)) @ (weights / rates)

    surface = 20 + 0.02 * (np.clip(TIME, 100, hold) - 100)
    centre = noisy(TIME, surface - lag(TIME - 100) + lag(TIME - hold))
    body = {"shape": shape, "size": 0.01}
    inputs = {"surface_temperature": noisy(TIME, surface, seed=1)}
    result = fitted("lumped.ramp", centre, body, inputs)
    assert result.parameters["diffusivity"].value == pytest.approx(4e-7, rel=0.01)
    reading = analysed("lumped.ramp", "reading", body | {"rate": 0.02, "difference": 2})
    assert reading.quantities["diffusivity"].value == pytest.approx(0.02 * 0.01**2 / (divisor * 2))


@pytest.mark.parametrize(
    ("material", "current", "time_constant", "reached"),
    [(COPPER, 8.36, 75.93, 47.052), (COPPER, 4.18, 70.32, 26.265), (SILICON, 8.36, 6293, 20.041)],
)
def test_conductor_meets_the_papers_cases(material, current, time_constant, reached):
    values = material | {"current": current}
    assert curve("lumped.conductor", 600, values) == pytest.approx(reached, abs=5e-4)
    settling = analysed("lumped.conductor", "settling", values).quantities
    assert settling["time_constant"].value == pytest.approx(time_constant, rel=1e-4)


def test_conductor_follows_a_logged_current():
    current = Series(np.array([0, 100.0, 250]), np.array([5, 12.0, 0]))

    def slope(t, temperature):
        heating = 1.75e-8 * (1 + 3.929273e-3 * (temperature - 20)) * current.held(t) ** 2 / 1e-6
        return (heating - 0.05 * (temperature - 20)) / 3.43168

    time = np.arange(0, 400.0, 30)
    expected = solve_ivp(slope, (0, 400), [25], t_eval=time, rtol=1e-9, atol=1e-9).y[0]
    values = COPPER | {"initial_rise": 5}
    assert curve("lumped.conductor", time, values, {"current": current}) == pytest.approx(
        expected, abs=1e-3
    )


def test_runaway_is_said():
    limit = np.sqrt(10 * 5e-3 * 1e-6 / (1.75e-8 * 3.929273e-3))
    model = find_model("lumped.conductor")
    assert not simulate(model, TIME, COPPER | {"current": 0.99 * limit}).warnings
    (warning,) = simulate(model, TIME, COPPER | {"current": 1.01 * limit}).warnings
    assert f"runaway: from {limit:.4g} A" in warning


def test_conductor_is_fitted_with_no_first_guess():
    hidden = {"surface_loss": 35, "specific_heat": 900}
    known = {name: x for name, x in COPPER.items() if name not in hidden}
    known |= {"density": 2700, "current": 8, "duration": 700}
    assert recovered("lumped.conductor", TIME, known, hidden) == pytest.approx(hidden, rel=0.01)


def test_the_table_by_month_names_a_runaway():
    current = Series(np.arange(1.0, 13), np.array([4.18] * 5 + [8.36] * 6 + [30]))
    findings = analysed("lumped.conductor", "months", COPPER, {"current": current})
    rows = findings.tables[0].rows
    assert [rows[0][3], rows[5][3]] == pytest.approx([26.265, 47.052], abs=5e-4)
    assert rows[11][4] == "runaway"
    assert "runaway" in findings.warnings[0]
    with pytest.raises(InputError, match="twelve"):
        analysed("lumped.conductor", "months", COPPER, {"current": current.where(current.time < 6)})
