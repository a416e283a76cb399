"""Any runs and sensors on one chart. The study keeps its charts, and the report draws them."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from thermovision.gui.state.session import Session
from thermovision.gui.steps.page import Work, heading, hint
from thermovision.gui.steps.report.pages import ResultsPage
from thermovision.gui.widgets.fields import ChoiceField
from thermovision.gui.widgets.forms import Form
from thermovision.gui.widgets.parts import button, column, fill, order_tabs, row
from thermovision.gui.widgets.plots import PlotView
from thermovision.gui.widgets.typed import TextField
from thermovision.pipeline.problems import SENSORS
from thermovision.report.runs_chart import (
    ORDINATES,
    chosen_runs,
    runs_chart,
    sensor_series,
    study_charts,
)
from thermovision.report.wording import SENSOR_NAMES
from thermovision.study.document import Study
from thermovision.study.report import Chart

if TYPE_CHECKING:
    from thermovision.pipeline.results import Results

_SIDE = 320  # pixels


class _Ticks(QListWidget):
    """A list with a tick box for each key. The last tick cannot be taken away."""

    edited = Signal(object)  # the keys that are ticked

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._keys: list[str] = []
        self.itemChanged.connect(self._commit)

    def show_ticks(self, texts: Mapping[str, str], ticked: Collection[str]) -> None:
        self.blockSignals(True)
        if list(texts) != self._keys:
            self._keys = list(texts)
            self.clear()
            self.addItems(list(texts.values()))
        for place, key in enumerate(self._keys):
            state = Qt.CheckState.Checked if key in ticked else Qt.CheckState.Unchecked
            self.item(place).setText(texts[key])
            self.item(place).setCheckState(state)
        self.blockSignals(False)

    def _commit(self, item: QListWidgetItem) -> None:
        states = (self.item(place).checkState() for place in range(self.count()))
        pairs = zip(self._keys, states, strict=True)
        if ticked := tuple(key for key, state in pairs if state == Qt.CheckState.Checked):
            self.edited.emit(ticked)
        else:
            item.setCheckState(Qt.CheckState.Checked)


class ChartsPage(ResultsPage):
    def __init__(self, session: Session) -> None:
        self._results: Results | None = None
        self._number = 0
        self.plot, self._notes, self.form = PlotView(), hint(), Form()
        self.chosen = self.form.put("number", ChoiceField(), "Chart shown")
        self.form.put("title", TextField(placeholder="Automatic"), "Title")
        self.form.put("show", ChoiceField(ORDINATES), "Vertical axis")
        self.runs, self.sensors = _Ticks("Runs"), _Ticks("Sensors")
        self.sensors.setMaximumHeight(96)
        self._remove = button("Remove chart", self._remove_chart)
        side = QWidget()
        side.setFixedWidth(_SIDE)
        buttons = row(button("Add chart", self._add_chart), self._remove, None)
        fill(side, self.form, buttons, heading("Sensors"), self.sensors, heading("Runs"), self.runs)
        order_tabs(side)
        drawn = column(self.plot, self._notes)
        drawn.layout().setStretch(0, 1)  # type: ignore[union-attr]
        super().__init__(session, row(side, drawn))
        self.form.edited.connect(self._edit)
        self.runs.edited.connect(partial(self._edit, "runs"))
        self.sensors.edited.connect(partial(self._edit, "sensors"))

    def _current_results(self) -> "Results | None":
        """The last results still serve while only the charts change."""
        last, study = self._results, self.session.study
        if (
            last
            and last.study.report != study.report
            and _but_report(last.study) == _but_report(study)
        ):
            self._results = last = replace(last, study=study)
        return self.session.results or (last if last and last.study is study else None)

    def _work(self, results: "Results") -> Work:
        return lambda _: results

    def _show(self, results: "Results") -> None:
        self._results, charts = results, study_charts(results)
        self._number = min(self._number, len(charts) - 1)
        chart = charts[self._number]
        self.chosen.set_choices(
            {n: each.title or f"Chart {n + 1}" for n, each in enumerate(charts)}
        )
        self.form.show_values(
            {"number": self._number, "title": chart.title or None, "show": chart.show}
        )
        self._remove.setEnabled(bool(results.study.report.chart))
        sensors = dict.fromkeys(name for run in results.runs for name in sensor_series(run))
        texts = {n: SENSOR_NAMES[n].capitalize() if n in SENSOR_NAMES else n for n in sensors}
        regions = {r.camera.main_region(r.setup.camera) for r in results.runs if r.camera}
        if "camera" in texts and len(regions) == 1:  # the other regions go by their names
            texts["camera"] += f" ({regions.pop()})"
        self.sensors.show_ticks(texts, chart.sensors or SENSORS)
        titles = {run.setup.title: run.setup.title for run in results.runs}
        self.runs.show_ticks(titles, [run.setup.title for run in chosen_runs(results, chart)])
        plot, notes = runs_chart(results, chart)
        self.plot.show_plot(plot if plot.traces else None)
        self._notes.setText(" ".join(notes[:3]))

    def _edit(self, key: str, value: Any) -> None:
        if not self._results:
            return
        if key == "number":
            self._number = value
            self._show(self._results)
            return
        charts = list(study_charts(self._results))
        charts[self._number] = charts[self._number].changed(**{key: value})
        self._keep("Change the chart", charts)

    def _add_chart(self) -> None:
        if self._results:
            charts = [*study_charts(self._results), Chart(show="rise")]
            self._number = len(charts) - 1
            self._keep("Add a chart", charts)

    def _remove_chart(self) -> None:
        charts = list(self.session.study.report.chart)
        self._keep("Remove the chart", charts[: self._number] + charts[self._number + 1 :])

    def _keep(self, text: str, charts: list[Chart]) -> None:
        self.session.apply(
            text, lambda study: study.changed(report=study.report.changed(chart=charts or None))
        )


def _but_report(study: Study) -> Study:
    return study.changed(report=None)
