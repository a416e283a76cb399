"""Choosing a model by its experiment, with a search and a sketch of its rig."""

import unicodedata
from collections.abc import Mapping

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QLineEdit,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from thermovision.gui.steps.fit.schematics import schematic_of
from thermovision.gui.steps.fit.sketch import Sketch
from thermovision.gui.steps.page import hint
from thermovision.gui.widgets.parts import button, card, column, fill, row
from thermovision.gui.widgets.theme import MARGIN, named, text_label
from thermovision.modelling.contract import Model
from thermovision.modelling.values import in_words
from thermovision.pipeline.model_context import in_a_sentence

_NAME = Qt.ItemDataRole.UserRole
_FIRST = ("pulse.stack", "step.stack", "step.", "pulse.")  # what most rigs need
_MOVES = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)


def model_title(model: Model) -> str:
    return model.title or model.name


class ModelPicker(QDialog):
    """When it is accepted, `chosen` is the model's name, or None for no model."""

    def __init__(self, models: Mapping[str, Model], current: str | None, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Choose a model")
        self.resize(880, 560)
        self._models, self.chosen = models, current
        self.search = named(QLineEdit(), "Search the models")
        self.search.setPlaceholderText(
            "Search by experiment or property: flash, wire, diffusivity…"
        )
        self.tree = named(QTreeWidget(), "Models")
        self.tree.setRootIsDecorated(False)
        self.tree.setItemsExpandable(False)
        self.tree.setProperty("role", "list")
        self.tree.setUniformRowHeights(True)
        self.tree.setHeaderHidden(True)
        self.tree.setIndentation(MARGIN)
        self._groups: dict[str, QTreeWidgetItem] = {}
        self._items = self._list()
        self.sketch = Sketch()
        self.sketch.setMinimumHeight(250)
        self._title, self._about = text_label(role="heading", wrap=True), text_label(wrap=True)
        self._code = hint()
        self._use = button("Use this model", self.accept, "primary")
        none = button("No model", self._choose_none)
        cancel = button("Cancel", self.reject)
        for each in (none, cancel):
            each.setAutoDefault(False)
        details = card(self._title, self._about, self.sketch, None, self._code)
        details.setFixedWidth(440)
        body = row(column(self.search, self.tree), details)
        fill(self, body, row(none, None, cancel, self._use), margin=MARGIN).setStretch(0, 1)
        self._use.setDefault(True)
        none.setVisible(current is not None)

        self.search.installEventFilter(self)
        self.search.textChanged.connect(self._filter)
        self.tree.currentItemChanged.connect(self._describe)
        self.tree.itemDoubleClicked.connect(self._use.click)
        self.tree.setCurrentItem(self._items.get(current or "") or next(iter(self._items.values())))
        self.search.setFocus()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The arrows move through the list while the keyboard stays in the search."""
        if isinstance(event, QKeyEvent) and event.key() in _MOVES:
            return QApplication.sendEvent(self.tree, event)
        return False

    def _list(self) -> dict[str, QTreeWidgetItem]:
        bold = self.font()
        bold.setBold(True)
        groups, items = self._groups, {}
        for model in sorted(self._models.values(), key=_order):
            experiment = _experiment(model)
            if experiment not in groups:
                group = groups[experiment] = QTreeWidgetItem(self.tree, [experiment])
                group.setFont(0, bold)
                group.setFlags(Qt.ItemFlag.ItemIsEnabled)
            items[model.name] = QTreeWidgetItem(groups[experiment], [model_title(model)])
            items[model.name].setData(0, _NAME, model.name)
        for group in groups.values():
            group.sortChildren(0, Qt.SortOrder.AscendingOrder)
        self.tree.expandAll()
        return items

    def _filter(self, text: str) -> None:
        words = _plain(text).split()
        ranks = {name: _match(self._models[name], words) for name in self._items}
        for name, item in self._items.items():
            item.setHidden(not ranks[name])
        found = {_experiment(self._models[name]) for name, rank in ranks.items() if rank}
        for experiment, group in self._groups.items():
            group.setHidden(experiment not in found)
        best = max(ranks, key=ranks.__getitem__)
        self.tree.setCurrentItem(self._items[best] if ranks[best] else QTreeWidgetItem())
        self._describe()

    def _describe(self) -> None:
        item = self.tree.currentItem()
        model = self._models.get(item.data(0, _NAME)) if item and not item.isHidden() else None
        self._use.setEnabled(model is not None)
        self.chosen = model.name if model else None
        self._title.setText(model_title(model) if model else item.text(0) if item else "No match")
        self._about.setText(_about(model) if model else "")
        self._code.setText(f"In a study file or a command: {model.name}" if model else "")
        self.sketch.show_schematic(
            schematic_of(model) if model else None, model.parameters if model else ()
        )

    def _choose_none(self) -> None:
        self.chosen = None
        self.accept()


def _experiment(model: Model) -> str:
    return model.experiment or "Other models"


def _order(model: Model) -> tuple[object, ...]:
    return not model.experiment, [not model.name.startswith(x) for x in _FIRST], model.name


def _finds(model: Model) -> list[str]:
    unknown = [each.quantity.label for each in model.parameters if each.name in model.unknowns]
    return [*unknown, *(each.name.replace("_", " ") for each in model.derived)]


def _about(model: Model) -> str:
    needs = [
        each.quantity.label
        for each in model.parameters
        if each.default is None and each.name not in model.unknowns
    ]
    lists = (("Finds", _finds(model)), ("Needs", needs))
    lines = [f"{verb}: {in_words(map(in_a_sentence, names))}." for verb, names in lists if names]
    return "\n\n".join([f"{model.summary}.", *lines])


def _match(model: Model, words: list[str]) -> int:
    """0 unless every word occurs; the more, the nearer to the model's name that they do."""
    name = _plain(f"{model.name} {model.title}")
    anywhere = _plain(" ".join([name, model.experiment, model.summary, *_finds(model)]))
    found = (all(word in text for word in words) for text in (name, anywhere))
    return sum(found) + (words == [model.name])


def _plain(text: str) -> str:
    """In lower case and without accents, so that "angstrom" finds Ångström."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(each for each in letters if not unicodedata.combining(each))
