"""The limits on a camera's files, and the errors for files that cannot be read."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from thermovision.core.diagnostics import Diagnostic, Severity
from thermovision.core.errors import InputError, naming
from thermovision.core.progress import Cancelled

MAX_PIXELS = 25_000_000
MAX_FRAMES = 2_000_000
MAX_LINES = 1_000_000  # of a text export
MAX_UNPACKED = 256 * 2**20  # bytes held at once: a text export, a record, a member of an archive
CUT_OFF = "cut_off"
UNUSED_PART = "unused_part"
UNREADABLE_FRAME = "unreadable_frame"  # which may be read next time, so its results are not cached


class Damaged(InputError):
    def __init__(self, detail: str) -> None:
        cause = f"It is damaged or cut off ({detail})."
        super().__init__(None, cause, "Copy it from the camera again, or export it again.")


class Unsupported(InputError):
    """A format that is known but cannot be read. The remedy names an export that can."""


def check_shape(rows: int, columns: int) -> tuple[int, int]:
    if min(rows, columns) < 1:
        raise Damaged("its picture has no pixels")
    if rows * columns > MAX_PIXELS:
        cause = f"Its picture is {columns} × {rows}, over the limit of {MAX_PIXELS:,} pixels."
        raise InputError(None, cause, "Check that it is a thermograph, and not damaged.")
    return rows, columns


def check_count(frames: int) -> None:
    if frames > MAX_FRAMES:
        cause = f"It has more frames than the limit of {MAX_FRAMES:,}."
        raise InputError(None, cause, "Split the recording.")


def check_size(size: int) -> None:
    if size > MAX_UNPACKED:
        cause = f"It unpacks to {size >> 20:,} MB, over the limit of {MAX_UNPACKED >> 20} MB."
        raise InputError(None, cause, "Check that it is not damaged, or export one file a frame.")


def cut_off(kept: int, stated: int) -> tuple[str, ...]:
    """The warning for a file with fewer whole frames than it should have."""
    if kept >= stated:
        return ()
    return (
        Diagnostic(f"It is cut off in frame {kept}. The {kept} before that were kept.", CUT_OFF),
    )


def unverified(text: str, severity: Severity = "warning") -> Diagnostic:
    """The warning for a kind of file that no vendor's value has been compared with."""
    return Diagnostic(text, "unverified_format", severity)


@contextmanager
def parsing(path: Path) -> Iterator[None]:
    """Whatever a parser, a library or a plugin trips over becomes one message about `path`."""
    with naming(path):
        try:
            yield
        except (InputError, Cancelled, FileNotFoundError, PermissionError):
            raise
        except Exception as error:
            detail = error.args[-1] if isinstance(error, ValueError) and error.args else ""
            raise Damaged(str(detail)[:120] or "its parts do not fit together") from error
