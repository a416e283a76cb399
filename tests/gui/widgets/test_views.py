import re
from itertools import pairwise
from unittest.mock import patch

import numpy as np
import pyqtgraph as pg
import pytest
from PySide6.QtCore import QLocale, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog, QLabel, QTableWidgetSelectionRange

from tests.gui.driving import answering, command, drag, press, until
from thermovision.core.findings import Findings, Plot, Table, Trace
from thermovision.core.quantity import Quantity
from thermovision.gui.widgets.cover import Cover
from thermovision.gui.widgets.drawing import plot_items
from thermovision.gui.widgets.findings import BlocksView
from thermovision.gui.widgets.plots import PictureView, PlotView
from thermovision.gui.widgets.tables import TableView
from thermovision.report.blocks import Picture

X = np.arange(1.0, 101)
TABLE = Table("Films", ("Film", "k"), [("=1+1", Quantity(-0.19312, 0.001)), ("v. 1.5", None)])
PLOT = Plot(
    "<b>Law", "x", "y", [Trace("<i>a", X, X**2), Trace("b", X, X, "points")], True, True, (2, 20)
)


def copied():
    return [line.split("\t") for line in QApplication.clipboard().text().splitlines()]


@pytest.fixture
def czech():
    usual = QLocale()
    QLocale.setDefault(QLocale("cs_CZ"))
    yield
    QLocale.setDefault(usual)


def test_a_table_copies_as_numbers_and_harmless_text(shown):
    view = shown(TableView())
    view.show_table(TABLE)
    QTest.keyClick(view, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert copied() == [
        ["Film", "k", "± (k = 2)"],
        ["'=1+1", "-0.19312", "0.002"],
        ["v. 1.5", "", ""],
    ]


def test_a_selection_copies_with_the_users_decimal_mark(shown, czech):
    view = shown(TableView())
    view.show_table(TABLE)
    view.setRangeSelected(QTableWidgetSelectionRange(0, 0, 0, 1), True)
    view.copy()
    assert copied() == [["'=1+1", "-0,19312", "0,002"]]
    view.copy_all()
    assert copied()[2][0] == "v. 1.5"


def test_a_long_table_says_what_it_leaves_out_and_saves_it_all(shown, tmp_path):
    view, path = shown(TableView()), tmp_path / "long.csv"
    view.show_table(Table("Long", ("n",), [(float(n),) for n in range(5000)]))
    left_out = 5000 - (view.rowCount() - 1)
    assert f"{left_out} more rows" in view.item(view.rowCount() - 1, 0).text()
    with answering(path):
        view.save()
    until(path.exists)
    assert np.array_equal(np.loadtxt(path, skiprows=1, encoding="utf-8-sig"), np.arange(5000))


def test_a_plot_keeps_markup_as_text_and_saves(shown, tmp_path):
    view, path = shown(PlotView()), tmp_path / "law.svg"
    view.show_plot(PLOT)
    assert any("&lt;i&gt;a" in label.text() for label in view.findChildren(QLabel))
    view.copy_numbers()
    assert copied()[3] == ["3", "9", "3", "3"]
    with answering(path.with_suffix(".csv")):
        command(view, "Save the data")
    until(path.with_suffix(".csv").exists)
    assert (
        path.with_suffix(".csv").read_text("utf-8-sig").startswith("x,<i>a: y,x,b: y\n1,1,1,1\n2,4")
    )
    command(view, "Square-root x axis")
    command(view, "Export the figure")
    with patch("thermovision.gui.widgets.export.choose_output", return_value=path):
        press(view.findChild(QDialog), "Save…")
    until(lambda: not QApplication.activeModalWidget())
    assert {"&lt;i&gt;a", "x, square-root scale"} < set(
        re.findall(">(.*)</text", path.read_text("utf-8"))
    )


def test_a_span_is_dragged_in_the_plots_own_numbers(shown):
    view, spans = shown(PlotView(draggable=True)), []
    view.span_dragged.connect(spans.append)
    view.show_plot(PLOT)
    QTest.qWait(30)
    drag(view.box, (np.log10(20), 2), (np.log10(50), 2))
    assert spans == [pytest.approx((2, 50), rel=0.03)]


def test_thinning_keeps_a_spike(qapp):
    values = np.zeros(1_000_000)
    values[[123_457, 5]] = 7, np.nan
    (curve,) = plot_items(Plot("", "", "", [Trace("", np.arange(1e6), values)]))
    x, y = curve.getData()
    assert len(x) < 2000
    assert x[y == 7].tolist() == [123_457]


def test_plots_with_nothing_to_show_still_paint(shown):
    view = shown(PlotView())
    for y in (np.full(3, np.nan), np.zeros(3), np.full(3, np.inf)):
        traces = [Trace("a", X[:3], y, style, y) for style in ("line", "points", "bars")]
        view.show_plot(Plot("Empty", "x", "y", traces, log_y=True))
        assert not view.grab().isNull()
        assert not [item for item in view.box.addedItems if isinstance(item, pg.ScatterPlotItem)]


def test_a_page_shows_only_its_latest_blocks(shown):
    view = shown(BlocksView())
    picture = Picture("Map", np.full((4, 4), np.nan, np.float32), "K")
    view.show_blocks([PLOT, picture, TABLE])
    until(lambda: not view.is_building)
    assert view.findChild(PictureView).isVisible()
    view.show_findings(Findings("New", {"k": Quantity(2.0)}, warnings=["Doubt (--flag X)."]))
    until(lambda: any(each.isVisible() for each in view.findChildren(TableView)))
    texts = [label.text() for label in view.findChildren(QLabel) if label.isVisible()]
    assert texts == ["Doubt.", "Results"]


def test_stopped_work_can_be_started_again(shown):
    cover, restarts = shown(Cover(QLabel("old"))), []
    cover.wait(lambda: False, lambda: restarts.append(True))
    until(cover.button.isVisible)
    assert not cover.content.isVisible()
    press(cover, "Start it again")
    assert restarts == [True]


def test_long_tick_labels_do_not_touch(shown):
    """A logger's seconds since New Year."""
    view = shown(PlotView())
    view.show_plot(Plot("Day", "Time (s)", "y", [Trace("a", 18871321 + 400 * X, X)]))
    view.grab()
    axis = next(a for a in view.box.scene().items() if getattr(a, "orientation", "") == "bottom")
    canvas = QImage(9, 9, QImage.Format.Format_RGB32)
    with QPainter(canvas) as painter:
        boxes = [box for box, _, _ in axis.generateDrawSpecs(painter)[2]]
    assert len(boxes) >= 3
    assert all(left.right() < right.left() for left, right in pairwise(boxes))
