import numpy as np
import pytest
from scipy.integrate import quad
from scipy.linalg import expm

from tests.plugins.trials import curve, fitted, found, noisy
from thermovision import InputError

SLAB = {"thickness": 1, "diffusivity": 1}


def parker(fourier):
    n = np.arange(1, 100)
    return 1 + 2 * np.sum((-1.0) ** n * np.exp(-((n * np.pi) ** 2) * fourier))


def test_half_the_rise_comes_at_a_fourier_number_of_0_1388():
    assert curve("pulse.flash", 0.1388, SLAB) == pytest.approx(0.5, abs=1e-4)


def test_a_long_flash_is_the_mean_of_instant_ones():
    expected = quad(parker, 0.1, 0.2)[0] / 0.1
    assert curve("pulse.flash", 0.2, SLAB | {"duration": 0.1}) == pytest.approx(expected)


@pytest.mark.parametrize("time", [0.1, 0.5])
def test_loss_agrees_with_finite_volumes(time):
    cells, biot = 80, 0.7
    flow = np.eye(cells + 1, k=1) + np.eye(cells + 1, k=-1)
    flow = cells * (flow - np.diag(flow.sum(axis=1)))
    flow[[0, -1], [0, -1]] -= biot
    volume = np.r_[0.5, np.ones(cells - 1), 0.5] / cells
    expected = expm(flow / volume[:, None] * time)[-1, 0] / volume[0]
    assert curve("pulse.flash", time, SLAB | {"biot": biot}) == pytest.approx(expected, rel=5e-4)


@pytest.mark.parametrize(("amplitude", "diffusivity"), [(3e-4, 1.1e-7), (-9000, 1.2e-4)])
def test_a_signal_of_any_scale_needs_only_the_thickness(amplitude, diffusivity):
    time = np.linspace(-0.2, 2, 800) * 0.002**2 / diffusivity
    hidden = {"diffusivity": diffusivity, "amplitude": amplitude, "biot": 0.3}
    clean = curve("pulse.flash", time, hidden | {"thickness": 0.002})
    series = noisy(time, clean, abs(amplitude) / 1000, baseline=40 * amplitude)
    result = fitted("pulse.flash", series, {"thickness": 0.002})
    assert found(result.parameters, hidden) == pytest.approx(hidden, rel=0.01)
    assert "conductivity" not in result.parameters


def test_the_half_time_and_the_conductivity_stand_beside_the_fit():
    time = np.linspace(-0.2, 1.5, 600)
    series = noisy(time, np.array([parker(t) if t > 0.005 else 0 for t in time]), 0.001)
    result = fitted(
        "pulse.flash", series, {"thickness": 0.01, "density": 8000, "specific_heat": 400}
    )
    assert result.analyses[0].quantities["diffusivity"].value == pytest.approx(1e-4, rel=0.01)
    assert result.parameters["conductivity"].value == pytest.approx(320, rel=0.01)


@pytest.mark.parametrize("gain", [2e-3, -40])
@pytest.mark.parametrize(("first", "last"), [(0.03, 1.2), (0.03, 6), (0.01, 5)])
@pytest.mark.parametrize("free", [None, ["diffusivity"]])
def test_a_record_with_no_baseline_is_not_taken_for_a_decay(gain, first, last, free):
    time = np.linspace(first, last, 400)
    series = noisy(time, gain * np.array([parker(t) for t in time]), abs(gain) / 200, baseline=1)
    result = fitted("pulse.flash", series, {"thickness": 0.01}, free=free)
    assert result.parameters["diffusivity"].value == pytest.approx(1e-4, rel=0.02)


def test_the_material_and_the_power_give_kelvin():
    """2000 J/m² in 1 cm of 3.2 MJ/(m³·K) is 0.0625 K."""
    steel = {"conductivity": 320, "specific_heat": 400, "density": 8000, "thickness": 0.01}
    rise = curve("pulse.flash", 0.2, steel | {"power": 2e8, "duration": 1e-5})
    assert rise == pytest.approx(0.0625 * parker(0.2), rel=1e-4)


def test_an_unknown_conductivity_does_not_stand_in_for_the_diffusivity():
    with pytest.raises(InputError, match="No value is given for diffusivity"):
        curve("pulse.flash", 1, {"thickness": 0.01, "conductivity": 0})
