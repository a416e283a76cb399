"""Which files a result came from, so that someone can repeat it."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from thermovision.core.errors import naming
from thermovision.core.progress import SILENT, Progress


@dataclass(frozen=True)
class Origin:
    path: Path
    files: int
    sha256: str  # of the files' bytes, joined in the order of their frames


def origin(path: Path, files: Sequence[Path], progress: Progress = SILENT) -> Origin:
    digest = hashlib.sha256()
    for file in files:
        with naming(file), file.open("rb") as stream:
            while block := stream.read(1 << 22):
                progress.check()
                digest.update(block)
    return Origin(path, len(files), digest.hexdigest())
