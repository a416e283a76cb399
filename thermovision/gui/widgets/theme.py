"""Light and dark, and the few kinds of text that every view is made of.

A widget takes a look from its `role` property: see `_STYLE`. Whatever paints for itself reads
`theme.colours` and listens to `theme.changed`.
"""

import html
from dataclasses import asdict, dataclass
from string import Template
from typing import Literal, TypeVar

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication, QLabel, QWidget

GAP, MARGIN = 8, 14  # pixels between neighbours, and around a view
Mode = Literal["system", "light", "dark"]
Widget = TypeVar("Widget", bound=QWidget)


@dataclass(frozen=True)
class Colours:
    window: str
    base: str  # behind tables, fields and plots
    text: str
    muted: str
    line: str
    edge: str  # of a field
    accent: str
    on_accent: str
    tint: str  # the accent, faint enough to read text on
    warning: str
    warning_tint: str
    error: str
    curves: tuple[str, ...]  # Okabe and Ito's, as in the report; lighter on a dark ground

    def curve(self, number: int) -> str:
        return self.curves[number % len(self.curves)]


LIGHT = Colours(
    "#f3f4f6", "#ffffff", "#1c2026", "#5d6672", "#d3d7dd", "#aeb4bd", "#0067a3", "#ffffff",
    "#dcebf6", "#8a5200", "#fdf2dc", "#b3261e",
    ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#555555", "#B8A800"),
)  # fmt: skip
DARK = Colours(
    "#23262b", "#191b1f", "#e6e8eb", "#9fa7b2", "#3d424a", "#565d67", "#62b8ec", "#0d1b25",
    "#243c4e", "#f0b84f", "#3b321f", "#ff8f85",
    ("#56B4E9", "#FF8A3D", "#2FCB9F", "#E39BC4", "#F2B940", "#B4DFF7", "#B5B5B5", "#F0E442"),
)  # fmt: skip

_STYLE = Template("""
QLabel[role="title"] { font-size: ${title}pt; font-weight: 600; }
QLabel[role="subtitle"] { font-size: ${subtitle}pt; font-weight: 600; }
QLabel[role="heading"] { font-weight: 600; }
QLabel[role="hint"] { color: $muted; }
QLabel[role="warning"] { color: $warning; }
QLabel[role="error"] { color: $error; }
QFrame[role="card"] { background: $base; border: 1px solid $line; border-radius: 6px; }
QFrame[role="popup"] { background: $base; border: 1px solid $muted; }
QFrame[role="notice"] { background: $warning_tint; border-radius: 6px; }
QFrame[role="guide"] { background: $window; border-top: 1px solid $line; }
QFrame[role="lacking"] { background: $warning_tint; border-top: 1px solid $line; }
QTreeView[role="list"]::item { padding: 2px; }
QSplitter[role="divided"]::handle { background: $line; }
QTreeView[role="sidebar"] { border: none; background: $window; selection-background-color: $tint; }
QTreeView[role="sidebar"]::item { padding: 3px 4px 3px 0; }
QTreeView[role="sidebar"]::item:selected { background: $tint; color: $text; }
QPushButton { padding: 5px 14px; border: 1px solid $line; border-radius: 5px; background: $base; }
QPushButton:hover, QPushButton:checked { background: $tint; }
QPushButton:focus { border: 2px solid $accent; padding: 4px 13px; }
QPushButton[role="menu"] { padding: 3px 18px 3px 8px; }
QPushButton[role="menu"]:focus { padding: 2px 17px 2px 7px; }
QPushButton::menu-indicator { subcontrol-position: right center; right: 6px; }
QPushButton:disabled { color: $muted; background: $window; }
QPushButton[role="primary"]:enabled {
    background: $accent; color: $on_accent; border-color: $accent; font-weight: 600; }
QPushButton[role="primary"]:focus { border-color: $text; }
QPushButton[role="link"] {
    border-color: transparent; background: none; color: $accent; text-align: left; }
QPushButton[role="link"]:focus { border-color: $accent; }
QPushButton[role="link"]:hover, QPushButton[role="link"]:focus { background: $tint; }
QLineEdit { border: 1px solid $edge; border-radius: 3px; padding: 2px 1px; background: $base; }
QLineEdit:focus { border: 2px solid $accent; padding: 1px 0; }
QLineEdit:disabled { border-color: $line; background: $window; }
QToolButton { padding: 4px 6px; border: 1px solid transparent; border-radius: 5px; }
QToolButton:hover, QToolButton:checked { background: $tint; }
QToolButton:focus { border: 2px solid $accent; padding: 3px 5px; }
QToolButton::menu-indicator { image: none; }
QToolBar { border: none; spacing: 2px; }
QTabWidget::pane { border: none; border-top: 1px solid $line; }
QTabBar::tab { padding: 6px 12px; color: $muted; border-bottom: 2px solid transparent; }
QTabBar::tab:hover { color: $text; }
QTabBar::tab:selected { color: $text; border-color: $accent; }
QTabBar::tab:focus { background: $tint; }
QTabBar[role="steps"]::tab {
    padding: 6px 12px; margin-right: 2px; border: 1px solid transparent; border-radius: 5px;
    font-weight: 600; }
QTabBar[role="steps"]::tab:selected { background: $accent; color: $on_accent; }
QTabBar[role="steps"]::tab:focus { border-color: $text; }
QDialogButtonBox { dialogbuttonbox-buttons-have-icons: 0; }
QMessageBox QLabel#qt_msgbox_label { font-weight: 600; }
QTableView::indicator:unchecked, QListView::indicator:unchecked {
    border: 1px solid $muted; background: $base; }
QTableView[role="results"] QHeaderView::section {
    padding: 3px 14px 3px 3px; border: none; border-bottom: 1px solid $line; background: $window; }
QStatusBar::item { border: none; }
QProgressBar { border: none; border-radius: 3px; background: $line; max-height: 6px; }
QProgressBar::chunk { border-radius: 3px; background: $accent; }
QToolTip { color: $text; background: $base; border: 1px solid $line; padding: 4px; }
""")


class _Theme(QObject):
    changed = Signal()

    colours = LIGHT
    mode: Mode = "system"

    def apply(self, mode: Mode) -> None:
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        system_is_dark = application.styleHints().colorScheme() == Qt.ColorScheme.Dark
        self.mode = mode
        self.colours = DARK if mode == "dark" or (mode == "system" and system_is_dark) else LIGHT
        if not application.styleSheet():
            application.setStyle("Fusion")
        application.setPalette(_palette(self.colours))
        size = application.font().pointSizeF()
        sizes = {"title": round(1.5 * size), "subtitle": round(1.25 * size)}
        application.setStyleSheet(_STYLE.substitute(asdict(self.colours) | sizes))
        self.changed.emit()


theme = _Theme()


def styled(widget: Widget, role: str) -> Widget:
    widget.setProperty("role", role)
    widget.style().polish(widget)
    return widget


def named(widget: Widget, name: str, tip: str = "") -> Widget:
    """With the name that a screen reader speaks, and a tooltip."""
    widget.setAccessibleName(name)
    widget.setToolTip(literal(tip))
    return widget


def text_label(text: str = "", role: str = "", wrap: bool = False) -> QLabel:
    """A label that never takes its text for markup."""
    label = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    return styled(label, role)


def literal(text: str) -> str:
    """Text for a place that reads markup: a tooltip, or pyqtgraph's labels and legends."""
    return f"<span>{html.escape(text).replace(chr(10), '<br>')}</span>" if text else ""


def no_mnemonic(text: str) -> str:
    """Text for a menu, button or tab, where & would underline the next letter."""
    return text.replace("&", "&&")


def _palette(colours: Colours) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(colours.window), QColor(colours.window))
    texts = (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)
    for colour, roles in (
        (colours.base, (role.Base, role.ToolTipBase)),
        (colours.window, (role.AlternateBase,)),
        (colours.text, texts),
        (colours.muted, (role.PlaceholderText,)),
        (colours.line, (role.Mid,)),
        (colours.accent, (role.Highlight, role.Link, role.Accent)),
        (colours.on_accent, (role.HighlightedText,)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(colours.muted))
    return palette
