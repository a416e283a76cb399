"""Messages without their asides for the command line.

Such an aside is a parenthesis that holds a flag, a command or a study file's key, as in "Give the
scale (--scale LOW HIGH)", with any key that a colon sets before it. That notation is all that is
relied on, never a message's words.
"""

import re

from thermovision.core.diagnostics import Diagnostic
from thermovision.core.errors import InputError, Question

_ASIDE = re.compile(r"(\w*) \((?:`?thermovision |[A-Z ]*--[a-z])[^()]*\)")
_KEY = re.compile(r": \w+(?= \(--)| \([a-z]+(?:_[a-z]+)+\)")


def without_flags(text: str) -> str:
    """`text` without its asides, and the key before each as words. A `Diagnostic` stays one."""
    names = Diagnostic.of(text).subject  # a user's "EVA (batch_two)" only looks like a key
    keyless = _KEY.sub(lambda key: key[0] if key[0] in names else "", text)
    plain = _ASIDE.sub(lambda aside: aside[1].replace("_", " "), keyless)
    return text.reworded(plain) if isinstance(text, Diagnostic) else plain


def sentences(error: InputError) -> str:
    """An error's cause and remedy. Those of a `Question` lead to its setting."""
    text = without_flags(f"{error.cause} {error.remedy}")
    return Diagnostic(text, setting=error.setting) if isinstance(error, Question) else text
