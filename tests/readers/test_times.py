"""Where the frames' times come from."""

from datetime import datetime

import numpy as np
import pytest

from tests.readers import writers
from tests.readers.opening import GREY, opened, warned
from tests.readers.writers import NOON, fff, flir_counts, saved, scene
from thermovision.core.errors import Question
from thermovision.readers.sequences import open_sequence


def named(folder, *names):
    for name in names:
        np.save(folder / f"{name}.npy", scene())
    return folder


def stamped(folder, times, name="IR{}.fff"):
    for n, time in enumerate(times):
        saved(folder / name.format(n), fff(flir_counts(scene()), NOON + time))
    return folder


def exif(folder, clocks, fractions=None):
    for n, clock in enumerate(clocks):
        writers.picture(
            folder / f"IR{n}.jpg", None, f"2024:10:27 {clock}", fractions and fractions[n]
        )
    return folder


@pytest.mark.parametrize(
    ("names", "times"),
    [
        (["IR_20240305_235958", "IR_20240306_000003"], [0, 5]),
        (["2024-03-05 12-00-00.25", "2024-03-05 12-00-00.5"], [0, 0.25]),
        (["a_20240305T120000_250", "a_20240305T120001_000"], [0, 0.75]),
        (["2024-03-05 at 11.59.58 AM", "2024-03-05 at 1.00.00 PM"], [0, 3602]),
        (["31.03.2024 23.59.59", "01.04.2024 00.00.01"], [0, 2]),
        (["23-59-58", "00-00-03", "00-00-08"], [0, 5, 10]),
        (["1709640000100", "1709640000350"], [0, 0.25]),
        (["run2_t=0.25s", "run2_t=0.5s", "run2_t=10s"], [0, 0.25, 9.75]),
        (["5W_30s", "5W_1min", "5W_1min30s"], [0, 30, 60]),
        (["0m05s", "1m10s", "2m20s"], [0, 65, 135]),
        (["at_59m58s", "at_1h02m30s", "at_1h03m"], [0, 152, 182]),
        (["23h59m58s", "00h00m03s"], [0, 5]),
        (["t=-2s", "t=0p5s", "t=1s500ms"], [0, 2.5, 3.5]),
        (["IR1_2m_away_5s", "IR2_2m_away_8s"], [0, 3]),
        (["20241027T025958+0200", "20241027T020001+0100"], [0, 3]),
        (["pulse10s_at_2s", "pulse10s_at_5s"], [0, 3]),
    ],
)
def test_times_in_names(tmp_path, names, times):
    sequence = opened(named(tmp_path, *names))
    assert [path.stem for path in sequence.files] == names
    assert (sequence.times.tolist(), sequence.time_source) == (times, "the files' names")


@pytest.mark.parametrize(
    "name",
    [
        "IR{}",
        "{}0",
        "IR00000{}",
        "20240305_{}",
        "20240305_120000_0{}",
        "pulse10s_{}",
        "20240305_00000{}",
    ],
)
def test_counters_are_not_times(tmp_path, name):
    named(tmp_path, *map(name.format, (1, 2, 3)))
    assert opened(tmp_path, interval=5).times.tolist() == [0, 5, 10]
    with pytest.raises(Question) as asked:
        opened(tmp_path)
    assert asked.value.setting == "interval"


def test_a_single_frame_needs_no_time_and_several_can_go_without(tmp_path):
    assert opened(named(tmp_path, "a")).times.tolist() == [0]
    assert open_sequence(named(tmp_path, "b"), timed=False).times.tolist() == [0, 1]


def test_stamps_outrank_names_and_the_interval_unless_told(tmp_path):
    stamped(tmp_path, [0, 4, 8], "{}s.fff")
    assert not opened(tmp_path, interval=4).warnings
    sequence = opened(tmp_path, interval=5)
    assert (sequence.times.tolist(), sequence.time_source) == ([0, 4, 8], "the frames' own stamps")
    assert "not the interval of 5 s" in warned(sequence)
    assert opened(tmp_path, time_source="names").times.tolist() == [0, 1, 2]
    assert opened(tmp_path, interval=5, time_source="interval").times.tolist() == [0, 5, 10]


def test_a_wild_stamp_is_named(tmp_path):
    stamped(tmp_path, [0, 1, 900, 3])
    with pytest.raises(Question, match=r"frame 2 \(IR2.fff\) is at 900 s"):
        opened(tmp_path)
    sequence = opened(tmp_path, interval=1)
    assert sequence.times.tolist() == [0, 1, 2, 3]
    assert "IR2.fff" in warned(sequence)


def test_a_wild_last_stamp_warns(tmp_path):
    assert "pause of 898 s before frame 3" in warned(opened(stamped(tmp_path, [0, 1, 2, 900])))


def test_stamps_give_the_order_where_names_have_no_counter(tmp_path):
    stamped(tmp_path, [0], "start.fff")
    stamped(tmp_path, [9], "end.fff")
    assert [path.stem for path in opened(tmp_path).files] == ["start", "end"]


def test_a_counter_that_starts_again(tmp_path):
    for time, number in enumerate(["9998", "9999", "0001", "0002"]):
        stamped(tmp_path, [time], f"FLIR{number}.fff")
    assert [path.stem[-1] for path in opened(tmp_path).files] == list("8912")


def test_recordings_in_several_parts_are_joined(tmp_path):
    for part, times in enumerate([(0, 1), (2.5, 3.5)]):
        saved(
            tmp_path / f"{part}.seq", b"".join(fff(flir_counts(scene()), NOON + t) for t in times)
        )
    assert opened(tmp_path).times.tolist() == [0, 1, 2.5, 3.5]


def test_exif_with_fractions(tmp_path):
    sequence = opened(exif(tmp_path, ["12:00:00", "12:00:02"], ["5", "25"]), **GREY)
    assert (sequence.times.tolist(), sequence.time_source) == ([0, 1.75], "the EXIF stamps")
    assert sequence.start == datetime(2024, 10, 27, 12, 0, 0, 500_000)


def test_frames_in_one_second_are_spread(tmp_path):
    sequence = opened(exif(tmp_path, 2 * ["12:00:00"] + 2 * ["12:00:01"]), **GREY)
    assert sequence.times.tolist() == [0, 0.5, 1, 1.5]
    assert "spread evenly" in warned(sequence)


@pytest.mark.parametrize("hour", ["02", "04"])
def test_a_clock_change_leaves_one_axis(tmp_path, hour):
    clocks = ["02:59:40", "02:59:50", f"{hour}:00:00", f"{hour}:00:10"]
    sequence = opened(exif(tmp_path, clocks), **GREY)
    assert sequence.times.tolist() == [0, 10, 20, 30]
    assert "clock change" in warned(sequence)


@pytest.mark.parametrize(
    ("numbers", "times"),
    [
        ([1, 2, 3, 6, 7], [0, 1, 2, 5, 6]),
        ([1, 3, 5, 9], [0, 1, 2, 4]),
        ([1, 2, 10], [0, 1, 2]),
    ],
)
def test_gaps_in_a_counter_warn(tmp_path, numbers, times):
    sequence = opened(named(tmp_path, *(f"IR{n}" for n in numbers)), interval=1)
    assert sequence.times.tolist() == times
    assert "numbers skip" in warned(sequence)


@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("20240305T14000{}+0200", "2024-03-05T14:00:00+02:00"),
        ("170964000{}", "2024-03-05T12:00:00+00:00"),
    ],
)
def test_a_name_s_zone_is_kept(tmp_path, name, start):
    assert opened(named(tmp_path, name.format(0), name.format(5))).start.isoformat() == start


def test_a_part_of_the_names_that_was_not_used_is_named(tmp_path):
    sequence = opened(named(tmp_path, "lap1_05s", "lap1_20s", "lap2_10s"))
    assert [warning.code for warning in sequence.warnings] == ["unused_part"]
