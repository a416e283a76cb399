import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from tests.plugins.collector.running import column, logged, numbers, outputs
from thermovision import InputError, Series
from thermovision.modelling.analysis import analyse
from thermovision.modelling.fitting import Curve, fit
from thermovision.modelling.settings import FitSettings
from thermovision.modelling.simulation import simulate
from thermovision_models.collector.correlations import GAPS, WINDS
from thermovision_models.collector.pvt import PVT

SUN = 915 * 1.65  # W on the gross area in Pokorný's test
ABSORBED = 1.55 * 0.923 * 0.86  # m²


def steady(**values):
    return {name: found[0] for name, found in outputs(PVT, [0], **values).items()}


@pytest.mark.parametrize("inlet", [17, 30, 45, 60, 75])
def test_it_meets_the_prototypes_measured_curve(inlet):
    found = steady(inlet_temperature=inlet)
    excess = (inlet + found["outlet_temperature"]) / 2 - 18.7
    measured = 0.639 - 4.644 * excess / 915 - 0.007 * excess**2 / 915  # Pokorný, table 3.7
    assert found["heat"] / SUN == pytest.approx(measured, abs=0.025)


def test_it_meets_the_measured_electricity_and_open_circuit():
    assert steady(inlet_temperature=17)["electricity"] / SUN == pytest.approx(0.075, abs=0.004)
    assert steady(circuit="open")["electricity"] == 0
    curve = numbers(analyse(PVT, "efficiency_curve", {"circuit": "open"}))
    assert curve["eta0"] == pytest.approx(0.71, abs=0.025)


@given(
    st.fixed_dictionaries(
        {
            "irradiance": st.floats(0, 1400),
            "air_temperature": st.floats(-30, 45),
            "wind": st.floats(0, 15),
            "flow": st.just(0) | st.floats(0, 0.5),
            "inlet_temperature": st.floats(1, 95),
            "gap": st.floats(0, 0.1),
            "absorber_emissivity": st.floats(0.02, 1),
            "film_resistance": st.floats(0, 0.05),
            "glycol": st.floats(0, 0.6),
            "gap_correlation": st.sampled_from(list(GAPS)),
            "wind_correlation": st.sampled_from(list(WINDS)),
            "sky": st.sampled_from(["air", "clear"]),
        }
    )
)
def test_steady_energy_balances(values):
    found = steady(**values)
    leaving = found["heat"] + found["electricity"] + found["heat_loss"]
    assert leaving == pytest.approx(ABSORBED * values["irradiance"], abs=1e-3)


def test_with_a_sealed_box_all_the_loss_leaves_the_glass():
    found = steady(inlet_temperature=70, back_insulation=1, back_conductivity=1e-3, edge_area=0)
    glass = found["glass_temperature"]
    radiated = 0.85 * 5.670374e-8 * ((glass + 273.15) ** 4 - 291.85**4)
    loss = 1.65 * ((5.7 + 3.8 * 3) * (glass - 18.7) + radiated)
    assert found["heat"] + found["electricity"] + loss == pytest.approx(ABSORBED * 915, rel=1e-4)


@pytest.mark.parametrize("segments", [1, 10])
def test_heat_is_hottel_and_whilliers(segments):
    values = {"circuit": "open", "flow": 0.003}
    table = analyse(PVT, "efficiency_curve", values).tables[1]
    loss, factor = column(table, "U (W/(m²·K))")[1], column(table, "F′")[1]
    stream = 0.003 * 4183
    removal = stream / (1.55 * loss) * (1 - np.exp(-1.55 * loss * factor / stream))
    found = steady(inlet_temperature=28.7, segments=segments, **values)
    assert found["heat"] == pytest.approx(removal * (ABSORBED * 915 - 1.55 * loss * 10), rel=1e-3)


def test_a_film_warms_the_cells_by_its_resistance_times_the_flux():
    bare, filmed = (steady(flow=0.8, tubes=1, film_resistance=r) for r in (0, 0.01))
    beneath = (bare["absorber_temperature"] - 40) * filmed["heat"] / bare["heat"]
    drop = filmed["absorber_temperature"] - 40 - beneath
    assert drop == pytest.approx(0.01 * filmed["heat"] / 1.55, rel=1e-3)


def test_collectors_in_parallel_add_up():
    one, three = steady(), steady(collectors=3, flow=3 * 117 / 3600)
    assert three["heat"] == pytest.approx(3 * one["heat"])
    assert three["electricity"] == pytest.approx(3 * one["electricity"])


def test_oblique_light_counts_for_less():
    oblique = steady(circuit="open", irradiance=1000, incidence=60)
    assert oblique["heat"] == pytest.approx(steady(circuit="open", irradiance=900)["heat"])


@pytest.mark.parametrize("step", [5, 120, 3600, 1e6])
def test_it_settles_on_the_steady_state_without_overshoot(step):
    time = step * np.arange(max(3600 // step, 2) + 1)
    inputs = logged(time, inlet_temperature=np.where(time > 0, 70, 20))
    outlet = outputs(PVT, time, inputs)["outlet_temperature"]
    final = steady(inlet_temperature=70)["outlet_temperature"]
    assert outlet[-1] == pytest.approx(final, abs=1e-3)
    assert np.all(np.diff(outlet) > -1e-3)


def test_energy_balances_through_night_stagnation_and_restart():
    time = np.arange(0, 30001, 10.0)
    sun = np.interp(time, [0, 3000, 9000, 15000], [0, 0, 1000, 0])
    flow = np.where((time > 6000) & (time < 12000), 0, 0.0325)
    found = outputs(PVT, time, logged(time, irradiance=sun, flow=flow))
    leaving = found["heat"] + found["electricity"] + found["heat_loss"]
    assert found["absorber_temperature"].max() > 90
    assert np.trapezoid(leaving, time) == pytest.approx(
        ABSORBED * np.trapezoid(sun, time), rel=1e-3
    )


def test_it_stores_its_capacity():
    time = np.arange(0, 3000, 5.0)
    inputs = logged(time, inlet_temperature=np.interp(time, [50, 100], [18.7, 48.7]))
    found = outputs(PVT, time, inputs, irradiance=0, segments=200)
    stored = -np.trapezoid(found["heat"] + found["heat_loss"], time)
    mean = (48.7 + found["outlet_temperature"][-1]) / 2
    assert stored == pytest.approx(2e4 * 1.65 * (mean - 18.7), rel=1e-3)


@pytest.mark.parametrize("step", [60, 3600])
def test_stagnation_warms_as_an_ode_solver_says(step):
    # With a huge flow the liquid stays at the inlet's temperature, which gives its gain there.
    def gain(celsius):
        return steady(inlet_temperature=celsius, flow=0.8, tubes=1e4)["heat"]

    grid = np.linspace(18.7, 118.7, 11)
    gains = np.polynomial.Polynomial.fit(grid, [gain(each) for each in grid], 4)
    exact = solve_ivp(lambda _, t: gains(t) / (2e4 * 1.65), (0, 7200), [18.7], rtol=1e-8).y[0, -1]
    time = np.append(-1, np.arange(0, 7201, step))
    inputs = logged(time, irradiance=np.where(time < 0, 0, 915))
    found = outputs(PVT, time, inputs, flow=0)
    assert found["outlet_temperature"][-1] == pytest.approx(exact, abs=0.3)


def test_a_camera_on_the_glass_finds_the_absorbers_emissivity():
    rows = np.arange(0, 5401, 60.0)
    inputs = logged(rows, inlet_temperature=np.interp(rows, [0, 5400], [20, 80]))
    frames = np.arange(1000, 5000, 45.0)
    glass = outputs(PVT, frames, inputs, absorber_emissivity=0.6)["glass_temperature"]
    glass += np.random.default_rng(1).normal(0, 0.05, len(frames))
    curve = Curve(Series(frames, glass), inputs=inputs, output="glass_temperature")
    found = fit(PVT, [curve], FitSettings(free=("absorber_emissivity",))).parameters
    assert found["absorber_emissivity"].value == pytest.approx(0.6, abs=0.005)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"aperture_area": 2}, "aperture_area of 2 is more than gross_area"),
        ({"absorptance": 1.2}, "absorptance cannot be"),
        ({"air_temperature": 291}, "air_temperature cannot be 291"),
        ({"flow": 117}, "divide kg/h"),
        ({"flow": -0.03}, "flow cannot be"),
        ({"coating": "none", "absorptance": 0.9}, "has its own absorptance"),
    ],
)
def test_a_value_outside_physics_is_named(values, words):
    with pytest.raises(InputError, match=words):
        steady(**values)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"wind": 9}, '"mcadams" holds for a wind (m/s) from 0 to 5'),
        ({"gap_correlation": "hollands", "tilt": 80}, '"hollands" holds for a tilt'),
        ({"gap_correlation": "schinkel"}, '"schinkel" holds for Ra·cos(tilt)'),
        ({"inlet_temperature": -5}, "below its freezing point"),
        ({"tube_pitch": 0.1}, "tube_pitch"),
        ({"gross_area": 2.5}, "only 62 % of the gross area"),
    ],
)
def test_a_value_outside_a_range_is_named(values, words):
    [warning] = simulate(PVT, [0], values).warnings
    assert words in warning


def test_the_command_line_gives_the_steady_state(run):
    result = run("simulate", "collector.pvt", "--set", "inlet_temperature=17", "--times", 0, 0, 1)
    row = dict(zip(*(line.split(",") for line in result.stdout.splitlines()), strict=True))
    assert float(row["electricity"]) / SUN == pytest.approx(0.075, abs=0.004)
    assert not result.stderr
