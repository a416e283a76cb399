import pytest

from tests.gui.driving import answering, fill_in, press
from thermovision.core.findings import Table
from thermovision.gui.steps.fit.analyses import AnalysesPanel
from thermovision.pipeline.results import run_study
from thermovision.study.document import Study


def add(bench, model, title):
    menu = next(each.menu() for each in bench.panel.menu.actions() if each.text() == model)
    next(each for each in menu.actions() if each.text().startswith(title)).trigger()
    bench.settle()


def results(panel):
    first = next(block for block in panel.view.blocks if isinstance(block, Table))
    return {row[0]: row[1] for row in first.rows}


def test_an_analysis_needs_no_run_and_reaches_the_report(bench):
    """Fourier's law: 2 W across 5 mm and 0.01 m² with 4 K between its faces."""
    panel = bench.show(AnalysesPanel, Study())
    add(bench, "steady.plate", "Reading")
    assert panel.cover.message.text().startswith("No value is given for")
    assert any(each.value.is_needed for each in panel.form.rows.values())
    for name, text in (
        ("Difference", "4"),
        ("Power", "2"),
        ("Thickness", "5"),
        ("Area", "100 cm²"),
    ):
        fill_in(panel, name, text)
    bench.settle()
    assert results(panel)["Conductivity"].value == pytest.approx(0.25)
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
        press(panel, "Choose: Weather")
    bench.settle()
    (reported,) = run_study(bench.session.study).analyses
    assert list(results(panel).values()) == list(reported.quantities.values())
