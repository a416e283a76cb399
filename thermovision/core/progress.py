"""How long work says where it is, and learns that it should stop."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from threading import Event


class Cancelled(Exception):
    """The user stopped the work."""


@dataclass(frozen=True)
class Progress:
    """Passed down to anything slow, which calls `update` or `check` often. Thread-safe."""

    listener: Callable[[float, str], None] | None = None
    _stop: Event = field(default_factory=Event)
    _span: tuple[float, float] = (0.0, 1.0)

    def update(self, fraction: float, text: str = "") -> None:
        """Report the share done, from 0 to 1. Raises `Cancelled` after `cancel`."""
        self.check()
        if self.listener:
            self.listener(self._overall(fraction), text)

    def check(self) -> None:
        if self._stop.is_set():
            raise Cancelled

    def cancel(self) -> None:
        self._stop.set()

    def part(self, start: float, end: float) -> "Progress":
        """The progress of a step that takes this work from `start` to `end`."""
        return replace(self, _span=(self._overall(start), self._overall(end)))

    def _overall(self, fraction: float) -> float:
        low, high = self._span
        return low + fraction * (high - low)


SILENT = Progress()
