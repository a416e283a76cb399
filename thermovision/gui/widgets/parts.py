"""Small pieces that views are put together from."""

from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QFrame,
    QPushButton,
    QScrollArea,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from thermovision.gui.widgets.theme import GAP, MARGIN, named, no_mnemonic, styled
from thermovision.gui.widgets.warnings import WarningsLabel

Action = Callable[[], object]
SETTING = "setting"  # the Qt property that holds the study's key of a field


def button(text: str, action: Action, role: str = "") -> QPushButton:
    made = styled(QPushButton(no_mnemonic(text)), role)
    made.setAccessibleName(text)
    made.clicked.connect(lambda: action())
    return made


def tool_button(text: str, name: str, action: Action | None = None) -> QToolButton:
    """`name` says in words what a sign such as ✕ does."""
    made = named(QToolButton(), name or text, name)
    made.setText(no_mnemonic(text))
    made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    if action:
        made.clicked.connect(lambda: action())
    return made


def column(*parts: QWidget | None, margin: int = 0) -> QWidget:
    """One above another. None is a gap that takes up the spare room."""
    return _box(QBoxLayout.Direction.TopToBottom, parts, margin)


def row(*parts: QWidget | None, margin: int = 0) -> QWidget:
    return _box(QBoxLayout.Direction.LeftToRight, parts, margin)


def fill(holder: QWidget, *parts: QWidget | None, margin: int = 0) -> QBoxLayout:
    """Lay `holder` out as a `column`."""
    return _lay_out(holder, QBoxLayout.Direction.TopToBottom, parts, margin)


def card(*parts: QWidget | None) -> QFrame:
    frame = styled(QFrame(), "card")
    fill(frame, *parts, margin=GAP).setSpacing(GAP // 2)
    return frame


def scrolling(content: QWidget, name: str = "") -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setAccessibleName(name)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setWidget(content)
    return area


def discard(widget: QWidget) -> None:
    widget.hide()
    widget.deleteLater()


def order_tabs(widget: QWidget) -> None:
    """Make Tab follow the layout of the form that `widget` is in, and not the order of making."""
    form: QWidget | None = widget
    while form and not isinstance(form, QScrollArea):
        form = form.parentWidget()
    for one, following in pairwise(
        _stops(form.widget() if isinstance(form, QScrollArea) else widget)
    ):
        QWidget.setTabOrder(one, following)


def _stops(widget: QWidget | None) -> Iterator[QWidget]:
    if widget is None:
        return
    layout = widget.layout()
    if widget.focusPolicy() & Qt.FocusPolicy.TabFocus or widget.focusProxy():
        yield widget
    elif layout:
        # Not by `itemAt`, after which PySide can delete a widget twice.
        laid_out = [
            c for c in widget.children() if isinstance(c, QWidget) and layout.indexOf(c) >= 0
        ]
        for child in sorted(laid_out, key=layout.indexOf):
            yield from _stops(child)


class Later(QWidget):
    """Takes in a widget, or makes one, when first shown.

    Qt styles a widget anew each time that it is nested, which is most of the cost of a form.
    """

    def __init__(self, content: QWidget | Callable[[], QWidget]) -> None:
        super().__init__()
        self._content = content
        self._layout = fill(self)

    def showEvent(self, event: QShowEvent) -> None:
        if self._layout.isEmpty():
            content = self._content
            self._layout.addWidget(content if isinstance(content, QWidget) else content())
            order_tabs(self)


class Fold(QWidget):
    """A heading that shows or hides what is beneath it."""

    opened = Signal()

    def __init__(self, title: str, *parts: QWidget, opened: bool = False) -> None:
        super().__init__()
        self._title, self.body = title, column(*parts)
        self.keys: set[str] = set()  # of the fields that are made only when it opens
        self._holder = Later(self.body)
        self.header = tool_button("", "", self.toggle)
        self.header.setAccessibleName(title)
        font = self.header.font()
        font.setWeight(font.Weight.DemiBold)
        self.header.setFont(font)
        fill(self, self.header, self._holder).setSpacing(GAP // 2)
        self.set_open(opened)

    @property
    def is_open(self) -> bool:
        return not self._holder.isHidden()

    def set_open(self, opened: bool) -> None:
        self._holder.setVisible(opened)
        self.header.setText(f"{'▾' if opened else '▸'} {no_mnemonic(self._title)}")
        self.header.setAccessibleDescription("Open" if opened else "Folded")
        if opened:
            self.opened.emit()

    def toggle(self) -> None:
        self.set_open(not self.is_open)


class Notice(QFrame):
    """Warnings, or a question with its answers beneath. With nothing to say, it hides."""

    def __init__(self) -> None:
        super().__init__()
        styled(self, "notice")
        self.label = WarningsLabel()
        self.body = QVBoxLayout(self)
        self.body.setSpacing(GAP)
        self.body.setContentsMargins(MARGIN - 4, GAP, MARGIN - 4, GAP)
        self.body.addWidget(self.label)
        self.hide()

    def say(self, sentences: Iterable[str]) -> None:
        self.label.say(sentences)
        self.setVisible(bool(self.label.items))


def _box(direction: QBoxLayout.Direction, parts: Iterable[QWidget | None], margin: int) -> QWidget:
    holder = QWidget()
    _lay_out(holder, direction, parts, margin)
    return holder


def _lay_out(
    holder: QWidget, direction: QBoxLayout.Direction, parts: Iterable[QWidget | None], margin: int
) -> QBoxLayout:
    layout = QBoxLayout(direction, holder)
    layout.setSpacing(GAP)
    layout.setContentsMargins(margin, margin, margin, margin)
    for part in parts:
        if part is None:
            layout.addStretch(1)
        else:
            layout.addWidget(part)
    return layout
