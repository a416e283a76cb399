"""The stack, against finite volumes and its own limits."""

import math

import numpy as np
import pytest

from tests.plugins.finite_volumes import finite_volumes
from tests.plugins.rigs import (
    BLOCK,
    CYLINDER,
    FILM,
    PULSE,
    STACK,
    VARIANTS,
    campaign_errors,
    without,
)
from tests.plugins.trials import curve, fitted, noisy
from thermovision import InputError, Series, simulate
from thermovision.study.example.finite_volumes import Cylinder, Joint, Plane, Slab

TIME = np.arange(0, 701.0, 2)


def rise(**changes):
    return curve("pulse.stack", TIME, STACK | PULSE | changes)


@pytest.mark.parametrize("variant", VARIANTS)
def test_it_agrees_with_finite_volumes(variant):
    expected = finite_volumes(TIME, **STACK | PULSE | VARIANTS[variant])
    assert rise(**VARIANTS[variant]) == pytest.approx(expected, abs=1e-3 * expected.max())


@pytest.mark.parametrize("filmed", [False, True])
def test_a_cell_with_joints_and_a_sunken_sensor_agrees_with_finite_volumes(filmed):
    def disc(thickness):
        return Slab(thickness, 0.193, 1450.0 * 1182.0)

    middle = [Joint(2e-4), Plane("heater", 415.0, 0.0325), Joint(6e-4)]
    if filmed:
        film = Slab(4e-4, 4e-4 / 1.2e-3, 1.9e6)
        middle = [Joint(8e-4), film, *middle, film, Joint(8e-4)]
    parts = [disc(0.015), *middle, disc(5.8e-3), Plane("sensor"), disc(3e-4)]
    rig = Cylinder(parts, "heater", 0.015, 9.0)
    pulse = np.array([50.0, 70.0]), np.array([0.97 * 2500, 0.0])
    values = {"heater_capacity": 415, "heater_conductance": 0.0325, "lead_loss": 0.03}
    values |= {"contact_resistance": 4e-4, "lower_joint_error": -2e-4, "upper_joint_error": 2e-4}
    values |= (FILM | {"film_sides": 2, "outer_joint": 2}) if filmed else {}
    expected = rig.at(rig.heated("sensor", TIME, *pulse), 0.0)
    assert rise(**values, sensor_depth=3e-4) == pytest.approx(expected, abs=2e-3 * expected.max())
    heater = rig.mean(rig.heated("heater", TIME, *pulse))
    assert rise(**values, sensor="heater") == pytest.approx(heater, abs=5e-3 * heater.max())
    # The heater's temperature alone, with no power, gives the sensor's curve again.
    fine = np.arange(0, 701, 0.25)
    logged = Series(fine, 20 + rig.mean(rig.heated("heater", fine, *pulse)))
    given = STACK | values | {"sensor_depth": 3e-4}
    driven = simulate("pulse.stack", TIME, given, inputs={"heater_temperature": logged})[
        "rise"
    ].values
    assert driven == pytest.approx(expected, abs=5e-3 * expected.max())


def test_a_lagging_sensor_trails_by_its_lag_times_its_slope():
    read = rise(sensor_lag=5.0)
    assert read + 5.0 * np.gradient(read, TIME) == pytest.approx(rise(), abs=2e-3)


def test_an_endless_stack_is_the_cylinder():
    expected = curve("pulse.cylinder", TIME, CYLINDER | PULSE)
    assert rise(backing=math.inf, cover=math.inf) == pytest.approx(expected, abs=1e-9)


def test_without_loss_it_settles_at_the_backings_resistance():
    values = STACK | FILM | {"power": 10, "surface_loss": 0, "film_sides": 2}
    assert curve("step.stack", 1e6, values) == pytest.approx(10 * (0.015 / 0.193 + 1.2e-3))


def test_a_film_of_the_blocks_own_material_is_more_block():
    film = {"film_thickness": 1e-3, "film_resistance": 1e-3 / 0.193, "film_sides": 2}
    thicker = rise(distance=7.1e-3, backing=0.016)
    assert rise(**film, film_heat_capacity=1450 * 1182) == pytest.approx(thicker, abs=1e-5)


@pytest.mark.parametrize(
    ("name", "nudge", "others"),
    [
        ("surface_loss", 1e-5, {}),
        ("surface_loss", 1e-5, FILM),
        ("film_resistance", 1e-9, {}),
        ("film_resistance", 1e-9, FILM),
        ("film_thickness", 1e-10, FILM),
        ("contact_resistance", 1e-9, FILM),
        ("heater_capacity", 1e-3, FILM),
        ("cover", 1e-9, {}),
    ],
)
def test_a_finite_difference_at_zero_does_not_depend_on_its_step(name, nudge, others):
    zero, near, far = (rise(**others | {name: step * nudge}) for step in (0, 1, 10))
    slope = (far - zero) / 10
    assert near - zero == pytest.approx(slope, abs=0.01 * np.abs(slope).max())
    assert slope.any()


@pytest.mark.parametrize("film", [FILM, FILM | {"film_sides": 2}, {"film_resistance": 4e-3}])
def test_a_fit_gives_the_films_resistance(film):
    values = STACK | PULSE | film
    series = noisy(TIME, finite_volumes(TIME, **values), baseline=23)
    known = without(values, ["film_resistance"])
    parameters = fitted("pulse.stack", series, known, free=["film_resistance"]).parameters
    assert parameters["film_resistance"].value == pytest.approx(film["film_resistance"], rel=0.03)
    assert ("film_conductivity" in parameters) == ("film_thickness" in film)


def test_the_thermocouples_of_the_simulated_campaign(samples):
    errors = campaign_errors(samples / "film-campaign")
    assert [errors[name] for name in BLOCK[:2]] == pytest.approx([0, 0], abs=0.005)
    assert list(without(errors, BLOCK).values()) == pytest.approx([0, 0, 0], abs=0.03)


@pytest.mark.parametrize(
    ("wrong", "named"),
    [
        ({"film_sides": 1.5}, "film_sides"),
        ({"backing": 0}, "backing"),
        ({"radius": 0}, "radius"),
        ({"sensor_radius": 0.01, "sensor_width": 0.01}, "beyond"),
    ],
)
def test_an_impossible_rig_is_refused(wrong, named):
    with pytest.raises(InputError, match=named):
        rise(**wrong)


def test_a_film_may_be_given_and_fitted_by_its_conductivity():
    film = without(FILM, ["film_resistance"])
    conductivity = FILM["film_thickness"] / FILM["film_resistance"]
    assert rise(**film, film_conductivity=conductivity) == pytest.approx(rise(**FILM))
    series = noisy(TIME, rise(**FILM))
    result = fitted("pulse.stack", series, STACK | PULSE | film, free=["film_conductivity"])
    assert result.parameters["film_conductivity"].value == pytest.approx(conductivity, rel=0.01)
    with pytest.raises(InputError, match="both"):
        rise(**FILM, film_conductivity=conductivity)


def test_a_film_with_only_a_thickness_is_doubted():
    values = STACK | PULSE | {"film_thickness": 3e-4}
    (warning,) = fitted("pulse.stack", noisy(TIME, rise(film_thickness=3e-4)), values).warnings
    assert "no resistance" in warning
