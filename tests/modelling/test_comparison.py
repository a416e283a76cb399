"""The model that a curve was simulated with should come first."""

from dataclasses import replace

import pytest

from tests.modelling.toys import KNOWN, LINE, PLANE, noise, pulse
from thermovision import InputError
from thermovision.modelling.comparison import compare_models
from thermovision.modelling.fitting import Curve
from thermovision.modelling.settings import FitSettings

LOSSY = replace(PLANE, name="toy.lossy", unknowns=(*PLANE.unknowns, "cooling"))


def compare(models, series, values=KNOWN):
    return compare_models(models, [Curve(series)], FitSettings(values=values))


def ranking(findings):
    return [row[0] for row in findings.tables[0].rows]


def test_a_loss_that_is_there_is_supported():
    findings = compare([PLANE, LOSSY], pulse(noise(0.002), cooling=2e-4))
    assert ranking(findings) == ["toy.lossy", "toy.plane"]
    assert findings.notes[0] == "The data support toy.lossy best."


def test_correlated_noise_does_not_buy_a_needless_parameter():
    curves = [pulse(noise(0.002, correlation=0.85, seed=seed)) for seed in range(20)]
    verdicts = [compare([LOSSY, PLANE], curve).notes[0] for curve in curves]
    assert verdicts.count("The data support toy.lossy best.") <= 1


def test_models_with_different_windows_are_compared_on_the_same_points():
    early = replace(LOSSY, window=lambda case: (0, 400))
    findings = compare([PLANE, early], pulse(noise(0.002)))
    assert [(trace.x[0], trace.x[-1]) for trace in findings.plots[0].traces] == [(0, 400)] * 2


def test_a_model_that_cannot_be_fitted_is_named_and_the_rest_ranked():
    broken = replace(LINE, function=lambda time, rate: 1 / 0)
    findings = compare([broken, PLANE], pulse(noise(0.002)))
    assert ranking(findings) == ["toy.plane"]
    assert findings.warnings[0].startswith("toy.line could not be fitted.")


def test_a_value_that_no_model_has_is_refused():
    with pytest.raises(InputError, match='Did you mean "cooling"'):
        compare([PLANE, LOSSY], pulse(), KNOWN | {"coling": 1})
