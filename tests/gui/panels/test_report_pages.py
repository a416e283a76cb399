"""The charts, the assumptions and the appendix, through their real widgets."""

import pytest
from PySide6.QtCore import Qt

from tests.gui.driving import choose, find, press
from tests.study.test_pipeline import logs_only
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


def test_the_appendix_can_be_left_out(bench, logs):
    page = bench.show(PreviewPage, logs.changed(model=None, specimen=logs.specimen[:2]))
    whole = len(page.pages)
    find(page, CheckField, "Include the appendix").click()
    bench.settle()
    assert len(page.pages) == 1 < whole
