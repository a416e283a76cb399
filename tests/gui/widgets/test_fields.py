import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from tests.gui.driving import choose, fill_in, press
from thermovision.core.errors import Question
from thermovision.core.units import QuantityType
from thermovision.gui.widgets.asking import Asking
from thermovision.gui.widgets.fields import ChoiceField, NumberField, NumbersField, ToleranceField
from thermovision.gui.widgets.forms import Form, SettingsForm
from thermovision.gui.widgets.parts import column
from thermovision.gui.widgets.rows import RowsField
from thermovision.study.camera import Camera
from thermovision.study.document import Film


def heard(signal):
    said = []
    signal.connect(lambda *values: said.append(values if len(values) > 1 else values[0]))
    return said


@pytest.mark.parametrize(
    ("unit", "text", "value"),
    [
        ("m", "6", 0.006),
        ("m", "6,5 mm", 0.0065),
        ("m", "0.006 m", 0.006),
        ("m", "450µm", 0.00045),
        ("m²", "7 cm2", 7e-4),
        ("m²/s", "0,11", 1.1e-7),
        ("s", "2 min", 120),
        ("s", "∞", math.inf),
        ("°C", "−4,5 °C", -4.5),
        ("kg/m³", "1 182", 1182),
        ("", "2e-3", 0.002),
        ("%", "45", 0.45),
    ],
)
def test_numbers_are_read_as_people_type_them(qapp, unit, text, value):
    assert NumberField(unit)._read(text) == value


@pytest.mark.parametrize("text", ["six", "1,182.5", "6 kg", "nan", "1e", "--1"])
def test_what_is_not_plainly_a_length_is_refused(text):
    with pytest.raises(ValueError, match="Type a number"):
        QuantityType("Length", "m").read(text)


@given(st.floats(1e-12, 1e12), st.sampled_from(["m", "%", "K"]))
def test_a_number_shown_reads_back(value, unit):
    quantity = QuantityType("", *(("", "%") if unit == "%" else (unit,)))
    assert quantity.read(quantity.write(value, 10)) == pytest.approx(value, rel=1e-9)


def test_a_wrong_entry_stays_marked_until_escape(shown):
    field = NumberField("m", "Gap", bounds=(0, 0.1))
    holder, said = shown(column(field)), heard(field.edited)
    field.set_value(0.024)
    fill_in(holder, "Gap", "200")
    assert (said, field.text(), field.problem) == ([], "200", "It must be at most 100 mm.")
    QTest.keyClick(field, Qt.Key.Key_Escape)
    assert (field.text(), field.problem) == ("24", "")
    fill_in(holder, "Gap", "")
    assert said == [None]


def test_typing_survives_a_refresh_and_leaving_changes_nothing(shown):
    field = shown(NumberField("m"))
    said = heard(field.edited)
    field.set_value(0.0012345678901234)
    QTest.keyClick(field, Qt.Key.Key_Return)
    assert said == []
    field.selectAll()
    QTest.keyClicks(field, "7,")
    field.set_value(0.0012345678901234)
    assert field.text() == "7,"


def test_a_tolerance_may_be_a_percentage(shown):
    field = ToleranceField("m", "Tolerance")
    holder = shown(column(field))
    fill_in(holder, "Tolerance", "2,5%")
    assert (field.value(), field.text()) == ("2.5 %", "2.5 %")
    fill_in(holder, "Tolerance", "±0.1")
    assert field.value() == 0.0001
    fill_in(holder, "Tolerance", "-2 %")
    assert field.problem


def test_a_range_is_given_only_when_whole(shown):
    form = Form()
    field = form.put("window", NumbersField(("from", "to"), "s"))
    said = heard(shown(form).edited)
    fill_in(form, "Window, from", "10")
    field.set_value(None)
    assert said == []
    assert field.fields[1].is_needed
    fill_in(form, "Window, to", "1 min")
    fill_in(form, "Window, from", "")
    assert said == [("window", (10, 60)), ("window", None)]


def test_a_choice_shows_a_value_that_it_does_not_offer(shown):
    field = shown(ChoiceField({None: "Automatic", "a": "A"}))
    field.set_value(4)
    assert (field.currentText(), field.value()) == ("4", 4)
    field.set_value(None)
    assert (field.currentText(), field.count()) == ("Automatic", 2)


def test_a_form_is_made_from_the_settings(shown):
    form = shown(SettingsForm(Film))
    said = heard(form.edited)
    form.show_settings(Film(thickness=0.00045))
    assert form.fields["thickness"].text() == "0.45"
    choose(form, "Sides", "2")
    fill_in(form, "Volumetric heat capacity", "1,8")
    assert said == [("sides", 2), ("heat_capacity", 1.8e6)]


def test_rows_are_a_draft_until_every_cell_is_a_number(shown):
    rows = shown(RowsField("Ticks", ("Pixel", "Label")))
    said = heard(rows.edited)
    rows.add([40])
    rows.set_value(())
    assert (said, rows.rows()) == ([], [(40, None)])
    rows.table.item(0, 1).setText("27,5")
    press(rows, "Ticks: remove the row")
    assert said == [((40, 27.5),), ()]


def test_a_question_is_answered_in_place(shown):
    asking = Asking()
    holder, said = shown(column(asking)), heard(asking.answered)
    asking.ask(Question(None, "<b>Which?", "Give it (--decimal MARK).", "decimal", ".,"))
    assert asking.label.text() == "<b>Which? Choose one:"
    QTest.qWait(1)
    press(holder, "Comma (1,5)")
    assert said == [("decimal", ",")]


def test_a_question_with_no_choices_gets_the_field_of_its_setting(shown):
    asking = Asking()
    holder, said = shown(column(asking)), heard(asking.answered)
    asking.ask(Question(None, "Which encoding?", "Name it.", "encoding"))
    fill_in(holder, "Answer: Encoding", "cp1250")
    asking.ask(Question(None, "How warm?", "Give it.", "cold_junction"))
    fill_in(holder, "Answer: Cold junction", "23,5")
    assert said == [("encoding", "cp1250"), ("cold_junction", 23.5)]


def test_pixels_need_not_be_square(shown):
    form = shown(SettingsForm(Camera, "pixel_size"))
    said = heard(form.edited)
    fill_in(form, "Pixel size", "17")
    form.show_settings(Camera(pixel_size=0.017))
    fill_in(form, "Pixel size, y", "13")
    assert said == [("pixel_size", 0.017), ("pixel_size", (0.017, 0.013))]


def test_delete_removes_a_row(shown):
    rows = shown(RowsField("Ticks", ("Pixel", "Label")))
    said = heard(rows.edited)
    rows.set_value([(40, 27), (80, 25)])
    QTest.qWaitForWindowActive(rows)
    rows.table.setFocus()
    rows.table.setCurrentCell(0, 1)
    QTest.keyClick(rows.table, Qt.Key.Key_Delete)
    assert said == [((80, 25),)]
