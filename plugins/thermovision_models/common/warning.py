"""A model's warning, with a code that programs can act on."""

import warnings

from thermovision import Diagnostic


def warn(code: str, text: str, setting: str = "") -> None:
    """Hands the warning to the host. `setting` is the study's key that would mend it."""
    warnings.warn(Diagnostic(text, code, setting=setting), stacklevel=2)
