"""Small logs whose right values can be read off them."""

import datetime
import zipfile
from contextlib import suppress

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from nptdms import ChannelObject, TdmsWriter
from numpy.testing import assert_allclose

from thermovision.core.errors import InputError, Question
from thermovision.readers.logs.reading import is_log, preview_log, read_log
from thermovision.readers.logs.settings import LogSettings

LVM = (
    "LabVIEW Measurement\t\nDecimal_Separator\t,\n***End_of_Header***\t\n\t\n"
    "Channels\t2\t\t\nY_Unit_Label\tmV\tdeg C\t\nX0\t0\t0\t\nDelta_X\t0,5\t1,0\t\n"
    "***End_of_Header***\t\nX_Value\tU\tT\tComment\n\t1,5\t20,5\n\t2,5\t21,5\n\t3,5\n"
)


@pytest.fixture
def read(tmp_path):
    def written(text, **settings):
        (tmp_path / "log.txt").write_bytes(text.encode())
        return read_log(tmp_path / "log.txt", LogSettings(**settings))

    return written


def stamped(stamps):
    return "Time;T\n" + "".join(f"{stamp};20.5\n" for stamp in stamps)


@pytest.mark.parametrize(
    "text",
    [
        "Title;;\r\n;;\r\nČas (s);T (°C);\r\n0,0;20,5;\r\n1,0;21,25;\r\n2,0;22;\r\n;;\r\n",
        '"t","T"\r"s","degC"\r"0","20,5"\r"1","21,25"\r"2","22"',
        "# t (s)  T (C)\n 0  20.5\n 1  21.25\n\n 2  22\nEnd of log\n",
        "T [K]\ttime_ms\n293.65\t0\n294.4\t1000\n295.15\t2000\n",
        "Scan,Time,T (°F),Alarm 1\n1,23:59:59,68.9,0\n2,0:00:00,70.25,0\n3,0:00:01,71.6,0\n",
        "Date,Time,T\n1/2/24,12:59:59 PM,20.5 °C\n1/2/24,1:00:00 PM,21.25 °C\n"
        "1/2/24,1:00:01 PM,22 °C\n",
        "hour,minute,second,T (C)\n9,0,59,20.5\n9,1,0,21.25\n9,1,1,22\n",
        "Date,Time,T (C)\n45000,0.5,20.5\n45000,0.50001157,21.25\n45000,0.50002315,22\n",
        "time,T (C)\n1700000002,22\n1700000001,21.25\n1700000000,20.5\n",
        "time,T (C)\n0,20.5\n1,21.25\n2,22\nMean,21.25\n",
    ],
)
def test_one_log_in_many_spellings(read, text):
    log = read(text)
    assert_allclose(log.time, [0, 1, 2])
    assert [(channel.name, channel.unit) for channel in log.channels] == [("T", "°C")]
    assert_allclose(log["T"].values, [20.5, 21.25, 22])


@pytest.mark.parametrize("mark", ["-9.9E+37", "NAN", "OVER", "", "-9999", "#N/A", "+OL", "inf"])
def test_an_open_sensor_is_missing(read, mark):
    assert_allclose(read(f"t,T\n0,20.5\n1,{mark}\n2,22.5\n")["T"].values, [20.5, np.nan, 22.5])


@pytest.mark.parametrize(("unit", "volts"), [("mV", 2e-3), ("µV", 2e-6), ("uV", 2e-6)])
def test_volts_by_their_unit(read, unit, volts):
    assert_allclose(read(f"t,U ({unit})\n0,2\n1,2\n")["U"].values, volts)


@pytest.mark.parametrize(
    ("stamps", "step"),
    [
        (["3/04/2023 23:30", "4/04/2023 00:00", "4/04/2023 00:30"], 1800),
        (["3/04/2023 23:30", "3/05/2023 00:00", "3/05/2023 00:30"], 1800),
        (["21.04.08 23:45:00", "21.04.09 00:00:00", "21.04.09 00:15:00"], 900),
        (["31-Jan-2024 23:59:59.5", "01-Feb-2024 00:00:00", "01-Feb-2024 00:00:00.5"], 0.5),
        (["2023-10-29T02:59:00+02:00", "2023-10-29T02:00:00+01:00"], 60),
        ([f"29.10.2023 02:{minute}" for minute in ("40", "50", "00", "10")], 600),
        ([f"26.03.2023 {time}" for time in ("1:40", "1:50", "3:00", "3:10")], 600),
    ],
)
def test_one_steady_axis_past_midnight_and_clock_changes(read, stamps, step):
    assert_allclose(np.diff(read(stamped(stamps)).time), step)


@pytest.mark.parametrize(
    ("text", "setting", "answer", "last"),
    [
        (stamped(["3/04/2023 10:00", "4/04/2023 10:00"]), "date_order", "dmy", 86400),
        (stamped(["10:00", "10:30"]), "time_unit", "s", 30),
        ("t;T\n998;20\n999;20\n1,000;21\n1,001;21\n", "decimal", ".", 1001),
        ("T1,T2\n20.5,21.5\n20.4,21.7\n20.9,21.6\n", "interval", 2, 4),
    ],
)
def test_what_could_change_a_number_is_asked(read, tmp_path, text, setting, answer, last):
    with pytest.raises(Question) as asked:
        read(text)
    assert asked.value.setting == setting
    assert preview_log(tmp_path / "log.txt").rows
    assert read(text, **{setting: answer}).time[-1] == last


def test_a_timer_that_restarts_keeps_its_longest_run(read):
    log = read("".join(f"7,20.5,{time}\n" for time in (7, 8, 9, 0, 1, 2, 3)), time=3)
    assert list(log.time) == [0, 1, 2, 3]
    assert "line 4" in log.warnings[0]


def test_a_stray_time_is_named(read):
    log = read(stamped([0, 1, 900, 3]))
    assert list(log.time) == [0, 1, 3]
    assert "line 4" in log.warnings[0]


def test_a_first_row_with_a_spoilt_time_is_no_header(read):
    log = read(stamped(["about 0", 1, 2, 3]))
    assert list(log["T"].time) == [1, 2, 3]
    assert "line 2" in log.warnings[0]


def test_a_cut_off_reading_is_left_out(read):
    log = read("t,U\n" + "".join(f"{time},5.57E-05\n" for time in range(5)) + "5,5.57")
    assert_allclose(log["U"].values, [5.57e-5] * 5)
    assert "cut off" in log.warnings[0]


@pytest.mark.parametrize("text", [LVM, "t,U (mV),t,T\n0,1.5,0,20.5\n0.5,2.5,1,21.5\n1,3.5,,\n"])
def test_channels_of_different_rates(read, text):
    log = read(text)
    assert_allclose(log.time, [0, 0.5, 1])
    assert_allclose(log["U"].values, [1.5e-3, 2.5e-3, 3.5e-3])
    assert_allclose(log["T"].values, [20.5, np.nan, 21.5])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("time,T\n", "no table"),
        ("time,T\n0,20,5\n1,21,5\n", "decimal commas"),
        ("1," * 5000, "limit"),
    ],
    ids=["empty", "header", "split", "wide"],
)
def test_refusals_name_the_file_and_the_cause(read, text, cause):
    with pytest.raises(InputError, match=f"log.txt.*{cause}"):
        read(text)


def test_a_grid_of_temperatures_is_no_log(tmp_path):
    np.savetxt(tmp_path / "grid.csv", np.random.default_rng(0).normal(25, 1, (30, 40)), "%.2f", ",")
    assert not is_log(tmp_path / "grid.csv")


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """One log in each container: 68 °F and 212 °F, two seconds apart."""
    folder = tmp_path_factory.mktemp("logs")
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet("Data")
    sheet.append(["Time", "T (°F)"])
    sheet.append([datetime.datetime(2024, 1, 1, 23, 59, 58), 68])
    sheet.append([datetime.datetime(2024, 1, 2), 212])
    book.save(folder / "xlsx")
    with TdmsWriter(str(folder / "tdms")) as writer:
        properties = {"wf_increment": 2.0, "unit_string": "Deg F"}
        writer.write_segment([ChannelObject("Run", "T", np.array([68.0, 212.0]), properties)])
    (folder / "csv").write_text(
        "Time;T (F)\n1.1.2024 23:59:58;68,0\n2.1.2024 0:00:00;212,0\n", encoding="utf-8"
    )
    (folder / "lvm").write_text(LVM, encoding="utf-8")
    return folder


@pytest.mark.parametrize("kind", ["xlsx", "tdms", "csv"])
def test_a_format_is_known_by_its_content(files, kind):
    log = read_log(files / kind)
    assert is_log(files / kind)
    assert_allclose([log.time, log["T"].values], [[0, 2], [20, 100]])


def test_a_sheet_with_a_far_cell_is_refused_before_it_is_read(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(tmp_path / "far.xlsx")
    with pytest.raises(InputError, match="limit"):
        read_log(tmp_path / "far.xlsx")


def test_an_open_document_of_repeated_cells_is_refused_before_it_is_read(tmp_path):
    with zipfile.ZipFile(tmp_path / "huge.ods", "w") as archive:
        archive.writestr(
            "content.xml",
            '<table:table><table:table-row table:number-rows-repeated="1000000">'
            '<table:table-cell office:value="1" table:number-columns-repeated="99"/>',
        )
    with pytest.raises(InputError, match="limit"):
        read_log(tmp_path / "huge.ods")


@pytest.mark.parametrize("kind", ["xlsx", "tdms", "csv", "lvm"])
@given(place=st.floats(0, 1), lost=st.integers(0, 40), added=st.binary(max_size=4))
def test_a_damaged_file_is_read_or_refused(files, kind, place, lost, added):
    data = (files / kind).read_bytes()
    at = int(place * len(data))
    (files / "damaged").write_bytes(data[:at] + added + data[at + lost :])
    with suppress(InputError):
        assert (np.diff(read_log(files / "damaged").time) >= 0).all()
