"""Fits with no first guess, on simulated curves from foam to copper."""

import numpy as np
import pytest

from tests.plugins.rigs import BLOCK, CYLINDERS, PMMA, PULSE, STACK, without
from tests.plugins.trials import curve, fitted, noisy
from thermovision import Case, InputError, Series
from thermovision.modelling.checking import check_model
from thermovision.modelling.registry import find_model
from thermovision.modelling.values import known_values
from thermovision_models import cylinder, sources, stack, wall

TIME = np.arange(0, 701.0, 5)
# From and to, in diffusion times after the start.
RECORDS = {"whole": (-0.3, 4), "late": (0.08, 4), "cut short": (-0.1, 0.4)}


def guess(name, series, values, free=BLOCK, heater=None):
    model = find_model(name)
    known = known_values(model, without(values, free))
    return model.guess(Case(known, curve=series, inputs={"heater": heater}, free=free))


@pytest.mark.parametrize("model", [*sources.MODELS, *cylinder.MODELS, *stack.MODELS, *wall.MODELS])
def test_the_model_keeps_the_contract(model):
    assert check_model(model) == []


@pytest.mark.parametrize("record", RECORDS)
@pytest.mark.parametrize("material", ["foam", "granite", "copper"])
@pytest.mark.parametrize("name", ["pulse.line", "step.plane", "step.cylinder", "pulse.stack"])
def test_a_fit_with_an_unknown_start_leaves_only_the_noise(name, material, record):
    model, truth = find_model(name), CYLINDERS[material]
    tau = truth["distance"] ** 2 * truth["density"] * truth["specific_heat"] / truth["conductivity"]
    truth = truth | {"backing": 2 * truth["distance"], "power": 1, "start": 0.7 * tau}
    truth = {p.name: truth[p.name] for p in model.parameters if p.name in truth}
    truth |= {"duration": tau / 20} if name.startswith("pulse") else {}
    time = truth["start"] + tau * np.linspace(*RECORDS[record], 130)
    truth["power"] /= curve(name, time, truth).max()
    clean = curve(name, time, truth)
    series, free = noisy(time, clean, 0.01, baseline=23), [*model.unknowns, "start"]
    result = fitted(name, series, without(truth, free), free=free)
    assert result.curves[0].rms <= np.std(series.values - clean)


def test_the_guess_alone_is_near_for_a_late_camera():
    late = TIME[TIME > 110]
    series = noisy(late, curve("pulse.stack", late, STACK | PULSE), 0.02, baseline=-0.7)
    found = guess("pulse.stack", series, STACK | PULSE, free=[*BLOCK, "start"])
    assert found["conductivity"] == pytest.approx(0.193, rel=0.3)
    assert found["specific_heat"] == pytest.approx(1450, rel=0.3)
    assert found["start"] == pytest.approx(50, abs=15)


def test_the_guess_follows_a_logged_ramp():
    heater = Series(TIME, np.clip(TIME - 100, 0, None) / 200 * (TIME < 300))
    values = PMMA | {"power": 300}
    series = noisy(TIME, curve("step.plane", TIME, values, {"heater": heater}))
    found = guess("step.plane", series, values, heater=heater)
    assert [found["conductivity"], found["specific_heat"]] == pytest.approx([0.193, 1450], rel=0.1)


@pytest.mark.parametrize("free", ["power", "density", "distance", "duration"])
def test_a_known_material_gives_what_else_is_missing(free):
    truth = CYLINDERS["steel"] | {"power": 3e4, "start": 20, "duration": 250}
    series = noisy(TIME, curve("step.cylinder", TIME, truth))
    result = fitted("step.cylinder", series, without(truth, [free]), free=[free])
    assert result.values[free] == pytest.approx(truth[free], rel=0.01)


def test_a_heater_that_starts_after_the_curve_gives_no_guess():
    with pytest.raises(InputError, match="does not rise"):
        guess("pulse.plane", noisy(TIME, TIME / 700), PMMA | PULSE | {"start": 900})


def test_a_pulse_with_swapped_leads_is_refused():
    series = noisy(TIME, -curve("pulse.line", TIME, PMMA | PULSE | {"power": 50}), baseline=21)
    with pytest.raises(InputError, match="polarity"):
        fitted("pulse.line", series, without(PMMA | PULSE | {"power": 50}, BLOCK))


@pytest.mark.parametrize("seed", range(8))
def test_a_loss_that_is_not_yet_felt_does_not_run_away(seed):
    truth = CYLINDERS["foam"] | {"power": 1}
    tau = truth["distance"] ** 2 * truth["density"] * truth["specific_heat"] / truth["conductivity"]
    time = np.linspace(0, 0.25 * tau, 200)
    truth["power"] /= curve("step.cylinder", time, truth).max()
    series = noisy(time, curve("step.cylinder", time, truth), 0.01, seed=seed)
    free = find_model("step.cylinder").unknowns
    unaided, aided = (
        fitted("step.cylinder", series, values, free=free).curves[0].rms
        for values in (without(truth, free), truth)
    )
    assert unaided < aided * (1 + 0.25 / time.size)  # half a unit of χ²
