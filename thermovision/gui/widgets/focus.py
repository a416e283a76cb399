"""A ring around whatever has the keyboard, for the widgets that Qt marks faintly or not at all."""

from PySide6.QtCore import QRect, Qt, QTimer
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QRegion
from PySide6.QtWidgets import QLineEdit, QPushButton, QTabBar, QToolButton, QWidget

from thermovision.gui.widgets.theme import theme

_WIDTH = 2  # pixels
_FOLLOWING = 60  # ms; polled, as any ancestor may move or scroll
_MARKED_BY_STYLE = (QLineEdit, QPushButton, QToolButton, QTabBar)


class FocusRing(QWidget):
    """It appears once Tab has been used in `window`, so that users of a mouse never see it."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.hide()
        timer = QTimer(self, interval=_FOLLOWING)
        timer.timeout.connect(self.follow)
        timer.start()

    def follow(self) -> None:
        window = self.window()
        widget = window.focusWidget()
        by_keyboard = window.testAttribute(Qt.WidgetAttribute.WA_KeyboardFocusChange)
        if not (by_keyboard and widget and widget.hasFocus()) or isinstance(
            widget, _MARKED_BY_STYLE
        ):
            self.hide()
            return
        seen = widget.visibleRegion().boundingRect() if widget.isVisible() else QRect()
        box = QRect(widget.mapTo(window, seen.topLeft()), seen.size()).adjusted(-1, -1, 1, 1)
        if box != self.geometry() or self.isHidden():
            self.setGeometry(box)
            inside = self.rect().adjusted(_WIDTH, _WIDTH, -_WIDTH, -_WIDTH)
            self.setMask(QRegion(self.rect()).subtracted(QRegion(inside)))
            self.setVisible(not seen.isEmpty())
            self.raise_()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.colours.accent))
