import math

import numpy as np
import pytest
from scipy import stats

from thermovision.core.quantity import Quantity
from thermovision.pipeline.cell import cell_effect
from thermovision.pipeline.estimates import SCATTER, Estimate, error, odd_one, repeatability
from thermovision.pipeline.ranking import rank
from thermovision.study.cell import Cell


def estimates(samples, shared=0.0):
    groups = {name: [Quantity(value, 1.0) for value in values] for name, values in samples.items()}
    scatter = repeatability(list(groups.values()))
    return {name: scatter.estimate(group, shared) for name, group in groups.items()}


SAMPLES = {"a": [10.1, 9.2, 10.9], "b": [11.0, 12.3, 11.1, 12.0], "c": [15.2, 14.1, 15.9]}


def test_among_equals_the_intervals_are_those_of_scipys_tukey_test():
    close = {name: np.subtract(each, 0.8 * np.mean(each)) for name, each in SAMPLES.items()}
    expected = stats.tukey_hsd(*close.values()).confidence_interval(0.95)
    ranking = rank("x", estimates(close), lower_is_better=True)
    assert list(ranking.values) == ["a", "b", "c"]
    for pair in ranking.pairs:
        place = "abc".index(pair.worse), "abc".index(pair.better)
        assert pair.interval == pytest.approx((expected.low[place], expected.high[place]), rel=1e-5)
    assert not any(pair.significant for pair in ranking.pairs)


@pytest.mark.parametrize("truth", [(0, 0, 0, 0), (0, 0, 0, 9), (0, 0, 9, 9)])
def test_any_equals_are_called_different_in_one_study_of_twenty(truth):
    wrong = 0
    for found in np.random.default_rng(0).normal(truth, 1, (1000, 4)):
        drawn = {str(i): Estimate(x + error(str(i)), "") for i, x in enumerate(found)}
        parted = (pair for pair in rank("x", drawn, True).pairs if pair.significant)
        wrong += any(truth[int(pair.better)] == truth[int(pair.worse)] for pair in parted)
    assert 0.025 < wrong / 1000 < 0.064  # 5 % and twice its sampling error


def test_a_shared_error_widens_each_value_and_no_difference():
    plain = rank("x", estimates(SAMPLES), True)
    shared = rank("x", estimates(SAMPLES, 5 * error("distance")), True)
    assert shared.values["a"].uncertainty > 5
    assert shared.pairs[0].interval == pytest.approx(plain.pairs[0].interval)


def test_the_further_runs_that_are_asked_for_would_mostly_do():
    closer = SAMPLES | {"b": np.subtract(SAMPLES["b"], 0.4)}
    pair = rank("x", estimates(closer), True).pair("a", "b")
    runs, random = 3 + pair.more_runs, np.random.default_rng(0)
    spread = math.sqrt(sum(np.var(v) * len(v) for v in SAMPLES.values()) / 7)
    trials = random.normal([[10.067], [11.2], [15.07]], spread, (2000, 3, runs))
    standard_error = np.sqrt(trials.var(axis=2, ddof=1).mean(axis=1) / runs)
    ranges = (trials[:, 1].mean(axis=1) - trials[:, 0].mean(axis=1)) / standard_error
    found = np.mean(ranges > stats.studentized_range.ppf(0.95, 2, 3 * runs - 3))
    assert 0.7 < found < 0.97


def test_a_few_repeats_widen_the_uncertainty_by_students_t():
    values = [10.1, 9.2, 10.9, 10.4]
    half_width = 2 * estimates({"a": values})["a"].quantity().uncertainty
    assert half_width == pytest.approx(stats.t.ppf(0.97725, 3) * stats.sem(values), rel=1e-4)


def test_an_odd_run_is_found_and_sound_ones_rarely_are():
    random = np.random.default_rng(2)

    def group(*shifts):
        return [Quantity(shift + random.normal(0, 3), 1.0) for shift in shifts]

    assert odd_one(group(0, 60, 0), [group(5, 5, 5), group(9, 9, 9)]) == 1
    alarms = [odd_one(group(0, 0, 0), [group(5, 5, 5)]) is not None for _ in range(400)]
    assert np.mean(alarms) < 0.02


def test_a_cell_settles_where_its_heat_balances():
    cell, resistance = Cell(), 0.004
    effect = cell_effect(cell, Estimate(resistance + 1e-4 * error(SCATTER), "m²·K/W"))
    temperature = effect.temperature.value
    electricity = 180 * (1 - 0.0044 * (temperature - 25))
    assert 900 - electricity == pytest.approx(2 * (temperature - 25) / (resistance + 1 / 15))
    assert effect.power_loss.value == pytest.approx(180 * 0.0044 * effect.warming.value)
    assert effect.warming.uncertainty / effect.warming.value == pytest.approx(0.025, rel=0.01)


def test_an_undetermined_value_is_kept_and_never_called_different():
    groups = {"a": [Quantity(1.0, math.inf)], "b": [Quantity(9.0, 0.1)]}
    scatter = repeatability(list(groups.values()))
    ranking = rank("x", {name: scatter.estimate(group) for name, group in groups.items()}, True)
    assert ranking.values["a"] == Quantity(1.0, math.inf)
    assert (ranking.pairs[0].significant, ranking.pairs[0].more_runs) == (False, None)
