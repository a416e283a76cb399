"""Checking a model against the contract, for the authors of plugins."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from thermovision.core.arrays import Floats
from thermovision.core.errors import InputError
from thermovision.modelling.analysis import analyse
from thermovision.modelling.calling import calling
from thermovision.modelling.contract import Case, Model, Parameter, Values
from thermovision.modelling.settings import CALIBRATION
from thermovision.modelling.simulation import simulate
from thermovision.modelling.values import (
    is_number,
    known_inputs,
    known_values,
    replacers,
    typical_values,
)

RESERVED = {"baseline", "drift", CALIBRATION}


def check_model(model: Model) -> list[str]:
    """What is wrong with `model`, one sentence each; nothing if it is sound.

    It is run on its defaults and typical values from 1 to 1000 s, and then its derived
    quantities, field, guess, window and analyses are run. What needs a file is not run.
    """
    return list(_declaration_faults(model)) or list(_running_faults(model))


def _declaration_faults(model: Model) -> Iterator[str]:
    if not model.name or model.name != "".join(model.name.split()):
        yield "The model's name must be one word, such as step.hot_wire."
    if not model.summary:
        yield "The model has no summary."
    if not model.outputs:
        yield "The model has no output."
    arguments = [p.name for p in model.parameters] + [signal.name for signal in model.inputs]
    for name in arguments:
        if not name.isidentifier() or name in RESERVED:
            yield f'"{name}" cannot be the name of a parameter or an input.'
    for names in (
        arguments,
        [signal.name for signal in model.outputs],
        [derived.name for derived in model.derived],
        [analysis.name for analysis in model.analyses],
    ):
        yield from (f'"{name}" is declared twice.' for name, n in Counter(names).items() if n > 1)
    for parameter in *model.parameters, *(p for each in model.analyses for p in each.parameters):
        yield from _parameter_faults(parameter)
    numbers = {parameter.name for parameter in model.parameters if is_number(parameter)}
    for name in model.unknowns:
        if name not in numbers:
            yield f'The unknown "{name}" is not a numeric parameter.'
    for name in set(model.nuisances) - set(model.unknowns):
        yield f'The nuisance "{name}" is not one of the unknowns.'
    for parameter in model.parameters:
        if not replacers(parameter) <= set(arguments):
            yield f'"{parameter.name}" is replaced by something that the model does not take.'


def _parameter_faults(parameter: Parameter) -> Iterator[str]:
    name, (low, high) = parameter.name, parameter.bounds
    if not parameter.help:
        yield f'"{name}" has no help.'
    if parameter.choices and parameter.default not in parameter.choices:
        yield f'The default of "{name}" is not one of its choices.'
    if not is_number(parameter):
        return
    if parameter.default is None and parameter.typical is None:
        yield f'"{name}" has neither a default nor a typical value.'
    for kind, value in ("default", parameter.default), ("typical value", parameter.typical):
        if value is not None and (isinstance(value, str) or not low <= value <= high):
            yield f'The {kind} of "{name}" is not a number within its bounds.'


def _running_faults(model: Model) -> Iterator[str]:
    if _needs_file(model.parameters):
        return
    time = np.linspace(1, 1000, 200)
    time.flags.writeable = False
    values = typical_values(model.parameters)
    for signal in model.inputs:
        if signal.default is None and not signal.optional:
            values[signal.name] = 20.0 if signal.unit == "°C" else 1.0
    try:
        outputs, again = (simulate(model, time, values).outputs for _ in range(2))
    except InputError as error:
        yield f"It does not run on its defaults and typical values. {error.cause}"
        return
    for name, series in outputs.items():
        if not np.isfinite(series.values).any():
            yield f'The output "{name}" is never finite on the defaults and typical values.'
            return
        if not np.array_equal(series.values, again[name].values, equal_nan=True):
            yield f'The output "{name}" differs between two runs on the same values.'

    curve = outputs[model.outputs[0].name].known()
    known, inputs = known_values(model, values), known_inputs(model, time, values, {})
    fixed = {p.name: p.default for p in model.parameters if p.default is not None}
    fixed |= {name: value for name, value in known.items() if name not in model.unknowns}
    case = Case(fixed, curve=curve, output=curve.name, inputs=inputs)
    trials: dict[str, Callable[[], object]] = {
        "The guess": partial(_try_guess, model, case),
        "The window": partial(_try_window, model, case),
    }
    if model.field:
        trials["The field"] = partial(_try_field, model.field, time, {**known, **inputs})
    for derived in model.derived:
        trials[f'The derived "{derived.name}"'] = partial(derived.function, known)
    for each in (each for each in model.analyses if not _needs_file(each.parameters)):
        given = values | typical_values(each.parameters)
        measured = curve if each.needs_curve else None
        trials[f'The analysis "{each.name}"'] = partial(analyse, model, each.name, given, measured)
    for part, trial in trials.items():
        try:
            with calling(model):
                trial()
        except InputError as error:
            if error.__cause__:  # a crash; refusing this curve in so many words is no fault
                yield f"{part} does not run. {error.cause}"


def _needs_file(parameters: Sequence[Parameter]) -> bool:
    return any(parameter.file and parameter.default is None for parameter in parameters)


def _try_guess(model: Model, case: Case) -> None:
    guess = model.guess(case) if model.guess else {}
    if strangers := set(guess) - {parameter.name for parameter in model.parameters}:
        raise ValueError(f'it gives "{min(strangers)}", which is not a parameter')


def _try_field(field: Callable[..., Floats], time: Floats, arguments: Values) -> None:
    shape = np.shape(field(time, np.zeros(3), np.zeros(3), **arguments))
    if shape != (len(time), 3):
        raise ValueError(f"it has shape {shape}, not times × places")


def _try_window(model: Model, case: Case) -> None:
    first, last = model.window(case) if model.window else (-math.inf, math.inf)
    if not first < last:
        raise ValueError(f"it runs from {first:g} to {last:g} s")
