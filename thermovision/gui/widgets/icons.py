"""Line icons in the theme's colour, sharp at any scale, and the program's own."""

from functools import cache
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QToolButton

from thermovision.gui.widgets.theme import literal, theme

PROGRAM_ICON = Path(__file__).with_name("icon.svg")
_SIZE = 18
_SHAPES = {  # on a grid of 18 × 18
    "select": '<path d="M4 2.5v12l3.4-3 2.2 4.6 2-1-2.2-4.4H14z"/>',
    "point": '<path d="M9 3v4M9 11v4M3 9h4M11 9h4"/>',
    "line": '<path d="M5 13l8-8"/><circle cx="4" cy="14" r="1.4"/><circle cx="14" cy="4" r="1.4"/>',
    "rect": '<rect x="2.5" y="4" width="13" height="10"/>',
    "circle": '<circle cx="9" cy="9" r="6.2"/>',
    "ellipse": '<ellipse cx="9" cy="9" rx="7" ry="4.4"/>',
    "ring": '<circle cx="9" cy="9" r="6.6"/><circle cx="9" cy="9" r="3"/>',
    "polygon": '<path d="M8 2.5l7.5 4-2 8.5-8.5-1-2.5-7z"/>',
    "play": '<path d="M5.5 3.5v11l9-5.5z" fill="currentColor"/>',
    "pause": '<path d="M6 4v10M12 4v10" stroke-width="2.6"/>',
    "whole": '<path d="M3 7V3h4M11 3h4v4M15 11v4h-4M7 15H3v-4"/>',
    "add": '<path d="M9 3.5v11M3.5 9h11"/>',
    "remove": '<path d="M3.5 5h11M7 5V3h4v2M5 5l.7 10h6.6L13 5"/>',
    "more": '<path d="M4 9h.01M9 9h.01M14 9h.01" stroke-width="2.6"/>',
    "save": '<path d="M9 3v8.5M5.5 8L9 11.5 12.5 8M3.5 15h11"/>',
    "ready": '<path d="M4 9.5l3.3 3.3L14 5.5"/>',
    "needs": '<circle cx="9" cy="9" r="6.2"/><path d="M9 5.8v3.7M9 12.2h.01"/>',
    "excluded": '<circle cx="9" cy="9" r="6.2"/><path d="M4.7 13.3l8.6-8.6"/>',
}


@cache
def icon(name: str, colour: str) -> QIcon:
    renderer = QSvgRenderer(
        f'<svg viewBox="0 0 {_SIZE} {_SIZE}" fill="none" color="{colour}" stroke="{colour}" '
        f'stroke-width="1.4" stroke-linecap="round" stroke-linejoin="round">{_SHAPES[name]}'
        "</svg>".encode()
    )
    made = QIcon()
    for scale in (1, 2, 3):
        pixmap = QPixmap(scale * _SIZE, scale * _SIZE)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            renderer.render(painter)
        for mode in (QIcon.Mode.Normal, QIcon.Mode.Selected):
            made.addPixmap(pixmap, mode)
    return made


class IconButton(QToolButton):
    """`text` is its tooltip and its accessible name."""

    def __init__(self, name: str, text: str) -> None:
        super().__init__()
        self.setIconSize(QSize(_SIZE, _SIZE))
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.show_as(name, text)
        theme.changed.connect(self._restyle)

    def show_as(self, name: str, text: str) -> None:
        self._name = name
        self.setToolTip(literal(text))
        self.setAccessibleName(text)
        self._restyle()

    def _restyle(self) -> None:
        self.setIcon(icon(self._name, theme.colours.text))
