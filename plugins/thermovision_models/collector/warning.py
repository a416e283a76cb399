"""A collector model's warnings, as the host takes them."""

import warnings

from thermovision import Diagnostic


def warn(code: str, text: str, parameter: str = "", *, signal: str = "") -> None:
    """Raise a warning that the value of `parameter`, or the input `signal`, would mend."""
    setting = f"model.inputs.{signal}" if signal else parameter and f"model.values.{parameter}"
    warnings.warn(Diagnostic(text, code, "warning", signal or parameter, setting), stacklevel=3)
