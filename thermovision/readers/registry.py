"""Finding the reader for a file."""

from functools import cache
from pathlib import Path

from thermovision.core.plugins import Plugins, discover
from thermovision.readers.contract import Reader


@cache
def readers() -> Plugins[Reader]:
    return discover("readers", Reader)


def find_reader(path: Path) -> Reader | None:
    """The last reader that recognises the file, so that a plugin can take over a kind of JPEG."""
    with path.open("rb") as file:
        for reader in reversed(readers().loaded.values()):
            file.seek(0)
            try:
                if reader.recognises(file):
                    return reader
            except PermissionError:  # which is how Windows reports a lock
                raise
            except Exception:  # a file that trips a reader up is not of its format
                continue
    return None
