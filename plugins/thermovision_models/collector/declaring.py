"""Dataclasses whose fields are a model's parameters, so that each is declared once."""

import math
from collections.abc import Iterable
from dataclasses import MISSING, field, fields, replace
from typing import Any, TypeVar

from thermovision import Parameter, Values

Declared = TypeVar("Declared")


def number(
    label: str,
    default: float | None,
    unit: str,
    bounds: tuple[float, float] = (0.0, math.inf),
    help: str = "",
    **more: Any,
) -> Any:
    """A field that is a numeric parameter."""
    return _field(Parameter("", unit, help or label, default, bounds=bounds, label=label, **more))


def choice(label: str, names: Iterable[str], help: str = "", group: str = "") -> Any:
    """A field that is one of `names`, by default the first."""
    first, *_ = choices = tuple(names)
    return _field(
        Parameter("", "", help or label, first, choices=choices, group=group, label=label)
    )


def parameters_of(kind: Any) -> list[Parameter]:
    return [replace(each.metadata["parameter"], name=each.name) for each in fields(kind)]


def build(kind: type[Declared], values: Values) -> Declared:
    """A `kind` from those of `values` that it declares."""
    wanted = [each for each in parameters_of(kind) if each.name in values or each.default is None]
    return kind(**{each.name: values[each.name] for each in wanted})


def _field(parameter: Parameter) -> Any:
    default = MISSING if parameter.default is None else parameter.default
    return field(default=default, metadata={"parameter": parameter})
