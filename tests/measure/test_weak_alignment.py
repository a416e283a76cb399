"""A camera that saw little of the pulse must not claim much. The truth is the simulation's."""

import numpy as np
import pytest

from thermovision.core.errors import InputError
from thermovision.core.series import Series
from thermovision.measure.agreement import compare
from thermovision.measure.alignment import align


def pulse(time):
    lag = np.maximum(time - 40, 0)
    return 21 + 3 * (1 - np.exp(-((lag / 30) ** 2))) * np.exp(-lag / 400)


@pytest.mark.parametrize(("offset", "frames"), [(250, 50), (-300, 90)], ids=["tail", "onset"])
def test_the_intervals_of_offset_and_gain_hold_the_truth(offset, frames):
    random, held = np.random.default_rng(0), []
    logged, filmed = np.arange(480.0), 4.0 * np.arange(frames)
    for _ in range(20):
        contact = Series(logged, pulse(logged) + random.normal(0, 0.004, 480))
        camera = Series(filmed, pulse(filmed + offset) + 0.3 + random.normal(0, 0.006, frames))
        try:
            found = align(camera, contact)
        except InputError:
            continue
        doubt = found.offset.uncertainty
        gain = compare(found.moved(camera), contact, offset_uncertainty=doubt).gain
        held.append(
            [
                abs(found.offset.value - offset) < 2 * doubt,
                abs(gain.value - 1) < 2 * gain.uncertainty,
            ]
        )
    assert len(held) >= 15
    assert np.mean(held, axis=0).min() >= 0.8


def test_the_clocks_serve_where_the_signals_say_little():
    random, logged, filmed = np.random.default_rng(0), np.arange(480.0), 4.0 * np.arange(50)
    contact = Series(logged, pulse(logged) + random.normal(0, 0.004, 480))
    camera = Series(filmed, pulse(filmed + 250) + random.normal(0, 0.006, 50))
    found = align(camera, contact, clocks=250.0)
    assert (found.offset.value, found.source) == (250.0, "the clocks")
