"""The study's specimens and runs, each run with what it still needs."""

from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction, QColor, QKeySequence
from PySide6.QtWidgets import (
    QHBoxLayout,
    QHeaderView,
    QMenu,
    QToolButton,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from thermovision.core.asides import without_flags
from thermovision.gui.state.session import Session
from thermovision.gui.widgets.icons import IconButton, icon
from thermovision.gui.widgets.theme import (
    GAP,
    MARGIN,
    literal,
    named,
    no_mnemonic,
    text_label,
    theme,
)
from thermovision.study import editing
from thermovision.study.document import Run
from thermovision.study.editing import Place


class StudyTree(QWidget):
    def __init__(self, session: Session, adders: list[QAction]) -> None:
        super().__init__()
        self._session = session
        self._items: dict[Place, QTreeWidgetItem] = {}
        self.tree = tree = named(QTreeWidget(columnCount=2), "Specimens and runs")
        tree.setHeaderHidden(True)
        tree.setAllColumnsShowFocus(True)
        tree.setIndentation(MARGIN)
        tree.setProperty("role", "sidebar")
        tree.header().setStretchLastSection(False)
        tree.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        tree.header().setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        tree.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        tree.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self._remove = QAction(
            "&Remove", tree, shortcut=QKeySequence(QKeySequence.StandardKey.Delete)
        )
        self._remove.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        tree.addAction(self._remove)

        add, remove = IconButton("add", "Add runs"), IconButton("remove", "Remove from the study")
        menu = QMenu(add)
        menu.addActions(adders)
        menu.addSeparator()
        menu.addAction("Empty &run", self._add_run)
        menu.addAction("Empty &specimen", self._add_specimen)
        add.setMenu(menu)
        add.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        head = QHBoxLayout()
        head.setContentsMargins(MARGIN, GAP, GAP, GAP)
        head.addWidget(text_label("Specimens and runs", "heading"), 1)
        head.addWidget(add)
        head.addWidget(remove)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addLayout(head)
        column.addWidget(tree)

        remove.clicked.connect(self._remove.trigger)
        self._remove.triggered.connect(self._remove_current)
        tree.currentItemChanged.connect(self._pick)
        tree.customContextMenuRequested.connect(self._show_menu)
        for signal in (
            session.changed,
            session.run_changed,
            session.checklist.changed,
            theme.changed,
        ):
            signal.connect(self._refresh)
        self._refresh()

    @property
    def _current(self) -> Place:
        current = self.tree.currentItem()
        return next((place for place, item in self._items.items() if item is current), ())

    def _refresh(self) -> None:
        session, current = self._session, self._current
        places: list[Place] = []
        for index, specimen in enumerate(session.study.specimen):
            places += [(index,), *((index, run) for run in range(len(specimen.run)))]
        self.tree.blockSignals(True)
        if places != list(self._items):
            self._rebuild(places)
            current = ()
        for place, item in self._items.items():
            (self._describe_run if len(place) == 2 else self._describe_specimen)(place, item)
        if session.place and not (len(current) == 1 and self._stands_for_view(current[0])):
            self.tree.setCurrentItem(self._items[session.place])
        self.tree.blockSignals(False)

    def _stands_for_view(self, specimen: int) -> bool:
        return specimen == self._session.place[0] or not self._session.study.specimen[specimen].run

    def _rebuild(self, places: list[Place]) -> None:
        self._items = {}
        self.tree.clear()
        bold = self.font()
        bold.setBold(True)
        for place in places:
            item = self._items[place] = QTreeWidgetItem(self._items.get(place[:-1]) or self.tree)
            if len(place) == 1:
                item.setFirstColumnSpanned(True)
                item.setFont(0, bold)
        self.tree.expandAll()

    def _describe_specimen(self, place: Place, item: QTreeWidgetItem) -> None:
        study = self._session.study
        name = study.specimen[place[0]].name
        item.setText(0, f"{name} (reference)" if name == study.reference_name else name)
        item.setToolTip(0, literal(item.text(0)))

    def _describe_run(self, place: Place, item: QTreeWidgetItem) -> None:
        session, colours = self._session, theme.colours
        specimen, needs = session.study.specimen[place[0]], self._session.checklist.needs.get(place)
        errors = session.run.errors if session.run and session.run.setup.place == place else []
        advice = [need.advice for need in needs or ()] or [str(error) for error in errors]
        if specimen.run[place[1]].exclude:
            mark, colour, status = "excluded", colours.muted, "Excluded"
        elif advice:
            status = f"Needs {needs[0].name}" if needs else "Has an error"
            mark, colour = "needs", colours.warning
        elif needs is None:
            mark, colour, status = "more", colours.muted, ""
        else:
            mark, colour, status = "ready", colours.curve(2), "Ready"
        item.setText(0, specimen.run_name(place[1]))
        item.setIcon(0, icon(mark, colour))
        item.setText(1, status)
        item.setTextAlignment(1, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        item.setForeground(1, QColor(colours.warning if mark == "needs" else colours.muted))
        for column in (0, 1):
            item.setToolTip(column, literal(without_flags("\n".join(advice))))

    def _pick(self) -> None:
        place = self._current
        if len(place) == 2:
            self._session.select(place)
        elif place and not self._stands_for_view(place[0]):
            self._session.select((place[0], 0))

    def _show_menu(self, point: QPoint) -> None:
        place, study = self._current, self._session.study
        if not place:
            return
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("Add an empty r&un", self._add_run)
        if len(place) == 2:
            excluded = editing.part(study, place).exclude
            menu.addAction("&Include" if excluded else "&Exclude", partial(self._exclude, place))
            targets = menu.addMenu("&Move to")
            for index, specimen in enumerate(study.specimen):
                action = targets.addAction(no_mnemonic(specimen.name))
                action.triggered.connect(partial(self._move, place, index))
                action.setEnabled(index != place[0])
        menu.addAction(self._remove)
        menu.popup(self.tree.viewport().mapToGlobal(point))

    def _add_run(self) -> None:
        if not (place := self._current):
            self._add_specimen()
            return
        view = place[0], len(self._session.study.specimen[place[0]].run)
        self._session.apply("Add a run", lambda s: editing.add_run(s, place[0], Run()), view)

    def _add_specimen(self) -> None:
        view = len(self._session.study.specimen), 0
        self._session.apply("Add a specimen", lambda s: editing.add_specimen(s, runs=[Run()]), view)

    def _remove_current(self) -> None:
        if place := self._current:
            text = f"Remove {self._items[place].text(0)}"
            self._session.apply(text, lambda study: editing.remove(study, place))

    def _exclude(self, place: Place) -> None:
        exclude = not editing.part(self._session.study, place).exclude
        text = "Exclude a run" if exclude else "Include a run"
        self._session.apply(text, lambda s: editing.change_part(s, place, exclude=exclude or None))

    def _move(self, place: Place, specimen: int) -> None:
        view = specimen, len(self._session.study.specimen[specimen].run)
        self._session.apply("Move a run", lambda s: editing.move_run(s, place, specimen), view)
