"""The file in which the window notes its errors, for a user to send with a report of a fault."""

import faulthandler
import logging
import platform
import sys
from contextlib import suppress
from pathlib import Path
from typing import TextIO

from thermovision.core.folders import data_folder
from thermovision.core.version import __version__

_LARGEST = 2**20  # bytes, beyond which the next start begins a fresh file
_NAME = "log file"


def log_path() -> Path:
    return data_folder() / "thermovision.log"


def start_log() -> None:
    """Sends errors, warnings and crashes to `log_path` too, if that can be written."""
    root = logging.getLogger()
    if any(handler.name == _NAME for handler in root.handlers):
        return
    try:
        file = _open(log_path())
    except OSError:
        return
    if sys.stderr:
        root.addHandler(logging.StreamHandler())
    else:  # Windows gives a windowed program no console
        sys.stdout = sys.stderr = file
    handler = logging.StreamHandler(file)
    handler.name = _NAME
    handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
    root.addHandler(handler)
    logging.captureWarnings(True)
    faulthandler.enable(file)
    system = f"Python {platform.python_version()}, {platform.platform()}"
    start = {"levelname": "START", "msg": f"Thermovision {__version__}, {system}"}
    handler.handle(logging.makeLogRecord(start))


def _open(path: Path) -> TextIO:
    path.parent.mkdir(parents=True, exist_ok=True)
    with suppress(OSError):  # there is none yet, or another window holds it
        if path.stat().st_size > _LARGEST:
            path.replace(path.with_suffix(".old.log"))
    return path.open("a", buffering=1, encoding="utf-8", errors="backslashreplace")
