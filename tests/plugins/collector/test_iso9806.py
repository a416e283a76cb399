import numpy as np
import pytest
from scipy.integrate import solve_ivp

from tests.plugins.collector.running import column, logged, numbers, outputs
from thermovision import InputError, Series
from thermovision.modelling.analysis import analyse
from thermovision.modelling.fitting import Curve, fit
from thermovision.modelling.settings import FitSettings
from thermovision_models.collector.iso9806 import ISO9806

UNGLAZED = {
    "eta0": 0.55,
    "a1": 8,
    "a3": 1.5,
    "a4": 0.4,
    "a5": 3e4,
    "a6": 0.02,
    "b0": 0.08,
    "kd": 0.9,
}
GLAZED = {"eta0": 0.639, "a1": 4.644, "a2": 0.007}
AREA = {"gross_area": 2}


def weather(t):
    sun = 600 + 250 * np.sin(t / 700) + 100 * np.sin(t / 190)
    return {
        "irradiance": sun,
        "diffuse": sun * (0.4 + 0.3 * np.sin(t / 1100)),
        "incidence": 35 + 30 * np.sin(t / 2300),
        "wind": 2.2 + 1.8 * np.sin(t / 500),
        "longwave": 350 + 50 * np.sin(t / 1700),
        "air_temperature": 20,
        "inlet_temperature": 35 - 12 * np.cos(t / 5000),
        "flow": 0.04,
    }


@pytest.fixture(scope="module")
def outdoors():
    """A simulated test: the standard's equation through a general ODE solver."""

    def warming(t, mean):
        w, c = weather(t), UNGLAZED
        beam = (w["irradiance"] - w["diffuse"]) * (
            1 - c["b0"] * (1 / np.cos(np.radians(w["incidence"])) - 1)
        )
        gain = c["eta0"] * (beam + c["kd"] * w["diffuse"]) - c["a6"] * w["wind"] * w["irradiance"]
        gain += c["a4"] * (w["longwave"] - 5.670374e-8 * 293.15**4)
        loss = (c["a1"] + c["a3"] * w["wind"]) * (mean - 20)
        return (gain - loss - 0.04 * 4180 * (mean - w["inlet_temperature"])) / c["a5"]

    time = np.arange(0, 20000, 30.0)
    mean = solve_ivp(warming, (0, 20000), [24.5], t_eval=time, rtol=1e-7).y[0]
    outlet = 2 * mean - weather(time)["inlet_temperature"]
    outlet += np.random.default_rng(2).normal(0, 0.003, len(time))
    return Series(time[30:], outlet[30:]), logged(time, **weather(time))


def indoors(seed=0, inlets=(20, 40, 60, 80), truth=GLAZED):
    """A simulated test of half an hour at each inlet, with a thermometer's noise."""
    inlet = np.repeat(np.array(inlets, float), 60)
    time, outlet = 30.0 * np.arange(len(inlet)), inlet
    for _ in range(10):
        mean = (inlet + outlet) / 2
        heat = truth["eta0"] * 915 - truth["a1"] * (mean - 20) - truth["a2"] * (mean - 20) ** 2
        water = np.interp(mean, [20, 40, 60, 80, 90], [4184, 4179.6, 4185, 4197, 4205])  # IAPWS
        outlet = inlet + 2 * heat / (0.04 * water)
    outlet = outlet + np.random.default_rng(seed).normal(0, 0.02, len(time))
    inputs = logged(time, irradiance=915, air_temperature=20, flow=0.04, inlet_temperature=inlet)
    return Series(time, outlet), inputs


def analysed(name, log, **values):
    return analyse(ISO9806, name, AREA | values, *log, output="outlet_temperature")


def test_the_regression_recovers_an_unglazed_collector(outdoors):
    found = numbers(analysed("quasi_dynamic", outdoors))
    assert {name: found[name] for name in UNGLAZED} == pytest.approx(UNGLAZED, rel=0.02)
    assert found.get("a2", 0) < 1e-3


def test_a_fit_recovers_an_unglazed_collector(outdoors):
    curve = Curve(outdoors[0], inputs=outdoors[1], output="outlet_temperature")
    found = fit(ISO9806, [curve], FitSettings(values=AREA, free=tuple(UNGLAZED))).parameters
    assert {name: found[name].value for name in UNGLAZED} == pytest.approx(UNGLAZED, rel=0.02)


def test_steady_periods_recover_a_glazed_collector():
    findings = analysed("steady", indoors())
    assert sorted(set(column(findings.tables[0], "Inlet (°C)"))) == [20, 40, 60, 80]
    for name, tolerance in ("eta0", 0.002), ("a1", 0.1), ("a2", 0.0015):
        assert numbers(findings)[name] == pytest.approx(GLAZED[name], abs=tolerance)
    # The pyranometer's error is common to all points, so it does not average away.
    assert findings.quantities["eta0"].uncertainty > 0.639 * 0.0135 / np.sqrt(3)


def test_uncertainty_from_scatter_matches_that_of_repeats():
    exact = {f"{each}_tolerance": 0 for each in ("irradiance", "temperature", "flow", "area")}
    repeats = [analysed("steady", indoors(seed), **exact).quantities["a1"] for seed in range(40)]
    claimed = np.mean([each.uncertainty for each in repeats])
    assert claimed == pytest.approx(np.std([each.value for each in repeats]), rel=0.35)


def test_a_negative_a2_gives_a_straight_line():
    assert "a2" not in numbers(analysed("steady", indoors(truth=GLAZED | {"a2": -0.005})))


def test_a_point_has_the_budget_of_pokornys_table_3_8():
    watts = [112.42, 113.32, 112.31, 112.75, 112.11, 113.27, 113.12, 111.83, 111.97, 112.96]
    time = 60.0 * np.arange(10)
    level = {"irradiance": 915, "air_temperature": 18.7, "flow": 0.0325, "inlet_temperature": 17}
    log = Series(time, np.full(10, 24.0)), logged(time, electricity=np.array(watts), **level)
    findings = analysed("test_point", log, gross_area=1.65, settling=0)
    source, _, mean, type_a, *_ = findings.tables[1].rows[0]
    assert (source, round(mean, 2), round(type_a, 2)) == ("electricity", 112.61, 0.17)
    sun, area = 0.0135 / np.sqrt(3), 0.0012 / np.sqrt(3)
    for name, relative in {
        "electrical_efficiency": [0.17 / 112.61, 0.025 / np.sqrt(3), sun, area],
        "thermal_efficiency": [0.05 / np.sqrt(3) / 7, 0.05 / np.sqrt(3) / 7, sun, area],
    }.items():
        found = findings.quantities[name]
        assert found.uncertainty / found.value == pytest.approx(np.hypot.reduce(relative), rel=0.01)


def test_a_log_that_cannot_tell_says_so(outdoors):
    with pytest.raises(InputError, match="never steady"):
        analysed("steady", outdoors)
    with pytest.raises(InputError, match="one temperature"):
        analysed("steady", indoors(inlets=(40,)))
    with pytest.raises(InputError, match="no test point 99"):
        analysed("test_point", indoors(), point=99)
    with pytest.raises(InputError, match="0 rows can be used"):
        analysed("quasi_dynamic", (outdoors[0], outdoors[1] | logged([0], flow=0)))


def test_stagnation_is_the_root_of_the_curve():
    level = {"irradiance": 1000, "air_temperature": 30, "inlet_temperature": 20, "flow": 0}
    found = outputs(ISO9806, [0], **AREA, **GLAZED, **level)
    assert found["outlet_temperature"] - 30 == pytest.approx(np.roots([0.007, 4.644, -639]).max())
    with pytest.raises(InputError, match="longwave or humidity"):
        outputs(ISO9806, [0], **AREA, **GLAZED, **level, a4=0.4)


def test_four_real_days_leave_under_30_watts_a_square_metre(samples):
    columns = {"irradiance": 2, "diffuse": 3, "incidence": 5, "humidity": 8, "wind": 10}
    columns |= {"air_temperature": 12, "inlet_temperature": 13, "flow": 17}
    curves = []
    for path in sorted(samples.glob("series/collector/day_type*.txt")):
        time, *rest = np.loadtxt(path, skiprows=2, unpack=True)
        inputs = logged(time, **{name: rest[place - 2] for name, place in columns.items()})
        curves.append(Curve(Series(time, rest[19 - 2]), inputs=inputs))
    free = ("eta0", "a1", "a3", "a4", "a5", "a6", "b0")
    found = fit(ISO9806, curves, FitSettings(values={"gross_area": 1.66}, free=free))
    assert len(found.curves) == 4
    assert max(curve.rms for curve in found.curves) / 1.66 < 30
    assert numbers(found.analyses[-1])["rms"] < 30
