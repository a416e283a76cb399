"""Messages as the window words them."""

import re

from thermovision.core.errors import InputError


def without_flags(text: str) -> str:
    """The command line's flags mean nothing here."""
    text = re.sub(r"`thermovision calibrate --guess-scales[^`]*`", "“Changing scale”", text)
    return re.sub(r"(\w*) \((?:LOG )?--[^()]*\)", lambda said: said[1].replace("_", " "), text)


def sentences(error: InputError) -> str:
    return without_flags(f"{error.cause} {error.remedy}")
