"""Groups of flags that stand for the fields of a settings class."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, TypeVar

if TYPE_CHECKING:
    from thermovision.core.settings import Settings

Command = TypeVar("Command", bound=Callable[..., Any])
Kind = TypeVar("Kind", bound="Settings")


def flags(*options: Callable[[Any], Any]) -> Callable[[Command], Command]:
    """One decorator that adds all the options, in this order."""

    def add(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return add


def settings_among(options: Mapping[str, Any], kind: type[Kind]) -> Kind:
    """The settings that were given among a command's options; the other options are ignored."""
    values = {key: options.get(key) for key in kind.model_fields}
    return kind.parse({key: value for key, value in values.items() if value not in (None, ())})
