"""The order and the times that files' names give."""

from pathlib import Path

import pytest
from numpy.testing import assert_allclose

from thermovision.readers.names import name_times, natural_key


def test_the_original_stands_before_its_numbered_copies():
    names = ["IR.jpg", "IR (2).jpg", "IR (10).jpg", "raw.2", "raw.10"]
    assert sorted(set(names), key=lambda name: natural_key(Path(name))) == names


@pytest.mark.parametrize("name", ["Rec_2024-03-05_10-00-00_{:03}", "20240305_100000_{:06}"])
def test_a_counter_after_the_start_is_no_fraction_of_a_second(name):
    assert name_times([name.format(n) for n in range(1, 5)]) is None


@pytest.mark.parametrize("days", [("03-05", "03-06"), ("05-03", "06-03")])
def test_day_and_month_in_either_order(days):
    times, *_ = name_times([f"{days[0]}-2024 23-59-59", f"{days[1]}-2024 00-00-01"])
    assert_allclose(times - times[0], [0, 2])
