"""A user's hands: widgets are found by the name that a screen reader speaks."""

import time
from contextlib import contextmanager
from warnings import catch_warnings

from PySide6.QtCore import QEventLoop, QMimeData, QPoint, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QAction, QDragEnterEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QComboBox,
    QFileDialog,
    QLineEdit,
    QListView,
    QMessageBox,
    QTabBar,
)

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


def wait(milliseconds):
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def until(is_done):
    """With patience enough for a busy machine."""
    end = time.monotonic() + 300
    while not is_done():
        assert time.monotonic() < end, "it never happened"
        wait(5)


def find(holder, kind, name):
    def names(widget):
        return widget.accessibleName(), widget.text() if kind is QAbstractButton else None

    for _ in range(600):  # a page is built a little at a time
        shown = [
            each for each in holder.findChildren(kind) if each.isVisible() and each.isEnabled()
        ]
        if found := [widget for widget in shown if name in names(widget)]:
            return found[0]
        wait(25)
    raise AssertionError(f"no {name!r} among {[names(widget) for widget in shown]}")


def press(holder, name):
    button = find(holder, QAbstractButton, name)
    QTest.mouseClick(button, LEFT, pos=QPoint(8, button.height() // 2))


def fill_in(holder, name, text):
    field = find(holder, QLineEdit, name)
    field.setFocus()
    field.selectAll()
    QTest.keyClick(field, Qt.Key.Key_Delete)
    field.insert(text)
    QTest.keyClick(field, Qt.Key.Key_Return)


def choose(holder, name, text):
    box = find(holder, QComboBox, name)
    index = box.findText(text, Qt.MatchFlag.MatchContains | Qt.MatchFlag.MatchCaseSensitive)
    assert index >= 0, [box.itemText(each) for each in range(box.count())]
    box.setCurrentIndex(index)
    box.activated.emit(index)


def turn_to(window, *titles):
    """A step, and then a page of it."""
    for title in titles:
        bar, index = next(
            (bar, index)
            for bar in window.findChildren(QTabBar)
            for index in range(bar.count())
            if bar.isVisible() and bar.isTabVisible(index) and bar.tabText(index).endswith(title)
        )
        QTest.mouseClick(bar, LEFT, pos=bar.tabRect(index).center())
        wait(5)
    return window.workspace.view


def command(window, text):
    actions = window.findChildren(QAction)
    action = next(each for each in actions if each.text().replace("&", "").startswith(text))
    assert action.isEnabled()
    action.trigger()


def drop(window, *paths):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(path) for path in paths])
    for kind in (QDragEnterEvent, QDropEvent):
        with catch_warnings(action="ignore"):  # newer Qts prefer a form that older ones lack
            event = kind(QPoint(400, 300), Qt.DropAction.CopyAction, data, LEFT, PLAIN)
        QApplication.sendEvent(window, event)
    wait(5)


def spot(box, x, y):
    """Where a place in a picture or a plot is on its view."""
    view = box.getViewWidget()
    return view.viewport(), view.mapFromScene(box.mapViewToScene(QPointF(x, y)))


def click(box, x, y):
    view, point = spot(box, x, y)
    QTest.mouseMove(view, point)
    QTest.mouseClick(view, LEFT, pos=point)


def drag(box, start, end):
    (view, first), (_, last) = spot(box, *start), spot(box, *end)
    QTest.mouseMove(view, first + QPoint(1, 0))
    wait(15)  # pyqtgraph drops moves that come faster than 100 a second
    QTest.mouseMove(view, first)
    QTest.mousePress(view, LEFT, pos=first)
    for point in ((first + last) / 2, last):
        wait(15)
        QTest.mouseMove(view, point)
    QTest.mouseRelease(view, LEFT, pos=last)


@contextmanager
def answering(*answers):
    """Answers each dialog in turn: with a button's text, a path, or a function of the dialog.

    Yields what the message boxes said.
    """
    waiting, said = list(answers), []

    def answer():
        if (dialog := QApplication.activeModalWidget()) is None:
            return
        if isinstance(dialog, QMessageBox):
            said.append(f"{dialog.text()} {dialog.informativeText()}")
        try:
            assert waiting, f"nobody expected {dialog.windowTitle()}: {said}"
            _give(dialog, waiting.pop(0))
        except Exception:
            dialog.done(0)
            raise

    timer = QTimer(interval=10)
    timer.timeout.connect(answer)
    timer.start()
    try:
        yield said
        for _ in range(3000):
            if waiting:
                wait(10)
    finally:
        timer.stop()
    assert not waiting


def _give(dialog, answer):
    if isinstance(dialog, QFileDialog):
        dialog.findChild(QListView, "listView").clearSelection()
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(answer))
        QTimer.singleShot(0, dialog, dialog.accept)
    elif callable(answer):
        answer(dialog)
    else:
        press(dialog, answer)


def pick_model(holder, words):
    """The first that a search for `words` finds."""

    def search(dialog):
        dialog.search.setText(words)
        QTest.keyClick(dialog.search, Qt.Key.Key_Return)

    with answering(search):
        press(holder, "Choose a model")
    holder.window().activateWindow()  # as a window manager would
    until(holder.isActiveWindow)


def pick_from_menu(holder, name, *texts):
    """From the menu of a button, and then from its submenus."""
    menu = find(holder, QAbstractButton, name).menu()
    for text in texts:
        action = next(each for each in menu.actions() if each.text().startswith(text))
        menu = action.menu()
    action.trigger()
