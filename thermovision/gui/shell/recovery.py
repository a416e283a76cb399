"""A copy of unsaved work after every edit, so that a crash loses nothing."""

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path
from secrets import token_hex

from PySide6.QtCore import QLockFile, QObject

from thermovision.core.errors import InputError, naming
from thermovision.core.files import write_text
from thermovision.core.folders import data_folder
from thermovision.gui.state.jobs import Jobs
from thermovision.gui.state.session import Session
from thermovision.study.document import Study
from thermovision.study.storage import parse_study, study_text


@dataclass(frozen=True)
class Unsaved:
    study: Study
    path: Path | None  # of the study's own file
    copy: Path
    digest: str | None  # of that file, as it was when the work began


class Recovery(QObject):
    """Each window has its own copy, and holds a lock on it for as long as it lives."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self.digest: str | None = None  # of the study's file, as it was opened or last saved
        self._jobs = Jobs(self)  # its own, which the Cancel button does not reach
        self._copy = _folder() / f"{token_hex(8)}.json"
        self._lock = _lock(self._copy)
        session.history.indexChanged.connect(self._follow)
        session.history.cleanChanged.connect(self._follow)

    def take_over(self, unsaved: Unsaved) -> None:
        """Make it this window's own, with no moment at which there is no copy."""
        self._jobs.close()
        with suppress(OSError):
            self._lock.tryLock(0)
            unsaved.copy.replace(self._copy)
        self._follow()

    def close(self) -> None:
        self._session.history.indexChanged.disconnect(self._follow)
        self._session.history.cleanChanged.disconnect(self._follow)
        self._jobs.close()
        self._forget()
        self._lock.unlock()

    def _follow(self) -> None:
        session = self._session
        study, path, is_saved = session.study, session.path, session.history.isClean()
        digest = self.digest
        self._jobs.start(
            "copy",
            lambda _: self._forget() if is_saved else self._write(study, path, digest),
            lambda _: None,
            lambda error: session.message.emit(f"Unsaved work cannot be backed up. {error}"),
        )

    def _write(self, study: Study, path: Path | None, digest: str | None) -> None:
        with naming(self._copy.parent):
            self._copy.parent.mkdir(parents=True, exist_ok=True)
        if not self._lock.isLocked():
            self._lock.tryLock(0)
        content = {"path": path and str(path), "study": study_text(study, self._copy.parent)}
        write_text(self._copy, json.dumps(content | {"digest": digest}))

    def _forget(self) -> None:
        with suppress(OSError):
            self._copy.unlink()


def abandoned() -> Iterator[Unsaved]:
    """The work of windows that did not close. A copy that cannot be read is left alone."""
    for copy in sorted(_folder().glob("[!.]*.json")):
        lock = _lock(copy)
        if lock.tryLock(0):
            lock.unlock()
            try:
                content = json.loads(copy.read_bytes())
                study, path = parse_study(content["study"], copy), content["path"]
            except (OSError, ValueError, KeyError, TypeError, InputError):
                continue
            yield Unsaved(study, Path(path) if path else None, copy, content.get("digest"))


def file_digest(path: Path | None) -> str | None:
    """The SHA-256 of a file's content, or None if there is no file to read."""
    try:
        return sha256(path.read_bytes()).hexdigest() if path else None
    except OSError:
        return None


def _folder() -> Path:
    return data_folder().absolute() / "unsaved"


def _lock(copy: Path) -> QLockFile:
    lock = QLockFile(str(copy.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # stale only once its process is gone
    return lock
