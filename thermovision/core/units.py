"""What kind of quantity a number is, and how users may type it. Stored values are SI and °C."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import Any, get_args

from thermovision.core.diagnostics import Diagnostic

_HANDY_UNITS = {"m": "mm", "m²/s": "mm²/s", "J/(m³·K)": "MJ/(m³·K)"}
_HANDY_FACTORS = {
    ("mm", "m"): 1e-3,
    ("mm²/s", "m²/s"): 1e-6,
    ("MJ/(m³·K)", "J/(m³·K)"): 1e6,
    ("%", ""): 0.01,
}
_NUMBER = re.compile(r"\s*([-+]?(?:inf|(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?))\s*(.*?)\s*")
_THOUSANDS = re.compile(r"(?<=\d)\s(?=\d{3})")
_PLAIN = str.maketrans(
    {",": ".", "−": "-", "⁻": "-", "∞": "inf", "¹": "1", "²": "2", "³": "3", "^": None}
    | {"·": " ", "⋅": " ", "*": " ", "º": "°", "μ": "µ", "℃": "°C", "℉": "°F"}
)
_UNIT = re.compile(r"(?:1/)?(?:[^\W\d_]-?\d(?!\d)|[^\W\d_]|[ /()%°.]){1,40}")
_MISTAKEN_BY = {1e-3: "a thousand", 1e-6: "a million", 1e3: "a thousand", 1e6: "a million"}


@dataclass(frozen=True)
class QuantityType:
    """A number's plain name, its unit, the unit that it is shown in, and its plausible range.

    As the annotation of a settings field, it lets that field take text such as "6,1 mm".
    """

    label: str
    unit: str = ""
    display_unit: str = ""  # the usual handy one for `unit`, if left out
    plausible: tuple[float, float] = (-math.inf, math.inf)

    def __post_init__(self) -> None:
        handy = self.display_unit or _HANDY_UNITS.get(self.unit, self.unit)
        object.__setattr__(self, "display_unit", handy)

    def read(self, text: str, bare_unit: str | None = None, *, difference: bool = False) -> float:
        """The value of `text` in `unit`. A bare number is in `bare_unit`, or else in `unit`.

        A `difference`, such as a tolerance, ignores the zero points of °C and °F. Raises
        `ValueError` with a sentence that says what to type.
        """
        found = _NUMBER.fullmatch(_THOUSANDS.sub("", text).translate(_PLAIN))
        if not found or found[2].startswith((".", "e")):
            example = f"1.5 {self.display_unit}".strip()
            raise ValueError(f"Type a number, such as {example}.")
        typed = found[2] or (self.unit if bare_unit is None else bare_unit)
        factor, offset = _conversion(typed, self.unit)
        return float(f"{float(found[1]) * factor + (0 if difference else offset):.15g}")

    def shown(self, value: float) -> float:
        """`value` in the display unit."""
        factor, offset = _conversion(self.display_unit, self.unit)
        return (value - offset) / factor

    def digits(self, value: float, significant: int = 10) -> str:
        """`value` as a number in the display unit."""
        return f"{self.shown(value):z.{significant}g}".replace("inf", "∞")

    def write(self, value: float, significant: int = 4) -> str:
        """`value` with its display unit, as in "0.4 mm"."""
        return f"{self.digits(value, significant)} {self.display_unit}".strip()

    def implausible(self, value: float, setting: str = "") -> Diagnostic | None:
        """A warning that names the unit which was probably meant, if `value` is out of range."""
        low, high = self.plausible
        if low <= value <= high:
            return None
        remedy = "Check the number and its unit."
        if low <= (meant := self.read(str(value), self.display_unit)) <= high:
            remedy = f'If you meant {self.write(meant)}, write "{self.write(meant)}".'
        elif factor := next((f for f in _MISTAKEN_BY if low <= value * f <= high), None):
            size = f"{_MISTAKEN_BY[factor]} times too {'large' if factor < 1 else 'small'}"
            remedy = f"It may be {size}: {self.write(value * factor)} would be usual."
        text = (
            f"{self.label} is {value:.4g} {self.unit}".rstrip()
            + f", outside the usual {self.shown(low):g} to {self.write(high)}. {remedy}"
            + " A number without a unit is taken in SI units." * bool(self.unit)
        )
        return Diagnostic(text, "implausible_value", "serious", self.label, setting)

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> Any:
        from pydantic import BeforeValidator

        if str in get_args(source):  # text there is a channel's name
            return handler(source)

        def read(value: Any) -> Any:
            if isinstance(value, list | tuple):
                return tuple(map(read, value))
            return self.read(value) if isinstance(value, str) else value

        return BeforeValidator(read).__get_pydantic_core_schema__(source, handler)


@cache
def _conversion(typed: str, unit: str) -> tuple[float, float]:
    """The factor and the offset that turn a number in `typed` into one in `unit`."""
    plain, wanted = (text.translate(_PLAIN) for text in (typed, unit))
    if plain == wanted:
        return 1.0, 0.0
    if factor := _HANDY_FACTORS.get((typed, unit)):  # pint takes over half a second to start
        return factor, 0.0
    import pint

    # People write W/mK and J/kg K for W/(m K) and J/(kg K).
    above, slash, below = plain.partition("/")
    loose = f"{above}/({re.sub('(°C|K)$', ' K', below)})" if slash else plain
    for spelling in (plain, loose) if _UNIT.fullmatch(plain) else ():
        # pint's parser reports bad syntax in several ways.
        with suppress(pint.PintError, AssertionError, SyntaxError, TypeError, ValueError):
            source, target = (_pint_unit(text, unit == "°C") for text in (spelling, wanted))
            zero, one = (_registry().convert(number, source, target) for number in (0.0, 1.0))
            return float(f"{one - zero:.12g}"), float(f"{zero:.12g}")
    expected = f"a unit like {unit}" if unit else "no unit"
    raise ValueError(f'Type a number with {expected}: "{typed}" does not fit this quantity.')


def _pint_unit(text: str, is_temperature: bool) -> Any:
    if text.count("(") != text.count(")"):
        raise ValueError(text)
    degrees = r"deg\1" if is_temperature else r" delta_deg\1"
    text = re.sub(r"(?:°|\bdeg|^) ?([CF])\b", degrees, text.replace(".", " "))
    return _registry().parse_units(re.sub(r"(?<=[^\W\d_])(-?\d)", r"**\1", text))


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
