"""A model's values that are typed with a unit, such as "6,1 mm", on their way in and out."""

from collections.abc import Iterator
from typing import Any

from thermovision.modelling.contract import Model
from thermovision.modelling.registry import models
from thermovision.modelling.settings import BASELINE, INITIAL
from thermovision.modelling.values import quantity_type, read_number


def in_si(data: dict[str, Any]) -> dict[str, Any]:
    """A study file's data, with each value and tolerance that has a unit turned into SI."""
    named = list(_named_models(data))

    def number(name: str, value: Any, is_tolerance: bool) -> Any:
        if not isinstance(value, str) or (name.startswith(BASELINE) and value == INITIAL):
            return value
        for model in named:
            extra = [each for analysis in model.analyses for each in analysis.parameters]
            quantity = quantity_type(model, name, extra)
            if quantity and not (is_tolerance and quantity.unit and value.endswith("%")):
                return read_number(model, name, value, extra, difference=is_tolerance)
        return value

    def visit(value: Any, key: str = "") -> Any:
        if isinstance(value, list):
            return [visit(item) for item in value]
        if not isinstance(value, dict):
            return value
        if key in ("values", "tolerances"):
            return {name: number(name, x, key == "tolerances") for name, x in value.items()}
        return {name: visit(item, name) for name, item in value.items()}

    return visit(data)


def as_typed(data: Any, typed: Any, meant: Any) -> Any:
    """`data`, with the text of `typed` in place of each number that it still `meant`."""
    if all(isinstance(each, dict) for each in (data, typed, meant)):
        return {key: as_typed(item, typed.get(key), meant.get(key)) for key, item in data.items()}
    if all(isinstance(each, list) for each in (data, typed, meant)):
        kept = [as_typed(*items) for items in zip(data, typed, meant, strict=False)]
        return kept + data[len(kept) :]
    return typed if isinstance(typed, str) and isinstance(data, float) and data == meant else data


def _named_models(value: Any, key: str = "") -> Iterator[Model]:
    if isinstance(value, list):
        for item in value:
            yield from _named_models(item, key)
    elif isinstance(value, dict):
        name = value.get({"model": "name", "analysis": "model"}.get(key))
        if isinstance(name, str) and name in models().loaded:
            yield models().loaded[name]
        for inner, item in value.items():
            yield from _named_models(item, inner)
