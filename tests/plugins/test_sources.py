"""Sources in an unbounded medium, and their quick methods."""

import math

import numpy as np
import pytest
from scipy.integrate import quad

from tests.plugins.rigs import PMMA, PULSE, without
from tests.plugins.trials import curve, fitted, found, noisy
from thermovision import InputError, Series
from thermovision.modelling.analysis import analyse
from thermovision.modelling.registry import find_model
from thermovision_models.sources.peak import peak_diffusivity

DIFFUSIVITY = 0.193 / 1450 / 1182
TIME = np.arange(1501.0)
SHAPES = [("plane", 2), ("line", 1), ("point", 0)]


def released(time, dimension, loss_radius=math.inf):
    """The rise after an instant release of 1 J/m^D in PMMA: the Green's function."""
    spread = 4 * DIFFUSIVITY * time
    fading = math.exp(-(PMMA["distance"] ** 2) / spread - spread / loss_radius**2)
    return fading / (1450 * 1182 * (math.pi * spread) ** ((3 - dimension) / 2))


def integrated(*source):
    """A pulse of 20 s, seen 60, 300 and 3000 s after its start."""
    return [quad(released, t - 20, t, source, epsabs=0)[0] for t in (60, 300, 3000)]


def quick(model, method, series, values, **more):
    return analyse(find_model(model), method, values, series, **more)


def measured(model, values, noise=0.0):
    """A curve of 1 K on a baseline, and what is known of it."""
    rise = curve(model, TIME, values)
    known = without(values, ("conductivity", "specific_heat"))
    known["power"] /= rise.max()
    return noisy(TIME, rise / rise.max(), noise, baseline=23), known


@pytest.mark.parametrize(("shape", "dimension"), SHAPES)
def test_a_pulse_is_the_integral_of_instant_releases(shape, dimension):
    rise = curve(f"pulse.{shape}", [110, 350, 3050], PMMA | PULSE | {"power": 1})
    assert rise == pytest.approx(integrated(dimension), rel=1e-8)


@pytest.mark.parametrize("loss_radius", [math.inf, 0.03])
@pytest.mark.parametrize("dimension", [0, 0.6, 1, 2, 2.4, 3])
def test_so_is_a_pulse_of_any_dimension(dimension, loss_radius):
    values = PMMA | PULSE | {"power": 1, "dimension": dimension, "loss_radius": loss_radius}
    rise = curve("pulse.fractal", [110, 350, 3050], values)
    assert rise == pytest.approx(integrated(dimension, loss_radius), rel=1e-4)


def test_the_reference_length_turns_power_per_area_into_power_per_length():
    strip = PMMA | {"power": 500, "dimension": 1, "reference_length": 0.002}
    line = curve("step.line", TIME, PMMA | {"power": 1})
    assert curve("step.fractal", TIME, strip) == pytest.approx(line, abs=1e-6)


def test_the_hot_plate_rises_with_the_root_of_time():
    rise = curve("step.plane", TIME, PMMA | {"distance": 0, "power": 100})
    assert rise == pytest.approx(100 * np.sqrt(TIME / (math.pi * 0.193 * 1450 * 1182)))


@pytest.mark.parametrize(
    ("energy", "peak", "printed"),
    [
        (15065, 0.359, 1405.8),
        (20197, 0.477, 1419.1),
        (23753, 0.563, 1414.1),
        (28706, 0.680, 1415.2),
        (40081, 0.955, 1405.6),
    ],
)
def test_the_peak_method_gives_table_1_of_zmeskal_2009(energy, peak, printed):
    """The table follows from a distance of 6.1 mm; the paper prints 6.0."""
    rise = np.array([0, *(released(t, 2) for t in TIME[1:])])
    known = {"distance": 6.1e-3, "density": 1184, "power": energy / 0.1, "duration": 0.1}
    findings = quick("pulse.plane", "peak", Series(TIME, peak * rise / rise.max()), known)
    assert findings.quantities["specific_heat"].value == pytest.approx(printed, rel=1e-3)


@pytest.mark.parametrize(
    ("capacity", "peak", "printed", "exact"),
    [
        (1.80e6, 82, 0.6744, 0.6880),
        (1.80e6, 77, 0.7290, 0.7471),
        (1.79e6, 60, 0.9987, 1.0566),
        (1.79e6, 62, 0.9564, 1.0058),
        (1.79e6, 69, 0.8326, 0.8624),
    ],
)
def test_the_finite_pulse_correction_on_table_10_of_herr_2013(capacity, peak, printed, exact):
    """Herr prints three terms of a series, which fall short of the closed form."""
    y = 29 / peak
    series = capacity * 1e-4 / (4 * 29) * (y + y**2 / 2 + 5 * y**3 / 12)
    assert series == pytest.approx(printed, abs=1e-4)
    assert capacity * peak_diffusivity(peak, 29, 0.01, 1) == pytest.approx(exact, abs=1e-4)


@pytest.mark.parametrize(("shape", "dimension"), SHAPES)
def test_the_quick_methods_recover_a_noisy_pulse(shape, dimension):
    model = f"pulse.{shape}"
    series, known = measured(model, PMMA | PULSE | {"duration": 10}, noise=0.002)
    peak, instant, parabola = fitted(model, series, known).analyses
    assert peak.quantities["conductivity"].value == pytest.approx(0.193, rel=0.02)
    assert peak.quantities["specific_heat"].value == pytest.approx(1450, rel=0.005)
    assert instant.quantities["dimension"].value == pytest.approx(dimension, abs=0.05)
    assert parabola.quantities["dimension"].value == pytest.approx(dimension, abs=0.1)
    assert all(findings.plots for findings in (peak, instant, parabola))


def test_the_peak_method_takes_a_long_pulse_from_a_logged_heater():
    series, known = measured("pulse.plane", PMMA | PULSE | {"duration": 120})
    heater = Series(TIME, 0.5 * ((TIME >= 50) & (TIME < 170)))
    known = without(known, ("start", "duration")) | {"power": 2 * known["power"]}
    findings = quick("pulse.plane", "peak", series, known, inputs={"heater": heater})
    assert findings.quantities["conductivity"].value == pytest.approx(0.193, rel=0.005)


def test_a_curve_that_ends_before_its_peak_has_none():
    series, known = measured("pulse.plane", PMMA | PULSE)
    with pytest.raises(InputError, match="no maximum"):
        quick("pulse.plane", "peak", series.where(TIME < 180), known)


def test_the_parabola_is_exact_for_an_instant_pulse():
    rise = np.array([0, *(released(t, 1.6, 0.03) for t in TIME[1:])])
    findings = quick("pulse.plane", "loss_parabola", Series(TIME, rise), PMMA | {"duration": 0})
    truth = {"dimension": 1.6, "diffusivity": DIFFUSIVITY, "loss_radius": 0.03}
    assert found(findings.quantities, truth) == pytest.approx(truth, rel=0.005)
    assert not findings.warnings


@pytest.mark.parametrize(("shape", "power"), [("plane", 2e4), ("line", 300), ("point", 4)])
def test_the_parabola_gives_conductivity_and_specific_heat_after_a_short_pulse(shape, power):
    values = PMMA | {"power": power, "duration": 1}
    series = Series(TIME, curve(f"pulse.{shape}", TIME, values))
    findings = quick(f"pulse.{shape}", "loss_parabola", series, values)
    truth = {name: PMMA[name] for name in ("conductivity", "specific_heat")}
    assert found(findings.quantities, truth) == pytest.approx(truth, rel=0.02)
    _, derivative, amplitude = (plot.traces[0] for plot in findings.plots)
    slope = np.interp(derivative.x + 0.5, TIME, np.gradient(series.values, TIME))
    assert derivative.y[1:] == pytest.approx(slope[1:], abs=0.03 * slope.max())
    assert np.ptp(amplitude.y[20:]) < 0.02 * amplitude.y[-1]


def test_the_parabola_of_a_step_inverts_the_thesis_formula():
    time, distance = TIME[1:], PMMA["distance"]
    reduced = 4 * DIFFUSIVITY * time / distance**2
    amplitude = 100 * distance / (2 * 0.193 * np.sqrt(np.pi))  # her equation 50, for a plane
    rise = amplitude * np.sqrt(reduced) * np.exp(-1 / reduced - reduced * (distance / 0.04) ** 2)
    series = Series(TIME, [0, *rise])
    findings = quick("step.plane", "loss_parabola", series, PMMA | {"power": 100})
    truth = {"conductivity": 0.193, "specific_heat": 1450, "pre_exponential": amplitude}
    assert found(findings.quantities, truth) == pytest.approx(truth, rel=0.01)


def test_the_parabola_states_its_bias_on_a_step():
    series, known = measured("step.plane", PMMA | {"power": 1})
    findings = quick("step.plane", "loss_parabola", series, known, window=(60, 1500))
    assert findings.quantities["dimension"].value == pytest.approx(2.5, abs=0.005)
    assert findings.quantities["diffusivity"].value / DIFFUSIVITY == pytest.approx(0.7, abs=0.01)
    assert "30 % low" in findings.warnings[0]


def test_cooling_from_a_steady_state_mirrors_the_heating():
    time = np.arange(0, 8001.0, 2)
    values = PMMA | {"power": 100, "duration": 4000, "dimension": 2, "loss_radius": 0.012}
    series = Series(time, curve("step.fractal", time, values))
    quantities = quick("step.fractal", "loss_parabola", series, values).quantities
    for name in ("dimension", "diffusivity"):
        assert quantities[f"cooling_{name}"].value == pytest.approx(quantities[name].value, 0.01)


def test_a_fit_finds_dimension_and_losses_and_states_the_reference_length():
    hidden = {"dimension": 1.7, "loss_radius": 0.03}
    series, known = measured("pulse.fractal", PMMA | PULSE | hidden, noise=0.001)
    result = fitted("pulse.fractal", series, without(known, hidden))
    assert found(result.parameters, hidden) == pytest.approx(hidden, rel=0.01)
    assert "reference_length of 1 m" in result.analyses[0].notes[0]


@pytest.mark.parametrize("name", ["distance", "conductivity", "density"])
def test_a_zero_that_has_no_meaning_is_named(name):
    with pytest.raises(InputError, match=name):
        curve("step.line", TIME, PMMA | {"power": 1, name: 0})


@pytest.mark.parametrize("loss_radius", [0.015, math.inf])
def test_a_step_which_hardly_shows_its_dimension_is_still_fitted_to_the_end(loss_radius):
    hidden = {"dimension": 2.3, "loss_radius": loss_radius}
    series, known = measured("step.fractal", PMMA | hidden | {"power": 1}, noise=0.001)
    result = fitted("step.fractal", series, without(known, hidden))
    dimension = result.parameters["dimension"]
    assert dimension.value == pytest.approx(2.3, abs=min(3 * dimension.uncertainty, 0.2))
    assert not any("still moving" in warning for warning in result.warnings)


def test_the_peak_method_states_its_scatter():
    known = PMMA | PULSE | {"duration": 10}
    clean = curve("pulse.plane", TIME, known)
    peaks = [quick("pulse.plane", "peak", noisy(TIME, clean, seed=n), known) for n in range(40)]
    for name in "conductivity", "specific_heat":
        each = [findings.quantities[name] for findings in peaks]
        stated = np.mean([one.uncertainty for one in each])
        assert stated == pytest.approx(np.std([one.value for one in each]), rel=0.3)
