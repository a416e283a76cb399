"""The errors that users see."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from os import PathLike

Source = str | PathLike[str] | None


class InputError(Exception):
    """Something that the user can mend: the file (or model) at fault, the cause and the remedy.

    `cause` and `remedy` are whole sentences.
    """

    def __init__(self, source: Source, cause: str, remedy: str) -> None:
        super().__init__(source, cause, remedy)
        self.source = source
        self.cause = cause
        self.remedy = remedy

    def __str__(self) -> str:
        where = f"{self.source}: " if self.source else ""
        return f"{where}{self.cause} {self.remedy}"


class Question(InputError):
    """The file leaves something open that `setting` settles, so the window can ask for it."""

    def __init__(
        self, source: Source, cause: str, remedy: str, setting: str, choices: Iterable[str] = ()
    ) -> None:
        super().__init__(source, cause, remedy)
        self.setting = setting
        self.choices = tuple(choices)


class DataWarning(UserWarning):
    """A result's warning, as the Python API raises it."""


def unknown_name(source: Source, kind: str, name: str, known: Iterable[str]) -> InputError:
    """The error for a name that is not among `known`, with the nearest one suggested."""
    names = list(known)
    nearest = get_close_matches(name, names, n=1)
    hint = f'Did you mean "{nearest[0]}"? ' if nearest else ""
    remedy = f"{hint}Choose from: {', '.join(names)}." if names else "Leave it out."
    return InputError(source, f'There is no {kind} called "{name}".', remedy)


@contextmanager
def naming(source: Source) -> Iterator[None]:
    """Name `source` in input errors that name nothing yet, and in the system's file errors."""
    try:
        yield
    except InputError as error:
        error.source = error.source or source
        raise
    except FileNotFoundError as error:
        raise InputError(source, "There is no such file or folder.", "Check the path.") from error
    except OSError as error:
        remedy = "Check the path, its permissions, and that no other program holds the file."
        raise InputError(source, f"{error.strerror or error}.", remedy) from error
