"""`models`, `simulate`, `fit` and `analyse`, on logs simulated from the plane source's formula."""

import csv
import io
import json
import math

import numpy as np
import pytest
from scipy.special import erfc

from tests.modelling.toys import noise
from thermovision.calibration.sensors import thermocouple_voltage
from thermovision.modelling.registry import models
from thermovision.readers.registry import readers

TIME = np.arange(0.0, 800.0, 2.0)
MATERIAL = {"conductivity": 0.19, "specific_heat": 1420}
RIG = {"density": 1184, "distance": 0.006}
HEATING = {"power": 2000, "start": 40, "duration": 20}
PLUGIN = """
from thermovision import Model, Parameter, Signal
MODELS = [Model(
    "panel", "Heat from the sun", lambda time, gain, sun: gain * sun.at(time),
    [Parameter("gain", "m²", "Effective area", 2.0)], unknowns=["gain"], baseline=False,
    inputs=[Signal("sun", "W/m²", "Irradiance", 800.0)], outputs=[Signal("heat", "W", "Output")],
)]
"""


def rise(distance=0.006):
    """Two steps of q√(at)/λ · ierfc x (Carslaw and Jaeger)."""

    def step(age):
        depth = np.sqrt(0.19 / 1420 / 1184 * np.maximum(age, 1e-9))
        x = distance / (2 * depth)
        return 2000 * depth / 0.19 * (np.exp(-x * x) / math.sqrt(math.pi) - x * erfc(x))

    return step(TIME - 40) - step(TIME - 60)


def sets(*groups):
    return [f"--set={name}={value}" for group in groups for name, value in group.items()]


def write_log(path, columns):
    table = np.column_stack([TIME, *columns.values()])
    header = ",".join(["Time (s)", *columns])
    np.savetxt(path, table, "%.10g", ",", header=header, comments="", encoding="utf-8")
    return path


def columns(result):
    assert result.exit_code == 0, result.stderr
    heading, *rows = csv.reader(io.StringIO(result.stdout))
    return dict(zip(heading, np.array(rows, float).T, strict=True))


def document(result):
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


def material(found):
    return {name: found["parameters"][name]["value"] for name in MATERIAL}


@pytest.fixture
def log(tmp_path):
    near = 21 + rise() + noise(0.002, TIME.size)
    on = (TIME >= 40) & (TIME < 60)
    return write_log(
        tmp_path / "log.csv",
        {
            "Near (°C)": near,
            "Far (°C)": 22 + rise(0.009) + noise(0.002, TIME.size, seed=1),
            "Spiky (°C)": near + 30 * (TIME == 300),
            "Ut (V)": thermocouple_voltage("K", near) - thermocouple_voltage("K", 20.0),
            "I (A)": on * 0.5,
            "U (V)": on * 2000 * math.pi * 0.015**2 / 0.5,
        },
    )


@pytest.fixture
def fit(run, log):
    return lambda *words: run("fit", "pulse.plane", log, *sets(RIG, HEATING), *words)


@pytest.fixture
def plugins(tmp_path, monkeypatch):
    monkeypatch.setenv("THERMOVISION_HOME", str(tmp_path))
    (tmp_path / "plugins").mkdir()
    (tmp_path / "plugins" / "panel.py").write_text(PLUGIN, encoding="utf-8")
    (tmp_path / "plugins" / "broken.py").write_text("import nothing_of_that_name")
    for registry in models, readers:
        registry.cache_clear()
    yield
    for registry in models, readers:
        registry.cache_clear()


def test_models_lists_a_broken_plugin_beside_the_rest(run, plugins):
    result = run("models")
    assert result.exit_code == 0
    for word in "pulse.plane", "loss_parabola", "panel", "broken.py", "nothing_of_that_name":
        assert word in result.stdout


def test_models_describes_each_model(run):
    for name, model in models().loaded.items():
        text = run("models", name).stdout
        assert all(each.name in text for each in (*model.parameters, *model.analyses))


def test_simulate_prints_the_formula(run):
    words = *sets(MATERIAL, RIG, HEATING), "--set", "distance=0,009", "--times", 0, 798, 2
    found = columns(run("simulate", "pulse.plane", *words))
    assert list(found) == ["time", "rise"]
    assert found["rise"] == pytest.approx(rise(0.009), abs=1e-8)


def test_simulate_includes_a_stop_that_rounding_would_lose(run, plugins):
    found = columns(run("simulate", "panel", "--times", -0.1, 0.7, 0.1))
    assert found["time"] == pytest.approx(np.linspace(-0.1, 0.7, 9))


def test_simulate_adds_sensitivities(run):
    words = *sets(MATERIAL, RIG, HEATING), "--times", 0, 798, 2, "--sensitivity"
    found = columns(run("simulate", "pulse.plane", *words))
    together = found["rise.conductivity"] + found["rise.specific_heat"]
    assert together == pytest.approx(-rise(), abs=1e-4)


def test_inputs_are_matched_by_name_or_mapped_or_said_to_be_missing(run, plugins, tmp_path):
    named = write_log(tmp_path / "named.csv", {"Sun (W/m²)": 3 * TIME + 1})
    other = write_log(tmp_path / "other.csv", {"G (W/m²)": 3 * TIME + 1, "Q (W)": 9 * TIME + 3})
    for words in (named,), (other, "--input", "sun=G"):
        found = columns(run("simulate", "panel", "--inputs", *words))
        assert found["heat"] == pytest.approx(6 * TIME + 2)
    assert "no channel sun, so it is 800" in run("simulate", "panel", "--inputs", other).stderr
    fitted = document(run("fit", "panel", other, "--channel", "Q", "--input", "sun=G", "--json"))
    assert fitted["parameters"]["gain"]["value"] == pytest.approx(3)


def test_fit_prints_quantities_as_json(fit):
    found = document(fit("--channel", 2, "--window", 0, 600, "--json"))
    assert material(found) == pytest.approx(MATERIAL, rel=0.005)
    assert set(found["parameters"]["diffusivity"]) == {"value", "uncertainty", "unit"}
    assert found["curves"][0]["window"] == [0, 600]
    assert found["warnings"] == []


def test_fit_prints_the_budget_and_the_quick_analyses(fit):
    result = fit("--channel", "Near", "--tolerance", "distance=1e-4", "--monte-carlo", 20)
    for words in "Specific heat", "Uncertainty budget", "Monte Carlo check", "Peak":
        assert words in result.stdout


def test_fit_saves_its_plots(fit, tmp_path):
    assert fit("--channel", "Near", "--plot", tmp_path / "fit.png").exit_code == 0
    assert (tmp_path / "fit.png").read_bytes().startswith(b"\x89PNG")


def test_fit_takes_volts_and_the_heaters_channels(run, log):
    sensor = "--channel", "Ut", "--sensor", "K", "--cold-junction", 20
    heater = "--heater-current", "I", "--heater-voltage", "U", "--set", "radius=0,015"
    words = *sensor, *heater, *sets(RIG), "--tolerance", "power=3%", "--json"
    found = document(run("fit", "pulse.plane", log, *words))
    assert material(found) == pytest.approx(MATERIAL, rel=0.005)
    part = found["budgets"]["conductivity"]["power"]
    assert part == pytest.approx(0.19 * 0.03 / math.sqrt(3), rel=0.01)


def test_fit_joins_channels_and_logs(fit, log):
    distances = sets({"distance.2": 0.009, "distance.4": 0.009})
    found = document(fit(log, "--channel", "Near", "--channel", "Far", *distances, "--json"))
    assert material(found) == pytest.approx(MATERIAL, rel=0.005)
    assert found["parameters"]["baseline.4"]["value"] == pytest.approx(22, abs=0.002)


def test_fit_leaves_a_spike_out_and_says_so(fit):
    found = document(fit("--channel", "Spiky", "--json"))
    assert material(found) == pytest.approx(MATERIAL, rel=0.005)
    assert "1 of 400 points, the first at 300 s" in found["warnings"][0]


def test_an_undetermined_value_has_a_null_uncertainty(fit):
    free = [f"--free={name}" for name in (*MATERIAL, "density")]
    found = document(fit("--channel", "Near", *free, "--json"))
    assert found["parameters"]["density"]["uncertainty"] is None
    assert "cannot tell the specific heat capacity and the density apart" in found["warnings"][0]


def test_fit_compares_models(fit):
    found = document(fit("--channel", "Near", "--compare", "pulse.line", "--json"))["comparison"]
    assert found["notes"][0] == "The data support pulse.plane best."
    assert "different units (W/m² and W/m)" in found["warnings"][0]


def test_analyse_gives_the_peak_method(run, log):
    words = "--channel", "Near", *sets(RIG, HEATING), "--json"
    found = document(run("analyse", "pulse.plane", "peak", log, *words))["quantities"]
    assert {name: found[name]["value"] for name in MATERIAL} == pytest.approx(MATERIAL, rel=0.03)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("models pulse.plain", 'Did you mean "pulse.plane"'),
        ("simulate pulse.plane", "Give --times"),
        ("simulate pulse.plane --times 0 10 0", "STEP must be positive"),
        ("simulate pulse.plane --times 0 10 1 --set density", "NAME=VALUE"),
        ("simulate pulse.plane --times 0 10 1", "No value is given for conductivity"),
        ("fit pulse.plane LOG", "Choose one with --channel: Near (2)"),
        ("fit pulse.plane LOG --channel Nea", 'no channel called "Nea"'),
        ("fit pulse.plane LOG --channel 2 --window 9 1", "end after it begins"),
        (
            "fit step.hot_wire LOG --channel 2 --set power=1 --tolerance heater=1%",
            "no value is given for it",
        ),
        ("fit pulse.plane LOG --channel 2 --tolerance power=-1", "tolerances.power"),
        ("fit pulse.plane LOG --channel 2 --free diffusivity", "worked out from the parameters"),
        ("fit pulse.plane LOG --channel 2 --free start,conductivity", "(--free specific_heat)"),
        ("fit pulse.plane LOG --channel 2 --set power=inf", "power cannot be infinite"),
        ("fit pulse.plane absent.csv --channel 2", "absent.csv"),
        ("analyse pulse.plane peak", "needs a measured curve"),
    ],
)
def test_bad_input_gets_one_message(run, log, words, message):
    result = run(*(log if word == "LOG" else word for word in words.split()))
    assert result.exit_code == 2
    assert message in result.stderr
    assert not result.stdout


def test_a_logged_heater_needs_no_duration(run, tmp_path):
    log = write_log(tmp_path / "heater.csv", {"heater": (TIME >= 40) & (TIME < 60)})
    words = *sets(MATERIAL, RIG, {"power": 2000}), "--inputs", log
    assert columns(run("simulate", "pulse.plane", *words))["rise"] == pytest.approx(
        rise(), abs=1e-8
    )


def test_a_log_that_begins_after_the_switch_on_needs_its_start(run, tmp_path):
    time = np.arange(3e4, 2e5, 600)
    table = np.c_[time, 10 + 50 / (4 * np.pi * 2.5) * np.log(time), np.full(time.size, 5000)]
    np.savetxt(tmp_path / "late.csv", table, "%g", ",", header="t (s),T (C),P (W)", comments="")
    words = "fit", "step.hot_wire", tmp_path / "late.csv", "--channel=T", "--heater-power=P"
    assert "--set start=0" in run(*words, "--set=length=100").stderr
    found = document(run(*words, "--set=length=100", "--set=start=0", "--json"))
    assert found["parameters"]["conductivity"]["value"] == pytest.approx(2.5, rel=1e-3)
    assert found["warnings"] == []


def test_a_length_in_millimetres_is_doubted(fit):
    (warning,) = document(fit("--channel", "Near", "--set", "distance=6", "--json"))["warnings"]
    assert "Specific heat capacity is 1.42 J/(kg·K), outside the usual" in warning


def test_a_wrong_start_is_a_shape_and_not_wild_points(fit):
    found = document(fit("--channel", "Near", "--set", "start=10", "--json"))
    assert "a shape that the model lacks" in found["warnings"][0]


def test_models_shows_an_unknowns_default(run):
    lines = run("models", "pulse.fractal").stdout.splitlines()
    assert ["loss_radius", "m", "inf", "yes"] in (line.split()[:4] for line in lines)


def test_frames_that_measure_flagged_stay_out_of_a_fit(run, tmp_path):
    time = np.arange(100.0)
    frozen = (time >= 20) & (time < 40)
    mean = 20 + 10 * np.exp(-np.where(frozen, 19, time) / 30)
    table = np.column_stack([time, mean, 0 * time, 0 * time, frozen])
    header = "time,spot.mean,spot.unknown,spot.clipped,flag"
    np.savetxt(tmp_path / "spot.csv", table, "%.6f", ",", header=header, comments="")
    done = run("fit", "lumped.cooling", tmp_path / "spot.csv", "--channel", "spot.mean", "--json")
    found = json.loads(done.stdout)
    assert found["parameters"]["time_constant"]["value"] == pytest.approx(30, rel=1e-3)
    assert any("20 frames" in warning for warning in found["warnings"])
