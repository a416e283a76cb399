"""One simulated log in the layouts of many loggers: 20 °C and 30 °C, each rising by 0.5 K a row."""

from contextlib import suppress
from datetime import datetime, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from thermovision.core.errors import InputError
from thermovision.core.progress import Cancelled, Progress
from thermovision.readers.logs.reading import is_log, read_log
from thermovision.readers.logs.settings import LogSettings
from thermovision.readers.sequences import is_recording

ROWS = np.arange(30)
SETTINGS = "Model,GL240\nCH,Input,Range,Span,\nCH1,TEMP,TC_K,2000.0,-200.0\nData\n"

# The header, a row, and the seconds between rows. A and B are in °F, and t passes midnight.
LAYOUTS = {
    "Graphtec": (
        SETTINGS + "Number,Date&Time,ms,CH1,CH2,Alarm1,AlarmOut\nNO.,Time,ms,degC,degF,A12,A34\n",
        "{n},{t:%Y/%m/%d %H:%M:%S},{ms},+ {a},+ {B},LL,LL",
        0.02,
    ),
    "Hioki": (
        '"Ch","Mode","Range"\n"CH-1","Tc","2000 C"\n"Time","CH-1[C]","CH-2[C]","ALM-CH1",\n',
        "{s:.9E}, {a:.5E}, {b:.5E},0,",
        1,
    ),
    "Yokogawa": ("Ch,1,2\nTag,x,y\nUnit,^F,^F\nData\n", "{t:%Y/%m/%d %H:%M:%S},{A},{B}", 1),
    "units above the header": (
        ",,Ch.,CH1,CH2\n,,Unit,°F,°F\nDate,Time,sec,MIN,MIN\n",
        "{t:%Y/%m/%d,%H:%M:%S},0.{ms:03},{A},{B}",
        0.5,
    ),
    "Optris": ("Unit:\t°F\nValues:\t2\nTime\tArea 1\tArea 2\n", "000:00:{n:02}.0\t{A}\t{B}", 1),
    "Testo": ("Datum;Uhrzeit;°F Kanal 1;[°C] Kanal 2\n", "{t:%d.%m.%Y;%H:%M:%S};{A};{b}", 1),
    "Lascar": ("Lab,Time,Fahrenheit,Celsius(°C),Serial Number\n", "{n},{t},{A},{b},01001", 1),
    "a unit beside each": ("Time,Value,Unit,Value,Unit\n", "{t},{A},T1 KTemp F,{b},CEL", 1),
    "a unit before each": ("Time,Unit,T1,Unit,T2\n", "{t},°F,{A},°C,{b}", 1),
    "the time's unit too": ("Time,Unit,T1,Unit,T2\n", "{n},s,{A},°F,{b}", 1),
    "one unit for all": ("Time,Unit,1ch,2ch\n", "{t},F,{A},{B}", 1),
    "units above the names": ("s,°F,°F\nTime,T1,T2\n", "{n},{A},{B}", 1),
    "each time after its reading": ("T1,Time (s),T2,Time (s)\n", "{a},{n},{b},{n}", 1),
    "LabVIEW's seconds": ("Time,T1,T2\n", "37930000{n:02},{a},{b}", 1),
    "wrapped headings": ('"Time\n(ms)";"Top\nface\n(°F)";"T2\r\n°C"\n', "{n}000;{A};{b}", 1),
    "camel case": ("timeMs,tempF,TC2_F\n", "{n}000,{A},{B}", 1),
    "aligned": ("Time [s]   Temp top [F]   Temp low [F]\n", "{n:8} {A:14} {B:14}", 1),
    "ctime": ("time,T1,T2\n", "{t:%a %b %d %H:%M:%S %Y},{a},{b}", 1),
    "a zone's name": ("time,T1,T2\n", "{t} EST,{a},{b}", 1),
    "days elapsed": ("time;T1;T2\n", "{elapsed};{a};{b}", 10800),
    "BenchLink elapsed": ("Scan,Time,101 (C),102 (C)\n", "{n},00:00:00:{n:02}:045,{a},{b}", 1),
    "packed": ("Timestamp,T1,T2\n", "{t:%Y%m%d%H%M%S},{a},{b}", 1),
    "packed in two": ("Date,Time,T1,T2\n", "{t:%Y%m%d,%H%M%S},{a},{b}", 1),
    "hhmmss": ("Time (hhmmss),T1,T2\n", "{t:%H%M%S},{a},{b}", 1),
    "dotted time": ("Aika;T1;T2\n", "{t:%H.%M.%S};{a};{b}", 1),
    "PM apart": ("Date,Time,Half,T1,T2\n", "{t:%m/%d/%Y,%I:%M:%S,%p},{a},{b}", 3600),
    "days with no month": ("Day,Hour,Minute,T1,T2\n", "{t:%d,%H,%M},{a},{b}", 57600),
    "monitor": ("23:59:49.000 -> T1 (F),T2 (F)\n", "{t:%H:%M:%S}.123 -> {A},{B}", 1),
    "terminal": ("", "[{t}.123] {a}\t{b}", 1),
    "labels": ("", "t={n},T1={a},T2={b}", 1),
    "plotter": ("Ready\n", "millis:{n}000 T1:{a} T2:{b}", 1),
    "labels and units": ("", "Time: {n}000 ms, Object 1 = {a}*C\tAir = {B} *F", 1),
    "a line a label": ("", "{t:%H:%M:%S}.1 -> T1 = {a}\n{t:%H:%M:%S}.1 -> T2 = {b}", 1),
    "stacked": ("time,probe,value,unit\n", "{n},T1,{a},C\n{n},T2,{B},F", 1),
    "stacked by number": ("Time,Channel,Reading (C)\n", "{t},101,{a}\n{t},102,{b}", 1),
}


def written(path, header, row, step=1, encoding="utf-8"):
    lines = []
    for n in ROWS.tolist():
        elapsed = timedelta(seconds=n * step)
        t, a, b = (
            datetime(2024, 3, 5, 23, 59) + timedelta(seconds=50) + elapsed,
            20 + n / 2,
            30 + n / 2,
        )
        t = t.replace(second=0) if step > 60 else t
        cells = {"a": a, "b": b, "A": round(1.8 * a + 32, 1), "B": round(1.8 * b + 32, 1)}
        ms = t.microsecond // 1000
        lines.append(row.format(n=n, s=n * step, t=t, ms=ms, elapsed=elapsed, **cells) + "\n")
    path.write_text(header + "".join(lines), encoding=encoding)
    return path


def check(log, step=1):
    assert_allclose(log.time, ROWS * step, atol=1e-6)
    assert_allclose([channel.values for channel in log.channels], [20 + ROWS / 2, 30 + ROWS / 2])
    assert not log.warnings


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(tmp_path, layout):
    path = written(tmp_path / "log", *LAYOUTS[layout])
    check(read_log(path), LAYOUTS[layout][2])
    assert is_log(path)
    assert not is_recording(path)


@pytest.mark.parametrize(
    ("header", "encoding"),
    [
        ("Время (с);Т1 (°С);Т2 (°F)\n", "cp1251"),
        ("Time;T1, °C;T2, °F\n", "gbk"),
        ("時間;T1 (℃);T2 (°F)\n", "cp932"),
    ],
)
def test_units_in_other_scripts(tmp_path, header, encoding):
    log = read_log(written(tmp_path / "log", header, "{n};{a};{B}", encoding=encoding))
    check(log)
    assert [channel.unit for channel in log.channels] == ["°C", "°C"]


def test_stacked_channels_are_named_and_numbered(tmp_path):
    log = read_log(written(tmp_path / "log", *LAYOUTS["stacked"]))
    assert {number: channel.name for number, channel in log.columns.items()} == {2: "T1", 3: "T2"}


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("State", ["heat"] * 4 + ["cool"] * 4),
        ("Heater", ["on", "off"] * 4),
        ("Sensor", [3, 3, 4, 3, 4, 4, 4, 3]),
        ("Mode", ["F"] * 8),
        ("Mode", ["OK"] * 8),
    ],
)
def test_states_and_whole_readings_are_no_channels_or_units(tmp_path, heading, cells):
    rows = "".join(f"{n},20.5,{cell}\n" for n, cell in enumerate(cells))
    (tmp_path / "log").write_text(f"t,T,{heading}\n{rows}")
    channel = read_log(tmp_path / "log")["T"]
    assert (list(channel.values), channel.unit) == ([20.5] * 8, "")


def test_a_meter_that_changes_its_unit(tmp_path):
    (tmp_path / "log").write_text("t,T,Unit\n0,20.5,C\n1,212.0,F\n2,1.5,V\n3,20.5,C\n")
    log = read_log(tmp_path / "log")
    assert_allclose(log["T"].values, [20.5, 100, np.nan, 20.5])
    assert "line 4" in log.warnings[0]


def test_a_spreadsheet_s_dates_under_campbell_s_header(tmp_path):
    (tmp_path / "log").write_text("TIMESTAMP,T\nTS,Deg C\n45000.5,20.5\n45000.75,21.5\n")
    assert_allclose(read_log(tmp_path / "log").time, [0, 21600])


def test_a_load_can_be_cancelled(tmp_path):
    progress = Progress(lambda *_: progress.cancel())
    with pytest.raises(Cancelled):
        read_log(written(tmp_path / "log", *LAYOUTS["ctime"]), LogSettings(), progress)


def test_a_stacked_log_with_its_header_again_and_an_event(tmp_path):
    header = "probe,time,value\n"
    text = f"{header}a,0,1.5\nb,0,2.5\n{header}a,1,3.5\nb,1,4.5\nheater,1,9\na,2,5.5\nb,2,6.5\n"
    (tmp_path / "log").write_text(text)
    log = read_log(tmp_path / "log")
    assert [channel.name for channel in log.channels] == ["a", "b", "heater"]
    assert_allclose(log["b"].values, [2.5, 4.5, 6.5])


@given(
    layout=st.sampled_from(list(LAYOUTS)),
    place=st.floats(0, 1),
    lost=st.integers(0, 400),
    added=st.text(',;:="\n 9T', max_size=4),
)
def test_a_damaged_layout_is_read_or_refused(tmp_path_factory, layout, place, lost, added):
    path = written(tmp_path_factory.getbasetemp() / "damaged", *LAYOUTS[layout])
    data = path.read_bytes()
    at = int(place * len(data))
    path.write_bytes(data[:at] + added.encode() + data[at + lost :])
    with suppress(InputError):
        assert (np.diff(read_log(path).time) >= 0).all()
