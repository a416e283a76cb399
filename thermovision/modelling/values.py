"""Users' values and inputs, checked against what a model declares."""

import math
import os
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from thermovision.core.arrays import Floats
from thermovision.core.errors import InputError, unknown_name
from thermovision.core.findings import label
from thermovision.core.series import Series
from thermovision.core.units import QuantityType
from thermovision.modelling.contract import Model, Parameter, Signal, Values

Inputs = Mapping[str, Series | None]

# Numbers that a study may give for any model: the heater's size, and the sensor's gain.
_OF_THE_HOST = {
    "radius": QuantityType("Radius", "m"),
    "length": QuantityType("Length", "m"),
    "baseline": QuantityType("Baseline", "°C"),
    "calibration": QuantityType("Calibration of the rise", "", "%"),
}


def known_values(model: Model, values: Values, extra: Sequence[Parameter] = ()) -> dict[str, Any]:
    """`values`, checked, over the defaults. Constant inputs are left to `known_inputs`."""
    declared = {parameter.name: parameter for parameter in (*model.parameters, *extra)}
    signals = [signal.name for signal in model.inputs]
    known = {name: p.default for name, p in declared.items() if p.default is not None}
    for name, value in values.items():
        if name in declared:
            known[name] = _checked(model, declared[name], value)
        elif name not in signals:
            raise _no_parameter(model, name, [*declared, *signals])
    return known


def with_stand_ins(model: Model, known: Values, named: Collection[str]) -> dict[str, Any]:
    """`known`, and a value that is never used for each parameter that something else replaces.

    That is one of the inputs or free parameters that are `named`, or a value other than 0.
    """
    given = {*named, *(name for name, value in known.items() if value)}
    return {**typical_values(p for p in model.parameters if replacers(p) & given), **known}


def replacers(parameter: Parameter) -> set[str]:
    """The names in its `replaced_by`, which may read "heater or heater_temperature"."""
    return set(filter(None, parameter.replaced_by.split(" or ")))


def implausible(model: Model, values: Values) -> Iterator[str]:
    for parameter in filter(is_number, model.parameters):
        name = parameter.name
        if values[name] != parameter.default:
            found = parameter.quantity.implausible(values[name], f"model.values.{name}")
            yield from filter(None, [found])


def known_inputs(
    model: Model, time: Floats, values: Values, logged: Mapping[str, Series]
) -> dict[str, Series | None]:
    """Each input that is logged, set to a constant in `values`, has a default or is optional."""
    for name in logged:
        find_signal(model, "input", name)
    known: dict[str, Series | None] = {}
    for signal in model.inputs:
        name, level = signal.name, values.get(signal.name, signal.default)
        if name in logged:
            if not np.isfinite(logged[name].values).any():
                cause = f'The input "{name}" has no values.'
                raise InputError(model.name, cause, "Choose another channel for it.")
            known[name] = logged[name]
        elif level is not None:
            steady = np.full(len(time), read_number(model, name, level))
            known[name] = Series(time, steady, name, signal.unit)
        elif signal.optional:
            known[name] = None
    return known


def require(model: Model, present: Iterable[str], fitting: bool = False) -> None:
    """Raises unless every parameter and input of the model is among `present`."""
    names = set(present)
    declared: list[Parameter | Signal] = [*model.parameters, *model.inputs]
    if absent := [needed for needed in declared if needed.name not in names]:
        raise missing_values(model, absent, fitting)


class MissingValues(InputError):
    """Parameters or inputs that have no value."""

    names: tuple[str, ...] = ()


def missing_values(
    model: Model, absent: Sequence[Parameter | Signal], fitting: bool = False
) -> MissingValues:
    """The error that names what is `absent`, and says how to give it."""
    names = in_words(f"{each.name} ({each.unit})" if each.unit else each.name for each in absent)
    remedy = f"Give {'it' if len(absent) == 1 else 'each'} a value (--set {absent[0].name}=VALUE)"
    if fitting and absent[0].name in model.unknowns:
        remedy += f", or fit it too (--free {absent[0].name})"
    if any(isinstance(each, Signal) for each in absent):
        remedy += ", or an input a log's channel (--input NAME=CHANNEL)"
    cause, first = f"No value is given for {names}.", absent[0]
    if len(absent) == 1 and isinstance(first, Parameter) and first.file:
        cause = f"No file is chosen for {plain_name(model, first.name)}."
        remedy = f"Choose one (--set {first.name}=FILE). {first.help}"
    error = MissingValues(model.name, cause, f"{remedy}.")
    error.names = tuple(each.name for each in absent)
    return error


def typical_values(parameters: Iterable[Parameter]) -> dict[str, Any]:
    """Something to start from, for each parameter that has no default."""
    return {p.name: p.typical for p in parameters if p.default is None and p.typical is not None}


def find_number(model: Model, name: str) -> Parameter:
    """The parameter called `name`, which must be a number for a fit to vary it."""
    for parameter in model.parameters:
        if parameter.name == name:
            if not is_number(parameter):
                cause = f'"{name}" is not a number that can vary.'
                raise InputError(model.name, cause, f"Give it a value (--set {name}=VALUE).")
            return parameter
    raise _no_parameter(model, name, [p.name for p in model.parameters])


def find_signal(model: Model, kind: str, name: str | None) -> Signal:
    """The "input" or "output" called `name`; with no name, the first."""
    signals = model.inputs if kind == "input" else model.outputs
    for signal in signals:
        if signal.name == name or not name:
            return signal
    raise unknown_name(model.name, kind, name or "", (signal.name for signal in signals))


def is_number(parameter: Parameter) -> bool:
    return not parameter.choices and not parameter.file


def in_words(names: Iterable[str]) -> str:
    """A list as prose: "a, b and c"."""
    *most, last = names
    return f"{', '.join(most)} and {last}" if most else last


def _no_parameter(model: Model, name: str, known: Sequence[str]) -> InputError:
    if name in (derived.name for derived in model.derived):
        cause = f"{name} is worked out from the parameters, so it cannot be set or freed."
        return InputError(model.name, cause, f"Choose from: {', '.join(known)}.")
    return unknown_name(model.name, "parameter", name, known)


def _checked(model: Model, parameter: Parameter, value: Any) -> float | str:
    if parameter.file:
        return os.fspath(value) if isinstance(value, os.PathLike) else str(value)
    if parameter.choices:
        choice = f"{value:g}" if isinstance(value, float) else str(value)
        if choice not in parameter.choices:
            raise unknown_name(model.name, f"choice of {parameter.name}", choice, parameter.choices)
        return choice
    number = read_number(model, parameter.name, value, [parameter])
    low, high = parameter.bounds
    if math.isinf(number) and not parameter.endless and number != parameter.default:
        raise InputError(model.name, f"{parameter.name} cannot be infinite.", "Give a number.")
    if number == 0 != parameter.default and parameter.plausible[0] > 0:
        raise InputError(model.name, f"{parameter.name} cannot be 0.", "Set it above 0.")
    if not low <= number <= high:
        limits = f"at least {low:g}" if math.isinf(high) else f"from {low:g} to {high:g}"
        remedy = f"It must be {limits} {parameter.unit}".rstrip()
        raise InputError(model.name, f"{parameter.name} cannot be {number:g}.", f"{remedy}.")
    return number


def quantity_type(model: Model, name: str, extra: Sequence[Parameter] = ()) -> QuantityType | None:
    """Of the number that `name` stands for; `distance.2` is the second curve's distance."""
    bare = name.partition(".")[0]
    for parameter in (*model.parameters, *extra):
        if parameter.name == bare:
            return parameter.quantity if is_number(parameter) else None
    for derived in model.derived:
        if derived.name == bare:
            return QuantityType(derived.label or label(bare), derived.unit)
    inputs = (QuantityType(label(s.name), s.unit) for s in model.inputs if s.name == bare)
    return next(inputs, _OF_THE_HOST.get(bare))


def quantity_label(model: Model, name: str) -> str:
    """The plain name of a result or a value, such as "Sensor distance, curve 2"."""
    bare, _, curve = name.partition(".")
    quantity = quantity_type(model, bare)
    return (quantity.label if quantity else label(bare)) + (f", curve {curve}" if curve else "")


def plain_name(model: Model, name: str) -> str:
    """`quantity_label` for the middle of a sentence, such as "the sensor distance"."""
    text = quantity_label(model, name)
    if not text[1:2].islower():  # a symbol
        return text
    return f"the {text}" if " number" in text else f"the {text[0].lower()}{text[1:]}"


def read_number(
    model: Model,
    name: str,
    value: Any,
    extra: Sequence[Parameter] = (),
    *,
    difference: bool = False,
) -> float:
    """`value` in the unit of the parameter `name`. Text may have a unit, as in "6,1 mm"."""
    quantity = quantity_type(model, name, extra) or QuantityType(name)
    remedy = "Give a number."
    try:
        number = (
            quantity.read(value, difference=difference) if isinstance(value, str) else float(value)
        )
    except (TypeError, ValueError) as error:
        number, remedy = math.nan, str(error) if isinstance(value, str) else remedy
    if math.isnan(number):
        raise InputError(model.name, f'{name} cannot be "{value}".', remedy)
    return number
