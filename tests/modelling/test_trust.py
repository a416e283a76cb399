"""How far a fit can be trusted: the misfit's size, typical tolerances, and a fixed baseline."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import least_squares

from tests.modelling.toys import KNOWN, PLANE, TIME, TRUE, fit_pulse, noise, pulse
from thermovision import InputError, Tolerance
from thermovision.modelling.trust import interval_note, trust_tables

PLACED = replace(
    PLANE,
    parameters=[
        replace(each, tolerances=(Tolerance(relative=0.03),)) if each.name == "distance" else each
        for each in PLANE.parameters
    ],
)


def misfit(result):
    return next((each.severity for each in result.warnings if each.code == "misfit"), None)


@pytest.mark.parametrize(
    ("cooling", "severity"), [(0, None), (2e-5, "note"), (3e-4, "warning"), (4e-3, "serious")]
)
def test_a_misfit_is_as_grave_as_its_effect_and_the_interval_holds_the_truth(cooling, severity):
    result = fit_pulse(pulse(noise(0.0005), cooling=cooling))
    found = result.parameters["conductivity"]
    assert misfit(result) == severity
    assert abs(found.value - 0.19) < 2.5 * found.uncertainty


def test_the_halves_are_what_a_fit_weighted_towards_them_gives():
    series = pulse(cooling=1e-4)
    result, middle = fit_pulse(series), np.median(TIME[TIME > 0])
    weights = np.where(middle >= TIME, 1, math.sqrt(0.1))

    def residuals(x):
        clean = pulse(x[2], conductivity=x[0], specific_heat=1000 * x[1])
        return weights * (clean.values - series.values)

    early = least_squares(residuals, [0.19, 1.42, 0]).x[0]
    whole = result.values["conductivity"]
    assert result.halves["early"]["conductivity"] - whole == pytest.approx(early - whole, rel=0.05)
    assert "misfit" in dict(result.budgets["conductivity"])


def test_an_interval_from_scatter_alone_is_called_so_beside_the_typical_one():
    """λ ∝ h, and falls as the measured rise grows."""
    result = fit_pulse(pulse(noise(0.002)), PLACED)
    expected = 0.19 * math.hypot(0.03, 0.01) / math.sqrt(3)
    assert result.scatter_only
    assert result.parameters["conductivity"].uncertainty < expected / 10
    assert result.typical["conductivity"].uncertainty == pytest.approx(expected, rel=0.02)
    assert "scatter alone" in interval_note(result)
    assert str(result.typical["conductivity"]) in interval_note(result)
    assert ["Conductivity", "Distance", "± 3 %", 3.0] in trust_tables(result)[1].rows

    assumed = fit_pulse(pulse(noise(0.002)), PLACED, assume="typical")
    assert not assumed.scatter_only
    assert assumed.parameters == result.typical


def test_a_stated_tolerance_replaces_the_typical_one():
    result = fit_pulse(pulse(), PLACED, tolerances={"distance": "1 %"}, assume="typical")
    assert "distance" not in result.assumed
    part = dict(result.budgets["conductivity"])["distance"]
    assert part == pytest.approx(0.19 * 0.01 / math.sqrt(3), rel=0.01)


def test_a_fixed_baseline_is_not_fitted_and_narrows_a_late_window():
    series, late = pulse(noise(0.002)), {"window": (300, 950)}
    free = fit_pulse(series, **late).parameters["conductivity"]
    result = fit_pulse(series, values=KNOWN | {"baseline": "69.8 °F"}, **late)
    found = result.parameters["conductivity"]
    assert "baseline" not in result.parameters
    assert result.curves[0].baseline == pytest.approx(21)
    assert abs(found.value - TRUE["conductivity"]) < 3 * found.uncertainty < free.uncertainty


def test_the_initial_level_as_baseline_carries_its_own_scatter():
    values = KNOWN | {"baseline": "initial"}
    guessing = replace(PLANE, guess=lambda case: TRUE)
    fits = [fit_pulse(pulse(noise(0.01, seed=seed)), guessing, values) for seed in range(60)]
    found = [each.parameters["conductivity"] for each in fits]
    stated = np.mean([each.uncertainty for each in found])
    assert np.std([each.value for each in found]) == pytest.approx(stated, rel=0.3)
    with pytest.raises(InputError, match='baseline cannot be "first"'):
        fit_pulse(pulse(), values=KNOWN | {"baseline": "first"})
