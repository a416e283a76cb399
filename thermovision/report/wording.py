"""Names, counts and quantities as a report's sentences give them."""

from collections.abc import Sequence
from itertools import groupby

from thermovision.core.quantity import Quantity, format_number
from thermovision.report.blocks import readable

SENSOR_NAMES = {"contact": "contact sensor", "camera": "camera", "heater": "heater"}
_MOST_NAMED = 4


def listed(items: Sequence[str]) -> str:
    """As in "a, b and c"."""
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def quoted(names: Sequence[str]) -> str:
    """The first few names in quotation marks, and how many more there are."""
    shown = names if len(names) <= _MOST_NAMED else names[: _MOST_NAMED - 1]
    more = [f"{len(names) - len(shown)} more"] * (len(shown) < len(names))
    return listed([*(f"“{name}”" for name in shown), *more])


def ranges(numbers: Sequence[int]) -> str:
    """Rising whole numbers, as in "1, 2, 4–7"."""
    runs = [[n for _, n in run] for _, run in groupby(enumerate(numbers), lambda x: x[1] - x[0])]
    return ", ".join(f"{r[0]}–{r[-1]}" if len(r) > 2 else ", ".join(map(str, r)) for r in runs)


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def spoken(quantity: Quantity) -> str:
    """In the tables' unit, so that two values in one sentence compare at a glance."""
    shown = readable(quantity)
    assert shown
    if shown.unit.startswith("10"):
        if "×" in shown.digits():
            return str(quantity)
        digits = f"({shown.digits()})" if shown.uncertainty else shown.digits()
        return f"{digits} × {shown.unit}"
    return str(shown)


def percent(share: float) -> str:
    return f"{two_digits(100 * share)} %"


def kelvin(value: float) -> str:
    return f"{two_digits(value)} K"


def two_digits(value: float) -> str:
    return format_number(float(f"{value:.2g}"))


def in_sentence(label: str) -> str:
    """A label without its capital, unless it begins with a symbol or a person's name."""
    first = label.partition(" ")[0]
    keeps = not first[1:].islower() or label.endswith(" number")
    return label if keeps else label[:1].lower() + label[1:]


def sentences(*parts: str) -> str:
    return " ".join(filter(None, parts))
