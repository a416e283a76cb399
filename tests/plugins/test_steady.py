import numpy as np
import pytest

from tests.plugins.trials import analysed, curve, fitted, noisy, recovered
from thermovision import InputError

TIME = np.arange(0, 3000.0, 5)
RADII = {"inner_radius": 0.01, "outer_radius": 0.03}
PLATE = {"thickness": 0.02, "area": 0.04}


def herr(radius, focus=0.05):
    return np.log((np.hypot(focus, radius) + focus) / (np.hypot(focus, radius) - focus))


# The sizes, and λ ΔT / P by Herr's 2.3.1 to 2.3.4 (whose sphere has 2π for 4π).
BODIES = {
    "plate": (PLATE, 0.02 / 0.04),
    "cylinder": (RADII | {"length": 0.5}, np.log(3) / (2 * np.pi * 0.5)),
    "sphere": (RADII, (1 / 0.01 - 1 / 0.03) / (4 * np.pi)),
    "ellipsoid": (RADII | {"focus": 0.05}, (herr(0.01) - herr(0.03)) / (8 * np.pi * 0.05)),
}


@pytest.mark.parametrize("shape", BODIES)
def test_each_body_gives_its_conductivity_from_a_reading_and_from_a_log(shape):
    sizes, factor = BODIES[shape]
    reading = analysed(f"steady.{shape}", "reading", sizes | {"power": 4, "difference": 10})
    assert reading.quantities["conductivity"].value == pytest.approx(0.4 * factor)
    warming = noisy(TIME, 10 * -np.expm1(-TIME / 200), 0.01, baseline=20)
    result = fitted(f"steady.{shape}", warming, sizes | {"power": 4, "cold_temperature": 20})
    assert result.parameters["conductivity"].value == pytest.approx(0.4 * factor, rel=1e-3)
    assert not any("not steady" in warning for warning in result.warnings)


def test_ellipsoids_whose_foci_meet_are_spheres():
    values = RADII | {"conductivity": 1, "power": 1, "cold_temperature": 0}
    assert curve("steady.ellipsoid", 0, values | {"focus": 1e-7}) == pytest.approx(
        BODIES["sphere"][1]
    )


def test_a_log_that_has_not_settled_says_so():
    warming = noisy(TIME, 10 * -np.expm1(-TIME / 1500), 0.01)
    result = fitted("steady.plate", warming, PLATE | {"power": 4, "cold_temperature": 0})
    assert any("not steady" in warning for warning in result.warnings)


def test_swapped_faces_and_radii_are_refused():
    with pytest.raises(InputError, match="warmer"):
        fitted(
            "steady.plate",
            noisy(TIME, 0, baseline=20),
            PLATE | {"power": 4, "cold_temperature": 30},
        )
    swapped = {"inner_radius": 0.03, "outer_radius": 0.01, "power": 1, "difference": 1}
    with pytest.raises(InputError, match="inner radius"):
        analysed("steady.sphere", "reading", swapped)


@pytest.mark.parametrize("shape", BODIES)
def test_a_reference_of_the_same_size_gives_the_ratio_of_the_differences(shape):
    sizes, _ = BODIES[shape]
    values = sizes | {f"reference_{name}": size for name, size in sizes.items()}
    faces = {"cold_temperature": 25, "reference_hot": 25, "reference_cold": 23}
    values |= faces | {"reference_conductivity": 1.5}
    result = fitted(f"steady.comparative_{shape}", noisy(TIME, 0, baseline=35), values)
    assert result.parameters["conductivity"].value == pytest.approx(1.5 * 2 / 10, rel=1e-3)


def test_a_thinner_reference_counts_by_its_thickness():
    values = PLATE | {"reference_thickness": 0.005, "reference_area": 0.04}
    values |= {"reference_conductivity": 1.5, "difference": 10, "reference_difference": 2}
    reading = analysed("steady.comparative_plate", "reading", values)
    assert reading.quantities["conductivity"].value == pytest.approx(1.5 * 4 * 2 / 10)


def test_two_rods_at_equal_temperature_go_by_the_squared_distances():
    rods = {"distance": 0.1, "reference_distance": 0.2, "reference_conductivity": 400}
    assert analysed("steady.rods", "reading", rods).quantities[
        "conductivity"
    ].value == pytest.approx(100)
    rods |= {"hot_temperature": 100, "air_temperature": 20, "reference_temperature": 50}
    assert curve("steady.rods", 0, rods | {"conductivity": 100}) == pytest.approx(50)
    assert recovered("steady.rods", TIME, rods, {"conductivity": 15}) == pytest.approx(
        {"conductivity": 15}, rel=0.01
    )


@pytest.mark.parametrize("timing", [{}, {"start": 100, "duration": 1900}])
def test_a_log_that_ends_after_cooling_is_read_at_the_end_of_the_heating(timing):
    steps = [10 * -np.expm1(-np.maximum(TIME - moment, 0) / 200) for moment in (100, 2000)]
    values = PLATE | {"power": 4, "cold_temperature": 20} | timing
    result = fitted("steady.plate", noisy(TIME, steps[0] - steps[1], 0.01, 20), values)
    assert result.parameters["conductivity"].value == pytest.approx(0.4 * 0.5, rel=2e-3)
    assert result.warnings == ()
