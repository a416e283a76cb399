"""What stands in for a result that is not there, or no longer true."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QWidget

from thermovision.core.diagnostics import Diagnostic
from thermovision.gui.widgets.parts import Action, button, fill, row
from thermovision.gui.widgets.theme import MARGIN, text_label, theme
from thermovision.gui.widgets.warnings import links

_PATIENCE = 300  # ms of work before it is mentioned


class _Veil(QWidget):
    def paintEvent(self, event: QPaintEvent) -> None:
        wash = QColor(theme.colours.window)
        wash.setAlphaF(0.88)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), wash)


class Cover(QWidget):
    """Holds `content`, and veils it while it is out of date or puts a message in its place."""

    def __init__(self, content: QWidget) -> None:
        super().__init__()
        self.content = content
        policy = content.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        content.setSizePolicy(policy)
        fill(self, content)
        self.message = text_label(role="hint", wrap=True)
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.button = button("", self._act, "primary")
        self._action: Action | None = None
        self._busy: Callable[[], bool] = bool
        self._veil = _Veil(self)
        fill(self._veil, None, self.message, row(None, self.button, None), None, margin=2 * MARGIN)
        self._watch = QTimer(self, interval=_PATIENCE)
        self._watch.timeout.connect(self._check)
        self.lift()

    @property
    def is_lifted(self) -> bool:
        return self._veil.isHidden()

    def lift(self) -> None:
        self._watch.stop()
        self.content.show()
        self._veil.hide()

    def say(self, text: str, offer: str = "", action: Action | None = None) -> None:
        """`offer` is the text of a button for `action`. A question's leads to its setting."""
        if not offer and isinstance(text, Diagnostic) and text.setting:
            offer, action = "Go to the setting", partial(links.followed.emit, text)
        self._watch.stop()
        self.content.hide()
        self._lower(text, offer, action)

    def wait(self, busy: Callable[[], bool], restart: Action) -> None:
        """If the work stops with no result, as when it is cancelled, offer to start it again."""
        self._busy = busy
        self._lower(self.message.text() if self._watch.isActive() else "", "", restart)
        if not self._watch.isActive():
            self._watch.start()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._veil.setGeometry(self.rect())

    def _lower(self, text: str, offer: str, action: Action | None) -> None:
        self._action = action
        self.message.setText(text)
        self.button.setText(offer)
        self.button.setAccessibleName(offer)
        self.button.setVisible(bool(offer))
        self._veil.show()
        self._veil.raise_()

    def _check(self) -> None:
        if self._busy():
            self.message.setText("Working…")
        else:
            self.say("The work was stopped.", "Start it again", self._action)

    def _act(self) -> None:
        if self._action:
            self._action()
