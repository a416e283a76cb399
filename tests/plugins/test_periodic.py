import numpy as np
import pytest
from scipy.special import kei, ker

from tests.plugins.trials import curve, fitted, found, noisy, recovered
from thermovision import InputError, Series
from thermovision.modelling.fitting import Curve, fit
from thermovision.modelling.registry import find_model
from thermovision.modelling.settings import FitSettings

TIME = np.arange(0, 1000.0, 2)
SETTING = {"density": 1182, "distance": 0.003, "period": 200, "power": 1}
PMMA = {"conductivity": 0.193, "specific_heat": 1450}
OMEGA = 2 * np.pi / 200
KAPPA = np.sqrt(OMEGA * 1182 * 1450 / (2 * 0.193))
X = KAPPA * 0.003
PHASE = OMEGA * TIME

WAVES = {
    "periodic.point": np.exp(-X) * np.sin(PHASE - X) / (4 * np.pi * 0.003),
    "periodic.line": (ker(2**0.5 * X) * np.sin(PHASE) + kei(2**0.5 * X) * np.cos(PHASE))
    / (2 * np.pi),
    "periodic.plane": np.exp(-X) * np.sin(PHASE - X - np.pi / 4) / (8**0.5 * KAPPA),
}


@pytest.mark.parametrize("name", WAVES)
def test_sources_agree_with_the_real_forms(name):
    assert curve(name, TIME, PMMA | SETTING) == pytest.approx(WAVES[name] / 0.193, abs=1e-9)


@pytest.mark.parametrize("name", WAVES)
@pytest.mark.parametrize("distance", [0.003, 0.012])
def test_sources_are_fitted_with_no_first_guess(name, distance):
    known = SETTING | {"distance": distance, "start": 30}
    hidden = {"conductivity": 0.4, "specific_heat": 1900}
    noise = np.ptp(curve(name, TIME, known | hidden)) / 200
    assert recovered(name, TIME, known, hidden, noise=noise) == pytest.approx(hidden, rel=0.01)


def along_rod(position, diffusivity=4e-5, loss=2e-3):
    """Odd harmonics, with damping and lag from their real forms."""
    total = 0
    for n in 1, 3:
        size = np.hypot(loss, n * OMEGA)
        damping, delay = (np.sqrt((size + sign * loss) / (2 * diffusivity)) for sign in (1, -1))
        total += 3 / n**2 * np.exp(-damping * position) * np.sin(n * PHASE + 1 - delay * position)
    return noisy(TIME, total, baseline=60 - 100 * position, seed=round(1000 * position))


def test_angstrom_cancels_the_loss():
    values = {"distance": 0.06, "period": 200}
    result = fitted("periodic.angstrom", along_rod(0.08), values, {"near": along_rod(0.02)})
    expected = {"diffusivity": 4e-5, "loss_rate": 2e-3}
    assert found(result.parameters, expected) == pytest.approx(expected, rel=0.01)


def test_angstrom_refuses_swapped_sensors():
    near, far = along_rod(0.02), along_rod(0.08)
    with pytest.raises(InputError, match="not smaller at the far sensor"):
        fitted("periodic.angstrom", near, {"distance": 0.06, "period": 200}, {"near": far})


def test_angstrom_ignores_what_the_near_sensor_does_outside_the_window():
    near, far = (along_rod(x) for x in (0.02, 0.08))
    near.values[TIME < 200] = 20
    values = {"distance": 0.06, "period": 200}
    result = fitted("periodic.angstrom", far, values, {"near": near}, window=(500, 1000))
    assert result.parameters["diffusivity"].value == pytest.approx(4e-5, rel=0.01)


def test_angstrom_needs_a_wave():
    flat = {"near": Series(TIME, 0 * TIME + 20)}
    with pytest.raises(InputError, match="period"):
        fitted("periodic.angstrom", along_rod(0.08), {"distance": 0.06, "period": 200}, flat)


def test_sensors_on_a_rod_are_fitted_together():
    curves = [Curve(along_rod(x), {"distance": x}) for x in (0.02, 0.05, 0.08)]
    result = fit(find_model("periodic.rod"), curves, FitSettings.parse({"values": {"period": 200}}))
    expected = {"diffusivity": 4e-5, "amplitude": 3}
    assert found(result.parameters, expected) == pytest.approx(expected, rel=0.01)


def test_a_wrong_period_is_doubted():
    values = {"distance": 0.06, "period": 140}
    result = fitted("periodic.angstrom", along_rod(0.08), values, {"near": along_rod(0.02)})
    assert any("a shape that the model lacks" in warning for warning in result.warnings)
