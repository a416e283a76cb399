"""The menu bar, and with it every shortcut."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import TYPE_CHECKING, get_args

from PySide6.QtCore import QObject, Qt, QUrl, Signal
from PySide6.QtGui import QAction, QActionGroup, QDesktopServices, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from thermovision.core.version import __version__
from thermovision.gui.log_file import log_path
from thermovision.gui.shell.documents import Documents
from thermovision.gui.shell.exports import Exports
from thermovision.gui.shell.steps import PAGES, STEPS, shown_stops, step_titles
from thermovision.gui.state.preferences import recent_studies, remember
from thermovision.gui.state.session import Session
from thermovision.gui.state.workflows import WORKFLOWS
from thermovision.gui.widgets.dialogs import ask, choose_files, choose_folder
from thermovision.gui.widgets.theme import Mode, no_mnemonic, theme

if TYPE_CHECKING:
    from thermovision.gui.shell.manual import Manual

Key = QKeySequence.StandardKey


class Menus(QObject):
    about_to_run = Signal()
    wants_step = Signal(int)
    wants_stop = Signal()

    def __init__(self, window: QMainWindow, session: Session, documents: Documents) -> None:
        super().__init__(window)
        self._window, self._session, self._documents = window, session, documents
        self._conditions: dict[QAction, Callable[[], object]] = {}
        self._exports = Exports(session, window)
        bar = window.menuBar()
        self._fill_file(bar.addMenu("&File"))
        self._fill_edit(bar.addMenu("&Edit"))
        self._fill_view(bar.addMenu("&View"))
        self._fill_help(bar.addMenu("&Help"))
        self._session.changed.connect(self._enable)
        self._session.workflow_changed.connect(self._enable)
        self._session.frame_cache.opened.connect(self._enable)
        self._enable()

    def _fill_file(self, menu: QMenu) -> None:
        documents, add = self._documents, partial(self._add, menu)
        is_open = self._is_open
        add("&New study", documents.new, Key.New)
        add("&Open a study…", documents.choose_study, Key.Open)
        self._recent = menu.addMenu("Open &recent")
        menu.aboutToShow.connect(self._list_recent)
        examples = menu.addMenu("Open an e&xample")
        for workflow in WORKFLOWS:
            self._add(examples, f"&{workflow.title}", partial(documents.open_example, workflow))
        menu.addSeparator()
        self.add_folder = add("Add a &folder…", self._choose_folder, "Ctrl+Shift+O")
        self.add_files = add("Add f&iles…", self._choose_files, "Ctrl+I")
        add("&Locate moved data…", self._locate, when=is_open)
        menu.addSeparator()
        add("&Save", documents.save, Key.Save, is_open)
        add("Save &as…", documents.save_as, "Ctrl+Shift+S", is_open)
        self.export = add("&Export the report…", self._exports.report, "Ctrl+E", is_open)
        add("Export a fi&gure or video…", self._exports.figure, "Ctrl+Shift+E", self._has_frames)
        more = partial(self._add, menu.addMenu("Export o&ther"))
        more("All &figures and series…", self._exports.figures, when=is_open)
        for text, export in (
            ("This run's &measurements…", self._exports.measurements),
            ("&This frame's temperatures…", self._exports.frame),
            ("&All frames' temperatures…", self._exports.frames),
        ):
            more(text, export, when=self._has_frames)
        menu.addSeparator()
        add("&Close the study", documents.close, Key.Close, is_open)
        add("&Quit", self._window.close, "Ctrl+Q").setMenuRole(QAction.MenuRole.QuitRole)

    def _fill_edit(self, menu: QMenu) -> None:
        history = self._session.history
        undo, redo = (
            history.createUndoAction(self, "&Undo"),
            history.createRedoAction(self, "&Redo"),
        )
        undo.setShortcuts(Key.Undo)
        usual = [QKeySequence("Ctrl+Shift+Z"), QKeySequence("Ctrl+Y")]
        redo.setShortcuts(usual)
        menu.addActions([undo, redo])
        menu.addSeparator()
        self._add(menu, "Re&load the files", self._session.reload, "F5", self._is_open)
        self._add(menu, "&Cancel the work in progress", self.wants_stop.emit, "Ctrl+.")

    def _fill_view(self, menu: QMenu) -> None:
        add = partial(self._add, menu, when=self._is_open)
        self._steps = [add("", partial(self._go, n), f"Ctrl+{n + 1}") for n in range(len(STEPS))]
        menu.addSeparator()
        add("&Previous run", partial(self._next_run, -1), "Ctrl+PgUp")
        add("&Next run", partial(self._next_run, 1), "Ctrl+PgDown")
        add("Previous &frame", partial(self._next_frame, -1), "Alt+Left")
        add("Next fr&ame", partial(self._next_frame, 1), "Alt+Right")
        menu.addSeparator()
        themes, group = menu.addMenu("&Theme"), QActionGroup(self)
        for mode in get_args(Mode):
            action = self._add(themes, f"&{mode.title()}", partial(self._set_theme, mode))
            action.setCheckable(True)
            action.setChecked(mode == theme.mode)
            group.addAction(action)

    def _fill_help(self, menu: QMenu) -> None:
        window = self._window
        about = "Thermal properties from thermographs and temperature logs."
        self._add(menu, "&Manual", self._show_manual, "F1")
        self._add(menu, "&Keyboard shortcuts", partial(self._show_manual, "window", "keys"))
        self._add(menu, "&Plugins…", self._show_plugins)
        self._add(menu, "Show the &log file", self._show_log)
        title = f"Thermovision {__version__}"
        action = self._add(menu, "&About Thermovision", lambda: ask(window, title, about, "Close"))
        action.setMenuRole(QAction.MenuRole.AboutRole)

    def _add(
        self,
        menu: QMenu,
        text: str,
        run: Callable[[], object],
        keys: Key | str = "",
        when: Callable[[], object] | None = None,
    ) -> QAction:
        action = menu.addAction(text)
        action.setShortcut(QKeySequence(keys))
        action.triggered.connect(lambda: self._run(run))
        if when:
            self._conditions[action] = when
        return action

    def _run(self, command: Callable[[], object]) -> None:
        self.about_to_run.emit()
        command()

    def _is_open(self) -> bool:
        return self._session.is_open

    def _has_frames(self) -> bool:
        return self._session.frame_cache.sequence is not None

    def _enable(self) -> None:
        for action, condition in self._conditions.items():
            action.setEnabled(bool(condition()))
        titles = list(step_titles(shown_stops(self._session)).values())
        for number, action in enumerate(self._steps):
            action.setVisible(number < len(titles))
            action.setText(f"&{number + 1} {titles[number]}" if number < len(titles) else "")

    def _list_recent(self) -> None:
        self._recent.clear()
        for path in recent_studies():
            opening = partial(self._documents.open_study, path)
            self._add(self._recent, no_mnemonic(str(path)), opening)
        self._recent.setEnabled(not self._recent.isEmpty())

    def _choose_folder(self) -> None:
        if folder := choose_folder(self._window, "Add a folder of thermographs and logs"):
            self._documents.add_paths([folder])

    def _choose_files(self) -> None:
        self._documents.add_paths(choose_files(self._window, "Add thermographs or logs"))

    def _locate(self) -> None:
        if not self._documents.find_moved_data():
            self._session.message.emit("All of the study's files were found.")

    def _go(self, number: int) -> None:
        self.wants_step.emit(list(step_titles(shown_stops(self._session)))[number])

    def _next_run(self, step: int) -> None:
        if places := [setup.place for setup in self._session.study.setups()]:
            index = places.index(self._session.place) + step  # type: ignore[arg-type]
            self._session.select(places[index % len(places)])

    def _next_frame(self, step: int) -> None:
        self._session.frame_cache.seek(self._session.frame_cache.index + step)

    def _set_theme(self, mode: Mode) -> None:
        remember("theme", mode)
        theme.apply(mode)

    @cached_property
    def manual(self) -> "Manual":
        from thermovision.gui.shell.manual import Manual

        return Manual(self._window)

    def _show_manual(self, page: str = "", anchor: str = "") -> None:
        """Without a `page`, the one about what is in view."""
        in_view = PAGES.get(self._session.page) if self._session.is_open else None
        self.manual.show()
        self.manual.show_page(page or (in_view.manual if in_view else "first-study"), anchor)
        self.manual.raise_()
        self.manual.activateWindow()

    def _show_log(self) -> None:
        if not (log_path().is_file() and QDesktopServices.openUrl(QUrl.fromLocalFile(log_path()))):
            ask(
                self._window,
                "Errors are logged in this file, if any occur.",
                str(log_path()),
                "Close",
            )

    def _show_plugins(self) -> None:
        from thermovision.gui.shell.plugins import PluginsDialog

        dialog = PluginsDialog(self._session, self._window)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.open()
