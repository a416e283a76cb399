"""From a setting's key to its field on a page, through whatever folds hide it."""

from collections.abc import Iterator

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QScrollArea, QWidget

from thermovision.gui.widgets.parts import SETTING, Fold


def focus_field(page: QWidget, setting: str) -> bool:
    """Give the keyboard to the field of `setting`, such as "contact.heater.power".

    Returns whether the page has one. The field with the longest matching key is taken.
    """
    for key in _keys(setting):
        while True:
            QApplication.sendPostedEvents()  # which show and lay out the fields that are new
            if field := next(
                (f for f in _fields(page, key) if f.isVisible() and f.isEnabled()), None
            ):
                _focus(field)
                return True
            if not (fold := next((f for f in _closed_folds(page) if _holds(f, key)), None)):
                break
            fold.set_open(True)
    return False


def setting_of(widget: QWidget | None) -> str | None:
    """The key of the field that `widget` is, or is a part of."""
    while widget and not widget.property(SETTING):
        widget = widget.parentWidget()
    return widget.property(SETTING) if widget else None


def _keys(setting: str) -> Iterator[str]:
    """For "a.b.c": a.b.c, b.c and c, and then the same for its table "a.b"."""
    parts = setting.split(".")
    for end in range(len(parts), min(len(parts) - 1, 1), -1):
        yield from (".".join(parts[start:end]) for start in range(end))


def _fields(holder: QWidget, key: str) -> list[QWidget]:
    """Those of `key`, or of its entries if it is a table."""
    widgets = holder.findChildren(QWidget)
    return [each for each in widgets if f"{each.property(SETTING)}.".startswith(f"{key}.")]


def _closed_folds(page: QWidget) -> list[Fold]:
    return [fold for fold in page.findChildren(Fold) if fold.isVisible() and not fold.is_open]


def _holds(fold: Fold, key: str) -> bool:
    inner = fold.body.findChildren(Fold)
    return key in fold.keys or bool(_fields(fold.body, key)) or any(_holds(f, key) for f in inner)


def _focus(field: QWidget) -> None:
    field.setFocus(Qt.FocusReason.TabFocusReason)
    holder = field.parentWidget()
    while holder and not isinstance(holder, QScrollArea):
        holder = holder.parentWidget()
    if isinstance(holder, QScrollArea):
        holder.ensureWidgetVisible(field)
