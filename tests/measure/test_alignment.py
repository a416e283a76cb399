"""The expected offsets, drifts and biases are those that the curves were built with."""

import numpy as np
import pytest

from thermovision.core.errors import InputError
from thermovision.core.series import Series
from thermovision.measure.agreement import compare
from thermovision.measure.alignment import align


def pulse(time, start=50.0, peak=60.0):
    since = np.maximum(time - start, 1e-9) / peak
    return 23 + 3 * np.exp(0.5 - 0.5 / since) / np.sqrt(since)


def pair(offset, shape=pulse, camera_step=5.0, span=600, noise=0.01, drift=0.0, gain=1.0, seed=0):
    random = np.random.default_rng(seed)
    logged, filmed = np.arange(0, span + 100.0), np.arange(0, span, camera_step)
    seen = 23.4 + gain * (shape(offset + (1 + drift) * filmed) - 23)
    camera = Series(filmed, seen + random.normal(0, noise, len(filmed)))
    return camera, Series(logged, shape(logged) + random.normal(0, 0.002, len(logged)))


@pytest.mark.parametrize("offset", [31.3, -42.0, 75.0])
@pytest.mark.parametrize("gain", [1.0, 0.8])
def test_offset_is_found_whatever_the_bias_and_gain(offset, gain):
    found = align(*pair(offset, gain=gain))
    assert found.offset.value == pytest.approx(offset, abs=0.4)
    assert found.drift is None
    assert not found.warnings


def test_stated_uncertainty_is_the_true_scatter():
    found = [align(*pair(31.3, noise=0.05, seed=seed)).offset for seed in range(60)]
    errors = [(each.value - 31.3) / each.uncertainty for each in found]
    assert 0.7 < np.sqrt(np.mean(np.square(errors))) < 1.3


def test_drift_is_found_when_two_pulses_show_it():
    def twice(time):
        return pulse(time, 20, 5) + pulse(time, 900, 5) - 23

    found = align(*pair(3.7, twice, camera_step=1 / 9, span=1000, drift=1e-3))
    assert found.offset.value == pytest.approx(3.7, abs=0.05)
    assert found.drift.value == pytest.approx(1e-3, rel=0.1)


def test_gaps_and_flagged_frames_are_not_read_across():
    camera, contact = pair(31.3)
    camera.values[[6, 7, 30]] = np.nan
    contact = contact.where((contact.time < 95) | (contact.time > 160))
    found = align(camera, contact)
    assert found.offset.value == pytest.approx(31.3, abs=0.4)
    agreement = compare(found.moved(camera), contact)
    assert not np.any((agreement.time > 95) & (agreement.time < 160))
    assert agreement.bias.value == pytest.approx(0.4, abs=0.005)


def test_unrelated_curves_are_refused_or_left_to_the_clocks():
    camera, contact = pair(31.3, gain=0.0)
    with pytest.raises(InputError, match="does not resemble"):
        align(camera, contact)
    found = align(camera, contact, clocks=30.0)
    assert (found.offset.value, found.source) == (30.0, "the clocks")
    assert found.warnings


def test_clocks_that_disagree_with_the_signals_are_pointed_out():
    found = align(*pair(31.3), clocks=90.0)
    assert found.offset.value == pytest.approx(31.3, abs=0.4)
    assert "clocks" in found.warnings[0]


def test_a_periodic_signal_warns_of_its_other_offsets():
    found = align(*pair(31.3, lambda time: 23 + np.sin(time / 10)))
    assert "about as well" in found.warnings[0]


def test_agreement_gives_the_limits_of_bland_and_altman():
    time = np.arange(4000.0)
    noise = np.random.default_rng(1).normal(0, 0.05, len(time))
    agreement = compare(Series(time, pulse(time) + 0.3 + noise), Series(time, pulse(time)))
    assert agreement.rmse.value == pytest.approx(0.05, rel=0.05)
    limits = [limit.value for limit in agreement.limits]
    assert limits == pytest.approx([0.3 - 0.098, 0.3 + 0.098], abs=0.005)
    assert agreement.gain.value == pytest.approx(1, abs=0.005)


def test_the_true_emissivity_reconciles_the_two():
    # A grey body of 0.80 read with the camera at 0.95, by Planck's law over 8 to 14 µm.
    grid, wavelengths = np.linspace(280, 360, 801), np.linspace(8, 14, 61)[:, None]
    band = (wavelengths**-5 / np.expm1(14388 / wavelengths / grid)).sum(axis=0)
    time = np.arange(100.0)
    true = 25 + 0.4 * time
    surface, room = (np.interp(t + 273.15, grid, band) for t in (true, 20.0))
    read = np.interp((0.8 * surface + 0.15 * room) / 0.95, band, grid) - 273.15
    agreement = compare(Series(time, read), Series(time, true), emissivity=0.95)
    assert agreement.emissivity.value == pytest.approx(0.8, abs=0.005)
