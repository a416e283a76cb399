import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from thermovision import InputError
from thermovision_models.collector.correlations import GAPS, radiation, tube_nusselt
from thermovision_models.collector.fluids import GASES, liquid
from thermovision_models.collector.solving import converge, lagged


@pytest.mark.parametrize("gas", ["air", "argon"])
@pytest.mark.parametrize("celsius", [0.0, 50.0, 100.0])
def test_gases_match_coolprop(gas, celsius):
    kelvin = celsius + 273.15
    k, mu, rho, cp = (PropsSI(key, "T", kelvin, "P", 101325, gas) for key in "LVDC")
    rayleigh = 9.80665 * 20 / kelvin * 0.024**3 * rho**2 * cp / (mu * k)
    assert GASES[gas].conductivity(celsius) == pytest.approx(k, rel=0.02)
    found = GASES[gas].rayleigh(celsius + 10, celsius - 10, 0.024, 101325)
    assert found == pytest.approx(rayleigh, rel=0.04)


@pytest.mark.parametrize(("glycol", "name"), [(0, "Water"), (0.4, "INCOMP::MPG[0.4]")])
@pytest.mark.parametrize("celsius", [5.0, 40.0, 90.0])
def test_liquids_match_coolprop(glycol, name, celsius):
    cp, k, mu = (PropsSI(key, "T", celsius + 273.15, "P", 2e5, name) for key in "CLV")
    assert liquid(glycol).specific_heat(celsius) == pytest.approx(cp, rel=1e-3)
    assert liquid(glycol).conductivity(celsius) == pytest.approx(k, rel=0.015)
    assert liquid(glycol).viscosity(celsius) == pytest.approx(mu, rel=0.01)


def test_radiation_is_stefan_and_boltzmanns():
    flux = 5.670374e-8 * (373.15**4 - 293.15**4) / (1 / 0.3 + 1 / 0.85 - 1)
    assert radiation(100, 20, 0.3, 0.85) * 80 == pytest.approx(flux)


@pytest.mark.parametrize("name", GAPS)
def test_independent_gap_correlations_agree_and_a_still_layer_conducts(name):
    still, moving = GAPS[name].nusselt(np.array([0, 1e5]), 45)
    assert still == 1
    assert moving == pytest.approx(0.118 * 1e5**0.29, rel=0.15)  # Randall's


def test_a_tube_has_its_textbook_limits_and_no_jump():
    assert tube_nusselt(0.0, 5, 200) == pytest.approx(48 / 11, rel=1e-3)
    assert tube_nusselt(2e4, 8, 200) == pytest.approx(0.023 * 2e4**0.8 * 2)
    assert np.abs(np.diff(np.log(tube_nusselt(np.arange(1e4), 5, 200)))).max() < 2e-3


def test_a_lag_follows_a_ramp_exactly_at_any_step():
    time = np.array([0, 1, 30, 31, 5000.0])
    exact = time - 50 * (1 - np.exp(-time / 50))
    assert lagged(time, 100, np.full(5, 2.0), 2 * time) == pytest.approx(exact)


def test_an_iteration_that_does_not_settle_is_an_error():
    with pytest.raises(InputError, match="does not converge"):
        converge(lambda temperatures: -temperatures, np.ones(1))
