"""A form made from what a model declares."""

from collections.abc import Collection, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QEvent, QObject, Signal
from PySide6.QtWidgets import QHBoxLayout, QWidget

from thermovision.core.findings import label
from thermovision.gui.widgets.fields import (
    CheckField,
    ChoiceField,
    FileField,
    NumberField,
    ToleranceField,
)
from thermovision.gui.widgets.parts import SETTING, Fold, discard, fill, order_tabs
from thermovision.gui.widgets.theme import GAP, literal, styled, text_label
from thermovision.modelling.contract import Parameter
from thermovision.modelling.values import in_words, is_number
from thermovision.pipeline.model_context import Entries, in_a_sentence

_LABEL_WIDTH, _TOLERANCE_WIDTH, _FIT_WIDTH = 148, 58, 22
_TABLES = ("values", "tolerances", "free")  # where a row's three fields are kept in the study
_CHOICES = {"auto": "Automatic"}


class ParameterRow(QWidget):
    def __init__(self, parameter: Parameter, fitting: bool, can_vary: bool) -> None:
        super().__init__()
        self.parameter, name = parameter, parameter.quantity.label
        self.name = text_label(name, wrap=True)
        self.name.setFixedWidth(_LABEL_WIDTH)
        self.value = _field(parameter)
        self.tolerance = ToleranceField(
            parameter.unit, f"Tolerance of {in_a_sentence(name)}", parameter.quantity.display_unit
        )
        self.tolerance.setToolTip(
            "How far off the value may be: in the same unit, or such as 2 %. A faint number is the "
            "typical tolerance, which is assumed until you type one."
        )
        self.tolerance.setFixedWidth(_TOLERANCE_WIDTH)
        self.fit = CheckField()
        self.fit.setAccessibleName(f"Fit {in_a_sentence(name)}")
        self.fit.setToolTip("Find it by fitting. A value, if given, is where the fit starts.")
        self.fit.setFixedWidth(_FIT_WIDTH)
        for table, field in zip(_TABLES, (self.value, self.tolerance, self.fit), strict=True):
            field.setProperty(SETTING, f"{table}.{parameter.name}")
        self._can_vary = can_vary
        layout = QHBoxLayout(self)
        layout.setSpacing(GAP // 2)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.name)
        layout.addWidget(self.value, 1)
        for widget in (self.tolerance, self.fit):
            layout.addWidget(widget)
            widget.setVisible(fitting and is_number(parameter))
        self.setToolTip(literal(parameter.help))

    def show_entries(self, entries: Entries) -> None:
        parameter, name, entry = self.parameter, self.parameter.name, self.value
        given, free, lacking = (
            entries.values.get(name),
            name in entries.free,
            entries.lacks(parameter),
        )
        supplied, source = entries.supplied.get(name, (None, ""))
        self.name.setText(parameter.quantity.label + (f" ({source})" if source else ""))
        if self.name.property("role") != (role := "warning" if lacking else ""):
            styled(self.name, role)
        entry.setEnabled(not source)
        entry.setAccessibleDescription(f"{'Needed. ' * lacking}{parameter.help} {parameter.unit}")
        if isinstance(entry, ChoiceField):
            chosen = next((x for x in (supplied, given, parameter.default) if x is not None), None)
            entry.set_value(f"{chosen:g}" if isinstance(chosen, int | float) else chosen)
            return
        entry.set_value(None if source else given)
        entry.set_needed(lacking)
        if isinstance(entry, NumberField):
            faint = supplied if source else entries.fitted.get(name) if free else parameter.default
            if not (source or free) and _zero_means_unset(parameter):
                entry.suggest(None, "needed" if lacking else "optional")
            else:
                entry.suggest(faint, "needed" if lacking else "fitted" if free else "")
            value = faint if source or given is None else given
            self.tolerance.suggest(None if free else entries.assumed(parameter, value), digits=2)
        self.tolerance.set_value(None if free else entries.tolerances.get(name))
        self.tolerance.setEnabled(not free)
        self.fit.set_value(free)
        self.fit.setEnabled(self._can_vary)


def _zero_means_unset(parameter: Parameter) -> bool:
    """As with a density of 0, which no specimen has."""
    plausible = parameter.quantity.plausible
    return parameter.default == 0 and plausible is not None and plausible[0] > 0


class ParameterForm(QWidget):
    """With `fitting`, each number also has a tolerance and can be left to the fit.

    A group's rows are made when it is first opened, as some models have dozens.
    """

    value_edited = Signal(str, object)
    tolerance_edited = Signal(str, object)
    freed = Signal(str, bool)
    attended = Signal(object)  # the Parameter that has the keyboard, or the pointer

    def __init__(self, *, fitting: bool) -> None:
        super().__init__()
        self.rows: dict[str, ParameterRow] = {}
        self.folds: dict[str, Fold] = {}
        self._fitting = fitting
        self._parameters: list[Parameter] = []
        self._fixed: Collection[str] = ()
        self._entries = Entries({})
        self._layout = fill(self)
        self._layout.setSpacing(GAP // 2)

    @property
    def request(self) -> str:
        """Asks for the numbers that are lacking, by their labels; empty if there are none."""
        lacking = [each for each in self._parameters if self._entries.lacks(each) and not each.file]
        names = [in_a_sentence(each.quantity.label) for each in lacking]
        return f"Type the {in_words(names)}." if names else ""

    def show_entries(
        self, parameters: Sequence[Parameter], entries: Entries, fixed: Collection[str] = ()
    ) -> None:
        """`fixed` are those that no fit can vary."""
        self._entries, self._fixed = entries, fixed
        if list(parameters) != self._parameters:
            self._parameters = list(parameters)
            self._build()
        for each in self.rows.values():
            each.show_entries(entries)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.FocusIn, QEvent.Type.Enter):
            holder = watched if isinstance(watched, ParameterRow) else watched.parent()
            if isinstance(holder, ParameterRow):
                self.attended.emit(holder.parameter)
        return False

    def _build(self) -> None:
        for fold in self.folds.values():
            discard(fold)
        self.rows, self.folds = {}, {}
        groups: dict[str, list[Parameter]] = {}
        for parameter in self._parameters:
            groups.setdefault(parameter.group or "General", []).append(parameter)
        for title, members in groups.items():
            fold = self.folds[title] = Fold(title)
            fold.keys = {f"{table}.{each.name}" for table in _TABLES for each in members}
            self._layout.addWidget(fold)
            fold.opened.connect(partial(self._fill, fold, members))
            in_use = {*self._entries.values, *self._entries.free}
            matters = any(p.default is None or p.name in in_use for p in members)
            fold.set_open(matters or len(self.folds) == 1)

    def _fill(self, fold: Fold, members: list[Parameter]) -> None:
        layout = fold.body.layout()
        assert layout
        layout.setSpacing(GAP // 2)
        for parameter in (each for each in members if each.name not in self.rows):
            name = parameter.name
            made = self.rows[name] = ParameterRow(parameter, self._fitting, name not in self._fixed)
            layout.addWidget(made)
            made.show_entries(self._entries)
            made.value.edited.connect(partial(self._enter, name))
            made.tolerance.edited.connect(partial(self.tolerance_edited.emit, name))
            made.fit.edited.connect(partial(self.freed.emit, name))
            for widget in (made, made.value, made.tolerance, made.fit):
                widget.installEventFilter(self)
        order_tabs(self)

    def _enter(self, name: str, value: object) -> None:
        self.value_edited.emit(name, value.as_posix() if isinstance(value, Path) else value)


def column_titles() -> QWidget:
    """To stand above a form that is for fitting."""
    titles = QWidget()
    layout = QHBoxLayout(titles)
    layout.setSpacing(GAP // 2)
    layout.setContentsMargins(_LABEL_WIDTH + GAP // 2, 0, 0, 0)
    layout.addWidget(text_label("Value", "hint"), 1)
    for text, width in (("± Tol.", _TOLERANCE_WIDTH), ("Fit", _FIT_WIDTH)):
        title = text_label(text, "hint")
        title.setFixedWidth(width)
        layout.addWidget(title)
    return titles


def _field(parameter: Parameter) -> Any:
    name = parameter.quantity.label
    if parameter.file:
        return FileField(name, "needed" if parameter.default is None else "None")
    if parameter.choices:
        return ChoiceField(
            {each: _CHOICES.get(each) or label(each) for each in parameter.choices}, name
        )
    return NumberField(
        parameter.unit, name, bounds=parameter.bounds, shown=parameter.quantity.display_unit
    )
