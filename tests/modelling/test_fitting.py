"""Expected values are those that the curves were simulated with, or follow from theory."""

import math
import warnings
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import curve_fit

from tests.modelling.toys import (
    KNOWN,
    LINE,
    PLANE,
    TIME,
    TRUE,
    fit_pulse,
    flash_of_heat,
    noise,
    pulse,
)
from thermovision import Analysis, Findings, InputError, Model, Parameter, Quantity, Series, Signal
from thermovision.core.progress import Cancelled, Progress
from thermovision.modelling.fitting import Curve, FitError, fit
from thermovision.modelling.settings import FitSettings

MATERIAL = tuple(TRUE)


def assert_finds(result, truth=TRUE, rel=0.01):
    assert {name: result.parameters[name].value for name in truth} == pytest.approx(truth, rel=rel)


def counting(model, calls):
    def function(time, **values):
        calls.append(values)
        return model.function(time, **values)

    return replace(model, function=function)


def test_an_exact_curve_is_found_exactly_and_without_warnings():
    result = fit_pulse(pulse())
    assert_finds(result, TRUE | {"baseline": 21, "diffusivity": 0.19 / 1420 / 1184}, rel=1e-7)
    assert result.free == MATERIAL
    assert result.warnings == ()


def test_values_and_uncertainties_on_white_noise_are_scipys():
    series = pulse(noise(0.002))
    result = fit_pulse(series)

    def function(time, conductivity, specific_heat, baseline):
        return baseline + flash_of_heat(
            time, conductivity, specific_heat, **KNOWN, start=0, cooling=0
        )

    values, covariance = curve_fit(function, TIME, series.values, [0.2, 1400, 21])
    found = [result.parameters[name] for name in (*MATERIAL, "baseline")]
    assert [each.value for each in found] == pytest.approx(values, rel=3e-5)
    assert [each.uncertainty**2 for each in found] == pytest.approx(covariance.diagonal(), rel=0.02)
    assert result.covariance == pytest.approx(covariance[:2, :2], rel=0.02)


@given(st.floats(-2, 2.6), st.floats(2.3, 3.6), st.floats(-3, -1.5))
def test_any_material_is_found_with_no_guess(log_conductivity, log_heat, log_distance):
    truth = {"conductivity": 10**log_conductivity, "specific_heat": 10**log_heat}
    distance = 10**log_distance
    peak = distance**2 * 1184 * truth["specific_heat"] / truth["conductivity"] / 2
    series = pulse(time=np.linspace(-0.3, 6, 120) * peak, distance=distance, **truth)
    series = replace(series, values=series.values + noise(np.ptp(series.values) / 1000, 120))
    assert_finds(fit_pulse(series, values=KNOWN | {"distance": distance}), truth)


@pytest.mark.parametrize("start", [-30.0, 0.0, 200.0, 1.7e9])
def test_a_free_start_may_have_any_sign_and_size(start):
    time = TIME + (start - 100 if start > 1e6 else 0)
    result = fit_pulse(pulse(noise(0.001), time, start=start), free=(*MATERIAL, "start"))
    assert result.parameters["start"].value == pytest.approx(start, abs=0.5, rel=0)
    assert_finds(result)


def test_a_parameter_that_starts_at_zero_with_no_typical_value_finds_its_scale():
    tiny = replace(
        PLANE,
        function=lambda time, cooling, **rest: flash_of_heat(time, cooling=1e5 * cooling, **rest),
    )
    result = fit_pulse(pulse(noise(0.001), cooling=1e-3), tiny, free=(*MATERIAL, "cooling"))
    assert_finds(result, TRUE | {"cooling": 1e-8}, rel=0.02)


def test_a_hopeless_starting_value_is_recovered_from():
    values = KNOWN | {"conductivity": 1e-7, "specific_heat": 1e7}
    assert_finds(fit_pulse(pulse(noise(0.002)), values=values, free=MATERIAL))


def test_a_good_guess_needs_few_runs_and_sees_no_baseline_or_gaps():
    cases, calls = [], []

    def guess(case):
        cases.append(case)
        return {"conductivity": 0.2, "specific_heat": 1300}

    series = pulse(np.where(TIME == 300, np.nan, noise(0.002)))
    assert_finds(fit_pulse(series, counting(replace(PLANE, guess=guess), calls)))
    assert len(calls) <= 12
    (case,) = cases
    assert case.curve.values == pytest.approx(pulse().at(case.curve.time) - 21, abs=0.01)
    assert set(case.free) == set(MATERIAL)


def test_a_broken_guess_is_named_and_searched_around():
    result = fit_pulse(pulse(), replace(PLANE, guess=lambda case: 1 / 0))
    assert_finds(result)
    assert "ZeroDivisionError" in result.warnings[0]


def test_a_value_takes_an_unknown_out_of_the_fit():
    assert fit_pulse(pulse(), values=KNOWN | {"specific_heat": 1420}).free == ("conductivity",)


def test_drift_is_fitted_from_the_first_time():
    result = fit_pulse(pulse(1e-4 * (TIME - TIME[0])), drift=True)
    assert_finds(result, TRUE | {"drift": 1e-4, "baseline": 21}, rel=1e-6)
    assert result.parameters["drift"].unit == "K/s"


def test_only_the_window_counts_but_the_whole_curve_is_drawn():
    spoilt = pulse(np.where(TIME > 500, 1.0, 0.0))
    by_model = replace(PLANE, window=lambda case: (0, 500))
    for result in fit_pulse(spoilt, window=(0, 500)), fit_pulse(spoilt, by_model):
        assert_finds(result, rel=1e-6)
        assert result.curves[0].window == (0, 500)
        assert result.curves[0].fitted == pytest.approx(pulse().values)


def test_a_model_with_a_state_runs_from_the_first_time_whatever_the_window():
    model = replace(LINE, function=lambda time, rate: rate * (time - time[0]), baseline=False)
    series = Series(TIME, 2 * (TIME - TIME[0]))
    assert_finds(fit_pulse(series, model, {}, window=(500, 900)), {"rate": 2}, rel=1e-6)


@pytest.mark.parametrize("loss", ["huber", "cauchy"])
def test_a_robust_loss_discounts_spikes(loss):
    spiky = pulse(noise(0.002) + 5 * (np.arange(TIME.size) % 60 == 40))
    result = fit_pulse(spiky, loss=loss)
    assert_finds(result, rel=0.005)
    assert result.parameters["conductivity"].uncertainty < 0.001
    assert result.warnings == ()


def test_sensors_at_two_distances_share_a_material_but_not_a_baseline():
    far = pulse(noise(0.002, seed=1) + 2, distance=0.01)
    curves = [Curve(pulse(noise(0.002))), Curve(far, {"distance": 0.01})]
    result = fit(PLANE, curves, FitSettings(values=KNOWN))
    assert_finds(result, TRUE | {"baseline.1": 21, "baseline.2": 23}, rel=0.003)
    by_label = FitSettings(values=KNOWN | {"distance.2": 0.01})
    assert fit(PLANE, [curves[0], Curve(far)], by_label).parameters == result.parameters


def test_separate_parameters_and_what_derives_from_them_are_numbered():
    curves = [Curve(pulse()), Curve(pulse(conductivity=0.38))]
    result = fit(PLANE, curves, FitSettings(values=KNOWN, separate=("conductivity",)))
    assert result.free == ("conductivity.1", "conductivity.2", "specific_heat")
    truth = {"conductivity.1": 0.19, "conductivity.2": 0.38, "diffusivity.2": 0.38 / 1420 / 1184}
    assert_finds(result, truth, rel=1e-5)


def test_a_curve_with_its_own_value_of_a_free_parameter_keeps_it():
    curves = [Curve(pulse(), {"cooling": 0}), Curve(pulse(cooling=1e-3))]
    result = fit(PLANE, curves, FitSettings(values=KNOWN, free=(*MATERIAL, "cooling")))
    assert [curve.values["cooling"] for curve in result.curves] == pytest.approx([0, 1e-3], 1e-5)


def test_a_noisy_curve_does_not_spoil_a_clean_one():
    clean, noisy = Curve(pulse(noise(0.001))), Curve(pulse(noise(0.1, seed=1)))
    alone, both = (fit(PLANE, c, FitSettings(values=KNOWN)) for c in ([clean], [clean, noisy]))
    expected = alone.parameters["conductivity"]
    assert both.parameters["conductivity"].uncertainty == pytest.approx(expected.uncertainty, 0.03)
    assert both.parameters["conductivity"].value == pytest.approx(expected.value, rel=1e-4)


def test_each_curve_has_its_own_inputs_and_output():
    model = Model(
        "toy.panel",
        "Two outputs",
        lambda time, gain, sun: {"heat": gain * sun.at(time), "light": (1 - gain) * sun.at(time)},
        [Parameter("gain", "", "Share", typical=0.5, bounds=(0, 1))],
        unknowns=("gain",),
        inputs=[Signal("sun", "W", "Given")],
        outputs=[Signal("heat", "W", "One"), Signal("light", "W", "The other")],
        baseline=False,
    )
    sun = Series(TIME, 500 + TIME)
    heat = Curve(Series(TIME, 0.7 * sun.values), inputs={"sun": sun})
    light = Curve(Series(TIME, np.full(TIME.size, 30.0)), {"sun": 100}, output="light")
    result = fit(model, [heat, light])
    assert list(result.parameters) == ["gain"]
    assert_finds(result, {"gain": 0.7}, rel=1e-6)


def test_only_the_models_warnings_at_the_solution_are_reported():
    def function(time, conductivity, **rest):
        warnings.warn("Near." if abs(conductivity - 0.19) < 0.01 else "Far.", stacklevel=1)
        return flash_of_heat(time, conductivity, **rest)

    assert fit_pulse(pulse(), replace(PLANE, function=function)).warnings == ("Near.",)


def test_the_fit_steps_back_from_values_that_the_model_refuses():
    def function(time, conductivity, **rest):
        if conductivity < 0.185:
            raise InputError(None, "Too low.", "Raise it.")
        return flash_of_heat(time, conductivity, **rest)

    assert_finds(fit_pulse(pulse(noise(0.002)), replace(PLANE, function=function)))


def test_analyses_run_beside_the_fit_and_cannot_break_it():
    def peak(case):
        height = case.curve.values.max() * case.values["gain"]
        return Findings("Peak", {"height": Quantity(height)})

    analyses = [
        Analysis("peak", "The maximum", peak, parameters=[Parameter("gain", "", "Factor", 2.0)]),
        Analysis("broken", "Fails", lambda case: [][0]),
        Analysis("table", "Needs no curve", peak, needs_curve=False),
    ]
    found, broken = fit_pulse(pulse(), replace(PLANE, analyses=analyses)).analyses
    height = 2e4 / (1184 * 1420 * 0.006 * math.sqrt(2 * math.pi * math.e))  # Q/(ρch√(2πe))
    assert found.quantities["height"].value == pytest.approx(2 * height, rel=1e-4)
    assert "IndexError" in broken.notes[0]


def test_a_cancelled_fit_stops_before_the_next_run_of_the_model():
    progress, calls = Progress(), []

    def function(time, **values):
        progress.cancel()
        return flash_of_heat(time, **values)

    model = counting(replace(PLANE, function=function), calls)
    with pytest.raises(Cancelled):
        fit(model, [Curve(pulse())], FitSettings(values=KNOWN), progress)
    assert len(calls) == 1


@pytest.mark.parametrize(
    ("series", "settings", "words"),
    [
        (Series(TIME, 21 + noise(0.01)), {}, "does not follow the curve"),
        (Series(TIME, 42 - pulse().values), {"free": ("heat",), "values": KNOWN | TRUE}, "follow"),
        (Series(TIME, np.full(TIME.size, 21.0)), {}, "never changes"),
        (pulse(np.nan), {}, '"sensor" has no values'),
        (pulse(), {"window": (2000, 3000)}, "within -50 to 950 s"),
        (pulse(), {"window": (100, 104)}, "too few points to fit: 3 of 4"),
    ],
)
def test_a_fit_that_fails_says_why(series, settings, words):
    with pytest.raises(FitError, match=words):
        fit_pulse(series, **settings)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"values": {"heat": 1}}, r"density \(kg/m³\) and distance \(m\)"),
        ({"free": ("conductivity",)}, "No value is given for specific_heat"),
        ({"free": ("conductivty",)}, 'Did you mean "conductivity"'),
        ({"tolerances": {"distanse": 1e-4}}, 'Did you mean "distance"'),
        ({"values": KNOWN | {"distance.2": 1}}, "the last curve is number 1"),
        ({"output": "heat"}, 'no output called "heat"'),
    ],
)
def test_wrong_settings_are_named(settings, words):
    with pytest.raises(InputError, match=words):
        fit_pulse(pulse(), **settings)


def test_settings_survive_json_even_with_an_endless_step():
    settings = FitSettings(values={"duration": math.inf, "power": 2}, free=(), window=(0, 5))
    assert FitSettings.parse(settings.model_dump(mode="json", exclude_unset=True)) == settings
    with pytest.raises(InputError, match="end after it begins"):
        settings.changed(window=(5, 0))
