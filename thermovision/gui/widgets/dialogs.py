"""Messages, questions and file choosers. All their text is plain."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QFileDialog, QMessageBox, QWidget

from thermovision.core.asides import without_flags
from thermovision.core.diagnostics import gravest_first
from thermovision.core.errors import InputError
from thermovision.gui.state.preferences import recall, remember
from thermovision.gui.widgets.parts import button, column, fill, row, scrolling
from thermovision.gui.widgets.theme import MARGIN, styled, text_label
from thermovision.gui.widgets.warnings import WarningsLabel, links

CANCEL = "Cancel"
Kinds = Mapping[str, str]  # the name of each kind of file, by its suffix


def show_error(parent: QWidget, error: InputError) -> None:
    """Does not wait. An error that is already showing is not shown twice."""
    details = without_flags(f"{error.remedy}\n\n{error.source or ''}".strip())
    cause = without_flags(error.cause)
    if not any(box.isVisible() and box.text() == cause for box in parent.findChildren(QMessageBox)):
        box = _box(parent, cause, details)
        box.setIcon(QMessageBox.Icon.Warning)
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.open()


def show_warnings(parent: QWidget, title: str, warnings: Iterable[str]) -> None:
    """The gravest first. Does not wait, and closes when a warning's link is followed."""
    dialog = QDialog(parent)
    dialog.setWindowTitle("Warnings")
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    labels = []
    for warning in gravest_first(warnings):
        labels.append(WarningsLabel())
        labels[-1].say([without_flags(warning)])
    listing = scrolling(column(*labels, None), title)
    close = button("Close", dialog.reject, "primary")
    fill(dialog, text_label(title, "heading", True), listing, row(None, close), margin=MARGIN)
    links.leaving.connect(dialog.reject)
    dialog.resize(640, min(130 + 60 * len(labels), 520))
    dialog.open()


def ask(parent: QWidget, question: str, details: str, *answers: str) -> str:
    """The answer chosen. The first is the default, and Escape gives the last."""
    box = _box(parent, question, details)
    roles = [QMessageBox.ButtonRole.DestructiveRole] * len(answers)
    roles[-1], roles[0] = QMessageBox.ButtonRole.RejectRole, QMessageBox.ButtonRole.AcceptRole
    buttons = [box.addButton(answer, role) for answer, role in zip(answers, roles, strict=True)]
    box.setDefaultButton(styled(buttons[0], "primary"))
    box.setEscapeButton(buttons[-1])
    box.exec()
    box.deleteLater()
    clicked = box.clickedButton()
    return answers[buttons.index(clicked)] if clicked in buttons else answers[-1]


def choose_files(parent: QWidget, title: str) -> list[Path]:
    dialog = _chooser(parent, title)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFiles)
    return _chosen(dialog)


def choose_file(parent: QWidget, title: str, kinds: Kinds | None = None) -> Path | None:
    dialog = _chooser(parent, title, [*_filters(kinds or {}), "All files (*)"])
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    return next(iter(_chosen(dialog)), None)


def choose_folder(parent: QWidget, title: str) -> Path | None:
    dialog = _chooser(parent, title)
    dialog.setFileMode(QFileDialog.FileMode.Directory)
    return next(iter(_chosen(dialog)), None)


def choose_output(parent: QWidget, title: str, usual: Path, kinds: Kinds) -> Path | None:
    """A name typed without a suffix gets that of the chosen kind."""
    filters = _filters(kinds)
    dialog = _chooser(parent, title, filters)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(next(iter(kinds)))
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(filters[chosen]))
    if usual.is_absolute():
        dialog.setDirectory(str(usual.parent))
    dialog.selectFile(usual.name)
    return next(iter(_chosen(dialog)), None)


def _box(parent: QWidget, text: str, details: str) -> QMessageBox:
    box = QMessageBox(parent)
    box.setWindowTitle("Thermovision")
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    box.setInformativeText(details)
    return box


def _filters(kinds: Kinds) -> dict[str, str]:
    return {f"{name} (*{suffix})": suffix for suffix, name in kinds.items()}


def _chooser(parent: QWidget, title: str, filters: Iterable[str] = ()) -> QFileDialog:
    return QFileDialog(parent, title, recall("folder", ""), ";;".join(filters))


def _chosen(dialog: QFileDialog) -> list[Path]:
    paths = [Path(name) for name in dialog.selectedFiles()] if dialog.exec() else []
    dialog.deleteLater()
    if paths:
        remember("folder", str(paths[0].parent))
    return paths
