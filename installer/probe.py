"""Looks at the window from inside. check.py drops it in the plugin folder, to be loaded there."""

import json
import os
import re
from importlib import import_module
from pathlib import Path
from typing import cast

from PySide6.QtCore import QMetaObject, QTimer
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QApplication, QMessageBox

from thermovision.gui.shell.manual import Manual, manual_pages
from thermovision.gui.shell.window import Window

HOME = Path(os.environ["THERMOVISION_HOME"])


def manual_faults(window: Window) -> list[str]:
    """What is amiss once F1 has opened the manual."""
    next(a for a in window.findChildren(QAction) if a.shortcut().toString() == "F1").trigger()
    manual = window.findChild(Manual)
    if manual is None or not manual.text.toPlainText():
        return ["The manual is missing."]
    manual.show_page("first-study")
    manual.grab().save(str(HOME / "manual.png"))
    return [
        f"The manual lacks {picture}."
        for page, text in manual_pages().items()
        for picture in re.findall(r"!\[[^]]*\]\(([^)]+)\)", text)
        if not (page.parent / picture).exists()
    ]


def look() -> None:
    shown = [widget for widget in QApplication.topLevelWidgets() if widget.isVisible()]
    (window,) = (widget for widget in shown if isinstance(widget, Window))
    faults = [widget.text() for widget in shown if isinstance(widget, QMessageBox)]
    if window.session.is_busy and not faults:
        return
    for module in (HOME / "modules.txt").read_text().split():
        try:
            import_module(module)
        except ImportError as error:
            faults.append(f"{module}: {error}")
    if QApplication.windowIcon().pixmap(32).isNull():
        faults.append("The window has no icon.")
    faults += manual_faults(window)
    window.grab().save(str(HOME / "window.png"))
    (HOME / "window.json").write_text(json.dumps({"title": window.windowTitle(), "faults": faults}))
    timer.stop()
    QApplication.exit()


# A worker may be the one that loads plugins, and only the window's thread may look.
timer = QTimer(interval=500)
timer.timeout.connect(look)
timer.moveToThread(cast(QApplication, QApplication.instance()).thread())
QMetaObject.invokeMethod(timer, "start")
