"""Simulated frames in many layouts of text, none of which may be read wrongly in silence."""

from collections import Counter
from datetime import datetime, timedelta

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.readers.opening import opened, warned
from tests.readers.writers import saved, scene
from thermovision.core.errors import InputError, Question

UNITS = {
    "°C": (1, 0),
    "°F": (1.8, 32),
    "K": (1, 273.15),
    "0.1 K": (10, 2731.5),
    "mK": (1e3, 273150),
}
MARKS = [(",", "."), (";", ","), (";", "."), ("\t", "."), ("\t", ","), (" ", "."), (", ", ".")]
START = datetime(2024, 3, 5, 23, 59, 58)


def frames(random, count, shape):
    levels = random.uniform(-10, 60) + np.arange(count) / 2
    return np.array([scene(level, shape) + random.normal(0, 0.1, shape) for level in levels])


def pick(random, *choices):
    return choices[random.integers(len(choices))]


def as_grids(random, cells):
    """Lines of cells: frames as grids, with any of the usual margins and partings."""
    rows, columns = len(cells[0]), len(cells[0][0])
    margin = pick(random, None, None, (0, 1), (1, 1), (140, 1), (0.25, 0.5))
    edges = pick(random, "top", "left", "top left") if margin else ""
    parting = pick(random, [[]], [[], []], [["Frame {}"]], [[], ["Frame {}"]], [])
    spaced, stray = random.random() < 0.15, random.random() < 0.15
    lines = []
    for number, frame in enumerate(cells):
        lines += [[cell.format(number) for cell in line] for line in parting] * (len(cells) > 1)
        labels = (
            [f"{margin[0] + margin[1] * i:g}" for i in range(max(rows, columns))] if margin else []
        )
        if "top" in edges:
            lines.append([""] * ("left" in edges) + labels[:columns])
        for index, row in enumerate(frame):
            lines += [labels[index : index + 1] * ("left" in edges) + row] + [[]] * spaced
    if stray:
        lines.insert(random.integers(1, len(lines)), [])
    return lines + pick(random, [], [], [["End of data"]], [[], ["Mean", "23"]])


def as_rows(random, cells):
    """Lines of cells: one frame to a row, with any of the usual columns beside it."""
    leads = {
        "Time (s)": lambda i: f"{170 + i / 8:.3f}",
        "millis": lambda i: f"{5000 + 250 * i}",
        "Timestamp": lambda i: (START + timedelta(seconds=i)).isoformat(),
        "n": str,
    }
    chosen = pick(random, [], *([name] for name in leads), ["n", "Time (s)"])
    lines = [
        [leads[name](i) for name in chosen] + [cell for row in frame for cell in row]
        for i, frame in enumerate(cells)
    ]
    pixels = [f"P{i}" for i in range(len(lines[0]) - len(chosen))]
    return pick(random, [], [[name.replace(" ", "") for name in chosen] + pixels]) + lines


def written(seed):
    random = np.random.default_rng(seed)
    in_rows = random.random() < 0.35
    sensors = (8, 8), (12, 16), (24, 32), (32, 32)
    shape = pick(random, *sensors, *(() if in_rows else ((15, 70), (31, 19))))
    celsius = frames(random, pick(random, 3, 9) if in_rows else pick(random, 1, 1, 3), shape)
    unit = pick(random, None, None, "°C", *UNITS)
    factor, zero = UNITS[unit or "°C"]
    digits = 0 if factor >= 10 else pick(random, 1, 2, 3)
    cells = np.char.mod(f"%.{digits}f", celsius * factor + zero).tolist()
    separator, decimal = pick(random, *MARKS)
    lines = (as_rows if in_rows else as_grids)(random, cells)
    end = pick(random, "", "", separator)
    body = [separator.join(line).replace(".", decimal) + end * bool(line) for line in lines]
    header = pick(random, [], ["Camera: A35", "Emissivity: 0.95"], ["[Settings]", "Version=3"])
    header += [pick(random, "Unit: {}", "TempUnit={}").format(unit)] if unit else []
    text = pick(random, "\n", "\r\n").join([*header, *body, ""])
    return text.encode(pick(random, "utf-8", "utf-8-sig", "utf-16", "cp1252")), celsius


def outcome(path, celsius):
    try:
        sequence = opened(path, interval=1)
    except InputError as error:
        return "asked" if isinstance(error, Question) else "refused"
    found = np.array(list(sequence))
    if found.shape == celsius.shape and np.allclose(found, celsius, atol=0.06):
        return "right"
    return "warned" if sequence.warnings else "wrong"


def test_no_layout_is_read_wrongly_in_silence(tmp_path):
    outcomes = {}
    for seed in range(200):
        data, celsius = written(seed)
        outcomes[seed] = outcome(saved(tmp_path / f"{seed}.txt", data), celsius)
    assert [seed for seed, found in outcomes.items() if found == "wrong"] == []
    assert Counter(outcomes.values())["right"] > 110  # a quarter have a unit that is asked for


def rows_of(celsius, lead="", form="{:.2f}", separator=","):
    lines = (separator.join(map(form.format, frame.flat)) for frame in celsius)
    return "".join(f"{lead.format(i, 500 * i)}{line}\n" for i, line in enumerate(lines)).encode()


SENSOR = frames(np.random.default_rng(0), 5, (24, 32))


@pytest.mark.parametrize(
    ("lead", "step"),
    [("2024-03-05 12:00:0{}.5,", 1), ("12:00:0{}.250 -> ", 1), ("{1},31.5,", 0.5), ("{}.25,", 1)],
)
def test_rows_have_their_own_times(tmp_path, lead, step):
    sequence = opened(saved(tmp_path / "a.csv", rows_of(SENSOR, lead)))
    assert_allclose(list(sequence), SENSOR, atol=0.006)
    assert_allclose(sequence.times, step * np.arange(5))
    assert "32 × 24" in warned(sequence)


def test_rows_with_no_pattern_are_a_question_that_the_size_settles(tmp_path):
    noise = np.random.default_rng(1).normal(22, 0.3, (5, 24, 32))
    path = saved(tmp_path / "a.csv", rows_of(noise))
    with pytest.raises(Question) as asked:
        opened(path, interval=1)
    assert (asked.value.setting, asked.value.choices) == ("frame_size", ("32x24", "768x5"))
    assert_allclose(list(opened(path, interval=1, frame_size="32x24")), noise, atol=0.006)
    assert opened(path, frame_size="768x5").shape == (5, 768)


def test_a_garbled_row_is_left_out_and_named(tmp_path):
    lines = rows_of(SENSOR, "{}.5,").splitlines(keepends=True)
    lines[2] = lines[2][:900] + b"\n"
    sequence = opened(saved(tmp_path / "a.csv", b"".join(lines)))
    assert sequence.times.tolist() == [0, 1, 3, 4]
    assert "left out" in warned(sequence)


@pytest.mark.parametrize("is_one_picture", [True, False])
def test_a_first_row_that_was_joined_midway_is_named(tmp_path, is_one_picture):
    text = rows_of(SENSOR[0]) if is_one_picture else rows_of(SENSOR, "{}.5,")
    assert "left out" not in warned(opened(saved(tmp_path / "whole.csv", text)))
    sequence = opened(saved(tmp_path / "a.csv", text[100:]))
    assert_allclose(sequence[0], SENSOR[0, 1:] if is_one_picture else SENSOR[1], atol=0.006)
    assert "left out" in warned(sequence)


def test_frames_with_no_line_between_are_a_question(tmp_path):
    path = saved(tmp_path / "a.csv", rows_of(SENSOR.reshape(-1, 32)))
    with pytest.raises(Question, match="5 frames of 32x24"):
        opened(path, interval=1)
    assert_allclose(list(opened(path, interval=1, frame_size="32x24")), SENSOR, atol=0.006)


def test_a_header_s_fields_are_used_or_named(tmp_path):
    header = b"Date: 05.03.2024\nTime: 12:00:07\nLens: 25 mm\nScale factor: 0.5\n"
    sequence = opened(saved(tmp_path / "a.csv", header + rows_of(SENSOR[0])))
    assert sequence.start == datetime(2024, 3, 5, 12, 0, 7)
    assert sequence.info["Not used"] == "Lens, Scale factor"
    assert '"Scale factor: 0.5", which was not applied' in warned(sequence)
    with pytest.raises(InputError, match="lock-in"):
        opened(saved(tmp_path / "b.csv", b"Content=Amplitude\nTempUnit=mK\n" + rows_of(SENSOR[0])))
    with pytest.raises(InputError, match="24 of its 30 rows"):
        opened(saved(tmp_path / "c.csv", b"ImageWidth=32\nImageHeight=30\n" + rows_of(SENSOR[0])))


PICTURE = frames(np.random.default_rng(2), 1, (60, 80))[0] + 40
GAP = np.full((60, 1), np.nan)


@pytest.mark.parametrize(
    ("header", "table", "words"),
    [
        ("Ambient: 20 °C\n", PICTURE + 273.15, "kelvin"),
        ("Temperature [°C x 10]\n", np.round(PICTURE * 10), "tenths"),
        ("", np.c_[PICTURE, PICTURE.mean(axis=1)], "a row or column more"),
        ("", np.c_[PICTURE, GAP, PICTURE + 1], "column 81 is empty"),
        ("", np.where(np.arange(80) < 5, -99, PICTURE), "300 pixels read exactly -99"),
        ("", np.where(np.arange(80) < 5, 0, PICTURE), "300 pixels read exactly 0"),
    ],
)
def test_cells_that_may_be_no_temperatures_are_named(tmp_path, header, table, words):
    path = saved(tmp_path / "a.csv", header.encode() + rows_of(table).replace(b"nan", b""))
    assert words in warned(opened(path))


def test_a_grid_as_r_writes_it(tmp_path):
    header = '"",' + ",".join(f'"V{n + 1}"' for n in range(80)) + "\n"
    rows = (f'"{n}",'.encode() + rows_of([row]) for n, row in enumerate(PICTURE, 1))
    sequence = opened(saved(tmp_path / "a.csv", header.encode() + b"".join(rows)))
    assert_allclose(sequence[0], PICTURE, atol=0.006)


def test_a_first_pixel_that_warms_is_no_time(tmp_path):
    warming = SENSOR[0] + np.arange(5)[:, None, None]
    path = saved(tmp_path / "a.csv", rows_of(warming).replace(b"\n", b",91.5\n"))
    assert_allclose(list(opened(path, interval=1)), warming, atol=0.006)
