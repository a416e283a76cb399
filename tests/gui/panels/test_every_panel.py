import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QComboBox,
    QHeaderView,
    QLineEdit,
    QSlider,
    QWidget,
)

from thermovision.core.plugins import Plugins
from thermovision.gui.shell import plugins
from thermovision.gui.steps.calibrate.panel import CalibrationPanel
from thermovision.gui.steps.compare.agreement import AgreementPanel
from thermovision.gui.steps.compare.log import LogPanel
from thermovision.gui.steps.fit.analyses import AnalysesPanel
from thermovision.gui.steps.fit.panel import ModelPanel
from thermovision.gui.steps.measure.fractals import FractalPanel
from thermovision.gui.steps.measure.lit_panel import LitPanel
from thermovision.gui.steps.measure.maps import MapsPanel
from thermovision.gui.steps.page import Task
from thermovision.gui.widgets.cover import Cover
from thermovision.gui.widgets.parts import Fold
from thermovision.study.document import Study

PANELS = (
    CalibrationPanel,
    LogPanel,
    FractalPanel,
    AgreementPanel,
    ModelPanel,
    AnalysesPanel,
    LitPanel,
    MapsPanel,
)
CONTROLS = QAbstractButton | QAbstractItemView | QComboBox | QLineEdit | QSlider


@pytest.mark.parametrize("kind", PANELS)
def test_it_fits_a_small_screen_names_its_controls_and_says_what_next_when_empty(
    bench, study, kind
):
    panel = bench.show(kind, study)
    for fold in panel.findChildren(Fold):
        fold.set_open(True)
    bench.settle()
    assert (panel.width(), panel.height()) == (1110, 580)
    for control in panel.findChildren(QWidget):
        if (
            isinstance(control, CONTROLS)
            and not isinstance(control, QHeaderView)
            and control.isVisible()
        ):
            assert control.accessibleName(), control
            shows_only = isinstance(control, QLineEdit) and control.isReadOnly()
            assert shows_only or control.focusPolicy() & Qt.FocusPolicy.TabFocus, control

    bench.session.open(Study())
    bench.settle()
    assert any(c.message.isVisible() and c.message.text() for c in panel.findChildren(Cover))


def test_a_hidden_panel_starts_no_work_and_catches_up(bench, unfitted):
    panel = bench.show(LogPanel, unfitted)
    panel.hide()
    bench.session.edit("Warm the junction", "contact", cold_junction=33.0)
    assert not [job for job in bench.session.jobs.active if isinstance(job.key, Task)]
    panel.show()
    bench.settle()
    assert panel.view.blocks[0].traces[0].y[0] == pytest.approx(33, abs=0.05)


def test_a_broken_plugin_is_listed_with_its_error(bench, monkeypatch):
    monkeypatch.setattr(plugins, "models", lambda: Plugins({}, {"mine.py": "SyntaxError: <b>"}))
    dialog = bench.show(plugins.PluginsDialog, Study())
    assert dialog.page.view.blocks[0].items == ["mine.py failed to load. SyntaxError: <b>"]
