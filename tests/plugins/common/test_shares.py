"""Where the heat goes, against the energy balance of finite volumes."""

import numpy as np
import pytest

from tests.plugins.finite_volumes import Rig
from tests.plugins.rigs import CYLINDER, FILM, PULSE, STACK
from tests.plugins.trials import curve, fitted
from thermovision import Series
from thermovision.modelling.analysis import analyse
from thermovision.modelling.registry import find_model

TIME = np.arange(0, 1051.0, 10)
ENDLESS = {"backing": 0.07, "cover": 0.07}


def shares(model, values, **surface):
    series = Series(TIME, curve(model, TIME, values))
    findings = analyse(find_model(model), "heat_shares", values | surface, series)
    return {name: each.value for name, each in findings.quantities.items()}, findings.warnings


@pytest.mark.parametrize(
    ("model", "values"),
    [
        ("pulse.cylinder", CYLINDER),
        ("pulse.stack", STACK),
        ("pulse.stack", STACK | FILM | {"cover": 0.004}),
        ("pulse.stack", STACK | FILM | {"film_sides": 2, "heater_capacity": 900}),
    ],
)
def test_the_surface_loses_what_finite_volumes_lose(model, values):
    rig = Rig(1000, cells=24, **values if "backing" in values else values | ENDLESS)
    lost = 100 * (rig.lost(1000) - rig.lost(980)) / 20
    found, _ = shares(model, values | PULSE)
    assert found["convection_share"] + found["radiation_share"] == pytest.approx(lost, abs=0.1)
    assert found["conduction_share"] == pytest.approx(100 - lost, abs=0.1)


def test_radiation_takes_its_part_of_the_loss():
    """4σT³ is 6.124 W/(m²·K) at 300 K."""
    found, warnings = shares("pulse.stack", STACK | PULSE, emissivity=0.5, air_temperature=26.85)
    assert found["convection_coefficient"] == pytest.approx(9 - 3.062, abs=1e-3)
    ratio = found["radiation_share"] / found["convection_share"]
    assert ratio == pytest.approx(3.062 / (9 - 3.062), rel=1e-3)
    assert not warnings


def test_a_loss_below_radiations_own_is_doubted():
    found, warnings = shares("pulse.stack", STACK | PULSE | {"surface_loss": 2})
    assert found["convection_share"] == 0
    assert "emissivity" in warnings[0]


@pytest.mark.parametrize(("baseline", "kelvin"), [(76.85, 350), (0, 293.15)])
def test_a_fit_takes_the_surroundings_from_its_baseline_unless_it_is_a_rise(baseline, kelvin):
    series = Series(TIME, baseline + curve("pulse.stack", TIME, STACK | PULSE))
    (findings,) = fitted("pulse.stack", series, STACK | PULSE | {"emissivity": 0.5}).analyses
    radiant = findings.quantities["radiation_coefficient"].value
    assert radiant == pytest.approx(2 * 5.670374e-8 * kelvin**3, rel=1e-4)
