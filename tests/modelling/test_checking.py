from dataclasses import replace

import numpy as np
import pytest

from tests.modelling.toys import LINE, PLANE
from thermovision import Analysis, Derived, Parameter
from thermovision.modelling.checking import check_model
from thermovision.modelling.registry import models


def test_every_installed_plugin_loads():
    assert models().broken == {}
    assert "pulse.plane" in models().loaded


@pytest.mark.parametrize("model", [PLANE, *models().loaded.values()], ids=lambda model: model.name)
def test_a_sound_model_keeps_the_contract(model):
    assert check_model(model) == []


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"name": "toy line"}, "one word"),
        ({"parameters": [Parameter("rate", "", "Slope")]}, "neither a default nor a typical"),
        ({"parameters": [Parameter("rate", "", "Slope", -1)]}, "within its bounds"),
        ({"parameters": [*LINE.parameters] * 2}, "declared twice"),
        ({"parameters": [*LINE.parameters, Parameter("drift", "", "Taken", 0)]}, "cannot be the"),
        ({"unknowns": ("slope",)}, '"slope" is not a numeric parameter'),
        ({"function": lambda time, slope: time}, "TypeError"),
        ({"function": lambda time, rate: np.multiply(time, rate, out=time)}, "read-only"),
        ({"function": lambda time, rate: time * np.nan}, "never finite"),
        ({"function": lambda time, rate: np.random.default_rng().normal(time)}, "differs"),
        ({"guess": lambda case: {"slope": 1}}, '"slope", which is not a parameter'),
        ({"guess": lambda case: {"rate": case.values["rate"]}}, "No value is given for rate"),
        ({"window": lambda case: (5, 1)}, "from 5 to 1 s"),
        ({"derived": [Derived("double", "", "Twice", lambda v: v["slope"])]}, "KeyError"),
        ({"analyses": [Analysis("peak", "Returns nothing", lambda case: None)]}, '"peak" does not'),
    ],
)
def test_each_kind_of_fault_is_named(change, words):
    (fault,) = check_model(replace(LINE, **change))
    assert words in fault
