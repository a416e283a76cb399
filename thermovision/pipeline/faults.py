"""What went wrong in one stage, noted so that the other stages can go on."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from thermovision.core.diagnostics import Diagnostic, about
from thermovision.core.errors import InputError


@dataclass
class Faults:
    warnings: list[str] = field(default_factory=list)
    errors: list[InputError] = field(default_factory=list)

    @contextmanager
    def attempt(self, step: str = "", *, essential: bool = True) -> Iterator[None]:
        """Note an input error instead of raising it: as an error, or as a warning about `step`."""
        try:
            yield
        except InputError as error:
            if not essential:
                skipped = [Diagnostic(str(error), "step_skipped")]
                self.warnings += about(step, skipped) if step else skipped
            elif str(error) not in map(str, self.errors):
                # Without its traceback, which would keep every frame alive.
                self.errors.append(error.with_traceback(None))
