"""A button that offers the common materials."""

from collections.abc import Iterable
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QMenu, QPushButton

from thermovision.gui.widgets.theme import named, styled
from thermovision.study.materials import MATERIALS


class MaterialButton(QPushButton):
    chosen = Signal(object)  # the Material

    def __init__(self, text: str, tip: str, kinds: Iterable[str] = MATERIALS) -> None:
        super().__init__(text)
        styled(named(self, text, tip), "menu")
        menu, kinds = QMenu(self), list(kinds)
        for kind in kinds:
            holder = menu.addMenu(kind) if len(kinds) > 1 else menu
            for material in MATERIALS[kind]:
                holder.addAction(material.name, partial(self.chosen.emit, material))
        self.setMenu(menu)
