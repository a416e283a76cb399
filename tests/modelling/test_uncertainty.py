"""Against the scatter of repeated simulations, and against the plane source's scaling laws.

Its curve fixes h²/a and Q/(ρch), so λ ∝ Q·h and c ∝ Q/(ρh), and both fall as the rise grows.
"""

import math
from dataclasses import replace

import numpy as np
import pytest

from tests.modelling.toys import KNOWN, LINE, PLANE, TIME, TRUE, fit_pulse, noise, pulse
from thermovision import Series, Signal
from thermovision.modelling.presentation import fit_findings

GUESSING = replace(PLANE, guess=lambda case: TRUE)
TOLERANCES = {"distance": 1.2e-4, "heat": 200, "density": 0, "calibration": 0.005}  # 2, 1, 0.5 %


@pytest.mark.parametrize(
    ("points", "correlation", "white", "loss"),
    [
        (1000, 0.85, 0, "squares"),
        (150, 0.85, 0, "squares"),
        (300, 0.85, 0, "cauchy"),
        (300, 0.9, 0.002, "squares"),
        (300, 0, 0, "squares"),
        (15, 0, 0, "squares"),
    ],
)
def test_the_stated_uncertainty_is_the_true_scatter(points, correlation, white, loss):
    time = np.linspace(-50, 950, points)
    fits = []
    for seed in range(200):
        added = noise(0.002, points, correlation, seed) + noise(white, points, seed=seed + 200)
        fits.append(fit_pulse(pulse(added, time), GUESSING, loss=loss))
    for name in (*TRUE, "diffusivity", "baseline"):
        scatter = np.std([each.parameters[name].value for each in fits])
        stated = np.mean([each.parameters[name].uncertainty for each in fits])
        assert 1 / 1.3 < stated / scatter < 1.3
    assert sum(bool(each.warnings) for each in fits) <= 10


def test_a_smooth_misfit_is_not_averaged_away_by_more_points():
    for points in 200, 5000:
        time = np.linspace(-50, 950, points)
        found = fit_pulse(pulse(noise(0.002, points), time, cooling=2e-4)).parameters[
            "conductivity"
        ]
        assert abs(found.value - 0.19) < 4 * found.uncertainty


def test_the_budget_carries_each_tolerance_largest_first():
    result = fit_pulse(pulse(noise(0.002)), tolerances=TOLERANCES)
    budget = dict(result.budgets["conductivity"])
    assert list(budget) == ["distance", "heat", "calibration", "scatter"]
    expected = 0.19 * np.array([0.02, 0.01, 0.005]) / math.sqrt(3)
    assert list(budget.values())[:3] == pytest.approx(expected, rel=0.01)
    assert result.parameters["conductivity"].uncertainty == math.hypot(*budget.values())


def test_slopes_are_given_even_for_a_tolerance_of_zero():
    slopes = fit_pulse(pulse(), tolerances=TOLERANCES).slopes
    assert slopes["distance"] == pytest.approx([0.19 / 0.006, -1420 / 0.006], rel=0.005)
    assert slopes["density"] == pytest.approx([0, -1420 / 1184], rel=0.005, abs=1e-7)
    assert slopes["calibration"] == pytest.approx([-0.19, -1420], rel=0.005)


def test_a_derived_quantity_feels_a_tolerance_directly_and_through_the_fit():
    result = fit_pulse(pulse(), tolerances={"density": 100, "distance": 6e-5})
    budget, diffusivity = dict(result.budgets["diffusivity"]), 0.19 / 1420 / 1184
    assert budget["distance"] / diffusivity == pytest.approx(0.02 / math.sqrt(3), rel=0.005)
    assert budget["density"] / diffusivity < 1e-3  # it cancels


def test_an_input_may_have_a_tolerance():
    model = replace(
        LINE,
        function=lambda time, rate, sun: rate * sun.at(time) * time,
        inputs=[Signal("sun", "W", "Given")],
    )
    result = fit_pulse(Series(TIME, 6 * TIME), model, {"sun": 2}, tolerances={"sun": 0.1})
    assert result.slopes["sun"] == pytest.approx([-3 / 2], rel=0.005)


def test_a_tolerance_of_a_free_parameter_is_said_to_be_unused():
    (warning,) = fit_pulse(pulse(), tolerances={"conductivity": 0.01}).warnings
    assert "tolerance is not used" in warning


def test_monte_carlo_agrees_with_the_budget_where_the_model_is_nearly_linear():
    result = fit_pulse(pulse(noise(0.02, correlation=0.5)), tolerances=TOLERANCES, monte_carlo=200)
    for name, found in result.parameters.items():
        spread = result.monte_carlo[name]
        assert spread.deviation == pytest.approx(found.uncertainty, rel=0.15)
        assert spread.interval[0] < found.value < spread.interval[1]
    assert result.warnings == ()
    titles = [table.title for table in fit_findings(result).tables]
    assert titles == ["Uncertainty budget", "Monte Carlo check", "Curves"]


def test_monte_carlo_objects_where_it_is_not():
    model = replace(
        LINE,
        function=lambda time, rate, tilt: rate * np.cos(tilt) * time,
        parameters=[*LINE.parameters, replace(LINE.parameters[0], name="tilt")],
    )
    series = Series(TIME, TIME + noise(0.1))
    result = fit_pulse(series, model, {"tilt": 1e-3}, tolerances={"tilt": 0.5}, monte_carlo=30)
    assert any("Monte Carlo trials spread rate" in warning for warning in result.warnings)


@pytest.mark.parametrize("size", [0, 0.002])
@pytest.mark.parametrize(
    ("extra", "lost"),
    [
        ("density", {"specific_heat", "density"}),
        ("heat", {"conductivity", "specific_heat", "heat"}),
        ("distance", {"conductivity", "specific_heat", "distance", "diffusivity"}),
    ],
)
def test_what_the_data_cannot_tell_apart_gets_no_uncertainty(extra, lost, size):
    result = fit_pulse(pulse(noise(size)), values=KNOWN, free=(*TRUE, extra))
    assert {name for name, q in result.parameters.items() if math.isinf(q.uncertainty)} == lost
    (warning,) = result.warnings
    assert "cannot tell" in warning
    assert all(name in warning.subject for name in lost - {"diffusivity"})


def test_a_sum_is_undetermined_even_if_one_part_is_near_zero():
    parts = [replace(LINE.parameters[0], name=name, bounds=(0, math.inf)) for name in "ab"]
    model = replace(LINE, function=lambda time, a, b: (a + b) * time, parameters=parts)
    result = fit_pulse(Series(TIME, TIME + noise(1)), model, {"a": 1, "b": 1e-3}, free=("a", "b"))
    assert math.isinf(result.parameters["a"].uncertainty)
    assert math.isfinite(result.parameters["baseline"].uncertainty)


def test_a_parameter_that_only_moves_the_level_takes_the_baseline_with_it():
    level = replace(LINE.parameters[0], name="level")
    model = replace(
        LINE,
        function=lambda time, rate, level: rate * time + level,
        parameters=[*LINE.parameters, level],
    )
    found = fit_pulse(Series(TIME, TIME + noise(1)), model, {}, free=("rate", "level")).parameters
    assert [math.isinf(each.uncertainty) for each in found.values()] == [False, True, True]


def test_a_record_too_short_to_separate_the_unknowns_says_so():
    result = fit_pulse(pulse(noise(0.004)), GUESSING, window=(-50, 32))
    assert any(
        "tell the conductivity and the specific heat apart" in each for each in result.warnings
    )


def test_a_parameter_on_its_bound_is_named():
    result = fit_pulse(pulse(noise(0.002), cooling=-3e-5), free=(*TRUE, "cooling"))
    assert result.parameters["cooling"].value == 0
    assert "cooling rests on its lower bound" in result.warnings[0]


@pytest.mark.parametrize(
    "series",
    [
        pulse(cooling=3e-4),
        pulse(noise(0.002), cooling=3e-4),
        pulse(noise(0.002) + 0.003 * np.sin(TIME / 60)),
    ],
)
def test_residuals_with_a_shape_are_named(series):
    assert "have a shape" in fit_pulse(series).warnings[-1]


def test_a_burst_of_wild_points_does_not_make_a_misfit_look_certain():
    time = np.linspace(-50, 950, 2000)
    burst = 0.05 * np.exp(-2 * np.abs(time - 400))
    result = fit_pulse(pulse(noise(0.0005, 2000) + burst, time, cooling=3e-5))
    found = result.parameters["conductivity"]
    assert abs(found.value - 0.19) < 4 * found.uncertainty
    assert "have a shape" in result.warnings[-1]


def test_wild_points_are_counted():
    (warning,) = fit_pulse(pulse(noise(0.002) + np.isin(TIME, (200, 700)))).warnings
    assert warning.startswith("2 of the 501 points")
