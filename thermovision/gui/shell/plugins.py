"""The installed models and readers, and the plugins that failed to load."""

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QDialog, QWidget

from thermovision.core.errors import InputError, naming
from thermovision.core.findings import Table
from thermovision.core.folders import plugin_folder
from thermovision.gui.state.session import Session
from thermovision.gui.steps.page import BlocksPage, hint
from thermovision.gui.widgets.findings import alerts
from thermovision.gui.widgets.parts import button, fill, row
from thermovision.gui.widgets.theme import MARGIN
from thermovision.modelling.registry import models
from thermovision.readers.registry import readers
from thermovision.report.blocks import Block


class PluginsDialog(QDialog):
    def __init__(self, session: Session, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._session = session
        self.setWindowTitle("Plugins")
        self.resize(760, 560)
        self.page = _Listing(session)
        advice = hint(
            f"A Python file in {plugin_folder()} is loaded when Thermovision next starts."
        )
        buttons = row(
            button("Open the plugin folder", self._open), None, button("Close", self.accept)
        )
        fill(self, self.page, advice, buttons, margin=MARGIN).setStretch(0, 1)

    def _open(self) -> None:
        folder = plugin_folder()
        try:
            with naming(folder):
                folder.mkdir(parents=True, exist_ok=True)
        except InputError as error:
            self._session.failed.emit(error)
        else:
            QDesktopServices.openUrl(QUrl.fromLocalFile(folder))


class _Listing(BlocksPage):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "Plugins")

    def refresh(self) -> None:
        self.blocks.run((), lambda _: _blocks())


def _blocks() -> list[Block]:
    broken = models().broken | readers().broken
    return [
        *alerts([f"{origin} failed to load. {error}" for origin, error in broken.items()]),
        *([] if broken else ["Every plugin loaded."]),
        Table(
            "Models",
            ("Name", "Title", "Summary"),
            sorted((n, m.title, m.summary) for n, m in models().loaded.items()),
        ),
        Table("Camera formats", ("Name",), [(name,) for name in readers().loaded]),
    ]
