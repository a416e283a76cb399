"""Each source of error in a film comparison: its size, its share, and fields to change it."""

import math
from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QLabel, QWidget

from thermovision.core.findings import label
from thermovision.core.units import QuantityType
from thermovision.gui.state.session import Session
from thermovision.gui.steps.page import Work, hint, with_entry
from thermovision.gui.steps.report.pages import ResultsPage
from thermovision.gui.widgets.fields import ChoiceField
from thermovision.gui.widgets.parts import discard, fill, order_tabs, row, scrolling
from thermovision.gui.widgets.tables import TableView
from thermovision.gui.widgets.theme import GAP, text_label
from thermovision.gui.widgets.typed import NumberField
from thermovision.modelling.registry import find_model
from thermovision.modelling.values import quantity_type
from thermovision.pipeline.assessment import Assumption
from thermovision.report.assumptions import EXPLANATION, SOURCES, steps_table
from thermovision.study.document import Study

if TYPE_CHECKING:
    from thermovision.pipeline.results import Results

_HEADINGS = ("Source of error", "Share", "Size in use", "Size from", "Your value", "Your ±")
_ASSUME = {"typical": "Typical of a real rig", "exact": "Exact (ideal rig)"}
_FIELD_WIDTH = 130


class _ToleranceField(NumberField):
    """A half-width in the quantity's unit, or a percentage of each specimen's own value."""

    def _read(self, text: str) -> Any:
        if text.endswith("%") and self._quantity.unit:
            return f"{abs(100 * QuantityType('').read(text)):g} %"
        return super()._read(text)


class AssumptionsPage(ResultsPage):
    def __init__(self, session: Session) -> None:
        self.assume = ChoiceField(_ASSUME, "Values that the study does not state")
        self.assume.setMinimumContentsLength(22)
        self.fields: dict[str, NumberField] = {}  # by the study's key
        self.steps, self._steps_title = TableView(fitted=True), text_label(role="heading")
        self._rows: dict[str, list[QLabel]] = {}
        self._table, sheet = QWidget(), QWidget()
        self._grid = QGridLayout(self._table)
        self._grid.setContentsMargins(0, 0, GAP, 0)
        self._grid.setHorizontalSpacing(2 * GAP)
        self._grid.setVerticalSpacing(GAP // 2)
        self._note = hint()
        fill(sheet, self._steps_title, self.steps, self._note, self._table, None)
        choice = row(text_label(self.assume.accessibleName()), self.assume, None)
        super().__init__(session, scrolling(sheet, "Assumptions"), above=choice)
        self.assume.edited.connect(partial(self._edit, "model.assume"))

    def refresh(self) -> None:
        self.assume.set_value(self.session.study.model.assume)
        self._show_values()
        super().refresh()

    def _work(self, results: "Results") -> Work:
        return lambda _: results

    def _show(self, results: "Results") -> None:
        assessment = results.assessment
        has_steps = bool(assessment and assessment.steps)
        for widget in (self._steps_title, self.steps):
            widget.setVisible(has_steps)
        if assessment and has_steps:
            self._steps_title.setText(steps_table(assessment).title)
            self.steps.show_table(steps_table(assessment))
        found = [*assessment.assumptions, *_unlisted(results)] if assessment else []
        self._note.setText(
            f"{EXPLANATION} Type what you know: a half-width, or a percentage. It holds for every "
            "specimen that has none of its own."
            if assessment
            else "Assumptions are listed here once a film's resistance has been found."
        )
        # Rows keep their places while they are edited.
        if {each.name for each in found} != set(self._rows):
            self._build(found, results)
        for each in found:
            texts = f"{100 * each.share:.1f} %", each.size, SOURCES[each.source]
            for cell, text in zip(self._rows[each.name], texts, strict=True):
                cell.setText(text)
        self._show_values()

    def _build(self, assumptions: list[Assumption], results: "Results") -> None:
        while item := self._grid.takeAt(0):
            discard(item.widget())  # type: ignore[arg-type]
        self._rows, self.fields = {}, {}
        for place, text in enumerate(_HEADINGS if assumptions else ()):
            self._grid.addWidget(text_label(text, "hint"), 0, place)
        for line, each in enumerate(assumptions, start=1):
            self._rows[each.name] = cells = [text_label(wrap=place == 1) for place in range(3)]
            cells[0].setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            for place, cell in enumerate([text_label(each.label), *cells]):
                self._grid.addWidget(cell, line, place)
            kind = _quantity_type(results, each.setting.rpartition(".")[2])
            for place, key, make, name in (
                (4, each.value_setting, NumberField, each.label),
                (5, each.setting, _ToleranceField, f"{each.label} tolerance"),
            ):
                if key.startswith(("model.values.", "model.tolerances.")):
                    field = make(kind.unit, name, bounds=(0, math.inf), shown=kind.display_unit)
                    field.setFixedWidth(_FIELD_WIDTH)
                    field.edited.connect(partial(self._edit, key))
                    self.fields[key] = field
                    self._grid.addWidget(field, line, place)
        self._grid.setColumnStretch(2, 1)
        order_tabs(self._table)

    def _show_values(self) -> None:
        for key, field in self.fields.items():
            _, table, name = key.split(".", 2)
            field.set_value(getattr(self.session.study.model, table).get(name))

    def _edit(self, key: str, value: object) -> None:
        _, table, *entry = key.split(".", 2)

        def change(study: Study) -> Study:
            new = with_entry(getattr(study.model, table), entry[0], value) if entry else value
            return study.changed(model=study.model.changed(**{table: new}))

        self.session.apply("Change an assumption", change)


def _quantity_type(results: "Results", name: str) -> QuantityType:
    models = dict.fromkeys(fit.model for run in results.runs for fit in run.film_fits.values())
    kinds = (quantity_type(find_model(model), name) for model in models)
    return next(filter(None, kinds), QuantityType(label(name), "", "%"))


def _unlisted(results: "Results") -> list[Assumption]:
    """The study's tolerances that add nothing, such as those of 0, so that they can be undone."""
    listed = {each.setting for each in results.assessment.assumptions} if results.assessment else ()
    return [
        Assumption(name, _quantity_type(results, name).label, "stated", "–", (), 0.0, key)
        for name in results.study.model.tolerances
        if (key := f"model.tolerances.{name}") not in listed
    ]
