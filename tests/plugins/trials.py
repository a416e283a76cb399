"""Running a built-in model by name, forwards and backwards."""

import numpy as np

from thermovision import Series
from thermovision.modelling.analysis import analyse
from thermovision.modelling.fitting import Curve, fit
from thermovision.modelling.registry import find_model
from thermovision.modelling.settings import FitSettings
from thermovision.modelling.simulation import simulate


def curve(name, time, values, inputs=None, output=None):
    model = find_model(name)
    outputs = simulate(model, np.atleast_1d(time), values, inputs or {}).outputs
    return outputs[output or model.outputs[0].name].values


def noisy(time, clean, noise=0.002, baseline=0.0, seed=0):
    scatter = np.random.default_rng(seed).normal(0, noise, len(time))
    return Series(time, clean + baseline + scatter)


def fitted(name, series, values, inputs=None, **settings):
    settings = FitSettings.parse({"values": values, **settings})
    return fit(find_model(name), [Curve(series, inputs=inputs or {})], settings)


def recovered(name, time, known, hidden, inputs=None, noise=0.002):
    """What a fit with no first guess makes of `hidden`, on a simulated curve."""
    baseline = 21.0 if find_model(name).baseline else 0.0
    series = noisy(time, curve(name, time, known | hidden, inputs), noise, baseline)
    result = fitted(name, series, known, inputs)
    assert not result.warnings
    return found(result.parameters, hidden)


def found(quantities, names):
    return {name: quantities[name].value for name in names}


def analysed(name, analysis, values, inputs=None):
    return analyse(find_model(name), analysis, values, inputs=inputs or {})
