"""A value with its uncertainty and unit, and how one is written."""

import math
from dataclasses import dataclass

COVERAGE = 2.0
_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Quantity:
    """`uncertainty` is a standard one: 0 if none is claimed, infinite if the data cannot tell."""

    value: float
    uncertainty: float = 0.0
    unit: str = ""

    def __str__(self) -> str:
        return f"{self.digits()} {self.unit}".rstrip()

    def digits(self) -> str:
        """Value ± expanded uncertainty (k = 2), both rounded to two digits of the latter."""
        expanded = COVERAGE * self.uncertainty
        if expanded == 0 or not math.isfinite(self.value):
            return format_number(self.value)
        if not math.isfinite(expanded):
            return f"{format_number(self.value, 2)} (undetermined)"
        size = max(abs(self.value), expanded)
        is_short = size < 1e6 and (size >= 1e-2 or self.decimal_places() <= 5)
        exponent = 0 if is_short else 3 * (_exponent(size) // 3)
        scale = 10.0**exponent
        scaled = Quantity(self.value / scale, self.uncertainty / scale)
        places = max(scaled.decimal_places(), 0)
        text = " ± ".join(f"{scaled.round(x / scale):z.{places}f}" for x in (self.value, expanded))
        return _typeset(f"({text})" if exponent else text, exponent)

    def decimal_places(self) -> int:
        """That show two digits of the expanded uncertainty; negative for tens and above."""
        return min(1 - _exponent(float(f"{COVERAGE * self.uncertainty:.1e}")), 12)

    def round(self, number: float) -> float:
        """Any number, to the digits that this quantity is known to."""
        return round(number, self.decimal_places()) if 0 < self.uncertainty < math.inf else number

    def to_json(self) -> dict[str, float | str | None]:
        """JSON has no NaN or infinity, so those become null."""
        numbers = {"value": self.value, "uncertainty": self.uncertainty}
        finite = {key: float(x) if math.isfinite(x) else None for key, x in numbers.items()}
        return {**finite, "unit": self.unit}


def format_number(value: float, digits: int = 4) -> str:
    """A number for people to read: `digits` significant ones, and a power of ten if need be."""
    if math.isnan(value):
        return "–"
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    exponent = 0 if 1e-4 <= abs(value) < 1e6 else _exponent(float(f"{value:.{digits - 1}e}"))
    value /= 10.0**exponent
    return _typeset(f"{value:z.{max(digits, _exponent(value) + 2)}g}", exponent)


def _exponent(value: float) -> int:
    return math.floor(math.log10(abs(value))) if value else 0


def _typeset(text: str, exponent: int) -> str:
    power = f" × 10{str(exponent).translate(_SUPERSCRIPT)}" if exponent else ""
    return text.replace("-", "−") + power
