"""Simulated LabVIEW files and workbooks, whose right values can be read off them."""

import datetime
import zipfile

import numpy as np
import pytest
import xlwt
from nptdms import ChannelObject, TdmsWriter
from numpy.testing import assert_allclose

from thermovision.core.errors import InputError, Question
from thermovision.readers.logs.reading import is_log, read_log
from thermovision.readers.logs.settings import LogSettings


def segment(second, rows, names="X_Value\tA\tB", units="Deg C\tmV"):
    return (
        f"Channels\t2\nDate\t2024/03/05\t2024/03/05\nTime\t10:00:{second}\t10:00:{second}\n"
        f"Y_Unit_Label\t{units}\nX0\t0\t0\nDelta_X\t0.5\t0.5\n***End_of_Header***\n{names}\n{rows}\n"
    )


def lvm(folder, *segments, **settings):
    (folder / "a.lvm").write_text(
        "LabVIEW Measurement\t\n***End_of_Header***\n\n" + "".join(segments)
    )
    return read_log(folder / "a.lvm", LogSettings(**settings))


def tdms(folder, *segments, **settings):
    with TdmsWriter(str(folder / "a.tdms")) as writer:
        for channels in segments:
            writer.write_segment(channels)
    return read_log(folder / "a.tdms", LogSettings(**settings))


@pytest.mark.parametrize("x", [("", "", "", ""), (0, 0.5, 0, 0.5), (0, 0.5, 10, 10.5)])
def test_segments_follow_one_another(tmp_path, x):
    first = segment("00", f"{x[0]}\t20.5\t1.0\n{x[1]}\t21.5\t2.0\n")
    log = lvm(tmp_path, first, segment("10", f"{x[2]}\t22.5\t3.0\n{x[3]}\t23.5\t4.0\n"))
    assert_allclose(log.time, [0, 0.5, 10, 10.5])
    assert_allclose(log["A"].values, [20.5, 21.5, 22.5, 23.5])
    assert_allclose(log["B"].values, [1e-3, 2e-3, 3e-3, 4e-3])


def test_segments_of_other_channels_are_not_joined(tmp_path):
    rows = "0\t20.5\t1.0\n0.5\t21.5\t2.0\n"
    with pytest.raises(InputError, match="segment 2"):
        lvm(tmp_path, segment("00", rows), segment("10", rows, "X_Value\tB\tA"))


def test_an_x_column_for_each_channel(tmp_path):
    rows = "0\t20.5\t0\t1.0\n0.5\t21.5\t1\t2.0\n"
    log = lvm(tmp_path, segment("00", rows, "X_Value\tA\tX_Value\tA", "Deg C\t\tmV"))
    assert_allclose(log["A #2"].values, [20.5, 21.5, np.nan])
    assert_allclose(log["A #4"].values, [1e-3, np.nan, 2e-3])


@pytest.mark.parametrize(
    ("name", "settings"), [("Time", {}), ("A", {"time": "A"}), ("A", {"interval": 4})]
)
def test_true_times_outrank_labview_s_step(tmp_path, name, settings):
    rows = "0\t0.0\t1.0\n1\t4.0\t2.0\n2\t8.0\t2.0\n"
    log = lvm(tmp_path, segment("00", rows, f"X_Value\t{name}\tB", "\tmV"), **settings)
    assert_allclose(log.time, [0, 4, 8])


def test_waveforms_of_several_groups(tmp_path):
    def waveform(group, values, step, delay):
        start = np.datetime64("2024-01-01T00:00:00") + np.timedelta64(delay, "s")
        return ChannelObject(
            group, "T", np.array(values), {"wf_increment": step, "wf_start_time": start}
        )

    first = [waveform("fast", [1.5, 2.5], 0.5, 0), waveform("slow", [20.5], 1.0, 1)]
    second = [waveform("fast", [3.5, 4.5], 0.5, 0), waveform("slow", [21.5], 1.0, 1)]
    log = tdms(tmp_path, first, second)
    assert_allclose(log.time, [0, 0.5, 1, 1.5, 2])
    assert log.start == datetime.datetime(2024, 1, 1, tzinfo=datetime.UTC)
    assert_allclose(log["fast T"].values, [1.5, 2.5, 3.5, 4.5, np.nan])
    assert_allclose(log["slow T"].values, [np.nan, np.nan, 20.5, np.nan, 21.5])


def test_tables_of_several_groups_are_asked_about(tmp_path):
    channels = [
        ChannelObject(group, name, np.array(values))
        for group, last in (("first", 21.5), ("second", 22.5))
        for name, values in (("Time", [0.0, 2.0]), ("T", [20.5, last]))
    ]
    with pytest.raises(Question, match="first, second"):
        tdms(tmp_path, channels)
    assert tdms(tmp_path, channels, sheet="second")["T"].values[-1] == 22.5


READINGS = {datetime.datetime(2024, 1, 1, 23, 59, 58): 68, datetime.datetime(2024, 1, 2): 212}


def xls(path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    sheet.write(0, 0, "Time")
    sheet.write(0, 1, "T (°F)")
    for row, (moment, reading) in enumerate(READINGS.items(), 1):
        sheet.write(row, 0, moment, xlwt.easyxf(num_format_str="dd.mm.yyyy hh:mm:ss"))
        sheet.write(row, 1, reading)
    book.save(str(path))


def ods(path):
    cell = '<table:table-cell office:value-type="{}" office:{}value="{}"/>'.format
    rows = [cell("string", "string-", "Time") + cell("string", "string-", "T (°F)")]
    rows += [
        cell("date", "date-", t.isoformat()) + cell("float", "", x) for t, x in READINGS.items()
    ]
    table = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f'<table:table table:name="Data">{table}</table:table>')


@pytest.mark.parametrize("write", [xls, ods])
def test_older_and_open_workbooks(tmp_path, write):
    write(tmp_path / "book")
    log = read_log(tmp_path / "book")
    assert is_log(tmp_path / "book")
    assert_allclose([log.time, log["T"].values], [[0, 2], [20, 100]])


def test_a_labview_channel_whose_cells_are_spoilt_is_named(tmp_path):
    rows = "".join(f"\t2{row}.5\t1.{row}5?x\n" for row in range(6))
    log = lvm(tmp_path, segment("00", rows))
    assert [(each.code, each.subject[0]) for each in log.warnings] == [("column_not_read", "B")]
