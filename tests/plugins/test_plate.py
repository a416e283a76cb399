"""The plate and the hot disk's sheets, against closed forms and a finite-difference solution."""

import math

import numpy as np
import pytest
from scipy import sparse
from scipy.integrate import quad
from scipy.sparse.linalg import splu
from scipy.special import erfc, i0e, i1e

from tests.plugins.rigs import STACK
from tests.plugins.trials import curve, fitted, found, noisy
from thermovision import InputError, Series
from thermovision.modelling.registry import find_model
from thermovision.modelling.values import known_values

PLATE = {
    "conductivity": 0.8,
    "in_plane_conductivity": 12.0,
    "density": 2000.0,
    "specific_heat": 1000.0,
    "length": 0.08,
    "width": 0.06,
    "thickness": 0.005,
    "heater_radius": 0.01,
    "heater_x": 0.022,
    "heater_y": -0.008,
    "front_loss": 4.0,
    "back_loss": 15.0,
    "contact_resistance": 1e-3,
    "power": 2.0,
}
TIME = np.array([20.0, 60.0, 200.0])


def ierfc(x):
    return np.exp(-x * x) / math.sqrt(math.pi) - x * erfc(x)


def by_differences(layers):
    """Cells of 2 mm, by Crank–Nicolson: both faces and the heater's mean, at TIME."""
    v, cell = PLATE, 2e-3
    x, y = (np.arange(-v[n] / 2 + cell / 2, v[n] / 2, cell) for n in ("length", "width"))
    fine = (np.arange(20) - 9.5) * cell / 20
    squares = [(np.add.outer(c, fine) - v[n]) ** 2 for c, n in ((x, "heater_x"), (y, "heater_y"))]
    disc = (np.add.outer(*squares) < v["heater_radius"] ** 2).mean(axis=(1, 3)).ravel()
    disc /= disc.sum()

    def chain(n):
        steps = sparse.eye_array(n - 1, n) - sparse.eye_array(n - 1, n, k=1)
        return steps.T @ steps

    dz = v["thickness"] / (layers - 1)
    heights = sparse.diags_array(dz * np.r_[0.5, np.ones(layers - 2), 0.5])
    losses = sparse.diags_array(np.r_[v["front_loss"], np.zeros(layers - 2), v["back_loss"]])
    plane = sparse.eye_array(disc.size)
    along = sparse.kronsum(chain(y.size), chain(x.size)) * v["in_plane_conductivity"] / cell**2
    through = chain(layers) * v["conductivity"] / dz + losses
    conduction = sparse.kron(heights, along) + sparse.kron(through, plane)
    storage = sparse.kron(heights, plane) * v["density"] * v["specific_heat"] / 1.0  # steps of 1 s
    source = np.pad(disc * v["power"] / cell**2, (0, disc.size * (layers - 1)))
    solve = splu(sparse.csc_array(storage + conduction / 2), permc_spec="MMD_AT_PLUS_A").solve
    state, kept = np.zeros(source.size), []
    for second in range(1, 201):
        state = 2 * solve(storage @ state + source / 2) - state
        if second in TIME:
            kept.append(state.reshape(layers, -1))
    front, back = np.array(kept)[:, 0], np.array(kept)[:, -1]
    heater = front @ disc + v["power"] * v["contact_resistance"] / (math.pi * 1e-4)
    return *(each.ravel() for each in np.meshgrid(x, y, indexing="ij")), back, heater


def test_the_field_and_the_heater_match_finite_differences():
    coarse, fine = by_differences(5), by_differences(9)
    x, y, back, heater = ((4 * b - a) / 3 for a, b in zip(coarse, fine, strict=True))
    model = find_model("step.plate")
    field = model.field(TIME, x, y, **known_values(model, PLATE))
    assert field == pytest.approx(back, abs=0.004 * back.max())
    at = {"sensor_x": x[700], "sensor_y": y[700]}
    assert curve("step.plate", TIME, PLATE | at) == pytest.approx(back[:, 700], rel=0.01)
    assert curve("step.plate", TIME, PLATE | {"sensor": "heater"}) == pytest.approx(
        heater, rel=0.01
    )


@pytest.mark.parametrize("side", [0.1, 3.0])
def test_a_thick_wide_plate_is_a_half_space(side):
    """Carslaw and Jaeger, section 10.5: the centre of a heated disc."""
    values = {"conductivity": 1.0, "density": 2000.0, "specific_heat": 1000.0, "power": 1.0}
    sizes = {"length": side, "width": side, "thickness": 0.2, "heater_radius": 0.005}
    time = np.geomspace(0.5, 300, 8)
    depth = 2 * np.sqrt(5e-7 * time)
    expected = depth / (math.pi * 0.005**2) * (ierfc(0) - ierfc(0.005 / depth))
    rise = curve("step.plate", time, values | sizes | {"face": "front"})
    assert rise == pytest.approx(expected, rel=1e-3)
    own = curve("step.plate", time, values | sizes | {"sensor": "heater"})
    assert own == pytest.approx(2 * curve("step.hot_disk", time, values | {"radius": 0.005}), 1e-3)


def test_an_insulated_plate_keeps_a_pulses_energy():
    values = PLATE | {"front_loss": 0.0, "back_loss": 0.0, "duration": 30.0}
    expected = 2.0 * 30 / (2e6 * 0.08 * 0.06 * 0.005)
    assert curve("pulse.plate", [5000.0], values) == pytest.approx(expected, rel=1e-4)


WALL = {"thickness_1": 0.01, "conductivity_1": 0.3, "heat_capacity_1": 1.5e6, "depth": 0.006}


@pytest.mark.parametrize(
    ("name", "values", "power"),
    [
        ("pulse.plate", PLATE, "power"),
        ("pulse.stack", STACK | {"power": 800.0, "contact_resistance": 5e-4}, "power"),
        ("wall", WALL | {"power_0": 800.0}, "power_0"),
    ],
)
def test_the_heaters_temperature_drives_a_model_as_its_power_does(name, values, power):
    time = np.arange(0, 300, 0.1)
    pulse = values | {"start": 20.05, "duration": 60.0}
    logged = Series(time, 21.0 + curve(name, time, pulse | {"sensor": "heater"}))
    unpowered = {key: value for key, value in values.items() if key != power}
    rise = curve(name, time, unpowered, {"heater_temperature": logged})
    assert rise == pytest.approx(curve(name, time, pulse), abs=2e-3 * rise.max())


def test_a_driven_stack_gives_its_diffusivity_with_no_first_guess():
    time, pulse = np.arange(0, 500, 0.5), STACK | {"power": 800.0, "start": 20.2, "duration": 60.0}
    heater = noisy(time, curve("pulse.stack", time, pulse | {"sensor": "heater"}), 0.005, 21.3, 1)
    series = noisy(time, curve("pulse.stack", time, pulse), 0.005, 21.0)
    known = {key: x for key, x in STACK.items() if key not in ("conductivity", "surface_loss")}
    result = fitted("pulse.stack", series, known, {"heater_temperature": heater})
    assert result.parameters["diffusivity"].value == pytest.approx(0.193 / 1450 / 1182, rel=0.01)


def test_a_jump_of_a_thick_walls_surface_gives_the_error_function():
    time = np.arange(0, 200, 0.05)
    logged = Series(time, np.where(time > 10.01, 30.0, 20.0))
    rise = curve("wall", time[400:], WALL | {"thickness_1": 1.0}, {"heater_temperature": logged})
    expected = 10 * erfc(0.006 / np.sqrt(4 * 2e-7 * (time[400:] - 10.025)))
    assert rise == pytest.approx(expected, abs=1e-3)


def test_one_sensor_gives_an_isotropic_plates_values_with_no_first_guess():
    values = PLATE | {"in_plane_conductivity": 0.0, "start": 20.0, "sensor_x": 0.015}
    time = np.arange(0, 600.0)
    series = noisy(time, curve("step.plate", time, values), 0.01, 22.0)
    hidden = {name: values.pop(name) for name in ("conductivity", "specific_heat", "back_loss")}
    result = fitted("step.plate", series, values, free=list(hidden))
    assert found(result.parameters, hidden) == pytest.approx(hidden, rel=0.02)


@pytest.mark.parametrize(
    ("change", "cause"),
    [({"heater_x": 0.035}, "heater reaches"), ({"sensor_y": 0.04}, "sensor lies beyond")],
)
def test_places_off_the_plate_are_refused(change, cause):
    with pytest.raises(InputError, match=cause):
        curve("step.plate", TIME, PLATE | change)


STEEL = {"conductivity": 15.0, "density": 7900.0, "specific_heat": 480.0, "power": 0.1}


def test_sheets_match_the_sum_of_mirror_images():
    """Gustavsson's slab method: the disc's own kernel, times the images in both back faces."""
    radius, thickness, diffusivity = 2e-3, 3e-4, 15 / 7900 / 480

    def kernel(sigma):
        images = np.exp(-((np.arange(-300, 301) * thickness / radius / sigma) ** 2)).sum()
        return (1 - i0e(0.5 / sigma**2) - i1e(0.5 / sigma**2)) * images

    time = np.array([0.01, 0.3, 5.0])
    shapes = [quad(kernel, 0, tau)[0] for tau in np.sqrt(diffusivity * time) / radius]
    rise = curve("step.hot_disk", time, STEEL | {"radius": radius, "thickness": thickness})
    assert rise == pytest.approx(0.1 * np.array(shapes) / (math.pi**1.5 * radius * 15), rel=1e-4)


def test_sheets_on_a_backing_of_their_own_material_are_a_thick_sample():
    backing = {"thickness": 3e-4, "backing_conductivity": 15.0, "backing_heat_capacity": 7900 * 480}
    disk, time = STEEL | {"radius": 2e-3}, np.geomspace(0.01, 10, 5)
    thick = curve("step.hot_disk", time, disk)
    assert curve("step.hot_disk", time, disk | backing) == pytest.approx(thick, rel=1e-4)
