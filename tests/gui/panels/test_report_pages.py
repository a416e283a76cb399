"""The charts, the assumptions and the appendix, through their real widgets."""

import pytest
from PySide6.QtCore import Qt

from tests.gui.driving import choose, fill_in, find, press
from tests.study.test_pipeline import logs_only
from thermovision.gui.steps.report.assumptions import AssumptionsPage
from thermovision.gui.steps.report.charts import ChartsPage
from thermovision.gui.steps.report.pages import PreviewPage
from thermovision.gui.widgets.fields import CheckField


@pytest.fixture
def logs(study):
    return logs_only(study).changed(panel=None)


def test_any_runs_go_on_one_chart_which_the_study_keeps(bench, logs):
    page = bench.show(ChartsPage, logs.changed(model=None))
    assert len(page.plot.figure.traces) == 4
    page.runs.item(1).setCheckState(Qt.CheckState.Unchecked)
    bench.settle()
    choose(page, "Vertical axis", "Rise as a share of its peak")
    bench.settle()
    assert [trace.y.max() for trace in page.plot.figure.traces] == pytest.approx([1, 1, 1])
    (chart,) = bench.session.study.report.chart
    assert "Clear EVA, Run 1" not in chart.runs
    press(page, "Add chart")
    bench.settle()
    assert len(bench.session.study.report.chart) == 2
    assert len(page.plot.figure.traces) == 4
    bench.undo()
    assert len(page.plot.figure.traces) == 3


def test_a_measured_heat_capacity_narrows_the_interval(bench, logs):
    typical = logs.model.changed(assume=None, tolerances=None)
    page = bench.show(AssumptionsPage, logs.changed(model=typical, specimen=logs.specimen[:2]))
    before = bench.session.results.assessment
    (capacity,) = (each for each in before.assumptions if each.name == "film_heat_capacity")
    assert capacity.source == "typical"
    fill_in(page, f"{capacity.label} tolerance", "1 %")
    bench.settle()
    assert bench.session.study.model.tolerances == {"film_heat_capacity": "1 %"}
    assert bench.session.results.assessment.interval < before.interval
    choose(page, "Values that the study does not state", "Exact (ideal rig)")
    bench.settle()
    assert bench.session.results.assessment.exact


def test_the_appendix_can_be_left_out(bench, logs):
    page = bench.show(PreviewPage, logs.changed(model=None, specimen=logs.specimen[:2]))
    whole = len(page.pages)
    find(page, CheckField, "Include the appendix").click()
    bench.settle()
    assert len(page.pages) == 1 < whole
