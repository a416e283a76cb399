"""Numbers as people type them: with a decimal comma, or in a handier unit than SI's."""

import math
import re

# What each unit may be typed in, and the size of that. The first is the one shown.
_SPELLINGS = {
    "m": {"mm": 1e-3, "m": 1.0, "cm": 1e-2, "µm": 1e-6, "μm": 1e-6, "um": 1e-6},
    "m²": {"m²": 1.0, "cm²": 1e-4, "mm²": 1e-6},
    "m³": {"m³": 1.0, "l": 1e-3},
    "m²/s": {"mm²/s": 1e-6, "m²/s": 1.0},
    "s": {"s": 1.0, "ms": 1e-3, "min": 60.0, "h": 3600.0},
    "W": {"W": 1.0, "mW": 1e-3, "kW": 1e3},
    "Ω": {"Ω": 1.0, "kΩ": 1e3, "k": 1e3},
    "%": {"%": 1e-2},  # a fraction
}
_NUMBER = re.compile(r"([-+]?(?:inf|(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?))(.*)")
_PLAIN = str.maketrans({",": ".", "−": "-", "∞": "inf", "²": "2", "³": "3", "^": None})


def spellings(unit: str, shown: str | None = None) -> dict[str, float]:
    """The units that a value in `unit` may be typed in, led by the one that it is shown in."""
    known = _SPELLINGS.get(unit, {unit: 1.0})
    return {shown: known[shown]} | known if shown else known


def read_number(text: str, units: dict[str, float]) -> float:
    """A bare number is in the first of `units`. Raises `ValueError`, with what to do."""
    sizes = {name.translate(_PLAIN): size for name, size in units.items()}
    sizes.setdefault("", next(iter(units.values())))
    found = _NUMBER.fullmatch("".join(text.split()).translate(_PLAIN))
    if not found or found[2] not in sizes:
        names = ", ".join(name for name in list(units)[:4] if name)
        raise ValueError(f"Type a number, such as 1.5 or 1,5{f' ({names})' if names else ''}.")
    return float(f"{float(found[1]) * sizes[found[2]]:.15g}")


def write_number(value: float, units: dict[str, float], digits: int = 10) -> str:
    """In the first of `units`."""
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    return f"{value / next(iter(units.values())):z.{digits}g}"
