"""Nothing in a log is misread in silence: it is right, or a warning or a question says why not."""

import datetime as dt
import json
import random

import numpy as np
import openpyxl
import pytest
import xlsxwriter
from numpy.testing import assert_allclose

from thermovision.core.errors import InputError, Question
from thermovision.readers.logs.reading import is_log, read_log
from thermovision.readers.logs.settings import LogSettings

ROWS = "".join(f"{n},{20 + n / 4}\n" for n in range(20))


@pytest.fixture
def read(tmp_path):
    def written(text, **settings):
        (tmp_path / "log.txt").write_text(text, encoding="utf-8")
        return read_log(tmp_path / "log.txt", LogSettings.parse(settings))

    return written


def test_logs_that_were_once_misread_give_their_right_values(samples):
    entries = json.loads((samples / "misread/manifest.json").read_text(encoding="utf-8"))
    logs = [each for each in entries if each["file"].startswith("logs/")]
    assert logs
    for entry in logs:
        path, right = samples / "misread" / entry["file"], entry["right"]
        assert is_log(path) == ("channel" in right), path
        if "channel" not in right:
            continue
        try:
            log = read_log(path)
        except Question as question:  # whether 00:05 is five minutes or five seconds
            log = read_log(path, LogSettings.parse({question.setting: "s"}))
        channel = log[right["channel"]]
        assert (len(log.time), log.time[-1]) == (right["rows"], right["seconds"]), path
        ends = np.array([right["first"], right["last"]], dtype=float)
        assert_allclose(channel.values[[0, -1]], ends, err_msg=str(path))
        assert channel.unit == right["unit"].split(" ")[0], path


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (f"t (s),T\n{ROWS}Second part\n20,1,2,3,4,x\n12:00:00,20.5\n", "lines_not_read"),
        (f"Scale factor: 0.1\nt (s),T\n{ROWS}", "header_not_used"),
        (f"All readings in degrees Fahrenheit\nt (s),T\n{ROWS}", "header_not_used"),
        (f"Time base: ms\ntime,T\n{ROWS}", "header_not_used"),
        ("time,T\n" + "".join(f"{1003 * n},20.5\n" for n in range(20)), "time_unit_assumed"),
        ("time,T\n" + "".join(f"{0.4 + n / 8640},20.5\n" for n in range(20)), "time_unit_assumed"),
        ("time,T\n" + "".join(f"{0.4 + n * 7 / 86400},20.5\n" for n in range(20)),
         "time_unit_assumed"),
        ("time,T\n" + "".join(f"10{n // 6:02}{n % 6}0,20.5\n" for n in range(20)),
         "time_unit_assumed"),
        ("time,T\n" + "".join(f"{n // 4}.{n % 4 * 15:02},20.5\n" for n in range(20)),
         "time_unit_assumed"),
        *(
            ("time,T\n" + "".join(f"{time(n)},20.5\n" for n in range(20)), "time_unit_assumed")
            for time in (
                lambda n: 3000 * n,
                lambda n: 638460936000000000 + n * 10**7,  # .NET's ticks
                lambda n: f"{2460384.9 + n / 8640:.5f}",  # Julian days
                lambda n: f"00:00:0{n // 5}:{n % 5 * 5:02}",  # a video's time code
                lambda n: 100 - 5 * n,
            )
        ),
        (f"Time (ticks),T\n{ROWS}", "header_not_used"),
        (f"Time (1/10 s),T\n{ROWS}", "header_not_used"),
        (f"t (s),Temp x10 (C)\n{ROWS}", "header_not_used"),
        (f"t (s),T (°C)\n{ROWS}20,0\n21,25.5\n", "wild_reading"),
        (f"t (s),T (°C)\n{ROWS}" + "".join(f"2{n},1023.75\n" for n in range(6)), "open_sensor"),
        (f"t (s),T (°C)\n{ROWS}" + "".join(f"2{n},4540{n}\n" for n in range(6)), "leap"),
        (f"t (s),T (C)\n{ROWS}t (s),T (F)\n20,77.5\n21,77.7\n", "further_headings"),
        (f"No,Name,Unit\n1,Top,mV\n\nt (s),Top\n{ROWS}", "header_not_used"),
        (f"No,Time,T1,T2\n{ROWS.replace(',', ',1.5,')}", "header_mismatch"),
        (ROWS.replace(".", ","), "decimal_commas"),
        (f"t (s),T\n{ROWS}900000,25.5\n", "time_jump"),
        (f"t (s),T (°C)\n{ROWS}20,85\n21,25.5\n", "wild_reading"),
        ("t,T,Status T\n" + "".join(f"{n},20.5,{n}.5\n" for n in range(20)), "column_not_read"),
        ("t,T,x\n" + "".join(f"{n},20.5,{n}.5lx\n" for n in range(20)), "column_not_read"),
        ("t (s),T,time (s)\n" + "".join(f"{n},20.5,{n**4}\n" for n in range(20)), "other_times"),
        ("".join(",".join(f"{20 + x + y / 9:.2f}" for x in range(32)) + "\n" for y in range(24)),
         "may_be_frames"),
    ],
)  # fmt: skip
def test_what_is_left_over_is_named(read, text, code):
    assert code in [each.code for each in read(text).warnings]


def test_what_is_not_used_is_listed_and_can_be_asked_for(read):
    text = "Logger 7\nScan,t (s),T,Alarm\n" + "".join(f"{n + 1},{n},20.5,1\n" for n in range(9))
    log = read(text)
    assert (log.info["columns not used"], log.info["lines outside the table"]) == (
        "Scan, Alarm",
        "1",
    )
    assert not log.warnings
    assert set(read(text, channels={"Alarm": {}})["Alarm"].values) == {1}


@pytest.mark.parametrize(
    ("header", "row", "expected"),
    [
        ("U,Unit,P,Unit", "415.4,ACV,1.5,KW", [(415.4, "V"), (1500, "W")]),
        ("U,Unit,P,Unit", "415.4,VLL,1.5,KW", [(415.4, "VLL"), (1500, "W")]),
        ("Line,P,Unit", "415.4,1.5,kW", [(415.4, ""), (1500, "W")]),
        (
            "T (0.1 °C),U (10^-3 V),P (MW),Q (mW)",
            "215,4.5,2,2.5",
            [(21.5, "°C"), (0.0045, "V"), (2e6, "W"), (0.0025, "W")],
        ),
        ("Temp-F,Temp {F}", "212.0,32.0", [(100, "°C"), (0, "°C")]),
        ("Temp E,Temp F", "21.5,22.5", [(21.5, ""), (22.5, "")]),
        ("Temp,RH,Unit", "212.0,50.5,F", [(100, "°C"), (50.5, "")]),
    ],
)
def test_a_unit_serves_only_its_own_channel(read, header, row, expected):
    log = read(f"t,{header}\n0,{row}\n1,{row}\n2,{row}\n")
    assert [(round(each.values[0], 6), each.unit) for each in log.channels] == expected


@pytest.mark.parametrize("mark", ["\t", " "])
@pytest.mark.parametrize(("words", "unit"), [("DEGREE F", "°C"), ("Run 2", "")])
def test_a_space_in_a_cell_costs_no_channel_in_silence(read, mark, words, unit):
    header = f"Date,Time,Ch1,{'Unit' if unit else 'Name'},U2\n"
    rows = "".join(f"2024/03/14,09:58:0{n},212.0,{words},12.5\n" for n in range(9))
    log = read((header + rows).replace(",", mark))
    if mark == " ":
        assert "header_mismatch" in [each.code for each in log.warnings]
    else:
        found = [(each.name, each.values[0], each.unit) for each in log.channels]
        assert found == [("Ch1", 100 if unit else 212, unit), ("U2", 12.5, "")]
        assert not log.warnings


def test_numbered_thermocouples_that_take_turns_are_channels(read):
    rows = "".join(f"{n},{1 + n % 2},{20.5 + 10 * (n % 2)}\n" for n in range(20))
    log = read(f"t (s),Thermocouple,T (C)\n{rows}")
    assert [set(each.known().values) for each in log.channels] == [{20.5}, {30.5}]


@pytest.mark.parametrize("step", [0.01, 0.1, 0.25, 0.5, 1, 5, 10, 30, 60, 120])
def test_plain_seconds_raise_no_doubt(read, step):
    assert not read("time,T\n" + "".join(f"{n * step:g},20.5\n" for n in range(40))).warnings


@pytest.mark.parametrize("start", ["<?xml version='1.0'?>\n<a>\n", "%PDF-1.4\n", '{\n "a": [\n'])
def test_a_document_with_numbers_is_no_log(read, tmp_path, start):
    with pytest.raises(InputError, match="document, not a table"):
        read(f"{start}time,T\n{ROWS}")
    assert not is_log(tmp_path / "log.txt")


def test_a_spreadsheets_hours_count_on_past_a_day(tmp_path):
    book, days = openpyxl.Workbook(), [0, 0.5, 1, 1.25, 2.5, 70.5]
    book.active.append(["Time", "T"])
    for row, day in enumerate(days, 2):
        book.active.append([day, 20.5])
        book.active.cell(row, 1).number_format = "hh:mm:ss"
    book.save(tmp_path / "log.xlsx")
    assert_allclose(read_log(tmp_path / "log.xlsx").time, 86400 * np.array(days))


@pytest.mark.parametrize("value", ["", 0])
def test_formulas_that_were_never_calculated_are_named(tmp_path, value):
    with xlsxwriter.Workbook(tmp_path / "log.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["t (s)", "T (°C)", "Twice (°C)"])
        for row in range(1, 6):
            sheet.write_row(row, 0, [row, 20.5])
            sheet.write_formula(row, 2, f"=2*B{row + 1}", None, value)
    assert "from C2 on" in read_log(tmp_path / "log.xlsx").warnings[0]


UNITS = {  # as written: the way from SI, and a usual reading in SI
    "°C": (lambda x: x, 21),
    "°F": (lambda x: 1.8 * x + 32, 21),
    "K": (lambda x: x + 273.15, 21),
    "V": (lambda x: x, 415),
    "mV": (lambda x: 1e3 * x, 0.004),
    "kW": (lambda x: x / 1e3, 1500),
    "mA": (lambda x: 1e3 * x, 0.02),
}
CLOCKS = {
    "Time (s)": lambda t, s: [f"{s:g}"],
    "t [ms]": lambda t, s: [f"{1000 * s:.0f}"],
    "Timestamp": lambda t, s: [t.isoformat()],
    "Date Time": lambda t, s: [f"{t:%m/%d/%Y %I:%M:%S %p}"],
    "Date|Time": lambda t, s: [f"{t:%d.%m.%Y}", f"{t:%H:%M:%S}"],
    "Datum|Zeit": lambda t, s: [f"{t:%d.%m.%Y}" * (not s), f"{t:%H:%M:%S}"],
    "Time": lambda t, s: [f"{t:%H:%M:%S}"],
    "epoch": lambda t, s: [f"{1.7e9 + s:.0f}"],
    "Year|Month|Day|Hour|Minute|Second": lambda t, s: [*map(str, t.timetuple()[:6])],
}
PREAMBLES = [[], [["Logger 7"]], [["Model", "XL-2"], ["Serial", "4711"], []], [["# a trial"]]]
FOOTERS = [[], [["End of data"]], [[], ["Mean", "21.5"], ["Max", "30.5"]]]


def simulated_log(draw):
    """A log in a layout drawn by `draw`: its text, its seconds, and each channel's readings."""
    count, step = draw.randint(8, 40), draw.choice([1, 2, 10, 60, 600])
    start = dt.datetime(2024, draw.choice([1, 6, 12]), draw.randint(1, 28), draw.randint(0, 23), 59)
    separator, mark = draw.choice([(",", "."), (";", ","), (";", "."), ("\t", ","), ("\t", ".")])
    clock, place = draw.choice(list(CLOCKS)), draw.choice(["heading", "row", "columns", "cells"])
    seconds = step * np.arange(count)
    headings, units = clock.split("|"), [""] * len(clock.split("|"))
    rows = [CLOCKS[clock](start + dt.timedelta(seconds=int(s)), s) for s in seconds]
    if draw.random() < 0.3:
        headings, units = ["No.", *headings], ["", *units]
        rows = [[str(n), *row] for n, row in enumerate(rows, 1)]
    truth = []
    for number in range(1, draw.randint(2, 5)):
        unit = draw.choice(list(UNITS))
        written, usual = UNITS[unit]
        values = usual * (1 + np.cumsum([draw.gauss(0.003, 0.01) for _ in seconds]))
        if draw.random() < 0.2:  # it starts late, ends early, or drops a reading
            cut = draw.randint(2, count - 3)
            values[draw.choice([slice(cut), slice(cut, None), cut])] = np.nan
        blank = draw.choice(["", "NaN", "OVER"])
        name = draw.choice([f"Ch{number}", f"Sensor {number}", f"10{number}"])
        headings += [f"{name} ({unit})" if place == "heading" else name]
        headings += ["Unit"] * (place == "columns")
        units.append(unit)
        for row, value in zip(rows, values, strict=True):
            cell = f"{written(value):.4f}".replace(".", mark) + f" {unit}" * (place == "cells")
            row += [blank if np.isnan(value) else cell, *[unit] * (place == "columns")]
        truth.append(values)
    if draw.random() < 0.3:
        headings, rows = [*headings, "Status"], [[*row, "OK"] for row in rows]
    if draw.random() < 0.2:
        rows.insert(draw.randint(1, count - 1), draw.choice([[], headings, ["Door opened"]]))
    header = [headings, *[units] * (place == "row")]
    lines = [*draw.choice(PREAMBLES), *header, *rows, *draw.choice(FOOTERS)]
    quote, end = '"' * (draw.random() < 0.2), draw.choice(["\n", "\r\n", f"{separator}\n"])
    text = "".join(separator.join(f"{quote}{c}{quote}" for c in line) + end for line in lines)
    return text, seconds, truth


def is_right(log, seconds, truth):
    if len(log.channels) != len(truth):
        return False
    origin = log.time[0] - seconds[np.isfinite(truth).any(axis=0)][0] * (
        len(log.time) < len(seconds)
    )
    return all(
        len(known.time) == np.isfinite(values).sum()
        and np.allclose(known.time - origin, seconds[np.isfinite(values)])
        and np.allclose(known.values, values[np.isfinite(values)], rtol=1e-3)
        for known, values in zip((each.known() for each in log.channels), truth, strict=True)
    )


def test_no_layout_is_read_wrongly_without_a_warning(tmp_path):
    right, harmless = 0, {"open_sensor", "not_a_number", "header_repeated"}
    for seed in range(300):
        draw = random.Random(seed)
        text, seconds, truth = simulated_log(draw)
        (tmp_path / "log").write_bytes(text.encode(draw.choice(["utf-8", "cp1252", "utf-16"])))
        try:
            log = read_log(tmp_path / "log")
        except InputError:
            continue
        right += (found := is_right(log, seconds, truth))
        assert found or {each.code for each in log.warnings} - harmless, text
    assert right >= 285
