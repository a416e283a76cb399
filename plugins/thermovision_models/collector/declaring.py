"""Dataclasses whose fields are a model's parameters, so that each is declared once."""

import math
from collections.abc import Iterable
from dataclasses import MISSING, field, fields, replace
from typing import Any, TypeVar

from thermovision import Parameter, Values

Declared = TypeVar("Declared")


def number(
    default: float | None,
    unit: str,
    help: str,
    bounds: tuple[float, float] = (0.0, math.inf),
    **more: Any,
) -> Any:
    return _field(Parameter("", unit, help, default, bounds=bounds, **more))


def choice(names: Iterable[str], help: str, group: str = "") -> Any:
    """The first name is the default."""
    choices = tuple(names)
    return _field(Parameter("", "", help, choices[0], choices=choices, group=group))


def parameters_of(kind: Any) -> list[Parameter]:
    return [replace(each.metadata["parameter"], name=each.name) for each in fields(kind)]


def build(kind: type[Declared], values: Values) -> Declared:
    """A `kind` from those of `values` that it declares."""
    wanted = [each for each in parameters_of(kind) if each.name in values or each.default is None]
    return kind(**{each.name: values[each.name] for each in wanted})


def _field(parameter: Parameter) -> Any:
    default = MISSING if parameter.default is None else parameter.default
    return field(default=default, metadata={"parameter": parameter})
