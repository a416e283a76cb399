"""Preparing a log by settings, on logs whose right values follow by hand."""

import datetime as dt

import numpy as np
import pytest
from click.testing import CliRunner

from thermovision.cli.log import command
from thermovision.core.errors import InputError, Question
from thermovision.pipeline.cache import Cache
from thermovision.pipeline.contact import read_contact
from thermovision.readers.logs.reading import read_log
from thermovision.readers.preparation.settings import PreparedLogSettings
from thermovision.readers.preparation.steps import prepare
from thermovision.study.contact import Contact

TIME = np.arange(600.0)
HEATER = {"power": "P"}


@pytest.fixture
def write(tmp_path):
    def write(columns):
        path = tmp_path / "log.csv"
        if isinstance(columns, str):
            path.write_text(columns, encoding="utf-8")
            return path
        table = np.column_stack([TIME, *(each + 0 * TIME for each in columns.values())])
        header = ",".join(["t (s)", *columns])
        np.savetxt(path, table, "%.9g", ",", header=header, comments="", encoding="utf-8")
        return path

    return write


@pytest.fixture
def read(write):
    def read(columns, **settings):
        given = PreparedLogSettings.parse(settings)
        return prepare(read_log(write(columns), given), given)

    return read


def pulses(*starts):
    return 2.0 * sum((start <= TIME) & (start + 20 > TIME) for start in starts)


def test_a_factor_acts_on_the_numbers_as_written_and_the_unit_follows(read):
    channels = {
        "shunt": {"factor": 0.1, "unit": "A"},
        "3": {"unit": "K"},
        "T": {"offset": -0.5, "max": "100 °F"},
    }
    log = read({"shunt (mV)": 15, "air": 300, "T (°C)": 20 + TIME / 10}, channels=channels)
    assert (log["shunt"].values[0], log["shunt"].unit) == (1.5, "A")
    assert (log["air"].values[0], log["air"].unit) == (pytest.approx(26.85), "°C")
    assert log["T"].known().values[[0, -1]] == pytest.approx([19.5, 37.7])


def test_sensors_are_zeroed_before_the_heating(read):
    columns = {"P (W)": pulses(100), "hot (°C)": 20.3 + pulses(100), "cold (°C)": 20}
    log = read(columns, heater=HEATER, zero=["cold", "hot"])
    assert log["hot"].values == pytest.approx(20 + pulses(100))
    rise = read(columns, zero=["hot"], zero_window=[0, 50])["hot"]
    assert (rise.values, rise.unit) == (pytest.approx(pulses(100)), "K")
    with pytest.raises(Question, match="zero_window"):
        read(columns, zero=["cold", "hot"])


def test_rows_are_kept_and_averaged_but_the_heater_is_timed_by_all(write):
    path = write({"P (W)": pulses(103), "T (°C)": TIME / 10, "shade": (TIME // 100) % 2})
    keep = {"shade": {"max": 0}, "time": {"max": "7.5 min"}}
    settings = {"path": path, "channel": "T", "heater": HEATER, "keep": keep, "average": 40}
    result = read_contact(Contact.parse(settings), Cache())
    centres = np.array([0, 40, 200, 240, 400]) + 19.5
    assert result.temperature.time == pytest.approx(centres)
    assert result.temperature.values == pytest.approx(centres / 10)
    assert (result.heater.start, result.heater.duration, result.heater.power) == (103, 20, 2)


def test_a_slower_channel_chooses_the_rows_between_its_own(read):
    shade = np.where((TIME % 10 == 0) & (TIME < 300), TIME >= 100, np.nan)
    log = read({"T (°C)": 20, "shade": shade}, keep={"shade": {"min": 1}})
    assert log.time == pytest.approx(np.arange(100, 300))


def test_means_of_a_clock_that_is_too_coarse(read):
    text = "t (s),T\n" + "".join(f"{n // 3},{n}.5\n" for n in range(30))
    assert read(text, average=5)["T"].values == pytest.approx([7.5, 22.5])


def test_a_range_that_leaves_nothing_names_the_channels_own(read):
    with pytest.raises(InputError, match=r"runs from 0 to 2 W"):
        read({"P (W)": pulses(100)}, keep={"P": {"min": 5}})


def test_several_heatings_are_named_and_each_can_be_taken(write):
    path = write({"P (W)": pulses(50, 250, 450), "T (°C)": 20})
    contact = Contact.parse({"path": path, "heater": HEATER})
    assert [each.code for each in read_contact(contact, Cache()).warnings] == ["several_heatings"]
    second = read_contact(contact.changed(heating=2), Cache())
    assert (second.heater.start, second.heater.duration, second.heater.rectangular) == (250, 20, 1)
    assert 70 < second.log.time[0] < 240
    assert 400 < second.log.time[-1] < 450
    with pytest.raises(InputError, match="it holds 3"):
        read_contact(contact.changed(heating=4), Cache())


def test_a_periodic_heater_is_one_run(write):
    path = write({"P (W)": 2.0 * (TIME % 100 >= 50), "T (°C)": 20})
    assert not read_contact(Contact.parse({"path": path, "heater": HEATER}), Cache()).warnings


def test_a_volume_flow_of_water_carries_heat(read):
    flow = {"channel": "V", "inlet": "in", "outlet": "out"}
    log = read({"V (l/min)": 6, "in (°C)": 20, "out (°C)": 40}, flow=flow)
    # IAPWS: 998.2 kg/m³ at 20 °C, and 83.6 kJ/kg from there to 40 °C.
    assert log["mass_flow"].values[0] == pytest.approx(0.09982, rel=3e-4)
    assert log["heat"].values[0] == pytest.approx(0.09982 * 83.6e3, rel=2e-3)


def test_a_liquids_tables_may_be_in_kilojoules(read, tmp_path):
    (tmp_path / "rho.csv").write_text("X,Y\n0,1050\n50,1025\n100,1000\n")
    (tmp_path / "cp.csv").write_text("T;c\n273,15;3,6\n373,15;4,0\n")
    tables = {"density_table": tmp_path / "rho.csv", "specific_heat_table": tmp_path / "cp.csv"}
    flow = {"channel": "V", "inlet": "in", "outlet": "out", "meter": "outlet", **tables}
    columns = {"V (m3/h)": 3.6, "in (°C)": 40, "out (°C)": 60}
    assert read(columns, flow=flow)["heat"].values[0] == pytest.approx(1.02 * 3800 * 20)
    with pytest.raises(InputError, match="no table of a liquid's density"):
        read(columns, flow=flow | {"density_table": tmp_path / "cp.csv"})


def test_the_suns_angle_is_that_of_nrels_example(read):
    """Reda and Andreas, NREL/TP-560-34302, table A5.1, whose surface is turned 10° to the east."""
    text = "Time,G\n2003-10-17 12:30:30,800\n2003-10-17 12:31:30,800\n"
    sun = {"latitude": 39.742476, "longitude": -105.1786, "tilt": 30, "azimuth": 170}
    log = read(text, sun=sun, time_zone="-07:00")
    assert log["incidence"].values[0] == pytest.approx(25.187, abs=0.01)
    with pytest.raises(Question, match="time zone"):
        read(text, sun=sun)


@pytest.mark.parametrize(
    ("heading", "cells", "zone", "offset"),
    [
        ("Time", ["2024-06-01T12:00:00+02:00", "2024-06-01T12:00:01+02:00"], None, 2),
        ("Time", ["2024-06-01T10:00:00Z", "2024-06-01T10:00:01Z"], "+02:00", 2),
        ("Time", ["1717236000", "1717236001"], None, 0),
        ("Time GMT-07:00", ["2024-06-01 03:00:00", "2024-06-01 03:00:01"], None, -7),
        ("Time", ["2024-06-01 12:00:00", "2024-06-01 12:00:01"], "Europe/Prague", 2),
    ],
)
def test_the_start_keeps_its_zone(read, heading, cells, zone, offset):
    log = read(f"{heading},T\n" + "".join(f"{cell},20.5\n" for cell in cells), time_zone=zone)
    assert log.start == dt.datetime(2024, 6, 1, 10, tzinfo=dt.UTC)
    assert log.start.utcoffset() == dt.timedelta(hours=offset)


def test_a_named_zone_knows_its_clock_changes(read):
    text = "Time,T\n2024-03-30 12:00,20.5\n2024-03-31 12:00,20.5\n"
    assert read(text, time_zone="Europe/Prague").time[1] == 23 * 3600


def test_a_segment_is_chosen_where_the_time_starts_again(read):
    text = "t (s),T\n" + "".join(f"{t},{n}.5\n" for n in (20, 30) for t in range(10))
    assert set(read(text, segment=2)["T"].values) == {30.5}


def test_a_number_that_is_a_heading_and_a_column_is_asked_about(read):
    log = read({"3": 20.5, "4": 30.5})
    with pytest.raises(Question, match='"heading 3" or "column 3"'):
        log[3]
    assert [log[key].values[0] for key in ("heading 3", "column 3", "4")] == [20.5, 30.5, 30.5]


def test_the_flags_are_the_same_settings(write):
    path = write({"P": pulses(50, 250) * 500, "T": 290 + TIME / 100})
    flags = "--unit-of T=K --unit-of P=mW --factor-of P=2 --heater-power P --heating 2"
    flags += " --keep P=1: --average 10"
    lines = CliRunner().invoke(command, [str(path), *flags.split()]).stdout.split("\n")
    assert lines[0] == "time,P (W),T (°C)"
    assert [float(cell) for cell in lines[2].split(",")] == pytest.approx([264.5, 2, 19.495])
