import numpy as np
import pytest

from thermovision.core.errors import InputError
from thermovision.pipeline.cache import Cache
from thermovision.pipeline.contact import read_contact
from thermovision.study.contact import Contact

TIME = np.arange(120.0)
ON = (TIME >= 20) & (TIME < 50)
RISE = 2 * (np.sqrt(np.clip(TIME - 20, 0, None)) - np.sqrt(np.clip(TIME - 50, 0, None)))
ELECTRICAL = {"current": "I", "voltage": "U"}


@pytest.fixture
def read(tmp_path):
    def read(columns, **settings):
        path = tmp_path / "log.csv"
        table = np.column_stack([TIME, *columns.values()])
        np.savetxt(path, table, "%.9g", ",", header=",".join(["t (s)", *columns]), comments="")
        return read_contact(Contact.parse({"path": path, **settings}), Cache())

    return read


def foil(sensing):
    """A nickel foil of 10 Ω at 0 °C (DIN 43760) that rests at 25 °C."""
    celsius = 25 + RISE
    current = np.where(ON, 0.5, sensing)
    ohms = 10 * (1 + 5.485e-3 * celsius + 6.65e-6 * celsius**2)
    return {"I (A)": current, "U (V)": current * ohms, "T (°C)": 25 + 0.01 * RISE}


def test_a_logged_temperature_needs_no_power(read):
    result = read({"Th (°C)": 20 + RISE}, heater={"temperature": 2})
    assert result.heater is None
    assert result.temperature is None
    assert result.heater_temperature.values == pytest.approx(20 + RISE)


def test_degrees_beside_a_thermocouples_volts_are_taken_as_they_are(read):
    columns = {"P (W)": 2.0 * ON, "Ut (V)": 1e-6 * RISE, "Th (°C)": 20 + RISE}
    heater = {"power": "P", "temperature": "Th"}
    result = read(columns, heater=heater, sensor="K", cold_junction=20)
    assert (result.heater.start, result.heater.power, result.temperature.name) == (20, 2, "Ut")
    assert result.heater_temperature.values == pytest.approx(20 + RISE)
    assert not result.warnings


def test_a_nickel_foil_gives_its_temperature(read):
    result = read(foil(0.01), heater=ELECTRICAL | {"thermometer": "nickel"})
    assert result.heater_temperature.values == pytest.approx(25 + RISE, abs=0.01)
    assert (result.heater.start, result.heater.duration) == (20, 30)


def test_a_foil_with_no_sensing_current_is_read_while_on_with_a_warning(read):
    result = read(foil(0), heater=ELECTRICAL | {"thermometer": "nickel"})
    assert np.array_equal(np.isfinite(result.heater_temperature.values), ON)
    assert [each.code for each in result.warnings] == ["no_sensing_current"]


def test_a_coefficient_is_asked_for_and_a_wrong_sign_is_named(read):
    heater = ELECTRICAL | {"thermometer": "resistance"}
    with pytest.raises(InputError, match="temperature coefficient"):
        read(foil(0.01), heater=heater)
    result = read(foil(0.01), heater=heater | {"temperature_coefficient": -0.005})
    assert [each.code for each in result.warnings] == ["heater_cools"]


def test_a_cell_is_read_only_at_its_sensing_current(read):
    heater = ELECTRICAL | {"thermometer": "forward_voltage", "voltage_coefficient": "-2 mV/K"}
    volts = np.where(ON, 0.75, 0.5) - 2e-3 * RISE
    result = read({"I (A)": np.where(ON, 3, 0.01), "U (V)": volts}, heater=heater)
    expected = np.where(ON, np.nan, 20 + RISE)
    assert result.heater_temperature.values == pytest.approx(expected, nan_ok=True)
    with pytest.raises(InputError, match="No sensing current"):
        read({"I (A)": 3.0 * ON, "U (V)": volts * ON}, heater=heater)
