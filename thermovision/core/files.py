"""Writing files so that a failure, or a crash, leaves the old one whole."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from thermovision.core.errors import InputError, naming


def check_writable(path: Path) -> None:
    if not path.parent.is_dir():
        raise InputError(path, "Its folder does not exist.", "Create it, or choose another.")
    if path.is_file() and is_read_only(path):
        raise InputError(path, "It is read-only.", "Choose another name, or make it writable.")


def is_read_only(path: Path) -> bool:
    """Renaming a draft over a file would ignore its mode, as the administrator's rights do."""
    return path.exists() and not (os.access(path, os.W_OK) and path.stat().st_mode & 0o222)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A temporary path with the same suffix, which becomes `path` if the block succeeds."""
    check_writable(path)
    target = path.resolve()
    draft = target.with_name(f".{target.stem[:64]}.{secrets.token_hex(4)}{path.suffix}")
    with naming(path):
        try:
            yield draft
            with draft.open("rb+") as written:
                os.fsync(written.fileno())
            if target.is_file():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


def write_bytes(path: Path, content: bytes) -> None:
    with replacing(path) as draft:
        draft.write_bytes(content)


def write_text(path: Path, text: str) -> None:
    write_bytes(path, text.encode())
