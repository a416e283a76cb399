"""Map methods on simulated histories whose answers follow from theory."""

import numpy as np
import pytest

from tests.measure.frames import Stack, stack
from thermovision import InputError
from thermovision.maps.mapping import contrast_to_noise, find_method, map_sequence
from thermovision.measure.regions import Region

NOISE = 0.03
DIFFUSIVITY = 1.1e-7


def at_times(time, images, noise=NOISE, **more):
    images = images + np.random.default_rng(2).normal(0, noise, images.shape)
    return Stack(**vars(stack(images, **more)) | {"times": time})


def mapped(sequence, method, **values):
    return map_sequence(sequence, find_method(method), values)


def waves(amplitude=0.05, lag=0.7, periods=7.37):
    """Uneven times with a hole, and a warm-up forty times the wave."""
    time = np.cumsum(np.random.default_rng(1).uniform(0.05, 0.35, 330))
    time = np.delete(time - time[0], slice(150, 180))
    frequency = periods / time[-1]
    curve = 22 + 2 * -np.expm1(-time / 90) + amplitude * np.sin(2 * np.pi * frequency * time - lag)
    return time, frequency, np.tile(curve[:, None, None], (1, 40, 50))


@pytest.mark.parametrize("is_given", [True, False])
def test_lock_in_reaches_the_noise_limit(is_given):
    time, frequency, images = waves()
    found = mapped(
        at_times(time, images), "lock_in", **{"frequency": frequency} if is_given else {}
    )
    amplitude, lag = found.maps["amplitude"], found.maps["lag"]
    limit = NOISE * np.sqrt(2 / len(time))
    assert found.values["frequency"] == pytest.approx(frequency, rel=2e-3)
    assert np.sqrt(np.mean((amplitude.image - 0.05) ** 2)) == pytest.approx(limit, rel=0.1)
    assert lag.image.std() == pytest.approx(limit / 0.05, rel=0.1)
    assert lag.image.mean() == pytest.approx(0.7, abs=0.01 if is_given else 0.05)
    for each in (amplitude, lag):
        assert each.uncertainty.mean() == pytest.approx(each.image.std(), rel=0.1)
    assert found.fitted(3, 4).values == pytest.approx(images[:, 4, 3], abs=0.03)


def test_flagged_frames_and_unknown_pixels_are_left_out():
    time, frequency, images = waves(amplitude=0.5)
    images[40] += 25
    images[100:150, 0], images[:, 1], images[20:, 2] = np.nan, np.nan, np.nan
    clipped = np.zeros(images.shape, bool)
    clipped[200:220, 3], images[200:220, 3] = True, 30
    found = mapped(at_times(time, images, clipped=clipped), "lock_in", frequency=frequency)
    amplitude = found.maps["amplitude"].image
    assert np.isnan(amplitude[1:3]).all()
    assert np.delete(amplitude, [1, 2], axis=0) == pytest.approx(0.5, abs=0.015)
    assert [each.code for each in found.warnings] == ["flagged_frames"]
    assert "frame 40" in found.warnings[0]


def test_pixels_with_no_wave_are_masked_and_a_small_source_gives_the_frequency():
    time, frequency, images = waves(amplitude=0)
    images[:, 10:13, 20:23] += 0.2 * np.sin(2 * np.pi * frequency * time)[:, None, None]
    lag = mapped(at_times(time, images), "lock_in").maps["lag"].image
    assert lag[10:13, 20:23] == pytest.approx(0, abs=0.1)
    assert np.isfinite(lag).mean() < 0.03


@pytest.mark.parametrize(("method", "asked"), [("lock_in", "frequency"), ("phase", "start")])
def test_noise_alone_is_a_question(method, asked):
    with pytest.raises(InputError, match=f"Give the {asked}"):
        mapped(at_times(np.arange(200.0), np.full((200, 20, 30), 22.0)), method)


def slab(time, thickness, heating, face="heated"):
    """Carslaw and Jaeger's series for an insulated slab, for the same energy or power."""
    fourier = DIFFUSIVITY * np.maximum(time, 1e-9)[:, None] / thickness**2
    n = np.arange(1, 600)[:, None, None]
    terms = np.exp(-((n * np.pi) ** 2) * fourier) * (1 if face == "heated" else (-1.0) ** n)
    if heating == "flash":
        rise = (1 + 2 * terms.sum(axis=0)) / thickness * 4e-3
    else:
        level = 1 / 3 if face == "heated" else -1 / 6
        rise = (fourier + level - 2 / np.pi**2 * (terms / n**2).sum(axis=0)) * thickness * 4e3
    return rise * (time > 0)[:, None]


TIME = np.arange(0, 42, 0.1)
START = 1.95
GAINS = np.linspace(0.6, 1.2, 40)[:, None]  # uneven heating and emissivity, down the rows
THICKNESSES = np.array([0.5, 1.0, 2.0, 3.0, 15.0]) * 1e-3


def slabs(heating, face="heated", noise=NOISE):
    rise = slab(TIME - START, THICKNESSES, heating, face)
    return at_times(TIME, 21 + rise[:, None, :] * GAINS, noise)


@pytest.mark.parametrize(
    ("heating", "face"), [("flash", "heated"), ("step", "heated"), ("flash", "far")]
)
def test_thickness_is_found_with_an_honest_uncertainty(heating, face):
    start = {"start": START} if face == "far" else {}
    result = mapped(slabs(heating, face), "thickness", diffusivity="0,11 mm2/s", face=face, **start)
    found = result.maps["thickness"]
    assert result.values["heating"] == heating
    assert result.values["start"] == pytest.approx(START, abs=0.02)
    assert np.median(found.image[:, :4], axis=0) == pytest.approx(THICKNESSES[:4], rel=0.03)
    assert np.mean(np.abs(found.image - THICKNESSES)[:, :4] < 2 * found.uncertainty[:, :4]) > 0.85
    assert np.isnan(found.image[:, 4]).mean() > 0.9
    fitted = result.fitted(2, 20)
    true = 21 + GAINS[20] * slab(fitted.time - START, THICKNESSES, heating, face)[:, 2]
    assert fitted.values == pytest.approx(true, abs=0.15)


def test_pulse_phase_is_that_of_the_fourier_transform_whatever_the_gain():
    found = mapped(slabs("flash", noise=1e-4), "phase")
    spectrum = np.fft.rfft(slab(TIME[TIME > START] - START, THICKNESSES, "flash"), axis=0)
    assert found.values["start"] == pytest.approx(START)
    for order, name in enumerate(["phase", "phase_2", "phase_3"], start=1):
        expected = np.tile(np.angle(spectrum[order]), (40, 1))
        assert found.maps[name].image == pytest.approx(expected, abs=2e-3)


def test_reconstruction_gives_a_thick_bodys_slope_and_a_slabs_derivatives():
    found = mapped(slabs("flash", noise=0.01), "tsr", time=5)
    slope = found.maps["first_derivative"].image.mean(axis=0)
    assert slope[[0, 4]] == pytest.approx([0, -0.5], abs=0.03)
    assert found.maps["second_derivative"].image[:, 4].mean() == pytest.approx(0, abs=0.01)
    around = np.log(slab(5 * np.exp([-0.1, 0, 0.1]), THICKNESSES, "flash")[:, 1])
    finer = mapped(slabs("flash", noise=0.01), "tsr", time=5, degree=9).maps
    first, second = (finer[f"{n}_derivative"].image[:, 1].mean() for n in ("first", "second"))
    assert first == pytest.approx((around[2] - around[0]) / 0.2, abs=0.03)
    assert second == pytest.approx(np.diff(around, 2)[0] / 0.01, abs=0.08)
    rise = GAINS[:, 0] * slab(np.array([5.0]), THICKNESSES, "flash")[0, 4]
    assert found.maps["rise"].image[:, 4] == pytest.approx(rise, rel=0.01)


def test_the_first_component_is_that_of_a_plain_decomposition():
    sequence = slabs("flash")
    curves = sequence.images[TIME > START].reshape(-1, 200)
    curves = (curves - curves.mean(axis=0)) / curves.std(axis=0)
    plain = np.linalg.svd(curves - curves.mean(axis=1, keepdims=True), full_matrices=False)[2][0]
    found = mapped(sequence, "pca").maps["component_1"].image
    assert abs(np.corrcoef(found.ravel(), plain)[0, 1]) > 0.995


def test_a_recording_that_starts_after_the_flash_says_so():
    sequence = slabs("flash")
    late = at_times(TIME[:-25], sequence.images[25:], 0)
    assert "no_baseline" in {each.code for each in mapped(late, "tsr").warnings}


def test_contrast_to_noise():
    image = np.array([[1, 3, 12], [3, 1, np.nan]], np.float32)
    defect, sound = Region(name="a", rect=(2, 0, 1, 2)), Region(name="b", rect=(0, 0, 2, 2))
    assert contrast_to_noise(image, defect, sound) == pytest.approx(10 / np.sqrt(4 / 3))


@pytest.mark.parametrize(
    ("method", "values", "words"),
    [
        ("lockin", {}, 'Did you mean "lock_in"'),
        ("thickness", {}, "No value is given for diffusivity"),
        ("phase", {"start": 41.5}, "The method needs 8"),
        ("lock_in", {"frequency": 0.01}, "of a period"),
        ("tsr", {"time": 99}, "does not reach"),
    ],
)
def test_bad_values_are_named(method, values, words):
    with pytest.raises(InputError, match=words):
        mapped(slabs("flash"), method, **values)
