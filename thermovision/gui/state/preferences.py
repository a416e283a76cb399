"""What the window remembers from one start to the next."""

from pathlib import Path
from typing import Any

from PySide6.QtCore import QByteArray, QSettings
from PySide6.QtWidgets import QSplitter

from thermovision.core.folders import data_folder

_MOST_RECENT = 8


def recall(key: str, default: Any) -> Any:
    """The default also stands in for a value of another type, as from a damaged file."""
    value = _store().value(key, default)
    return value if isinstance(value, type(default)) else default


def remember(key: str, value: object) -> None:
    _store().setValue(key, value)


def keep_sizes(splitter: QSplitter, key: str) -> None:
    splitter.restoreState(recall(f"sizes/{key}", QByteArray()))
    splitter.splitterMoved.connect(lambda: remember(f"sizes/{key}", splitter.saveState()))


def recent_studies() -> list[Path]:
    return [Path(line) for line in recall("recent", "").splitlines()]


def note_recent(path: Path) -> None:
    paths = list(dict.fromkeys([path, *recent_studies()]))[:_MOST_RECENT]
    remember("recent", "\n".join(map(str, paths)))


def _store() -> QSettings:
    return QSettings(str(data_folder() / "window.ini"), QSettings.Format.IniFormat)
