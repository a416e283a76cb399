import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from tests.modelling.toys import KNOWN, LINE, PLANE, TIME, TRUE, pulse
from thermovision import Analysis, Findings, InputError, Parameter, Quantity, Series, Signal
from thermovision.modelling.analysis import analyse
from thermovision.modelling.sensitivity import sensitivities
from thermovision.modelling.simulation import simulate

DRIVEN = replace(
    LINE,
    function=lambda time, sun, wind, shade: sun.at(time) + wind.at(time) + (shade is None),
    parameters=[],
    inputs=[
        Signal("sun", "W", "Required"),
        Signal("wind", "m/s", "With a default", 10.0),
        Signal("shade", "", "Optional", optional=True),
    ],
)


def test_an_input_is_logged_constant_default_or_absent():
    logged = {"sun": Series(np.array([0.0, 2.0]), np.array([100.0, 300.0]))}
    assert simulate(DRIVEN, [1], {}, logged).outputs["rise"].values == [211]
    assert simulate(DRIVEN, [1], {"sun": "0,5", "shade": 1}).outputs["rise"].values == [10.5]
    with pytest.raises(InputError, match=r"No value is given for sun \(W\).*--input"):
        simulate(DRIVEN, [1], {})
    with pytest.raises(InputError, match='no input called "son"'):
        simulate(DRIVEN, [1], {}, {"son": logged["sun"]})


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"density": -1}, "density cannot be -1. It must be at least 0 kg/m³"),
        ({"distance": "6 kg"}, 'distance cannot be "6 kg"'),
        ({"distance": float("nan")}, 'distance cannot be "nan"'),
        ({"densty": 1}, 'Did you mean "density"'),
    ],
)
def test_a_wrong_value_is_named(change, words):
    with pytest.raises(InputError, match=f"toy.plane: .*{words}"):
        simulate(PLANE, TIME, KNOWN | TRUE | change)


def test_a_choice_must_be_on_offer():
    sides = Parameter("sides", "", "How many", "1", choices=("1", "2"))
    model = replace(LINE, function=lambda time, sides: time * int(sides), parameters=[sides])
    assert simulate(model, [3], {"sides": 2.0}).outputs["rise"].values == [6]
    with pytest.raises(InputError, match="Choose from: 1, 2"):
        simulate(model, [3], {"sides": 3})


@pytest.mark.parametrize("time", [[], [2, 1], [np.nan], [[1, 2]]])
def test_unusable_times_are_refused(time):
    with pytest.raises(InputError, match="never decrease"):
        simulate(LINE, time, {"rate": 1})


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (lambda time, rate: {}["lost"], "KeyError"),
        (lambda time: time, "TypeError"),
        (lambda time, rate: time[1:], "has shape"),
        (lambda time, rate: {"other": time}, 'did not return its output "rise"'),
    ],
)
def test_a_fault_in_a_plugin_names_the_model(function, words):
    with pytest.raises(InputError, match=f"toy.line: The model failed.*{words}"):
        simulate(replace(LINE, function=function), TIME, {"rate": 1})


def test_gaps_in_an_output_are_counted():
    model = replace(LINE, function=lambda time, rate: np.log(time))
    assert "at 2 of the 3 times" in simulate(model, [-1, 0, 1], {"rate": 1}).warnings[0]


def test_threads_that_overlap_each_get_their_own_warnings():
    together = threading.Barrier(4, timeout=30)

    def function(time, rate):
        together.wait()
        warnings.warn(f"Rate {rate:g}.", stacklevel=1)
        together.wait()
        return time

    before = warnings.showwarning, list(warnings.filters)
    model = replace(LINE, function=function)
    with ThreadPoolExecutor(4) as pool:
        heard = list(pool.map(lambda n: simulate(model, [0], {"rate": n}).warnings, range(4)))
    assert heard == [(f"Rate {n}.",) for n in range(4)]
    assert (warnings.showwarning, warnings.filters) == before


def test_sensitivities_follow_the_scaling_of_the_source():
    """The rise is proportional to the heat, and scaling λ and c together divides it."""
    findings = sensitivities(PLANE, TIME, KNOWN | TRUE, names=[*TRUE, "heat", "density"])
    curves = {trace.label: trace.y for trace in findings.plots[0].traces}
    rise = pulse().values - 21
    assert curves["heat"] == pytest.approx(rise, abs=1e-4)
    assert curves["conductivity"] + curves["specific_heat"] == pytest.approx(-rise, abs=1e-4)
    (warning,) = findings.warnings
    assert warning.startswith("specific_heat and density change the curve in the same way")


def per_density(case):
    warnings.warn("Rough.", stacklevel=1)
    return Findings("Peak", {"peak": Quantity(case.curve.values.max() / case.values["density"])})


ANALYSED = replace(PLANE, analyses=[Analysis("peak", "The maximum per density", per_density)])


def test_an_analysis_needs_only_what_it_reads_and_gets_the_rise():
    findings = analyse(ANALYSED, "peak", {"density": 2}, pulse())
    assert findings.quantities["peak"].value == pytest.approx(np.ptp(pulse().values) / 2)
    assert findings.warnings == ("Rough.",)


@pytest.mark.parametrize(
    ("name", "curve", "words"),
    [
        ("peak", pulse(), "No value is given for density"),
        ("peak", None, "needs a measured curve"),
        ("peek", None, 'Did you mean "peak"'),
    ],
)
def test_an_analysis_says_what_it_lacks(name, curve, words):
    with pytest.raises(InputError, match=words):
        analyse(ANALYSED, name, {}, curve)
