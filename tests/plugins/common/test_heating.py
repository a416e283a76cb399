"""Superposition, against closed forms and sums written out in full."""

import math

import numpy as np
import pytest

from thermovision import Series
from thermovision_models.common.heating import heated


def lagging(lag):
    return -np.expm1(-lag / 30)


def test_a_finite_step_heats_and_then_cools():
    rise = heated(lagging, np.array([0.0, 10, 40, 100]), start=10, duration=60)
    assert rise == pytest.approx([0, 0, 1 - 1 / math.e, math.exp(-1) - math.exp(-3)])


def test_nothing_happens_before_the_start_or_without_power():
    time = np.arange(5.0)
    assert not heated(lagging, time, start=9).any()
    assert not heated(lagging, time, heater=Series(time, 0 * time)).any()


def test_a_logged_value_holds_until_the_next_row_and_across_a_gap():
    heater = Series(np.array([0.0, 10, 20, 70]), np.array([0, 1, np.nan, 0]))
    time = np.arange(100.0)
    expected = heated(lagging, time, start=10, duration=60)
    assert heated(lagging, time, start=33, heater=heater) == pytest.approx(expected)


@pytest.mark.parametrize(("jitter", "tolerance"), [(0, 1e-9), (0.4, 1e-3)])
@pytest.mark.parametrize("step", [lagging, np.sqrt])
def test_a_power_that_changes_at_every_row(step, jitter, tolerance):
    random = np.random.default_rng(1)
    rows = np.arange(600) + random.uniform(-jitter, jitter, 600)
    levels = (rows > 50) * (rows < 400) * (1 + np.sin(rows / 9) + random.normal(0, 0.02, 600))
    time = rows[:500]
    lags = np.maximum(time[:, None] - rows, 0)
    expected = (step(lags[:, :-1]) - step(lags[:, 1:])) @ levels[:-1]
    rise = heated(step, time, heater=Series(rows, levels))
    assert rise == pytest.approx(expected, abs=tolerance * expected.max())
