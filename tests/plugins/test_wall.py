"""The layered wall, against closed forms and finite volumes."""

import math

import numpy as np
import pytest

from tests.plugins.finite_volumes import finite_volumes
from tests.plugins.rigs import FILM, PULSE, STACK
from tests.plugins.trials import curve, recovered
from thermovision import InputError


def layers(*rows):
    names = ("thickness", "conductivity", "heat_capacity")
    return {
        f"{name}_{n}": value
        for n, row in enumerate(rows, 1)
        for name, value in zip(names, row, strict=True)
    }


def test_one_slab_under_a_flash_is_half_way_up_at_parkers_time():
    values = layers((0.002, 100, 2e6)) | {"power_0": 4e9, "duration": 1e-6, "depth": 0.002}
    rise = curve("wall", [0.1388 * 0.002**2 / 5e-5, 1], values)
    assert rise == pytest.approx([0.5, 1], abs=1e-3)


@pytest.mark.parametrize("count", [3, 6])
@pytest.mark.parametrize("depth", [0, 0.004, 0.01, 0.03])
def test_the_steady_state_follows_from_the_resistances(depth, count):
    conductivities = np.array([0.5, 0.05, 2, 1, 0.3, 9])[:count]
    powers = np.array([10, -4, 7, 2, -1, 3, 5])[: count + 1]
    values = layers(*[(0.03 / count, each, 1e6) for each in conductivities])
    values |= {f"power_{n}": power for n, power in enumerate(powers)}
    values |= {"depth": depth, "front_loss": 8, "back_loss": 25}
    faces = 1 / 8 + np.cumsum([0, *(0.03 / count / conductivities)])
    sensor, whole = np.interp(depth, np.linspace(0, 0.03, count + 1), faces), faces[-1] + 1 / 25
    expected = powers @ (np.minimum(faces, sensor) * (1 - np.maximum(faces, sensor) / whole))
    assert curve("wall", 1e7, values) == pytest.approx(expected, rel=1e-6)


def test_a_buried_source_agrees_with_finite_volumes():
    time = np.arange(0, 701.0, 5)
    expected = finite_volumes(time, **STACK | FILM | PULSE | {"surface_loss": 0, "cover": 0.003})
    pmma = 0.193, 1450 * 1182
    values = layers((0.015, *pmma), (4e-4, 1 / 3, 1.9e6), (9.1e-3, *pmma))
    values |= {"power_0": 0, "power_1": 2500, "start": 50, "duration": 20}
    rise = curve("wall", time, values | {"depth": 0.0215, "front_loss": math.inf})
    assert rise == pytest.approx(expected, abs=5e-4 * expected.max())


@pytest.mark.parametrize(("conductivity", "capacity"), [(0.03, 4e4), (1, 2e6), (400, 3.4e6)])
def test_a_fit_finds_any_material(conductivity, capacity):
    time = np.linspace(0, 1e-3 * capacity / conductivity, 300)
    known = {"thickness_1": 0.02, "depth": 0.01, "power_0": 100 * conductivity}
    hidden = {"conductivity_1": conductivity, "heat_capacity_1": capacity}
    assert recovered("wall", time, known, hidden) == pytest.approx(hidden, rel=0.02)


@pytest.mark.parametrize(
    ("wrong", "named"),
    [
        ({"depth": 0.02}, "beyond"),
        ({"thickness_2": 0.01}, "conductivity_2"),
        ({"conductivity_2": 1, "power_2": 5}, "thickness_2"),
    ],
)
def test_an_impossible_wall_is_refused(wrong, named):
    with pytest.raises(InputError, match=named):
        curve("wall", 1, layers((0.01, 1, 1e6)) | {"power_0": 1} | wrong)
