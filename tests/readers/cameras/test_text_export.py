"""Simulated exports in the layouts of several programs."""

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from tests.readers.opening import opened, warned
from tests.readers.writers import saved, scene
from thermovision.core.errors import InputError, Question
from thermovision.readers.sequences import is_recording

CELSIUS = scene().round(2)
NUMBERS = "".join(f",{n}" for n in range(1, 17))


def table(values=CELSIUS, separator=",", decimal=".", lead="", end="", form="{:.2f}"):
    rows = (separator.join(form.format(x).replace(".", decimal) for x in row) for row in values)
    return "".join(f"{lead.format(n)}{row}{end}\r\n" for n, row in enumerate(rows, 1))


def smartview(sentence, values):
    numbers = "".join(f"\t{n}" for n in range(1, values.shape[1] + 1))
    rows = table(values, "\t", ",", "{}\t", "\t", "{:.3f}")
    return f"{sentence}\r\n\r\nK:\\C\\IR1.is2\r\n\r\n{numbers}\t\r\n{rows}".encode("utf-16")


LAYOUTS = {
    "bare": table().encode(),
    "byte-order mark": table().encode("utf-8-sig"),
    "decimal comma": table(separator=";", decimal=",", end=";").encode(),
    "spaces": table(separator="  ", decimal=",", lead=" ").encode(),
    "comma and space": table(separator=", ").encode(),
    "quoted": table(decimal=",", form='"{:.2f}"').encode(),
    "comma for both": table(decimal=",", form="{:.3f}").encode(),
    "size first": ("16,12\n" + table()).encode(),
    "units in cells": table(1.8 * CELSIUS + 32, ";", form="{:.3f} °F").encode("cp1252"),
    "labelled": ("File:,a.jpg\n\nFrame 1" + table(lead=",")).encode(),
    "header": ("Reflected: 20 °C\nEinheit: K\n\n" + table(CELSIUS + 273.15) + "End\n").encode(),
    "numbered from 0": (",".join(map(str, range(16))) + "\n" + table()).encode(),
    "unit as a setting": ("TempUnit=F\n" + table(1.8 * CELSIUS + 32, form="{:.3f}")).encode(),
    "unit in the footer": (table(1.8 * CELSIUS + 32, form="{:.3f}") + "\nUnit: °F\n").encode(),
    "an initial": ("Operator: K. Novak\n" + table()).encode(),
    "named rows": table(lead="Row {},").encode(),
    "doubled returns": table().replace("\r", "\r\r").encode(),
    "numbered, quoted": (NUMBERS + "\n" + table(decimal=",", lead="{},", form='"{:.2f}"')).encode(),
    "numbered, comma for both": (NUMBERS + "\n" + table(decimal=",", lead="{},")).encode(),
    "numbered, padded": (NUMBERS + ",,\n" + table(lead="{}.0,", end=",,")).encode(),
    "Italian": smartview("Tutte le temperature in °F.", 1.8 * CELSIUS + 32),
    "Czech": smartview("Všechny teploty ve °C.", CELSIUS),
    "Russian": smartview("Все температуры в К.", CELSIUS + 273.15),
    "Chinese": smartview("所有温度单位为℉。", 1.8 * CELSIUS + 32),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(tmp_path, layout):
    sequence = opened(saved(tmp_path / "export", LAYOUTS[layout]))
    assert_allclose(sequence[0], CELSIUS, atol=1e-3)
    assert not sequence.warnings


def test_a_doubtful_unit_is_asked_for(tmp_path):
    path = saved(tmp_path / "a.csv", ("Air: 20 °C\nMaximum: 88 °F\n" + table()).encode())
    with pytest.raises(Question, match="--temperature-unit"):
        opened(path)
    assert_allclose(opened(path, temperature_unit="F")[0], (CELSIUS - 32) / 1.8, atol=1e-4)
    assert "K was used" in warned(opened(path, temperature_unit="K"))


def test_whole_degrees_are_not_paired_up(tmp_path):
    path = saved(tmp_path / "a.csv", table(form="{:.0f}").encode())
    assert_array_equal(opened(path)[0], CELSIUS.round())


def test_cells_that_are_no_numbers_are_unknown(tmp_path):
    text = table().replace(f",{CELSIUS[4, 5]:.2f}", ",>150").replace(f",{CELSIUS[4, 6]:.2f}", ",")
    assert np.isnan(opened(saved(tmp_path / "a.csv", text.encode()))[0][4, 5:7]).all()


@pytest.mark.parametrize("frame", ["\n{}", "Frame 2\n{}"])
def test_several_frames_and_a_cut_off_one(tmp_path, frame):
    text = "".join(frame.format(table(CELSIUS + n)) for n in range(3))
    sequence = opened(saved(tmp_path / "a.csv", text[:-150].encode()), interval=1)
    assert_allclose(list(sequence), [CELSIUS, CELSIUS + 1], atol=1e-4)
    assert "cut off in frame 2" in warned(sequence)


@pytest.mark.parametrize("text", [table()[:-30], table()[:-90], "16,13\n" + table()])
def test_a_cut_off_frame_is_refused(tmp_path, text):
    with pytest.raises(InputError, match="cut off"):
        opened(saved(tmp_path / "a.csv", text.encode()))


def test_counts_and_radiance_are_not_temperatures(tmp_path):
    with pytest.raises(Question, match="kelvin_per_count"):
        opened(saved(tmp_path / "a.csv", ("Units = Counts\n\n" + table()).encode()))
    with pytest.raises(InputError, match="radiance"):
        opened(saved(tmp_path / "b.csv", ("Units = Radiance (W/sr/cm²)\n\n" + table()).encode()))


@pytest.mark.parametrize(
    "text",
    [
        "time,a,b,c\n" + table(CELSIUS[:, :3], lead="{},"),
        table(CELSIUS[:, :8], lead="{}.5,"),
        table(CELSIUS, lead="2024-03-05 12:00:{:02},"),
        "Notes on run 1, 2, 3\n",
    ],
)
def test_logs_and_notes_are_no_frames(tmp_path, text):
    assert not is_recording(saved(tmp_path / "a.csv", text.encode()))


def test_a_cut_inside_the_last_number_is_refused(tmp_path):
    with pytest.raises(InputError, match="cut off"):
        opened(saved(tmp_path / "a.csv", table()[:-6].encode()))


def test_a_k_is_not_kelvin_above_room_temperatures(tmp_path):
    sequence = opened(saved(tmp_path / "a.csv", ("NETD: 0.05 K\n" + table()).encode()))
    assert_allclose(sequence[0], CELSIUS, atol=1e-4)
    assert "too low for kelvin" in warned(sequence)


def test_bare_counts_and_rankine_are_not_taken_for_celsius(tmp_path):
    with pytest.raises(Question, match="kelvin_per_count"):
        opened(saved(tmp_path / "a.csv", table(100 * CELSIUS + 27315, form="{:.0f}").encode()))
    with pytest.raises(InputError, match="Rankine"):
        opened(saved(tmp_path / "b.csv", ("Units = Temperature (R)\n" + table()).encode()))


def test_grouped_thousands_and_typeset_minus_signs(tmp_path):
    values = 200 * (CELSIUS - CELSIUS.min()) - 50 + 1000 * (np.median(CELSIUS) < CELSIUS)
    text = table(values, ";", form="{:,.2f}").replace("-", "−")
    assert_allclose(opened(saved(tmp_path / "a.csv", text.encode()))[0], values, atol=0.01)


def test_frames_labelled_in_another_script(tmp_path):
    text = "".join(f"帧 {n + 1}" + table(CELSIUS + n, lead=",") for n in range(2))
    sequence = opened(saved(tmp_path / "a.csv", text.encode()), interval=1)
    assert_allclose(list(sequence), [CELSIUS, CELSIUS + 1], atol=1e-4)


def test_researchir_s_times(tmp_path):
    for n, stamp in enumerate(["065:23:59:59.250000", "066:00:00:01.750000"]):
        saved(tmp_path / f"Rec_{n}.csv", (f"Time = {stamp}\n\n" + table()).encode())
    assert_allclose(opened(tmp_path).times, [0, 2.5])


def test_a_grid_in_a_workbook(tmp_path):
    book, values = openpyxl.Workbook(), np.tile(CELSIUS, 5)
    for row in values.tolist():
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    assert_allclose(opened(tmp_path / "a.xlsx")[0], values, atol=1e-4)
    assert not opened(tmp_path / "a.xlsx").warnings
    book.copy_worksheet(book.active)
    book.save(tmp_path / "b.xlsx")
    assert "first sheet" in warned(opened(tmp_path / "b.xlsx"))
