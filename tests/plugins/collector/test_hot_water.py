import numpy as np
import pytest

from tests.plugins.collector.running import TMY3, column, numbers, outputs
from thermovision import InputError
from thermovision.modelling.analysis import analyse
from thermovision.modelling.simulation import simulate
from thermovision_models.collector.hot_water import HOT_WATER
from thermovision_models.collector.pvt import PVT

HOURS = 3600.0 * np.arange(25)
DARK = {"irradiance": 0, "air_temperature": 0}


def test_the_tank_balances_over_a_year():
    found = numbers(analyse(HOT_WATER, "solar_fraction", {"weather": str(TMY3)}))
    spent = found["delivered"] + found["tank_loss"] + found["stored"]
    assert spent == pytest.approx(found["heat"], rel=1e-6)
    assert found["demand"] == pytest.approx(365 * 200 * 4180 * 45 / 3.6e6)
    assert found["solar_fraction"] == pytest.approx(1 - found["backup"] / found["demand"])


def test_an_idle_tank_cools_exponentially():
    found = outputs(HOT_WATER, HOURS, **DARK, daily_volume=0, start_temperature=65)
    exact = 15 + 50 * np.exp(-2 * HOURS / (340 * 4180))
    assert found["top_temperature"] == pytest.approx(exact, abs=0.01)


def test_a_mixed_tank_is_diluted_exponentially_and_layers_keep_the_top_warm():
    values = DARK | {"tank_loss": 0, "start_temperature": 50, "profile": "even"}
    mixed = outputs(HOT_WATER, HOURS, **values, layers=1)
    exact = 10 + 40 * np.exp(-200 / 340 * HOURS / 86400)
    assert mixed["top_temperature"] == pytest.approx(exact, abs=0.03)
    layered = outputs(HOT_WATER, HOURS, **values, layers=40)
    assert layered["top_temperature"][-1] == pytest.approx(50, abs=0.2)
    assert layered["bottom_temperature"][-1] == pytest.approx(10, abs=0.2)


def test_a_hot_tank_delivers_only_the_demand():
    found = outputs(HOT_WATER, HOURS[:4], **DARK, start_temperature=80, draw=0.002)
    assert found["delivered"][1:] == pytest.approx(0.002 * 4180 * 45)
    assert found["backup"] == pytest.approx(0, abs=1e-9)


def test_the_loop_agrees_with_the_collector_its_pipes_and_its_coil():
    huge = {"volume": 1000, "start_temperature": 40, "daily_volume": 0, "tank_loss": 0}
    found = outputs(HOT_WATER, HOURS[:4], **huge)
    flow, inlet = 0.0111 * 6.6, 40
    stream = flow * 3785  # 40 % propylene glycol near 45 °C
    pipe, coil = np.exp(-10 * 0.2 / stream), np.exp(-700 / stream)
    for _ in range(8):
        alone = outputs(PVT, [0], collectors=4, glycol=0.4, flow=flow, inlet_temperature=inlet)
        arriving = 18.7 + pipe * (alone["outlet_temperature"][0] - 18.7)
        inlet = 18.7 + pipe * (40 + coil * (arriving - 40) - 18.7)
    assert found["heat"][-1] == pytest.approx(stream * (1 - coil) * (arriving - 40), rel=3e-3)
    assert found["electricity"][-1] == pytest.approx(alone["electricity"][0], rel=2e-3)


def test_a_full_tank_stops_the_pump_and_the_collectors_stagnate():
    found = outputs(HOT_WATER, 2 * HOURS, daily_volume=0, tank_loss=0)
    assert found["top_temperature"][-1] == pytest.approx(85, abs=1)
    assert found["pump"][-1] == 0
    stagnant = outputs(PVT, [0], flow=0)["outlet_temperature"][0]
    assert found["collector_temperature"][-1] == pytest.approx(stagnant, abs=0.3)


def test_a_thermal_collector_with_the_hybrids_curve_gives_its_heat():
    same = {"collectors": 4, "glycol": 0.4, "flow": 0.0111 * 6.6, "circuit": "open"}
    curve = numbers(analyse(PVT, "efficiency_curve", same))
    values = {f"thermal_{name}": curve[name] for name in ("eta0", "a1", "a2")}
    values |= {"thermal_share": 1, "thermal_capacity": 2e4, "circuit": "open"}
    table = analyse(HOT_WATER, "separate", values | {"weather": str(TMY3)}).tables[0]
    hybrid, thermal = column(table, "Heat (kWh)")
    assert thermal == pytest.approx(hybrid, rel=0.01)


def test_a_system_that_cannot_work_is_named():
    with pytest.raises(InputError, match="pump_off is not below pump_on"):
        outputs(HOT_WATER, HOURS, pump_off=9)
    with pytest.raises(InputError, match="layers are too small"):
        outputs(HOT_WATER, HOURS, daily_volume=200)
    frost = simulate(HOT_WATER, HOURS, {"irradiance": 0, "air_temperature": -10, "glycol": 0})
    assert "freezing point" in frost.warnings[0]
