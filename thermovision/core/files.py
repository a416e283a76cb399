"""Writing files so that a failure, or a crash, leaves the old one whole."""

import glob
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from thermovision.core.errors import InputError, naming

_PROCESS = secrets.token_hex(4)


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
    prefix = f".{target.stem[:64]}.draft-"
    draft = target.with_name(f"{prefix}{_PROCESS}{secrets.token_hex(2)}{path.suffix}")
    _remove_abandoned(target.parent, prefix, path.suffix)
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


def _remove_abandoned(folder: Path, prefix: str, suffix: str) -> None:
    """Delete the drafts that an earlier process left when it was killed."""
    pattern = glob.escape(prefix) + "[0-9a-f]" * 12 + glob.escape(suffix)
    with suppress(OSError):
        for draft in folder.glob(pattern):
            if not draft.name.startswith(prefix + _PROCESS):
                draft.unlink()


def write_bytes(path: Path, content: bytes) -> None:
    with replacing(path) as draft:
        draft.write_bytes(content)


def write_text(path: Path, text: str) -> None:
    write_bytes(path, text.encode())
