"""Warnings on screen. One that names a setting links to that setting's field."""

import html
from collections.abc import Iterable

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import QLabel

from thermovision.core.diagnostics import Diagnostic
from thermovision.gui.widgets.theme import theme

_LINK = "Go&nbsp;to&nbsp;the&nbsp;setting"
_Flag = Qt.TextInteractionFlag


class _Links(QObject):
    leaving = Signal()  # first, for a dialog that is in the way
    followed = Signal(object)  # the Diagnostic


links = _Links()


class WarningsLabel(QLabel):
    """Sentences, as a list if there are several. Their text is never taken for markup."""

    def __init__(self) -> None:
        super().__init__(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.setMinimumWidth(1)
        self.items: list[Diagnostic] = []
        self.linkActivated.connect(self.follow)
        theme.changed.connect(self._write)

    def say(self, sentences: Iterable[str]) -> None:
        self.items = [Diagnostic.of(each) for each in dict.fromkeys(sentences)]
        self._write()

    def follow(self, number: str) -> None:
        links.leaving.emit()
        links.followed.emit(self.items[int(number)])

    def focusInEvent(self, event: QFocusEvent) -> None:
        """Qt would mark a link only at the next Tab, and show no focus until then."""
        super().focusInEvent(event)
        if event.reason() == Qt.FocusReason.TabFocusReason and not self.hasSelectedText():
            self.focusNextPrevChild(True)

    def _write(self) -> None:
        bullet = "• " * (len(self.items) > 1)
        is_rich = any(each.setting for each in self.items)
        self.setTextFormat(Qt.TextFormat.RichText if is_rich else Qt.TextFormat.PlainText)
        linked = _Flag.LinksAccessibleByMouse | _Flag.LinksAccessibleByKeyboard
        self.setTextInteractionFlags(
            _Flag.TextSelectableByMouse | (linked if is_rich else _Flag.NoTextInteraction)
        )
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus if is_rich else Qt.FocusPolicy.NoFocus)
        if is_rich:
            self.setText("<br>".join(bullet + _linked(*each) for each in enumerate(self.items)))
        else:
            self.setText("\n".join(bullet + each for each in self.items))


def _linked(number: int, warning: Diagnostic) -> str:
    text = html.escape(warning, quote=False).replace("\n", "<br>")
    link = f' <a href="{number}" style="color: {theme.colours.accent}">{_LINK}</a>'
    return text + link * bool(warning.setting)
