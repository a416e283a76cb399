"""The status bar: messages, and the progress of background work with its Cancel."""

from pathlib import Path

from PySide6.QtCore import QTimer, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QProgressBar, QStatusBar

from thermovision.gui.state.session import Session
from thermovision.gui.widgets.parts import tool_button
from thermovision.gui.widgets.theme import named, text_label

_TICK = 120  # ms; work that is over sooner never shows
_READING_TIME = 10_000  # ms


class Status(QStatusBar):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.setSizeGripEnabled(False)
        self._session = session
        self._text = text_label(role="hint")
        self._bar = named(QProgressBar(textVisible=False), "Progress")
        self._bar.setFixedWidth(140)
        self.cancel = tool_button("Cancel", "Cancel the work in progress", self.stop_work)
        self.setFixedHeight(self.cancel.sizeHint().height() + 4)
        self._timer = QTimer(self, interval=_TICK)
        self._exported = Path()
        self._open = tool_button("Open it", "Open what was exported", self._open_export)
        for widget in (self._open, self._text, self._bar, self.cancel):
            self.addPermanentWidget(widget)
        self._open.hide()
        self.messageChanged.connect(self._open.hide)
        session.exported.connect(self._offer_export)
        self._timer.timeout.connect(self._show_work)
        session.jobs.changed.connect(self._watch)
        session.opened.connect(self._forget_export)
        session.message.connect(self._say)
        self._show_work()

    def stop_work(self) -> None:
        if self._session.is_busy:
            self._session.cancel()
            self._show_work()
            self._say("Cancelled. Press F5 to start again.")

    def _say(self, text: str) -> None:
        self.showMessage(text, _READING_TIME)

    def _offer_export(self, path: Path) -> None:
        self._exported = path
        self.showMessage(f"Wrote {path}")
        self._open.show()

    def _forget_export(self) -> None:
        if self._open.isVisible():
            self.clearMessage()

    def _open_export(self) -> None:
        QDesktopServices.openUrl(QUrl.fromLocalFile(self._exported))

    def _watch(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def _show_work(self) -> None:
        jobs = [job for job in self._session.jobs.active if job.text]
        for widget in (self._text, self._bar, self.cancel):
            widget.setVisible(bool(jobs))
        if jobs:
            self._text.setText(f"{jobs[-1].text[:80]}…")
            self._bar.setValue(round(100 * jobs[-1].fraction))
        else:
            self._timer.stop()
