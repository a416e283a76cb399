import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from tests.gui.driving import answering, fill_in, pick_from_menu, press
from thermovision.core.findings import Table
from thermovision.gui.steps.fit.analyses import AnalysesPanel
from thermovision.modelling.registry import find_model
from thermovision.pipeline.results import run_study
from thermovision.study.design import request_values
from thermovision.study.document import Study


def add(bench, model, title):
    pick_from_menu(bench.panel, "Add an analysis", find_model(model).title, title)
    bench.settle()


def results(panel):
    first = next(block for block in panel.view.blocks if isinstance(block, Table))
    return {row[0]: row[1] for row in first.rows}


def test_an_analysis_needs_no_run_and_reaches_the_report(bench):
    """Fourier's law: 2 W across 5 mm and 0.01 m² with 4 K between its faces."""
    panel = bench.show(AnalysesPanel, Study())
    add(bench, "steady.plate", "Reading")
    assert panel.cover.message.text() == "Type the heater power."
    assert any(each.value.is_needed for each in panel.form.rows.values())
    for name, text in (
        ("Temperature difference", "4"),
        ("Heater power", "2"),
        ("Thickness", "5"),
        ("Cross-section", "100 cm²"),
    ):
        fill_in(panel, name, text)
    bench.settle()
    assert next(iter(results(panel).values())).value == pytest.approx(0.25)
    assert run_study(bench.session.study).analyses[0].quantities[
        "conductivity"
    ].value == pytest.approx(0.25)
    press(panel, "Remove")
    assert not bench.session.study.analysis
    bench.undo()
    assert panel.form.rows["thickness"].value.text() == "5"


def test_a_quick_method_runs_on_the_curve_with_other_values(bench, study):
    panel = bench.show(AnalysesPanel, study)
    assert panel.listing.currentItem().text() == "Heat shares, of this run"
    usual = panel.view.blocks
    fill_in(panel, "Emissivity", "0,1")
    bench.settle()
    assert panel.cover.is_lifted, panel.cover.message.text()
    assert panel.view.blocks != usual
    assert bench.session.study == study


def test_a_collectors_yearly_yield_is_the_reports(bench, samples):
    panel = bench.show(AnalysesPanel, Study())
    add(bench, "collector.pvt", "Yearly yield")
    with answering(samples / "series/collector/Ostrava_TMYx.epw"):
        press(panel, "Choose: Weather file")
    bench.settle()
    (reported,) = run_study(bench.session.study).analyses
    assert list(results(panel).values()) == list(reported.quantities.values())


def designs(study):
    values = [request_values(study, request) for request in study.analysis]
    return [(each.get("gross_area"), each.get("tilt")) for each in values]


@pytest.mark.parametrize("model", [{}, {"name": "collector.pvt"}])
def test_one_design_serves_all_of_a_collectors_analyses(bench, model):
    panel = bench.show(AnalysesPanel, Study.parse({"model": model}))
    add(bench, "collector.pvt", "Efficiency curve")
    fill_in(panel, "Gross area", "2,5")
    add(bench, "collector.pvt", "Yearly yield")
    assert panel.form.rows["gross_area"].value.text() == "2.5"
    fill_in(panel, "Tilt", "30")
    add(bench, "collector.hot_water", "Solar fraction")
    assert designs(bench.session.study) == [(2.5, 30)] * 3
    assert not panel.conflict.isVisible()
    assert panel.form.rows["weather"].value.text.is_needed


def test_a_study_with_two_designs_says_so_and_can_be_mended(bench):
    requests = [
        {"model": "collector.pvt", "name": "efficiency_curve", "values": {"tilt": 30}},
        {"model": "collector.pvt", "name": "yearly_yield", "values": {"gross_area": 2}},
    ]
    panel = bench.show(AnalysesPanel, Study.parse({"analysis": requests}))
    assert "Gross area, Tilt" in panel.conflict.label.text()
    press(panel, "Use this design everywhere")
    assert designs(bench.session.study) == [(None, 30)] * 2
    panel.listing.setFocus()
    QTest.keyClick(panel.listing, Qt.Key.Key_Delete)
    assert [request.name for request in bench.session.study.analysis] == ["yearly_yield"]


def test_two_readings_keep_their_own_specimens(bench):
    panel = bench.show(AnalysesPanel, Study())
    for thickness in ("5", "7"):
        add(bench, "steady.plate", "Reading")
        fill_in(panel, "Thickness", thickness)
    assert [each.values for each in bench.session.study.analysis] == [
        {"thickness": 0.005},
        {"thickness": 0.007},
    ]
